//! Which cases run, and in what order.

use std::{collections::HashSet, path::Path, sync::Arc};

use serde::{Deserialize, Serialize};

use super::fit::{rule_out_misfits, where_rules_hold};
use super::naming::{Matching, NameError};
use super::proofs::Proof;
use crate::suite::profile::{Profile, Role};
use crate::suite::{Suite, case::Case, requirements::Requirement};

/// What a user asks for. The default is every case.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Selection {
    /// One of these has to name a case.
    pub filters: Vec<String>,
    /// It has to prove a requirement that is under one of these,
    pub requirements: Vec<String>,
    /// and that binds one of these.
    pub roles: Vec<Role>,
    /// None of these may name it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub skips: Vec<String>,
    /// For the filters and the skips alike.
    #[serde(default, skip_serializing_if = "Matching::is_part")]
    pub matching: Matching,
}

/// What a selection comes to in one suite.
pub struct Selected {
    pub cases: Vec<Arc<Case>>,
    pub left_out: Vec<LeftOut>,
}

/// A case that applies to the device, and that only a skip keeps out.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct LeftOut {
    pub id: String,
    /// The skip is a whole ID. A part of one may catch cases that the user has never heard of.
    pub by_whole_id: bool,
}

#[derive(Debug, thiserror::Error)]
pub enum SelectionError {
    #[error(transparent)]
    Filter(NameError),
    #[error("--skip: {0}")]
    Skip(NameError),
    #[error("no case claims a requirement that begins with `{0}`\n  hint: `iwftest coverage` shows the requirements")]
    UnclaimedRequirement(String),
    #[error("the suite has no case for `{prefix}`: {why}")]
    Untested { prefix: String, why: String },
    #[error("no case is selected")]
    Empty,
    #[error("no case is selected: --skip leaves out every one")]
    AllSkipped,
}

impl Selection {
    /// Whether the ID begins so, with no number cut in two: `29.380/6.3.4` is not above `29.380/6.3.41` or `6.3.4A`.
    pub fn is_under(id: &str, prefix: &str) -> bool {
        let Some(rest) = id.strip_prefix(prefix) else { return false };
        let goes_on = |next: char| match prefix.matches('/').count() {
            0 => false,
            1 => next.is_ascii_alphanumeric(),
            _ => next.is_ascii_digit(),
        };
        !(prefix.ends_with(|last: char| last.is_ascii_digit()) && rest.starts_with(goes_on))
    }

    pub fn asks_for_requirements(&self) -> bool {
        !self.requirements.is_empty() || !self.roles.is_empty()
    }

    /// Whatever its roles.
    pub fn names(&self, id: &str) -> bool {
        self.requirements.is_empty() || self.requirements.iter().any(|prefix| Self::is_under(id, prefix))
    }

    pub fn covers(&self, row: &Requirement) -> bool {
        self.names(&row.id) && (self.roles.is_empty() || self.roles.iter().any(|role| row.applicability.binds(*role)))
    }

    pub fn is_everything(&self) -> bool {
        self.filters.is_empty() && self.skips.is_empty() && !self.asks_for_requirements()
    }

    /// Whether the filters and skips let this through. It is the ID of a case or a rule, and any other that it goes by.
    pub fn admits(&self, ids: &[&str]) -> bool {
        self.passes_filters(ids) && !self.is_skipped(ids)
    }

    fn passes_filters(&self, ids: &[&str]) -> bool {
        self.filters.is_empty() || self.filters.iter().any(|filter| self.matching.names(filter, ids))
    }

    fn is_skipped(&self, ids: &[&str]) -> bool {
        self.skips.iter().any(|skip| self.matching.names(skip, ids))
    }

    /// Gives the selected cases, with those that do not fit the profile ruled out. `path` is the suite's.
    pub fn apply(&self, suite: &mut Suite, path: Option<&Path>, profile: &Profile) -> Result<Selected, SelectionError> {
        let ids = self.ids_before_skips(suite, path, profile)?;
        rule_out_misfits(suite, path, profile, |case| ids.contains(&case.id) && !self.is_skipped(&case.ids()));
        self.among(suite, &ids)
    }

