//! Which SIP message a step is about, and what taking it involves.

use std::time::{Duration, Instant};

use super::context::Labelled;
use super::expect::{Expectation, Found, Need, Taking};
use super::inbox::{Asked, SipArrival, SipClass};
use super::never::{Offender, Prohibition};
use super::{Progress, StepContext, sip_miss};
use crate::check::{Finding, Mismatch, Severity, diff, mismatches};
use crate::engine::halt::BadCase;
use crate::event::{LegId, summary};
use crate::rule::Rule;
use crate::suite::case::{
    Awaited, CallName, Captured, Check, Claim, Expect, Label, Never, RequestKind, Selector, SentRequest, Step, Timing,
};
use crate::wire::sip::{Address, Method};

impl Expectation for Expect {
    fn timing(&self) -> &Timing {
        &self.timing
    }

    fn is_optional(&self) -> bool {
        self.optional
    }

    fn holdback(&self) -> Duration {
        Expect::holdback(self)
    }

    /// A message waits for its step however early it came.
    fn horizon(&self, _: &StepContext) -> Option<Instant> {
        None
    }

    fn find(&self, need: Need, horizon: Option<Instant>, cx: &StepContext) -> Option<Found> {
        let (position, arrival) = find(&self.selector, need, horizon, cx)?;
        Some(Found { position, at: arrival.at, number: arrival.number })
    }

    fn dead_end(&self, claim: &Claim, cx: &mut StepContext) -> Option<Progress> {
        match &self.selector.awaited {
            Awaited::Repeat(label) if cx.marked(*label).is_some_and(|mark| mark.is_reliable) => Some(Progress::Done),
            Awaited::Response { .. } if !self.optional && awaiting(&self.selector, cx).is_none() => {
                Some(cx.halt(BadCase::NoRequestAwaits, claim))
            }
            _ => None,
        }
    }

    fn take(&self, step: &Step, found: Found, cx: &mut StepContext) -> Taking<'_> {
        let arrival = cx.memory.inbox.sip.remove(found.position);
        let is_wrong_status = match (&self.selector.awaited, &arrival.class) {
            (Awaited::Response { statuses, .. }, SipClass::Response(got)) => {
                !statuses.iter().any(|range| range.contains(*got))
            }
            _ => false,
        };
        if !is_wrong_status {
            time(step, &arrival, cx);
        }
        let wrong_status = is_wrong_status.then(|| sip_miss::wrong_status(&self.selector, &arrival, cx));
        bind(step.label, self.selector.call, &arrival, cx);
        if let Some(finding) = wrong_status {
            return Taking::WrongAnswer(finding);
        }
        let mut wrong = mismatches(&self.checks, &arrival.reading, &cx.peers.sip.values());
        wrong.extend(capture(self, &arrival, cx));
        let own = objection(&step.claim, &self.checks, wrong, &arrival, cx);
        let groups = self.groups.iter().map(|(claim, checks)| {
            let wrong = mismatches(checks, &arrival.reading, &cx.peers.sip.values());
            (claim, objection(claim, checks, wrong, &arrival, cx))
        });
        let groups = groups.collect();
        for reply in &self.replies {
            cx.peers.sip.reply(arrival.transaction, arrival.leg, reply, &mut cx.turn);
        }
        Taking::Checked(own, groups)
    }

    fn wanted(&self, cx: &StepContext) -> String {
        sip_miss::wanted(&self.selector, cx)
    }

    /// The step's own claim, or else those of its groups of checks.
    fn whole_claim(&self, step: &Step) -> Claim {
        let mut groups =
            self.groups.iter().map(|(claim, _)| claim).filter(|claim| !claim.requirements.is_empty()).peekable();
        if !step.claim.requirements.is_empty() || groups.peek().is_none() {
            return step.claim.clone();
        }
        let mut claim = Claim { severity: Severity::Note, ..step.claim.clone() };
        groups.for_each(|group| claim.join(group));
        Claim { severity: claim.severity.min(step.claim.severity), ..claim }
    }

    fn explain_absence(&self, waited: Duration, _: Option<Instant>, cx: &StepContext) -> Finding {
        sip_miss::absence(self, waited, cx)
    }
}

