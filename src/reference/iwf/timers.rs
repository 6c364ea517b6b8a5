//! The timers of call control, in the order in which they fall due.

use std::collections::{BTreeSet, HashMap};
use std::time::Instant;

use super::directory::GroupKey;
use super::keys::{CallKey, LegKey};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Timer {
    /// TNG1.
    Acknowledgement(CallKey),
    /// TNG2.
    Emergency(GroupKey),
    DurationWarning(CallKey),
    /// TNG3, or the private call timer.
    Duration(CallKey),
    /// RFC 4028.
    Session(LegKey),
    /// The pause after a 491.
    Glare(LegKey),
}

#[derive(Default)]
pub struct Timers {
    running: HashMap<Timer, Instant>,
    queue: BTreeSet<(Instant, Timer)>,
}

impl Timers {
    /// Starts or moves a timer; without a deadline, stops it.
    pub fn set(&mut self, timer: Timer, deadline: Option<Instant>) {
        self.stop(timer);
        if let Some(deadline) = deadline {
            self.running.insert(timer, deadline);
            self.queue.insert((deadline, timer));
        }
    }

    pub fn stop(&mut self, timer: Timer) {
        if let Some(deadline) = self.running.remove(&timer) {
            self.queue.remove(&(deadline, timer));
        }
    }

    pub fn is_running(&self, timer: Timer) -> bool {
        self.running.contains_key(&timer)
    }

    pub fn next_deadline(&self) -> Option<Instant> {
        self.queue.first().map(|&(deadline, _)| deadline)
    }

    pub fn take_due(&mut self, now: Instant) -> Option<Timer> {
        let &(_, timer) = self.queue.first().filter(|(deadline, _)| *deadline <= now)?;
        self.stop(timer);
        Some(timer)
    }
}

/// When a limit that starts at `start` is reached, if ever.
pub fn deadline(start: Instant, limit: crate::population::Limit) -> Option<Instant> {
    start.checked_add(limit.duration()?)
}