    /// Likewise, without the time that it takes to find those that do not fit.
    pub fn pick(&self, suite: &Suite, path: Option<&Path>, profile: &Profile) -> Result<Selected, SelectionError> {
        self.among(suite, &self.ids_before_skips(suite, path, profile)?)
    }

    fn among(&self, suite: &Suite, ids: &HashSet<String>) -> Result<Selected, SelectionError> {
        let asked_for = suite.cases.iter().filter(|case| ids.contains(&case.id)).cloned();
        let (skipped, cases): (Vec<_>, Vec<_>) = asked_for.partition(|case| self.is_skipped(&case.ids()));
        if cases.is_empty() {
            return Err(if skipped.is_empty() { SelectionError::Empty } else { SelectionError::AllSkipped });
        }
        let left_out = skipped.iter().filter(|case| case.not_applicable.is_none()).map(|case| LeftOut {
            id: case.id.clone(),
            by_whole_id: self.skips.iter().any(|skip| Matching::Exact.names(skip, &case.ids())),
        });
        Ok(Selected { cases, left_out: left_out.collect() })
    }

    fn ids_before_skips(
        &self,
        suite: &Suite,
        path: Option<&Path>,
        profile: &Profile,
    ) -> Result<HashSet<String>, SelectionError> {
        self.check_names(suite)?;
        self.check_requirements(suite)?;
        let passes = |case: &&Case| self.passes_filters(&case.ids());
        let named = suite.cases.iter().map(|case| &**case).filter(passes);
        if !self.asks_for_requirements() {
            return Ok(named.map(|case| case.id.clone()).collect());
        }
        let rows: Vec<_> =
            suite.catalogue.iter().filter(|row| self.covers(row)).map(|row| Proof::of(row, suite)).collect();
        let (mut ids, mut in_doubt) = (HashSet::new(), Vec::new());
        for case in named {
            let shown = || rows.iter().filter(|proof| self.roles.is_empty() || proof.shows(case, &self.roles));
            let rules: Vec<_> = shown().flat_map(|proof| &proof.rules).collect();
            if shown().any(|proof| proof.claimants.iter().any(|claimant| claimant.id == case.id)) {
                ids.insert(case.id.clone());
            } else if !rules.is_empty() && case.not_applicable.is_none() {
                in_doubt.push((case, rules));
            }
        }
        ids.extend(where_rules_hold(&in_doubt, path, profile));
        Ok(ids)
    }

    /// A filter or skip that names no case is an error even beside one that does: it is most likely a slip.
    pub fn check_names(&self, suite: &Suite) -> Result<(), SelectionError> {
        let check = |names: &[String]| names.iter().try_for_each(|name| self.matching.check(name, &suite.cases));
        check(&self.filters).map_err(SelectionError::Filter)?;
        check(&self.skips).map_err(SelectionError::Skip)
    }

    fn check_requirements(&self, suite: &Suite) -> Result<(), SelectionError> {
        for prefix in &self.requirements {
            let rows = || suite.catalogue.iter().filter(|row| Self::is_under(&row.id, prefix));
            if rows().map(|row| Proof::of(row, suite)).all(|proof| proof.claimants.is_empty() && proof.rules.is_empty())
            {
                return Err(match rows().find_map(|row| row.applicability.untested.clone()) {
                    Some(why) => SelectionError::Untested { prefix: prefix.clone(), why },
                    None => SelectionError::UnclaimedRequirement(prefix.clone()),
                });
            }
        }
        Ok(())
    }
}

/// Share `index` (from 1) of `count`. Cases are dealt in turn, which spreads the slow ones of a folder.
pub fn shard(cases: Vec<Arc<Case>>, index: usize, count: usize) -> Vec<Arc<Case>> {
    cases.into_iter().skip(index - 1).step_by(count).collect()
}

