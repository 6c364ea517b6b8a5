//! One user's request for the floor.

use super::{Member, MemberId, MemberKind};
use crate::wire::floor::{Field, Kind, Message, TrackInfo};

#[derive(Clone, Debug)]
pub(super) struct FloorClaim {
    pub member: MemberId,
    /// The User ID that a gateway gave.
    named: Option<String>,
    /// Who the others are told is talking.
    pub user: String,
    pub ssrc: u32,
    track: Option<TrackInfo>,
    gateway: bool,
    pub priority: u8,
    pub can_queue: bool,
    pub has_length_limit: bool,
    /// The talker was revoked for it, so it waits ahead of the queue.
    pub is_pre_empting: bool,
    /// The queue position that the user was last told.
    pub told: Option<u8>,
}

impl FloorClaim {
    pub fn new(id: MemberId, member: &Member, message: &Message) -> Self {
        let gateway = matches!(member.kind, MemberKind::Gateway | MemberKind::Constituent);
        let named = message.user().filter(|_| gateway).map(str::to_owned);
        let track = message.track_info().cloned();
        Self {
            member: id,
            user: named.clone().unwrap_or_else(|| member.user.clone()),
            named,
            ssrc: message.ssrc,
            gateway,
            priority: message.priority().unwrap_or(0).min(member.max_priority),
            can_queue: member.queueing && track.as_ref().is_none_or(|track| track.queueing == 1),
            has_length_limit: member.kind != MemberKind::Radio,
            track,
            is_pre_empting: false,
            told: None,
        }
    }

    pub fn at_priority(self, priority: u8) -> Self {
        Self { priority, ..self }
    }

    /// Users behind a gateway are told apart by the best mark that both messages carry.
    pub fn same_user(&self, other: &Self) -> bool {
        self.member == other.member
            && match ((&self.track, &other.track), (&self.named, &other.named)) {
                ((Some(ours), Some(theirs)), _) => ours.references == theirs.references,
                (_, (Some(ours), Some(theirs))) => ours == theirs,
                _ => !self.gateway || self.ssrc == other.ssrc,
            }
    }

    /// Adds what lets a gateway find the user that an answer is for.
    pub fn address(&self, message: Message) -> Message {
        let user = self.named.clone().filter(|_| !matches!(message.kind, Kind::Revoke | Kind::Taken));
        message.with_optional(user.map(Field::User)).with_optional(self.track.clone().map(Field::TrackInfo))
    }
}
