//! Whether a case can be run with a lab's own users and groups.
//!
//! A case relies on who is a member of what, and who may do what. Where the profile differs from the built-in one in a
//! party of the case, the case is rehearsed on the reference IWF, provisioned from that profile. If that correct
//! device does not pass, the case would say nothing about the lab's.

use std::path::Path;
use std::sync::{Arc, OnceLock};

use serde_json::Value;

use super::{ReferenceSetup, in_parallel, never_interrupted, run_in_memory};
use crate::population::{Home, Population};
use crate::result::{CaseResult, Verdict};
use crate::rule::Rule;
use crate::suite::Suite;
use crate::suite::case::Case;
use crate::suite::cast::Cast;
use crate::suite::profile::Profile;
use crate::suite::shipped;

/// Cases take these from the profile, whatever they are.
const IDENTITY_KEYS: [&str; 6] = ["id", "client", "participating", "controlling", "organisation", "profile-index"];
const MOST_NAMED: usize = 4;

/// A suite, and the reference that it is rehearsed on.
struct Rehearsal {
    suite: Option<Suite>,
    profile: Arc<Profile>,
}

/// Makes each wanted case that does not fit the profile's users and groups not applicable. `path` is the suite's.
pub fn rule_out_misfits(suite: &mut Suite, path: Option<&Path>, profile: &Profile, is_wanted: impl Fn(&Case) -> bool) {
    let (built_in, cast) = (Profile::reference(), Cast::new(profile.population.clone()));
    let in_doubt: Vec<_> = (suite.cases.iter().enumerate())
        .filter(|(_, case)| case.not_applicable.is_none() && is_wanted(case) && !suite.has_added(&case.id))
        .map(|(index, case)| (index, case, case.index.parties.iter().map(|party| cast[*party].name.as_str()).collect()))
        .map(|(index, case, names): (_, _, Vec<_>)| (index, case, differences(case, &names, profile, &built_in), names))
        .filter(|(_, _, differences, _)| !differences.is_empty())
        .collect();
    let (as_in_lab, as_built_in, mut misfits) = (OnceLock::new(), OnceLock::new(), Vec::new());
    let why_not = |case: &Case, differences: &[String], names: &[&str]| {
        let passes_as_built_in = || {
            let result = as_built_in.get_or_init(|| Rehearsal::new(path, built_in.clone())).run(case);
            result.is_some_and(|result| matches!(result.verdict, Verdict::Pass | Verdict::NotApplicable))
        };
        // A user's own case may be written for just this profile.
        let is_built_in = |_: &String| path.is_none() || shipped::is_copy_at(case.source.file.as_ref());
        let missing = missing_member(names, &profile.population, &built_in.population).filter(is_built_in);
        missing.or_else(|| {
            let result = as_in_lab.get_or_init(|| Rehearsal::new(path, with_parties_of(profile))).run(case)?;
            (matches!(result.verdict, Verdict::Fail | Verdict::Inconclusive) && passes_as_built_in())
                .then(|| misfit(differences, &result))
        })
    };
    in_parallel(
        &in_doubt,
        std::thread::available_parallelism().map_or(1, usize::from),
        |_| false,
        |(index, case, differences, names)| Some((*index, why_not(case, differences, names)?)),
        |misfit| misfits.extend(misfit),
    );
    for (index, reason) in misfits {
        if let Some(case) = Arc::get_mut(&mut suite.cases[index]) {
            case.not_applicable = Some(reason);
        }
    }
}

/// The IDs of those cases in which one of its rules holds on the reference, or that cannot be rehearsed to find out.
pub(super) fn where_rules_hold(cases: &[(&Case, Vec<&Rule>)], path: Option<&Path>, profile: &Profile) -> Vec<String> {
    let (rehearsal, mut ids) = (OnceLock::new(), Vec::new());
    let shows_one = |(case, rules): &(&Case, Vec<&Rule>)| {
        let result = rehearsal.get_or_init(|| Rehearsal::new(path, with_parties_of(profile))).run(case);
        result.is_none_or(|result| result.held.iter().any(|rule| rules.contains(&rule))).then(|| case.id.clone())
    };
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    in_parallel(cases, cores, |_| false, shows_one, |id| ids.extend(id));
    ids
}

