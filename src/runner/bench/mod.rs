//! Tells a fault of the bench from a fault of the device, where one case alone cannot.

mod shown;
mod soundings;
#[cfg(test)]
mod tests;

use std::collections::HashSet;

pub use shown::{Shown, Sign, Way, received, tells_of_provisioning};
pub use soundings::{Soundings, sounding_cases};

use crate::check::{Finding, Severity};
use crate::engine::{Interrupt, Line, Rig};
use crate::event::refusal_text;
use crate::result::{CaseResult, Verdict};
use crate::rule::Rule;
use crate::suite::case::{Awaited, Case, Selector, Step, StepKind};
use crate::suite::cast::Cast;
use crate::wire::sip::{Message, Method};
use shown::Acquaintance;

/// A SIP stack gives these before it asks who is calling whom (RFC 3261 8.2).
const STACK_STATUSES: [&str; 6] = ["400", "405", "415", "416", "420", "501"];
/// TS 24.379 4.4.2: the key message is not accepted.
const BAD_KEY_MESSAGE: u16 = 136;

const MOST_REFUSALS: usize = 16;

/// What would make a correct device fail a case.
#[derive(Debug, thiserror::Error)]
pub enum BenchFault {
    #[error(
        "no request of the device reaches the harness at {0}; make that the device's next hop for the MCPTT system, and check the firewall"
    )]
    NextHopLost(String),
    #[error(
        "no request within a dialog reaches the harness's Contact at {0}; check `network.announce` and the firewall"
    )]
    ContactLost(String),
    #[error("the device answers {said}, and has shown no sign of knowing {unknown}; see `iwftest provision`")]
    NotProvisioned { said: String, unknown: Acquaintance },
    #[error("the device answers {0}, and has accepted no request at all; see `iwftest provision`")]
    KnowsNobody(String),
    #[error(
        "the device answers {0}, and has neither taken nor made any offer of plain RTP; turn its media protection off, and check its codecs"
    )]
    TakesNoPlainMedia(String),
}

/// What is known of the bench of one device, from the first case on.
#[derive(Default)]
pub struct Bench {
    pub shown: Shown,
    soundings: Soundings,
}

impl Bench {
    /// Makes the case inconclusive if the bench explains all its errors. To find out, it may make a few ordinary calls.
    pub async fn weigh(
        &mut self,
        (case, cast): (&Case, &Cast),
        result: &mut CaseResult,
        (rig, line): (&Rig, &mut Line),
        interrupt: &Interrupt,
    ) {
        self.shown.learn(result, cast, rig);
        match result.verdict {
            Verdict::Pass => self.weigh_pass(case, result, rig),
            Verdict::Fail | Verdict::Inconclusive if !result.findings.iter().any(breaks_form) => {
                if let Some(fault) = self.explain(case, cast, result, (rig, line), interrupt).await {
                    Self::blame(&fault, result);
                }
            }
            _ => {}
        }
    }

    /// A request that could not have come proves nothing by its absence.
    pub fn weigh_pass(&self, case: &Case, result: &mut CaseResult, rig: &Rig) {
        if let Some(fault) = ways(case, forbidden).find_map(|way| self.lost(way, rig)) {
            Self::blame(&fault, result);
        }
    }

    /// Whether the requests that the case forbids would have reached the harness.
    pub fn has_shown_ways_of(&self, case: &Case) -> bool {
        ways(case, forbidden).all(|way| self.shown.has(Sign::Request(way)))
    }

    fn blame(fault: &BenchFault, result: &mut CaseResult) {
        let beyond_doubt = before_the_bench_mattered(result);
        result.findings[beyond_doubt..].iter_mut().for_each(|finding| finding.requirements.clear());
        result.proved.clear();
        result.held.clear();
        if result.verdict == Verdict::Fail && beyond_doubt > 0 {
            result.findings.push(Finding::new(Rule::BENCH_UNDECIDED, Severity::Warning, fault.to_string()));
        } else {
            (result.verdict, result.reason) = (Verdict::Inconclusive, Some(fault.to_string()));
        }
    }

    /// Gives the device every occasion to show this that it has not had yet.
    pub async fn sound(&mut self, sign: Sign, (rig, line): (&Rig, &mut Line), interrupt: &Interrupt) {
        self.soundings.take(sign, &mut self.shown, (rig, line), interrupt).await;
    }

    pub fn lost(&self, way: Way, rig: &Rig) -> Option<BenchFault> {
        let address = || rig.server_socket().announced().to_string();
        (self.soundings.have_missed(way) && !self.shown.has(Sign::Request(way))).then(|| match way {
            Way::NextHop => BenchFault::NextHopLost(address()),
            Way::Contact => BenchFault::ContactLost(address()),
        })
    }

    /// The first refusal that the soundings got.
    pub fn refusal(&self) -> Option<&Message> {
        self.soundings.refusal()
    }

    /// A device that insists on SRTP need not say so.
    pub fn media_fault(&self, refusal: &Message) -> Option<BenchFault> {
        let is_about_media = matches!(refusal.status(), Some(488 | 606))
            || refusal.warnings().any(|warning| warning.mcptt_number() == Some(BAD_KEY_MESSAGE));
        (is_about_media && !self.shown.has(Sign::PlainMedia))
            .then(|| BenchFault::TakesNoPlainMedia(refusal_text(refusal)))
    }

