//! SIP over UDP.

use std::future::poll_fn;
use std::io;
use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Instant;

use bytes::Bytes;
use socket2::{SockRef, Socket, Type};
use tokio::io::Interest;
use tokio::net::UdpSocket;
use tokio::task::JoinHandle;

use super::address::{canonical, open_socket};
#[cfg(target_os = "linux")]
use super::batched::{self, Outbox};
use super::event::{Arrival, NetEvent, Sink, Unreadable};
use super::memory::MemorySocket;
use super::{Batching, Sender, icmp};
use crate::clock::now;
use crate::stack::{Peer, Transport};
use crate::wire::sip::{Message, is_keep_alive};

pub(super) const MAX_DATAGRAM: usize = 65_535;
/// Asked of the system for each direction; it may grant less.
const SOCKET_BUFFER: usize = 4 << 20;
/// Datagrams read before other tasks get a turn, so that a flood cannot starve them.
const BATCH: usize = 64;

/// The sending side of a socket whose datagrams go to a sink.
pub(super) enum Udp {
    Plain(Arc<UdpSocket>),
    #[cfg(target_os = "linux")]
    Batched(Arc<Outbox>),
    Memory(Arc<MemorySocket>),
}

pub(super) fn bind(address: SocketAddr) -> io::Result<std::net::UdpSocket> {
    let socket = open_socket(address, Type::DGRAM)?;
    // macOS may refuse a size that Linux would cut down, and sends no datagram that is larger than its buffer.
    for set_size in [Socket::set_recv_buffer_size, Socket::set_send_buffer_size] {
        let _ = set_size(&socket, SOCKET_BUFFER).or_else(|_| set_size(&socket, 2 * MAX_DATAGRAM));
    }
    socket.bind(&address.into())?;
    let socket = socket.into();
    icmp::enable(&socket, address);
    Ok(socket)
}

impl Udp {
    /// Also returns the tasks that serve the socket.
    #[cfg_attr(not(target_os = "linux"), expect(unused_variables, reason = "only Linux has batches"))]
    pub fn serve(
        socket: std::net::UdpSocket,
        local: SocketAddr,
        sink: Sink,
        batching: Batching,
    ) -> io::Result<(Self, Vec<JoinHandle<()>>)> {
        #[cfg(target_os = "linux")]
        if batching != Batching::Off {
            let socket = Arc::new(socket);
            let outbox = Arc::new(Outbox::new(Arc::clone(&socket), batching));
            let sending = tokio::spawn(Arc::clone(&outbox).serve());
            return Ok((Self::Batched(outbox), vec![sending, tokio::spawn(batched::receive(socket, local, sink))]));
        }
        let socket = Arc::new(UdpSocket::from_std(socket)?);
        Ok((Self::Plain(Arc::clone(&socket)), vec![tokio::spawn(receive(socket, local, sink))]))
    }

    pub fn serve_in_memory(socket: MemorySocket, sink: Sink) -> (Self, JoinHandle<()>) {
        let socket = Arc::new(socket);
        (Self::Memory(Arc::clone(&socket)), tokio::spawn(receive_in_memory(socket, sink)))
    }

    #[cfg_attr(not(target_os = "linux"), expect(unused_variables, reason = "only Linux has batches"))]
    pub fn send(&self, bytes: &[u8], to: SocketAddr, sender: Sender) -> io::Result<()> {
        match self {
            // Not through tokio, which refuses until its reactor has seen the socket writable.
            Self::Plain(socket) => {
                despite_earlier_errors(|| SockRef::from(&**socket).send_to(bytes, &to.into()).map(drop))
            }
            #[cfg(target_os = "linux")]
            Self::Batched(outbox) => outbox.post(bytes, to, sender),
            Self::Memory(socket) => socket.send(bytes, to),
        }
    }

    /// Sends what waits for its batch.
    pub fn flush(&self) {
        #[cfg(target_os = "linux")]
        if let Self::Batched(outbox) = self {
            outbox.flush();
        }
    }
}

/// An ICMP error about an earlier datagram, to any peer, fails one later call in its place.
pub(super) fn despite_earlier_errors<T>(send: impl Fn() -> io::Result<T>) -> io::Result<T> {
    send().or_else(|_| send()).or_else(|_| send())
}

async fn receive(socket: Arc<UdpSocket>, local: SocketAddr, sink: Sink) {
    let mut buffer = Vec::with_capacity(MAX_DATAGRAM);
    while let Ok(ready) = socket.ready(Interest::READABLE | Interest::ERROR).await {
        if ready.is_error() {
            deliver_error(icmp::take(&socket), &sink).await;
        }
        for _ in 0..BATCH {
            buffer.clear();
            match socket.try_recv_buf_from(&mut buffer) {
                Ok((_, source)) => deliver(&buffer, source, local, now(), &sink).await,
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => break,
                Err(_) => continue,
            }
            tokio::task::consume_budget().await;
        }
        tokio::task::consume_budget().await;
    }
}

async fn receive_in_memory(socket: Arc<MemorySocket>, sink: Sink) {
    loop {
        poll_fn(|context| socket.poll_readable(context)).await;
        while let Some((bytes, source)) = socket.try_receive() {
            deliver(&bytes, source, socket.address(), now(), &sink).await;
        }
    }
}

pub(super) async fn deliver(bytes: &[u8], source: SocketAddr, local: SocketAddr, at: Instant, sink: &Sink) {
    if !is_keep_alive(bytes) {
        let source = Peer::new(Transport::Udp, canonical(source));
        let event = match Message::parse(bytes) {
            Ok(message) => NetEvent::Message(Arrival { message, source, local, at }),
            Err(fault) => {
                NetEvent::Unreadable(Unreadable { bytes: Bytes::copy_from_slice(bytes), fault, source, local, at })
            }
        };
        sink.deliver(event).await;
    }
}

/// Tells the sink, if there is a report, which address cannot be reached and why.
pub(super) async fn deliver_error(report: Option<(SocketAddr, io::Error)>, sink: &Sink) {
    if let Some((address, error)) = report {
        sink.fail(Peer::new(Transport::Udp, canonical(address)), error.into()).await;
    }
}
