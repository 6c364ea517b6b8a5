//! Notices when the harness itself is not given the processor, so that the device is not blamed for it.

use std::{
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    time::{Duration, Instant},
};

use crate::clock::{self, now};
use crate::net::{BEAT, next_beat};

const TICK: Duration = Duration::from_millis(20);
/// Ordinary scheduling noise, which the profile's tolerance covers.
const NOISE: Duration = Duration::from_millis(40);

/// Virtual time waits for the harness, so there nothing is watched.
pub struct Lag(Option<Mutex<Watch>>);

struct Watch {
    last_seen: Instant,
    total: Duration,
}

impl Lag {
    /// Ticks on the current runtime for as long as the returned value lives.
    pub fn watch() -> Arc<Self> {
        if clock::is_virtual() {
            return Arc::new(Self(None));
        }
        let lag = Arc::new(Self(Some(Mutex::new(Watch { last_seen: now(), total: Duration::ZERO }))));
        let watched = Arc::downgrade(&lag);
        tokio::spawn(async move {
            while watched.upgrade().map(|lag| lag.total(now())).is_some() {
                tokio::time::sleep_until(next_beat(now() + (TICK - BEAT)).into()).await;
            }
        });
        lag
    }

    /// All the time lost so far, including a stall that has only just ended. The caller is keeping up again.
    pub fn total(&self, now: Instant) -> Duration {
        let Some(mut watch) = self.lock() else { return Duration::ZERO };
        *watch = Watch { total: watch.total_at(now), last_seen: watch.last_seen.max(now) };
        watch.total
    }

    /// The same for a caller in the middle of a backlog, all of which counts as one stall.
    pub fn so_far(&self, now: Instant) -> Duration {
        self.lock().map_or(Duration::ZERO, |watch| watch.total_at(now))
    }

    fn lock(&self) -> Option<MutexGuard<'_, Watch>> {
        Some(self.0.as_ref()?.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

impl Watch {
    fn total_at(&self, now: Instant) -> Duration {
        let is_stall = now > self.last_seen + (TICK + NOISE);
        if is_stall { self.total + (now - self.last_seen - TICK) } else { self.total }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_stalls_but_not_noise() {
        let start = Instant::now();
        let lag = Lag(Some(Mutex::new(Watch { last_seen: start, total: Duration::ZERO })));
        assert_eq!(lag.total(start + Duration::from_millis(50)), Duration::ZERO);
        assert_eq!(lag.total(start + Duration::from_millis(570)), Duration::from_millis(500));
        assert_eq!(lag.total(start + Duration::from_millis(590)), Duration::from_millis(500));
    }

    #[test]
    fn a_long_backlog_of_short_tasks_is_a_stall() {
        let start = Instant::now();
        let lag = Lag(Some(Mutex::new(Watch { last_seen: start, total: Duration::ZERO })));
        let seen: Vec<_> =
            [40, 80, 120].map(|millis| lag.so_far(start + Duration::from_millis(millis)).as_millis()).into();
        assert_eq!((seen, lag.total(start + Duration::from_millis(120)).as_millis()), (vec![0, 60, 100], 100));
    }
}
