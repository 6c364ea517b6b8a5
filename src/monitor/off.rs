//! The names by which profiles and waivers turn rules off.

use super::rules_of;
use crate::rule::Rule;
use crate::suite::Suite;
use crate::suite::profile::Profile;
use crate::suite::yaml::{Position, Problem};

/// Only the suite knows its contracts, so a profile cannot be checked for this while it is read.
pub fn check_rules_off(profile: &Profile, suite: &Suite) -> Result<(), Problem> {
    let rules: Vec<_> = rules_of(suite).into_iter().map(|rule| rule.id).collect();
    profile.rules_off.iter().try_for_each(|name| check_rule_name(name, profile.place_of(&["rules-off", name]), &rules))
}

/// A slip would leave the rule on, with its writer believing otherwise.
pub fn check_rule_name(name: &str, at: &Position, rules: &[Rule]) -> Result<(), Problem> {
    if rules.iter().any(|rule| rule.is_named_by(name)) {
        return Ok(());
    }
    let beginnings = rules.iter().map(Rule::as_str).flat_map(|id| id.match_indices('.').map(|(end, _)| &id[..end]));
    let names: std::collections::BTreeSet<_> = rules.iter().map(Rule::as_str).chain(beginnings).collect();
    Err(Problem::unknown(at, "monitor rule", name, names))
}