    async fn explain(
        &mut self,
        case: &Case,
        cast: &Cast,
        result: &CaseResult,
        (rig, line): (&Rig, &mut Line),
        interrupt: &Interrupt,
    ) -> Option<BenchFault> {
        let refusals = unwanted_refusals(case, result);
        for exchange @ (_, refusal) in &refusals {
            if let Some(fault) = self.shown.not_provisioned(exchange, result, cast, rig) {
                return Some(fault);
            }
            if self.media_fault(refusal).is_some() {
                self.sound(Sign::PlainMedia, (rig, line), interrupt).await;
            }
            if let Some(fault) = self.media_fault(refusal) {
                return Some(fault);
            }
        }
        // A call whose members are never reached is refused.
        if refusals.is_empty() && !has_missed(result) {
            return None;
        }
        for way in ways(case, required) {
            self.sound(Sign::Request(way), (rig, line), interrupt).await;
            if let Some(fault) = self.lost(way, rig) {
                return Some(fault);
            }
        }
        None
    }
}

impl Shown {
    /// What the refusals in a case say that the device lacks.
    pub fn missing_provision(&self, case: &Case, cast: &Cast, result: &CaseResult, rig: &Rig) -> Option<BenchFault> {
        unwanted_refusals(case, result).iter().find_map(|exchange @ (_, refusal)| {
            let knows_nobody = refusal.status() == Some(403) && !self.knows_anyone();
            self.not_provisioned(exchange, result, cast, rig)
                .or_else(|| knows_nobody.then(|| BenchFault::KnowsNobody(refusal_text(refusal))))
        })
    }
}

/// A malformed message is a fault on any bench, but a lost one can upset a dialog.
fn breaks_form(finding: &Finding) -> bool {
    finding.breaks_form() && !finding.rule.is_named_by("dialog")
}

/// How many findings end with an error that no bench explains: a request of the device that came and was wrong, before
/// anything was missed or refused.
fn before_the_bench_mattered(result: &CaseResult) -> usize {
    let is_wrong_request = |finding: &Finding| {
        finding.rule == Rule::STEP_MISMATCH && result.message_of(finding).is_some_and(|sent| sent.method().is_some())
    };
    let errors = result.findings.iter().enumerate().filter(|(_, finding)| finding.is_error());
    errors.take_while(|(_, finding)| is_wrong_request(finding)).last().map_or(0, |(place, _)| place + 1)
}

fn has_missed(result: &CaseResult) -> bool {
    result.findings.iter().any(|finding| finding.rule == Rule::STEP_MISSING)
}

/// Requests outside a dialog with their refusals, where a step objected to one or waited in vain after it.
fn unwanted_refusals(case: &Case, result: &CaseResult) -> Vec<(Message, Message)> {
    let objected_to = |finding: &Finding| {
        let status = finding.mismatches.iter().find(|mismatch| mismatch.at == "status");
        let is_for_stack = status.is_some_and(|status| STACK_STATUSES.contains(&status.wanted.as_str()));
        result.message_of(finding).filter(|_| !is_for_stack)
    };
    let is_wanted = |response: &Message| response.status().is_some_and(|status| case.expects_status(status));
    let by_steps = result.findings.iter().filter(|finding| finding.is_error() && !finding.source.is_empty());
    let passed_over = received(result).filter(|response| has_missed(result) && !is_wanted(response));
    let is_new = |request: &Message| {
        request.method().is_some_and(|method| *method != Method::Cancel) && request.to_tag().is_none()
    };
    let requests: Vec<_> = result.exchanged().map(|(_, message)| message).filter(is_new).collect();
    (by_steps.filter_map(objected_to).chain(passed_over))
        .filter(|response| response.status() >= Some(300))
        .filter_map(|refusal| {
            Some((requests.iter().find(|request| request.branch() == refusal.branch())?.clone(), refusal))
        })
        .take(MOST_REFUSALS)
        .collect()
}

fn required(step: &Step) -> Option<&Selector> {
    if let StepKind::Expect(expect) = &step.kind { Some(&expect.selector).filter(|_| !expect.optional) } else { None }
}

fn forbidden(step: &Step) -> Option<&Selector> {
    if let StepKind::Never(never) = &step.kind { Some(&never.selector) } else { None }
}

/// The ways by which the requests would come that these steps of the case are about.
fn ways(case: &Case, selector: fn(&Step) -> Option<&Selector>) -> impl Iterator<Item = Way> + use<> {
    let mut used = HashSet::new();
    for selector in case.every_step().filter_map(selector) {
        match &selector.awaited {
            Awaited::Request(kinds) if kinds.is_empty() => used.extend(Way::ALL),
            Awaited::Request(kinds) => used.extend(kinds.iter().map(Way::of)),
            Awaited::Response { .. } | Awaited::Repeat(_) => {}
        }
    }
    Way::ALL.into_iter().filter(move |way| used.contains(way))
}
