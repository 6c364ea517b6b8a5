//! A run in virtual time computes without a pause, so more of them than there are cores would starve the few in real time.

use std::sync::{Condvar, Mutex, PoisonError};

pub struct Cores {
    free: Mutex<usize>,
    freed: Condvar,
}

/// Gives its core back however the work ends.
struct Occupied<'a>(&'a Cores);

impl Cores {
    pub fn of_this_machine() -> Self {
        Self::new(std::thread::available_parallelism().map_or(1, usize::from))
    }

    fn new(count: usize) -> Self {
        Self { free: Mutex::new(count), freed: Condvar::new() }
    }

    /// Waits until one is free.
    pub fn on_one<T>(&self, work: impl FnOnce() -> T) -> T {
        let free = self.free.lock().unwrap_or_else(PoisonError::into_inner);
        *self.freed.wait_while(free, |free| *free == 0).unwrap_or_else(PoisonError::into_inner) -= 1;
        let _occupied = Occupied(self);
        work()
    }
}

impl Drop for Occupied<'_> {
    fn drop(&mut self) {
        *self.0.free.lock().unwrap_or_else(PoisonError::into_inner) += 1;
        self.0.freed.notify_one();
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

    use super::*;

    #[test]
    fn all_work_is_done_and_never_more_at_once_than_there_are_cores() {
        let (cores, busy, most) = (Cores::new(2), AtomicUsize::new(0), AtomicUsize::new(0));
        let work = || {
            most.fetch_max(busy.fetch_add(1, SeqCst) + 1, SeqCst);
            std::thread::sleep(std::time::Duration::from_millis(2));
            busy.fetch_sub(1, SeqCst);
        };
        std::thread::scope(|scope| (0..16).for_each(|_| drop(scope.spawn(|| cores.on_one(work)))));
        assert!((1..=2).contains(&most.into_inner()));
    }
}
