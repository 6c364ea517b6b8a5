//! Runs each case several times, and makes one result of its attempts.

use std::collections::{HashMap, HashSet};
use std::str::FromStr;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::check::Finding;
use crate::result::{CaseResult, Repetition, Verdict};
use crate::suite::case::Case;

/// Every attempt keeps its trace, in memory and in the reports.
const MOST_ATTEMPTS: u32 = 1000;

/// How many times each case runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Repeat(u32);

#[derive(Debug, thiserror::Error)]
#[error("a case can run from 1 to {MOST_ATTEMPTS} times; `iwftest load` is for more")]
pub struct BadRepeat;

impl Repeat {
    pub const ONCE: Self = Self(1);

    pub fn new(times: u32) -> Result<Self, BadRepeat> {
        (1..=MOST_ATTEMPTS).contains(&times).then_some(Self(times)).ok_or(BadRepeat)
    }

    pub fn times(self) -> u32 {
        self.0
    }

    pub fn is_once(&self) -> bool {
        *self == Self::ONCE
    }

    /// The attempts at one case follow each other, so that its result is stored before many others have begun.
    pub(super) fn attempts_at(self, cases: &[Arc<Case>]) -> Vec<Arc<Case>> {
        cases.iter().flat_map(|case| std::iter::repeat_n(case.clone(), self.0 as usize)).collect()
    }

    /// Takes attempts in any order, and calls `finished` when a case has had all of its own.
    pub(super) fn gathering(self, mut finished: impl FnMut(CaseResult)) -> impl FnMut(CaseResult) {
        let mut open = HashMap::<String, Vec<CaseResult>>::new();
        move |attempt| {
            let mut series = open.remove(&attempt.id).unwrap_or_default();
            if series.len() + 1 < self.0 as usize {
                let id = attempt.id.clone();
                series.push(attempt);
                open.insert(id, series);
            } else {
                finished(joined(series, attempt));
            }
        }
    }
}

impl Default for Repeat {
    fn default() -> Self {
        Self::ONCE
    }
}

impl FromStr for Repeat {
    type Err = BadRepeat;

    fn from_str(text: &str) -> Result<Self, BadRepeat> {
        Self::new(text.parse().map_err(|_| BadRepeat)?)
    }
}

/// The first attempt with the worst verdict, with the others in it.
fn joined(mut series: Vec<CaseResult>, last: CaseResult) -> CaseResult {
    let never_began = |attempt: &CaseResult| {
        matches!(attempt.verdict, Verdict::NotRun | Verdict::NotApplicable) && attempt.trace.is_empty()
    };
    if series.is_empty() || series.iter().chain([&last]).all(never_began) {
        return last;
    }
    series.push(last);
    series.sort_by_key(|attempt| attempt.started);
    let passed = series.iter().filter(|attempt| attempt.verdict == Verdict::Pass).count();
    let repetition = Repetition { passed, of: series.len(), decides: false };
    let worst = series.iter().map(|attempt| attempt.verdict).fold(Verdict::Pass, Verdict::worst);
    let mut case = series.remove(series.iter().position(|attempt| attempt.verdict == worst).unwrap_or_default());
    series.retain(|attempt| !never_began(attempt));
    take_in(&mut case, &series);

    for mut attempt in series {
        case.other_attempts.append(&mut attempt.other_attempts);
        case.other_attempts.push(attempt);
    }
    case.other_attempts.sort_by_key(|attempt| attempt.started);
    case.other_attempts.iter_mut().for_each(|attempt| attempt.repetition = Some(repetition));
    CaseResult { repetition: Some(Repetition { decides: true, ..repetition }), ..case }
}

/// Waivers, `compare` and the verdict on a requirement read only the deciding attempt. So it gets each finding that
/// only another has, and proves only what they all prove.
fn take_in(case: &mut CaseResult, others: &[CaseResult]) {
    let mut known: HashSet<_> = case.findings.iter().map(likeness).collect();
    for other in others.iter().filter(|other| matches!(other.verdict, Verdict::Pass | Verdict::Fail)) {
        case.proved.retain(|id| other.proved.contains(id));
        case.held.retain(|rule| other.findings.iter().all(|finding| finding.rule != *rule));
        case.operator |= other.operator;
        let of_device = other.findings.iter().filter(|finding| !finding.rule.is_about_bench());
        case.findings.extend(of_device.filter(|finding| known.insert(likeness(finding))).map(|finding| Finding {
            text: format!("{} (in another attempt)", finding.text),
            message: None,
            related: Vec::new(),
            offset: None,
            ..finding.clone()
        }));
    }
}

/// All that a waiver can tell findings apart by. Times in the text differ from one attempt to the next.
fn likeness(finding: &Finding) -> impl Eq + std::hash::Hash + use<> {
    let values: Vec<_> =
        finding.mismatches.iter().map(|mismatch| (mismatch.at.clone(), mismatch.got.clone())).collect();
    let words = finding.text.replace(|letter: char| letter.is_ascii_digit(), "");
    (finding.rule.clone(), finding.severity, finding.requirements.clone(), values, words)
}

#[cfg(test)]
mod tests;
