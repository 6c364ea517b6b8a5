//! Exit statuses, which scripts rely on.

use std::{fmt::Display, process::ExitCode};

use crate::{mask::Mask, report::tell, suite::shipped};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    Passed = 0,
    /// The device failed a case.
    Failed = 1,
    /// Bad usage, a bad file, or nothing selected.
    Usage = 2,
    /// No failure, but no clean pass either, or something could not be written.
    Undecided = 3,
}

impl From<Exit> for ExitCode {
    fn from(exit: Exit) -> Self {
        Self::from(exit as u8)
    }
}

pub type Outcome = Result<Exit, Failure>;

/// Why a command could not do its work.
#[derive(Debug)]
pub struct Failure {
    exit: Exit,
    text: String,
}

impl Failure {
    pub fn usage(cause: impl Display) -> Self {
        Self { exit: Exit::Usage, text: cause.to_string() }
    }

    pub fn bench(cause: impl Display) -> Self {
        Self { exit: Exit::Undecided, text: cause.to_string() }
    }

    pub fn report(self) -> Exit {
        tell(&format!("error: {}\n", Mask::default().text(&self.text)));
        if let Some(name) = shipped::named_in(&self.text) {
            tell(&format!("note: {name} is built in; `iwftest export DIR` writes the built-in files\n"));
        }
        self.exit
    }
}
