//! One SIP message on its way through the operations.

use std::collections::{HashMap, HashSet};
use std::hash::{BuildHasher, RandomState};
use std::time::Duration;

use super::added::{self, Trigger};
use super::sip_rules::{Copies, Delivery, SipRule};
use super::{Edge, Item, Memory, Operation, Passage, Shared, Way, edit};
use crate::population::Population;
use crate::wire::sip::{Draft, Message, reason_phrase};

/// A long-lived `sim` starts afresh after this many messages.
const MAX_REMEMBERED: usize = 1 << 16;

/// What was done to each message, so that its retransmissions fare the same.
#[derive(Default)]
pub struct Decisions {
    hasher: RandomState,
    seen: HashSet<u64>,
    /// By message and operation.
    acted: HashMap<(u64, usize), bool>,
}

impl Decisions {
    /// The message's key, and whether it has been here before.
    fn recognise(&mut self, way: Way, message: &Message) -> (u64, bool) {
        if self.seen.len() >= MAX_REMEMBERED {
            *self = Self::default();
        }
        let key = self.hasher.hash_one((way, message.call_id(), message.cseq(), message.status(), message.to_tag()));
        (key, !self.seen.insert(key))
    }
}

impl Edge {
    /// The name by which `party` chooses a message that has crossed the edge.
    pub fn party_of(&self, message: &Message) -> Option<&str> {
        self.0.population.name_of(self.memory().calls.of(message)?.party.as_ref()?)
    }

    /// What becomes of a message that leaves or reaches the reference.
    pub fn sip(&self, way: Way, message: Message) -> Vec<Passage> {
        let memory = &mut *self.memory();
        memory.calls.note(way, &message);
        let mut message = match (way, message.is_request(), memory.calls.of(&message)) {
            (Way::Out, true, Some(call)) => call.numbered_out(message),
            (Way::In, false, Some(call)) => match call.numbered_in(&message) {
                Some(response) => response,
                None => return Vec::from_iter(added::acknowledgement(&message, memory).map(Item::Request).map(now)),
            },
            _ => message,
        };
        let (key, is_repeat) = memory.decisions.recognise(way, &message);
        let call = memory.calls.of(&message);
        let of_copy = call.as_ref().and_then(|call| self.of_copy_in(call));
        let Shared { script, population, copy, .. } = &*of_copy.as_ref().unwrap_or(self).0;
        let party = call.as_ref().and_then(|call| population.name_of(call.party.as_ref()?));
        let request = call.and_then(|call| call.request_behind(way, &message).cloned());

        let (mut after, mut copies, mut delivery, mut extras) = (Duration::ZERO, 1, Delivery::Whole, Vec::new());
        for Operation { gate, rule } in &script.sip {
            let Memory { decisions, gates, .. } = memory;
            let decided = decisions.acted.entry((key, gate.number));
            let chosen = *decided.or_insert_with(|| {
                rule.fits(way, &message, request.as_ref()) && gates.admits(gate, party.as_slice(), *copy)
            });
            if !chosen || rule.copies == if is_repeat { Copies::First } else { Copies::Repeats } {
                continue;
            }
            after += gate.delay();
            message = altered(message, rule, population);
            if !is_repeat {
                extras.extend(additions(Trigger { way, message: &message }, rule, memory, population));
            }
            if let Some(answer) = &rule.answer {
                extras.extend(
                    added::answer(&message, answer, memory).map(|made| Passage { after, item: Item::Response(made) }),
                );
            }
            if gate.drop || rule.answer.is_some() {
                return extras;
            }
            delivery = rule.tamper.map(Delivery::Tampered).or(rule.deliver).unwrap_or(delivery);
            copies += usize::from(rule.duplicate);
        }
        let onward = vec![Passage { after, item: Item::Onward(message, delivery) }; copies];
        // A response that is added to a request has to leave before the reference's own.
        if way == Way::In { [extras, onward].concat() } else { [onward, extras].concat() }
    }
}

fn now(item: Item) -> Passage {
    Passage { after: Duration::ZERO, item }
}

fn altered(mut message: Message, rule: &SipRule, population: &Population) -> Message {
    if let Some(party) = rule.redirect.as_ref().and_then(|name| population.party(name)) {
        message = edit::addressed_to(&message, party);
    }
    if let Some(status) = rule.status.filter(|_| !message.is_request()).map(|status| status.0.0) {
        message = Draft::from(&message).set_status(status, reason_phrase(status)).finish();
    }
    if let Some(uri) = &rule.uri {
        message = Draft::from(&message).set_uri(uri).finish();
    }
    if !rule.without.is_empty() {
        message = edit::without_parts(&message, &rule.without);
    }
    message = edit::with_content(message, &rule.headers, &rule.info);
    message = rule.replace.iter().fold(message, edit::replaced);
    rule.form.iter().fold(message, |message, form| form.apply(&message))
}

fn additions(trigger: Trigger, rule: &SipRule, memory: &mut Memory, population: &Population) -> Vec<Passage> {
    let others = rule.copy.iter().filter_map(|name| population.party(name));
    let mut extras: Vec<_> =
        others.map(|party| now(Item::Request(added::copy(trigger.message, party, memory)))).collect();
    extras.extend(rule.add.iter().filter_map(|addition| addition.make(Some(trigger), memory, population)));
    extras
}
