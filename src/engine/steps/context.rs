//! What a step has at hand while it is polled.

use std::time::{Duration, Instant};

use super::{Progress, Start, StepMemory};
use crate::check::Finding;
use crate::engine::Scene;
use crate::engine::halt::{FellBehind, Halt};
use crate::engine::peers::{Peers, Seat, Turn};
use crate::engine::record::{Evidence, Phase, Tally};
use crate::monitor::Monitors;
use crate::net::Channel;
use crate::stack::TxId;
use crate::suite::case::{Claim, Label, Place};

pub struct StepContext<'a, 'c> {
    pub scene: &'c Scene<'c>,
    pub turn: Turn<'a>,
    /// The time that the harness has lost since the case began.
    pub lag: Duration,
    pub peers: &'a mut Peers<'c>,
    pub memory: &'a mut StepMemory<'c>,
    pub tally: &'a mut Tally<'c>,
    pub evidence: &'a mut Evidence,
    pub monitors: &'a mut Monitors,
}

/// What a label stands for.
pub(super) struct Labelled {
    pub at: Instant,
    /// Of the SIP message that the step took.
    pub transaction: Option<TxId>,
    /// That came over a transport that does not retransmit.
    pub is_reliable: bool,
    /// An ACK shares its INVITE's transaction, and a copy of one is no copy of the other.
    pub is_ack: bool,
}

impl StepContext<'_, '_> {
    pub(super) fn now(&self) -> Instant {
        self.turn.now
    }

    pub(super) fn start(&self) -> Start {
        Start { at: self.now(), lag: self.lag }
    }

    pub(super) fn lag_since(&self, start: Start) -> Duration {
        self.lag.saturating_sub(start.lag)
    }

    /// What a step's times count from: `since`, or else its start once LMR control has acted and no request awaits its retry.
    pub(super) fn origin(&self, start: Start, since: Option<Instant>) -> Option<Instant> {
        since.or(self.peers.settled_since(start.at))
    }

    /// When a wait of this length ends. Time that the harness lost is added.
    pub(super) fn deadline(&self, start: Start, since: Option<Instant>, length: Duration) -> Option<Instant> {
        Some(self.origin(start, since)? + length + self.lag_since(start))
    }

    pub(super) fn has_come(&self, deadline: Option<Instant>) -> bool {
        deadline.is_some_and(|deadline| self.now() >= deadline)
    }

    /// Call it just before a step gives the device something to react to.
    pub(super) fn stimulate(&mut self) {
        if self.tally.phase != Phase::Given && !std::mem::replace(&mut self.memory.has_stimulated_in_steps, true) {
            self.memory.inbox.forget_leftovers(&self.peers.sip);
        }
        self.memory.stimulated = self.now();
    }

    pub(super) fn stimulate_floor(&mut self) {
        self.memory.floor.get_or_insert_default().stimulated = Some(self.now());
    }

    /// The latest stimulus of floor control, or else the start of the case.
    pub(super) fn floor_stimulated(&self) -> Instant {
        self.memory.floor.as_ref().and_then(|floor| floor.stimulated).unwrap_or(self.peers.media.origin)
    }

    pub(super) fn mark(&mut self, label: Option<Label>) {
        self.mark_as(label, Labelled { at: self.now(), transaction: None, is_reliable: false, is_ack: false });
    }

    pub(super) fn mark_as(&mut self, label: Option<Label>, mark: Labelled) {
        if let Some(label) = label {
            self.memory.marks[label.0.index()] = Some(mark);
        }
    }

    /// `None` for a label whose step was optional, and did not happen.
    pub(super) fn marked(&self, label: Label) -> Option<&Labelled> {
        self.memory.marks[label.0.index()].as_ref()
    }

    pub(super) fn time_of(&self, label: Option<Label>) -> Option<Instant> {
        self.marked(label?).map(|mark| mark.at)
    }

    /// Ends the case at this step, for a reason that is not the device's fault.
    pub(super) fn halt(&mut self, halt: impl Into<Halt>, claim: &Claim) -> Progress {
        self.tally.halt(halt, Some(claim));
        Progress::Stopped
    }

    /// Reports that what the step needs in order to go on did not happen, unless a rightful refusal explains that.
    pub(super) fn miss(&mut self, claim: &Claim, finding: Finding) -> Progress {
        if let Some(excuse) = self.memory.excuse.take_if(|excuse| excuse.explains_a_refusal()) {
            return self.halt(*excuse, claim);
        }
        self.tally.broken(claim, finding);
        Progress::after_miss(claim.severity)
    }

    /// Ends the case as inconclusive if the harness has lost more time than the margin by which the device missed.
    pub(super) fn is_excused(&mut self, margin: Duration, claim: &Claim) -> bool {
        if self.lag > margin {
            self.halt(FellBehind::Timing(self.lag), claim);
        }
        self.lag > margin
    }

    /// The seat, if the channel can be used there. Otherwise the case ends.
    pub(super) fn usable_seat(&mut self, place: Place, channel: Channel, claim: &Claim) -> Option<Seat> {
        self.peers.usable_seat(place, channel).map_err(|halt| self.halt(halt, claim)).ok()
    }
}
