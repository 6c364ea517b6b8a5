//! The media state of one call: its legs, its radios, and the floor control between them.

use std::sync::{Arc, Weak};
use std::time::Instant;

use super::control::FloorControl;
use super::edge::Delayed;
use super::leg::{MediaLeg, ServerTerms, Terms};
use super::packer::Packer;
use super::radio::Button;
use super::security::SpeechSecurity;
use super::session::SharedCall;
use super::speech::Talker;
use super::{
    Media, MediaError, MediaEvent, MediaEventKind, MediaLegId, Member, Offer, Peer, Radio, Role, SessionSettings, now,
};
use crate::lmr::{FloorState, Notice};
use crate::net::Channel;
use crate::stack::floor::{self, FloorOutput, MemberId, Participant, Procedures, State};
use crate::wire::floor::{Kind, Message};

const NO_SUCH_LEG: MediaError = MediaError::Unacceptable("the leg has ended");

/// A radio in a call. The IWF plays its floor participant.
pub(super) struct RadioSeat {
    pub id: MemberId,
    pub member: Member,
    pub radio: Arc<Radio>,
    pub ssrc: u32,
    participant: Participant,
}

pub(super) struct MediaCall {
    pub media: Media,
    pub settings: SessionSettings,
    pub control: FloorControl,
    pub legs: Vec<MediaLeg>,
    pub seats: Vec<RadioSeat>,
    pub voices: Vec<Talker>,
    pub delayed: Vec<Delayed>,
    pub packers: Vec<Packer>,
    pub security: SpeechSecurity,
    shared: Weak<SharedCall>,
    key: u64,
    last_id: u32,
    /// Floor control begins, for the radios too, when the first leg starts.
    running: bool,
}

impl MediaCall {
    pub fn new(media: Media, shared: Weak<SharedCall>, key: u64, settings: SessionSettings) -> Self {
        Self {
            control: FloorControl::new(&settings, media.0.timers, now()),
            media,
            settings,
            legs: Vec::new(),
            seats: Vec::new(),
            voices: Vec::new(),
            delayed: Vec::new(),
            packers: Vec::new(),
            security: SpeechSecurity::default(),
            shared,
            key,
            last_id: 0,
            running: false,
        }
    }

    pub fn leg(&self, id: MediaLegId) -> Option<&MediaLeg> {
        self.legs.iter().find(|leg| leg.id == id)
    }

    pub fn leg_mut(&mut self, id: MediaLegId) -> Option<&mut MediaLeg> {
        self.legs.iter_mut().find(|leg| leg.id == id)
    }

    pub fn seat_of(&self, radio: &str) -> Option<usize> {
        self.seats.iter().position(|seat| seat.member.id == radio)
    }

    pub fn party_of(&self, id: MediaLegId) -> String {
        self.leg(id).map(|leg| leg.peer.id().to_owned()).unwrap_or_default()
    }

    pub fn first_party(&self) -> String {
        self.legs.first().map(|leg| leg.peer.id().to_owned()).unwrap_or_default()
    }

    pub fn add_leg(&mut self, peer: Peer) -> Result<MediaLegId, MediaError> {
        self.last_id += 1;
        let id = MediaLegId(self.last_id);
        self.note_latest_leg(&peer, id);
        let (security, lease) = (self.security_towards(&peer), self.media.0.ports.lease(self.shared.clone(), id)?);
        self.legs.push_mut(MediaLeg::new(id, peer, lease)).security = security;
        Ok(id)
    }

    fn note_latest_leg(&self, peer: &Peer, id: MediaLegId) {
        const MOST_PARTIES: usize = 1024;
        if self.media.0.edge.get().is_some() {
            let mut latest = super::lock(&self.media.0.latest_legs);
            if latest.len() == MOST_PARTIES {
                latest.clear();
            }
            latest.insert(peer.id().to_owned(), (self.shared.clone(), id));
        }
    }

    pub fn offer(&mut self, peer: Peer) -> Result<(MediaLegId, String), MediaError> {
        let (terms, id) = (self.terms(), self.add_leg(peer)?);
        let leg = self.legs.last_mut().ok_or(NO_SUCH_LEG)?;
        leg.key_attribute = self.security.key_attribute.clone();
        Ok((id, leg.offer(&self.settings.codecs, terms)))
    }

