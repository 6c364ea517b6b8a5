//! `selftest` of this build and of another, in turn. docs/verification.md has the figures.
//!
//! `IWFTEST_BASELINE=path/to/iwftest cargo bench --bench selftest`

use std::ffi::OsStr;
use std::process::{Command, Stdio};
use std::time::Instant;

const BASELINE: &str = "IWFTEST_BASELINE";

fn main() {
    let Some(baseline) = std::env::var_os(BASELINE) else {
        return println!("selftest: not measured; set {BASELINE} to the build to compare with");
    };
    let (ours, theirs) = (seconds(env!("CARGO_BIN_EXE_iwftest").as_ref()), seconds(&baseline));
    println!("selftest: {ours:.1} s, baseline {theirs:.1} s, ratio {:.2}", ours / theirs);
}

fn seconds(program: &OsStr) -> f64 {
    let started = Instant::now();
    let status = Command::new(program).arg("selftest").stdout(Stdio::null()).status().expect("the program starts");
    assert!(status.success(), "the self-test of {} does not hold", program.display());
    started.elapsed().as_secs_f64()
}
