//! The cases and rules that prove a requirement.

use crate::monitor::rules_of;
use crate::rule::Rule;
use crate::suite::{Suite, case::Case, profile::Role, requirements::Requirement, yaml::Problem};

/// What shows whether a device meets a requirement.
pub(super) struct Proof<'a> {
    row: &'a Requirement,
    pub claimants: Vec<&'a Case>,
    /// The rules that prove it; or, if nothing does, those that judge a part of it.
    pub rules: Vec<Rule>,
}

impl<'a> Proof<'a> {
    pub fn of(row: &'a Requirement, suite: &'a Suite) -> Self {
        let claims = |case: &&Case| case.index.requirements.iter().any(|claimed| claimed.id == row.id);
        let claimants: Vec<_> = suite.cases.iter().map(|case| &**case).filter(claims).collect();
        let mut rules = row.applicability.proved_by.clone();
        if rules.is_empty() && claimants.is_empty() && row.applicability.untested.is_none() {
            rules.extend(rules_of(suite).into_iter().filter(|rule| rule.names(&row.id)).map(|rule| rule.id));
        }
        Self { row, claimants, rules }
    }

    /// Whether the verdict on one of these roles rests on the case. What every role owes alike is shown in another
    /// role, if the suite has no case for it in this one.
    pub fn shows(&self, case: &Case, roles: &[Role]) -> bool {
        let applicability = &self.row.applicability;
        roles.iter().filter(|role| applicability.binds(**role)).any(|role| {
            let is_in_role = |case: &Case| applicability.is_shown_in(*role, &case.index.needs);
            is_in_role(case) || applicability.roles.is_empty() && !self.claimants.iter().any(|other| is_in_role(other))
        })
    }
}

/// Each rule in `proved-by` has to name its row, or it could prove the row and never fail it.
pub fn check_proving_rules(suite: &Suite) -> Result<(), Problem> {
    let rules = rules_of(suite);
    for (row, at) in suite.catalogue.iter().filter_map(|row| Some((row, suite.catalogue.place_of(&row.id)?))) {
        for id in &row.applicability.proved_by {
            let unknown =
                || Problem::unknown(at, "monitor rule", id.as_str(), rules.iter().map(|rule| rule.id.as_str()));
            if !rules.iter().find(|rule| rule.id == *id).ok_or_else(unknown)?.names(&row.id) {
                return Err(Problem::new(
                    at,
                    format!("the rule `{id}` does not judge `{}`, so it cannot prove it", row.id),
                )
                .hint("`iwftest list --rules` shows the requirements of each rule"));
            }
        }
    }
    Ok(())
}
