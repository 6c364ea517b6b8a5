//! The verdict of a case as it forms, with its findings and what it has proved.

use thin_vec::ThinVec;

use crate::result::Verdict;
use crate::rule::Rule;
use crate::{
    check::{Finding, Severity},
    engine::{Halt, halt::Undecided},
    suite::case::{Claim, Claimed},
};

/// Findings kept for one case. Past it the verdict still counts them.
const MOST_FINDINGS: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phase {
    Given,
    Steps,
    CleanUp,
}

struct Proofs<'c> {
    claimed: &'c Claimed,
    held: usize,
    broken: bool,
}

pub struct Tally<'c> {
    scores: ThinVec<Proofs<'c>>,
    /// The monitors' rules that have held at some time, sorted.
    rules_held: ThinVec<Rule>,
    has_begun_steps: bool,
    pub phase: Phase,
    pub verdict: Verdict,
    pub reason: Option<Box<str>>,
    pub findings: ThinVec<Finding>,
    /// No further step may run.
    pub halted: bool,
    /// Some steps never ran.
    pub cut_short: bool,
    pub asked_operator: bool,
    /// A check has held that would hold for a dead device too, and the device has sent nothing since.
    pub ends_in_silence: bool,
    /// What it holds may be the very thing that a later check rules out, so those prove nothing.
    has_unread_body: bool,
}

impl<'c> Tally<'c> {
    pub fn new(claimed: &'c [Claimed]) -> Self {
        Self {
            scores: claimed.iter().map(|claimed| Proofs { claimed, held: 0, broken: false }).collect(),
            rules_held: ThinVec::new(),
            has_begun_steps: false,
            phase: Phase::Given,
            verdict: Verdict::Pass,
            reason: None,
            findings: ThinVec::new(),
            halted: false,
            cut_short: false,
            asked_operator: false,
            ends_in_silence: false,
            has_unread_body: false,
        }
    }

    pub fn held(&mut self, claim: &Claim) {
        if !self.has_unread_body {
            claim.requirements.iter().for_each(|requirement| self.scores[requirement.0].held += 1);
        }
    }

    /// For a check that needed no message from the device.
    pub fn held_in_silence(&mut self, claim: &Claim) {
        self.ends_in_silence = true;
        self.held(claim);
    }

    pub fn rule_held(&mut self, rule: Rule) {
        if let Err(place) = self.rules_held.binary_search(&rule) {
            self.rules_held.insert(place, rule);
        }
    }

    /// The preconditions were reached, so the device was in the state that the monitors took it to be in.
    pub fn begin_steps(&mut self) {
        (self.phase, self.has_begun_steps) = (Phase::Steps, true);
        if self.findings.iter().any(Finding::is_error) {
            self.verdict = Verdict::Fail;
        }
    }

    /// Reports a check that did not hold. What that means depends on the phase.
    pub fn broken(&mut self, claim: &Claim, mut finding: Finding) {
        finding.severity = claim.severity;
        finding.source.clone_from(&claim.source);
        for requirement in &claim.requirements {
            // A note is no breach, and no proof either.
            self.scores[requirement.0].broken |= claim.severity > Severity::Note;
            finding.requirements.push(self.scores[requirement.0].claimed.id.clone());
        }
        match (self.phase, claim.severity) {
            (Phase::Steps, Severity::Error) => self.verdict = Verdict::Fail,
            (Phase::Given, Severity::Error) => {
                self.worsen(
                    Verdict::Inconclusive,
                    format!("the preconditions were not reached: {}{}", finding.text, refusal(&finding)),
                );
                self.halted = true;
            }
            (Phase::CleanUp, Severity::Error) => {
                (finding.rule, finding.severity) = (Rule::CLEAN_UP_INCOMPLETE, Severity::Warning);
                finding.text = format!("in the clean-up, {}", finding.text);
            }
            _ => {}
        }
        self.keep(finding);
    }

    /// Reports what was found apart from any step. These hold in every phase, and each is told once. A rule that
    /// depends on the device's state fails it only if the preconditions are reached.
    pub fn standing(&mut self, findings: &[Finding], message: Option<usize>) {
        for finding in findings {
            self.has_unread_body |= finding.rule.leaves_body_unread();
            if let Some(obstacle) = Undecided::over_unread_body(&finding.rule).filter(|_| self.phase != Phase::CleanUp)
            {
                self.halt(obstacle, None);
            }
            if finding.is_error() && (self.has_begun_steps || !finding.rule.depends_on_state()) {
                self.verdict = Verdict::Fail;
            }
            if !self.findings.iter().any(|known| known.rule == finding.rule && known.text == finding.text) {
                self.keep(Finding { message: finding.message.or(message), ..finding.clone() });
            }
        }
    }

    /// Ends the steps for a reason that is not the device's fault. Of further reasons, only a broken bench is told.
    pub fn halt(&mut self, halt: impl Into<Halt>, claim: Option<&Claim>) {
        let halt = halt.into();
        let (verdict, rule) = halt.verdict_and_rule();
        let is_graver = self.phase != Phase::CleanUp && self.verdict.worst(verdict) != self.verdict;
        if std::mem::replace(&mut self.halted, true) && !(is_graver && matches!(halt, Halt::Bench(_))) {
            return;
        }
        let reason = halt.to_string();
        let source = claim.map(|claim| claim.source.clone()).unwrap_or_default();
        if self.phase == Phase::CleanUp {
            self.keep(Finding {
                source,
                ..Finding::new(Rule::CLEAN_UP_INCOMPLETE, Severity::Warning, format!("in the clean-up, {reason}"))
            });
        } else {
            let severity = if verdict == Verdict::NotRun { Severity::Note } else { Severity::Warning };
            self.keep(Finding { source, ..Finding::new(rule, severity, reason.clone()) });
            self.worsen(verdict, reason);
        }
    }

    pub fn keep(&mut self, finding: Finding) {
        let is_first_error = || {
            finding.severity == Severity::Error && self.findings.iter().all(|known| known.severity < Severity::Error)
        };
        // A rule whose breach was left out would pass for held.
        let is_first_of_rule =
            || finding.is_of_monitor() && self.findings.iter().all(|known| known.rule != finding.rule);
        if self.findings.len() < MOST_FINDINGS || is_first_error() || is_first_of_rule() {
            self.findings.push(finding);
        }
    }

    fn worsen(&mut self, verdict: Verdict, reason: String) {
        if self.verdict.worst(verdict) != self.verdict {
            (self.verdict, self.reason) = (verdict, Some(reason.into()));
        }
    }

    pub fn rules_never_broken(&self) -> Vec<Rule> {
        let is_unbroken = |rule: &&Rule| self.findings.iter().all(|finding| finding.rule != **rule);
        self.rules_held.iter().filter(is_unbroken).cloned().collect()
    }

    pub fn proved(&self) -> Vec<String> {
        let is_proved = |&&Proofs { claimed, held, broken }: &&Proofs| {
            let is_breach =
                |finding: &Finding| finding.severity > Severity::Note && finding.requirements.contains(&claimed.id);
            !broken && !self.findings.iter().any(is_breach) && held >= if self.cut_short { claimed.sites } else { 1 }
        };
        self.scores.iter().filter(is_proved).map(|proofs| proofs.claimed.id.clone()).collect()
    }
}

/// The device's own words, if it gave a warning: they tell a lab what it has not provisioned.
fn refusal(finding: &Finding) -> String {
    let status = finding.mismatches.iter().find(|mismatch| mismatch.at == "status" && mismatch.got.contains("warning"));
    status.map(|status| format!(" (the device says {})", status.got)).unwrap_or_default()
}
