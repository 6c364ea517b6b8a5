//! Runs one case against a device: the harness's roles, the steps, and the clean-up.

mod alarm;
mod clean_up;
mod ending;
mod expect;
mod fetches;
mod inbox;
mod lag;
mod line;
mod media;
mod miss;
mod probe;
mod radio;
mod rig;
mod run;
mod secrets;
mod sequence;
mod sip;
mod switchboard;
mod tally;
mod trace;
mod values;

pub use alarm::Alarm;
pub use ending::Ending;
pub use line::{Line, Share, Source, Stopwatch};
pub use probe::{Probe, probe};
pub use rig::Rig;
pub use run::{Interrupt, cannot_start, not_started, play_case, run_case};
pub use switchboard::{Switchboard, Tap};