impl Prohibition for Never {
    fn span(&self) -> (Duration, Option<Label>) {
        (self.length, self.since)
    }

    fn first_offender(&self, since: Instant, cx: &StepContext) -> Option<Offender> {
        let (_, arrival) = find(&self.selector, Need::IfItComes, Some(since), cx)?;
        let complaint = format!("the {} must not come", arrival.name(cx.scene.cast));
        Some(Offender { at: arrival.at, number: arrival.number, complaint, shown: summary(&arrival.reading.message) })
    }

    fn could_come(&self, _: &Claim, _: &mut StepContext) -> bool {
        true
    }
}

/// The oldest arrival that fits, and its position.
fn find<'a>(
    selector: &Selector,
    need: Need,
    since: Option<Instant>,
    cx: &'a StepContext,
) -> Option<(usize, &'a SipArrival)> {
    cx.memory.inbox.sip.iter().enumerate().find(|(_, arrival)| {
        since.is_none_or(|since| arrival.at >= since)
            && is_awaited(selector, arrival, need, cx)
            && mismatches(&selector.filter, &arrival.reading, &cx.peers.sip.values()).is_empty()
    })
}

fn is_awaited(selector: &Selector, arrival: &SipArrival, need: Need, cx: &StepContext) -> bool {
    match (&selector.awaited, &arrival.class) {
        (Awaited::Request(kinds), SipClass::Request(kind)) => {
            let names_the_call = *kind == RequestKind::Method(Method::Invite);
            (kinds.is_empty() || kinds.contains(kind))
                && selector.at.is_none_or(|party| arrival.party == Some(party))
                && (names_the_call || is_in_call(arrival.leg, selector.call, cx))
        }
        (Awaited::Response { statuses, .. }, SipClass::Response(status)) => {
            let takes_any = need == Need::Required && *status >= 200 && statuses.iter().any(|range| range.high >= 200);
            (takes_any || statuses.iter().any(|range| range.contains(*status)))
                && awaiting(selector, cx).is_some_and(|asked| asked.request.transaction == arrival.transaction)
        }
        (Awaited::Repeat(label), SipClass::Repeat) => cx
            .marked(*label)
            .is_some_and(|mark| (mark.transaction, mark.is_ack) == (Some(arrival.transaction), is_ack(arrival))),
        _ => false,
    }
}

fn is_ack(arrival: &SipArrival) -> bool {
    arrival.reading.message.method() == Some(&Method::Ack)
}

fn is_in_call(leg: Option<LegId>, call: Option<CallName>, cx: &StepContext) -> bool {
    call.is_none_or(|call| leg.is_some() && leg == cx.peers.sip.legs().named(call))
}

/// The request whose response the selector is about.
pub(super) fn awaiting<'a>(selector: &Selector, cx: &'a StepContext) -> Option<&'a Asked> {
    let Awaited::Response { to, .. } = &selector.awaited else { return None };
    cx.memory.inbox.asked.iter().rfind(|Asked { request, label, .. }| {
        selector.at.is_none_or(|party| request.party == Some(party))
            && is_in_call(request.leg, selector.call, cx)
            && match to {
                None => true,
                Some(SentRequest::Kind(kind)) => request.kind == *kind,
                Some(SentRequest::Labelled(wanted)) => *label == Some(*wanted),
            }
    })
}

