//! The harness's floor participants and floor control servers, which act without being told.

use std::time::{Duration, Instant};

use super::StreamId;
use super::evidence::TimeLimit;
use super::place::Seat;
use crate::audio::Codec;
use crate::engine::run::Run;
use crate::engine::sip::{LegId, LegState};
use crate::population::Override;
use crate::stack::floor::{Hears, Member, MemberId, Output, Participant, Server, Settings, State, Timers};
use crate::suite::case::ConfigureFloor;
use crate::suite::cast::PartyId;
use crate::wire::floor::{Indicator, Kind, Message};
use crate::wire::rtp::RtpPacket;

/// Calls are members by their stream's number, and local clients from this number on.
const FIRST_LOCAL_MEMBER: u32 = 1 << 16;

/// A floor control server of the harness: one for each group of the MCPTT system, and one for each private call.
pub(super) struct Conference {
    pub group: Option<PartyId>,
    /// The group, or the user of the private call.
    owner: Option<PartyId>,
    pub server: Server,
    pub ssrc: u32,
    pub indicator: Indicator,
    pub is_automatic: bool,
}

/// A user's floor participant.
pub(super) struct Client {
    pub party: Option<PartyId>,
    pub seat: Seat,
    pub ssrc: u32,
    pub participant: Participant,
    pub is_automatic: bool,
    /// The latest request or release as a step wrote it, which is what the participant repeats.
    pub written: Option<Message>,
    /// When the floor was asked for, and the time that the harness had lost by then.
    pub asked: Option<(Instant, Duration)>,
}

pub(super) fn call_member(stream: StreamId) -> MemberId {
    MemberId(stream.0 as u32)
}

pub(super) fn local_member(client: usize) -> MemberId {
    MemberId(FIRST_LOCAL_MEMBER + client as u32)
}

