//! Pure functions from an expectation and a message to findings.

mod diff;
mod finding;
mod judge;
mod likeness;
pub mod matching;
mod protected;
mod reading;
pub mod rules;

pub use diff::diff;
pub use finding::{Finding, Mismatch, Severity, SourceLine};
pub use judge::mismatches;
pub use reading::{Reading, name as field_name};
