//! Work that would hold up the case's loop: coding, recognising and scoring speech.

use std::future::Future;
use std::sync::Arc;

use tokio::sync::{Notify, oneshot};
use tokio::task::JoinHandle;

use crate::engine::result::Verdict;
use crate::engine::run::Run;
use crate::engine::tally::rule;

/// Dropping it abandons the work.
pub(super) struct Job<T> {
    result: oneshot::Receiver<T>,
    task: JoinHandle<()>,
}

impl<T> Drop for Job<T> {
    fn drop(&mut self) {
        self.task.abort();
    }
}

/// Wakes the case however the work ends.
struct Waker(Arc<Notify>);

impl Drop for Waker {
    fn drop(&mut self) {
        self.0.notify_one();
    }
}

impl Run<'_> {
    /// Work that waits. It gives `None` if it breaks.
    pub(super) fn begin<T: Send + 'static>(
        &mut self,
        work: impl Future<Output = Option<T>> + Send + 'static,
    ) -> Job<T> {
        let (sender, result) = oneshot::channel();
        let waker = Waker(self.media.job_done.get_or_insert_default().clone());
        let task = tokio::spawn(async move {
            let (_dropped_last, sender) = (waker, sender);
            if let Some(value) = work.await {
                // The step may have ended meanwhile.
                let _ = sender.send(value);
            }
        });
        Job { result, task }
    }

    /// Work that computes, on a thread of its own.
    pub(super) fn compute<T: Send + 'static>(&mut self, work: impl FnOnce() -> T + Send + 'static) -> Job<T> {
        self.begin(async { tokio::task::spawn_blocking(work).await.ok() })
    }

    /// The result, once it is there.
    pub(super) fn result_of<T>(&mut self, job: &mut Job<T>) -> Option<T> {
        let result = job.result.try_recv();
        if matches!(result, Err(oneshot::error::TryRecvError::Closed)) {
            self.tally.halt(Verdict::Error, rule::BENCH, "the harness broke while it was processing speech", None);
        }
        result.ok()
    }
}