pub fn shuffle(cases: &mut [Arc<Case>], seed: u64) {
    fastrand::Rng::with_seed(seed).shuffle(cases);
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The IDs that are selected, then those that are left out, with `!` if by a whole ID; or the error.
    fn chosen(matching: Matching, filters: &[&str], skips: &[&str]) -> String {
        let folder = tempfile::tempdir().unwrap();
        let heads = [
            "id: call/basic",
            "id: call/basic-again",
            "id: call/mode\nmatrix: { mode: [manual, auto], side: [near] }",
            "id: call/mode/other",
            "id: alert/rare\nneeds: [presence]",
        ];
        for (number, head) in heads.iter().enumerate() {
            let text = format!("{head}\npurpose: x\nsteps: [{{ never: BYE, at: alice }}]");
            std::fs::write(folder.path().join(format!("{number}.yaml")), text).unwrap();
        }
        let owned = |names: &[&str]| names.iter().map(ToString::to_string).collect();
        let selection = Selection { filters: owned(filters), skips: owned(skips), matching, ..Selection::default() };
        let (path, profile) = (Some(folder.path()), Profile::default());
        match selection.apply(&mut Suite::load(path, &profile).unwrap(), path, &profile) {
            Ok(Selected { cases, left_out }) => {
                let left_out =
                    Vec::from_iter(left_out.into_iter().map(|it| it.id + if it.by_whole_id { "!" } else { "" }));
                format!("{} | {}", Vec::from_iter(cases.iter().map(|case| &*case.id)).join(" "), left_out.join(" "))
            }
            Err(error) => error.to_string(),
        }
    }

    #[test]
    fn cases_are_chosen_and_left_out_by_part_or_whole_of_their_id() {
        use Matching::{Exact, Part};
        for (matching, filters, skips, wanted) in [
            (Part, &["call/basic"][..], &[][..], "call/basic call/basic-again | "),
            (Exact, &["call/basic"], &[], "call/basic | "),
            (Exact, &["call/mode"], &[], "call/mode/manual/near call/mode/auto/near | "),
            (Exact, &["call/mode"], &["call/mode/auto/near"], "call/mode/manual/near | call/mode/auto/near!"),
            (Part, &["basic", "alert"], &["again", "rare", "mode"], "call/basic | call/basic-again"),
            (Part, &["basic"], &["call"], "no case is selected: --skip leaves out every one"),
        ] {
            assert_eq!(chosen(matching, filters, skips), wanted);
        }
    }

    #[test]
    fn a_name_that_fits_nothing_is_refused_with_what_may_have_been_meant() {
        use Matching::{Exact, Part};
        for (matching, filters, skips, cause, hint) in [
            (Part, &["call", "cal/basic"][..], &[][..], "no case ID contains `cal/basic`", "mean `call/basic`?"),
            (Part, &["basci"], &[], "no case ID contains `basci`", "mean `basic`?"),
            (Part, &[], &["alret"], "--skip: no case ID contains `alret`", "mean `alert`?"),
            (Part, &[], &[""], "no case is selected: --skip leaves out every one", ""),
            (Part, &["call/*"], &[], "no case ID contains `call/*`", "as in `call/`"),
            (Part, &["call,alert"], &[], "no case ID contains", "an argument of its own"),
            (Part, &["24.883/112"], &[], "no case ID contains", "--requirement"),
            (Exact, &["call"], &[], "no case has the ID `call`", "without --exact it names 5 cases, such as `call/b"),
            (Exact, &["call/mod"], &[], "no case has the ID `call/mod`", "3 cases"),
            (Exact, &["call/basik"], &[], "no case has the ID `call/basik`", "mean `call/basic`?"),
        ] {
            let error = chosen(matching, filters, skips);
            assert!(error.starts_with(cause) && error.contains(hint), "{error}");
        }
    }

    #[test]
    fn a_prefix_cuts_no_number_of_a_clause_in_two() {
        for (id, above, beside) in [
            ("29.380/6.3.41/a", "29.380/6.3", "29.380/6.3.4"),
            ("29.380/6.5.4.2A/a", "29.380/6.5.4.2A", "29.380/6.5.4.2"),
            ("29.380/14.2/a", "29.380/14.", "29.380/1"),
            ("22.179/R-6.4.9-001", "22.179/R-6.4.9", "22.179/R-6.4.9-00"),
            ("24.883/112.1.3.2/1a-i", "24.883/112.1.3.2/1", "24.883/112.1.3.2/2"),
            ("24.883/111.1.1.4.1/10", "24.883/111.1.1.4.1/10", "24.883/111.1.1.4.1/1"),
            ("RFC3261/15/a", "RFC326", "RFC3262"),
        ] {
            assert!(Selection::is_under(id, above) && !Selection::is_under(id, beside), "{id}");
        }
    }
}
