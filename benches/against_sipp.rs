//! iwftest and SIPp in turn against the same `sipp -sn uas` on loopback. docs/load.md has the figures.
//!
//! `cargo bench --bench against_sipp [-- MEASURE...]` needs `sipp` and GNU `time`, on Linux. With the path of another
//! build of iwftest in `IWFTEST_BASELINE`, that one takes the place of SIPp as the caller.

mod series;

use std::{
    fs,
    net::UdpSocket,
    path::Path,
    process::{Child, Command, Stdio},
    time::{Duration, Instant},
};

use series::{Series, rounds};

const PAIRS: usize = 21;
const BASELINE: &str = "IWFTEST_BASELINE";
const SIPP_TUNING: &str =
    "-i 127.0.0.1 -mi 127.0.0.1 -ci 127.0.0.1 -bind_local -nostdin -buff_size 4194304 -deadcall_wait 0";
const BASIC_CALL: &str = include_str!("../fixtures/examples/basic-call.yaml");
const RATES: [u64; 10] = [5000, 10_000, 12_500, 15_000, 17_500, 20_000, 22_500, 25_000, 30_000, 40_000];
const SECONDS_AT_EACH_RATE: u64 = 2;
/// The unit of CPU time in /proc.
const TICKS_A_SECOND: f64 = 100.0;

#[derive(Clone, Copy, Debug)]
enum Tool {
    Iwftest,
    Baseline,
    Sipp,
}

#[derive(Clone, Copy)]
struct Load {
    rate: u64,
    count: u64,
    held_ms: u64,
    /// For iwftest alone, each with a space before it.
    flags: &'static str,
}

struct Cost {
    cpu_seconds: f64,
    peak_mebibytes: f64,
    wall: Duration,
    is_clean: bool,
    answerer_cpu_seconds: f64,
    /// Datagrams that found the answering side's socket full.
    answerer_drops: u64,
}

/// Its name, its unit, and how it is taken.
type Measure<'a> = (&'a str, &'a str, &'a dyn Fn(Tool) -> f64);

struct Answerer(Child, u16);

fn main() {
    let wanted: Vec<String> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let clean = |tool, load| {
        let cost = run(tool, load);
        assert!(cost.is_clean, "a call failed");
        cost
    };
    let (slow, fast) = (Load::of(2000, 20_000), Load::of(10_000, 20_000));
    let (apart, held) = (Load { flags: " --no-offload", ..fast }, Load { held_ms: 3000, ..Load::of(5000, 10_000) });
    let measures: [Measure; 6] = [
        ("cpu-2000", "s of CPU for 20,000 calls at 2,000/s", &|tool| clean(tool, slow).cpu_seconds),
        ("cpu-10000", "s of CPU for 20,000 calls at 10,000/s", &|tool| clean(tool, fast).cpu_seconds),
        ("no-offload", "s of CPU for the same with --no-offload", &|tool| clean(tool, apart).cpu_seconds),
        ("memory", "MiB at the peak with 10,000 calls held", &|tool| clean(tool, held).peak_mebibytes),
        ("one-call", "ms from start to exit for one call", &|tool| {
            clean(tool, Load::of(1000, 1)).wall.as_secs_f64() * 1e3
        }),
        ("rate", "calls/s, the highest rate that is kept with no failed call", &highest_rate),
    ];
    let (other, title) =
        if std::env::var_os(BASELINE).is_some() { (Tool::Baseline, "baseline") } else { (Tool::Sipp, "SIPp") };
    let count = rounds(PAIRS);
    println!("{:<10} {:>9} {:>9}  {:<20}  medians of {count} pairs", "measure", "iwftest", title, "ratio");
    for (name, unit, measure) in
        measures.iter().filter(|(name, ..)| wanted.is_empty() || wanted.iter().any(|one| name.contains(one)))
    {
        // Each goes first in every other pair, in case the first run leaves the machine warmer.
        let pair = |number: usize| match number % 2 {
            0 => (measure(Tool::Iwftest), measure(other)),
            _ => {
                let theirs = measure(other);
                (measure(Tool::Iwftest), theirs)
            }
        };
        let pairs: Vec<_> = (0..count).map(pair).collect();
        let series = |value: fn(&(f64, f64)) -> f64| Series::of(pairs.iter().map(value));
        let (ours, theirs) = (series(|pair| pair.0).median(), series(|pair| pair.1).median());
        println!("{name:<10} {ours:>9.2} {theirs:>9.2}  {:.2}  {unit}", series(|pair| pair.0 / pair.1));
    }
}

