//! Floor control where the MCPTT system arbitrates: several users of ours share one leg to its server.
//!
//! As a non-controlling function (TS 29.380 6.5) we pass on every request, marked with Track Info. As a plain
//! participant we have no such mark, so only one radio at a time may ask (TS 23.283 10.5.8).

use std::collections::VecDeque;

use crate::stack::floor::{FloorOutput, Member, MemberId, Stream};
use crate::wire::floor::{DenyCause, Field, FieldId, Indicator, Kind, Message, QueueInfo, Source, TrackInfo};

struct Relayed {
    id: MemberId,
    member: Member,
    /// Its temporary identifier in Track Info.
    reference: u32,
    /// The SSRC of its request, from then until it is denied or done.
    asking: Option<u32>,
}

#[derive(Clone)]
struct Talker {
    /// Set if it is one of ours.
    client: Option<MemberId>,
    user: Option<String>,
    ssrc: Option<u32>,
}

pub(super) struct Relay {
    pub indicator: Indicator,
    non_controlling: bool,
    ssrc: u32,
    sequence: u16,
    controller: Option<MemberId>,
    /// The `mc_priority` that was negotiated with the controller.
    highest_priority: u8,
    clients: Vec<Relayed>,
    /// Whether the controller has said anything about the floor yet.
    informed: bool,
    talker: Option<Talker>,
    overriding: Option<Talker>,
    output: VecDeque<FloorOutput>,
}

impl Relay {
    pub fn for_radios() -> Self {
        Self {
            indicator: Indicator::NORMAL,
            non_controlling: false,
            ssrc: fastrand::u32(1..),
            sequence: 0,
            controller: None,
            highest_priority: u8::MAX,
            clients: Vec::new(),
            informed: false,
            talker: None,
            overriding: None,
            output: VecDeque::new(),
        }
    }

    pub fn non_controlling() -> Self {
        Self { non_controlling: true, ..Self::for_radios() }
    }

    pub fn join_controller(&mut self, id: MemberId) {
        self.controller = Some(id);
    }

    pub fn join(&mut self, id: MemberId, member: Member) {
        self.clients.push(Relayed { id, member, reference: fastrand::u32(..), asking: None });
        self.tell_state(id);
    }

    pub fn leave(&mut self, id: MemberId) {
        if let Some(ssrc) = self.client(id).and_then(|client| client.asking) {
            self.receive(id, &Message::new(Kind::Release, ssrc));
        }
        self.clients.retain(|client| client.id != id);
        self.controller.take_if(|controller| *controller == id);
    }

    pub fn update(&mut self, id: MemberId, member: Member) {
        if self.controller == Some(id) {
            self.highest_priority = member.max_priority;
        } else if let Some(client) = self.clients.iter_mut().find(|client| client.id == id) {
            client.member = member;
        }
    }

    pub fn receive(&mut self, from: MemberId, message: &Message) {
        let source = if self.non_controlling { Source::NON_CONTROLLING } else { Source::PARTICIPANT };
        self.output.extend(message.acknowledgement(self.ssrc, source).map(|ack| FloorOutput::Send(from, ack)));
        let message = Message { ack_required: false, ..message.clone() };
        match (message.kind, self.controller == Some(from)) {
            (Kind::Request | Kind::Release | Kind::QueuePositionRequest, false) => self.pass_up(from, message),
            (Kind::Granted | Kind::Deny | Kind::Revoke | Kind::QueuePositionInfo, true) => self.pass_down(message),
            (Kind::Taken, true) => self.taken(&message),
            (Kind::Idle, true) => self.idle(message.is_dual_floor()),
            _ => {}
        }
    }

