//! Where a run's cases came from, how they were chosen, and what the device said of itself.

use std::collections::{BTreeMap, HashSet};

use serde::{Deserialize, Serialize};

use super::text::distinct;
use crate::{
    result::{CaseResult, Direction, Verdict},
    runner::{LeftOut, Matching, Repeat, Selection},
    suite::Suite,
    wire::sip::Header,
};

pub const BUILT_IN_FILES: &str = "Files under testcases/ are built in; `iwftest export DIR` writes them.";

const MOST_NAMES: usize = 5;
const LONGEST_NAME: usize = 120;

/// The editions that the built-in requirements were taken from. An RFC has only one.
const EDITIONS: [(&str, &str); 9] = [
    ("22.179", "V18.0.0 (2023-06), and excerpts of change requests"),
    ("23.283", "excerpts of contributions, which name no edition"),
    ("24.379", "V18.5.0 (2023-12)"),
    ("24.380", "V18.4.0 (2023-12)"),
    ("24.481", "V18.0.0 (2023-12)"),
    ("24.484", "V18.4.0 (2023-12)"),
    ("24.883", "excerpts of a contribution, which names no edition"),
    ("29.380", "V18.0.0 (2023-06)"),
    ("33.180", "V18.0.0 (2023-12)"),
];

/// What the user chose to run.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Scope {
    /// The names of the suites.
    pub suites: Vec<String>,
    #[serde(flatten)]
    selection: Selection,
    /// Of those, only the cases that an earlier run had not passed.
    pub retest: bool,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub left_out: Vec<LeftOut>,
    #[serde(default, skip_serializing_if = "Repeat::is_once")]
    pub repeat: Repeat,
}

impl Scope {
    pub fn of(suite: &Suite, selection: Selection, left_out: Vec<LeftOut>, repeat: Repeat) -> Self {
        let suites = suite.origins.iter().map(|origin| origin.name.clone()).collect();
        Self { suites, selection, retest: false, left_out, repeat }
    }

    pub fn selection(&self) -> &Selection {
        &self.selection
    }

    pub fn in_words(&self) -> String {
        let Selection { filters, requirements, roles, skips, matching } = &self.selection;
        let roles: Vec<_> = roles.iter().map(|role| role.name()).collect();
        let verb = if *matching == Matching::Exact { "is" } else { "contains" };
        let named = |names: &[String]| format!("whose ID {verb} \"{}\"", names.join("\" or \""));
        let limits = [
            (!filters.is_empty()).then(|| named(filters)),
            (!requirements.is_empty()).then(|| format!("that check {}", requirements.join(" or "))),
            (!roles.is_empty()).then(|| format!("that concern the {} role", roles.join(" or "))),
            self.retest.then(|| "that an earlier run had not passed".to_owned()),
        ];
        let limits: Vec<_> = limits.into_iter().flatten().collect();
        let suites: Vec<_> = self.suites.iter().map(|name| suite_title(name)).collect();
        let mut words = match limits.is_empty() {
            true => format!("All cases of {}", suites.join(" and ")),
            false => format!("The cases of {} {}", suites.join(" and "), limits.join(" and ")),
        };
        words.extend((!skips.is_empty()).then(|| format!(", except those {}", named(skips))));
        words.extend((!self.repeat.is_once()).then(|| format!(", each {} times", self.repeat.times())));
        words + "."
    }
}

impl super::Run {
    /// Whether a finding names a step of a file that is not on the user's disk.
    pub fn cites_built_in_files(&self) -> bool {
        let findings = self.cases.iter().filter(|case| case.verdict != Verdict::Pass).flat_map(|case| &case.findings);
        self.header.suites.iter().any(|suite| suite.is_built_in())
            && findings.flat_map(|finding| &finding.source).any(|line| line.file.starts_with("testcases/"))
    }
}

impl super::Header {
    pub fn is_of_chosen_cases(&self) -> bool {
        self.claims.as_ref().is_some_and(|suite| self.selected.len() < suite.len())
    }

    /// The cases that were skipped, and that no other part of a merged run has.
    pub fn left_out(&self) -> Vec<&LeftOut> {
        let mut seen: HashSet<_> = self.selected.iter().collect();
        self.scopes.iter().flat_map(|scope| &scope.left_out).filter(|case| seen.insert(&case.id)).collect()
    }
}

pub fn suite_title(name: &str) -> String {
    if name == crate::suite::Origin::BUILT_IN { "the built-in suite".into() } else { format!("the suite \"{name}\"") }
}

pub fn editions() -> BTreeMap<String, String> {
    EDITIONS.into_iter().map(|(text, edition)| (text.into(), edition.into())).collect()
}

/// The values of Server and User-Agent in what the device sent. A 100 comes from the nearest proxy.
pub fn names_of_device(cases: &[CaseResult]) -> Vec<String> {
    let entries = cases.iter().flat_map(CaseResult::attempts).flat_map(|attempt| &attempt.trace);
    let messages = entries.filter(|entry| entry.direction == Direction::Received).filter_map(|entry| entry.sip());
    let names = messages.filter(|message| message.status() != Some(100)).filter_map(|message| {
        let name = message.header(Header::Server).or(message.header(Header::UserAgent))?.trim();
        (!name.is_empty()).then(|| name.chars().take(LONGEST_NAME).collect::<String>())
    });
    let mut names = distinct(names);
    names.sort_by_key(|name| !is_name_of_sim(name));
    names.truncate(MOST_NAMES);
    names
}

pub fn is_name_of_sim(name: &str) -> bool {
    name.starts_with("iwftest-reference/")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        report::{
            examples::{case, received, request, run_of},
            summary::Summary,
        },
        result::{TraceKind, Verdict},
    };

    fn calling_itself(names: &[&str]) -> crate::report::Run {
        let named = |name| request("BYE", "").replacen("Via", &format!("User-Agent: {name}\r\nVia"), 1);
        let trace = names.iter().map(|name| received(TraceKind::Sip, "BYE", named(name))).collect();
        run_of(vec![CaseResult { trace, ..case("a", Verdict::Pass) }])
    }

    #[test]
    fn the_sim_is_told_whatever_the_profile_calls_it() {
        let real = calling_itself(&["Acme/4.1", "Acme/4.1"]);
        assert_eq!(
            (&real.header.device.calls_itself[..], Summary::of(&real).cautions),
            (&["Acme/4.1".to_owned()][..], vec![])
        );
        let summary = Summary::of(&calling_itself(&["1", "2", "3", "4", "5", "iwftest-reference/0.1.0"]));
        assert!(summary.lead.starts_with("Bench IWF (iwftest sim, not a real device): "));
        assert!(summary.cautions[0].ends_with("It says nothing about any real device."));
    }
}
