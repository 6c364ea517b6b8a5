//! One timer for a deadline that keeps moving.

use std::{
    pin::Pin,
    task::{Context, Poll, ready},
    time::Instant,
};

use tokio::time::{Sleep, sleep_until};

/// Nearly every deadline is replaced by a later one before it comes. So the timer is put back only after it has
/// rung, which saves the runtime's work for all those that never do.
#[derive(Default)]
pub struct Alarm(Option<Pin<Box<Sleep>>>);

impl Alarm {
    pub fn poll_until(&mut self, deadline: Instant, context: &mut Context<'_>) -> Poll<()> {
        let deadline = deadline.into();
        let sleep = self.0.get_or_insert_with(|| Box::pin(sleep_until(deadline)));
        if sleep.deadline() > deadline {
            sleep.as_mut().reset(deadline);
        }
        loop {
            ready!(sleep.as_mut().poll(context));
            if sleep.deadline() >= deadline {
                return Poll::Ready(());
            }
            sleep.as_mut().reset(deadline);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::{future::poll_fn, time::Duration};

    use tokio::time::timeout;

    use super::*;

    #[tokio::test(start_paused = true)]
    async fn rings_at_the_latest_deadline_given_whether_that_is_sooner_or_later() {
        let (start, mut alarm) = (tokio::time::Instant::now(), Alarm::default());
        let mut wait = async |seconds, patience| {
            let deadline = (start + Duration::from_secs(seconds)).into_std();
            let rung = timeout(Duration::from_secs(patience), poll_fn(|context| alarm.poll_until(deadline, context)));
            (rung.await.is_ok(), start.elapsed().as_secs())
        };
        assert_eq!(wait(5, 1).await, (false, 1));
        assert_eq!(wait(9, 60).await, (true, 9));
        assert_eq!(wait(30, 1).await, (false, 10));
        assert_eq!(wait(12, 60).await, (true, 12));
        assert_eq!(wait(11, 60).await, (true, 12));
    }
}
