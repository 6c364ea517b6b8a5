//! About how long a case takes when the device answers at once.

use std::cmp::Reverse;
use std::sync::Arc;
use std::time::Duration;

use crate::suite::case::{Case, Label, MediaStep, Patience, Step, StepKind, Timing};

/// The exchanges themselves, the clean-up, and the silence that ends it.
const OVERHEAD: Duration = Duration::from_millis(200);
/// The speech that it takes to tell a talker.
const RECOGNITION: Duration = Duration::from_millis(700);
/// A voice quality sample, with the time around it that is allowed for a radio channel.
const SAMPLE: Duration = Duration::from_secs(12);

pub fn expected_length(case: &Case) -> Duration {
    let mut clock =
        Clock { now: Duration::ZERO, stimulated: Duration::ZERO, marks: vec![None; case.index.labels.len()] };
    clock.play(&case.given);
    clock.play(&case.steps);
    clock.now + OVERHEAD
}

/// So that no long case begins when the others are nearly done.
pub fn longest_first(cases: &mut [Arc<Case>]) {
    cases.sort_by_cached_key(|case| Reverse(expected_length(case)));
}

/// An `otherwise` that awaits a message is the usual way, and its branches are the exceptions.
fn is_expectation(step: &Step) -> bool {
    match &step.kind {
        StepKind::Media(step) => matches!(**step, MediaStep::Expect(_)),
        kind => matches!(kind, StepKind::Expect(_)),
    }
}

struct Clock {
    now: Duration,
    stimulated: Duration,
    marks: Vec<Option<Duration>>,
}

impl Clock {
    fn play(&mut self, steps: &[Step]) {
        for step in steps {
            self.step(&step.kind);
            if let Some(label) = step.label {
                self.marks[label.0.index()] = Some(self.now);
            }
        }
    }

    fn step(&mut self, step: &StepKind) {
        match step {
            StepKind::Request(_)
            | StepKind::Raw { .. }
            | StepKind::Resend(_)
            | StepKind::Act(_)
            | StepKind::Rekey(_) => self.stimulated = self.now,
            StepKind::Wait { length, since } => self.pass(*length, *since, self.now),
            StepKind::Never(never) => self.pass(never.length, never.since, self.stimulated),
            StepKind::Expect(expect) => self.await_message(&expect.timing),
            StepKind::Observe(observe) => {
                if let Patience::Throughout(length) = observe.patience {
                    self.pass(length, observe.since, self.now);
                }
            }
            StepKind::AnyOrder(branches) => {
                let start = self.now;
                let ends = branches.iter().map(|branch| {
                    self.now = start;
                    self.play(branch);
                    self.now
                });
                self.now = ends.max().unwrap_or(start);
            }
            StepKind::OneOf { within, otherwise: Some(usual), .. } if usual.first().is_some_and(is_expectation) => {
                self.now += *within;
                self.play(usual);
            }
            StepKind::OneOf { branches, .. } => self.play(branches.first().map_or(&[], Vec::as_slice)),
            StepKind::Media(step) => self.media(step),
            StepKind::Respond(_) | StepKind::Undo(_) | StepKind::Inconclusive(_) => {}
        }
    }

    fn media(&mut self, step: &MediaStep) {
        match step {
            MediaStep::Send(_) | MediaStep::SendMalformedRtp(_) => self.stimulated = self.now,
            MediaStep::Expect(expect) => self.await_message(&expect.timing),
            MediaStep::Never(never) => self.pass(never.length, never.since, self.stimulated),
            MediaStep::Talk(talk) => self.now += talk.length.unwrap_or_default(),
            MediaStep::Hear(hear) => self.pass(hear.length.max(RECOGNITION), hear.since, self.now),
            MediaStep::Sample(_) => self.now += SAMPLE,
            MediaStep::Configure(_) | MediaStep::ExpectReport(_) | MediaStep::Stop(_) | MediaStep::Score(_) => {}
        }
    }

    /// An optional message nearly always comes too, so its longest wait does not count.
    fn await_message(&mut self, timing: &Timing) {
        let length = match (timing.earliest, timing.latest) {
            (Some(earliest), Some(latest)) => (earliest + latest) / 2,
            (earliest, _) => earliest.unwrap_or_default(),
        };
        self.pass(length, timing.since, self.now);
    }

    fn pass(&mut self, length: Duration, since: Option<Label>, otherwise: Duration) {
        let start = since.and_then(|label| self.marks[label.0.index()]).unwrap_or(otherwise);
        self.now = self.now.max(start + length);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runner::{ReferenceSetup, never_interrupted, run_in_memory};
    use crate::suite::{Suite, profile::Profile};

    #[test]
    fn the_estimate_is_near_what_a_case_takes_and_the_longest_come_first() {
        let profile = Arc::new(Profile::reference());
        let mut cases = Suite::load(None, &profile).unwrap().cases;
        let with_timers =
            ["floor/stop-talking", "termination/next-time-limit", "commencement/no-timeout", "floor/grace"];
        let with_optional_messages = ["floor/radio-queued", "floor-relay/said-again"];
        for id in with_timers.into_iter().chain(with_optional_messages) {
            let case = cases.iter().find(|case| case.id == id).unwrap();
            let ran = run_in_memory(case, &profile, &ReferenceSetup::plain(&profile), &never_interrupted()).unwrap();
            let share = expected_length(case).as_secs_f64() / ran.seconds;
            assert!((0.6..1.4).contains(&share), "{id}: {share} of {} s", ran.seconds);
        }
        longest_first(&mut cases);
        for id in ["voice/client-to-client/pesq", "floor/stop-talking"] {
            assert!(cases[..20].iter().any(|case| case.id == id), "{id}");
        }
    }
}
