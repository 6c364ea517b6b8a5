//! What a check reports.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use crate::rule::Rule;
pub use crate::suite::{Severity, SourceLine};

/// One place where a message differs from what was wanted.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Mismatch {
    /// Such as `header Resource-Priority` or `info emergency-ind`.
    pub at: String,
    pub wanted: String,
    pub got: String,
}

impl Mismatch {
    pub fn new(at: impl Into<String>, wanted: impl Into<String>, got: impl Into<String>) -> Self {
        Self { at: at.into(), wanted: wanted.into(), got: got.into() }
    }

    pub fn is_absence(&self) -> bool {
        self.got == super::matching::ABSENT
    }
}

/// Something worth telling about a device or the bench.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Finding {
    pub rule: Rule,
    pub severity: Severity,
    /// One sentence.
    pub text: String,
    /// Where the duty is written, for a monitor's finding.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub clause: Option<String>,
    /// The requirements that this finding breaks.
    #[serde(default)]
    pub requirements: Vec<String>,
    /// The step, then the `use` steps that led to it, innermost first.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub source: Vec<SourceLine>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub mismatches: Vec<Mismatch>,
    /// A unified diff from wanted to got.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub diff: Option<String>,
    /// Number of the trace entry concerned, from 1.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub message: Option<usize>,
    /// Numbers of earlier entries that show the breach.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub related: Vec<usize>,
    /// A monitor found it while the device was silent, so a device that is down can be its cause.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub in_silence: bool,
    /// Offset of the offending byte in that message.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub offset: Option<usize>,
}

impl Finding {
    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// Whether a monitor found it. The standing rules, which judge form, name no clause.
    pub fn is_of_monitor(&self) -> bool {
        self.clause.is_some()
    }

    /// Whether a monitor objects to a value that a step can check too, so that both may have found one defect.
    pub fn may_echo_a_step(&self) -> bool {
        !self.mismatches.is_empty() && ["audience", "priority"].into_iter().any(|name| self.rule.is_named_by(name))
    }

    /// Whether it is a fault whatever state the device was in, as a malformed message is.
    pub fn breaks_form(&self) -> bool {
        self.is_error() && (self.source.is_empty() || self.is_of_monitor()) && !self.rule.depends_on_state()
    }

    /// Whether it tells of something that did not come.
    pub fn is_miss(&self) -> bool {
        self.rule == Rule::STEP_MISSING || self.in_silence
    }

    /// The numbers of all the messages that show it, in their order.
    pub fn messages(&self) -> BTreeSet<usize> {
        self.related.iter().copied().chain(self.message).collect()
    }

    pub fn new(rule: Rule, severity: Severity, text: impl Into<String>) -> Self {
        Self {
            rule,
            severity,
            text: text.into(),
            clause: None,
            requirements: Vec::new(),
            source: Vec::new(),
            mismatches: Vec::new(),
            diff: None,
            message: None,
            related: Vec::new(),
            in_silence: false,
            offset: None,
        }
    }
}

/// Whether every error is a message that did not come, which is all that a device that is down can cause.
pub fn has_only_missed(findings: &[Finding]) -> bool {
    findings.iter().all(|finding| !finding.is_error() || finding.is_miss())
}
