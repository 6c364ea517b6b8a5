//! One thing that a case found.

use std::fmt;

use crate::{SipMessage, check, result};

/// Something that a case found in the device, or in the bench.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// How much it weighs.
    pub severity: Severity,
    /// The ID of the rule or the kind of check, such as `step.missing`.
    pub rule: String,
    /// The IDs of the requirements that it breaks. A rule of form may name none.
    pub requirements: Vec<String>,
    /// One sentence.
    pub message: String,
    /// Each place where the device's message differs from what was wanted.
    pub mismatches: Vec<Mismatch>,
    /// The line of the case, or of the contract, that led to it. Other rules that watch every case have none.
    pub location: Option<Location>,
    /// The SIP message that it is about, with its secrets masked.
    pub sip: Option<SipMessage>,
}

/// How much a [`Finding`] weighs, from the least to the most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// For information.
    Note,
    /// Worth a look, and no reason to fail.
    Warning,
    /// The case does not pass.
    Error,
}

/// One place where a message differs from what was wanted.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mismatch {
    /// Such as `header Resource-Priority` or `info emergency-ind`.
    pub at: String,
    /// What the case asks for.
    pub wanted: String,
    /// What the device sent, or `(absent)`.
    pub got: String,
}

/// A line of a case or contract. It is shown as `file:line`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location {
    /// That of a built-in case begins with `testcases/`.
    pub file: String,
    /// Counted from 1.
    pub line: u32,
}

impl Finding {
    pub(super) fn of(finding: &check::Finding, case: &result::CaseResult) -> Self {
        let mismatch = |check::Mismatch { at, wanted, got }| Mismatch { at, wanted, got };
        Self {
            severity: match finding.severity {
                check::Severity::Note => Severity::Note,
                check::Severity::Warning => Severity::Warning,
                check::Severity::Error => Severity::Error,
            },
            rule: finding.rule.to_string(),
            requirements: finding.requirements.clone(),
            message: finding.text.clone(),
            mismatches: finding.mismatches.iter().cloned().map(mismatch).collect(),
            location: finding.source.last().map(Location::of),
            sip: case.message_of(finding).and_then(|message| SipMessage::parse(message.bytes()).ok()),
        }
    }
}

impl Location {
    pub(super) fn of(line: &check::SourceLine) -> Self {
        Self { file: line.file.clone(), line: line.line }
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.file, self.line)
    }
}
