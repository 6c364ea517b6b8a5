//! Starts calls when they are due, and keeps them running.

use std::{
    future::poll_fn,
    sync::Arc,
    task::Poll,
    time::{Duration, Instant},
};

use futures_util::stream::{FuturesUnordered, StreamExt};
use tokio::task::coop::unconstrained;

use super::{
    Limit, LoadSummary, Schedule,
    stage::{Admitted, Arena, LoadError},
    statistics::Counts,
    strays::Strays,
    summary::Pace,
};
use crate::{
    engine::{Alarm, Interrupt, Tap},
    net::{Batching, next_beat},
    result::CaseResult,
    runner::Target,
    suite::{case::Case, profile::Profile},
};

/// Calls that are due within one beat start together, up to this many.
const LARGEST_GROUP: u64 = 24;
/// Calls that are overdue, started before the answers get a turn.
const LARGEST_BURST: usize = 32;
const PROGRESS_INTERVAL: Duration = Duration::from_secs(1);

pub struct LoadOrder<'a> {
    /// Calls take them in turn.
    pub cases: &'a [Arc<Case>],
    pub profile: &'a Arc<Profile>,
    pub target: &'a Target,
    pub schedule: Schedule,
    pub limits: &'a [Limit],
    pub batching: Batching,
}

pub struct LoadProgress {
    pub elapsed: Duration,
    pub counts: Counts,
}

struct Pacer<'s> {
    stage: &'s Arena,
    schedule: Schedule,
    pace: Pace,
    strays: Strays,
}

/// Returns the summary and the examples, or why the load could not begin.
pub async fn drive(
    job: LoadOrder<'_>,
    interrupt: Interrupt,
    progress: impl FnMut(LoadProgress),
) -> Result<(LoadSummary, Vec<CaseResult>), LoadError> {
    let (stage, unclaimed) = Arena::set(&job, &interrupt).await?;
    let mut driver = Pacer { stage: &stage, schedule: job.schedule, pace: Pace::default(), strays: Strays::default() };
    driver.conduct(&unclaimed, interrupt, progress).await;
    let (Pacer { pace, strays, .. }, absence) = (driver, stage.absence());
    stage.reset_radios().await;
    let mut summary = LoadSummary::new(&stage.statistics.borrow(), &job, &pace, &strays, absence);
    summary.name_refused_copies(&stage.refusals.borrow(), &job.profile.population.pool);
    summary.hide_secrets(&job.profile.mask());
    Ok((summary, stage.examples.take()))
}

impl<'s> Pacer<'s> {
    async fn conduct(&mut self, unclaimed: &Tap, mut interrupt: Interrupt, mut progress: impl FnMut(LoadProgress)) {
        let (stage, mut calls, mut alarm) = (self.stage, FuturesUnordered::new(), Alarm::default());
        let mut next_progress = stage.began + PROGRESS_INTERVAL;
        loop {
            let now = Instant::now();
            self.pace.interrupted |= *interrupt.borrow_and_update() && stage.stop();
            self.take_strays(unclaimed);
            let next_start = self.start_due_calls(now, |call| calls.push(call.play()));
            let counts = stage.counts();
            if calls.is_empty() && (stage.is_closed() || counts.started == self.schedule.count) {
                return;
            }
            if now >= next_progress {
                progress(LoadProgress { elapsed: now - stage.began, counts });
                next_progress = now + PROGRESS_INTERVAL;
            }
            let is_behind = next_start == Some(now);
            let until_due = poll_fn(|context| {
                let mut has_one_ended = false;
                while calls.poll_next_unpin(context) == Poll::Ready(Some(())) {
                    has_one_ended = true;
                }
                let next_alarm = stage.board.ring(Instant::now());
                if is_behind || has_one_ended && next_start.is_none() {
                    return Poll::Ready(());
                }
                let wake = next_start.into_iter().chain(next_alarm).fold(next_progress, Instant::min);
                // The calls may have used up the runtime's budget for this task.
                std::pin::pin!(unconstrained(poll_fn(|context| alarm.poll_until(wake, context)))).poll(context)
            });
            tokio::select! {
                biased;
                () = until_due => {}
                Ok(()) = unconstrained(interrupt.changed()) => {}
                () = poll_fn(|context| unclaimed.poll_ready(context)) => {}
            }
            if is_behind {
                tokio::task::yield_now().await;
            }
        }
    }

    fn take_strays(&mut self, unclaimed: &Tap) {
        let mut unreachable = None;
        while let Some(event) = unclaimed.try_next() {
            unreachable = self.strays.take(event, &self.stage.rig).or(unreachable);
        }
        match unreachable {
            Some(failure) => self.stage.lose_device(&failure),
            // By now, the calls that it concerns have been told why.
            None if self.stage.is_closed() => drop(self.stage.stop()),
            None => {}
        }
    }

    /// Returns when to come back: `None` if no call can start before another has ended.
    fn start_due_calls(&mut self, now: Instant, mut start: impl FnMut(Admitted<'s>)) -> Option<Instant> {
        let Self { stage, schedule, pace, .. } = self;
        for _ in 0..LARGEST_BURST {
            let started = stage.counts().started;
            if started == schedule.count || stage.is_closed() {
                return None;
            }
            let due = stage.began + schedule.due(started);
            if due > now {
                let group_is_due = stage.began + schedule.due((started + LARGEST_GROUP).min(schedule.count) - 1);
                return Some(due.max(next_beat(now).min(group_is_due)));
            }
            match stage.admit(now) {
                Ok(call) => start(call),
                Err(shortage) => {
                    pace.shortage = shortage;
                    return None;
                }
            }
            pace.record(now - due, now - stage.began);
        }
        Some(now)
    }
}