impl Run<'_> {
    /// The server for a call whose focus the harness is.
    pub(super) fn conference_for(&mut self, leg: LegId) -> usize {
        let (party, target) = (self.legs[leg].party, self.legs[leg].target);
        let is_group = |party: &PartyId| self.cast[*party].is_group && !self.cast[*party].in_iwf;
        let group = [party, target].into_iter().flatten().find(is_group);
        if let Some(known) = self.media.conferences.iter().position(|known| group.is_some() && known.group == group) {
            return known;
        }
        let (population, owner) = (&self.cast.population, group.or(party));
        let name = group.map(|group| &self.cast[group].name);
        let is_temporary =
            name.is_some() && population.groups.values().any(|other| other.regrouped_into.as_ref() == name);
        let usual_dual = group
            .and_then(|group| self.cast.group(group))
            .is_some_and(|group| group.on_override == Override::DualFloor);
        let settings = Settings {
            timers: self.floor_timers(),
            indicator: Indicator::NORMAL | if is_temporary { Indicator::TEMPORARY_GROUP } else { Indicator::NONE },
            pre_emptive_priority: population.floor.pre_emptive_priority,
            dual_floor: self.configured(owner, |change| change.dual).unwrap_or(usual_dual),
            ..Settings::default()
        };
        let (ssrc, indicator) = (settings.ssrc, settings.indicator);
        let is_automatic = self.configured(owner, |change| change.automatic).unwrap_or(true);
        self.media.conferences.push(Conference {
            group,
            owner,
            server: Server::new(settings),
            ssrc,
            indicator,
            is_automatic,
        });
        self.media.conferences.len() - 1
    }

    fn floor_timers(&self) -> Timers {
        let floor = &self.cast.population.floor;
        let (end_of_rtp, stop_talking, grace) =
            (floor.end_of_rtp.into(), floor.stop_talking.into(), floor.grace.into());
        Timers { end_of_rtp, stop_talking, grace, ..Timers::default() }
    }

    fn configured(&self, party: Option<PartyId>, setting: impl Fn(&ConfigureFloor) -> Option<bool>) -> Option<bool> {
        self.media.floor_changes.iter().rev().filter(|change| Some(change.party) == party).find_map(setting)
    }

    pub(super) fn configure_floor(&mut self, change: ConfigureFloor, now: Instant) {
        self.media.floor_changes.push(change);
        for client in self.media.clients.iter_mut().filter(|client| client.party == Some(change.party)) {
            client.is_automatic = change.automatic.unwrap_or(client.is_automatic);
        }
        for conference in self.media.conferences.iter_mut().filter(|known| known.owner == Some(change.party)) {
            conference.is_automatic = change.automatic.unwrap_or(conference.is_automatic);
            conference
                .server
                .configure(now, |settings| settings.dual_floor = change.dual.unwrap_or(settings.dual_floor));
        }
    }

    /// The party's participant at that seat, which is made when it is first needed.
    pub(super) fn client(&mut self, party: Option<PartyId>, seat: Seat, now: Instant) -> usize {
        let is_it = |client: &Client| client.seat == seat && (client.party == party || matches!(seat, Seat::Wire(_)));
        if let Some(known) = self.media.clients.iter().position(is_it) {
            return known;
        }
        let (index, ssrc) = (self.media.clients.len(), fastrand::u32(1..));
        let participant = Participant::new(ssrc, None, &self.floor_timers());
        let is_automatic = self.configured(party, |change| change.automatic).unwrap_or(true);
        self.media.clients.push(Client { party, seat, ssrc, participant, is_automatic, written: None, asked: None });
        if let (Seat::Local(conference), Some(party)) = (seat, party) {
            let conference = &mut self.media.conferences[conference];
            let group = conference.group.and_then(|group| self.cast.group(group));
            let member = Member {
                max_priority: self.cast.user(party).map_or(u8::MAX, |user| user.floor_priority),
                queueing: group.is_some_and(|group| group.queueing),
                receive_only: group.is_some_and(|group| group.receive_only.contains(&self.cast[party].name)),
                // So she is not denied for being alone, and can talk towards a call that is not answered yet.
                gateway: true,
                ..Member::new(self.cast[party].id.as_str())
            };
            conference.server.join(local_member(index), member, now);
            self.run_floor(now);
        }
        index
    }

    /// Our offer asks for the floor (TS 24.380 14.2.5).
    pub(super) fn request_implicitly(&mut self, id: StreamId, now: Instant) {
        let client = self.client(self.legs[self.media.streams[id.0].leg].party, Seat::Wire(id), now);
        self.media.clients[client].participant.pressed_implicitly();
    }

    /// Starts floor control in a call that was just established.
    pub(super) fn join_floor(&mut self, id: StreamId, now: Instant) {
        let Some(flow) = self.media.flow(id).filter(|flow| flow.peer.floor.is_ok()) else { return };
        let (ours, theirs, leg) =
            (flow.peer.our_floor, flow.peer.their_floor, &self.legs[self.media.streams[id.0].leg]);
        let is_requested = ours.implicit_request && theirs.implicit_request;
        let Some(conference) = flow.conference else {
            let client = self.client(leg.party, Seat::Wire(id), now);
            let client = &mut self.media.clients[client];
            client.ssrc = theirs.ssrc.filter(|_| is_requested).unwrap_or(client.ssrc);
            if ours.granted && theirs.granted && is_requested {
                client.participant.receive(&Message::new(Kind::Granted, 0), now);
            }
            return;
        };
        let conference = &mut self.media.conferences[conference];
        let queues = conference.group.and_then(|group| self.cast.group(group)).is_none_or(|group| group.queueing);
        let member = Member {
            queueing: queues && ours.queueing && theirs.queueing,
            gateway: true,
            hears: Hears::Both,
            ..Member::new(leg.target.map_or("", |target| self.cast[target].id.as_str()))
        };
        match is_requested {
            true => conference.server.join_requesting(call_member(id), member, ours.ssrc.unwrap_or_default(), now),
            false => conference.server.join(call_member(id), member, now),
        }
        // A request can overtake the answer that opened the call.
        for early in self.media.floor_arrivals.iter().filter(|arrival| arrival.stream == id) {
            conference.server.receive(call_member(id), &early.message, now);
        }
        self.run_floor(now);
    }

    pub(super) fn on_floor_message(&mut self, id: StreamId, message: &Message, now: Instant) {
        match self.media.flow(id).and_then(|flow| flow.conference) {
            Some(conference) => self.media.conferences[conference].server.receive(call_member(id), message, now),
            None => {
                let client = self.client(self.legs[self.media.streams[id.0].leg].party, Seat::Wire(id), now);
                self.measure_access(client, message.kind, now);
                self.tell_client(client, message, now);
            }
        }
        self.run_floor(now);
    }

    fn tell_client(&mut self, index: usize, message: &Message, now: Instant) {
        let client = &mut self.media.clients[index];
        let had_floor = client.participant.state() == State::Granted;
        client.participant.receive(message, now);
        if had_floor && client.participant.state() != State::Granted && client.is_automatic {
            client.written = None;
            self.end_bursts_of(index, now);
        }
    }

    fn measure_access(&mut self, client: usize, answer: Kind, now: Instant) {
        let client = &mut self.media.clients[client];
        let is_answer = matches!(answer, Kind::Granted | Kind::Deny | Kind::QueuePositionInfo);
        if let (Some((asked, lag)), Kind::Granted, Some(party)) =
            (client.asked.take_if(|_| is_answer), answer, client.party)
        {
            self.measure_time(
                TimeLimit::FloorAccess,
                &self.cast[party].name,
                now - asked,
                self.lag(now).saturating_sub(lag),
            );
        }
    }

    /// Passes on all that the participants and servers have to say, until they are silent.
    pub(super) fn run_floor(&mut self, now: Instant) {
        loop {
            let clients = self.media.clients.iter_mut().enumerate();
            if let Some((client, message)) =
                { clients }.find_map(|(index, client)| Some((index, client.participant.poll()?)))
            {
                self.on_client_output(client, message, now);
                continue;
            }
            let mut servers = self.media.conferences.iter_mut();
            match servers.find_map(|conference| Some((conference.server.poll()?, conference.is_automatic))) {
                Some((Output::Send(MemberId(member), message), is_automatic)) => {
                    match member.checked_sub(FIRST_LOCAL_MEMBER) {
                        Some(client) => self.tell_client(client as usize, &message, now),
                        None if is_automatic => self.transmit_floor(StreamId(member as usize), message, false),
                        None => {}
                    }
                }
                Some(_) => {}
                None => return,
            }
        }
    }

    fn on_client_output(&mut self, index: usize, message: Message, now: Instant) {
        let client = &mut self.media.clients[index];
        let has_ended = matches!(client.seat, Seat::Wire(id) if matches!(self.legs[self.media.streams[id.0].leg].state, LegState::Releasing | LegState::Ended));
        if !client.is_automatic || has_ended {
            return;
        }
        let repeated = client.written.clone().filter(|written| written.kind == message.kind);
        if message.kind != Kind::Ack && repeated.is_none() {
            client.written = Some(message.clone());
        }
        let is_repeat = repeated.is_some();
        self.send_as_client(index, repeated.unwrap_or(message), is_repeat, now);
    }

    pub(super) fn send_as_client(&mut self, client: usize, message: Message, is_repeat: bool, now: Instant) {
        match self.media.clients[client].seat {
            Seat::Wire(stream) => self.transmit_floor(stream, message, is_repeat),
            Seat::Local(conference) => {
                self.media.conferences[conference].server.receive(local_member(client), &message, now)
            }
        }
    }

    /// The calls that get a packet of this member. One that floor control does not govern gets every packet.
    pub(super) fn audience(&mut self, conference: usize, from: MemberId, ssrc: u32, now: Instant) -> Vec<StreamId> {
        let mut streams = self.media.streams_of(Seat::Local(conference));
        let is_automatic = self.media.conferences[conference].is_automatic;
        let is_governed = |id: StreamId| {
            self.media.flow(id).is_some_and(|flow| is_automatic && flow.is_live && flow.peer.floor.is_ok())
        };
        let governed: Vec<_> = streams.iter().copied().filter(|id| is_governed(*id)).collect();
        let server = &mut self.media.conferences[conference].server;
        let permitted = if governed.is_empty() { None } else { server.speech(from, ssrc, now) };
        streams.retain(|&id| {
            let hears = || permitted.is_some_and(|speech| server.hears(call_member(id), speech));
            call_member(id) != from && (!governed.contains(&id) || hears())
        });
        streams
    }

    /// As the focus, passes the device's speech to its other calls in the group that have the same codec.
    pub(super) fn relay_speech(&mut self, from: StreamId, mut packet: RtpPacket, codec: Codec, now: Instant) {
        let Some(conference) = self.media.flow(from).filter(|flow| flow.is_live).and_then(|flow| flow.conference)
        else {
            return;
        };
        for id in self.audience(conference, call_member(from), packet.ssrc, now) {
            let flow = self.media.flow(id).filter(|flow| flow.is_live && flow.peer.wants_speech);
            if let Some(&Ok((to, format))) = flow.map(|flow| &flow.peer.speech)
                && format.codec == codec
            {
                packet.payload_type = format.payload_type;
                self.transmit_speech(id, &packet, to, now);
            }
        }
    }
}
