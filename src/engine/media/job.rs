//! Work that would hold up the case's loop: coding, recognising and scoring speech.

use std::task::{Context, Poll};

use tokio::sync::{mpsc, oneshot};
use tokio::task::JoinHandle;

use crate::engine::run::Run;
use crate::result::Verdict;
use crate::rule::Rule;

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

/// Tells a case that one of its jobs has ended.
pub(super) struct Bell(mpsc::Sender<()>, mpsc::Receiver<()>);

impl Default for Bell {
    fn default() -> Self {
        let (ring, rung) = mpsc::channel(1);
        Self(ring, rung)
    }
}

impl Bell {
    pub fn poll_rung(&mut self, context: &mut Context<'_>) -> Poll<()> {
        self.1.poll_recv(context).map(drop)
    }
}

/// Rings the bell however the work ends.
struct Waker(mpsc::Sender<()>);

impl Drop for Waker {
    fn drop(&mut self) {
        // If it is full, it has been rung already.
        let _ = self.0.try_send(());
    }
}

impl Run<'_> {
    /// Work that waits. It gives `None` if it breaks.
    pub(super) fn begin<T: Send + 'static>(
        &mut self,
        work: impl Future<Output = Option<T>> + Send + 'static,
    ) -> Job<T> {
        let (sender, result) = oneshot::channel();
        let waker = Waker(self.media.job_done.get_or_insert_default().0.clone());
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
            self.tally.halt(
                Verdict::Error,
                Rule::BENCH_ERROR,
                "the harness broke while it was processing speech",
                None,
            );
        }
        result.ok()
    }
}
