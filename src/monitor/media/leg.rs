//! The media plane of one call between the device and a peer.

use std::sync::LazyLock;
use std::time::{Duration, Instant};

use super::claim::{Claim, Origin};
use super::permit::Permit;
use super::sessions::SessionKey;
use super::terms::Terms;
use super::usage::Usage;
use crate::event::LegId;
use crate::monitor::calls::{Call, DeviceRole, Identity, Moment};
use crate::monitor::{Sighting, Surroundings};
use crate::wire::floor::{Kind, Message};
use crate::wire::sip::{self, Header, Method};

pub struct Leg {
    pub id: LegId,
    pub session: SessionKey,
    pub role: DeviceRole,
    pub member: Option<Identity>,
    pub is_private: bool,
    pub is_with_client: bool,
    pub is_begun_by_device: bool,
    pub terms: Terms,
    pub is_answered: bool,
    /// The peer has accepted the call for its user, ahead of the answer.
    pub is_promised: bool,
    /// The ACK of the answer.
    pub confirmed: Option<Instant>,
    /// Either end has begun to end it.
    pub leaving: Option<Instant>,
    /// The message by which the device shows that the call has ended.
    pub over: Option<Moment>,
    /// `None` until floor control or speech is used, which most calls of a load never do.
    used: Option<Box<Usage>>,
}

impl Leg {
    pub fn new(call: &Call, session: SessionKey) -> Self {
        Self {
            id: call.leg,
            session,
            role: call.role,
            member: call.member.clone(),
            is_private: call.is_private,
            is_with_client: call.is_with_client,
            is_begun_by_device: call.is_begun_by_device,
            terms: Terms::default(),
            is_answered: false,
            is_promised: false,
            confirmed: None,
            leaving: None,
            over: None,
            used: None,
        }
    }

    pub fn used(&self) -> &Usage {
        static UNUSED: LazyLock<Usage> = LazyLock::new(Usage::default);
        self.used.as_deref().unwrap_or(&UNUSED)
    }

    pub fn used_mut(&mut self) -> &mut Usage {
        self.used.get_or_insert_default()
    }

    pub fn claim(&self) -> Option<&Claim> {
        self.used().claim.as_ref()
    }

    pub fn is_to_member(&self) -> bool {
        self.role == DeviceRole::Focus
    }

    pub fn is_up(&self) -> bool {
        self.is_answered && self.leaving.is_none()
    }

    /// Whether the device's floor control has surely taken this member in.
    pub fn is_seated(&self, at: Instant, slack: Duration) -> bool {
        let has_begun = self.used().of_device.has_any() || self.confirmed.is_some_and(|since| at > since + slack * 2);
        self.is_to_member() && self.is_up() && self.terms.has_floor() && has_begun
    }

    pub fn follow_sip(&mut self, message: &sip::Message, call: &Call, seen: &Sighting) {
        let (now, is_by_device) = (Moment { at: seen.event.at, number: seen.number }, seen.is_from_device());
        let side = self.terms.follow(message, is_by_device, now.at, now.number);
        if let Some(floor) = side.and_then(|side| side.floor) {
            match (self.is_to_member(), is_by_device) {
                (true, false) if floor.implicit_request || floor.granted => self.ask_implicitly(now, seen.around),
                (true, true) if floor.granted && self.claim().is_some_and(Claim::is_open) => {
                    self.used_mut().claim.iter_mut().for_each(|claim| claim.grant(None, now));
                }
                // A grant that the offer did not allow for has no effect (TS 24.380 14.4).
                (false, false)
                    if floor.granted
                        && self.terms.agreed.and_then(|agreed| agreed.device.floor).is_some_and(|own| own.granted) =>
                {
                    self.used_mut().permit = Some(Permit::new(None, now))
                }
                _ => {}
            }
        }
        self.is_answered = call.answered.is_some();
        self.is_promised |= !is_by_device && message.has(Header::PAnswerState);
        if self.is_answered && message.method() == Some(&Method::Ack) {
            self.confirmed.get_or_insert(now.at);
        }
        if call.ended.is_some() && self.leaving.is_none() {
            self.leaving = Some(now.at);
            if let Some(claim) = self.used.as_mut().and_then(|used| used.claim.as_mut()) {
                claim.release(now.at, seen.around);
            }
        }
        let ends_it = || match (message.cseq().map(|cseq| cseq.method), message.status()) {
            (Some(Method::Bye), None | Some(200..300)) => true,
            (Some(Method::Ack), None) | (Some(Method::Invite), Some(300..)) => !self.is_answered,
            _ => false,
        };
        if is_by_device && self.leaving.is_some() && ends_it() {
            self.over.get_or_insert(now);
        }
    }

    fn ask_implicitly(&mut self, now: Moment, around: &Surroundings) {
        let origin = if self.is_answered { Origin::Upgrade } else { Origin::Joining };
        match &mut self.used_mut().claim {
            Some(claim) if claim.is_repeated_at(now.at, around) => claim.origin = origin,
            claim => *claim = Some(Claim::new(origin, now)),
        }
    }

    pub fn follow_floor(&mut self, message: &Message, may_be_dual: bool, seen: &Sighting) {
        let (now, is_by_device) = (Moment { at: seen.event.at, number: seen.number }, seen.is_from_device());
        let is_own = self.member.is_some() && message.granted_party().map(Identity::new) == self.member;
        let (role, is_private, kind) = (self.role, self.is_private, message.kind);
        let used = self.used_mut();
        match (role, is_by_device) {
            (DeviceRole::Focus, true) => used.follow_focus(message, is_own, may_be_dual, now, seen.around),
            (DeviceRole::Focus, false) => used.follow_member(message, now, seen.around),
            _ => used.follow_permit(message, is_by_device, role == DeviceRole::Constituent, now),
        }
        if is_by_device {
            used.of_device.note(kind, now.at);
            if let Some(acknowledged) = Usage::acknowledged(message).filter(|_| kind == Kind::Ack) {
                used.acks.note(acknowledged, now.at);
            }
        } else {
            used.of_peer.note(kind, now.at);
            if message.ack_required {
                used.acks_asked.note(kind, now.at);
            }
            used.is_role_in_doubt |= match role {
                DeviceRole::Focus => is_private && matches!(kind, Kind::Idle | Kind::Taken | Kind::Granted),
                _ => kind == Kind::Request,
            };
        }
    }
}
