//! Work that mostly waits, on many threads.

use std::collections::VecDeque;
use std::sync::{Mutex, PoisonError, mpsc};

/// Cases mostly wait, so far more can run at once than there are cores.
pub const DEFAULT_JOBS: usize = 48;

/// What one case and its reference IWF may hold open.
const FILES_PER_JOB: u64 = 96;

/// A case with speech takes about a fortieth of a core, in bursts. This leaves two thirds of the core for the bursts.
const SPEECH_CASES_PER_CORE: usize = 12;

/// For speech in real time beside work that computes all the time.
const SPEECH_JOBS_PER_BUSY_CORE: usize = 5;

/// How much may be under way at once.
#[derive(Clone, Copy, Debug)]
pub struct Quota {
    pub jobs: usize,
    pub with_speech: usize,
}

impl Quota {
    /// For cases in real time, with nothing else to do.
    pub fn for_cases(jobs: usize) -> Self {
        Self::new(jobs, SPEECH_CASES_PER_CORE)
    }

    /// A quarter as much, unless it is down to one at a time.
    pub fn thinned(self) -> Option<Self> {
        (self.jobs > 1).then(|| Self { jobs: self.jobs.div_ceil(4), with_speech: self.with_speech.div_ceil(4) })
    }

    fn new(jobs: usize, speech_per_core: usize) -> Self {
        let open_files = rlimit::increase_nofile_limit(u64::MAX).unwrap_or(u64::MAX);
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        Self { jobs: jobs.min((open_files / FILES_PER_JOB) as usize).max(1), with_speech: cores * speech_per_core }
    }
}

/// Hands out items in their order, but passes over those with speech while enough of them are under way.
struct Queue<T> {
    /// Each with whether it has speech.
    waiting: VecDeque<(T, bool)>,
    room_for_speech: usize,
}

impl<T> Queue<T> {
    fn new(items: impl IntoIterator<Item = T>, quota: Quota, has_speech: impl Fn(&T) -> bool) -> Self {
        let waiting = items.into_iter().map(|item| (has_speech(&item), item)).map(|(speaks, item)| (item, speaks));
        Self { waiting: waiting.collect(), room_for_speech: quota.with_speech }
    }

    /// `has_spoken` is for the worker to keep. A worker that gets nothing may leave, since those with speech go on.
    fn next(&mut self, has_spoken: &mut bool) -> Option<T> {
        self.room_for_speech += usize::from(std::mem::take(has_spoken));
        let place = self.waiting.iter().position(|(_, speaks)| !speaks || self.room_for_speech > 0)?;
        let (item, speaks) = self.waiting.remove(place)?;
        self.room_for_speech -= usize::from(speaks);
        *has_spoken = speaks;
        Some(item)
    }
}

/// Calls `finished` on this thread with each outcome, as it comes. Only a few items with speech are under way at once.
pub fn in_parallel<T: Sync, R: Send>(
    items: &[T],
    jobs: usize,
    has_speech: impl Fn(&T) -> bool,
    work: impl Fn(&T) -> R + Sync,
    finished: impl FnMut(R),
) {
    // Speech takes longest.
    let (speech, others): (Vec<_>, Vec<_>) = items.iter().partition(|item| has_speech(item));
    let quota = Quota::new(jobs, SPEECH_JOBS_PER_BUSY_CORE);
    in_order(&[speech, others].concat(), quota, |item| has_speech(item), |item| work(item), finished);
}

/// Likewise, but begins the items in their order as far as the quota allows.
pub fn in_order<T: Sync, R: Send>(
    items: &[T],
    quota: Quota,
    has_speech: impl Fn(&T) -> bool,
    work: impl Fn(&T) -> R + Sync,
    finished: impl FnMut(R),
) {
    let (queue, work) = (&Mutex::new(Queue::new(items, quota, |item| has_speech(item))), &work);
    let (done, outcomes) = mpsc::channel();
    std::thread::scope(|scope| {
        for done in std::iter::repeat_n(done, quota.jobs.min(items.len())) {
            scope.spawn(move || {
                let mut has_spoken = false;
                let mut next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next(&mut has_spoken);
                while let Some(item) = next() {
                    done.send(work(item)).ok();
                }
            });
        }
        outcomes.into_iter().for_each(finished);
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn speech_waits_for_room_and_the_rest_keeps_its_order() {
        let items = ["speech 1", "speech 2", "a", "speech 3", "b"];
        let mut queue = Queue::new(items, Quota { jobs: 3, with_speech: 1 }, |item| item.starts_with("speech"));
        let mut workers = [false; 3];
        let taken = [0, 1, 0, 2, 1, 0, 0].map(|worker| queue.next(&mut workers[worker]).unwrap_or("-"));
        assert_eq!(taken, ["speech 1", "a", "speech 2", "b", "-", "speech 3", "-"]);
    }
}
