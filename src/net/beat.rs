//! The times at which a busy process wakes. A wake-up costs as much as several calls, so its tasks share each one.

use std::sync::LazyLock;
use std::time::{Duration, Instant};

/// A longer one saves nothing: on a shared machine, the code drops out of the caches during the longer sleep.
pub const BEAT: Duration = Duration::from_millis(5);

/// The first beat after `now`.
pub fn next_beat(now: Instant) -> Instant {
    static FIRST: LazyLock<Instant> = LazyLock::new(Instant::now);
    let since_latest = now.saturating_duration_since(*FIRST).as_nanos() % BEAT.as_nanos();
    now + (BEAT - Duration::from_nanos(since_latest as u64))
}
