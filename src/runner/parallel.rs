//! Work that mostly waits, on many threads.

use std::sync::{
    atomic::{AtomicUsize, Ordering},
    mpsc,
};

/// Cases mostly wait, so far more can run at once than there are cores.
pub const DEFAULT_JOBS: usize = 32;

/// What one case and its reference IWF may hold open.
const FILES_PER_JOB: u64 = 96;

/// Speech is coded and recognised in real time, which takes a good part of a core.
const SPEECH_JOBS_PER_CORE: usize = 5;

/// Calls `finished` on this thread with each outcome, as it comes. Only a few items with speech are under way at once.
pub fn in_parallel<T: Sync, R: Send>(
    items: &[T],
    jobs: usize,
    has_speech: impl Fn(&T) -> bool,
    work: impl Fn(&T) -> R + Sync,
    mut finished: impl FnMut(R),
) {
    let open_files = rlimit::increase_nofile_limit(u64::MAX).unwrap_or(u64::MAX);
    let jobs = jobs.min((open_files / FILES_PER_JOB) as usize).clamp(1, items.len().max(1));
    let speech_jobs = std::thread::available_parallelism().map_or(1, usize::from) * SPEECH_JOBS_PER_CORE;
    let (speech, others): (Vec<_>, Vec<_>) = items.iter().partition(|item| has_speech(item));
    let (queues, work) = (&[speech, others].map(|items| (items, AtomicUsize::new(0))), &work);
    let (done, outcomes) = mpsc::channel();
    std::thread::scope(|scope| {
        for (job, done) in std::iter::repeat_n(done, jobs).enumerate() {
            // Speech takes longest, so those who may take it start with it.
            let queues = if job < speech_jobs { &queues[..] } else { &queues[1..] };
            scope.spawn(move || {
                for (items, next) in queues {
                    while let Some(item) = items.get(next.fetch_add(1, Ordering::Relaxed)) {
                        done.send(work(item)).ok();
                    }
                }
            });
        }
        outcomes.into_iter().for_each(&mut finished);
    });
}
