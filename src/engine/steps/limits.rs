//! Measurements of the media plane, and the profile's bounds on them.

use std::time::Duration;

use super::{Start, StepContext};
use crate::audio::track::Reception;
use crate::check::{Finding, Mismatch, Severity};
use crate::engine::halt::FellBehind;
use crate::event::{Event, FloorEvent, LegId};
use crate::population::Period;
use crate::rule::Rule;
use crate::wire::floor::Kind;

/// A bound in the profile's `limits`.
#[derive(Clone, Copy)]
pub(super) enum TimeLimit {
    FloorAccess,
    MouthToEar,
    Jitter,
}

/// A step has asked the device for the floor in this call.
pub(super) struct FloorWait(LegId, Start);

pub(super) fn await_floor(leg: LegId, cx: &mut StepContext) {
    let wait = FloorWait(leg, cx.start());
    let waits = &mut cx.memory.floor.get_or_insert_default().waits;
    waits.retain(|other| other.0 != leg);
    waits.push(wait);
}

/// Only a request that is granted at once is measured.
pub(super) fn time_floor_access(event: &Event, floor: &FloorEvent, cx: &mut StepContext) {
    let mut kinds = floor.decoded.messages.iter().map(|message| message.kind);
    let Some(answer) = kinds.find(|kind| matches!(kind, Kind::Granted | Kind::Deny | Kind::QueuePositionInfo)) else {
        return;
    };
    let waits = &mut cx.memory.floor.get_or_insert_default().waits;
    let Some(position) = waits.iter().position(|wait| Some(wait.0) == event.leg) else { return };
    let FloorWait(_, asked) = waits.swap_remove(position);
    if let (Kind::Granted, Some(party)) = (answer, event.party) {
        measure_time(TimeLimit::FloorAccess, cx.scene.name(party), event.at - asked.at, cx.lag_since(asked), cx);
    }
}

/// `doubt` is the time that the harness lost meanwhile, and which may be part of the value.
pub(super) fn measure_time(limit: TimeLimit, subject: &str, value: Duration, doubt: Duration, cx: &mut StepContext) {
    let limits = &cx.scene.profile().limits;
    let (name, setting, bound) = match limit {
        TimeLimit::FloorAccess => {
            ("floor access time", (Rule::LIMIT_FLOOR_ACCESS, "floor-access"), limits.floor_access)
        }
        TimeLimit::MouthToEar => {
            ("mouth-to-ear delay", (Rule::LIMIT_MOUTH_TO_EAR, "mouth-to-ear"), limits.mouth_to_ear)
        }
        TimeLimit::Jitter => ("jitter", (Rule::LIMIT_JITTER, "jitter"), limits.jitter),
    };
    let name = format!("{name}, {subject}");
    cx.evidence.measurement(name.clone(), value.as_secs_f64() * 1000.0, "ms");
    match bound.map(Duration::from).filter(|bound| value > *bound) {
        Some(bound) if value <= bound + doubt => cx.tally.halt(FellBehind::judging(name, doubt), None),
        Some(bound) => past_limit(setting, name, Period(bound).to_string(), format!("{value:.1?}"), cx),
        None => {}
    }
}

pub(super) fn measure_reception(subject: &str, reception: Reception, doubt: Duration, cx: &mut StepContext) {
    let loss = 100.0 * reception.lost as f64 / (reception.received + reception.lost).max(1) as f64;
    let name = format!("loss, {subject}");
    cx.evidence.measurement(name.clone(), loss, "%");
    if let Some(bound) = cx.scene.profile().limits.loss_percent.filter(|bound| loss > *bound) {
        past_limit((Rule::LIMIT_LOSS_PERCENT, "loss-percent"), name, format!("{bound}%"), format!("{loss:.1}%"), cx);
    }
    measure_time(TimeLimit::Jitter, subject, reception.jitter, doubt, cx);
}

fn past_limit((rule, setting): (Rule, &str), name: String, bound: String, got: String, cx: &mut StepContext) {
    let text = format!("past the profile's `limits.{setting}`: {name}");
    let mismatches = vec![Mismatch::new(name, format!("at most {bound}"), got)];
    cx.tally.standing(&[Finding { mismatches, ..Finding::new(rule, Severity::Error, text) }], None);
}
