//! The cases that did not run, by reason, and the settings under which they would.

mod settings;
#[cfg(test)]
mod tests;

use std::{cmp::Reverse, collections::HashMap};

use serde::Serialize;

pub use self::settings::{BenchNeed, Setting};
use super::{again::for_shell, run::Run};
use crate::result::Verdict;

#[derive(Debug, Serialize)]
pub struct Skip<'a> {
    pub verdict: Verdict,
    pub reason: String,
    /// All of them are needed. There are none if no setting helps, or if the reason has to be read to find it.
    pub settings: Vec<Setting>,
    pub cases: Vec<&'a str>,
}

/// What the bench could not run first, and then the widest.
pub fn skips(run: &Run) -> Vec<Skip<'_>> {
    let claims: HashMap<_, _> = run.header.claims.iter().flatten().map(|claims| (&claims.id, claims)).collect();
    let mut skips = Vec::<Skip>::new();
    for case in run.cases.iter().filter(|case| matches!(case.verdict, Verdict::NotApplicable | Verdict::NotRun)) {
        let reason = without_place(case.reason.as_deref().unwrap_or("no reason was stored"));
        let is_reference = run.header.device_in(case).reference;
        let claims = claims.get(&case.id).copied();
        let settings = settings::needed(&reason, claims, run.header.profile_in(case), is_reference);
        match skips.iter_mut().find(|it| (it.verdict, &it.reason, &it.settings) == (case.verdict, &reason, &settings)) {
            Some(skip) => skip.cases.push(&case.id),
            None => skips.push(Skip { verdict: case.verdict, reason, settings, cases: vec![&case.id] }),
        }
    }
    skips.sort_by_key(|skip| (skip.verdict != Verdict::NotRun, Reverse(skip.cases.len())));
    skips
}

impl Skip<'_> {
    /// Such as `--set features.presence=true`.
    pub fn options(&self) -> Option<String> {
        let option = |Setting { key, value, .. }: &Setting| format!("--set {}", for_shell(&format!("{key}={value}")));
        let options = self.settings.iter().map(option).reduce(|one, other| format!("{one} {other}"))?;
        let own: Vec<_> = self.settings.iter().filter(|it| it.is_example).map(|it| it.key.as_str()).collect();
        Some(if own.is_empty() { options } else { format!("{options} (with your own {})", own.join(" and ")) })
    }
}

/// One difference in a profile rules out many cases, each at a line of its own, or for an action of its own.
fn without_place(reason: &str) -> String {
    if let Some((start, rest)) = reason.split_once(" would not pass at ")
        && let Some((_, difference)) = rest.split_once(" with this profile")
    {
        return format!("{start} would not pass with this profile{difference}");
    }
    match reason.strip_prefix("LMR control could not `").and_then(|rest| rest.split_once("`: ")) {
        Some((action, answer)) => {
            let words = action.split(' ').filter(|word| !word.contains(['=', '(', ')']) || word.starts_with("what="));
            format!("LMR control could not `{}`: {answer}", words.collect::<Vec<_>>().join(" "))
        }
        None => reason.into(),
    }
}
