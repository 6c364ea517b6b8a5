//! What changed between two runs.

use std::{
    collections::{BTreeSet, HashMap},
    fmt,
};

use serde::Serialize;
use serde_json::{Value, json};

use super::{
    conditions::Departure,
    day::to_the_minute,
    gate::Status,
    run::Run,
    summary::{Summary, incomplete_notice},
    text::{counted, headline, verdict_name},
    visible::visible_line,
    waivers,
};
use crate::{
    check::{Finding, Severity},
    result::{CaseResult, Verdict},
    rule::Rule,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
enum ChangeKind {
    Regression,
    /// The later run has no result for a case of the earlier one.
    Missing,
    Improvement,
    Change,
}

#[derive(Serialize)]
struct Change<'a> {
    kind: ChangeKind,
    case: &'a str,
    earlier: Option<Verdict>,
    later: Option<Verdict>,
    /// What happened to the case.
    text: String,
}

pub struct Comparison<'a> {
    earlier: &'a Run,
    later: &'a Run,
    changes: Vec<Change<'a>>,
}

impl<'a> Comparison<'a> {
    pub fn new(earlier: &'a Run, later: &'a Run) -> Self {
        let mut before: HashMap<_, _> = earlier.cases.iter().map(|case| (&case.id, case)).collect();
        let changed = |case: &'a CaseResult| {
            let old = before.remove(&case.id);
            let (mut kind, mut text) = change(old, case)?;
            if let Some(old) = old.filter(|_| kind == ChangeKind::Improvement) {
                let looser = Departure::between(earlier.header.profile_in(old), later.header.profile_in(case));
                let looser: Vec<_> = looser.iter().map(Departure::change).chain(fewer_attempts(old, case)).collect();
                if !looser.is_empty() {
                    (kind, text) = (ChangeKind::Change, format!("{text}, but {}", looser.join(", and ")));
                }
            }
            Some(Change { kind, case: &case.id, earlier: old.map(|old| old.verdict), later: Some(case.verdict), text })
        };
        let mut changes: Vec<_> = later.cases.iter().filter_map(changed).collect();
        changes.extend(before.into_values().map(|case| Change {
            kind: ChangeKind::Missing,
            case: &case.id,
            earlier: Some(case.verdict),
            later: None,
            text: format!("{} -> no result", verdict_name(case.verdict)),
        }));
        changes.sort_by_key(|change| (change.kind, change.case));
        Self { earlier, later, changes }
    }

    pub fn to_json(&self) -> Value {
        let side = |run: &Run| {
            json!({
                "device": run.header.device,
                "started": run.header.started,
                "finished": run.finished,
                "complete": run.complete,
                "cases": run.cases.len(),
                "cases_digest": run.header.cases_digest,
                "conditions": run.header.departures(),
                "waivers": run.header.gate.waivers,
            })
        };
        let status = match self.status() {
            Status::Passed => "passed",
            Status::Failed => "failed",
            Status::Undecided => "undecided",
        };
        json!({
            "format": 1,
            "status": status,
            "earlier": side(self.earlier),
            "later": side(self.later),
            "regressions": self.count(ChangeKind::Regression),
            "missing": self.count(ChangeKind::Missing),
            "improved": self.count(ChangeKind::Improvement),
            "changes": self.changes,
        })
    }

    pub fn status(&self) -> Status {
        if self.count(ChangeKind::Regression) > 0 {
            Status::Failed
        } else if self.count(ChangeKind::Missing) > 0 || !self.later.complete || !self.later.judged_any() {
            Status::Undecided
        } else {
            Status::Passed
        }
    }

    fn count(&self, kind: ChangeKind) -> usize {
        self.changes.iter().filter(|change| change.kind == kind).count()
    }
}

/// A failure that comes and goes may only have had less chance to show.
fn fewer_attempts(earlier: &CaseResult, later: &CaseResult) -> Option<String> {
    let attempts = later.repetition.map_or(1, |series| series.of);
    let before = earlier.repetition.filter(|series| series.passed > 0 && series.of > attempts)?;
    Some(format!("it had only {}, and earlier {before}", counted(attempts, "attempt")))
}

fn change(earlier: Option<&CaseResult>, later: &CaseResult) -> Option<(ChangeKind, String)> {
    let mut text =
        format!("{} -> {}", earlier.map_or("new", |case| verdict_name(case.verdict)), verdict_name(later.verdict));
    if later.verdict != Verdict::Pass {
        text += &format!(": {}", headline(later));
    }
    text.extend(later.repetition.map(|series| format!(" ({series})")));
    let Some(earlier) = earlier else {
        return Some((if later.verdict == Verdict::Fail { ChangeKind::Regression } else { ChangeKind::Change }, text));
    };
    match (earlier.verdict, later.verdict) {
        (Verdict::Fail, Verdict::Fail) => new_finding(earlier, later, Severity::Error)
            .map(|finding| (ChangeKind::Regression, format!("fails in a new way: {}", finding.text))),
        (Verdict::Pass, Verdict::Pass) => new_finding(earlier, later, Severity::Warning)
            .map(|finding| format!("new warning: {}", finding.text))
            .or_else(|| {
                earlier.proved.iter().find(|id| !later.proved.contains(id)).map(|id| format!("no longer proves {id}"))
            })
            .map(|text| (ChangeKind::Change, text)),
        (Verdict::Pass, _) | (_, Verdict::Fail) => Some((ChangeKind::Regression, text)),
        // The device is not known to have got better.
        (Verdict::NotApplicable | Verdict::NotRun, Verdict::Pass) => Some((ChangeKind::Change, text)),
        (_, Verdict::Pass) => Some((ChangeKind::Improvement, text)),
        (earlier, later) => (earlier != later).then_some((ChangeKind::Change, text)),
    }
}

