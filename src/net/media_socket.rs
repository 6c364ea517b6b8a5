//! One UDP socket for speech, its reports, or floor control.

use std::future::poll_fn;
use std::io;
use std::net::SocketAddr;
use std::task::{Context, Poll};

use socket2::SockRef;
use tokio::net::UdpSocket;

use super::memory::MemorySocket;

/// Which of a call's sockets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Channel {
    Speech,
    Floor,
    /// The RTCP of the speech.
    Reports,
}

pub struct MediaSocket {
    /// The address for SDP.
    pub announced: SocketAddr,
    pub(super) inner: Inner,
}

pub(super) enum Inner {
    /// Only holds the port. Most calls have no media, and watching costs system calls.
    Held(std::net::UdpSocket),
    Watched(UdpSocket),
    HeldInMemory(MemorySocket),
    Memory(MemorySocket),
}

impl MediaSocket {
    /// Until then nothing can be sent or received. Must be called within a tokio runtime.
    pub fn watched(self) -> io::Result<Self> {
        let inner = match self.inner {
            Inner::Held(socket) => Inner::Watched(UdpSocket::from_std(socket)?),
            Inner::HeldInMemory(socket) => Inner::Memory(socket),
            watched => watched,
        };
        Ok(Self { announced: self.announced, inner })
    }

    /// A flood keeps a socket readable for ever, but the runtime's budget then gives other tasks their turn.
    pub fn poll_readable(&self, context: &mut Context<'_>) -> Poll<()> {
        match &self.inner {
            Inner::Held(_) | Inner::HeldInMemory(_) => Poll::Pending,
            Inner::Watched(socket) => socket.poll_recv_ready(context).map(drop),
            Inner::Memory(socket) => socket.poll_readable(context),
        }
    }

    /// A datagram that is waiting, cut to the buffer. Errors are those of earlier sendings, such as to a closed port.
    pub fn try_receive(&self, buffer: &mut [u8]) -> Option<(usize, SocketAddr)> {
        match &self.inner {
            Inner::Held(_) | Inner::HeldInMemory(_) => None,
            Inner::Watched(socket) => socket.try_recv_from(buffer).ok(),
            Inner::Memory(socket) => socket.try_receive().map(|(bytes, source)| {
                let length = bytes.len().min(buffer.len());
                buffer[..length].copy_from_slice(&bytes[..length]);
                (length, source)
            }),
        }
    }

    pub async fn receive(&self, buffer: &mut [u8]) -> (usize, SocketAddr) {
        loop {
            poll_fn(|context| self.poll_readable(context)).await;
            if let Some(received) = self.try_receive(buffer) {
                return received;
            }
        }
    }

    pub fn send(&self, bytes: &[u8], to: SocketAddr) -> io::Result<()> {
        match &self.inner {
            Inner::Held(_) | Inner::HeldInMemory(_) => Err(io::ErrorKind::NotConnected.into()),
            // The runtime would refuse until it has seen that a new socket is writable.
            Inner::Watched(socket) => SockRef::from(socket).send_to(bytes, &to.into()).map(drop),
            Inner::Memory(socket) => socket.send(bytes, to),
        }
    }
}