    pub fn answer(&mut self, id: MediaLegId, offer: &Offer, is_upgrade: bool) -> Result<String, MediaError> {
        if offer.is_secure && self.speech_keys().is_none() {
            return Err(MediaError::Unacceptable("there is no key for SRTP"));
        }
        let member = self.settings.seated(self.leg(id).ok_or(NO_SUCH_LEG)?.floor_member());
        // In a running call the floor could be taken between the answer and the leg's start.
        let as_server = self.control.server().map(|server| ServerTerms {
            priority_levels: self.settings.priority_levels,
            may_grant: !self.running && server.would_grant(&member),
            is_upgrade,
        });
        let terms = Terms { as_server, ..self.terms() };
        let answer = self.leg_mut(id).ok_or(NO_SUCH_LEG)?.answer(offer, terms);
        self.update_members();
        Ok(answer)
    }

    pub fn accept_answer(&mut self, id: MediaLegId, description: &[u8]) -> Result<(), MediaError> {
        self.leg_mut(id).ok_or(NO_SUCH_LEG)?.accept_answer(description)?;
        self.update_members();
        Ok(())
    }

    pub fn start(&mut self, id: MediaLegId) {
        let Some(leg) = self.leg_mut(id).filter(|leg| !leg.started) else { return };
        leg.started = true;
        leg.security.iter_mut().for_each(|security| security.start_reports());
        let early = std::mem::take(&mut leg.early);
        self.join_leg(id);
        if !std::mem::replace(&mut self.running, true) {
            (0..self.seats.len()).for_each(|seat| self.join_seat(seat));
        }
        for (source, datagram) in early {
            self.receive(id, Channel::Floor, source, datagram);
        }
    }

    pub fn remove_leg(&mut self, id: MediaLegId) {
        self.legs.retain(|leg| leg.id != id);
        self.control.leave(MemberId(id.0), now());
    }

    pub fn add_radio(&mut self, member: Member) {
        if self.seat_of(&member.id).is_some() {
            return;
        }
        self.last_id += 1;
        let (radio, ssrc) = (self.media.radio(&member.id), fastrand::u32(1..));
        radio.enter(self.shared.clone());
        let participant = Participant::new(ssrc, None, &self.media.0.timers);
        self.seats.push(RadioSeat { id: MemberId(self.last_id), member, radio, ssrc, participant });
        if self.running {
            self.join_seat(self.seats.len() - 1);
        }
    }

    pub fn remove_radio(&mut self, radio: &str) {
        if let Some(seat) = self.seat_of(radio).map(|index| self.seats.remove(index)) {
            seat.radio.leave(&self.shared);
            self.control.leave(seat.id, now());
        }
    }

    /// Ends everything without a further message.
    pub fn close(&mut self) {
        self.legs.clear();
        self.delayed.clear();
        for seat in self.seats.drain(..) {
            seat.radio.leave(&self.shared);
        }
        self.control = FloorControl::new(&self.settings, self.media.0.timers, now());
    }

    pub fn set_role(&mut self, role: Role) {
        if std::mem::replace(&mut self.settings.role, role) == role {
            return;
        }
        let requests = self.control.server().map(|server| server.standing_requests());
        // The talker may not have spoken yet, so the SSRC of the grant comes first.
        let granted = |id| requests.iter().flatten().find(|(member, _)| *member == id).map(|(_, request)| request.ssrc);
        let talker = self.own_talker().map(|(id, member, ssrc)| (id, member, granted(id).unwrap_or(ssrc)));
        let kept = talker.as_ref().map(|(id, ..)| *id);
        self.control = FloorControl::new(&self.settings, self.media.0.timers, now());
        if let Some((relay, requests)) = self.control.relay().zip(requests) {
            relay.inherit(requests);
        }
        if let Some((id, member, ssrc)) = talker {
            self.control.join_talking(id, member, ssrc, now());
        }
        let started = self.legs.iter().filter(|leg| leg.started && Some(leg.member_id()) != kept);
        started.map(|leg| leg.id).collect::<Vec<_>>().into_iter().for_each(|leg| self.join_leg(leg));
        for seat in 0..self.seats.len() {
            if self.running && Some(self.seats[seat].id) != kept {
                self.join_seat(seat);
            }
        }
    }