/// Findings are told apart by rule, requirement and place. Their words and values may hold tags and times.
fn new_finding<'a>(earlier: &CaseResult, later: &'a CaseResult, severity: Severity) -> Option<&'a Finding> {
    fn traits(finding: &Finding) -> impl Iterator<Item = (&str, &str)> {
        static STEP: Rule = Rule::STEP_MISMATCH;
        let rule = if finding.may_echo_a_step() { &STEP } else { &finding.rule };
        let places = finding.mismatches.iter().map(|mismatch| &mismatch.at);
        finding.requirements.iter().chain(places).map(String::as_str).chain([""]).map(|what| (rule.as_str(), what))
    }
    let known: BTreeSet<_> =
        earlier.findings.iter().filter(|finding| finding.severity == severity).flat_map(traits).collect();
    let was_step = |finding: &Finding| {
        let steps = earlier.findings.iter().filter(|old| waivers::was_step(&old.rule, &old.requirements, finding));
        let places: Vec<_> = steps.filter(|old| old.severity == severity).flat_map(|old| &old.mismatches).collect();
        !places.is_empty() && finding.mismatches.iter().all(|new| places.iter().any(|old| old.at == new.at))
    };
    let is_new = |finding: &Finding| traits(finding).any(|it| !known.contains(&it)) && !was_step(finding);
    later.findings.iter().find(|finding| finding.severity == severity && is_new(finding))
}

impl fmt::Display for Comparison<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (name, run) in [("Earlier", self.earlier), ("Later", self.later)] {
            writeln!(f, "{name:<9}{}", Summary::of(run).lead)?;
            let firmware = run.header.device.firmware.as_deref().unwrap_or("not stated");
            let usual = if run.header.changed_settings().is_empty() { ", under the default conditions" } else { "" };
            let facts = format!("Firmware {firmware}, tested on {}{usual}.", to_the_minute(run.header.started));
            let notices = incomplete_notice(run).into_iter().chain(run.conditions()).chain(run.retest_cautions());
            [facts].into_iter().chain(notices).try_for_each(|line| writeln!(f, "{:<9}{}", "", visible_line(&line)))?;
        }
        if self.earlier.header.cases_digest != self.later.header.cases_digest {
            writeln!(f, "The runs used different suites, so a change may lie in a case and not in the device.")?;
        }
        for Change { kind, case: id, text, .. } in &self.changes {
            let kind = match kind {
                ChangeKind::Regression => "REGRESSION",
                ChangeKind::Missing => "MISSING",
                ChangeKind::Improvement => "IMPROVED",
                ChangeKind::Change => "CHANGED",
            };
            writeln!(f, "{kind:<11}{}: {}", visible_line(id), visible_line(text))?;
        }
        let [regressions, missing, improved] =
            [ChangeKind::Regression, ChangeKind::Missing, ChangeKind::Improvement].map(|kind| self.count(kind));
        let (regressions, cases) = (counted(regressions, "regression"), counted(self.later.cases.len(), "case"));
        writeln!(f, "{regressions} in {cases}; {improved} improved, {missing} missing.")
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::report::examples::{case, failing, run_of};

    fn status(earlier: Vec<CaseResult>, later: Vec<CaseResult>) -> Status {
        let steady = |cases: Vec<_>| run_of([cases, vec![case("steady", Verdict::Pass)]].concat());
        Comparison::new(&steady(earlier), &steady(later)).status()
    }

    #[test]
    fn a_lost_pass_and_a_new_failure_are_regressions() {
        for verdict in [Verdict::Fail, Verdict::Inconclusive, Verdict::Error, Verdict::NotRun, Verdict::NotApplicable] {
            assert_eq!(status(vec![case("a", Verdict::Pass)], vec![case("a", verdict)]), Status::Failed);
            assert_eq!(status(vec![case("a", verdict)], vec![case("a", Verdict::Pass)]), Status::Passed);
        }
        assert_eq!(status(vec![case("a", Verdict::NotRun)], vec![failing("a")]), Status::Failed);
        assert_eq!(status(vec![], vec![failing("a")]), Status::Failed);
    }

    #[test]
    fn an_old_failure_is_no_regression_until_it_spreads() {
        let mut later = failing("a");
        later.findings[0].mismatches[0].got = "0".into();
        assert_eq!(status(vec![failing("a")], vec![later.clone()]), Status::Passed);
        later.findings[0].mismatches[0].at = "header Via".into();
        assert_eq!(status(vec![failing("a")], vec![later]), Status::Failed);
    }

    #[test]
    fn a_pass_under_looser_conditions_is_no_improvement() {
        let told = |quiet: [&str; 2]| {
            let mut runs = [run_of(vec![failing("a")]), run_of(vec![case("a", Verdict::Pass)])];
            runs.iter_mut()
                .zip(quiet)
                .for_each(|(run, quiet)| run.header.profile = json!({ "timers": { "quiet": quiet } }));
            let change = Comparison::new(&runs[0], &runs[1]).to_json()["changes"][0].take();
            json!([change["kind"], change["text"]])
        };
        assert_eq!(told(["100ms", "100ms"]), json!(["improvement", "fail -> pass"]));
        assert_eq!(told(["1s", "100ms"]), json!(["change", "fail -> pass, but timers.quiet is 100ms, not 1s"]));
        assert_eq!(told(["5s", "1s"])[0], "change");
    }

    #[test]
    fn a_case_that_is_gone_leaves_the_comparison_undecided() {
        assert_eq!(status(vec![case("a", Verdict::Pass)], vec![]), Status::Undecided);
    }
}
