//! One user's request for the floor, and the permission that it can become.

use std::time::{Duration, Instant};

use super::settings::SENDINGS;
use super::{Member, MemberId, Timers};
use crate::wire::floor::{Field, Kind, Message, RevokeCause, TrackInfo};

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
    /// The queue position that the user was last told.
    pub told: Option<u8>,
}

impl FloorClaim {
    pub fn new(id: MemberId, member: &Member, message: &Message) -> Self {
        let named = message.user().filter(|_| member.gateway).map(str::to_owned);
        let track = message.track_info().cloned();
        Self {
            member: id,
            user: named.clone().unwrap_or_else(|| member.user.clone()),
            named,
            ssrc: message.ssrc,
            gateway: member.gateway,
            priority: message.priority().unwrap_or(0).min(member.max_priority),
            can_queue: member.queueing && track.as_ref().is_none_or(|track| track.queueing == 1),
            track,
            told: None,
        }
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
        let user = self.named.clone().filter(|_| message.kind != Kind::Revoke);
        message.with_optional(user.map(Field::User)).with_optional(self.track.clone().map(Field::TrackInfo))
    }
}

#[derive(Clone, Debug)]
pub(super) struct Permit {
    pub claim: FloorClaim,
    phase: ClaimPhase,
}

#[derive(Clone, Copy, Debug)]
enum ClaimPhase {
    /// No speech yet. A grant out of the queue is repeated, because nobody is waiting for it.
    Granted {
        silent_at: Instant,
        repeat_at: Instant,
        repeats: u8,
    },
    Talking {
        silent_at: Instant,
        stop_at: Instant,
    },
    Revoked {
        cause: RevokeCause,
        ends_at: Instant,
        repeat_at: Instant,
    },
}

/// What a permit's timer asks of the server.
pub(super) enum Due {
    End,
    GrantAgain,
    TooLong,
    RevokeAgain(RevokeCause),
}

impl Permit {
    pub fn new(claim: FloorClaim, from_queue: bool, timers: &Timers, now: Instant) -> Self {
        let repeats = if from_queue { SENDINGS - 1 } else { 0 };
        Self {
            claim,
            phase: ClaimPhase::Granted { silent_at: now + timers.end_of_rtp, repeat_at: now + timers.repeat, repeats },
        }
    }

    pub fn speech(&mut self, timers: &Timers, now: Instant) {
        let stop_at = match self.phase {
            ClaimPhase::Granted { .. } => now + timers.stop_talking,
            ClaimPhase::Talking { stop_at, .. } => stop_at,
            ClaimPhase::Revoked { .. } => return,
        };
        self.phase = ClaimPhase::Talking { silent_at: now + timers.end_of_rtp, stop_at };
    }

    pub fn revoke(&mut self, cause: RevokeCause, timers: &Timers, now: Instant) {
        self.phase = ClaimPhase::Revoked { cause, ends_at: now + timers.grace, repeat_at: now + timers.repeat };
    }

    pub fn is_revoked(&self) -> bool {
        matches!(self.phase, ClaimPhase::Revoked { .. })
    }

    pub fn time_left(&self, timers: &Timers, now: Instant) -> Duration {
        match self.phase {
            ClaimPhase::Talking { stop_at, .. } => stop_at.saturating_duration_since(now),
            _ => timers.stop_talking,
        }
    }

    pub fn deadline(&self) -> Instant {
        match self.phase {
            ClaimPhase::Granted { silent_at, repeats: 0, .. } => silent_at,
            ClaimPhase::Granted { silent_at, repeat_at, .. } => silent_at.min(repeat_at),
            ClaimPhase::Talking { silent_at, stop_at } => silent_at.min(stop_at),
            ClaimPhase::Revoked { ends_at, repeat_at, .. } => ends_at.min(repeat_at),
        }
    }

    pub fn take_due(&mut self, timers: &Timers, now: Instant) -> Option<Due> {
        if now < self.deadline() {
            return None;
        }
        Some(match &mut self.phase {
            ClaimPhase::Granted { silent_at: end, .. }
            | ClaimPhase::Talking { silent_at: end, .. }
            | ClaimPhase::Revoked { ends_at: end, .. }
                if *end <= now =>
            {
                Due::End
            }
            ClaimPhase::Granted { repeat_at, repeats, .. } => {
                (*repeat_at, *repeats) = (now + timers.repeat, *repeats - 1);
                Due::GrantAgain
            }
            ClaimPhase::Talking { .. } => Due::TooLong,
            ClaimPhase::Revoked { cause, repeat_at, .. } => {
                *repeat_at = now + timers.repeat;
                Due::RevokeAgain(*cause)
            }
        })
    }
}
