//! Runs the cases in which a device has to refuse the cancel of an alert, and reads the results as data.
//!
//! `cargo run --example conformance -- PROFILE ADDRESS` tests a device, and `-- --fault NAME` a faulty reference IWF.

use std::process::ExitCode;

use iwftest::{Error, Run, Severity, Status};

fn main() -> Result<ExitCode, Error> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let run = match &arguments[..] {
        [flag, name] if flag == "--fault" => Run::reference_with_fault(name),
        [profile, address] => Run::device(profile).set("device.address", address),
        _ => {
            eprintln!("usage: conformance PROFILE ADDRESS | conformance --fault NAME");
            return Ok(ExitCode::from(2));
        }
    };
    let (status, lines) = check(run)?;
    println!("{}", lines.join("\n"));
    Ok(if status == Status::Passed { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// A line for each case, for each of its errors, and for each value that was wrong.
pub fn check(run: Run) -> Result<(Status, Vec<String>), Error> {
    let results = run.filter("alert-cancel/refused").execute()?;
    let mut lines = Vec::new();
    for case in &results.cases {
        lines.push(format!("{:?} {}", case.verdict, case.id));
        for finding in case.findings.iter().filter(|finding| finding.severity == Severity::Error) {
            let place = finding.location.as_ref().unwrap_or(&case.location);
            lines.push(format!("  {place}: {} {:?}", finding.message, finding.requirements));
            for mismatch in &finding.mismatches {
                lines.push(format!("    {}: wanted {}, got {}", mismatch.at, mismatch.wanted, mismatch.got));
            }
        }
    }
    Ok((results.status, lines))
}
