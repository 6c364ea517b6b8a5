//! `never`, for every kind of message: listen for a time, and object to the first that fits.

use std::time::{Duration, Instant};

use super::{Progress, Start, StepContext};
use crate::check::{Finding, Mismatch, Severity};
use crate::engine::halt::FellBehind;
use crate::rule::Rule;
use crate::suite::case::{Claim, Label, Step};

/// What differs from one kind of message to another.
pub(super) trait Prohibition {
    /// For how long, and from which label if not from the step's start.
    fn span(&self) -> (Duration, Option<Label>);
    fn first_offender(&self, since: Instant, cx: &StepContext) -> Option<Offender>;
    /// Whether such a message could reach the harness at all. If not, the case has been ended.
    fn could_come(&self, claim: &Claim, cx: &mut StepContext) -> bool;
}

pub(super) struct Offender {
    pub at: Instant,
    /// In the trace.
    pub number: usize,
    pub complaint: String,
    pub shown: String,
}

/// `stimulus` is fixed at the first poll, so that one in another branch does not move it.
pub(super) fn never(
    step: &Step,
    unwanted: &dyn Prohibition,
    stimulus: &mut Option<Instant>,
    start: Start,
    cx: &mut StepContext,
) -> Progress {
    let (length, label) = unwanted.span();
    let (since, stimulus) = (cx.time_of(label), *stimulus.get_or_insert(cx.memory.stimulated));
    // With no time of its own, the step looks back from its start to the label.
    let timed_from = since.filter(|_| !length.is_zero());
    if let Some(Offender { at, number, complaint, shown }) = unwanted.first_offender(since.unwrap_or(stimulus), cx) {
        // Only what came in the stated time counts, even if the harness got round to it later.
        let overtime = cx.origin(start, timed_from).and_then(|from| at.checked_duration_since(from + length));
        match overtime.filter(|overtime| !overtime.is_zero()) {
            None => {
                let (mismatches, message) = (vec![Mismatch::new("message", "none", shown)], Some(number));
                let finding = Finding::new(Rule::STEP_FORBIDDEN, Severity::Error, complaint);
                return cx.miss(&step.claim, Finding { mismatches, message, ..finding });
            }
            Some(overtime) if overtime <= cx.lag => {
                return cx.halt(FellBehind::judging("when a message came", cx.lag), &step.claim);
            }
            Some(_) => {}
        }
    }
    if !unwanted.could_come(&step.claim, cx) {
        return Progress::Stopped;
    }
    let deadline = cx.deadline(start, timed_from, length);
    if !cx.has_come(deadline) {
        return Progress::Waiting(deadline);
    }
    cx.tally.held_in_silence(&step.claim);
    cx.mark(step.label);
    Progress::Done
}
