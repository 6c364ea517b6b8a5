//! The calls and subscriptions of one case.

use std::time::Instant;

use thin_vec::ThinVec;

use super::description::OwnSdp;
use super::private_keys::OfferedKey;
use crate::event::LegId;
use crate::stack::token::Token;
use crate::stack::{Dialog, SessionTimer, TxId};
use crate::suite::case::CallName;
use crate::suite::cast::PartyId;
use crate::wire::sip::Message;

/// Past it, new calls are refused.
const MOST_LEGS: usize = 256;
const MOST_FORKS: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LegState {
    /// Our first request has no final response yet.
    Calling(TxId),
    Cancelling,
    /// We have not answered the device's INVITE yet.
    Ringing(TxId),
    Established,
    /// We have sent BYE, or ended the subscription.
    Releasing,
    Ended,
}

pub struct Leg {
    /// Whom the harness plays in it.
    pub party: Option<PartyId>,
    /// The group or user that the call is with.
    pub target: Option<PartyId>,
    /// The user at the device's end, in a call that is with a group.
    pub member: Option<PartyId>,
    /// The harness is the controlling function.
    pub focus: bool,
    pub state: LegState,
    /// The user part of our Contact.
    pub contact: Option<Token>,
    pub dialog: Option<Box<Dialog>>,
    /// The early dialogs with other ends that a forking proxy has reached, each with its own CSeq.
    pub other_forks: ThinVec<Dialog>,
    /// What a subscription began with; a call has none.
    pub subscribe: Option<Message>,
    /// The device subscribed, not the harness.
    pub is_notifier: bool,
    pub(super) description: Option<Box<OwnSdp>>,
    pub(super) key: Option<Box<OfferedKey>>,
    /// Our response held an offer, whose answer comes in a PRACK or the ACK.
    pub awaits_answer: bool,
    pub session: Option<Box<SessionTimer>>,
    /// The device's INVITE that we accepted, until its ACK comes.
    pub awaiting_ack: Option<TxId>,
    /// The 2xx that a step will acknowledge.
    pub unacknowledged: Option<Box<(TxId, Message)>>,
    name: Option<CallName>,
    /// When a step last began or took it, by the count of such steps; 0 if none has.
    claimed: u32,
}

impl Leg {
    pub fn new(
        party: Option<PartyId>,
        target: Option<PartyId>,
        focus: bool,
        state: LegState,
        contact: Option<Token>,
    ) -> Self {
        let (dialog, subscribe, description, session, awaiting_ack, unacknowledged, name, claimed) = Default::default();
        Self {
            party,
            target,
            member: None,
            key: None,
            focus,
            state,
            contact,
            is_notifier: false,
            awaits_answer: false,
            other_forks: ThinVec::new(),
            dialog,
            subscribe,
            description,
            session,
            awaiting_ack,
            unacknowledged,
            name,
            claimed,
        }
    }

    /// Takes a response to a request of ours. `starts_it`: that was the leg's first.
    pub fn follow(&mut self, request: &Message, response: &Message, starts_it: bool) {
        if let Some(dialog) = self.dialog.as_mut().filter(|dialog| dialog.owns(response)) {
            dialog.on_response(response);
            return dialog.pass_hops_of(request);
        }
        if !starts_it || self.dialog.as_ref().is_some_and(|dialog| !dialog.is_early()) {
            return;
        }
        // Behind a forking proxy, the answer may come from another end than the ringing did.
        let Some(mut other) = self.take_fork(response).or_else(|| Dialog::calling(request, response)) else { return };
        other.pass_hops_of(request);
        let earlier = self.dialog.replace(Box::new(other));
        self.other_forks.extend(earlier.filter(|_| self.other_forks.len() < MOST_FORKS).map(|earlier| *earlier));
    }

    /// The early dialog, other than the leg's own, that this response to the INVITE belongs to.
    pub fn take_fork(&mut self, response: &Message) -> Option<Dialog> {
        let mut fork = self.other_forks.swap_remove(self.other_forks.iter().position(|fork| fork.owns(response))?);
        fork.on_response(response);
        Some(fork)
    }

    pub fn has_ended(&self) -> bool {
        matches!(self.state, LegState::Releasing | LegState::Ended)
    }
}

#[derive(Default)]
pub struct Legs {
    all: ThinVec<Leg>,
}

impl Legs {
    pub fn add(&mut self, leg: Leg) -> LegId {
        // Most cases have one or two, and under load thousands of cases are alive.
        self.all.reserve_exact(1);
        self.all.push(leg);
        id_at(self.all.len() - 1)
    }

    pub fn is_full(&self) -> bool {
        self.all.len() >= MOST_LEGS
    }

    pub fn ids(&self) -> impl Iterator<Item = LegId> + use<> {
        (0..self.all.len()).map(id_at)
    }

    pub fn find(&self, fits: impl Fn(&Leg) -> bool) -> Option<LegId> {
        self.all.iter().rposition(fits).map(id_at)
    }

    pub fn claim(&mut self, leg: LegId, name: Option<CallName>) {
        let latest = self.all.iter().map(|leg| leg.claimed).max().unwrap_or(0);
        (self[leg].claimed, self[leg].name) = (latest + 1, name);
    }

    pub fn named(&self, name: CallName) -> Option<LegId> {
        self.latest(|leg| leg.name == Some(name))
    }

    pub fn latest_call(&self, party: PartyId) -> Option<LegId> {
        self.latest(|leg| leg.party == Some(party) && leg.subscribe.is_none())
    }

    pub fn latest_subscription(&self, party: PartyId) -> Option<LegId> {
        self.latest(|leg| leg.party == Some(party) && leg.subscribe.is_some())
    }

    fn latest(&self, fits: impl Fn(&Leg) -> bool) -> Option<LegId> {
        self.ids().filter(|id| self[*id].claimed > 0 && fits(&self[*id])).max_by_key(|id| self[*id].claimed)
    }

    pub fn any_open(&self) -> bool {
        self.all.iter().any(|leg| leg.state != LegState::Ended)
    }

    pub fn next_deadline(&self) -> Option<Instant> {
        self.all.iter().filter_map(|leg| leg.session.as_deref()).map(SessionTimer::deadline).min()
    }
}

fn id_at(index: usize) -> LegId {
    LegId::new(index as u32)
}

impl std::ops::Index<LegId> for Legs {
    type Output = Leg;

    fn index(&self, id: LegId) -> &Leg {
        &self.all[id.number() as usize]
    }
}

impl std::ops::IndexMut<LegId> for Legs {
    fn index_mut(&mut self, id: LegId) -> &mut Leg {
        &mut self.all[id.number() as usize]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::wire::sip::Draft;

    #[test]
    fn early_dialogs_past_the_bound_are_not_remembered() {
        let text =
            "INVITE sip:b@h SIP/2.0\r\nFrom: <sip:a@h>;tag=a\r\nTo: <sip:b@h>\r\nCall-ID: 1\r\nCSeq: 1 INVITE\r\n\r\n";
        let invite = Message::parse(text).unwrap();
        let ringing = |end: u32| Draft::response_to(&invite, 180, Some(&end.to_string())).finish();
        let mut leg = Leg::new(None, None, false, LegState::Cancelling, None);
        (1..=18).for_each(|end| leg.follow(&invite, &ringing(end), true));
        assert!(leg.dialog.as_ref().unwrap().owns(&ringing(18)));
        assert_eq!([1, 16, 17].map(|end| leg.take_fork(&ringing(end)).is_some()), [true, true, false]);
    }
}
