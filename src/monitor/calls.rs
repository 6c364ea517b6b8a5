//! The MCPTT calls that the events show, as every monitor needs them. It judges nothing.

use std::collections::BTreeMap;
use std::time::Instant;

use super::Surroundings;
use crate::event::{Event, Fit, LegId, What};
use crate::population::lookup_key;
use crate::result::Direction;
use crate::suite::cast::{Hosted, PartyId};
use crate::wire::mcptt::{self, Info};
use crate::wire::sip::{Message, Method};

/// Past it the oldest is forgotten, and the monitors say no more of it.
const MOST_CALLS: usize = 10_000;

/// A plain SIP call, which has no mcptt-info, is not among them.
#[derive(Default)]
pub(super) struct Calls(Option<Box<Known>>);

#[derive(Default)]
struct Known {
    calls: BTreeMap<LegId, Call>,
    /// Those who have registered with the device.
    clients: Vec<PartyId>,
}

/// One INVITE dialog between the device and the other end.
pub(super) struct Call {
    pub leg: LegId,
    pub is_begun_by_device: bool,
    pub role: DeviceRole,
    /// The other end is a client of the device's own server, and not an MCPTT server.
    pub is_with_client: bool,
    pub is_private: bool,
    /// The one whose call this is: a user of the other end where the device is the focus, and otherwise a radio.
    pub member: Option<Identity>,
    /// In a temporary group, the group that is homed in the device.
    pub group: Option<Identity>,
    pub invited: Moment,
    /// The 2xx to its first INVITE.
    pub answered: Option<Moment>,
    /// From then on the device surely knows that the call is up: when it answered, or acknowledged the answer.
    pub known_up: Option<Instant>,
    /// The BYE or the refusal, and which way it went.
    pub ended: Option<(Moment, Direction)>,
    /// The other end is a constituent group of the device's temporary group. Several users share such a call, and no
    /// monitor tells them apart, so none is shown it.
    is_shared: bool,
}

/// What the device is in one call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum DeviceRole {
    /// The focus for a member, as controlling or as non-controlling function.
    Focus,
    /// It stands for a radio.
    Participating,
    /// It stands for its group, towards a temporary group's controlling function.
    Constituent,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Moment {
    pub at: Instant,
    pub number: Option<usize>,
}

/// An MCPTT ID, in a form that is equal for all the ways of writing it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Identity(String);

impl Identity {
    pub fn new(uri: &str) -> Self {
        Self(lookup_key(uri))
    }

    pub fn party(&self, around: &Surroundings) -> Option<PartyId> {
        around.cast?.with_id(&self.0)
    }

    /// Its name in the profile, or else the ID.
    pub fn name<'a>(&'a self, around: &Surroundings<'a>) -> &'a str {
        around.cast.zip(self.party(around)).map_or(&self.0, |(cast, party)| &cast[party].name)
    }
}

impl Calls {
    pub fn is_blank(&self) -> bool {
        self.0.is_none()
    }

    pub fn get(&self, leg: LegId) -> Option<&Call> {
        self.0.as_ref()?.calls.get(&leg).filter(|call| !call.is_shared)
    }

    pub fn is_shared(&self, leg: LegId) -> bool {
        self.0.as_ref().and_then(|known| known.calls.get(&leg)).is_some_and(|call| call.is_shared)
    }

    /// The oldest first, those that have ended too.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &Call> {
        self.0.iter().flat_map(|known| known.calls.values()).filter(|call| !call.is_shared)
    }

    pub fn is_client(&self, party: Option<PartyId>) -> bool {
        self.0.as_ref().zip(party).is_some_and(|(known, party)| known.clients.contains(&party))
    }

    pub fn follow(&mut self, event: &Event, number: Option<usize>, info: Option<&Info>, around: &Surroundings) {
        let What::Sip(sip) = &event.what else { return };
        let (message, now) = (sip.plain(), Moment { at: event.at, number });
        match (message.method(), event.leg, info) {
            _ if matches!(sip.fit, Fit::Repeat | Fit::Leftover | Fit::Stray | Fit::Fork | Fit::Late) => {}
            (Some(Method::Register), ..) if event.direction == Direction::Sent && !self.is_client(event.party) => {
                self.0.get_or_insert_default().clients.extend(event.party);
            }
            (Some(Method::Invite), Some(leg), Some(info)) if message.to_tag().is_none() => {
                let call = Call::new(leg, event, now, (message, info), self.is_client(event.party), around);
                let calls = &mut self.0.get_or_insert_default().calls;
                calls.insert(leg, call);
                if calls.len() > MOST_CALLS {
                    calls.pop_first();
                }
            }
            (_, Some(leg), _) if let Some(call) = self.0.as_mut().and_then(|known| known.calls.get_mut(&leg)) => {
                // Only a constituent group gives its floor's state, so this shows one that the profile does not.
                call.is_shared |=
                    event.direction == Direction::Sent && info.is_some_and(|info| info.get("floor-state").is_some());
                call.follow(message, event.direction, now);
            }
            _ => {}
        }
    }
}

