//! The few lines that sum up a run, in the same words for every report.

use std::collections::{BTreeMap, HashSet};

use super::{
    gate::{Status, Waived},
    matrix::{Standing, matrix},
    run::Run,
    standards::{Standard, Standards},
    text::{counted, verdict_name},
    visible::visible_line,
};
use crate::result::Verdict;

pub const VERDICTS: [Verdict; 6] =
    [Verdict::Fail, Verdict::Error, Verdict::Inconclusive, Verdict::Pass, Verdict::NotRun, Verdict::NotApplicable];

pub const BASIS: &str = "The requirements are taken from 3GPP TS 29.380, TR 24.883, TS 24.379, TS 23.283 and TS 22.179, \
    and from the specifications that they refer to. The requirements of TS 24.379 bind an IWF by analogy, or as what its peers insist on. \
    This report claims neither conformance to TS 29.379 nor any certification.";

pub struct Summary {
    /// The device's name, and how many requirements were left untested.
    pub lead: String,
    pub standings: BTreeMap<Standing, usize>,
    pub untested: usize,
    /// What a reader must know before trusting the counts.
    pub cautions: Vec<String>,
    pub conclusion: String,
}

impl Summary {
    pub fn of(run: &Run) -> Self {
        let mut standings = BTreeMap::new();
        for row in matrix(run) {
            *standings.entry(row.standing).or_default() += 1;
        }
        let untested = standings.iter().filter(|(standing, _)| !standing.is_tested()).map(|(_, count)| count).sum();
        let device = visible_line(&run.header.device.title());
        let lead =
            format!("{device}: {untested} of {} left untested", counted(run.header.catalogue.len(), "requirement"));
        Self { lead, standings, untested, cautions: cautions(run), conclusion: conclusion(run) }
    }

    /// Such as `1 failed, 20 met, 4 not observable`.
    pub fn requirement_counts(&self) -> String {
        let counts = self.standings.iter().map(|(standing, count)| format!("{count} {}", standing.name()));
        counts.collect::<Vec<_>>().join(", ")
    }
}

/// Such as `1 fail, 20 pass`.
pub fn case_counts(run: &Run) -> String {
    let named = VERDICTS.map(|verdict| (run.count(verdict), verdict_name(verdict)));
    let counts = named.into_iter().chain([(run.unfinished().len(), "with no result")]).filter(|&(count, _)| count > 0);
    counts.map(|(count, name)| format!("{count} {name}")).collect::<Vec<_>>().join(", ")
}

/// A heading and its text for each complete standard that the run bears on, and one for all the others.
pub fn standard_lines(run: &Run) -> Vec<(String, String)> {
    let claimed = run.cases.iter().flat_map(|case| {
        case.requirements.iter().chain(case.findings.iter().flat_map(|finding| &finding.requirements))
    });
    let touched: HashSet<_> = claimed.filter_map(|id| id.split('/').next()).collect();
    let standards = Standards::of(run)
        .0
        .into_iter()
        .filter(|standard| touched.contains(standard.specification) || !standard.broken_rules.is_empty());
    let (complete, in_part): (Vec<_>, Vec<_>) = standards.partition(|standard| standard.complete);
    let mut lines = Vec::new();
    for Standard { specification, verdicts, .. } in complete {
        lines.push((visible_line(specification), format!("{} ({})", verdicts.whole.verdict, verdicts.whole.counted())));
        lines.push((String::new(), verdicts.by_role()));
    }
    let mut by_verdict: BTreeMap<_, Vec<_>> = BTreeMap::new();
    in_part.iter().for_each(|one| by_verdict.entry(one.verdicts.whole.verdict).or_default().push(one.specification));
    let others: Vec<_> = by_verdict.iter().map(|(verdict, names)| format!("{verdict}: {}", names.join(", "))).collect();
    lines.extend((!others.is_empty()).then(|| ("Excerpts".into(), visible_line(&others.join("; ")))));
    lines
}

