//! The calls that share one floor.

use std::collections::BTreeMap;
use std::time::Instant;

use super::leg::Leg;
use super::permit::Permit;
use super::radios::Radios;
use super::view::View;
use crate::event::LegId;
use crate::monitor::calls::{Call, DeviceRole, Identity, Moment};
use crate::monitor::{Sighting, Surroundings};
use crate::wire::floor::{Indicator, Kind, Message};
use crate::wire::sip;

/// Past it the oldest is forgotten.
const MOST_LEGS: usize = 10_000;
/// Further calls of a session are left out, so that the work for one message stays small.
const MOST_PEERS: usize = 64;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum SessionKey {
    /// For a regrouped group, its temporary group.
    Group(Identity),
    Alone(LegId),
}

#[derive(Default)]
pub struct Session {
    /// Those that have ended lately too.
    pub legs: Vec<LegId>,
    pub is_overfull: bool,
    /// The device hosts it for a temporary group. The calls to its constituent groups are not followed.
    pub has_constituents: bool,
    /// The device has had a call to a temporary group's controlling function for it.
    pub has_server_above: bool,
    pub has_dual_floor: bool,
    /// An emergency or imminent peril, in which local policy can raise any priority.
    pub is_urgent: bool,
    pub is_broadcast: bool,
    /// The server above a relay has told one member alone who has the floor.
    pub has_singled_out: bool,
    /// Someone has asked for privacy, or the server above has withheld a name.
    pub has_privacy: bool,
    /// The latest time at which a call of it began to end.
    pub last_leaving: Option<Instant>,
}

#[derive(Default)]
pub struct Sessions {
    pub(super) legs: BTreeMap<LegId, Leg>,
    sessions: BTreeMap<SessionKey, Session>,
    pub(super) radios: Radios,
}

impl SessionKey {
    fn of(call: &Call, around: &Surroundings) -> Self {
        let Some(group) = &call.group else { return Self::Alone(call.leg) };
        let temporary = around.cast.and_then(|cast| {
            let temporary = cast.named(cast.group(group.party(around)?)?.regrouped_into.as_ref()?)?;
            Some(Identity::new(&cast[temporary].id))
        });
        Self::Group(temporary.unwrap_or_else(|| group.clone()))
    }
}

impl Sessions {
    pub fn get(&self, leg: LegId) -> Option<(&Leg, &Session)> {
        let leg = self.legs.get(&leg)?;
        Some((leg, self.sessions.get(&leg.session)?))
    }

    pub(super) fn view<'a>(&'a self, seen: &Sighting<'a>) -> Option<View<'a>> {
        let (leg, session) = self.get(seen.event.leg?)?;
        let now = Moment { at: seen.event.at, number: seen.number };
        Some(View { now, is_by_device: seen.is_from_device(), around: seen.around, leg, session, all: self })
    }

    pub(super) fn follow_sip(&mut self, seen: &Sighting, message: &sip::Message) {
        let Some(call) = seen.call else { return self.leave_out_shared(seen) };
        if call.invited.at == seen.event.at && !self.legs.contains_key(&call.leg) {
            self.open(call, seen);
        }
        let Some((leg, session)) = self.get_mut(seen) else { return };
        leg.follow_sip(message, call, seen);
        session.last_leaving = session.last_leaving.max(leg.leaving);
        session.has_privacy |= message.values("Privacy").any(|value| !value.eq_ignore_ascii_case("none"));
        if let Some(info) = seen.info {
            let has = |name| info.flag(name) == Some(true);
            session.is_urgent |= has("emergency-ind") || has("imminentperil-ind") || has("alert-ind");
            session.is_broadcast |= has("broadcast-ind");
            if seen.is_from_device() && info.get("floor-state") == Some("floor-taken") {
                leg.used_mut().permit.get_or_insert_with(|| Permit::new(None, call.invited));
            }
        }
    }

    /// A call can turn out to be a constituent group's after it has been opened.
    fn leave_out_shared(&mut self, seen: &Sighting) {
        let Some(id) = seen.event.leg.filter(|leg| seen.calls.is_shared(*leg)) else { return };
        if let Some(session) = self.legs.remove(&id).and_then(|leg| self.sessions.get_mut(&leg.session)) {
            session.has_constituents = true;
            session.legs.retain(|leg| *leg != id);
        }
    }

