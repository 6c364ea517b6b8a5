//! Notices when the harness itself is not given the processor, so that the device is not blamed for it.

use std::{
    sync::{Arc, Mutex, PoisonError},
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

    /// All the time lost so far, including a stall that has only just ended.
    pub fn total(&self, now: Instant) -> Duration {
        let Some(watch) = &self.0 else { return Duration::ZERO };
        let mut watch = watch.lock().unwrap_or_else(PoisonError::into_inner);
        if now > watch.last_seen {
            let gap = now - std::mem::replace(&mut watch.last_seen, now);
            if gap > TICK + NOISE {
                watch.total += gap - TICK;
            }
        }
        watch.total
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
}
