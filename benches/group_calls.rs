//! Group calls against one `sim`, with every check. docs/load.md has the figures.
//!
//! `cargo bench --bench group_calls [-- RATE...]` needs GNU `time`. `IWFTEST_PAIRS` is the number of runs at each rate.

mod series;
#[path = "../tests/support/mod.rs"]
mod support;

use std::{fs, process::Command};

use series::{Series, rounds};
use support::{Sim, ran};

const RATES: [u32; 2] = [1000, 2000];
const RUNS: usize = 3;
/// The monitors judge a call in full only if its copy has rested for `timers.message`, which is 3 s.
const SECONDS_OF_POOL: u32 = 4;

struct Outcome {
    is_clean: bool,
    achieved: f64,
    cpu_seconds: f64,
    peak_mebibytes: f64,
    call_setup_ms: f64,
}

fn main() {
    let wanted: Vec<u32> = std::env::args().filter_map(|argument| argument.parse().ok()).collect();
    for &rate in if wanted.is_empty() { &RATES[..] } else { &wanted } {
        let runs: Vec<_> = (0..rounds(RUNS)).map(|_| run(rate)).collect();
        let series = |value: fn(&Outcome) -> f64| Series::of(runs.iter().map(value));
        println!(
            "{rate}/s for 30 s: kept with no failure in {} of {} runs; {:.0} calls/s, {:.1} s of CPU, {:.0} MiB, 95% set up in {:.1} ms",
            runs.iter().filter(|run| run.is_clean).count(),
            runs.len(),
            series(|run| run.achieved),
            series(|run| run.cpu_seconds),
            series(|run| run.peak_mebibytes),
            series(|run| run.call_setup_ms),
        );
    }
}

fn run(rate: u32) -> Outcome {
    let pool = (rate * SECONDS_OF_POOL).to_string();
    let (sim, folder) = (Sim::start(&["--pool", &pool]), tempfile::tempdir().unwrap());
    let load = format!("load group-call/call-and-release --device {} --pool {pool} --rate {rate}", sim.sip);
    let mut command = Command::new("time");
    command.current_dir(&folder).args(["-f", "%U %S %M", "-o", "cost", env!("CARGO_BIN_EXE_iwftest")]);
    let summary = ran(command.args(load.split(' ')).args(["--duration", "30s", "--json"])).json();
    let cost = fs::read_to_string(folder.path().join("cost")).unwrap();
    let figures: Vec<f64> = cost.lines().last().unwrap().split(' ').map(|figure| figure.parse().unwrap()).collect();
    Outcome {
        is_clean: summary["rate"]["kept"] == true && summary["passed"] == summary["planned"],
        achieved: summary["rate"]["achieved"].as_f64().unwrap_or_default(),
        cpu_seconds: figures[0] + figures[1],
        peak_mebibytes: figures[2] / 1024.0,
        call_setup_ms: summary["latencies"][0]["p95_ms"].as_f64().unwrap_or(f64::NAN),
    }
}
