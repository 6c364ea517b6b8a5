//! The suite on one `sim`, with `--jobs 16` and with `--jobs 1` in turn. docs/side-by-side.md has the figures.
//!
//! `cargo bench --bench side_by_side [-- FILTER...]`, with the number of pairs in `IWFTEST_PAIRS`.

mod series;
#[path = "../tests/support/mod.rs"]
mod support;

use std::path::Path;
use std::time::Instant;

use series::{Series, rounds};
use support::runs::{results, verdicts};
use support::{Sim, iwftest, ran};

const JOBS: usize = 16;
const PAIRS: usize = 3;

struct Timed {
    seconds: f64,
    verdicts: Vec<String>,
    repeated_alone: usize,
}

fn main() {
    let filters: Vec<String> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let pairs = rounds(PAIRS);
    let ratios = Series::of((1..=pairs).map(|number| pair(number, &filters)));
    println!("--jobs {JOBS} over --jobs 1: {ratios:.3} in {pairs} pairs");
}

fn pair(number: usize, filters: &[String]) -> f64 {
    let (sim, folder) = (Sim::start(&["--pool", &JOBS.to_string()]), tempfile::tempdir().unwrap());
    let profile = sim.profile(folder.path(), "udp", &format!("pool: {{ size: {JOBS} }}"));
    let [together, in_turn] = [JOBS, 1].map(|jobs| run(&profile, jobs, filters));
    let differing: Vec<_> =
        together.verdicts.iter().zip(&in_turn.verdicts).filter(|(one, other)| one != other).collect();
    assert!(differing.is_empty(), "the verdicts differ: {differing:?}");
    println!(
        "pair {number}: {} cases with the same verdicts, in {:.1} s side by side ({} repeated alone) and {:.1} s in turn",
        in_turn.verdicts.len(),
        together.seconds,
        together.repeated_alone,
        in_turn.seconds
    );
    together.seconds / in_turn.seconds
}

fn run(profile: &Path, jobs: usize, filters: &[String]) -> Timed {
    let (out, started) = (profile.with_file_name(format!("jobs-{jobs}")), Instant::now());
    let mut command = iwftest();
    command.arg("run").args(filters).args(["--jobs", &jobs.to_string(), "--profile"]).arg(profile);
    ran(command.arg("--out").arg(&out)).exits(0);
    let (seconds, stored) = (started.elapsed().as_secs_f64(), results(&out));
    let repeated_alone =
        stored["cases"].as_array().unwrap().iter().filter(|case| case["other_attempts"].is_array()).count();
    Timed { seconds, verdicts: verdicts(&out), repeated_alone }
}
