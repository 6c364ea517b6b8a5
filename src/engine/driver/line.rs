//! What one case at a time has to itself: its messages and its transactions.

use std::task::{Context, Poll};
use std::time::Instant;

use tokio::sync::mpsc;

use super::{Alarm, Tap};
use crate::net::NetEvent;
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
}

impl Line {
    /// The set of identities that its case has to itself, on a shared socket.
    pub fn identities(&self) -> Option<usize> {
        if let Feed::Shared(tap) = &self.feed { tap.identities() } else { None }
    }
}

impl Feed {
    pub fn poll_next(&mut self, context: &mut Context<'_>) -> Poll<NetEvent> {
        match self {
            Self::Shared(tap) => tap.poll_next(context),
            Self::Own(events, _) => match events.poll_recv(context) {
                Poll::Ready(Some(event)) => Poll::Ready(event),
                Poll::Ready(None) | Poll::Pending => Poll::Pending,
            },
        }
    }

    /// Call it after [`poll_next`](Self::poll_next).
    pub fn poll_until(&mut self, deadline: Instant, context: &mut Context<'_>) -> Poll<()> {
        match self {
            Self::Shared(tap) => tap.poll_until(deadline),
            Self::Own(_, alarm) => alarm.poll_until(deadline, context),
        }
    }

    pub fn try_next(&mut self) -> Option<NetEvent> {
        match self {
            Self::Shared(tap) => tap.try_next(),
            Self::Own(events, _) => events.try_recv().ok(),
        }
    }

    /// From now on, what belongs to this request's call comes here.
    pub fn adopt(&self, request: &Message) {
        if let Self::Shared(tap) = self {
            tap.adopt(request.call_id().unwrap_or_default());
        }
    }
}