/// A rate counts as kept if the calls are over within a tenth more than their time. For the first that is not, it shows
/// which side was the limit.
fn highest_rate(tool: Tool) -> f64 {
    let holds = |rate: &u64| {
        let cost = run(tool, Load::of(*rate, rate * SECONDS_AT_EACH_RATE));
        let is_kept = cost.is_clean && cost.wall.as_secs_f64() < SECONDS_AT_EACH_RATE as f64 * 1.1;
        if !is_kept {
            println!(
                "  {tool:?} at {rate}/s: {:.2} s in all, {:.2} s of CPU; the answering side {:.2} s of CPU, {} datagrams dropped",
                cost.wall.as_secs_f64(),
                cost.cpu_seconds,
                cost.answerer_cpu_seconds,
                cost.answerer_drops
            );
        }
        is_kept
    };
    RATES.into_iter().take_while(holds).last().unwrap_or_default() as f64
}

fn run(tool: Tool, load: Load) -> Cost {
    let (folder, answerer) = (tempfile::tempdir().unwrap(), Answerer::start());
    let mut command = Command::new("time");
    command.current_dir(&folder).args(["-f", "%U %S %M", "-o", "cost"]).stdout(Stdio::null()).stderr(Stdio::null());
    let (Load { rate, count, held_ms, flags }, device) = (load, format!("127.0.0.1:{}", answerer.1));
    let arguments = match tool {
        Tool::Iwftest | Tool::Baseline => {
            write_case(folder.path(), held_ms);
            let baseline = std::env::var_os(BASELINE).filter(|_| matches!(tool, Tool::Baseline));
            command.arg(
                baseline.map_or(env!("CARGO_BIN_EXE_iwftest").into(), |path| fs::canonicalize(path).expect(BASELINE)),
            );
            format!("load call.yaml --device {device} --rate {rate} --count {count}{flags}")
        }
        Tool::Sipp => format!(
            "sipp -sn uac {device} {SIPP_TUNING} {} -m {count} -r {rate} -d {held_ms} -l 15000 -recv_timeout 3000",
            sipp_ports().1
        ),
    };
    let started = Instant::now();
    let status = command.args(arguments.split(' ')).status().expect("GNU time is installed");
    let (wall, cost) = (started.elapsed(), fs::read_to_string(folder.path().join("cost")).unwrap());
    let figures: Vec<f64> = cost.lines().last().unwrap().split(' ').map(|figure| figure.parse().unwrap()).collect();
    Cost {
        cpu_seconds: figures[0] + figures[1],
        peak_mebibytes: figures[2] / 1024.0,
        wall,
        is_clean: status.success(),
        answerer_cpu_seconds: answerer.cpu_seconds(),
        answerer_drops: answerer.drops(),
    }
}

fn write_case(folder: &Path, held_ms: u64) {
    let bye = "  - { send: BYE";
    assert!(BASIC_CALL.contains(bye));
    let hold = if held_ms > 0 { format!("  - wait: {held_ms}ms\n") } else { String::new() };
    fs::write(folder.join("call.yaml"), BASIC_CALL.replace(bye, &format!("{hold}{bye}"))).unwrap();
}

/// A free SIP port, and the options that give SIPp it and two more.
fn sipp_ports() -> (u16, String) {
    let [sip, media, control] =
        [(); 3].map(|()| UdpSocket::bind("127.0.0.1:0").unwrap()).map(|socket| socket.local_addr().unwrap().port());
    (sip, format!("-p {sip} -mp {media} -cp {control}"))
}

impl Load {
    fn of(rate: u64, count: u64) -> Self {
        Self { rate, count, held_ms: 0, flags: "" }
    }
}

impl Answerer {
    fn start() -> Self {
        let (port, ports) = sipp_ports();
        let mut command = Command::new("sipp");
        command
            .args(format!("-sn uas {SIPP_TUNING} {ports} -timeout 120s").split(' '))
            .stdout(Stdio::null())
            .stderr(Stdio::null());
        let answerer = Self(command.spawn().expect("sipp is installed"), port);
        std::thread::sleep(Duration::from_millis(300));
        answerer
    }

    fn cpu_seconds(&self) -> f64 {
        let stat = fs::read_to_string(format!("/proc/{}/stat", self.0.id())).unwrap();
        stat.split(' ').skip(13).take(2).map(|ticks| ticks.parse::<f64>().unwrap()).sum::<f64>() / TICKS_A_SECOND
    }

    fn drops(&self) -> u64 {
        let (sockets, port) = (fs::read_to_string("/proc/net/udp").unwrap(), format!(":{:04X}", self.1));
        let rows = sockets.lines().map(|row| row.split_whitespace().collect::<Vec<_>>());
        rows.filter(|row| row[1].ends_with(&port)).map(|row| row[12].parse::<u64>().unwrap()).sum()
    }
}

impl Drop for Answerer {
    fn drop(&mut self) {
        self.0.kill().ok();
        self.0.wait().ok();
    }
}