impl Rehearsal {
    fn new(path: Option<&Path>, profile: Profile) -> Self {
        Self { suite: Suite::load(path, &profile).ok(), profile: Arc::new(profile) }
    }

    fn run(&self, case: &Case) -> Option<CaseResult> {
        let case = self.suite.as_ref()?.cases.iter().find(|known| known.id == case.id)?;
        run_in_memory(case, &self.profile, &ReferenceSetup::plain(&self.profile), &never_interrupted())
    }
}

/// The lab's users, groups and claims, on the bench of the reference.
fn with_parties_of(lab: &Profile) -> Profile {
    let mut profile = Profile::reference();
    profile.population = lab.population.clone();
    Arc::make_mut(&mut profile.population).pool.size = 0;
    (profile.features, profile.timers) = (lab.features.clone(), lab.timers);
    profile
}

/// Without that member the case could pass, and yet not show what it claims.
fn missing_member(names: &[&str], lab: &Population, built_in: &Population) -> Option<String> {
    names.iter().find_map(|name| {
        let (group, usual) = (lab.groups.get(*name)?, built_in.groups.get(*name)?);
        // The device does not know who else is in a group of the MCPTT system.
        let concerns_device = |user: &str| group.home == Home::Iwf || lab.users[user].is_radio();
        let user = names.iter().find(|user| usual.has_member(user) && !group.has_member(user) && concerns_device(user));
        Some(format!("the case needs `{}` as a member of `{name}`", user?))
    })
}

fn misfit(differences: &[String], result: &CaseResult) -> String {
    let more = differences.len().checked_sub(MOST_NAMED).filter(|more| *more > 0);
    let more = more.map(|more| format!("; and {more} more settings differ")).unwrap_or_default();
    let error = result.findings.iter().find(|finding| finding.is_error());
    let place = error.and_then(|error| error.source.last()).map(|line| format!(" at {}:{}", line.file, line.line));
    format!(
        "a correct device would not pass{} with this profile, where {}{more}",
        place.unwrap_or_default(),
        differences[..differences.len().min(MOST_NAMED)].join("; ")
    )
}

/// Such as ``"`alice.may.raise-alert` is false"``, for the parties of a case.
fn differences(case: &Case, names: &[&str], lab: &Profile, built_in: &Profile) -> Vec<String> {
    let mut found = Vec::new();
    for name in names.iter().copied().chain(case.index.uses_media.then_some("floor")) {
        if let (Some(own), Some(usual)) = (lab.setting(name), built_in.setting(name)) {
            compare(name, &own, &usual, &mut found);
        }
    }
    found
}

fn compare(path: &str, own: &Value, usual: &Value, found: &mut Vec<String>) {
    let shown = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    match (own, usual) {
        (Value::Object(members), _) => {
            for (key, value) in members.iter().filter(|(key, _)| !IDENTITY_KEYS.contains(&key.as_str())) {
                compare(&format!("{path}.{key}"), value, &usual[key], found);
            }
        }
        (Value::Array(own), Value::Array(usual)) => {
            for (verb, these, those) in [("has", own, usual), ("lacks", usual, own)] {
                let items: Vec<_> = these.iter().filter(|item| !those.contains(item)).map(shown).collect();
                found.extend((!items.is_empty()).then(|| format!("`{path}` {verb} {}", items.join(", "))));
            }
        }
        _ if own == usual => {}
        // A case that needs an undeclared timer is ruled out as it is loaded.
        (Value::Null, _) if path.starts_with("floor.") => {}
        (Value::Null, _) => found.push(format!("`{path}` is not set")),
        _ => found.push(format!("`{path}` is {}", shown(own))),
    }
}

#[cfg(test)]
mod tests;