/// Says that the run is incomplete and why, if it is.
pub fn incomplete_notice(run: &Run) -> Option<String> {
    let cause = visible_line(run.cut_short.as_deref().unwrap_or("it ended early"));
    (!run.complete).then(|| format!("This run is incomplete: {cause}."))
}

fn cautions(run: &Run) -> Vec<String> {
    let mut cautions = Vec::from_iter(incomplete_notice(run));
    if run.header.device.reference {
        cautions.push("This run tested the harness's own reference IWF. It says nothing about any real device.".into());
    }
    if run.header.device.is_sim() {
        let name = visible_line(&run.header.device.calls_itself[0]);
        cautions.push(format!(
            "The device called itself {name}, which is the harness's own `sim`. It says nothing about any real device."
        ));
    }
    if let Some(fault) = &run.header.device.fault {
        cautions.push(format!("Its behaviour was changed on purpose, by {}.", visible_line(fault)));
    }
    if let Some(shard) = run.header.shard {
        let (planned, selected) = (run.header.planned.len(), run.header.selected.len());
        cautions.push(format!("This is shard {shard}, with {planned} of {}.", counted(selected, "case")));
    }
    cautions.extend(run.declaration().defect());
    cautions.extend([run.conditions(), run.retest_cautions()].concat().iter().map(|caution| visible_line(caution)));
    match run.cases.iter().filter(|case| case.operator).count() {
        0 => {}
        count => cautions.push(format!("An operator's answers went into the verdict of {}.", counted(count, "case"))),
    }
    cautions
}

/// What a pass is never told without.
fn reservations(run: &Run) -> String {
    let is_changed = !run.header.changed_settings().is_empty();
    let changed = is_changed.then(|| " The conditions were changed in ways that can hide a failure.".to_owned());
    let retested = run.cases.iter().filter(|case| case.has_overturned_failure() && case.part.is_some()).count();
    let retested = (retested > 0).then(|| format!(" {} passed only on a retest.", counted(retested, "case")));
    changed.into_iter().chain(retested).collect()
}

impl Run {
    /// Passed, with nothing to be said against that.
    pub(super) fn is_plain_pass(&self) -> bool {
        self.status() == Status::Passed && self.count(Verdict::Fail) == 0 && reservations(self).is_empty()
    }
}

fn conclusion(run: &Run) -> String {
    let gate = &run.header.gate;
    let waived = |wanted: fn(&Waived) -> bool| run.cases.iter().filter(|case| wanted(&run.header.waived(case))).count();
    let known = waived(|waived| matches!(waived, Waived::Known(_)));
    let stale = waived(|waived| matches!(waived, Waived::Stale(_)));
    let (failed, passed) = (run.count(Verdict::Fail), run.count(Verdict::Pass));
    match run.status() {
        Status::Failed if known == 0 => format!("Failed: the device failed {}.", counted(failed, "case")),
        Status::Failed => format!("Failed: the device failed {}, {known} of them waived.", counted(failed, "case")),
        Status::Passed if known == 0 => {
            format!("Passed: {} ran, and none failed.{}", counted(passed, "case"), reservations(run))
        }
        Status::Passed => format!(
            "Passed with waivers: the device failed {} in known ways.{}",
            counted(known, "case"),
            reservations(run)
        ),
        Status::Undecided => {
            let not_run = if gate.complete { run.count(Verdict::NotRun) } else { 0 };
            let counts = [
                (run.count(Verdict::Error), "the bench broke in"),
                (run.count(Verdict::Inconclusive), "no conclusion was reached in"),
                (stale, "a waived failure is gone from"),
                (not_run, "--complete was given, and the bench could not run"),
                (run.missed_by_skipping(), "--complete was given, and --skip has no whole ID for"),
            ];
            let mut causes = Vec::from_iter((!run.complete).then(|| "the run is incomplete".to_owned()));
            let counts = counts.into_iter().filter(|&(count, _)| count > 0);
            causes.extend(counts.map(|(count, cause)| format!("{cause} {}", counted(count, "case"))));
            if causes.is_empty() {
                causes.push("no case could run".into());
            }
            format!("Undecided: {}.", causes.join("; "))
        }
    }
}