    /// The member or radio of this call who has the floor, with the SSRC of their speech.
    fn own_talker(&self) -> Option<(MemberId, floor::Member, u32)> {
        let user = self.control.talker()?;
        let radio = self.seat_of(user).map(|index| &self.seats[index]);
        let leg = self.legs.iter().find(|leg| matches!(&leg.peer, Peer::Member(member) if member.id == user));
        (radio.map(|seat| (seat.id, self.seat_member(seat), seat.ssrc)))
            .or(leg.map(|leg| (leg.member_id(), leg.floor_member(), leg.speech_ssrc)))
    }

    pub fn configure(&mut self, change: impl FnOnce(&mut SessionSettings)) {
        change(&mut self.settings);
        self.control.configure(&self.settings, now());
        for seat in &mut self.seats {
            seat.participant.indicator = self.settings.call_type.indicator();
        }
    }

    pub fn set_receive_only(&mut self, user: &str, receive_only: bool) {
        let on_legs = self.legs.iter_mut().filter_map(|leg| match &mut leg.peer {
            Peer::Member(member) => Some(member),
            Peer::Controller(_) => None,
        });
        for member in on_legs.chain(self.seats.iter_mut().map(|seat| &mut seat.member)) {
            if member.id == user {
                member.receive_only = receive_only;
            }
        }
        self.update_members();
    }

    /// The radio's button was pressed or let go.
    pub fn follow_button(&mut self, radio: &str) {
        let Some(index) = self.seat_of(radio).filter(|_| self.running) else { return };
        let seat = &mut self.seats[index];
        match seat.radio.button() {
            _ if self.settings.role == Role::NoFloorControl => {}
            Button::Up => seat.participant.release(now()),
            Button::Down | Button::Unstoppable => seat.participant.press(Some(seat.member.priority), now()),
        }
    }

    /// What the radio shows of the floor, and of who else is talking.
    pub fn display(&self, radio: &str) -> Option<(FloorState, Option<String>)> {
        let RadioSeat { participant, radio, .. } = &self.seats[self.seat_of(radio)?];
        let status = match participant.state() {
            _ if radio.button() == Button::Unstoppable => return Some((FloorState::Talking, None)),
            State::Granted => FloorState::Talking,
            State::Requesting => FloorState::Requesting,
            State::Queued => FloorState::Queued,
            _ if participant.talker().is_some() => FloorState::Listening,
            _ => FloorState::Idle,
        };
        Some((status, participant.talker().map(str::to_owned)))
    }

    pub fn may_talk(&self, seat: &RadioSeat) -> bool {
        seat.participant.state() == State::Granted || (self.running && self.settings.role == Role::NoFloorControl)
    }

    pub fn floor_from_leg(&mut self, id: MediaLegId, message: &Message) {
        self.control.receive(MemberId(id.0), message, now());
    }

    pub fn deadline(&self) -> Option<Instant> {
        let radios = self.seats.iter().filter_map(|seat| seat.participant.deadline());
        let held =
            self.delayed.iter().map(|delayed| delayed.until).chain(self.packers.iter().filter_map(Packer::deadline));
        let reports = self.legs.iter().filter_map(|leg| leg.security.as_ref()?.deadline());
        radios.chain(held).chain(reports).chain(self.control.deadline()).min()
    }

    pub fn advance(&mut self, now: Instant) {
        self.pass_delayed(now);
        self.send_reports(now);
        self.control.advance(now);
        for seat in &mut self.seats {
            seat.participant.advance(now);
        }
    }

    /// Carries floor control messages between the radios, the control and the legs until none is left.
    pub fn settle(&mut self) {
        loop {
            for seat in &mut self.seats {
                while let Some(message) = seat.participant.poll() {
                    self.control.receive(seat.id, &message, now());
                }
            }
            let kind = match self.control.poll() {
                Some(FloorOutput::Send(to, message)) => {
                    self.deliver(to, message);
                    continue;
                }
                Some(FloorOutput::BurstEnded) => MediaEventKind::BurstEnded,
                Some(FloorOutput::Inactive) => MediaEventKind::Inactive,
                None => return,
            };
            (self.media.0.events)(MediaEvent { call: self.key, kind });
        }
    }

