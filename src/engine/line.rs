//! What one case at a time has to itself: its messages and its transactions.

use std::{
    rc::Rc,
    task::{Context, Poll},
    time::{Duration, Instant},
};

use tokio::sync::mpsc;

use super::{Alarm, switchboard::Tap};
use crate::{net::NetEvent, stack::Transactions, suite::case::Step};

/// The next case on the same line inherits it, and so knows a late retransmission for what it is.
pub struct Line {
    pub(super) source: Source,
    pub(super) transactions: Transactions,
    /// In a load, the switchboard keeps the time.
    pub(super) alarm: Alarm,
    /// Nothing has happened since the radio side was last reset.
    pub radios_are_fresh: bool,
}

pub enum Source {
    /// The case has the socket, and the device, to itself.
    Socket(mpsc::Receiver<NetEvent>),
    Shared(Share),
}

/// A case's part in a load.
pub struct Share {
    pub tap: Tap,
    pub stopwatch: Rc<dyn Stopwatch>,
    /// The trace forgets its past for as long as nothing is wrong.
    pub is_lean: bool,
}

pub trait Stopwatch {
    /// A step has taken a message, which came this long after the request or stimulus that caused it.
    fn record(&self, step: &Step, name: &dyn Fn() -> String, took: Duration, is_call_setup: bool);
}

impl Line {
    /// The set of identities that its case has to itself, in a load.
    pub fn identities(&self) -> Option<usize> {
        self.share()?.tap.identities()
    }

    pub(super) fn share(&self) -> Option<&Share> {
        if let Source::Shared(share) = &self.source { Some(share) } else { None }
    }

    pub(super) fn poll_event(&mut self, context: &mut Context<'_>) -> Poll<NetEvent> {
        match &mut self.source {
            Source::Shared(share) => share.tap.poll_next(context),
            Source::Socket(events) => match events.poll_recv(context) {
                Poll::Ready(Some(event)) => Poll::Ready(event),
                Poll::Ready(None) | Poll::Pending => Poll::Pending,
            },
        }
    }

    /// Call it after [`poll_event`](Self::poll_event).
    pub(super) fn poll_until(&mut self, deadline: Instant, context: &mut Context<'_>) -> Poll<()> {
        match &self.source {
            Source::Shared(share) => share.tap.poll_until(deadline),
            Source::Socket(_) => self.alarm.poll_until(deadline, context),
        }
    }

    pub(super) fn try_event(&mut self) -> Option<NetEvent> {
        match &mut self.source {
            Source::Shared(share) => share.tap.try_next(),
            Source::Socket(events) => events.try_recv().ok(),
        }
    }
}
