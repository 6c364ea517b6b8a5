//! Runs one case against a device: the harness's roles, the steps, and the clean-up.

mod clean_up;
mod expect;
mod inbox;
mod lag;
mod media;
mod miss;
mod probe;
mod radio;
pub mod result;
mod rig;
mod run;
mod secrets;
mod sequence;
mod sip;
mod stored_bytes;
mod tally;
mod trace;
mod values;

pub use probe::{Probe, probe};
pub use rig::{Line, Rig, RigError};
pub use run::{Interrupt, cannot_start, not_started, run_case};
pub use tally::rule;
