//! When to repeat a message, and when to give up.

use std::time::{Duration, Instant};

use super::Timers;

#[derive(Clone, Copy, Debug)]
pub(super) struct Repetition {
    next: Instant,
    interval: Duration,
    give_up: Instant,
}

impl Repetition {
    pub fn new(now: Instant, timers: Timers, repeats: bool) -> Self {
        let give_up = now + timers.patience();
        Self { next: if repeats { now + timers.t1 } else { give_up }, interval: timers.t1, give_up }
    }

    pub fn deadline(&self) -> Instant {
        self.next.min(self.give_up)
    }

    /// Every later wait is this long.
    pub fn slow_to(&mut self, interval: Duration) {
        self.interval = interval;
    }

    /// At the deadline: whether to repeat, as against giving up. The wait doubles, up to `longest`.
    pub fn repeats(&mut self, now: Instant, longest: Duration) -> bool {
        self.interval = (self.interval * 2).min(longest).max(Duration::from_millis(1));
        // Counted from now, so that a stalled process does not send a burst.
        self.next = now + self.interval;
        now < self.give_up
    }
}
