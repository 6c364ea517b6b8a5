//! What a self-test found, as JSON and as text.

use std::fmt;

use serde::Serialize;

use crate::report::{counted, verdict_name};
use crate::result::Verdict;

#[derive(Debug, Default, Serialize)]
pub struct SelfTestReport {
    pub faults: Vec<FaultOutcome>,
    pub variations: Vec<VariationOutcome>,
    /// How many claims of passing cases were tried.
    pub claims: usize,
    /// Claims for which the case catches no fault.
    pub unexercised: Vec<CaseClaim>,
    pub without_fault: Vec<String>,
    pub rules_without_fault: Vec<String>,
    /// Cases that do not pass on the plain reference, or get a monitor's warning there.
    pub broken: Vec<Upset>,
    pub sweep: Option<SweepOutcome>,
    pub runs: usize,
    /// Runs that were made again because the machine was too busy for the harness to judge.
    pub repeated: usize,
}

#[derive(Debug, Default, Serialize)]
pub struct SweepOutcome {
    pub checks: usize,
    /// Changed messages that were judged again.
    pub changes: usize,
    /// Changes that were also made in a run of their own.
    pub live: usize,
    pub blind: Vec<BlindCheck>,
}

/// A change that a check does not notice.
#[derive(Debug, Serialize)]
pub struct BlindCheck {
    pub place: String,
    pub field: String,
    pub wanted: String,
    /// As the effect of a fault's operation.
    pub change: serde_json::Value,
    /// Set if the check by itself notices, but this case reports nothing.
    pub live_case: Option<String>,
}

#[derive(Clone, Debug, Serialize)]
pub struct FaultOutcome {
    pub name: String,
    pub requirement: String,
    pub description: String,
    pub caught: bool,
    pub by: Option<Catch>,
    /// What the cases said, if none caught it.
    pub tried: Vec<Upset>,
}

#[derive(Clone, Debug, Serialize)]
pub struct Catch {
    pub case: String,
    pub finding: String,
}

#[derive(Clone, Debug, Serialize)]
pub struct VariationOutcome {
    pub name: String,
    pub description: String,
    pub passed: bool,
    /// How many it was tried on.
    pub cases: usize,
    pub changed: Vec<Upset>,
}

/// A verdict that is not the wanted one.
#[derive(Clone, Debug, Serialize)]
pub struct Upset {
    case: String,
    verdict: Verdict,
    finding: String,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub struct CaseClaim {
    pub case: String,
    pub requirement: String,
}

#[derive(Clone, Debug)]
pub enum Milestone {
    Broken(Upset),
    Fault(FaultOutcome),
    /// With whether some fault exercises it.
    Claim(CaseClaim, bool),
    Variation(VariationOutcome),
}

impl Upset {
    pub fn new(case: &str, verdict: Verdict, finding: &str) -> Self {
        Self { case: case.to_owned(), verdict, finding: finding.to_owned() }
    }
}

impl SelfTestReport {
    pub(super) fn add(&mut self, event: Milestone) {
        match event {
            Milestone::Broken(change) => self.broken.push(change),
            Milestone::Fault(outcome) => self.faults.push(outcome),
            Milestone::Variation(outcome) => self.variations.push(outcome),
            Milestone::Claim(claim, is_exercised) => {
                self.claims += 1;
                self.unexercised.extend((!is_exercised).then_some(claim));
            }
        }
    }

    pub(super) fn sort(&mut self) {
        self.faults.sort_by(|a, b| (&a.requirement, &a.name).cmp(&(&b.requirement, &b.name)));
        self.broken.sort_by(|a, b| a.case.cmp(&b.case));
        self.unexercised.sort();
    }

    /// The requirements and rules that no fault breaks.
    fn lacking(&self) -> impl Iterator<Item = &String> {
        self.without_fault.iter().chain(&self.rules_without_fault)
    }

    pub fn is_empty(&self) -> bool {
        self.runs == 0 && self.faults.is_empty() && self.variations.is_empty() && self.lacking().next().is_none()
    }

