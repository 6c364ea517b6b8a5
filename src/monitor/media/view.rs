//! One call among those that share its floor, as it stands just before an event.

use std::time::Instant;

use super::claim::{Claim, Hold, Origin};
use super::leg::Leg;
use super::radios::Radios;
use super::sessions::{Session, SessionKey, Sessions};
use crate::monitor::calls::{DeviceRole, Identity, Moment};
use crate::monitor::{Sight, Surroundings};
use crate::population::{Group, User};
use crate::suite::cast::PartyId;
use crate::wire::floor::Message;

pub struct View<'a> {
    pub now: Moment,
    pub is_by_device: bool,
    pub around: &'a Surroundings<'a>,
    pub leg: &'a Leg,
    pub session: &'a Session,
    pub all: &'a Sessions,
}

/// Who decides on the floor of the device's members.
#[derive(Clone, Copy)]
pub enum Control<'a> {
    Arbiter,
    /// The server at the end of this call.
    Relay(&'a Leg),
    Unknown,
}

impl<'a> View<'a> {
    pub fn at(&self) -> Instant {
        self.now.at
    }

    pub fn radios(&self) -> &'a Radios {
        &self.all.radios
    }

    /// Whether every call of the session is seen, and every act of its radios.
    pub fn sees_all(&self) -> bool {
        self.around.sight == Sight::Whole
            && self.around.cast.is_some()
            && !self.session.is_overfull
            && !self.session.has_constituents
    }

    pub fn legs(&self) -> impl Iterator<Item = &'a Leg> + use<'a> {
        let all = self.all;
        self.session.legs.iter().filter_map(move |leg| all.legs.get(leg))
    }

    /// The calls of the session in which the device is the focus.
    pub fn members(&self) -> impl Iterator<Item = &'a Leg> + use<'a> {
        self.legs().filter(|leg| leg.is_to_member())
    }

    pub fn others(&self) -> impl Iterator<Item = &'a Leg> + use<'a> {
        let own = self.leg.id;
        self.members().filter(move |leg| leg.id != own)
    }

    /// Of whatever session.
    pub fn latest_legs(&self) -> impl Iterator<Item = &'a Leg> + use<'a> {
        self.all.legs.values().rev().take(16)
    }

    /// Among the latest calls.
    pub fn has_other_session(&self) -> bool {
        self.latest_legs().any(|leg| leg.is_up() && leg.session != self.leg.session)
    }

    pub fn control(&self) -> Control<'a> {
        let mut above = self.legs().filter(|leg| !leg.is_to_member());
        match (above.next(), above.next()) {
            (Some(leg), None) if leg.role == DeviceRole::Constituent && leg.is_up() && leg.terms.has_floor() => {
                Control::Relay(leg)
            }
            (None, _) if self.leg.is_private && !self.leg.is_with_client => Control::Arbiter,
            (None, _) if self.group_party().zip(self.around.cast).is_some_and(|(group, cast)| cast[group].in_iwf) => {
                Control::Arbiter
            }
            _ => Control::Unknown,
        }
    }

    pub fn is_arbiter(&self) -> bool {
        matches!(self.control(), Control::Arbiter)
    }

    fn group_party(&self) -> Option<PartyId> {
        let SessionKey::Group(group) = &self.leg.session else { return None };
        group.party(self.around).filter(|_| !self.radios().is_reconfigured)
    }

    /// As the profile has it, while that is how the device is set.
    pub fn group(&self) -> Option<&'a Group> {
        self.around.cast?.group(self.group_party()?)
    }

    pub fn user(&self, leg: &Leg) -> Option<&'a User> {
        self.around.cast?.user(leg.member.as_ref()?.party(self.around)?).filter(|_| !self.radios().is_reconfigured)
    }

    pub fn is_receive_only(&self) -> Option<bool> {
        let name = self.name(self.leg);
        self.user(self.leg)?;
        self.group().map(|group| group.receive_only.iter().any(|member| member == name))
    }

    /// Whom the call stands for, in a finding.
    pub fn name(&self, leg: &'a Leg) -> &'a str {
        match (&leg.member, &leg.session) {
            (Some(identity), _) | (None, SessionKey::Group(identity)) => identity.name(self.around),
            (None, SessionKey::Alone(_)) => "the peer",
        }
    }

    pub fn radio(&self, identity: &Identity) -> Option<PartyId> {
        let cast = self.around.cast?;
        identity.party(self.around).filter(|party| cast[*party].in_iwf && !cast[*party].is_group)
    }

    pub fn names_radio(&self, message: &Message) -> bool {
        message.user().is_some_and(|user| self.radio(&Identity::new(user)).is_some())
    }

    pub fn standing_claim(&self, leg: &'a Leg) -> Option<&'a Claim> {
        leg.claim().filter(|claim| claim.may_stand(self.at(), self.around))
    }

    /// A member who has the floor beyond doubt, and has it alone.
    pub fn sure_holder(&self) -> Option<(&'a Leg, &'a Hold)> {
        let hold = |leg: &'a Leg| Some((leg, leg.claim()?.sure_hold(self.at(), self.around)?));
        self.members().filter(|_| !self.session.has_dual_floor).find_map(hold)
    }

    /// The member for whom a relay sends this Floor Request up.
    pub fn asker(&self, request: &Message) -> Option<&'a Leg> {
        if request.user().is_some() {
            return self.addressee(request).filter(|leg| self.standing_claim(leg).is_some());
        }
        let is_waiting = |claim: &Claim| claim.origin == Origin::Request && !claim.is_passed_up;
        let mut waiting = self.members().filter(|leg| self.standing_claim(leg).is_some_and(is_waiting));
        let only = waiting.next().filter(|_| waiting.next().is_none() && !self.radios().is_any_active());
        self.addressee(request).or(only)
    }

    /// The member whom a message above a relay names, by User ID or else by Track Info.
    pub fn addressee(&self, message: &Message) -> Option<&'a Leg> {
        let (user, track) = (message.user().map(Identity::new), message.track_info());
        let is_named = |leg: &&Leg| match (&user, track) {
            (Some(_), _) => leg.member == user,
            (None, Some(track)) => leg.used().references_above.as_ref() == Some(&track.references),
            (None, None) => false,
        };
        self.members().filter(is_named).last()
    }
}