    pub(super) fn follow_floor(&mut self, seen: &Sighting, message: &Message) {
        self.follow_relay(seen, message);
        let Some((leg, session)) = self.get_mut(seen) else { return };
        if session.has_server_above && !seen.is_from_device() {
            leg.used_mut().keep(message, Moment { at: seen.event.at, number: seen.number });
        }
        let has = |bit| message.indicator().contains(bit);
        session.has_dual_floor |= has(Indicator::DUAL_FLOOR);
        session.is_urgent |= has(Indicator::EMERGENCY) || has(Indicator::IMMINENT_PERIL) || has(Indicator::SYSTEM);
        session.is_broadcast |= has(Indicator::BROADCAST);
        session.has_privacy |=
            !seen.is_from_device() && message.kind == Kind::Taken && message.granted_party().is_none();
        session.has_singled_out |=
            !leg.is_to_member() && matches!(message.kind, Kind::Idle | Kind::Taken) && message.track_info().is_some();
        leg.follow_floor(message, session.has_dual_floor, seen);
    }

    pub(super) fn follow_speech(&mut self, seen: &Sighting) {
        let Some(leg) = seen.event.leg.and_then(|leg| self.legs.get_mut(&leg)) else { return };
        let (used, at) = (leg.used_mut(), seen.event.at);
        if seen.is_from_device() {
            used.device_spoke = Some(at);
        } else {
            used.peer_spoke = Some(at);
            used.claim.iter_mut().for_each(|claim| claim.speak(at, seen.around));
        }
    }

    /// Notes on a member's call what passes above a relay for that member.
    fn follow_relay(&mut self, seen: &Sighting, message: &Message) {
        let Some(view) = self.view(seen).filter(|view| !view.leg.is_to_member()) else { return };
        let members: Vec<_> = match (message.kind, view.is_by_device) {
            (Kind::Request, true) => view.asker(message).map(|member| member.id).into_iter().collect(),
            (Kind::Granted, false) => match view.addressee(message) {
                Some(member) => vec![member.id],
                None if view.names_radio(message) => return,
                None => view.members().map(|member| member.id).collect(),
            },
            _ => return,
        };
        for member in members {
            let Some(used) = self.legs.get_mut(&member).map(Leg::used_mut) else { continue };
            if message.kind == Kind::Granted {
                used.granted_above = Some(seen.event.at);
            } else {
                used.references_above = message.track_info().map(|track| track.references.clone());
                used.claim.iter_mut().for_each(|claim| claim.is_passed_up = true);
            }
        }
    }

    fn get_mut(&mut self, seen: &Sighting) -> Option<(&mut Leg, &mut Session)> {
        let leg = self.legs.get_mut(&seen.event.leg?)?;
        let session = self.sessions.get_mut(&leg.session)?;
        Some((leg, session))
    }

    fn open(&mut self, call: &Call, seen: &Sighting) {
        let key = SessionKey::of(call, seen.around);
        let session = self.sessions.entry(key.clone()).or_default();
        let is_recent = |leg: &Leg| leg.leaving.is_none_or(|since| seen.event.at <= since + seen.around.patience());
        session.legs.retain(|leg| self.legs.get(leg).is_some_and(is_recent));
        if session.legs.is_empty() && !session.is_overfull {
            let group = seen.around.cast.zip(call.group.as_ref().and_then(|group| group.party(seen.around)));
            let has_constituents = group.is_some_and(|(cast, group)| cast[group].hosted.is_some());
            *session = Session { has_constituents, ..Session::default() };
        }
        session.is_overfull |= session.legs.len() == MOST_PEERS;
        session.legs.extend((!session.is_overfull).then_some(call.leg));
        session.has_server_above |= call.role == DeviceRole::Constituent;
        let mut leg = Leg::new(call, key);
        // In a running call that the temporary group takes in, a talker keeps the floor (TS 29.380 6.3.5.8.3).
        let is_running = |id| self.legs.get(id).is_some_and(|leg: &Leg| leg.is_to_member() && leg.is_up());
        if leg.role == DeviceRole::Constituent && !leg.is_begun_by_device && session.legs.iter().any(is_running) {
            leg.used_mut().permit = Some(Permit::new(None, call.invited));
        }
        self.legs.insert(call.leg, leg);
        if self.legs.len() > MOST_LEGS
            && let Some((id, oldest)) = self.legs.pop_first()
            && let Some(session) = self.sessions.get_mut(&oldest.session)
        {
            session.legs.retain(|leg| *leg != id);
            if session.legs.is_empty() {
                self.sessions.remove(&oldest.session);
            }
        }
    }
}
