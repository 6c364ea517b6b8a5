//! The harness's floor participants and floor control servers, which act without being told.

use super::{CallMedia, Life, MediaPlane, Seat};
use crate::engine::peers::Turn;
use crate::event::LegId;
use crate::population::Override;
use crate::stack::floor::{
    FloorOutput, Hears, Member, MemberId, MemberKind, Participant, Server, Settings, State, Timers,
};
use crate::suite::case::ConfigureFloor;
use crate::suite::cast::PartyId;
use crate::wire::floor::{Indicator, Kind, Message};

/// Calls are members by their leg's number, and local clients from this number on.
const FIRST_LOCAL_MEMBER: u32 = 1 << 16;
const MOST_EARLY: usize = 512;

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
pub(super) struct FloorClient {
    party: Option<PartyId>,
    pub seat: Seat,
    pub ssrc: u32,
    /// The one that its latest grant gave for its speech (TS 24.380 6.2.4.4.2).
    pub speech_ssrc: Option<u32>,
    pub participant: Participant,
    is_automatic: bool,
    /// The latest request or release as a step wrote it, which is what the participant repeats.
    pub written: Option<Message>,
}

pub(super) fn call_member(leg: LegId) -> MemberId {
    MemberId(leg.number())
}

pub(super) fn local_member(client: usize) -> MemberId {
    MemberId(FIRST_LOCAL_MEMBER + client as u32)
}

