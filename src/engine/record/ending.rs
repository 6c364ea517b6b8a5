//! A case that has run. Under load most need only their verdict, so the full result is made on demand.

use std::time::Instant;

use jiff::Timestamp;

use super::{Record, secrets};
use crate::check::{Finding, Severity, has_only_missed};
use crate::engine::Scene;
use crate::result::{CaseResult, Measurement, Verdict};
use crate::rule::Rule;
use crate::wire::sip::Message;

pub struct CaseEnd<'r, 'c> {
    pub(in crate::engine) scene: &'c Scene<'c>,
    pub(in crate::engine) record: &'r mut Record<'c>,
    pub(in crate::engine) span: std::ops::Range<Instant>,
    /// Of the span's end.
    pub(in crate::engine) date: Timestamp,
}

impl<'c> CaseEnd<'_, 'c> {
    pub fn scene(&self) -> &'c Scene<'c> {
        self.scene
    }

    /// The response at which it first went wrong, if that refuses a request.
    pub fn refusal(&self) -> Option<&Message> {
        let Record { tally, trace, .. } = &*self.record;
        let first = tally.findings.iter().find(|finding| finding.is_error())?;
        let is_about_status = first.mismatches.iter().any(|mismatch| mismatch.at == "status");
        trace.message(first.message?).filter(|response| is_about_status && response.status() >= Some(400))
    }

    pub fn verdict(&self) -> Verdict {
        self.record.tally.verdict
    }

    pub fn has_only_missed(&self) -> bool {
        has_only_missed(&self.record.tally.findings)
    }

    /// Whether some message of the device's was wrong whatever the device knew.
    pub fn has_broken_form(&self) -> bool {
        self.record.tally.findings.iter().any(|finding| finding.breaks_form() && !finding.is_miss())
    }

    /// Whether it passed, and its clean-up finished.
    pub fn is_tidy(&self) -> bool {
        let tally = &self.record.tally;
        tally.verdict == Verdict::Pass && tally.findings.iter().all(|finding| finding.rule != Rule::CLEAN_UP_INCOMPLETE)
    }

    pub fn measurements(&self) -> &[Measurement] {
        self.record.evidence.measurements()
    }

    /// Why it did not pass, in words that are the same for every run with that trouble.
    pub fn cause(&self) -> String {
        let tally = &self.record.tally;
        let Some(finding) = tally.findings.iter().find(|finding| finding.is_error()) else {
            return tally.reason.as_deref().unwrap_or_default().to_owned();
        };
        kind_of(finding)
    }

    /// Each warning: its kind, in words that are the same for every run with that trouble, and its own text.
    pub fn warnings(&self) -> impl Iterator<Item = (String, &str)> {
        let warnings = self.record.tally.findings.iter().filter(|finding| finding.severity == Severity::Warning);
        warnings.map(|finding| (kind_of(finding), finding.text.as_str()))
    }

    pub fn into_result(self) -> CaseResult {
        let has_journal = self.record.has_journal(self.scene);
        let Self { scene, record: Record { tally, trace, evidence, jottings, .. }, span, date } = self;
        let (started, elapsed, forgotten) = (span.start, span.end - span.start, trace.forgotten());
        let mut result = CaseResult {
            proved: tally.proved(),
            held: tally.rules_never_broken(),
            reason: tally.reason.take().filter(|_| tally.verdict != Verdict::Fail).map(String::from),
            findings: std::mem::take(&mut tally.findings).into(),
            seconds: elapsed.as_secs_f64(),
            ends_in_silence: tally.ends_in_silence,
            operator: tally.asked_operator,
            trace: std::mem::take(trace).finish(started, scene.cast, scene.wiring.keyring.as_ref()),
            ..CaseResult::blank(scene.case, tally.verdict, date.saturating_sub(elapsed).unwrap_or_default())
        };
        for finding in &mut result.findings {
            let renumbered = |number: usize| number.checked_sub(forgotten).filter(|number| *number > 0);
            finding.message = finding.message.and_then(renumbered);
            finding.related = finding.related.iter().copied().filter_map(renumbered).collect();
        }
        result.journal = has_journal.then(|| std::mem::take(jottings).finish(started, scene, &result.trace));
        std::mem::take(evidence).finish(started, &mut result);
        secrets::mask(&mut result, scene.profile());
        result
    }
}

fn kind_of(finding: &Finding) -> String {
    let place = finding.source.first().map(|line| format!(" at {}:{}", line.file, line.line));
    let fields = finding.mismatches.iter().map(|mismatch| format!(", {}", mismatch.at));
    let requirements = finding.requirements.iter().map(|id| format!(" ({id})"));
    std::iter::once(finding.rule.to_string()).chain(place).chain(fields).chain(requirements).collect()
}
