//! What a run means for a CI job.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::{
    day::Day,
    rules::WatchedRule,
    run::{Header, Run},
    waivers::{Lapse, Waiver, WaiverFile},
};
use crate::{
    check::{Finding, Severity},
    result::{CaseResult, Verdict},
    suite::yaml::Problem,
};

/// The options that bear on the exit status. They change no verdict.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Gate {
    /// `--complete`: a case that did not run leaves the run undecided, unless it was skipped by its whole ID.
    pub complete: bool,
    pub waivers: Vec<Waiver>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Passed,
    Failed,
    Undecided,
}

/// How the waivers for one case fared.
#[derive(Debug, PartialEq)]
pub enum Waived<'a> {
    /// There are none, or the case did not get far enough to tell.
    No,
    /// The case failed exactly as they say.
    Known(Vec<&'a Waiver>),
    /// It failed in a way that they do not cover.
    Different,
    /// Likewise, and one that was for this failure no longer holds.
    Lapsed(&'a Waiver, Lapse),
    /// These failures are gone.
    Stale(Vec<&'a Waiver>),
}

impl Gate {
    /// For a run that is about to start. `suite` is the ID of every case, selected or not.
    pub fn read(
        waivers: Option<&Path>,
        complete: bool,
        suite: &[String],
        rules: &[WatchedRule],
    ) -> Result<Self, Problem> {
        let file = waivers.map(|path| Self::read_waivers(path, rules)).transpose()?;
        match file.iter().flat_map(|file| file.unknown_cases(suite)).next() {
            Some(unknown) => Err(unknown),
            None => Ok(Self { complete, waivers: file.map(|file| file.waivers).unwrap_or_default() }),
        }
    }

    pub fn read_waivers(path: &Path, rules: &[WatchedRule]) -> Result<WaiverFile, Problem> {
        let rules: Vec<_> = rules.iter().map(|rule| rule.id.clone()).collect();
        WaiverFile::read(path).and_then(|file| file.check_rules(&rules).map(|()| file))
    }
}

impl Header {
    pub fn waived(&self, case: &CaseResult) -> Waived<'_> {
        if self.gate.waivers.is_empty() || !matches!(case.verdict, Verdict::Pass | Verdict::Fail) {
            return Waived::No;
        }
        let is_used = |waiver: &&Waiver| errors(case).any(|finding| waiver.touches(&case.id, finding));
        let lapse = |waiver: &Waiver| waiver.lapse(Day::of(case.started), self.firmware_in(case));
        // A pattern does not say that every case which fits it fails.
        let own = self.gate.waivers.iter().filter(|waiver| waiver.lists(&case.id) || is_used(waiver));
        let (waivers, lapsed): (Vec<_>, Vec<_>) = own.partition(|waiver| lapse(waiver).is_none());
        let is_covered =
            errors(case).next().is_some() && errors(case).all(|finding| Waiver::cover(&waivers, &case.id, finding));
        match lapsed.into_iter().filter(is_used).find_map(|waiver| Some(Waived::Lapsed(waiver, lapse(waiver)?))) {
            Some(lapsed) if !is_covered => lapsed,
            _ if waivers.is_empty() => Waived::No,
            _ if case.verdict == Verdict::Fail && !is_covered => Waived::Different,
            _ => {
                let (used, stale): (Vec<_>, Vec<_>) = waivers.into_iter().partition(is_used);
                if stale.is_empty() { Waived::Known(used) } else { Waived::Stale(stale) }
            }
        }
    }

    pub fn case_status(&self, case: &CaseResult) -> Status {
        match (case.verdict, self.waived(case)) {
            (_, Waived::Known(_)) => Status::Passed,
            (_, Waived::Stale(_)) | (Verdict::Inconclusive | Verdict::Error, _) => Status::Undecided,
            (Verdict::Fail, _) => Status::Failed,
            (Verdict::NotRun, _) if self.gate.complete => Status::Undecided,
            (Verdict::Pass | Verdict::NotApplicable | Verdict::NotRun, _) => Status::Passed,
        }
    }
}

/// The findings that can change a verdict.
pub fn errors(case: &CaseResult) -> impl Iterator<Item = &Finding> {
    case.findings.iter().filter(|finding| finding.severity == Severity::Error)
}

impl Run {
    /// What the exit status says.
    pub fn status(&self) -> Status {
        let any = |status| self.cases.iter().any(|case| self.header.case_status(case) == status);
        if any(Status::Failed) {
            Status::Failed
        } else if any(Status::Undecided) || !self.complete || !self.judged_any() || self.missed_by_skipping() > 0 {
            Status::Undecided
        } else {
            Status::Passed
        }
    }

    /// How many cases `--complete` asks for, and `--skip` kept out.
    pub(super) fn missed_by_skipping(&self) -> usize {
        if self.header.gate.complete {
            self.header.left_out().iter().filter(|case| !case.by_whole_id).count()
        } else {
            0
        }
    }

    pub(super) fn judged_any(&self) -> bool {
        self.cases.iter().any(|case| matches!(case.verdict, Verdict::Pass | Verdict::Fail))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::report::examples::{case, failing, run_of, waiver};

    #[test]
    fn the_status_follows_the_worst_case() {
        use Verdict::*;
        for (verdicts, status) in [
            (&[Pass, NotApplicable, NotRun][..], Status::Passed),
            (&[Pass, Fail, Error], Status::Failed),
            (&[Pass, Inconclusive], Status::Undecided),
            (&[Pass, Error], Status::Undecided),
            (&[NotApplicable, NotRun], Status::Undecided),
            (&[], Status::Undecided),
        ] {
            let cases = verdicts.iter().map(|&verdict| case(&format!("{verdict:?}"), verdict)).collect();
            assert_eq!(run_of(cases).status(), status, "{verdicts:?}");
        }
    }

    #[test]
    fn complete_refuses_only_cases_that_did_not_run() {
        for (verdict, status) in [(Verdict::NotRun, Status::Undecided), (Verdict::NotApplicable, Status::Passed)] {
            let mut run = run_of(vec![case("a", Verdict::Pass), case("b", verdict)]);
            run.header.gate.complete = true;
            assert_eq!(run.status(), status);
        }
    }

    #[test]
    fn a_planned_case_without_a_result_is_never_a_pass() {
        let Run { mut header, cases, finished, .. } = run_of(vec![case("a", Verdict::Pass)]);
        header.planned.push("b".into());
        let run = Run::new(header, cases, finished, None);
        assert_eq!((run.complete, run.status(), run.cases_to_rerun()), (false, Status::Undecided, vec!["b"]));
    }

    #[test]
    fn a_waiver_covers_its_own_failure_and_no_other() {
        let status = |change: fn(&mut CaseResult)| {
            let mut run = run_of(vec![failing("a")]);
            run.header.gate.waivers = vec![waiver("a")];
            change(&mut run.cases[0]);
            run.status()
        };
        assert_eq!(status(|_| ()), Status::Passed);
        assert_eq!(status(|case| case.findings[0].rule = crate::rule::Rule::STEP_TIMING), Status::Failed);
        assert_eq!(status(|case| case.findings[0].requirements.push("24.883/9".into())), Status::Failed);
        assert_eq!(status(|case| case.findings[0].mismatches[0].at = "header Via".into()), Status::Failed);
        assert_eq!(status(|case| case.findings[0].mismatches[0].got = "absent".into()), Status::Failed);
        assert_eq!(status(|case| case.findings.push(Finding::new("sdp".into(), Severity::Error, ""))), Status::Failed);
        assert_eq!(
            status(|case| case.findings.push(Finding::new("sdp".into(), Severity::Warning, ""))),
            Status::Passed
        );
        assert_eq!(status(|case| case.findings.clear()), Status::Failed);
        assert_eq!(status(|case| case.verdict = Verdict::Inconclusive), Status::Undecided);
        assert_eq!(status(|failed| *failed = case("a", Verdict::Pass)), Status::Undecided);
    }
}
