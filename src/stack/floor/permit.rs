//! The permission to talk, with the timers that run while it lasts.

use std::time::{Duration, Instant};

use super::claim::FloorClaim;
use super::{Repetition, Stream, Timers};
use crate::wire::floor::RevokeCause;

#[derive(Clone, Debug)]
pub(super) struct Permit {
    pub claim: FloorClaim,
    /// An overrider keeps the limits of a dual floor when the other talker stops (6.3.6.3.9).
    silence: Duration,
    longest: Duration,
    /// A revocation stops this timer until more speech comes.
    silent_at: Option<Instant>,
    phase: ClaimPhase,
}

#[derive(Clone, Copy, Debug)]
enum ClaimPhase {
    /// No speech yet. A grant out of the queue is repeated, because nobody is waiting for it.
    Granted(Option<Countdown>),
    Talking {
        stop_at: Option<Instant>,
    },
    Revoked {
        cause: RevokeCause,
        ends_at: Instant,
        repeat_at: Instant,
    },
}

/// The repeats of a message that are still to come.
#[derive(Clone, Copy, Debug)]
pub(super) struct Countdown {
    pub at: Instant,
    rest: Repetition,
}

/// What a permit's timer asks of the server.
pub(super) enum Due {
    End,
    GrantAgain,
    TooLong,
    RevokeAgain(RevokeCause),
}

impl Countdown {
    /// For a message that is sent now.
    pub fn after_first(Repetition { every, sendings }: Repetition, now: Instant) -> Option<Self> {
        (sendings > 1).then(|| Self { at: now + every, rest: Repetition { every, sendings: sendings - 1 } })
    }

    /// Whether a repeat is to be sent now. After the last one the slot is empty.
    pub fn take_due(slot: &mut Option<Self>, now: Instant) -> bool {
        let Some(due) = slot.take_if(|countdown| countdown.at <= now) else { return false };
        *slot = Self::after_first(due.rest, now);
        true
    }
}

impl Permit {
    pub fn new(claim: FloorClaim, stream: Stream, from_queue: bool, timers: &Timers, now: Instant) -> Self {
        let dual = |timer: Option<Duration>| timer.filter(|_| stream == Stream::Overriding);
        let silence = dual(timers.end_of_rtp_dual).unwrap_or(timers.end_of_rtp);
        let repeats = Countdown::after_first(timers.grant_repetition(), now).filter(|_| from_queue);
        Self {
            claim,
            silence,
            longest: dual(timers.stop_talking_dual).unwrap_or(timers.stop_talking),
            silent_at: Some(now + silence),
            phase: ClaimPhase::Granted(repeats),
        }
    }

    pub fn speech(&mut self, now: Instant) {
        self.silent_at = Some(now + self.silence);
        if let ClaimPhase::Granted(_) = self.phase {
            self.phase = ClaimPhase::Talking { stop_at: self.claim.has_length_limit.then(|| now + self.longest) };
        }
    }

    pub fn revoke(&mut self, cause: RevokeCause, timers: &Timers, now: Instant) {
        self.silent_at = None;
        self.phase = ClaimPhase::Revoked { cause, ends_at: now + timers.grace, repeat_at: now + timers.revoke_pause() };
    }

    pub fn is_revoked(&self) -> bool {
        matches!(self.phase, ClaimPhase::Revoked { .. })
    }

    pub fn time_left(&self, now: Instant) -> Duration {
        match self.phase {
            ClaimPhase::Talking { stop_at: Some(stop_at) } => stop_at.saturating_duration_since(now),
            _ => self.longest,
        }
    }

    pub fn deadline(&self) -> Option<Instant> {
        let of_phase = match self.phase {
            ClaimPhase::Granted(repeats) => repeats.map(|repeats| repeats.at),
            ClaimPhase::Talking { stop_at } => stop_at,
            ClaimPhase::Revoked { ends_at, repeat_at, .. } => Some(ends_at.min(repeat_at)),
        };
        of_phase.into_iter().chain(self.silent_at).min()
    }

    pub fn take_due(&mut self, timers: &Timers, now: Instant) -> Option<Due> {
        match &mut self.phase {
            _ if self.silent_at.is_some_and(|at| at <= now) => Some(Due::End),
            ClaimPhase::Granted(repeats) => Countdown::take_due(repeats, now).then_some(Due::GrantAgain),
            ClaimPhase::Talking { stop_at } => stop_at.is_some_and(|at| at <= now).then_some(Due::TooLong),
            ClaimPhase::Revoked { ends_at, .. } if *ends_at <= now => Some(Due::End),
            ClaimPhase::Revoked { cause, repeat_at, .. } if *repeat_at <= now => {
                *repeat_at = now + timers.revoke_pause();
                Some(Due::RevokeAgain(*cause))
            }
            ClaimPhase::Revoked { .. } => None,
        }
    }
}
