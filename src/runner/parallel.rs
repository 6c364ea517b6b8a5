//! Work that mostly waits, on many threads.

use std::sync::{
    atomic::{AtomicUsize, Ordering},
    mpsc,
};

/// Cases mostly wait, so far more can run at once than there are cores.
pub const DEFAULT_JOBS: usize = 32;

/// What one case and its reference IWF may hold open.
const FILES_PER_JOB: u64 = 96;

/// Calls `finished` on this thread with each outcome, as it comes.
pub fn in_parallel<T: Sync, R: Send>(
    items: &[T],
    jobs: usize,
    work: impl Fn(&T) -> R + Sync,
    mut finished: impl FnMut(R),
) {
    let open_files = rlimit::increase_nofile_limit(u64::MAX).unwrap_or(u64::MAX);
    let jobs = jobs.min((open_files / FILES_PER_JOB) as usize).clamp(1, items.len().max(1));
    let (next, work) = (&AtomicUsize::new(0), &work);
    let (done, outcomes) = mpsc::channel();
    std::thread::scope(|scope| {
        for done in std::iter::repeat_n(done, jobs) {
            scope.spawn(move || {
                while let Some(item) = items.get(next.fetch_add(1, Ordering::Relaxed)) {
                    done.send(work(item)).ok();
                }
            });
        }
        outcomes.into_iter().for_each(&mut finished);
    });
}
