//! Pure functions from an expectation and a message to findings.

mod diff;
mod finding;
mod floor_fields;
mod judge;
mod likeness;
pub mod matching;
mod protected;
mod reading;
pub mod rules;
mod witness;

pub use diff::diff;
pub use finding::{Finding, Mismatch, Severity, SourceLine, has_only_missed};
pub use floor_fields::floor_mismatches;
pub use judge::mismatches;
pub use reading::{Reading, name as field_name};
pub use witness::Witness;
