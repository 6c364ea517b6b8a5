//! What a SIP socket reports, and where to.

use std::io;
use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Instant;

use bytes::Bytes;
use tokio::sync::mpsc;

use super::Refusal;
use crate::stack::Peer;
use crate::wire::Fault;
use crate::wire::sip::Message;

/// Events that wait for their reader. Past it the sockets are not read until there is room.
const MAX_QUEUED_EVENTS: usize = 1024;

#[derive(Clone, Debug)]
pub enum NetEvent {
    Message(Arrival),
    Unreadable(Unreadable),
    Failure(Failure),
}

#[derive(Clone, Debug)]
pub struct Arrival {
    pub message: Message,
    pub source: Peer,
    pub local: SocketAddr,
    pub at: Instant,
}

/// Bytes that are not SIP at all.
#[derive(Clone, Debug)]
pub struct Unreadable {
    pub bytes: Bytes,
    pub fault: Fault,
    pub source: Peer,
    pub local: SocketAddr,
    pub at: Instant,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{peer}: {cause}")]
pub struct Failure {
    pub peer: Peer,
    pub cause: Cause,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Cause {
    #[error(transparent)]
    NotAllowed(#[from] Refusal),
    #[error("nothing listens on that port (connection refused)")]
    Refused,
    #[error("the host cannot be reached")]
    Unreachable,
    #[error("no answer to the connection attempt")]
    ConnectTimeout,
    #[error("{0}")]
    Tls(String),
    /// The stream cannot be cut into messages, so the connection was closed.
    #[error("{0}")]
    Framing(String),
    #[error("the connection was lost before a message could be written")]
    Lost,
    /// Between two messages. What was sent may or may not have been read.
    #[error("the peer reset the connection")]
    Reset,
    #[error("messages are not taken as fast as they are sent")]
    Congested,
    #[error("{0}")]
    Other(String),
}

impl Cause {
    /// Whether what was sent to the peer is known not to have arrived.
    pub fn is_undelivered(&self) -> bool {
        !matches!(self, Self::Framing(_) | Self::Reset)
    }
}

impl From<io::Error> for Cause {
    fn from(error: io::Error) -> Self {
        if let Some(cause) = super::tls::explain(&error) {
            return Self::Tls(cause);
        }
        match error.kind() {
            io::ErrorKind::ConnectionRefused => Self::Refused,
            io::ErrorKind::HostUnreachable | io::ErrorKind::NetworkUnreachable => Self::Unreachable,
            io::ErrorKind::BrokenPipe | io::ErrorKind::ConnectionReset => Self::Lost,
            io::ErrorKind::WouldBlock => Self::Congested,
            _ => Self::Other(error.to_string()),
        }
    }
}

/// Takes the events of one or more sockets.
#[derive(Clone)]
pub struct Sink {
    taker: Taker,
    socket: u8,
}

#[derive(Clone)]
enum Taker {
    Call(Arc<dyn Fn(NetEvent) + Send + Sync>),
    Queue(mpsc::Sender<NetEvent>),
}

impl Sink {
    /// `take` is called on the socket's own task, so it must not block.
    pub fn call(take: impl Fn(NetEvent) + Send + Sync + 'static) -> Self {
        Self { taker: Taker::Call(Arc::new(take)), socket: 0 }
    }

    pub fn queue() -> (Self, mpsc::Receiver<NetEvent>) {
        let (sender, receiver) = mpsc::channel(MAX_QUEUED_EVENTS);
        (Self { taker: Taker::Queue(sender), socket: 0 }, receiver)
    }

    /// The same sink for another socket, whose events carry this number in their peer.
    pub fn for_socket(&self, socket: u8) -> Self {
        Self { taker: self.taker.clone(), socket }
    }

    pub(super) async fn deliver(&self, mut event: NetEvent) {
        let (NetEvent::Message(Arrival { source: peer, .. })
        | NetEvent::Unreadable(Unreadable { source: peer, .. })
        | NetEvent::Failure(Failure { peer, .. })) = &mut event;
        peer.socket = self.socket;
        match &self.taker {
            Taker::Call(take) => take(event),
            // The reader may be gone while the socket shuts down.
            Taker::Queue(sender) => drop(sender.send(event).await),
        }
    }

    pub(super) async fn fail(&self, peer: Peer, cause: Cause) {
        self.deliver(NetEvent::Failure(Failure { peer, cause })).await;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn past_the_bound_of_its_queue_a_socket_waits() {
        use futures_util::FutureExt;
        let (sink, _unread) = Sink::queue();
        let peer = Peer::new(crate::stack::Transport::Udp, ([127, 0, 0, 1], 9).into());
        let is_taken = || tokio::task::coop::unconstrained(sink.fail(peer, Cause::Refused)).now_or_never().is_some();
        assert_eq!((0..2000).take_while(|_| is_taken()).count(), 1024);
    }
}
