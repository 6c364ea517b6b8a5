//! The public interface for a user's Rust tests. Its types are copies, so that the engine's own are free to change.

mod error;
mod finding;
mod results;
mod run;
mod session;
mod turn;

pub use error::{Error, Problem};
pub use finding::{Finding, Location, Mismatch, Severity};
pub use results::{CaseResult, Results, Status, Verdict};
pub use run::Run;
pub(crate) use session::Session;
