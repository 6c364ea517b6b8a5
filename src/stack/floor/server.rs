//! Arbitration: the floor control server of TS 24.380 6.3.4 to 6.3.6.

mod notices;

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use super::claim::{Due, FloorClaim, Permit};
use super::{Member, MemberId, Settings, Stream};
use crate::wire::floor::{DenyCause, Indicator, Kind, Message, QueueInfo, RevokeCause, Source};

/// Most requests that wait for the floor in one call.
const MAX_QUEUE: usize = 64;
/// Speech travels apart from floor control, so its last packets can trail the end of a burst by this much.
const TRAILING_SPEECH: Duration = Duration::from_millis(500);

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum FloorOutput {
    Send(MemberId, Message),
    /// The last talker has stopped.
    BurstEnded,
    /// The floor has been idle for the hang time.
    Inactive,
}

#[derive(Debug)]
struct Link {
    id: MemberId,
    member: Member,
    /// Until then, speech without permission is dropped with no Floor Revoke.
    tolerated_until: Option<Instant>,
}

#[derive(Debug)]
pub struct Server {
    settings: Settings,
    links: Vec<Link>,
    talker: Option<Permit>,
    /// The second talker of a dual floor.
    overriding: Option<Permit>,
    queue: VecDeque<FloorClaim>,
    sequence: u16,
    /// Start of the hang time.
    idle_since: Option<Instant>,
    output: VecDeque<FloorOutput>,
}

impl Server {
    pub fn new(settings: Settings) -> Self {
        Self {
            settings,
            links: Vec::new(),
            talker: None,
            overriding: None,
            queue: VecDeque::new(),
            sequence: 0,
            idle_since: None,
            output: VecDeque::new(),
        }
    }

    pub fn configure(&mut self, now: Instant, change: impl FnOnce(&mut Settings)) {
        let was_held = self.settings.held;
        change(&mut self.settings);
        if self.settings.held {
            self.idle_since = None;
        } else if was_held && self.talker.is_none() && !self.links.is_empty() {
            self.serve_queue(now);
        }
    }

    /// For a change of rights, or of what was negotiated.
    pub fn member_mut(&mut self, id: MemberId) -> Option<&mut Member> {
        self.link_mut(id).map(|link| &mut link.member)
    }

    /// Adds a member and tells it the state of the floor.
    pub fn join(&mut self, id: MemberId, member: Member, now: Instant) {
        self.add_link(id, member, now);
        self.tell_state(id);
    }

    /// Adds a member whose INVITE asked for the floor. It may talk though nobody else has joined yet.
    pub fn join_requesting(&mut self, id: MemberId, member: Member, ssrc: u32, now: Instant) {
        let claim = FloorClaim::new(id, &member, &Message::new(Kind::Request, ssrc));
        let free = self.talker.is_none() && !member.receive_only;
        self.add_link(id, member, now);
        if !free {
            self.tell_state(id);
        }
        self.request(claim, now);
    }

    pub fn leave(&mut self, id: MemberId, now: Instant) {
        self.links.retain(|link| link.id != id);
        self.queue.retain(|claim| claim.member != id);
        for stream in [Stream::Overriding, Stream::Sole] {
            if self.permit_mut(stream).is_some_and(|permit| permit.claim.member == id) {
                self.end(stream, now);
            }
        }
        self.tell_positions();
    }

    /// A message that the server has no procedure for is dropped.
    pub fn receive(&mut self, from: MemberId, message: &Message, now: Instant) {
        let Some(link) = self.link(from) else { return };
        let claim = FloorClaim::new(from, &link.member, message);
        let alone = self.links.len() == 1 && !link.member.gateway && !link.member.receive_only && !self.settings.held;
        match message.kind {
            Kind::Request if alone && self.talker.is_none() => self.deny(&claim, DenyCause::OnlyParticipant),
            Kind::Request => self.request(claim, now),
            Kind::Release => {
                let ack = message.acknowledgement(self.settings.ssrc, Source::CONTROLLING);
                self.output.extend(ack.map(|ack| FloorOutput::Send(from, ack)));
                self.release(&claim, now);
            }
            Kind::QueuePositionRequest => {
                let info = match self.queue_index(&claim) {
                    Some(index) => QueueInfo { position: index as u8 + 1, priority: self.queue[index].priority },
                    None => QueueInfo { position: QueueInfo::NOT_QUEUED, priority: 0 },
                };
                self.tell_position(&claim, info);
            }
            _ => {}
        }
    }

