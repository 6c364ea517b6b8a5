//! Collects findings, and allocates nothing until there is one.

use std::fmt::{self, Display};

use crate::check::{Finding, Severity};
use crate::rule::Rule;
use crate::wire::Fault;

/// Findings of one severity that are kept for one message.
const MAX_FINDINGS: usize = 32;
const MAX_QUOTED_CHARS: usize = 80;

#[derive(Default)]
pub(super) struct Findings {
    found: Vec<Finding>,
    /// Added to each offset: where the body or part being judged starts.
    pub base: usize,
    /// Elements whose value was bare inside its encryption, which is allowed.
    pub decrypted_bare: Vec<String>,
}

impl Findings {
    /// `offset` is `None` for what is missing, or is not in one place.
    pub fn add(&mut self, rule: Rule, severity: Severity, offset: impl Into<Option<usize>>, text: impl Display) {
        if self.found.iter().filter(|finding| finding.severity == severity).count() < MAX_FINDINGS {
            self.found.push(at(rule, severity, offset.into().map(|offset| self.base + offset), text));
        }
    }

    pub fn error(&mut self, rule: Rule, offset: impl Into<Option<usize>>, text: impl Display) {
        self.add(rule, Severity::Error, offset, text);
    }

    pub fn warning(&mut self, rule: Rule, offset: impl Into<Option<usize>>, text: impl Display) {
        self.add(rule, Severity::Warning, offset, text);
    }

    pub fn note(&mut self, rule: Rule, offset: impl Into<Option<usize>>, text: impl Display) {
        self.add(rule, Severity::Note, offset, text);
    }

    pub fn faults(&mut self, faults: &[Fault]) {
        for fault in faults {
            self.error(fault.rule.clone(), fault.offset, &fault.text);
        }
    }

    pub fn finish(self) -> Vec<Finding> {
        self.found
    }
}

/// Makes a sentence of `text`.
pub(super) fn at(rule: Rule, severity: Severity, offset: impl Into<Option<usize>>, text: impl Display) -> Finding {
    let mut text = format!("{text}.");
    if let Some(first) = text.get_mut(..1) {
        first.make_ascii_uppercase();
    }
    Finding { offset: offset.into(), ..Finding::new(rule, severity, text) }
}

/// A device's text within a sentence: in backticks, on one line, and short.
pub(super) struct Quoted<'a>(pub &'a str);

impl Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("`")?;
        for (index, c) in self.0.chars().enumerate() {
            match c {
                _ if index == MAX_QUOTED_CHARS => return f.write_str("...`"),
                _ if c.is_control() => write!(f, "{}", c.escape_default())?,
                _ => write!(f, "{c}")?,
            }
        }
        f.write_str("`")
    }
}
