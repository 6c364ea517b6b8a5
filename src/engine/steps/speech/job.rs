//! Work that would hold up the case: coding, recognising and scoring speech.

use std::task::{Context, Poll};

use tokio::sync::{mpsc, oneshot};
use tokio::task::JoinHandle;

use crate::engine::halt::BrokenBench;
use crate::engine::steps::StepContext;

/// Starts a case's jobs, and tells it when one has ended.
pub struct Jobs {
    ring: mpsc::Sender<()>,
    rung: mpsc::Receiver<()>,
}

/// Dropping it abandons the work.
pub struct Job<T> {
    result: oneshot::Receiver<T>,
    task: JoinHandle<()>,
}

/// Rings however the work ends.
struct Bell(mpsc::Sender<()>);

impl Default for Jobs {
    fn default() -> Self {
        let (ring, rung) = mpsc::channel(1);
        Self { ring, rung }
    }
}

impl Jobs {
    /// Work that waits. It gives `None` if it breaks.
    pub fn begin<T: Send + 'static>(&self, work: impl Future<Output = Option<T>> + Send + 'static) -> Job<T> {
        let ((sender, result), bell) = (oneshot::channel(), Bell(self.ring.clone()));
        let task = tokio::spawn(async move {
            let (_dropped_last, sender) = (bell, sender);
            if let Some(value) = work.await {
                // The step may have ended meanwhile.
                let _ = sender.send(value);
            }
        });
        Job { result, task }
    }

    /// Work that computes, on a thread of its own.
    pub fn compute<T: Send + 'static>(&self, work: impl FnOnce() -> T + Send + 'static) -> Job<T> {
        self.begin(async { tokio::task::spawn_blocking(work).await.ok() })
    }

    pub fn poll_ended(&mut self, context: &mut Context<'_>) -> Poll<()> {
        self.rung.poll_recv(context).map(drop)
    }
}

impl<T> Job<T> {
    /// The result, once it is there. If the work broke, the case ends.
    pub fn result(&mut self, cx: &mut StepContext) -> Option<T> {
        let result = self.result.try_recv();
        if matches!(result, Err(oneshot::error::TryRecvError::Closed)) {
            cx.tally.halt(BrokenBench::SpeechJob, None);
        }
        result.ok()
    }
}

impl<T> Drop for Job<T> {
    fn drop(&mut self) {
        self.task.abort();
    }
}

impl Drop for Bell {
    fn drop(&mut self) {
        // If it is full, it has been rung already.
        let _ = self.0.try_send(());
    }
}
