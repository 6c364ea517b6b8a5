//! What becomes of a request: a grant, a pre-emption, a place in the queue or a denial.

use std::collections::VecDeque;
use std::time::Instant;

use super::Server;
use crate::stack::floor::claim::FloorClaim;
use crate::stack::floor::{Member, MemberId, MemberKind, Stream};
use crate::wire::floor::{DenyCause, Field, Indicator, Kind, Message, QueueInfo, RevokeCause};

/// Most requests that wait for the floor in one call.
const MAX_QUEUE: usize = 64;

impl Server {
    /// Whether this member's implicit request would be granted on joining.
    pub fn would_grant(&self, member: &Member) -> bool {
        self.talker.is_none() && !self.is_waiting() && !member.receive_only
    }

    /// Adds a member whose INVITE asked for the floor. It may talk though nobody else has joined yet, and never pre-empts.
    pub fn join_requesting(&mut self, id: MemberId, member: Member, ssrc: u32, now: Instant) {
        let claim = FloorClaim::new(id, &member, &Message::new(Kind::Request, ssrc));
        let priority = member.max_priority.min(self.settings.pre_emptive_priority.saturating_sub(1));
        let (is_free, is_barred) = (self.would_grant(&member), member.receive_only);
        self.add_link(id, member, now);
        if is_free {
            return self.grant(Stream::Sole, claim, false, now);
        }
        self.tell_state(id, None);
        match &mut self.start {
            _ if is_barred => self.deny(&claim, DenyCause::ReceiveOnly),
            Some(start) => start.ask_implicitly(claim.at_priority(priority)),
            None if self.settings.held => self.enqueue(claim),
            None if claim.can_queue => self.enqueue(claim.at_priority(priority)),
            None => {}
        }
    }

    /// The implicit request of an upgrade to an emergency or imminent peril, which displaces any talker (6.3.4.4.12).
    pub fn request_urgently(&mut self, id: MemberId, ssrc: u32, now: Instant) {
        let Some(member) = self.link(id).map(|link| &link.member) else { return };
        let claim = FloorClaim::new(id, member, &Message::new(Kind::Request, ssrc).with(Field::Priority(u8::MAX)));
        if self.talker.is_none() || member.receive_only || self.stream_of(&claim).is_some() {
            self.request(claim, now);
        } else {
            self.pre_empt(claim, now);
        }
    }

    pub(super) fn request(&mut self, claim: FloorClaim, now: Instant) {
        let Some(&Member { receive_only, kind, .. }) = self.link(claim.member).map(|link| &link.member) else { return };
        if receive_only {
            return self.deny(&claim, DenyCause::ReceiveOnly);
        }
        if let Some(stream) = self.stream_of(&claim) {
            if self.permit(stream).is_some_and(|permit| !permit.is_revoked()) {
                self.tell_granted(stream, now);
            }
            return;
        }
        match &self.talker {
            _ if self.start.is_some() && !claim.can_queue => self.deny(&claim, DenyCause::FloorTaken),
            _ if self.is_waiting() => self.enqueue(claim),
            None if self.links.len() == 1 && matches!(kind, MemberKind::Client | MemberKind::Radio) => {
                self.deny(&claim, DenyCause::OnlyParticipant);
            }
            None => self.grant(Stream::Sole, claim, false, now),
            Some(talker) => self.contend(claim, talker.claim.priority, now),
        }
    }

    /// A request while another has the floor (6.3.5.4.4).
    fn contend(&mut self, claim: FloorClaim, talker_priority: u8, now: Instant) {
        let is_pre_emptive = |priority| priority >= self.settings.pre_emptive_priority;
        let (own, others): (Vec<_>, Vec<_>) = self.queue.iter().partition(|queued| queued.same_user(&claim));
        let is_waiting_ahead = own.iter().any(|queued| queued.is_pre_empting);
        let pre_empts = is_pre_emptive(claim.priority)
            && !is_pre_emptive(talker_priority)
            && self.overriding.is_none()
            && !others.iter().any(|queued| queued.is_pre_empting || is_pre_emptive(queued.priority));
        if self.settings.cut_in {
            self.revoke(RevokeCause::PreEmpted, now);
            self.cut_off(Stream::Sole, now);
            self.grant(Stream::Sole, claim, false, now);
        } else if pre_empts && self.settings.dual_floor && !is_waiting_ahead {
            self.queue.retain(|queued| !queued.same_user(&claim));
            self.grant(Stream::Overriding, claim, false, now);
            self.tell_positions();
        } else if pre_empts || is_waiting_ahead {
            self.pre_empt(claim, now);
        } else if claim.can_queue {
            self.enqueue(claim);
        } else {
            self.deny(&claim, DenyCause::FloorTaken);
        }
    }

    fn pre_empt(&mut self, mut claim: FloorClaim, now: Instant) {
        self.revoke(RevokeCause::PreEmpted, now);
        self.queue.retain(|queued| !queued.same_user(&claim));
        claim.is_pre_empting = true;
        self.queue.push_front(claim);
        self.tell_positions();
    }

    /// Higher priorities go first, equal ones in order of arrival. A repeated request keeps its place.
    fn enqueue(&mut self, claim: FloorClaim) {
        let known = self.queue.iter().position(|queued| queued.same_user(&claim));
        let kept = known.filter(|index| self.queue[*index].priority == claim.priority);
        if known.and_then(|index| self.queue.remove(index)).is_none() && self.queue.len() >= MAX_QUEUE {
            return self.deny(&claim, DenyCause::QueueFull);
        }
        let goes_behind = |queued: &FloorClaim| !queued.is_pre_empting && queued.priority < claim.priority;
        let index = kept.or_else(|| self.queue.iter().position(goes_behind)).unwrap_or(self.queue.len());
        self.queue.insert(index, claim);
        self.tell_positions();
    }

    /// The floor is free: it goes to the head of the queue, or becomes idle.
    pub(super) fn serve_queue(&mut self, now: Instant) {
        let Some(next) = self.queue.pop_front() else {
            self.idle_since = Some(now);
            return self.send_idle(Indicator::NONE, &self.everyone());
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

    /// Only a listener has a procedure for it (6.3.5.4.7). A gateway can have one beside its talker.
    pub(super) fn answer_position_request(&mut self, claim: &FloorClaim) {
        let info = match self.queue.iter().position(|queued| queued.same_user(claim)) {
            Some(index) => QueueInfo { position: index as u8 + 1, priority: self.queue[index].priority },
            None if self.talker.is_some() && self.stream_of(claim).is_none()
                || self.kind_of(claim.member) == Some(MemberKind::Gateway) =>
            {
                QueueInfo { position: QueueInfo::NOT_QUEUED, priority: 0 }
            }
            None => return,
        };
        self.tell_position(claim, info);
    }
}
