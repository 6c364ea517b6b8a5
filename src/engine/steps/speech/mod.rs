//! Steps that talk, listen and score. docs/media-steps.md describes them.

mod capture;
mod hear;
mod job;
mod sample;
mod score;
mod talk;

use std::time::Duration;

pub use capture::UnusableRecording;
pub(super) use hear::Hearing;
pub(super) use job::Job;
pub(super) use sample::Sampling;
pub use score::NoScore;
pub(super) use score::Scoring;
pub(super) use talk::{Starting, Stopping, prepare, talk};

use self::job::Jobs;
use self::sample::Recorded;
use super::StepContext;
use crate::engine::halt::{FellBehind, Undecided};
use crate::engine::peers::Burst;
use crate::engine::record::Phase;
use crate::suite::cast::PartyId;

/// A stall this long during speech upsets the device's timers, so nothing that follows can be judged.
const RUINOUS_STALL: Duration = Duration::from_secs(1);

#[derive(Default)]
pub(super) struct SpeechMemory {
    pub jobs: Jobs,
    voices_used: usize,
    /// For each burst, the time that the harness had lost when it began.
    lags_at_start: Vec<Duration>,
    /// The radios that are being recorded.
    recorded: Vec<PartyId>,
    /// Those that wait for a `score` step.
    samples: Vec<Recorded>,
    /// The time that the harness had lost by the previous look at its health.
    lag_seen: Duration,
}

fn memory<'a>(cx: &'a mut StepContext) -> &'a mut SpeechMemory {
    cx.memory.speech.get_or_insert_default()
}

fn burst<'a>(number: usize, cx: &'a StepContext) -> &'a Burst {
    &cx.peers.media.bursts()[number]
}

/// The time that the harness has lost during a burst, in sending it or in anything else.
fn doubt_about(number: usize, cx: &StepContext) -> Duration {
    let lag_at_start = cx.memory.speech.as_ref().map_or(Duration::ZERO, |speech| speech.lags_at_start[number]);
    cx.lag.saturating_sub(lag_at_start).max(burst(number, cx).punctuality().worst_lateness)
}

/// Ends a case whose speech the harness could not keep up with.
pub(super) fn check_own_health(cx: &mut StepContext) {
    if !cx.scene.case.index.uses_media || !cx.peers.media.is_in_use() || cx.tally.phase == Phase::CleanUp {
        return;
    }
    let lag = cx.lag;
    let stall = lag.saturating_sub(std::mem::replace(&mut memory(cx).lag_seen, lag));
    let bursts = cx.peers.media.bursts();
    let was_talking = bursts.iter().any(|burst| burst.ends.is_none_or(|end| end + stall > cx.now()));
    let worst = bursts.iter().map(|burst| burst.punctuality().worst_lateness).chain(was_talking.then_some(stall)).max();
    if let Some(worst) = worst.filter(|worst| *worst > RUINOUS_STALL) {
        cx.tally.halt(FellBehind::judging("the speech", worst), None);
    } else if cx.evidence.is_full() {
        cx.tally.halt(Undecided::SpeechFull, None);
    }
}