    /// Takes note of an RTP packet. Gives its stream if it is to be passed on to those who [hear](Self::hears) it.
    pub fn speech(&mut self, from: MemberId, ssrc: u32, now: Instant) -> Option<Stream> {
        let sent = |permit: &Option<Permit>| permit.as_ref().filter(|p| p.claim.member == from).map(|p| p.claim.ssrc);
        let stream = match (sent(&self.talker), sent(&self.overriding)) {
            (Some(_), None) if self.overriding.is_none() => Stream::Sole,
            (None, Some(_)) => Stream::Overriding,
            (Some(_), Some(overriding)) if overriding == ssrc => Stream::Overriding,
            (Some(_), _) => Stream::Overridden,
            (None, None) => {
                self.refuse_speech(from, now);
                return None;
            }
        };
        let timers = self.settings.timers;
        self.permit_mut(stream)?.speech(&timers, now);
        (!self.settings.held).then_some(stream)
    }

    /// Whether a member gets this stream. A member never gets its own.
    pub fn hears(&self, listener: MemberId, stream: Stream) -> bool {
        let permit = if stream == Stream::Overriding { &self.overriding } else { &self.talker };
        permit.as_ref().is_some_and(|permit| permit.claim.member != listener)
            && self.link(listener).is_some_and(|link| link.member.hears.includes(stream))
    }

    /// The MCPTT ID of the talker; of two, the overriding one.
    pub fn talker(&self) -> Option<&str> {
        self.overriding.as_ref().or(self.talker.as_ref()).map(|permit| permit.claim.user.as_str())
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.talker.iter().chain(&self.overriding).map(Permit::deadline).chain(self.inactive_at()).min()
    }

    pub fn advance(&mut self, now: Instant) {
        let timers = self.settings.timers;
        for stream in [Stream::Overriding, Stream::Sole] {
            let Some(permit) = self.permit_mut(stream) else { continue };
            let Some(due) = permit.take_due(&timers, now) else { continue };
            let claim = permit.claim.clone();
            match due {
                Due::End => self.end(stream, now),
                Due::GrantAgain => self.tell_granted(stream, now),
                Due::RevokeAgain(cause) => self.tell_revoked(&claim, cause),
                Due::TooLong if stream == Stream::Overriding => {
                    self.tell_revoked(&claim, RevokeCause::TooLong);
                    self.end(stream, now);
                }
                Due::TooLong => self.revoke(RevokeCause::TooLong, now),
            }
        }
        if self.inactive_at().is_some_and(|at| at <= now) {
            self.idle_since = None;
            self.output.push_back(FloorOutput::Inactive);
        }
    }

    pub fn poll(&mut self) -> Option<FloorOutput> {
        self.output.pop_front()
    }

    fn inactive_at(&self) -> Option<Instant> {
        self.idle_since?.checked_add(self.settings.hang_time?)
    }

    fn link(&self, id: MemberId) -> Option<&Link> {
        self.links.iter().find(|link| link.id == id)
    }

    fn link_mut(&mut self, id: MemberId) -> Option<&mut Link> {
        self.links.iter_mut().find(|link| link.id == id)
    }

    fn permit_mut(&mut self, stream: Stream) -> Option<&mut Permit> {
        if stream == Stream::Overriding { self.overriding.as_mut() } else { self.talker.as_mut() }
    }

    fn stream_of(&self, claim: &FloorClaim) -> Option<Stream> {
        let holds = |permit: &Option<Permit>| permit.as_ref().is_some_and(|permit| permit.claim.same_user(claim));
        if holds(&self.overriding) { Some(Stream::Overriding) } else { holds(&self.talker).then_some(Stream::Sole) }
    }

    fn queue_index(&self, claim: &FloorClaim) -> Option<usize> {
        self.queue.iter().position(|queued| queued.same_user(claim))
    }

    fn add_link(&mut self, id: MemberId, member: Member, now: Instant) {
        self.links.retain(|link| link.id != id);
        self.links.push(Link { id, member, tolerated_until: None });
        if self.talker.is_none() && !self.settings.held {
            self.idle_since.get_or_insert(now);
        }
    }

