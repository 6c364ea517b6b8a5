//! The messages that the server sends, and who gets them.

use std::time::Instant;

use super::{FloorOutput, Link, Server};
use crate::stack::floor::claim::FloorClaim;
use crate::stack::floor::{Hears, MemberId, MemberKind, Stream};
use crate::wire::floor::{DenyCause, Field, Indicator, Kind, Message, QueueInfo, RevokeCause};

fn bits_of(stream: Stream) -> Indicator {
    if stream == Stream::Overriding { Indicator::DUAL_FLOOR } else { Indicator::NONE }
}

impl Server {
    pub(super) fn deny(&mut self, claim: &FloorClaim, cause: DenyCause) {
        self.answer(claim, self.message(Kind::Deny).with(cause), Indicator::NONE);
    }

    pub(super) fn revocation(&self, claim: &FloorClaim, cause: RevokeCause, bits: Indicator) -> Message {
        self.marked(claim.member, claim.address(self.message(Kind::Revoke).with(cause)), bits)
    }

    pub(super) fn tell_revoked(&mut self, claim: &FloorClaim, cause: RevokeCause, bits: Indicator) {
        self.output.push_back(FloorOutput::Send(claim.member, self.revocation(claim, cause, bits)));
    }

    pub(super) fn tell_granted(&mut self, stream: Stream, now: Instant) {
        let Some(permit) = self.permit(stream) else { return };
        let seconds = permit.time_left(now).as_millis().div_ceil(1000);
        let claim = permit.claim.clone();
        let granted = self
            .message(Kind::Granted)
            .with(Field::Duration(u16::try_from(seconds).unwrap_or(u16::MAX)))
            .with(Field::Ssrc(claim.ssrc))
            .with(Field::Priority(claim.priority));
        self.answer(&claim, granted, bits_of(stream));
    }

    pub(super) fn tell_position(&mut self, claim: &FloorClaim, info: QueueInfo) {
        self.answer(claim, self.message(Kind::QueuePositionInfo).with(Field::QueueInfo(info)), Indicator::NONE);
    }

    /// Tells each queued user whose place is new.
    pub(super) fn tell_positions(&mut self) {
        for index in 0..self.queue.len() {
            let (claim, position) = (&mut self.queue[index], index as u8 + 1);
            if claim.can_queue && !self.settings.held && claim.told.replace(position) != Some(position) {
                let claim = claim.clone();
                self.tell_position(&claim, QueueInfo { position, priority: claim.priority });
            }
        }
    }

    /// `asker` is the user behind the member whose Floor Release this answers.
    pub(super) fn tell_state(&mut self, id: MemberId, asker: Option<&FloorClaim>) {
        if self.talker.is_none() && !self.is_waiting() {
            return self.send_idle(Indicator::NONE, &[id]);
        }
        let streams: &[_] =
            if self.overriding.is_some() { &[Stream::Overridden, Stream::Overriding] } else { &[Stream::Sole] };
        for &stream in streams {
            // One of a constituent group's users can ask while another talks.
            if self.hears(id, stream) || self.kind_of(id) == Some(MemberKind::Constituent) {
                let sequence = self.next_sequence();
                let Some(taken) = self.taken(stream, id, sequence) else { return };
                self.send(id, asker.into_iter().fold(taken, |taken, asker| asker.address(taken)), bits_of(stream));
            }
        }
    }

    /// For those who will hear the overrider alone, the first burst ends (6.3.6.3.2).
    pub(super) fn announce_override(&mut self) {
        let loses_first = |link: &Link| match link.member.kind {
            MemberKind::Client => link.member.hears == Hears::Overriding && !self.is_talking(link.id),
            MemberKind::Radio | MemberKind::Gateway => false,
            MemberKind::Constituent => true,
        };
        self.send_idle(Indicator::NONE, &self.members(loses_first));
        self.send_taken(Stream::Overriding, &self.members(|link| self.hears(link.id, Stream::Overriding)));
    }

    /// Who is told when one talker of a dual floor stops. One who was cut off learns the state on releasing.
    pub(super) fn concerned_by_end_of(&self, stream: Stream) -> Vec<MemberId> {
        let stream = if stream == Stream::Sole { Stream::Overridden } else { stream };
        self.members(|link| link.reproach.is_none() && (self.hears(link.id, stream) || self.is_talking(link.id)))
    }

    pub(super) fn send_idle(&mut self, bits: Indicator, to: &[MemberId]) {
        let idle = self.message(Kind::Idle).with(self.next_sequence());
        to.iter().for_each(|&id| self.send(id, idle.clone(), bits));
    }

    /// The talker's own member is left out: a gateway learns who talks from Floor Granted.
    pub(super) fn send_taken(&mut self, stream: Stream, to: &[MemberId]) {
        let (talker, sequence) = (self.permit(stream).map(|permit| permit.claim.member), self.next_sequence());
        for &id in to.iter().filter(|&&id| Some(id) != talker) {
            if let Some(taken) = self.taken(stream, id, sequence.clone()) {
                self.send(id, taken, bits_of(stream));
            }
        }
    }

    fn taken(&self, stream: Stream, to: MemberId, sequence: Field) -> Option<Message> {
        let (claim, may_request) = (&self.permit(stream)?.claim, !self.link(to)?.member.receive_only);
        let taken = self.message(Kind::Taken).with(Field::GrantedParty(claim.user.clone()));
        Some(taken.with(Field::Permission(may_request.into())).with(sequence).with(Field::Ssrc(claim.ssrc)))
    }

    fn is_talking(&self, id: MemberId) -> bool {
        self.talker.iter().chain(&self.overriding).any(|permit| permit.claim.member == id)
    }

    fn next_sequence(&mut self) -> Field {
        self.sequence = self.sequence.wrapping_add(1);
        Field::Sequence(self.sequence)
    }

    fn message(&self, kind: Kind) -> Message {
        Message::new(kind, self.settings.ssrc)
    }

    fn answer(&mut self, claim: &FloorClaim, message: Message, bits: Indicator) {
        self.send(claim.member, claim.address(message), bits);
    }

    fn marked(&self, to: MemberId, message: Message, bits: Indicator) -> Message {
        let queueing = self.link(to).is_some_and(|link| link.member.queueing);
        let bits = self.settings.indicator | bits | if queueing { Indicator::QUEUEING } else { Indicator::NONE };
        message.with(Field::Indicator(bits))
    }

    fn send(&mut self, to: MemberId, message: Message, bits: Indicator) {
        // News of the floor ends the revocation of a talker, but not that of an intruder (6.3.5.6.6, 6.3.5.7).
        if let Some(link) = self.link_mut(to).filter(|_| matches!(message.kind, Kind::Idle | Kind::Taken)) {
            link.reproach.take_if(|(revoke, _)| revoke.cause() == Some(RevokeCause::TooLong as u16));
        }
        self.output.push_back(FloorOutput::Send(to, self.marked(to, message, bits)));
    }
}
