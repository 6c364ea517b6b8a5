//! Why a run gave no results, or not all of them.

use std::fmt;

use super::Results;
use crate::mask::Mask;
use crate::report::{StoreError, visible};
use crate::suite::{Problems, yaml};

/// Why a [`Run`](crate::Run) could not be carried out. A device that fails a case is no error, but a result.
///
/// `Debug` gives readable text too, since that is what `unwrap` and a test that returns an error show.
#[non_exhaustive]
pub enum Error {
    /// A profile, case, setting or choice of cases is wrong. Nothing was sent.
    #[non_exhaustive]
    Input {
        /// At least one.
        problems: Vec<Problem>,
    },
    /// The device cannot be reached, a port cannot be had, or the reports cannot be written.
    #[non_exhaustive]
    Bench {
        /// What broke.
        cause: String,
        /// What the run found nevertheless, if it had begun. These never count as passed.
        results: Option<Box<Results>>,
    },
}

/// Something that is wrong with an input, or that was probably not meant.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Problem {
    /// The file, or what stands in its place, such as `Run::set timers.quiet`.
    pub file: Option<String>,
    /// Counted from 1. There is none for a file as a whole.
    pub line: Option<u32>,
    /// Counted from 1.
    pub column: Option<u32>,
    /// What is wrong.
    pub cause: String,
    /// What to try.
    pub hint: Option<String>,
}

impl Error {
    /// For a refusal that is about no file.
    pub(crate) fn input(refusal: impl fmt::Display) -> Self {
        Self::Input { problems: vec![Problem::nowhere(refusal)] }
    }

    pub(super) fn of_problems(problems: impl Into<Problems>) -> Self {
        Self::Input { problems: problems.into().0.iter().map(Problem::of).collect() }
    }

    pub(super) fn bench(cause: impl fmt::Display, results: Option<Results>) -> Self {
        Self::Bench { cause: masked(&cause.to_string()), results: results.map(Box::new) }
    }

    pub(super) fn of_storing(error: StoreError) -> Self {
        if matches!(error, StoreError::Unwritable { .. }) { Self::bench(error, None) } else { Self::input(error) }
    }
}

impl Problem {
    pub(super) fn of(problem: &yaml::Problem) -> Self {
        let counted = |number: u32| (number > 0).then_some(number);
        Self {
            file: Some(masked(&problem.at.file)),
            line: counted(problem.at.line),
            column: counted(problem.at.column),
            cause: masked(&problem.cause),
            hint: problem.hint.as_deref().map(masked),
        }
    }

    pub(super) fn nowhere(text: impl fmt::Display) -> Self {
        let text = masked(&text.to_string());
        let (cause, hint) = text.split_once("\n  hint: ").map_or((&*text, None), |(cause, hint)| (cause, Some(hint)));
        Self { file: None, line: None, column: None, cause: cause.into(), hint: hint.map(Into::into) }
    }
}

fn masked(text: &str) -> String {
    Mask::default().text(text).into_owned()
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (line, column) = (self.line.unwrap_or(0), self.column.unwrap_or(0));
        let at = yaml::Position { file: self.file.as_deref().unwrap_or_default().into(), line, column };
        let text = yaml::Problem { at, cause: self.cause.clone(), hint: self.hint.clone() }.to_string();
        f.write_str(&visible(if self.file.is_some() { &text } else { text.trim_start_matches(": ") }))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Input { problems } => {
                f.write_str(&Vec::from_iter(problems.iter().map(Problem::to_string)).join("\n"))
            }
            Self::Bench { cause, .. } => f.write_str(&visible(cause)),
        }
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Input { .. } => write!(f, "bad input: {self}"),
            Self::Bench { results: None, .. } => write!(f, "broken bench: {self}"),
            Self::Bench { results: Some(results), .. } => write!(f, "broken bench: {self}\n{results}"),
        }
    }
}

impl std::error::Error for Error {}