impl MediaPlane<'_> {
    pub fn configure_floor(&mut self, change: ConfigureFloor, turn: &Turn) {
        self.floor_changes.push(change);
        for client in self.clients.iter_mut().filter(|client| client.party == Some(change.party)) {
            client.is_automatic = change.automatic.unwrap_or(client.is_automatic);
        }
        for conference in self.conferences.iter_mut().filter(|known| known.owner == Some(change.party)) {
            conference.is_automatic = change.automatic.unwrap_or(conference.is_automatic);
            conference
                .server
                .configure(turn.now, |settings| settings.dual_floor = change.dual.unwrap_or(settings.dual_floor));
        }
    }

    /// The server for a call whose focus the harness is.
    pub(super) fn conference_for(&mut self, &CallMedia { party, target, .. }: &CallMedia) -> usize {
        let cast = self.scene.cast;
        let group = [party, target].into_iter().flatten().find(|party| cast[*party].is_group && !cast[*party].in_iwf);
        if let Some(known) = self.conferences.iter().position(|known| group.is_some() && known.group == group) {
            return known;
        }
        let (population, owner) = (&cast.population, group.or(party));
        let name = group.map(|group| &cast[group].name);
        // The INVITE to a temporary group's controlling function may name the constituent group.
        let is_regrouped = |party| cast.group(party).is_some_and(|group| group.regrouped_into.is_some());
        let is_temporary = name.is_some()
            && population.groups.values().any(|other| other.regrouped_into.as_ref() == name)
            || [party, target].into_iter().flatten().any(is_regrouped);
        let usual_dual =
            group.and_then(|group| cast.group(group)).is_some_and(|group| group.on_override == Override::DualFloor);
        let settings = Settings {
            timers: self.floor_timers(),
            indicator: Indicator::NORMAL | if is_temporary { Indicator::TEMPORARY_GROUP } else { Indicator::NONE },
            pre_emptive_priority: population.floor.pre_emptive_priority,
            dual_floor: self.configured(owner, |change| change.dual).unwrap_or(usual_dual),
            ..Settings::default()
        };
        let (ssrc, indicator) = (settings.ssrc, settings.indicator);
        let is_automatic = self.configured(owner, |change| change.automatic).unwrap_or(true);
        self.conferences.push(Conference {
            group,
            owner,
            server: Server::new(settings),
            ssrc,
            indicator,
            is_automatic,
        });
        self.conferences.len() - 1
    }

    fn floor_timers(&self) -> Timers {
        let floor = &self.scene.cast.population.floor;
        let (end_of_rtp, stop_talking, grace) =
            (floor.end_of_rtp.into(), floor.stop_talking.into(), floor.grace.into());
        Timers { end_of_rtp, stop_talking, grace, ..Timers::default() }
    }

    fn configured(&self, party: Option<PartyId>, setting: impl Fn(&ConfigureFloor) -> Option<bool>) -> Option<bool> {
        self.floor_changes.iter().rev().filter(|change| Some(change.party) == party).find_map(setting)
    }

    /// The party's participant at that seat, which is made when it is first needed.
    pub(super) fn client(&mut self, party: Option<PartyId>, seat: Seat, turn: &mut Turn) -> usize {
        let is_it =
            |client: &FloorClient| client.seat == seat && (client.party == party || matches!(seat, Seat::Wire(_)));
        if let Some(known) = self.clients.iter().position(is_it) {
            return known;
        }
        let (cast, index, ssrc) = (self.scene.cast, self.clients.len(), fastrand::u32(1..));
        let participant = Participant::new(ssrc, None, &self.floor_timers());
        let is_automatic = self.configured(party, |change| change.automatic).unwrap_or(true);
        self.clients.push(FloorClient {
            party,
            seat,
            ssrc,
            speech_ssrc: None,
            participant,
            is_automatic,
            written: None,
        });
        if let (Seat::Local(conference), Some(party)) = (seat, party) {
            let conference = &mut self.conferences[conference];
            let group = conference.group.and_then(|group| cast.group(group));
            let member = Member {
                max_priority: cast.user(party).map_or(u8::MAX, |user| user.floor_priority),
                queueing: group.is_some_and(|group| group.queueing),
                receive_only: group.is_some_and(|group| group.receive_only.contains(&cast[party].name)),
                // So she is not denied for being alone, and can talk towards a call that is not answered yet.
                kind: MemberKind::Gateway,
                ..Member::new(cast[party].id.as_str())
            };
            conference.server.join(local_member(index), member, turn.now);
            self.run_floor(turn);
        }
        index
    }

    /// Starts floor control in a call that was just confirmed.
    pub(super) fn join_floor(&mut self, leg: LegId, early: &[Message], turn: &mut Turn) {
        let Some(flow) = self.flow(leg).filter(|flow| flow.call.terms.floor.is_ok()) else { return };
        let CallMedia { party, target, ref terms, .. } = flow.call;
        let (ours, theirs, cast, now) = (terms.our_floor, terms.their_floor, self.scene.cast, turn.now);
        let is_requested = ours.implicit_request && theirs.implicit_request;
        let Some(conference) = flow.conference else {
            let client = self.client(party, Seat::Wire(leg), turn);
            let client = &mut self.clients[client];
            client.ssrc = theirs.ssrc.filter(|_| is_requested).unwrap_or(client.ssrc);
            if ours.granted && theirs.granted && is_requested {
                client.participant.receive(&Message::new(Kind::Granted, 0), now);
            }
            return;
        };
        let conference = &mut self.conferences[conference];
        let queues = conference.group.and_then(|group| cast.group(group)).is_none_or(|group| group.queueing);
        let member = Member {
            queueing: queues && ours.queueing && theirs.queueing,
            kind: MemberKind::Gateway,
            hears: Hears::Both,
            ..Member::new(target.map_or("", |target| cast[target].id.as_str()))
        };
        match is_requested {
            true => conference.server.join_requesting(call_member(leg), member, ours.ssrc.unwrap_or_default(), now),
            false => conference.server.join(call_member(leg), member, now),
        }
        early.iter().for_each(|message| conference.server.receive(call_member(leg), message, now));
        self.run_floor(turn);
    }

    pub(super) fn on_floor_message(&mut self, leg: LegId, message: &Message, turn: &mut Turn) {
        let Some(flow) = self.flow_mut(leg) else { return };
        match (flow.conference, flow.call.party) {
            (Some(_), _) if flow.life == Life::Unconfirmed => {
                flow.early.extend((flow.early.len() < MOST_EARLY).then(|| message.clone()))
            }
            (Some(conference), _) => self.conferences[conference].server.receive(call_member(leg), message, turn.now),
            (None, party) => {
                let client = self.client(party, Seat::Wire(leg), turn);
                self.tell_client(client, message, turn);
            }
        }
        self.run_floor(turn);
    }

    fn tell_client(&mut self, index: usize, message: &Message, turn: &Turn) {
        let client = &mut self.clients[index];
        let had_floor = client.participant.state() == State::Granted;
        if message.kind == Kind::Granted {
            client.speech_ssrc = message.talker_ssrc();
        }
        client.participant.receive(message, turn.now);
        if had_floor && client.participant.state() != State::Granted && client.is_automatic {
            client.written = None;
            self.end_bursts_of(index, turn.now);
        }
    }

    /// Passes on all that the participants and servers have to say, until they are silent.
    pub(super) fn run_floor(&mut self, turn: &mut Turn) {
        loop {
            let mut clients = self.clients.iter_mut().enumerate();
            if let Some((client, message)) =
                clients.find_map(|(index, client)| Some((index, client.participant.poll()?)))
            {
                self.on_client_output(client, message, turn);
                continue;
            }
            let mut servers = self.conferences.iter_mut();
            match servers.find_map(|conference| Some((conference.server.poll()?, conference.is_automatic))) {
                Some((FloorOutput::Send(MemberId(member), message), is_automatic)) => {
                    match member.checked_sub(FIRST_LOCAL_MEMBER) {
                        Some(client) => self.tell_client(client as usize, &message, turn),
                        None if is_automatic => self.transmit_floor(LegId::new(member), message, false, turn),
                        None => {}
                    }
                }
                Some(_) => {}
                None => return,
            }
        }
    }

    fn on_client_output(&mut self, index: usize, message: Message, turn: &mut Turn) {
        let has_ended = |leg| self.flow(leg).is_some_and(|flow| flow.life == Life::Ended);
        if !self.clients[index].is_automatic || matches!(self.clients[index].seat, Seat::Wire(leg) if has_ended(leg)) {
            return;
        }
        let client = &mut self.clients[index];
        let repeated = client.written.clone().filter(|written| written.kind == message.kind);
        if message.kind != Kind::Ack && repeated.is_none() {
            client.written = Some(message.clone());
        }
        let is_repeat = repeated.is_some();
        self.send_as_client(index, repeated.unwrap_or(message), is_repeat, turn);
    }

    pub(super) fn send_as_client(&mut self, client: usize, message: Message, is_repeat: bool, turn: &mut Turn) {
        match self.clients[client].seat {
            Seat::Wire(leg) => self.transmit_floor(leg, message, is_repeat, turn),
            Seat::Local(conference) => {
                self.conferences[conference].server.receive(local_member(client), &message, turn.now)
            }
        }
    }
}
