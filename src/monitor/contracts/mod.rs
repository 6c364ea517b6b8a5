//! Holds each message from the device to the contracts for its kind.

mod affiliations;
mod causes;
mod invitations;
mod notices;
mod radios;
mod responses;
mod situation;
#[cfg(test)]
mod tests;

use std::borrow::Cow;

use super::{Monitor, MonitorRule, Rulings, Sight, Sighting};
use crate::check::{Mismatch, Reading, diff};
use crate::event::{Fit, SipEvent, What, for_party, summary};
use crate::suite::case::{Contract, Line};
use crate::wire::mcptt::{self, ICSI};
use crate::wire::sip::{Header, Message, Method};
use affiliations::Affiliations;
use causes::Causes;
use situation::Situation;

#[derive(Default)]
pub(super) struct Contracts(Option<Box<Memory>>);

/// What tells who the right caller, group and client are. It is kept only where all the traffic is seen.
#[derive(Default)]
struct Memory {
    causes: Causes,
    affiliations: Affiliations,
    /// Some message of the device has had a mark of the service.
    device_speaks_mcptt: bool,
    /// Before that, a BYE for a radio has some other cause.
    has_radio_hung_up: bool,
}

/// Each line that came up, with how the message differs from it.
type Outcome<'c> = Vec<(&'c Line, Vec<Mismatch>)>;

impl Monitor for Contracts {
    fn observe(&mut self, seen: &Sighting, rulings: &mut Rulings) {
        let sip = match &seen.event.what {
            What::Sip(sip) if matches!(sip.fit, Fit::Own | Fit::Request(_) | Fit::Response(_)) => Some(sip),
            What::LmrRequest(_) | What::LmrAnswer(_) => None,
            _ => return,
        };
        if let Some(sip) = sip.filter(|_| seen.is_from_device()) {
            self.judge(sip, seen, rulings);
        }
        let is_worth_keeping = self.0.is_some() || sip.is_none() || seen.info.is_some();
        if let Some(cast) = seen.around.cast.filter(|_| seen.around.sight == Sight::Whole && is_worth_keeping) {
            let Memory { causes, affiliations, device_speaks_mcptt, has_radio_hung_up } =
                &mut **self.0.get_or_insert_default();
            *device_speaks_mcptt |= seen.is_from_device() && sip.is_some_and(|sip| is_of_mcptt(sip.plain(), seen));
            *has_radio_hung_up |= radios::is_hang_up(seen);
            causes.follow(seen, cast);
            affiliations.follow(seen);
        }
    }
}

impl Contracts {
    pub fn is_blank(&self) -> bool {
        self.0.is_none()
    }

    fn judge(&mut self, sip: &SipEvent, seen: &Sighting, rulings: &mut Rulings) {
        let nothing = Memory::default();
        let candidates = situations(sip, seen, self.0.as_deref().unwrap_or(&nothing));
        if candidates.is_empty() {
            return;
        }
        let reading = Reading::with_info(sip.plain().clone(), seen.info.cloned());
        // Where several things could have set the message off, it is taken for the one that it suits best.
        let outcomes = candidates.iter().map(|one| (one, one.outcome(&reading, seen.around.contracts)));
        let Some((situation, outcome)) = outcomes.min_by_key(|(_, outcome)| weight_of_breaches(outcome)) else {
            return;
        };
        for (line, mismatches) in outcome {
            report(line, mismatches, situation, &reading, seen, rulings);
        }
        if let Some((cause, memory)) = situation.cause.zip(self.0.as_mut()) {
            memory.causes.tell(cause, seen.event.party);
        }
    }
}