    fn request(&mut self, claim: FloorClaim, now: Instant) {
        if self.link(claim.member).is_some_and(|link| link.member.receive_only) {
            return self.deny(&claim, DenyCause::ReceiveOnly);
        }
        if let Some(stream) = self.stream_of(&claim) {
            if self.permit_mut(stream).is_some_and(|permit| !permit.is_revoked()) {
                self.tell_granted(stream, now);
            }
            return;
        }
        if self.settings.held {
            return self.enqueue(claim);
        }
        let Some(talker) = &self.talker else { return self.grant(Stream::Sole, claim, false, now) };
        let pre_empts = claim.priority >= self.settings.pre_emptive_priority
            && claim.priority > talker.claim.priority
            && self.overriding.is_none();
        if pre_empts && self.settings.dual_floor {
            self.queue.retain(|queued| !queued.same_user(&claim));
            self.grant(Stream::Overriding, claim, false, now);
        } else if pre_empts {
            self.revoke(RevokeCause::PreEmpted, now);
            self.enqueue(claim);
        } else if claim.can_queue {
            self.enqueue(claim);
        } else {
            self.deny(&claim, DenyCause::FloorTaken);
        }
        self.tell_positions();
    }

    /// Higher priorities go first, equal ones in order of arrival. A repeated request keeps its place.
    fn enqueue(&mut self, claim: FloorClaim) {
        match self.queue_index(&claim) {
            Some(index) if self.queue[index].priority == claim.priority => return self.queue[index] = claim,
            Some(index) => drop(self.queue.remove(index)),
            None if self.queue.len() >= MAX_QUEUE => return self.deny(&claim, DenyCause::QueueFull),
            None => {}
        }
        let index = self.queue.partition_point(|queued| queued.priority >= claim.priority);
        self.queue.insert(index, claim);
    }

    fn grant(&mut self, stream: Stream, claim: FloorClaim, from_queue: bool, now: Instant) {
        let permit = Some(Permit::new(claim, from_queue, &self.settings.timers, now));
        *if stream == Stream::Overriding { &mut self.overriding } else { &mut self.talker } = permit;
        self.idle_since = None;
        self.tell_granted(stream, now);
        self.announce_taken(stream);
    }

    fn revoke(&mut self, cause: RevokeCause, now: Instant) {
        if let Some(permit) = self.talker.as_mut().filter(|permit| !permit.is_revoked()) {
            permit.revoke(cause, &self.settings.timers, now);
            let claim = permit.claim.clone();
            self.tell_revoked(&claim, cause);
        }
    }

    fn release(&mut self, claim: &FloorClaim, now: Instant) {
        if let Some(stream) = self.stream_of(claim) {
            return self.end(stream, now);
        }
        self.queue.retain(|queued| !queued.same_user(claim));
        self.tell_state(claim.member);
        self.tell_positions();
    }

    fn end(&mut self, stream: Stream, now: Instant) {
        let ended = if stream == Stream::Overriding { self.overriding.take() } else { self.talker.take() };
        if let Some(link) = ended.and_then(|permit| self.link_mut(permit.claim.member)) {
            link.tolerated_until = Some(now + TRAILING_SPEECH);
        }
        self.talker = self.talker.take().or(self.overriding.take());
        if self.talker.is_some() {
            self.announce_idle(Indicator::DUAL_FLOOR);
            self.announce_taken(Stream::Sole);
        } else if !self.settings.held {
            self.serve_queue(now);
            if self.talker.is_none() {
                self.output.push_back(FloorOutput::BurstEnded);
            }
        }
    }

    /// The floor is free: it goes to the head of the queue, or becomes idle.
    fn serve_queue(&mut self, now: Instant) {
        let Some(next) = self.queue.pop_front() else {
            self.idle_since = Some(now);
            return self.announce_idle(Indicator::NONE);
        };
        self.grant(Stream::Sole, next, true, now);
        // Those who cannot be queued were only waiting for a hold or a revocation to end.
        let (queued, refused): (VecDeque<_>, _) = self.queue.drain(..).partition(|claim| claim.can_queue);
        self.queue = queued;
        for claim in refused {
            self.deny(&claim, DenyCause::FloorTaken);
        }
        self.tell_positions();
    }

    fn refuse_speech(&mut self, from: MemberId, now: Instant) {
        let repeat = self.settings.timers.repeat;
        let Some(link) = self.link_mut(from).filter(|link| link.tolerated_until.is_none_or(|until| until <= now))
        else {
            return;
        };
        link.tolerated_until = Some(now + repeat);
        let claim = FloorClaim::new(from, &link.member, &Message::new(Kind::Request, 0));
        self.tell_revoked(&claim, RevokeCause::NoPermission);
    }
}
