//! What a run found.

use std::{fmt, path::PathBuf, time::Duration};

use super::{Finding, Location, Problem, session::Performed};
use crate::{check, report, result};

/// What a [`Run`](crate::Run) found. `Display` says what did not pass, by cause, and ends with a conclusion.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[must_use = "the device may have failed: call `assert_passed`, or look at `status`"]
pub struct Results {
    /// The run as a whole.
    pub status: Status,
    /// Every chosen case, in the suite's order. There is at least one.
    pub cases: Vec<CaseResult>,
    /// The folder that holds the reports, if they were [asked for](crate::Run::reports).
    pub reports: Option<PathBuf>,
    /// What was taken as it is written, but was probably not meant.
    pub warnings: Vec<Problem>,
    text: String,
}

/// What a run means for a test.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Status {
    /// At least one case ran, and every chosen case that applies to the device passed, or failed as a waiver says.
    Passed,
    /// The device failed a case.
    Failed,
    /// Nothing failed, but no case applied, one was inconclusive or could not run, or a waived failure is gone.
    Undecided,
}

/// The outcome of one case.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CaseResult {
    /// As `iwftest list` shows it.
    pub id: String,
    /// Where the case is written.
    pub location: Location,
    /// A waiver does not change it.
    pub verdict: Verdict,
    /// The verdict of each attempt, in order. A [repeated](crate::Run::repeat) case has several, and so has one that ran
    /// again alone after it did not pass [beside others](crate::Run::jobs).
    pub attempts: Vec<Verdict>,
    /// Why it is neither a plain pass nor a plain failure.
    pub reason: Option<String>,
    /// The IDs of the requirements whose checks all ran and held.
    pub proved: Vec<String>,
    /// The gravest first.
    pub findings: Vec<Finding>,
    /// How long it took.
    pub duration: Duration,
}

/// What a case says about the device.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Verdict {
    /// Every step completed, and no check that can fail a device was broken.
    Pass,
    /// The device broke a requirement or a rule.
    Fail,
    /// The preconditions were not reached, or the harness cannot tell.
    Inconclusive,
    /// The bench broke.
    Error,
    /// The profile does not claim the feature, or omits a party.
    NotApplicable,
    /// The bench lacks LMR control or a scoring tool, or the run was cut short.
    NotRun,
}

impl Results {
    /// `objection` is why the run is not to pass, even if the program would let it.
    pub(super) fn of(performed: Performed, objection: Option<String>) -> Self {
        let Performed { run, folder: reports, warnings, .. } = performed;
        let (status, conclusion) = match (run.status(), objection) {
            (report::Status::Passed, None) => (Status::Passed, None),
            (report::Status::Passed, Some(why)) => (Status::Undecided, Some(format!("Undecided: {why}."))),
            (report::Status::Failed, _) => (Status::Failed, None),
            (report::Status::Undecided, _) => (Status::Undecided, None),
        };
        let text = report::account(&run, reports.as_deref(), conclusion);
        Self { status, cases: run.cases.iter().map(CaseResult::of).collect(), reports, warnings, text }
    }

    /// The result of the case with this ID.
    pub fn case(&self, id: &str) -> Option<&CaseResult> {
        self.cases.iter().find(|case| case.id == id)
    }

    /// Fails the test that calls it, with the findings as its message.
    ///
    /// # Panics
    ///
    /// Unless the status is [`Status::Passed`].
    #[track_caller]
    pub fn assert_passed(&self) {
        assert!(self.status == Status::Passed, "{self}");
    }
}

impl CaseResult {
    fn of(case: &result::CaseResult) -> Self {
        let findings = report::gravest_first(case, check::Severity::Note);
        Self {
            id: case.id.clone(),
            location: Location::of(&case.source),
            verdict: Verdict::of(case),
            attempts: case.attempts().into_iter().map(Verdict::of).collect(),
            reason: case.reason.clone(),
            proved: case.proved.clone(),
            findings: findings.into_iter().map(|finding| Finding::of(finding, case)).collect(),
            duration: Duration::try_from_secs_f64(case.seconds).unwrap_or_default(),
        }
    }
}

impl Verdict {
    fn of(case: &result::CaseResult) -> Self {
        match case.verdict {
            result::Verdict::Pass => Self::Pass,
            result::Verdict::Fail => Self::Fail,
            result::Verdict::Inconclusive => Self::Inconclusive,
            result::Verdict::Error => Self::Error,
            result::Verdict::NotApplicable => Self::NotApplicable,
            result::Verdict::NotRun => Self::NotRun,
        }
    }
}

impl fmt::Display for Results {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.warnings.iter().try_for_each(|warning| writeln!(f, "warning: {warning}"))?;
        f.write_str(self.text.trim_end())
    }
}
