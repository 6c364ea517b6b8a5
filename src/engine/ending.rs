//! A case that has run. Under load most need only their verdict, so the full result is made on demand.

use super::{not_started, run::Run, secrets};
use crate::check::{Finding, Severity};
use crate::result::{CaseResult, Measurement, Verdict};
use crate::rule::Rule;

pub struct Ending<'r, 'c> {
    pub(super) run: &'r mut Run<'c>,
}

impl Ending<'_, '_> {
    pub fn verdict(&self) -> Verdict {
        self.run.tally.verdict
    }

    /// Whether every error is a message that did not come.
    pub fn has_missed_only(&self) -> bool {
        self.run.tally.findings.iter().all(|finding| !finding.is_error() || finding.rule == Rule::STEP_MISSING)
    }

    pub fn measurements(&self) -> &[Measurement] {
        self.run.media.measurements()
    }

    /// Why it did not pass, in words that are the same for every run with that trouble.
    pub fn cause(&self) -> String {
        let tally = &self.run.tally;
        let Some(finding) = tally.findings.iter().find(|finding| finding.is_error()) else {
            return tally.reason.as_deref().unwrap_or_default().to_owned();
        };
        kind_of(finding)
    }

    /// Each warning: its kind, in words that are the same for every run with that trouble, and its own text.
    pub fn warnings(&self) -> impl Iterator<Item = (String, &str)> {
        let warnings = self.run.tally.findings.iter().filter(|finding| finding.severity == Severity::Warning);
        warnings.map(|finding| (kind_of(finding), finding.text.as_str()))
    }

    pub fn into_result(self) -> CaseResult {
        let (started, run) = (self.run.started, self.run);
        let (verdict, elapsed) = (run.tally.verdict, started.elapsed());
        let (forgotten, trace) = (run.trace.forgotten(), std::mem::take(&mut run.trace));
        let mut result = CaseResult {
            proved: run.tally.proved(),
            reason: run.tally.reason.take().filter(|_| verdict != Verdict::Fail).map(String::from),
            findings: std::mem::take(&mut run.tally.findings).into(),
            started: jiff::Timestamp::now().saturating_sub(elapsed).unwrap_or_default(),
            seconds: elapsed.as_secs_f64(),
            operator: run.tally.asked_operator,
            trace: trace.finish(started, run.cast, run.rig.keyring.as_ref()),
            ..not_started(run.case, verdict, "")
        };
        for finding in &mut result.findings {
            finding.message =
                finding.message.and_then(|number| number.checked_sub(forgotten)).filter(|number| *number > 0);
        }
        run.media.finish(started, &mut result);
        if !run.case.index.clients.is_empty() {
            secrets::mask(&mut result, &run.rig.profile);
        }
        result
    }
}

fn kind_of(finding: &Finding) -> String {
    let place = finding.source.first().map(|line| format!(" at {}:{}", line.file, line.line));
    let fields = finding.mismatches.iter().map(|mismatch| format!(", {}", mismatch.at));
    let requirements = finding.requirements.iter().map(|id| format!(" ({id})"));
    std::iter::once(finding.rule.to_string()).chain(place).chain(fields).chain(requirements).collect()
}