    pub fn speech(&self, from: MemberId, ssrc: u32) -> Option<Stream> {
        let sent_by = |talker: &Option<Talker>| talker.as_ref().is_some_and(|talker| talker.client == Some(from));
        let overridden = if self.controller == Some(from) {
            let ours_overrides = self.overriding.as_ref().is_some_and(|talker| talker.client.is_some());
            ours_overrides || self.talker.as_ref().is_some_and(|talker| talker.ssrc == Some(ssrc))
        } else if sent_by(&self.talker) || sent_by(&self.overriding) {
            sent_by(&self.talker)
        } else if self.non_controlling {
            return None;
        } else {
            false
        };
        Some(match self.overriding {
            None => Stream::Sole,
            Some(_) if overridden => Stream::Overridden,
            Some(_) => Stream::Overriding,
        })
    }

    pub fn hears(&self, listener: MemberId, stream: Stream) -> bool {
        self.client(listener).is_none_or(|client| client.member.hears.includes(stream))
    }

    pub fn talker(&self) -> Option<&str> {
        self.overriding.as_ref().or(self.talker.as_ref())?.user.as_deref()
    }

    pub fn poll(&mut self) -> Option<FloorOutput> {
        self.output.pop_front()
    }

    fn client(&self, id: MemberId) -> Option<&Relayed> {
        self.clients.iter().find(|client| client.id == id)
    }

    fn pass_up(&mut self, from: MemberId, mut message: Message) {
        let busy = !self.non_controlling && self.clients.iter().any(|other| other.id != from && other.asking.is_some());
        let Some(client) = self.clients.iter_mut().find(|client| client.id == from) else { return };
        match message.kind {
            Kind::Request if client.member.receive_only => return self.deny(from, DenyCause::ReceiveOnly),
            Kind::Request if busy => return self.deny(from, DenyCause::FloorTaken),
            Kind::Request => client.asking = Some(message.ssrc),
            Kind::Release if busy => return self.tell_state(from),
            Kind::Release => client.asking = None,
            _ => {}
        }
        if let Some(priority) = message.priority() {
            message.set_field(Field::Priority(priority.min(client.member.max_priority).min(self.highest_priority)));
        }
        message.set_field(Field::User(client.member.user.clone()));
        if self.non_controlling {
            let mut track = message.track_info().cloned().unwrap_or_else(|| TrackInfo {
                queueing: client.member.queueing.into(),
                participant_type: "unknown".into(),
                references: Vec::new(),
            });
            track.references.push(client.reference);
            message.set_field(Field::TrackInfo(track));
        }
        if message.kind == Kind::Release {
            for talker in [&mut self.talker, &mut self.overriding] {
                talker.take_if(|talker| talker.client == Some(from));
            }
        }
        if let Some(controller) = self.controller {
            self.send(controller, message);
        }
    }

    fn pass_down(&mut self, mut message: Message) {
        let mut track = message.track_info().cloned();
        let reference = track.as_mut().and_then(|track| track.references.pop());
        let talks = |id| [&self.overriding, &self.talker].into_iter().flatten().any(|talker| talker.client == Some(id));
        let addressed = |client: &Relayed| match (reference, message.user()) {
            (Some(reference), _) => client.reference == reference,
            (None, Some(user)) => client.member.user == user,
            (None, None) if message.kind == Kind::Revoke => talks(client.id),
            (None, None) => client.asking.is_some(),
        };
        let Some(index) = self.clients.iter().position(addressed) else { return };
        let client = &mut self.clients[index];
        let (id, dual) = (client.id, message.is_dual_floor());
        let granted = client.asking.filter(|_| message.kind == Kind::Granted).map(|ssrc| Talker {
            client: Some(id),
            user: Some(client.member.user.clone()),
            ssrc: Some(ssrc),
        });
        if message.kind == Kind::Deny || message.queue_info().is_some_and(|info| info.position == QueueInfo::NOT_QUEUED)
        {
            client.asking = None;
        }
        message.remove_field(FieldId::TRACK_INFO);
        let rest_of_track = track.filter(|track| !track.references.is_empty()).map(Field::TrackInfo);
        self.send(id, Message { ssrc: self.ssrc, ..message }.with_optional(rest_of_track));
        if let Some(talker) = granted {
            self.seat(talker, dual);
        }
    }

