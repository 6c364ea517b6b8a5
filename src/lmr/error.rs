//! What can be wrong with a request of LMR control, with its reply, or with the way to the adapter.

use std::io;
use std::process::ExitStatus;
use std::time::Duration;

use super::{BadWav, FORMAT, Observation};
use crate::net::http::StatusCode;
use crate::population::{BadChange, Period};

/// Each of these is a problem of the bench, never a fault of the device.
#[derive(Debug, thiserror::Error)]
pub enum ControlError {
    #[error("LMR control cannot be reached: {0}")]
    Unreachable(#[from] NoAdapter),
    #[error("LMR control gave no reply within {}; `lmr.timeout` sets that time", Period(*.0))]
    Timeout(Duration),
    #[error("LMR control gave a reply that cannot be used: {0}")]
    BadReply(#[from] BadReply),
}

/// URLs and programs are given without what may be secret in them.
#[derive(Debug, thiserror::Error)]
pub enum NoAdapter {
    #[error("{0}: {1}")]
    Http(String, io::Error),
    #[error("{0} answers {1}; check `lmr.token`")]
    Token(String, StatusCode),
    #[error("`{0}` cannot be started: {1}")]
    Program(String, io::Error),
    /// Its name has a space.
    #[error("`{0}` cannot be started: {1}; there is no shell, so write the command as a list: [program, argument]")]
    UnsplitCommand(String, io::Error),
    #[error("the operator's terminal: {0}")]
    Terminal(io::Error),
    #[error("the operator's terminal: standard input is closed")]
    InputClosed,
}

/// The adapter's own words are given as excerpts.
#[derive(Debug, thiserror::Error)]
pub enum BadReply {
    #[error("HTTP {0}: {1}")]
    Status(StatusCode, String),
    #[error("`{0}`: {1}")]
    Output(String, io::Error),
    #[error("`{program}` ended with {status}: {last_words}")]
    Exit { program: String, status: ExitStatus, last_words: String },
    #[error("it is not JSON ({0}): `{1}`")]
    NotJson(serde_json::Error, String),
    #[error("it is not a JSON object")]
    NotAnObject,
    #[error(transparent)]
    Format(#[from] OtherFormat),
    #[error("its `result` is none of ok, refused, unsupported, error")]
    Result,
    #[error("its `value` is neither a string nor a list of strings")]
    ValueShape,
    #[error("it has no `value`")]
    NoValue,
    #[error("`refused` is no answer to a question; use `unsupported` or `error`")]
    RefusedQuestion,
    #[error("the value must be one of {}", .0.join(", "))]
    NotOneWord(&'static [&'static str]),
    #[error("`{}` is none of {}", .0, .1.join(", "))]
    UnknownWord(String, &'static [&'static str]),
    #[error(transparent)]
    Wav(#[from] BadWav),
}

#[derive(Debug, thiserror::Error)]
pub enum BadRequest {
    #[error("a request is a JSON object")]
    NotAnObject,
    #[error(transparent)]
    Format(#[from] OtherFormat),
    #[error("the request has no `action`")]
    NoAction,
    #[error(transparent)]
    Json(#[from] serde_json::Error),
    #[error("`configure` cannot change `{0}`")]
    FixedSetting(&'static str),
    #[error(transparent)]
    Setting(#[from] BadChange),
    #[error("`configure` takes either `group` or `user`")]
    ConfigureWhom,
    #[error("a call is either `emergency` or `imminent-peril`")]
    TwoUrgencies,
    #[error("`upgrade` takes either `emergency: true` or `imminent-peril: true`")]
    UpgradeToWhat,
    #[error("`cancel` needs `alert`, `emergency` or `imminent-peril` to be true")]
    CancelWhat,
    #[error("observing `{0}` takes `group` and no `user`")]
    ObserveGroup(Observation),
    #[error("observing `{0}` takes `user` and no `group`")]
    ObserveUser(Observation),
}

#[derive(Debug, thiserror::Error)]
#[error("it has format {0}, but this iwftest speaks format {FORMAT}")]
pub struct OtherFormat(pub(super) String);

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum BadSettings {
    #[error("`url` and `command` are both set; choose one with `adapter`")]
    TwoAdapters,
    #[error("the http adapter needs `url`")]
    NoUrl,
    #[error("the command adapter needs `command`")]
    NoCommand,
    #[error("`token` may hold only visible ASCII characters")]
    Token,
    #[error("`timeout` cannot be zero")]
    ZeroTimeout,
}
