//! The standing rules as a list, with the findings of steps and of the bench.

use std::fmt;

use serde::Serialize;

use crate::monitor::row_of;
use crate::rule::{FIXED, HEADER_SYNTAX, IN_BODIES, Meaning};

#[derive(Serialize)]
pub struct StandingRule {
    pub id: String,
    severity: String,
    broken_when: &'static str,
}

impl StandingRule {
    /// In the order of their IDs, where `BODY` stands for a kind of XML body.
    pub fn all() -> Vec<Self> {
        let fixed = FIXED.iter().chain([&HEADER_SYNTAX]).map(|meaning| Self::of(meaning.id.to_owned(), meaning));
        let in_bodies = IN_BODIES.iter().map(|meaning| Self::of(format!("BODY.{}", meaning.id), meaning));
        let mut rules: Vec<_> = fixed.chain(in_bodies).collect();
        rules.sort_by(|one, other| one.id.cmp(&other.id));
        rules
    }

    fn of(id: String, &Meaning { severity, broken_when, .. }: &Meaning) -> Self {
        let row = row_of(&id.as_str().into()).map(|(row, weight)| format!("; with a profile, {weight} on {row}"));
        Self { id, severity: severity.to_owned() + &row.unwrap_or_default(), broken_when }
    }
}

impl fmt::Display for StandingRule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{} ({})\n    {}", self.id, self.severity, self.broken_when)
    }
}
