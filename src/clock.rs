//! The time of the runtime that the caller is on: real, or virtual and jumping to whatever is due next.

use std::cell::Cell;
use std::io;
use std::time::{Duration, Instant};

use tokio::runtime::{Builder, Runtime};

thread_local! {
    /// The latest reading, while this thread runs in virtual time.
    static LATEST_VIRTUAL: Cell<Option<Instant>> = const { Cell::new(None) };
}

#[derive(Debug, thiserror::Error)]
#[error("cannot start the runtime: {0}")]
pub struct NoRuntime(#[from] io::Error);

/// In virtual time no two readings are the same, so that what happened first also has the earlier time. Each
/// lies just past a tick, so every timer rings a tick late, as it does in real time.
pub fn now() -> Instant {
    let now = tokio::time::Instant::now().into_std();
    let Some(latest) = LATEST_VIRTUAL.get() else { return now };
    let now = now.max(latest) + Duration::from_nanos(1);
    LATEST_VIRTUAL.set(Some(now));
    now
}

pub fn is_virtual() -> bool {
    LATEST_VIRTUAL.get().is_some()
}

/// On a runtime of its own, so that one case's work never delays another's timers.
pub fn in_real_time<T>(work: impl Future<Output = T>) -> Result<T, NoRuntime> {
    Ok(finish(Builder::new_current_thread().enable_all().build()?, work))
}

/// The clock stands still while any task has work, on a blocking thread too. No socket of the system can be used.
pub fn in_virtual_time<T>(work: impl Future<Output = T>) -> Result<T, NoRuntime> {
    struct BackToRealTime;
    impl Drop for BackToRealTime {
        fn drop(&mut self) {
            LATEST_VIRTUAL.set(None);
        }
    }
    let _afterwards = BackToRealTime;
    let runtime = Builder::new_current_thread().enable_time().start_paused(true).build()?;
    Ok(finish(runtime, async {
        LATEST_VIRTUAL.set(Some(now()));
        work.await
    }))
}

fn finish<T>(runtime: Runtime, work: impl Future<Output = T>) -> T {
    let outcome = runtime.block_on(work);
    // A prompt or a scorer that was abandoned must not hold up the reports.
    runtime.shutdown_background();
    outcome
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn virtual_time_jumps_over_waits_and_stands_still_for_work() {
        let (waited, worked) = in_virtual_time(async {
            let start = now();
            tokio::time::sleep(Duration::from_secs(3600)).await;
            let rested = now();
            let work = tokio::task::spawn_blocking(|| std::thread::sleep(Duration::from_millis(30)));
            tokio::time::timeout(Duration::from_millis(1), work).await.unwrap().unwrap();
            (rested - start, now() - rested)
        })
        .unwrap();
        assert_eq!((waited.as_secs_f64().round(), worked.as_micros()), (3600.0, 0));
        assert!(!is_virtual() && now() <= Instant::now());
    }

    #[test]
    fn two_readings_in_virtual_time_are_in_order() {
        assert!(in_virtual_time(async { now() < now() }).unwrap());
    }
}
