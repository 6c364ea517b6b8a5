//! One UDP socket for speech or floor control.

use std::io;
use std::net::SocketAddr;
use std::task::Context;

use socket2::SockRef;
use tokio::net::UdpSocket;

pub(super) struct Port {
    /// `None` if the rig holds the port, for all calls of a load.
    socket: Option<Box<Socket>>,
    pub announced: SocketAddr,
}

enum Socket {
    /// Only holds the port. Under load most calls have no media, and watching costs system calls.
    Held(std::net::UdpSocket),
    Watched(UdpSocket),
}

impl Port {
    pub fn new(socket: std::net::UdpSocket, announced: SocketAddr) -> Self {
        Self { socket: Some(Box::new(Socket::Held(socket))), announced }
    }

    pub fn shared(announced: SocketAddr) -> Self {
        Self { socket: None, announced }
    }

    pub fn watch(&mut self) -> io::Result<()> {
        self.socket = match self.socket.take().map(|socket| *socket) {
            Some(Socket::Held(socket)) => Some(Socket::Watched(UdpSocket::from_std(socket)?)),
            other => other,
        }
        .map(Box::new);
        Ok(())
    }

    fn watched(&self) -> Option<&UdpSocket> {
        if let Socket::Watched(socket) = self.socket.as_deref()? { Some(socket) } else { None }
    }

    pub fn poll_readable(&self, context: &mut Context<'_>) -> bool {
        self.watched().is_some_and(|socket| socket.poll_recv_ready(context).is_ready())
    }

    /// A datagram that is waiting. Errors are those of earlier sendings, such as to a port that has closed.
    pub fn receive(&self, buffer: &mut [u8]) -> Option<(usize, SocketAddr)> {
        self.watched()?.try_recv_from(buffer).ok()
    }

    pub fn send(&self, bytes: &[u8], to: SocketAddr) -> io::Result<()> {
        let socket = self.watched().ok_or(io::ErrorKind::NotConnected)?;
        // The runtime would refuse until it has seen that a new socket is writable.
        SockRef::from(socket).send_to(bytes, &to.into()).map(drop)
    }
}
