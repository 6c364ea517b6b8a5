//! How far a run has come, for whoever watches it from another thread.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::{Repeat, estimate::expected_length};
use crate::result::{CaseResult, Verdict};
use crate::suite::case::Case;

/// The default follows no case.
#[derive(Default)]
pub struct Progress {
    cases: Mutex<HashMap<String, Followed>>,
    jobs: u32,
}

struct Followed {
    expected: Duration,
    is_alone: bool,
    stage: Stage,
}

#[derive(Clone, Copy)]
enum Stage {
    Waiting,
    Running(Instant),
    Done { verdict: Verdict, took: Duration },
}

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Standing {
    pub total: usize,
    pub done: usize,
    pub running: usize,
    pub failed: usize,
    pub left: Duration,
}

impl Progress {
    pub fn new(cases: &[Arc<Case>], jobs: usize, repeat: Repeat) -> Self {
        let followed = |case: &Arc<Case>| {
            let expected =
                if case.not_applicable.is_some() { Duration::ZERO } else { expected_length(case) * repeat.times() };
            (case.id.clone(), Followed { expected, is_alone: false, stage: Stage::Waiting })
        };
        Self { cases: Mutex::new(cases.iter().map(followed).collect()), jobs: jobs.try_into().unwrap_or(u32::MAX) }
    }

    /// The case is known not to run, so it takes no time.
    pub(super) fn discount(&self, case: &Case) {
        self.change(&case.id, |followed| followed.expected = Duration::ZERO);
    }

    pub(super) fn begin(&self, case: &Case, now: Instant) {
        self.change(&case.id, |followed| {
            // A repeated case is running from its first attempt on.
            if !matches!(followed.stage, Stage::Running(_)) {
                followed.stage = Stage::Running(now);
            }
        });
    }

    pub(super) fn put_back(&self, case: &Case) {
        self.change(&case.id, |followed| followed.stage = Stage::Waiting);
    }

    /// The case has to run alone, for the first time or again.
    pub(super) fn set_aside(&self, case: &Case) {
        self.change(&case.id, |followed| (followed.is_alone, followed.stage) = (true, Stage::Waiting));
    }

    pub(super) fn finish(&self, result: &CaseResult) {
        let attempts = result.repetition.map_or(1, |repetition| repetition.of);
        let took = Duration::try_from_secs_f64(result.seconds * attempts as f64).unwrap_or_default();
        self.change(&result.id, |followed| followed.stage = Stage::Done { verdict: result.verdict, took });
    }

    pub fn at(&self, now: Instant) -> Standing {
        let cases = self.lock();
        let mut standing = Standing { total: cases.len(), ..Standing::default() };
        let overrun = usual_overrun(cases.values());
        let (mut shared, mut longest, mut alone) = (Duration::ZERO, Duration::ZERO, Duration::ZERO);
        for Followed { expected, is_alone, stage } in cases.values() {
            let whole = if expected.is_zero() { Duration::ZERO } else { *expected + overrun };
            let left = match *stage {
                Stage::Waiting => whole,
                Stage::Running(since) => {
                    standing.running += 1;
                    whole.saturating_sub(now.saturating_duration_since(since))
                }
                Stage::Done { verdict, .. } => {
                    standing.done += 1;
                    standing.failed += usize::from(verdict == Verdict::Fail);
                    Duration::ZERO
                }
            };
            if *is_alone {
                alone += left;
            } else {
                (shared, longest) = (shared + left, longest.max(left));
            }
        }
        Standing { left: (shared / self.jobs.max(1)).max(longest) + alone, ..standing }
    }

    fn change(&self, id: &str, change: impl FnOnce(&mut Followed)) {
        self.lock().get_mut(id).map(change);
    }

    fn lock(&self) -> MutexGuard<'_, HashMap<String, Followed>> {
        self.cases.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// How much longer than its estimate a case takes on this device.
fn usual_overrun<'a>(cases: impl Iterator<Item = &'a Followed>) -> Duration {
    let (mut taken, mut expected, mut count) = (Duration::ZERO, Duration::ZERO, 0);
    for case in cases {
        if let Stage::Done { took, .. } = case.stage
            && !took.is_zero()
        {
            (taken, expected, count) = (taken + took, expected + case.expected, count + 1);
        }
    }
    taken.saturating_sub(expected) / count.max(1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_time_left_follows_the_jobs_the_longest_case_and_the_pace_so_far() {
        let (now, seconds) = (Instant::now(), Duration::from_secs);
        let failed = Stage::Done { verdict: Verdict::Fail, took: seconds(3) };
        let standing = |jobs| {
            let stages = [(2, false, failed), (9, false, Stage::Running(now)), (3, true, Stage::Waiting)];
            let cases = stages.into_iter().chain([(4, false, Stage::Waiting); 2]).enumerate().map(
                |(id, (expected, is_alone, stage))| {
                    (id.to_string(), Followed { expected: seconds(expected), is_alone, stage })
                },
            );
            Progress { cases: Mutex::new(cases.collect()), jobs }.at(now + seconds(4))
        };
        assert_eq!(standing(1), Standing { total: 5, done: 1, running: 1, failed: 1, left: seconds(6 + 5 + 5 + 4) });
        assert_eq!([2, 16].map(|jobs| standing(jobs).left), [seconds(8 + 4), seconds(6 + 4)]);
    }
}