    pub fn holds(&self) -> bool {
        self.faults.iter().all(|fault| fault.caught)
            && self.variations.iter().all(|variation| variation.passed)
            && self.unexercised.is_empty()
            && self.lacking().next().is_none()
            && self.broken.is_empty()
            && self.sweep.as_ref().is_none_or(|sweep| sweep.blind.is_empty())
    }
}

/// The summary. The events have told the rest.
impl fmt::Display for SelfTestReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for duty in self.lacking() {
            writeln!(f, "NO FAULT   {duty}")?;
        }
        for BlindCheck { place, field, wanted, change, live_case } in self.sweep.iter().flat_map(|sweep| &sweep.blind) {
            let case = live_case.as_ref().map(|case| format!(" in {case}")).unwrap_or_default();
            writeln!(f, "BLIND      {place}: {field} (wanted {wanted}) does not notice {change}{case}")?;
        }
        writeln!(f)?;
        for (good, all, noun, verb) in [
            (self.faults.iter().filter(|fault| fault.caught).count(), self.faults.len(), "fault", "caught"),
            (self.claims - self.unexercised.len(), self.claims, "claim", "exercised by a fault"),
            (
                self.variations.iter().filter(|one| one.passed).count(),
                self.variations.len(),
                "variation",
                "left every verdict alone",
            ),
        ] {
            if all > 0 {
                writeln!(f, "{good} of {} {verb}", counted(all, noun))?;
            }
        }
        if let Some(SweepOutcome { checks, changes, live, blind }) = &self.sweep {
            let (checks, changes) = (counted(*checks, "check"), counted(*changes, "change"));
            writeln!(f, "{checks} swept with {changes}, {live} of them also live: {} unnoticed", blind.len())?;
        }
        for (count, noun, rest) in [
            (self.without_fault.len(), "requirement", "without a fault"),
            (self.rules_without_fault.len(), "rule", "without a fault"),
            (self.broken.len(), "case", "not passing on the plain reference"),
            (self.repeated, "run", "made again because the machine was too busy to judge"),
        ] {
            if count > 0 {
                writeln!(f, "{} {rest}", counted(count, noun))?;
            }
        }
        writeln!(
            f,
            "{}: {}",
            counted(self.runs, "run"),
            if self.holds() { "the self-test holds" } else { "THE SELF-TEST FAILS" }
        )
    }
}

/// Whole lines, or nothing.
impl fmt::Display for Milestone {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let details = |f: &mut fmt::Formatter<'_>, changes: &[Upset], none: &str| match changes {
            [] => writeln!(f, "           {none}"),
            _ => changes.iter().try_for_each(|change| writeln!(f, "           {change}")),
        };
        match self {
            Self::Broken(change) => writeln!(f, "BROKEN     {change}"),
            Self::Fault(FaultOutcome { name, requirement, by: Some(catch), .. }) => {
                writeln!(f, "caught     {name:44} {requirement:36} {}", catch.case)
            }
            Self::Fault(FaultOutcome { name, requirement, tried, .. }) => {
                writeln!(f, "MISSED     {name:44} {requirement}")?;
                details(f, tried, "no case that passes on the plain reference claims the requirement")
            }
            Self::Claim(_, true) => Ok(()),
            Self::Claim(CaseClaim { case, requirement }, false) => {
                writeln!(f, "UNPROVEN   {case} catches no fault for {requirement}")
            }
            Self::Variation(VariationOutcome { name, passed: true, cases, .. }) => {
                writeln!(f, "tolerated  {name:44} {}", counted(*cases, "case"))
            }
            Self::Variation(VariationOutcome { name, changed, .. }) => {
                writeln!(f, "UPSETS     {name}")?;
                details(f, changed, "it found nothing to act on, so it shows nothing")
            }
        }
    }
}

impl fmt::Display for Upset {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.case, verdict_name(self.verdict))?;
        if self.finding.is_empty() { Ok(()) } else { write!(f, ": {}", crate::report::visible_line(&self.finding)) }
    }
}
