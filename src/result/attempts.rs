//! A case that ran more than once.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::{CaseResult, Verdict};
use crate::rule::Rule;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Company {
    SideBySide,
    Alone,
}

/// How the attempts that were asked for came out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Repetition {
    pub passed: usize,
    pub of: usize,
    /// This attempt gave the verdict on them all.
    pub decides: bool,
}

impl fmt::Display for Repetition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} of {} attempts passed", self.passed, self.of)
    }
}

impl CaseResult {
    /// This one and the others, in the order in which they were made.
    pub fn attempts(&self) -> Vec<&Self> {
        let mut attempts: Vec<_> = self.other_attempts.iter().collect();
        attempts.insert(self.attempts_before(), self);
        attempts
    }

    pub fn attempts_before(&self) -> usize {
        self.other_attempts.iter().take_while(|other| (other.part, other.started) <= (self.part, self.started)).count()
    }

    /// Whether its run made another attempt, and took the verdict from that.
    pub fn has_given_way(&self) -> bool {
        match self.repetition {
            Some(repetition) => !repetition.decides,
            None => self.company.is_some() && self.findings.iter().all(|finding| finding.rule != Rule::BENCH_CROWDED),
        }
    }

    /// Whether it has attempts besides those that `--repeat` asked for.
    pub fn is_retested(&self) -> bool {
        self.other_attempts.iter().any(|other| other.repetition.is_none() || other.part != self.part)
    }

    pub fn has_overturned_failure(&self) -> bool {
        self.verdict == Verdict::Pass && self.other_attempts.iter().any(|other| other.verdict == Verdict::Fail)
    }

    /// Whether it passed after the failure that is its verdict.
    pub fn has_ignored_pass(&self) -> bool {
        let later = &self.other_attempts[self.attempts_before()..];
        self.verdict == Verdict::Fail
            && later.iter().any(|other| other.verdict == Verdict::Pass && !other.has_given_way())
    }
}
