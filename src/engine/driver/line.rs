//! What one case at a time has to itself: its messages and its transactions.

use std::task::{Context, Poll};
use std::time::Instant;

use tokio::sync::mpsc;

use super::{Alarm, Tap};
use crate::net::{NetEvent, Pigeonhole};
use crate::stack::Transactions;
use crate::wire::sip::Message;

/// The next case on the same line inherits it, and so knows a late retransmission for what it is.
pub struct Line {
    pub(super) feed: Feed,
    pub(super) transactions: Transactions,
    /// Nothing has happened since the radio side was last reset.
    pub(super) radios_are_fresh: bool,
}

/// Where a case gets its SIP from, and what wakes it.
pub(super) enum Feed {
    /// It has the socket to itself.
    Own(mpsc::Receiver<NetEvent>, Alarm),
    Shared(Tap),
    /// Other cases run beside it.
    Sorted(Box<(Pigeonhole, Alarm)>),
}

impl Feed {
    pub fn poll_next(&mut self, context: &mut Context<'_>) -> Poll<NetEvent> {
        let events = match self {
            Self::Shared(tap) => return tap.poll_next(context),
            Self::Own(events, _) => events,
            Self::Sorted(sorted) => &mut sorted.0.events,
        };
        match events.poll_recv(context) {
            Poll::Ready(Some(event)) => Poll::Ready(event),
            Poll::Ready(None) | Poll::Pending => Poll::Pending,
        }
    }

    /// Call it after [`poll_next`](Self::poll_next).
    pub fn poll_until(&mut self, deadline: Instant, context: &mut Context<'_>) -> Poll<()> {
        match self {
            Self::Shared(tap) => tap.poll_until(deadline),
            Self::Own(_, alarm) => alarm.poll_until(deadline, context),
            Self::Sorted(sorted) => sorted.1.poll_until(deadline, context),
        }
    }

    pub fn try_next(&mut self) -> Option<NetEvent> {
        match self {
            Self::Shared(tap) => tap.try_next(),
            Self::Own(events, _) => events.try_recv().ok(),
            Self::Sorted(sorted) => sorted.0.events.try_recv().ok(),
        }
    }

    /// From now on, what belongs to this request's call comes here.
    pub fn adopt(&self, request: &Message) {
        match self {
            Self::Shared(tap) => tap.adopt(request.call_id().unwrap_or_default()),
            Self::Sorted(sorted) => sorted.0.adopt(request),
            Self::Own(..) => {}
        }
    }
}
