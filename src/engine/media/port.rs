//! One UDP socket for speech or floor control.

use std::io;
use std::net::SocketAddr;
use std::task::Context;

use crate::net::MediaSocket;

pub(super) struct Port {
    /// `None` if the rig holds the port, for all calls of a load.
    socket: Option<Box<MediaSocket>>,
    pub announced: SocketAddr,
}

impl Port {
    pub fn new(socket: MediaSocket) -> Self {
        Self { announced: socket.announced, socket: Some(Box::new(socket)) }
    }

    pub fn shared(socket: &MediaSocket) -> Self {
        Self { socket: None, announced: socket.announced }
    }

    pub fn watch(&mut self) -> io::Result<()> {
        self.socket = self.socket.take().map(|socket| socket.watched().map(Box::new)).transpose()?;
        Ok(())
    }

    pub fn poll_readable(&self, context: &mut Context<'_>) -> bool {
        self.socket.as_ref().is_some_and(|socket| socket.poll_readable(context).is_ready())
    }

    pub fn receive(&self, buffer: &mut [u8]) -> Option<(usize, SocketAddr)> {
        self.socket.as_ref()?.try_receive(buffer)
    }

    pub fn send(&self, bytes: &[u8], to: SocketAddr) -> io::Result<()> {
        self.socket.as_ref().ok_or(io::ErrorKind::NotConnected)?.send(bytes, to)
    }
}