    fn deliver(&mut self, to: MemberId, message: Message) {
        let Some(seat) = self.seats.iter_mut().find(|seat| seat.id == to) else {
            return self.send_floor(MediaLegId(to.0), message);
        };
        seat.participant.receive(&message, now());
        match message.kind {
            Kind::Deny => seat.radio.notify(Notice::FloorDenied),
            Kind::Revoke => seat.radio.notify(Notice::FloorRevoked),
            _ => {}
        }
        // A radio that never learnt of its refusal is still on the air, so the IWF asks again when it can.
        let free = message.kind == Kind::Idle && !message.is_dual_floor();
        if free && seat.radio.button() == Button::Unstoppable {
            seat.participant.press(Some(seat.member.priority), now());
        }
    }

    fn terms(&self) -> Terms {
        let controller = self.legs.iter().find(|leg| matches!(leg.peer, Peer::Controller(_)) && leg.remote.is_some());
        let above = controller.filter(|_| self.settings.role == Role::Relay);
        Terms {
            floor_control: self.settings.role != Role::NoFloorControl
                && above.is_none_or(|leg| leg.remote_address(Channel::Floor).is_some()),
            queueing: above.map_or(self.settings.queueing, MediaLeg::queueing),
            multiplexes: self.media.0.multiplexes,
            asks_for_floor: self.settings.role == Role::Participant
                && !self.running
                && self.seats.iter().any(|seat| seat.radio.button() != Button::Up),
            favourite: above.and_then(MediaLeg::sending_format).map(|format| format.codec),
            as_server: None,
        }
    }

    fn join_leg(&mut self, id: MediaLegId) {
        let Some(leg) = self.legs.iter_mut().find(|leg| leg.id == id) else { return };
        match leg.peer {
            Peer::Member(_) => self.control.join(
                leg.member_id(),
                self.settings.seated(leg.floor_member()),
                leg.implicit_request.take(),
                now(),
            ),
            Peer::Controller(_) => {
                self.control.join_controller(leg.member_id(), now());
                self.control.update(leg.member_id(), leg.floor_member());
            }
        }
    }

    fn join_seat(&mut self, index: usize) {
        let member = self.seat_member(&self.seats[index]);
        let seat = &mut self.seats[index];
        let procedures =
            if self.settings.role == Role::Participant { Procedures::Gateway } else { Procedures::Internal };
        seat.participant = Participant::new(seat.ssrc, None, &self.media.0.timers).following(procedures);
        seat.participant.indicator = self.settings.call_type.indicator();
        self.control.join(seat.id, member, None, now());
        // The first radio is the caller, for whom the INVITE may have asked (TS 29.380 6.4.2.1).
        let above = self.legs.iter().filter(|leg| index == 0 && matches!(leg.peer, Peer::Controller(_)));
        if let Some((leg, answer)) = above.filter_map(|leg| Some((leg.member_id(), leg.accepted_request()?))).next() {
            seat.ssrc = answer.ssrc.unwrap_or(seat.ssrc);
            seat.participant.pressed_implicitly();
            if answer.granted {
                self.control.receive(leg, &Message::new(Kind::Granted, 0), now());
            }
        }
        let radio = seat.member.id.clone();
        self.follow_button(&radio);
    }

    fn seat_member(&self, seat: &RadioSeat) -> floor::Member {
        self.settings.seated(floor::Member {
            max_priority: seat.member.priority,
            queueing: self.settings.queueing,
            receive_only: seat.member.receive_only,
            hears: self.settings.radios_hear,
            kind: floor::MemberKind::Radio,
            ..floor::Member::new(&seat.member.id)
        })
    }

    fn update_members(&mut self) {
        for leg in self.legs.iter().filter(|leg| leg.started) {
            self.control.update(leg.member_id(), self.settings.seated(leg.floor_member()));
        }
        for seat in self.seats.iter().filter(|_| self.running) {
            self.control.update(seat.id, self.seat_member(seat));
        }
    }
}
