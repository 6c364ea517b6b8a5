//! LMR control: how the harness asks the radio side to act, and what it sees there.

mod action;
mod command;
mod control;
mod error;
mod http;
mod manual;
mod observation;
mod reply;
mod settings;

pub use action::{Action, BadWav, CallMode, Wav};
pub use control::Control;
pub use error::{BadRequest, ControlError};
pub use http::serve;
pub use observation::{CallState, EmergencyState, FloorState, Notice, Observation, Vocabulary};
pub use reply::{Observed, Reply};
pub use settings::{Adapter, Settings};

/// The version of the JSON vocabulary.
pub const FORMAT: u64 = 1;
/// Room for minutes of speech in base64.
pub const MAX_MESSAGE_BYTES: usize = 32 << 20;

#[cfg(test)]
mod tests;
