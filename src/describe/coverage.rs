//! Which cases claim each requirement.

use std::collections::HashMap;
use std::fmt;

use serde::Serialize;

use super::markdown::one_line;
use crate::report::WatchedRule;
use crate::suite::applicability::Applicability;
use crate::suite::case::Case;
use crate::suite::requirements::{Requirement, Weight};

#[derive(Serialize)]
pub struct Coverage<'a> {
    requirements: Vec<CoverageRow<'a>>,
}

#[derive(Serialize)]
struct CoverageRow<'a> {
    #[serde(flatten)]
    requirement: &'a Requirement,
    cases: Vec<&'a str>,
    /// The monitors' rules that can fail it. They prove it only if its `proved_by` says so.
    rules: Vec<&'a str>,
}

impl<'a> Coverage<'a> {
    pub fn of(
        requirements: impl IntoIterator<Item = &'a Requirement>,
        cases: impl IntoIterator<Item = &'a Case>,
        rules: &'a [WatchedRule],
    ) -> Self {
        let mut claims: HashMap<&str, Vec<&str>> = HashMap::new();
        for case in cases {
            for claimed in &case.index.requirements {
                claims.entry(&claimed.id).or_default().push(&case.id);
            }
        }
        let row = |requirement: &'a Requirement| CoverageRow {
            requirement,
            cases: claims.remove(&*requirement.id).unwrap_or_default(),
            rules: (rules.iter().filter(|rule| !rule.off && rule.requirements.contains(&requirement.id)))
                .map(|rule| rule.id.as_str())
                .collect(),
        };
        Self { requirements: requirements.into_iter().map(row).collect() }
    }
}

impl fmt::Display for Coverage<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width = self.requirements.iter().map(|row| row.requirement.id.chars().count()).max().unwrap_or_default();
        let (mut covered, mut watched, mut open, mut marked, mut internal) = (0, 0, 0, 0, 0);
        for CoverageRow { requirement, cases, rules } in &self.requirements {
            let Applicability { proved_by, untested, .. } = &requirement.applicability;
            let is_watched = !proved_by.is_empty() && proved_by.iter().all(|rule| rules.contains(&rule.as_str()));
            let (count, standing) = match cases.as_slice() {
                [] if is_watched => (&mut watched, format!("only where it comes up: {}", rules.join(", "))),
                [] if requirement.weight == Weight::Internal => (&mut internal, "cannot be observed".to_owned()),
                [] => match untested {
                    Some(why) => (&mut marked, format!("UNTESTED: {}", one_line(why))),
                    None => (&mut open, format!("NO CASE: {}", one_line(&requirement.text))),
                },
                [only] => (&mut covered, (*only).to_owned()),
                [first, others @ ..] => (&mut covered, format!("{first} and {} more", others.len())),
            };
            *count += 1;
            writeln!(f, "{:width$}  {standing}", one_line(&requirement.id))?;
        }
        let total = self.requirements.len();
        let watched = if watched > 0 { format!(" Only with a monitor's rule: {watched}.") } else { String::new() };
        let marked = if marked > 0 { format!(" Marked untested: {marked}.") } else { String::new() };
        writeln!(
            f,
            "\nRequirements: {total}. With a case: {covered}.{watched} Without: {open}.{marked} Not observable: {internal}."
        )
    }
}