/// What the message can be. None of them, if it is of no kind that has a contract.
fn situations<'a>(sip: &'a SipEvent, seen: &Sighting<'a>, memory: &'a Memory) -> Vec<Situation<'a>> {
    let message = sip.plain();
    match (&sip.fit, message.method(), message.to_tag()) {
        (Fit::Response(_), ..) if !memory.device_speaks_mcptt && is_plain_answer(message, seen) => Vec::new(),
        (Fit::Response(answered), ..) if answered.is_by_harness => responses::situations(message, answered, seen),
        (_, Some(Method::Invite), None) if is_of_mcptt(message, seen) => invitations::situations(message, seen, memory),
        (_, Some(Method::Invite), Some(_)) if radios::is_in_radios_call(seen) => radios::of_re_invite(seen),
        (_, Some(Method::Bye), Some(_)) if memory.has_radio_hung_up && radios::is_in_radios_call(seen) => {
            radios::of_bye(seen)
        }
        (_, Some(Method::Message), None) if let Some(found) = radios::of_message(seen, memory) => found,
        (_, Some(Method::Invite), Some(_)) => notices::of_re_invite(seen, &memory.causes),
        (_, Some(Method::Message), None) => notices::of_message(seen, &memory.causes),
        (_, Some(Method::Info), Some(_)) => notices::of_info(seen),
        (_, Some(Method::Publish | Method::Subscribe), None) => {
            affiliations::of_request(message, seen, &memory.affiliations)
        }
        (_, Some(Method::Notify), Some(_)) => memory.affiliations.of_notify(seen),
        _ => Vec::new(),
    }
}

/// As any SIP phone would give it. Whether that will do is for a case's steps to say.
fn is_plain_answer(response: &Message, seen: &Sighting) -> bool {
    let is_from_focus = || mcptt::has_params(response, Header::Contact) && mcptt::is_from_focus(response);
    response.status() < Some(300)
        && !is_of_mcptt(response, seen)
        && !is_from_focus()
        && ![Header::PAssertedIdentity, Header::PAnswerState].into_iter().any(|header| response.has(header))
}

/// Any one mark of the service is enough, since each of the others may be what is missing.
fn is_of_mcptt(request: &Message, seen: &Sighting) -> bool {
    let has_tag = |header| mcptt::has_mcptt_tag(request, header) || mcptt::has_icsi_tag(request, header);
    let is_tagged = |header| mcptt::has_params(request, header) && has_tag(header);
    seen.info.is_some()
        || is_tagged(Header::Contact)
        || is_tagged(Header::AcceptContact)
        || request.has_token(Header::PAssertedService, ICSI)
}

fn weight_of_breaches(outcome: &Outcome) -> usize {
    outcome.iter().map(|(line, mismatches)| mismatches.len() * line.severity as usize).sum()
}

fn report(
    line: &Line,
    mismatches: Vec<Mismatch>,
    situation: &Situation,
    reading: &Reading,
    seen: &Sighting,
    rulings: &mut Rulings,
) {
    let values = situation.values();
    let Some(first) = mismatches.first() else {
        if let Some(witness) = seen.around.witness {
            witness.line(line, reading, &values);
        }
        rulings.held.iter_mut().for_each(|held| held.push(line.rule.clone()));
        return;
    };
    let party = seen.around.cast.map(|cast| for_party(seen.event.party, cast)).unwrap_or_default();
    let flaw = if first.is_absence() { "lacks" } else { "is wrong in" };
    let text = format!("the {}{party} {flaw} {}", summary(&reading.message), first.at);
    let finding = rulings.broken(&rule_of(line), text, [situation.related]);
    finding.diff = diff(None, &line.checks, reading, &values);
    (finding.mismatches, finding.source) = (mismatches, vec![line.source.clone()]);
}

fn rule_of(line: &Line) -> MonitorRule {
    MonitorRule {
        id: line.rule.clone(),
        severity: line.severity,
        clause: line.clause.clone().into(),
        says: line.says.clone().into(),
        requirements: line.requirements.iter().cloned().map(Cow::Owned).collect(),
    }
}

pub(super) fn rules(contracts: &[Contract]) -> impl Iterator<Item = MonitorRule> {
    contracts.iter().flat_map(|contract| &contract.lines).map(rule_of)
}