impl Call {
    fn new(
        leg: LegId,
        event: &Event,
        invited: Moment,
        (invite, info): (&Message, &Info),
        is_with_client: bool,
        around: &Surroundings,
    ) -> Self {
        let named = |element| info.get(element).map(Identity::new);
        let (called, caller, calling_group) =
            (named("mcptt-request-uri"), named("mcptt-calling-user-id"), named("mcptt-calling-group-id"));
        let is_begun_by_device = event.direction == Direction::Received;
        let is_private = info.get("session-type") == Some("private");
        let calls_group = around.cast.zip(called.as_ref().and_then(|called| called.party(around)));
        let calls_group = calls_group.map(|(cast, party)| cast[party].is_group);
        let is_from_focus = mcptt::is_from_focus(invite) || !is_private && calls_group == Some(false);
        let (role, member, group) = match (is_begun_by_device, is_from_focus, calls_group == Some(true)) {
            (true, true, true) => (DeviceRole::Constituent, None, calling_group),
            (false, true, true) => (DeviceRole::Constituent, None, called),
            (true, true, false) => (DeviceRole::Focus, called, calling_group),
            (false, true, false) => (DeviceRole::Participating, called, calling_group),
            (true, false, _) => (DeviceRole::Participating, caller, called),
            (false, false, _) => (DeviceRole::Focus, caller, named("associated-group-id").or(called)),
        };
        let own_id = || around.cast.zip(event.party).map(|(cast, party)| Identity::new(&cast[party].id));
        Self {
            leg,
            is_begun_by_device,
            role: if is_with_client { DeviceRole::Focus } else { role },
            is_with_client,
            is_private,
            member: if is_with_client { own_id() } else { member },
            group: group.filter(|_| !is_private),
            invited,
            answered: None,
            known_up: None,
            ended: None,
            is_shared: around
                .cast
                .zip(event.party)
                .is_some_and(|(cast, party)| cast[party].hosted == Some(Hosted::Constituent)),
        }
    }

    fn follow(&mut self, message: &Message, direction: Direction, now: Moment) {
        let is_from_callee = (direction == Direction::Sent) == self.is_begun_by_device;
        let is_about_invite = || message.cseq().is_some_and(|cseq| cseq.method == Method::Invite);
        match message.status() {
            _ if self.ended.is_some() => {}
            None if message.method() == Some(&Method::Bye) => self.ended = Some((now, direction)),
            None if message.method() == Some(&Method::Ack) && self.answered.is_some() => {
                self.known_up.get_or_insert(now.at);
            }
            Some(status @ 200..) if self.answered.is_none() && is_from_callee && is_about_invite() => {
                if status < 300 {
                    self.answered = Some(now);
                    self.known_up = Some(now.at).filter(|_| !self.is_begun_by_device);
                } else {
                    self.ended = Some((now, direction));
                }
            }
            _ => {}
        }
    }

    pub fn is_up(&self) -> bool {
        self.answered.is_some() && self.ended.is_none()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::event::{Seal, SipEvent};
    use crate::suite::profile::Profile;

    #[test]
    fn past_the_bound_the_oldest_call_is_forgotten() {
        let message = Message::parse("INVITE sip:h SIP/2.0\r\nTo: <sip:b@h>\r\n\r\n").unwrap();
        let what = What::Sip(SipEvent { message, protection: Seal::Off, transaction: None, fit: Fit::Own });
        let (mut event, mut calls) = (Event::new(Instant::now(), Direction::Sent, what), Calls::default());
        let (profile, info) = (Profile::default(), Info::default());
        let around = Surroundings::unknown(&profile);
        for leg in 0..=10_000 {
            event.leg = Some(LegId::new(leg));
            calls.follow(&event, None, Some(&info), &around);
        }
        assert!(calls.iter().map(|call| call.leg.number()).eq(1..=10_000));
    }
}
