//! The messages that the server sends.

use std::time::Instant;

use super::{FloorOutput, Server};
use crate::stack::floor::claim::FloorClaim;
use crate::stack::floor::{MemberId, Stream};
use crate::wire::floor::{DenyCause, Field, Indicator, Kind, Message, QueueInfo, RevokeCause};

fn bits_of(stream: Stream) -> Indicator {
    if stream == Stream::Overriding { Indicator::DUAL_FLOOR } else { Indicator::NONE }
}

impl Server {
    pub(super) fn deny(&mut self, claim: &FloorClaim, cause: DenyCause) {
        self.answer(claim, self.message(Kind::Deny).with(cause), Indicator::NONE);
    }

    pub(super) fn tell_revoked(&mut self, claim: &FloorClaim, cause: RevokeCause) {
        let bits = self.stream_of(claim).map_or(Indicator::NONE, bits_of);
        self.answer(claim, self.message(Kind::Revoke).with(cause), bits);
    }

    pub(super) fn tell_granted(&mut self, stream: Stream, now: Instant) {
        let timers = self.settings.timers;
        let Some(permit) = self.permit_mut(stream) else { return };
        let seconds = permit.time_left(&timers, now).as_millis().div_ceil(1000);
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

    pub(super) fn tell_state(&mut self, id: MemberId) {
        if self.talker.is_some() {
            self.send_taken(Stream::Sole, Some(id));
            self.send_taken(Stream::Overriding, Some(id));
        } else if !self.settings.held {
            self.send_idle(Indicator::NONE, Some(id));
        }
    }

    pub(super) fn announce_idle(&mut self, bits: Indicator) {
        self.send_idle(bits, None);
    }

    pub(super) fn announce_taken(&mut self, stream: Stream) {
        self.send_taken(stream, None);
    }

    fn send_idle(&mut self, bits: Indicator, only: Option<MemberId>) {
        let idle = self.message(Kind::Idle).with(self.next_sequence());
        for id in self.recipients(only) {
            self.send(id, idle.clone(), bits);
        }
    }

    /// The talker's own member is left out: a gateway learns who talks from Floor Granted.
    fn send_taken(&mut self, stream: Stream, only: Option<MemberId>) {
        let Some(claim) = self.permit_mut(stream).map(|permit| permit.claim.clone()) else { return };
        let sequence = self.next_sequence();
        for id in self.recipients(only).into_iter().filter(|&id| id != claim.member) {
            let may_request = self.link(id).is_some_and(|link| !link.member.receive_only);
            let taken = self
                .message(Kind::Taken)
                .with(Field::GrantedParty(claim.user.clone()))
                .with(Field::Permission(may_request.into()))
                .with(sequence.clone())
                .with(Field::Ssrc(claim.ssrc));
            self.send(id, taken, bits_of(stream));
        }
    }

    fn recipients(&self, only: Option<MemberId>) -> Vec<MemberId> {
        self.links.iter().map(|link| link.id).filter(|&id| only.is_none_or(|only| only == id)).collect()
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

    fn send(&mut self, to: MemberId, message: Message, bits: Indicator) {
        let queueing = self.link(to).is_some_and(|link| link.member.queueing);
        let bits = self.settings.indicator | bits | if queueing { Indicator::QUEUEING } else { Indicator::NONE };
        self.output.push_back(FloorOutput::Send(to, message.with(Field::Indicator(bits))));
    }
}
