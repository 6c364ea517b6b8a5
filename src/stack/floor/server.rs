//! The floor control server of TS 29.380 and TS 24.380, clauses 6.3.4 to 6.3.6.

mod notices;
mod requests;
mod start;

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use self::start::Start;
use super::claim::FloorClaim;
use super::permit::{Countdown, Due, Permit};
use super::{Member, MemberId, MemberKind, Repetition, Settings, Stream};
use crate::wire::floor::{Indicator, Kind, Message, RevokeCause, Source};

/// Speech travels apart from floor control, so its last packets can trail the end of a burst by this much.
const TRAILING_SPEECH: Duration = Duration::from_millis(500);
/// The text leaves open when a server stops revoking a member who does not release.
const MOST_REVOKES: u8 = 10;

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
    /// The Floor Revoke to a client that is cut off already, which is repeated until it releases.
    reproach: Option<(Message, Option<Countdown>)>,
}

#[derive(Debug)]
pub struct Server {
    settings: Settings,
    links: Vec<Link>,
    talker: Option<Permit>,
    /// The second talker of a dual floor.
    overriding: Option<Permit>,
    queue: VecDeque<FloorClaim>,
    /// While a temporary group's call waits for its constituent groups.
    start: Option<Box<Start>>,
    sequence: u16,
    /// Start of the hang time.
    idle_since: Option<Instant>,
    idle_again: Option<Countdown>,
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
            start: None,
            sequence: 0,
            idle_since: None,
            idle_again: None,
            output: VecDeque::new(),
        }
    }

    pub fn configure(&mut self, now: Instant, change: impl FnOnce(&mut Settings)) {
        let was_held = self.settings.held;
        change(&mut self.settings);
        if self.is_waiting() {
            (self.idle_since, self.idle_again) = (None, None);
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
        self.tell_state(id, None);
    }

    pub fn leave(&mut self, id: MemberId, now: Instant) {
        self.links.retain(|link| link.id != id);
        self.withdraw(|claim| claim.member == id);
        for stream in [Stream::Overriding, Stream::Sole] {
            if self.permit(stream).is_some_and(|permit| permit.claim.member == id) {
                self.end(stream, now);
            }
        }
        self.tell_positions();
    }

    /// A message that the server has no procedure for is dropped.
    pub fn receive(&mut self, from: MemberId, message: &Message, now: Instant) {
        let Some(link) = self.link_mut(from) else { return };
        let claim = FloorClaim::new(from, &link.member, message);
        if matches!(message.kind, Kind::Request | Kind::Release) && link.reproach.take().is_some() {
            link.tolerated_until = Some(now + TRAILING_SPEECH);
        }
        match message.kind {
            Kind::Request => self.request(claim, now),
            Kind::Release => {
                let ack = message.acknowledgement(self.settings.ssrc, Source::CONTROLLING);
                self.output.extend(ack.map(|ack| FloorOutput::Send(from, ack)));
                self.release(&claim, now);
            }
            Kind::QueuePositionRequest => self.answer_position_request(&claim),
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
        self.permit_mut(stream)?.speech(now);
        (!self.settings.held).then_some(stream)
    }

    /// Whether a member gets this stream. A member never gets its own, and the overridden talker always the other.
    pub fn hears(&self, listener: MemberId, stream: Stream) -> bool {
        let talks = |stream| self.permit(stream).map(|permit| permit.claim.member == listener);
        talks(stream) == Some(false)
            && (talks(Stream::Overridden) == Some(true)
                || self.link(listener).is_some_and(|link| link.member.hears.includes(stream)))
    }

    /// The MCPTT ID of the talker; of two, the overriding one.
    pub fn talker(&self) -> Option<&str> {
        self.overriding.as_ref().or(self.talker.as_ref()).map(|permit| permit.claim.user.as_str())
    }

    pub fn deadline(&self) -> Option<Instant> {
        let reproaches = self.links.iter().filter_map(|link| link.reproach.as_ref()?.1);
        let repeats = reproaches.chain(self.idle_again).map(|countdown| countdown.at);
        let permits = self.talker.iter().chain(&self.overriding).filter_map(Permit::deadline);
        permits.chain(repeats).chain(self.inactive_at()).min()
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
                Due::RevokeAgain(cause) => self.tell_revoked(&claim, cause, Indicator::NONE),
                Due::TooLong if stream == Stream::Overriding => {
                    self.reproach(&claim, RevokeCause::TooLong, Indicator::DUAL_FLOOR, now);
                    self.end(stream, now);
                }
                Due::TooLong => self.revoke(RevokeCause::TooLong, now),
            }
        }
        for link in &mut self.links {
            if let Some((revoke, repeats)) = &mut link.reproach
                && Countdown::take_due(repeats, now)
            {
                self.output.push_back(FloorOutput::Send(link.id, revoke.clone()));
            }
            link.reproach.take_if(|(_, repeats)| repeats.is_none());
        }
        if self.inactive_at().is_some_and(|at| at <= now) {
            self.idle_since = None;
            self.output.push_back(FloorOutput::Inactive);
        } else if Countdown::take_due(&mut self.idle_again, now) {
            self.send_idle(Indicator::NONE, &self.everyone());
        }
    }

    pub fn poll(&mut self) -> Option<FloorOutput> {
        self.output.pop_front()
    }

    /// Whether the call is not ready for anyone to be granted the floor.
    fn is_waiting(&self) -> bool {
        self.settings.held || self.start.is_some()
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

    fn kind_of(&self, id: MemberId) -> Option<MemberKind> {
        self.link(id).map(|link| link.member.kind)
    }

    fn everyone(&self) -> Vec<MemberId> {
        self.members(|_| true)
    }

    fn members(&self, is_meant: impl Fn(&Link) -> bool) -> Vec<MemberId> {
        self.links.iter().filter(|link| is_meant(link)).map(|link| link.id).collect()
    }

    fn permit(&self, stream: Stream) -> Option<&Permit> {
        if stream == Stream::Overriding { self.overriding.as_ref() } else { self.talker.as_ref() }
    }

    fn permit_mut(&mut self, stream: Stream) -> Option<&mut Permit> {
        if stream == Stream::Overriding { self.overriding.as_mut() } else { self.talker.as_mut() }
    }

    fn stream_of(&self, claim: &FloorClaim) -> Option<Stream> {
        let holds = |stream: &Stream| self.permit(*stream).is_some_and(|permit| permit.claim.same_user(claim));
        [Stream::Overriding, Stream::Sole].into_iter().find(holds)
    }

    fn add_link(&mut self, id: MemberId, member: Member, now: Instant) {
        self.links.retain(|link| link.id != id);
        self.links.push(Link { id, member, tolerated_until: None, reproach: None });
        if self.talker.is_none() && !self.is_waiting() {
            self.idle_since.get_or_insert(now);
        }
    }

    fn grant(&mut self, stream: Stream, claim: FloorClaim, from_queue: bool, now: Instant) {
        self.link_mut(claim.member).into_iter().for_each(|link| link.reproach = None);
        let permit = Some(Permit::new(claim, stream, from_queue, &self.settings.timers, now));
        *if stream == Stream::Overriding { &mut self.overriding } else { &mut self.talker } = permit;
        (self.idle_since, self.idle_again) = (None, None);
        self.tell_granted(stream, now);
        match stream {
            Stream::Overriding => self.announce_override(),
            _ => self.send_taken(stream, &self.everyone()),
        }
    }

    fn revoke(&mut self, cause: RevokeCause, now: Instant) {
        if let Some(permit) = self.talker.as_mut().filter(|permit| !permit.is_revoked()) {
            permit.revoke(cause, &self.settings.timers, now);
            let claim = permit.claim.clone();
            self.tell_revoked(&claim, cause, Indicator::NONE);
        }
    }

    /// Revokes with no grace.
    fn reproach(&mut self, claim: &FloorClaim, cause: RevokeCause, bits: Indicator, now: Instant) {
        let (revoke, every) = (self.revocation(claim, cause, bits), self.settings.timers.revoke_pause());
        self.output.push_back(FloorOutput::Send(claim.member, revoke.clone()));
        let Some(link) = self.link_mut(claim.member) else { return };
        link.tolerated_until = Some(now + every);
        if link.member.kind == MemberKind::Client {
            link.reproach = Some((revoke, Countdown::after_first(Repetition { every, sendings: MOST_REVOKES }, now)));
        }
    }

    fn release(&mut self, claim: &FloorClaim, now: Instant) {
        if let Some(stream) = self.stream_of(claim) {
            return self.end(stream, now);
        }
        self.withdraw(|waiting| waiting.same_user(claim));
        self.tell_state(claim.member, Some(claim));
        self.tell_positions();
    }

    fn withdraw(&mut self, is_meant: impl Fn(&FloorClaim) -> bool) {
        self.queue.retain(|claim| !is_meant(claim));
        self.start.iter_mut().for_each(|start| start.withdraw(&is_meant));
    }

    fn cut_off(&mut self, stream: Stream, now: Instant) {
        let ended = if stream == Stream::Overriding { self.overriding.take() } else { self.talker.take() };
        if let Some(link) = ended.and_then(|permit| self.link_mut(permit.claim.member)) {
            link.tolerated_until = Some(now + TRAILING_SPEECH);
        }
    }

    fn end(&mut self, stream: Stream, now: Instant) {
        let concerned = self.concerned_by_end_of(stream);
        self.cut_off(stream, now);
        self.talker = self.talker.take().or(self.overriding.take());
        if self.talker.is_some() {
            self.send_idle(Indicator::DUAL_FLOOR, &concerned);
            self.send_taken(Stream::Sole, &concerned);
        } else if !self.settings.held {
            self.serve_queue(now);
            if self.talker.is_none() {
                self.idle_again = self.settings.timers.idle_again.and_then(|again| Countdown::after_first(again, now));
                self.output.push_back(FloorOutput::BurstEnded);
            }
        }
    }

    /// A non-controlling function deals with its own members' speech (6.3.5.4.6).
    fn refuse_speech(&mut self, from: MemberId, now: Instant) {
        let is_tolerated = |link: &Link| {
            link.member.kind == MemberKind::Constituent
                || link.reproach.is_some()
                || link.tolerated_until.is_some_and(|until| now < until)
        };
        let Some(link) = self.link(from).filter(|link| !is_tolerated(link)) else { return };
        let claim = FloorClaim::new(from, &link.member, &Message::new(Kind::Request, 0));
        self.reproach(&claim, RevokeCause::NoPermission, Indicator::NONE, now);
    }
}
