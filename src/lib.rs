//! Conformance tests for 3GPP Interworking Functions between MCPTT and land mobile radio.
//!
//! - [`Run`] runs cases from a test of yours, and returns [`Results`].
//! - [`CargoTest`] makes each case a test of its own, under `cargo test` and nextest.
//! - [`main`] is the `iwftest` program.
//!
//! ```
//! use iwftest::{Run, Status};
//!
//! // Your own test begins with `Run::device("profile.yaml")`.
//! let run = Run::reference_with_fault("cancel-refusal-says-alert-ended");
//! let results = run.filter("alert-cancel/refused").execute()?;
//! assert_eq!(results.status, Status::Failed);
//! for finding in results.cases.iter().flat_map(|case| &case.findings) {
//!     println!("{:?}: {} {:?}", finding.requirements, finding.message, finding.mismatches);
//! }
//! # Ok::<(), iwftest::Error>(())
//! ```

#![warn(missing_docs)]

mod api;
mod audio;
mod cargo_test;
mod check;
mod cli;
mod clock;
mod describe;
mod doctor;
mod engine;
mod event;
#[cfg(fuzzing)]
pub mod fuzz;
mod inspect;
mod lmr;
mod load;
mod mask;
mod media_keys;
mod monitor;
mod net;
mod ordinal;
mod population;
mod reference;
mod report;
mod result;
mod rule;
mod runner;
mod selftest;
mod stack;
mod suite;
mod wire;

pub use api::{CaseResult, Error, Finding, Location, Mismatch, Problem, Results, Run, Severity, Status, Verdict};
pub use cargo_test::CargoTest;
pub use cli::main;
pub use rsip;
pub use wire::rsip::{SipError, SipMessage};