/// Tells the policy's stopwatch how long after its request, or else the latest stimulus, the message came.
fn time(step: &Step, arrival: &SipArrival, cx: &StepContext) {
    let Some(stopwatch) = &cx.scene.policy.stopwatch else { return };
    let asked = cx.memory.inbox.asked.iter().find(|asked| asked.request.transaction == arrival.transaction);
    let is_call_setup = matches!(arrival.class, SipClass::Response(200..300))
        && asked.is_some_and(|asked| asked.request.kind == RequestKind::Method(Method::Invite));
    let took = arrival.at.saturating_duration_since(asked.map_or(cx.memory.stimulated, |asked| asked.at));
    stopwatch.record(step, &|| arrival.name(cx.scene.cast), took, is_call_setup);
}

/// Gives the message's transaction and call the names that later steps use.
fn bind(label: Option<Label>, call: Option<CallName>, arrival: &SipArrival, cx: &mut StepContext) {
    let &SipArrival { transaction, party, leg, at, .. } = arrival;
    if label.is_some() {
        let message = &arrival.reading.message;
        // A 2xx to an INVITE is repeated on every transport (RFC 3261 13.3.1.4).
        let accepts_call = matches!(message.status(), Some(200..300))
            && message.cseq().is_some_and(|cseq| cseq.method == Method::Invite);
        let is_reliable =
            !accepts_call && message.top_via().is_some_and(|via| !via.transport.eq_ignore_ascii_case("UDP"));
        cx.mark_as(label, Labelled { at, transaction: Some(transaction), is_reliable, is_ack: is_ack(arrival) });
    }
    let (inbox, ack) = (&mut cx.memory.inbox, SipClass::Request(RequestKind::Method(Method::Ack)));
    match &arrival.class {
        SipClass::Response(200..) => {
            inbox.asked.retain(|asked| asked.request.transaction != transaction);
            // No step can select its provisional responses any more.
            inbox.sip.retain(|other| other.transaction != transaction || other.class == SipClass::Repeat);
        }
        SipClass::Request(kind) if arrival.class != ack => {
            cx.peers.sip.take_request(transaction, party, leg, label);
            if let (Some(leg), RequestKind::Method(Method::Invite | Method::Subscribe)) = (leg, kind) {
                cx.peers.sip.claim_leg(leg, call);
            }
            if *kind == RequestKind::ReInvite {
                // From here on, the call's ACK is that of this INVITE.
                inbox.sip.retain(|other| !(other.class == ack && other.leg == leg && other.at < at));
            }
        }
        _ => {}
    }
}

/// Stores the captured values, and returns a mismatch for each that is not there.
fn capture(expect: &Expect, SipArrival { reading, .. }: &SipArrival, cx: &mut StepContext) -> Vec<Mismatch> {
    let (first, mut missing) = (|name| reading.message.values(name).next(), Vec::new());
    for (variable, source) in &expect.captures {
        let (kind, name, value) = match source {
            Captured::Header(name) => ("header", name, first(name)),
            Captured::Address(name) => {
                ("header", name, first(name).and_then(Address::parse).map(|address| address.uri))
            }
            Captured::Info(name) => ("info", name, reading.info().and_then(|info| info.get(name))),
        };
        match value {
            Some(value) => cx.peers.sip.capture(*variable, value),
            None => missing.push(Mismatch::new(format!("{kind} {name}"), "(present)", "(absent)")),
        }
    }
    missing
}

fn objection(
    claim: &Claim,
    checks: &[Check],
    mismatches: Vec<Mismatch>,
    arrival: &SipArrival,
    cx: &StepContext,
) -> Option<Finding> {
    let values = cx.peers.sip.values();
    if let Some(witness) = &cx.scene.policy.witness {
        witness.sip(claim, checks, &arrival.reading, &values);
    }
    (!mismatches.is_empty()).then(|| Finding {
        diff: diff(None, checks, &arrival.reading, &values),
        message: Some(arrival.number),
        mismatches,
        ..Finding::new(
            Rule::STEP_MISMATCH,
            Severity::Error,
            format!("the {} is not as wanted", arrival.name(cx.scene.cast)),
        )
    })
}
