//! Which cases run, and in what order.

use std::{collections::HashSet, path::Path, sync::Arc};

use super::fit::{rule_out_misfits, where_rules_hold};
use super::proofs::Proof;
use crate::suite::profile::{Profile, Role};
use crate::suite::{Suite, case::Case, requirements::Requirement, yaml::suggest};

#[derive(Clone, Debug, Default)]
pub struct Selection {
    /// A case's ID has to contain one of these.
    pub filters: Vec<String>,
    /// It has to prove a requirement that is under one of these,
    pub requirements: Vec<String>,
    /// and that binds one of these.
    pub roles: Vec<Role>,
}

#[derive(Debug, thiserror::Error)]
pub enum SelectionError {
    #[error("no case ID contains `{filter}`\n  hint: {}", .suggestion.as_deref().unwrap_or("`iwftest list` shows the IDs"))]
    UnknownId { filter: String, suggestion: Option<String> },
    #[error("no case ID contains `{0}`\n  hint: a file or folder of cases goes after --cases")]
    FileAsFilter(String),
    #[error("no case claims a requirement that begins with `{0}`\n  hint: `iwftest coverage` shows the requirements")]
    UnclaimedRequirement(String),
    #[error("the suite has no case for `{prefix}`: {why}")]
    Untested { prefix: String, why: String },
    #[error("no case is selected")]
    Empty,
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

    /// Gives the selected cases, with those that do not fit the profile ruled out. `path` is the suite's.
    pub fn apply(
        &self,
        suite: &mut Suite,
        path: Option<&Path>,
        profile: &Profile,
    ) -> Result<Vec<Arc<Case>>, SelectionError> {
        self.check(suite)?;
        let ids = self.ids(suite, path, profile);
        rule_out_misfits(suite, path, profile, |case| ids.contains(&case.id));
        let selected: Vec<_> = suite.cases.iter().filter(|case| ids.contains(&case.id)).cloned().collect();
        if selected.is_empty() { Err(SelectionError::Empty) } else { Ok(selected) }
    }

    fn ids(&self, suite: &Suite, path: Option<&Path>, profile: &Profile) -> HashSet<String> {
        let passes = |case: &&Case| self.filters.is_empty() || self.filters.iter().any(|filter| is_named(case, filter));
        let named = suite.cases.iter().map(|case| &**case).filter(passes);
        if !self.asks_for_requirements() {
            return named.map(|case| case.id.clone()).collect();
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
        ids
    }

    /// A filter that selects nothing is an error even beside one that does: it is most likely a slip.
    fn check(&self, suite: &Suite) -> Result<(), SelectionError> {
        if let Some(filter) = self.filters.iter().find(|filter| !suite.cases.iter().any(|case| is_named(case, filter)))
        {
            if filter.ends_with(".yaml") || filter.ends_with(".yml") {
                return Err(SelectionError::FileAsFilter(filter.clone()));
            }
            let levels = suite
                .cases
                .iter()
                .flat_map(|case| case.id.match_indices('/').map(|(end, _)| &case.id[..end]).chain([case.id.as_str()]));
            let suggestion = suggest(filter, levels).filter(|hint| hint.starts_with("did you mean"));
            return Err(SelectionError::UnknownId { filter: filter.clone(), suggestion });
        }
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

fn is_named(case: &Case, filter: &str) -> bool {
    case.id.contains(filter)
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
