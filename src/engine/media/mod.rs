//! The harness's media plane.

mod negotiation;

use std::{future::pending, time::Instant};

use super::{
    result::CaseResult,
    run::Run,
    sequence::{Progress, Start},
    sip::LegId,
};
use crate::{
    lmr::Action,
    suite::case::{MediaStep, Step},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StreamId(usize);

#[derive(Default)]
pub struct Media {
    streams: Vec<negotiation::Stream>,
}

/// What a media step remembers between two polls.
#[derive(Default)]
pub struct StepState {}

impl Media {
    pub fn next_deadline(&self) -> Option<Instant> {
        None
    }

    /// Returns when `advance_media` has something to do.
    pub async fn ready(&mut self) {
        pending().await
    }

    pub fn finish(self, _started: Instant, _result: &mut CaseResult) {}
}

impl Run<'_> {
    pub(super) fn advance_media(&mut self, _now: Instant) {}

    pub(super) fn on_call_established(&mut self, _leg: LegId, _now: Instant) {}

    pub(super) fn on_call_ended(&mut self, _leg: LegId, _now: Instant) {}

    pub(super) fn before_lmr_action(&mut self, _action: &Action, _now: Instant) {}

    /// The steps are over, and the clean-up begins.
    pub(super) fn stop_media(&mut self) {}

    pub(super) fn media_opened_at(&self, media: &MediaStep) -> Option<Instant> {
        match *media {}
    }

    pub(super) fn media_step(
        &mut self,
        _step: &Step,
        media: &MediaStep,
        _state: &mut StepState,
        _start: Start,
        _now: Instant,
    ) -> Progress {
        match *media {}
    }
}
