//! A case from its preparation to the end of its clean-up.

use std::time::Instant;

use super::clean_up::{self, CleanUp};
use super::radio::Reset;
use super::sequence::Sequence;
use super::speech::{self, Job};
use super::{Progress, StepContext, expect};
use crate::engine::record::Phase;
use crate::result::Verdict;
use crate::suite::case::Step;

#[derive(Default)]
pub struct Course<'c>(Chapter<'c>);

#[derive(Default)]
enum Chapter<'c> {
    #[default]
    New,
    Coding(Box<Job<()>>),
    Resetting(Reset),
    /// The preconditions or the steps, as the tally's phase says.
    Playing(Playing<'c>),
    /// The steps are over, and the device still has time for something that a monitor knows it to owe.
    Lingering,
    CleaningUp(Box<CleanUp<'c>>),
}

/// One list of steps, beside the optional ones that wait in the background.
pub(super) struct Playing<'c> {
    sequence: Sequence<'c>,
    /// Something may have come since the background was served.
    has_waited: bool,
}

impl<'c> Course<'c> {
    /// `Done` when the case is over, whatever its verdict.
    pub fn poll(&mut self, is_interrupted: bool, cx: &mut StepContext<'_, 'c>) -> Progress {
        let case = cx.scene.case;
        self.0 = match &mut self.0 {
            Chapter::New => speech::prepare(cx).map_or_else(|| reset_radios(cx), |job| Chapter::Coding(Box::new(job))),
            Chapter::Coding(job) => match job.result(cx) {
                None if !cx.tally.halted => return Progress::Waiting(None),
                _ => reset_radios(cx),
            },
            Chapter::Resetting(reset) if !reset.is_over(cx) => return Progress::Waiting(None),
            Chapter::Resetting(_) => {
                cx.peers.radio.take_freshness();
                Chapter::Playing(Playing::new(&case.given))
            }
            Chapter::Playing(playing) => match playing.poll(cx) {
                Progress::Done if cx.tally.phase == Phase::Given => {
                    cx.tally.begin_steps();
                    Chapter::Playing(Playing::new(&case.steps))
                }
                end @ (Progress::Done | Progress::Stopped) => {
                    cx.tally.cut_short = end == Progress::Stopped;
                    Chapter::Lingering
                }
                going_on => return going_on,
            },
            Chapter::Lingering => {
                if let Some(deadline) = owed_until(cx).filter(|_| !is_interrupted) {
                    if cx.now() < deadline {
                        return Progress::Waiting(Some(deadline));
                    }
                    cx.turn.note("the time for the requests that the device owes is over");
                }
                if !clean_up::end_steps(cx) {
                    return Progress::Done;
                }
                Chapter::CleaningUp(Box::new(CleanUp::begin(is_interrupted, cx)))
            }
            Chapter::CleaningUp(clean_up) => return clean_up.poll(cx),
        };
        self.poll(is_interrupted, cx)
    }
}

/// Only a case that would pass has to know, and a load does not wait.
fn owed_until(cx: &mut StepContext) -> Option<Instant> {
    let is_worth_it = cx.tally.verdict == Verdict::Pass && !cx.tally.halted && !cx.scene.policy.is_lean;
    is_worth_it.then(|| cx.monitors.awaits(&cx.scene.surroundings(cx.lag))).flatten()
}

/// What earlier cases left on the radios, such as a notice, must not count for this one.
fn reset_radios<'c>(cx: &mut StepContext) -> Chapter<'c> {
    let is_needed = !cx.peers.radio.take_freshness() && cx.scene.case.index.uses_lmr;
    Chapter::Resetting(Reset::begin(is_needed, cx))
}

impl<'c> Playing<'c> {
    pub fn new(steps: &'c [Step]) -> Self {
        Self { sequence: Sequence::new(steps), has_waited: true }
    }

    /// `Done` only if every step ran, and LMR control has answered the last of them.
    pub fn poll(&mut self, cx: &mut StepContext<'_, 'c>) -> Progress {
        if self.has_waited {
            speech::check_own_health(cx);
            if !cx.tally.halted && expect::serve_background(cx) {
                return Progress::Advanced;
            }
        }
        if cx.tally.halted {
            return Progress::Stopped;
        }
        let progress = match self.sequence.poll(cx) {
            _ if cx.tally.halted => Progress::Stopped,
            Progress::Done if !cx.peers.radio.is_idle() => Progress::Waiting(None),
            progress => progress,
        };
        self.has_waited = matches!(progress, Progress::Waiting(_));
        progress
    }
}
