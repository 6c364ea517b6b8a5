//! One UDP socket for speech or floor control.

use std::io;
use std::net::SocketAddr;
use std::task::Context;

use socket2::SockRef;
use tokio::net::UdpSocket;

pub(super) struct Port {
    socket: Socket,
    pub announced: SocketAddr,
}

enum Socket {
    /// Only holds the port. Under load most calls have no media, and watching costs system calls.
    Held(std::net::UdpSocket),
    Watched(UdpSocket),
    /// The port is held by the rig, for all calls of a load.
    Shared,
    Broken,
}

impl Port {
    pub fn new(socket: std::net::UdpSocket, announced: SocketAddr) -> Self {
        Self { socket: Socket::Held(socket), announced }
    }

    pub fn shared(announced: SocketAddr) -> Self {
        Self { socket: Socket::Shared, announced }
    }

    pub fn watch(&mut self) -> io::Result<()> {
        self.socket = match std::mem::replace(&mut self.socket, Socket::Broken) {
            Socket::Held(socket) => Socket::Watched(UdpSocket::from_std(socket)?),
            other => other,
        };
        Ok(())
    }

    pub fn poll_readable(&self, context: &mut Context<'_>) -> bool {
        matches!(&self.socket, Socket::Watched(socket) if socket.poll_recv_ready(context).is_ready())
    }

    /// A datagram that is waiting. Errors are those of earlier sendings, such as to a port that has closed.
    pub fn receive(&self, buffer: &mut [u8]) -> Option<(usize, SocketAddr)> {
        let Socket::Watched(socket) = &self.socket else { return None };
        socket.try_recv_from(buffer).ok()
    }

    pub fn send(&self, bytes: &[u8], to: SocketAddr) -> io::Result<()> {
        let Socket::Watched(socket) = &self.socket else { return Err(io::ErrorKind::NotConnected.into()) };
        // The runtime would refuse until it has seen that a new socket is writable.
        SockRef::from(socket).send_to(bytes, &to.into()).map(drop)
    }
}
