//! Pure functions from an expectation and a message to findings.

mod finding;
pub mod rules;

pub use finding::{Finding, Mismatch, Severity, SourceLine};
