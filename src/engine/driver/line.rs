//! What one case at a time has to itself: its messages and its transactions.

use std::task::{Context, Poll, ready};
use std::time::Instant;

use tokio::sync::mpsc;

use super::{Alarm, Tap};
use crate::net::{NetEvent, Pigeonhole, Sender};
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
    /// It is one call of a load.
    Shared(Tap),
    Own(Box<(Queue, Alarm)>),
}

pub(super) enum Queue {
    /// The case has the socket to itself.
    Whole(mpsc::Receiver<NetEvent>),
    /// Other cases run beside it.
    Sorted(Pigeonhole),
}

impl Queue {
    fn events(&mut self) -> &mut mpsc::Receiver<NetEvent> {
        match self {
            Self::Whole(events) => events,
            Self::Sorted(pigeonhole) => &mut pigeonhole.events,
        }
    }
}

impl From<Queue> for Feed {
    fn from(queue: Queue) -> Self {
        Self::Own(Box::new((queue, Alarm::default())))
    }
}

impl Feed {
    pub fn poll_next(&mut self, context: &mut Context<'_>) -> Poll<NetEvent> {
        match self {
            Self::Shared(tap) => tap.poll_next(context),
            Self::Own(own) => ready!(own.0.events().poll_recv(context)).map_or(Poll::Pending, Poll::Ready),
        }
    }

    /// Call it after [`poll_next`](Self::poll_next).
    pub fn poll_until(&mut self, deadline: Instant, context: &mut Context<'_>) -> Poll<()> {
        match self {
            Self::Shared(tap) => tap.poll_until(deadline),
            Self::Own(own) => own.1.poll_until(deadline, context),
        }
    }

    pub fn sender(&self) -> Sender {
        match self {
            Self::Shared(tap) => tap.sender(),
            Self::Own(_) => Sender::Anybody,
        }
    }

    pub fn try_next(&mut self) -> Option<NetEvent> {
        match self {
            Self::Shared(tap) => tap.try_next(),
            Self::Own(own) => own.0.events().try_recv().ok(),
        }
    }

    /// From now on, what belongs to this request's call comes here.
    pub fn adopt(&self, request: &Message) {
        match self {
            Self::Shared(tap) => tap.adopt(request.call_id().unwrap_or_default()),
            Self::Own(own) if let Queue::Sorted(pigeonhole) = &own.0 => pigeonhole.adopt(request),
            Self::Own(_) => {}
        }
    }
}
