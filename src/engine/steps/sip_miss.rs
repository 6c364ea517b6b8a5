//! Explains a SIP message that did not come, or came with the wrong status.

use std::time::Duration;

use super::StepContext;
use super::expect::instead;
use super::inbox::{SipArrival, SipClass};
use super::sip::awaiting;
use crate::check::{Finding, Mismatch, Severity, diff, mismatches};
use crate::event::{for_party, refusal_text};
use crate::population::Period;
use crate::rule::Rule;
use crate::suite::case::{Awaited, Expect, RequestKind, Selector};

/// Other messages that a timeout names.
const MOST_LISTED: usize = 6;

pub(super) fn absence(expect: &Expect, waited: Duration, cx: &StepContext) -> Finding {
    let selector = &expect.selector;
    let text = format!(
        "{} did not come within {}{}{}",
        wanted(selector, cx),
        Period(waited),
        progress(selector, cx),
        what_came(cx)
    );
    let mut finding = Finding::new(Rule::STEP_MISSING, Severity::Error, text);
    if let Some((arrival, mismatches)) = nearest_miss(expect, cx) {
        finding.text += &format!("; the nearest is the {}", arrival.name(cx.scene.cast));
        let checks = if selector.filter.is_empty() { &expect.checks } else { &selector.filter };
        finding.diff = diff(None, checks, &arrival.reading, &cx.peers.sip.values());
        (finding.message, finding.mismatches) = (Some(arrival.number), mismatches);
    }
    finding
}

pub(super) fn wrong_status(selector: &Selector, arrival: &SipArrival, cx: &StepContext) -> Finding {
    let (wanted, message) = (awaited(&selector.awaited), &arrival.reading.message);
    let text = format!("the {} should have been {wanted}", name_of(arrival, cx));
    Finding {
        diff: diff(Some(&format!("SIP/2.0 {wanted}")), &[], &arrival.reading, &cx.peers.sip.values()),
        message: Some(arrival.number),
        mismatches: vec![Mismatch::new("status", wanted, refusal_text(message))],
        ..Finding::new(Rule::STEP_MISMATCH, Severity::Error, text)
    }
}

pub(super) fn wanted(selector: &Selector, cx: &StepContext) -> String {
    let request = awaiting(selector, cx).map(|asked| format!(" to the {}", asked.request.kind)).unwrap_or_default();
    format!("{}{request}{}", awaited(&selector.awaited), for_party(selector.at, cx.scene.cast))
}

pub(super) fn what_came(cx: &StepContext) -> String {
    let is_recent = |arrival: &&SipArrival| arrival.at >= cx.memory.stimulated && arrival.class != SipClass::Repeat;
    let recent = cx.memory.inbox.sip.iter().filter(is_recent).take(MOST_LISTED);
    instead(recent.map(|arrival| {
        let warning =
            arrival.reading.message.warnings().next().map(|warning| format!(", warning \"{}\"", warning.text));
        format!("the {} (message {}{})", name_of(arrival, cx), arrival.number, warning.unwrap_or_default())
    }))
}

/// A response does not show that its INVITE was one within a call.
fn name_of(arrival: &SipArrival, cx: &StepContext) -> String {
    let mut requests = cx.memory.inbox.asked.iter().map(|asked| &asked.request);
    let name = arrival.name(cx.scene.cast);
    match requests.find(|request| request.transaction == arrival.transaction) {
        Some(request) if request.kind == RequestKind::ReInvite => name.replace("(INVITE)", "(re-INVITE)"),
        _ => name,
    }
}

/// How far the request got, if another step has taken the response that shows it.
fn progress(selector: &Selector, cx: &StepContext) -> String {
    let latest = awaiting(selector, cx).and_then(|asked| Some((asked.request.transaction, asked.provisional?)));
    let is_listed = |&(transaction, status): &_| {
        cx.memory
            .inbox
            .sip
            .iter()
            .any(|other| other.transaction == transaction && other.class == SipClass::Response(status))
    };
    latest
        .filter(|latest| !is_listed(latest))
        .map(|(_, status)| format!("; the device got as far as {status}"))
        .unwrap_or_default()
}

/// The untaken request that differs least from what the step wants, and how.
fn nearest_miss<'a>(expect: &Expect, cx: &'a StepContext) -> Option<(&'a SipArrival, Vec<Mismatch>)> {
    let selector = &expect.selector;
    let Awaited::Request(kinds) = &selector.awaited else { return None };
    let name =
        |party: Option<_>| party.map_or("no party of the profile, or no call of one", |party| cx.scene.name(party));
    let is_candidate =
        |arrival: &&SipArrival| matches!(&arrival.class, SipClass::Request(kind) if kinds.contains(kind));
    let compared = cx.memory.inbox.sip.iter().filter(is_candidate).map(|arrival| {
        let mut found = Vec::new();
        if selector.at.is_some() && selector.at != arrival.party {
            let target = arrival.reading.info().and_then(|info| info.get("mcptt-request-uri"));
            let got = target.filter(|_| arrival.party.is_none()).unwrap_or(name(arrival.party));
            found.push(Mismatch::new("party", name(selector.at), got));
        }
        for checks in
            [&selector.filter, &expect.checks].into_iter().chain(expect.groups.iter().map(|(_, checks)| checks))
        {
            found.extend(mismatches(checks, &arrival.reading, &cx.peers.sip.values()));
        }
        (arrival, found)
    });
    compared.min_by_key(|(_, found)| found.len())
}

fn awaited(awaited: &Awaited) -> String {
    let names: Vec<String> = match awaited {
        Awaited::Request(kinds) if kinds.is_empty() => vec!["a request".into()],
        Awaited::Request(kinds) => kinds.iter().map(ToString::to_string).collect(),
        Awaited::Response { statuses, .. } => statuses.iter().map(ToString::to_string).collect(),
        Awaited::Repeat(_) => vec!["a retransmission".into()],
    };
    names.join(" or ")
}
