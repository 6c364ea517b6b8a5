//! What a monitor can say of a rule: that it is broken, or that it came up and held.

use std::borrow::Cow;

use crate::check::{Finding, Severity};
use crate::rule::Rule;
use crate::suite::profile::Profile;

/// One duty that a monitor watches.
#[derive(Clone, Debug)]
pub struct MonitorRule {
    pub id: Rule,
    pub severity: Severity,
    /// Such as `TS 24.379 6.3.3.1.2` or `RFC 3261 12.2.1.1`.
    pub clause: Cow<'static, str>,
    /// The duty, in one sentence.
    pub says: Cow<'static, str>,
    /// The rows of the requirements tables that a breach breaks, and that the rule proves when it holds.
    pub requirements: Cow<'static, [Cow<'static, str>]>,
}

impl MonitorRule {
    pub fn names(&self, requirement: &str) -> bool {
        self.requirements.iter().any(|named| named == requirement)
    }
}

/// Declares each rule as a static, and `RULES` as the list of them.
macro_rules! monitor_rules {
    ($($name:ident = $id:literal, $severity:ident, $clause:literal, [$($requirement:literal),*], $says:literal;)*) => {
        $(pub(in crate::monitor) static $name: $crate::monitor::MonitorRule = $crate::monitor::MonitorRule {
            id: $crate::rule::Rule::fixed($id),
            severity: $crate::check::Severity::$severity,
            clause: std::borrow::Cow::Borrowed($clause),
            says: std::borrow::Cow::Borrowed($says),
            requirements: std::borrow::Cow::Borrowed(&[$(std::borrow::Cow::Borrowed($requirement)),*]),
        };)*
        pub(in crate::monitor) static RULES: &[&$crate::monitor::MonitorRule] = &[$(&$name),*];
    };
}
pub(super) use monitor_rules;

/// What the monitors made of one event.
#[derive(Default)]
pub struct Rulings {
    pub findings: Vec<Finding>,
    /// `None` where nobody asks what held, as under load.
    pub held: Option<Vec<Rule>>,
}

impl Rulings {
    pub fn with_proofs() -> Self {
        Self { findings: Vec::new(), held: Some(Vec::new()) }
    }

    /// Once every monitor has spoken: leaves out the rules that are turned off.
    pub(super) fn settle(&mut self, profile: &Profile, is_device_silent: bool) {
        self.findings.retain(|finding| !(finding.is_of_monitor() && profile.turns_off(&finding.rule)));
        self.findings.iter_mut().for_each(|finding| finding.in_silence = is_device_silent);
        self.held.iter_mut().for_each(|held| held.retain(|rule| !profile.turns_off(rule)));
    }

    /// The finding is about the event at hand, unless the caller sets its `message`. `related` are earlier messages that
    /// show the breach.
    pub(super) fn broken(
        &mut self,
        rule: &MonitorRule,
        text: impl Into<String>,
        related: impl IntoIterator<Item = Option<usize>>,
    ) -> &mut Finding {
        self.findings.push_mut(Finding {
            clause: Some(rule.clause.to_string()),
            requirements: rule.requirements.iter().map(ToString::to_string).collect(),
            related: related.into_iter().flatten().collect(),
            ..Finding::new(rule.id.clone(), rule.severity, text)
        })
    }

    /// Only for a moment at which the device could have broken the rule, and did not.
    pub(super) fn held(&mut self, rule: &MonitorRule) {
        if let Some(held) = &mut self.held {
            held.push(rule.id.clone());
        }
    }

    /// Held, or else broken with this text.
    pub(super) fn judge(
        &mut self,
        rule: &MonitorRule,
        holds: bool,
        text: impl FnOnce() -> String,
        related: impl IntoIterator<Item = Option<usize>>,
    ) {
        if holds {
            self.held(rule);
        } else {
            self.broken(rule, text(), related);
        }
    }
}