    fn taken(&mut self, message: &Message) {
        let user = message.granted_party();
        let ours = self.clients.iter().find(|client| client.asking.is_some() && Some(&*client.member.user) == user);
        let talker =
            Talker { client: ours.map(|client| client.id), user: user.map(Into::into), ssrc: message.talker_ssrc() };
        self.seat(talker, message.is_dual_floor());
    }

    fn seat(&mut self, talker: Talker, dual: bool) {
        self.informed = true;
        if dual {
            self.overriding = Some(talker.clone());
        } else {
            self.unseat_all_but(talker.client);
            self.talker = Some(talker.clone());
        }
        self.announce(Some(&talker), dual, None);
    }

    fn idle(&mut self, dual: bool) {
        self.informed = true;
        self.announce(None, dual, None);
        if !dual {
            return self.unseat_all_but(None);
        }
        // One of the two talkers is done. The server names the other next, unless that one is ours.
        let ours =
            [self.talker.take(), self.overriding.take()].into_iter().flatten().find(|talker| talker.client.is_some());
        if let Some(talker) = ours {
            self.seat(talker, false);
        }
    }

    /// A participant keeps its permission whatever it is told of the floor (TS 29.380 6.4.4.1, 6.4.4.2).
    fn unseat_all_but(&mut self, kept: Option<MemberId>) {
        if !self.non_controlling {
            (self.talker, self.overriding) = (None, None);
            return;
        }
        let unseated =
            [self.talker.take(), self.overriding.take()].map(|talker| talker.and_then(|talker| talker.client));
        for client in &mut self.clients {
            if unseated.contains(&Some(client.id)) && kept != Some(client.id) {
                client.asking = None;
            }
        }
    }

    fn tell_state(&mut self, id: MemberId) {
        if self.informed {
            self.announce(self.talker.clone().as_ref(), false, Some(id));
            if let Some(overriding) = self.overriding.clone() {
                self.announce(Some(&overriding), true, Some(id));
            }
        }
    }

    /// Floor Taken, or with no talker Floor Idle, under our own sequence number.
    fn announce(&mut self, talker: Option<&Talker>, dual: bool, only: Option<MemberId>) {
        self.sequence = self.sequence.wrapping_add(1);
        let indicator = self.indicator | if dual { Indicator::DUAL_FLOOR } else { Indicator::NONE };
        for index in 0..self.clients.len() {
            let Relayed { id, ref member, .. } = self.clients[index];
            let message = match talker {
                _ if only.is_some_and(|only| only != id) => continue,
                Some(talker) if talker.client == Some(id) => continue,
                Some(talker) => Message::new(Kind::Taken, self.ssrc)
                    .with_optional(talker.user.clone().map(Field::GrantedParty))
                    .with(Field::Permission((!member.receive_only).into()))
                    .with_optional(talker.ssrc.map(Field::Ssrc)),
                None => Message::new(Kind::Idle, self.ssrc),
            };
            self.send(id, message.with(Field::Sequence(self.sequence)).with(Field::Indicator(indicator)));
        }
    }

    fn deny(&mut self, to: MemberId, cause: DenyCause) {
        self.send(to, Message::new(Kind::Deny, self.ssrc).with(cause).with(Field::Indicator(self.indicator)));
    }

    fn send(&mut self, to: MemberId, mut message: Message) {
        if self.non_controlling && message.kind != Kind::QueuePositionRequest {
            let bits = if message.indicator() == Indicator::NONE { self.indicator } else { message.indicator() };
            message.set_field(Field::Indicator(bits | Indicator::TEMPORARY_GROUP));
        }
        self.output.push_back(FloorOutput::Send(to, message));
    }
}
