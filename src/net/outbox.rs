//! Datagrams that wait until the tasks that are ready have had their turn, and then leave together.

use std::io;
use std::net::SocketAddr;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use bytes::Bytes;
use tokio::io::Interest;
use tokio::net::UdpSocket;
use tokio::sync::Notify;

use super::address::canonical;
use super::event::Sink;
use super::{batch, datagram};
use crate::stack::{Peer, Transport};

/// So many leave without waiting for more, which bounds what waiting adds to a measured latency.
const BATCH: usize = 32;
/// More than a batch wait only while the socket's own buffer is full.
const MOST_WAITING: usize = 1024;

pub(super) struct Outbox {
    socket: Arc<UdpSocket>,
    waiting: Mutex<Vec<(Bytes, SocketAddr)>>,
    has_work: Notify,
}

impl Outbox {
    pub fn new(socket: Arc<UdpSocket>) -> Self {
        Self { socket, waiting: Mutex::default(), has_work: Notify::new() }
    }

    pub fn post(&self, bytes: &Bytes, to: SocketAddr) -> io::Result<()> {
        let mut waiting = self.waiting();
        match waiting.len() {
            0 => self.has_work.notify_one(),
            MOST_WAITING => return Err(io::ErrorKind::WouldBlock.into()),
            _ => {}
        }
        waiting.push((bytes.clone(), to));
        let is_batch = waiting.len() == BATCH;
        drop(waiting);
        if is_batch {
            // What does not go now stays, and `serve` finds out why.
            let _ = self.flush();
        }
        Ok(())
    }

    /// On an error, the datagram that caused it is the first of those that still wait.
    pub fn flush(&self) -> io::Result<()> {
        let mut waiting = self.waiting();
        while !waiting.is_empty() {
            let sent = datagram::despite_earlier_errors(|| batch::send(&self.socket, &waiting))?;
            waiting.drain(..sent);
        }
        Ok(())
    }

    /// Sends what is posted, and tells `sink` of what cannot be sent.
    pub async fn serve(self: Arc<Self>, sink: Sink) {
        loop {
            self.has_work.notified().await;
            while let Err(error) = self.socket.async_io(Interest::WRITABLE, || self.flush()).await {
                let Some(to) = self.give_up_first() else { break };
                sink.fail(Peer::new(Transport::Udp, canonical(to)), error.into()).await;
            }
        }
    }

    fn give_up_first(&self) -> Option<SocketAddr> {
        let mut waiting = self.waiting();
        (!waiting.is_empty()).then(|| waiting.remove(0).1)
    }

    fn waiting(&self) -> MutexGuard<'_, Vec<(Bytes, SocketAddr)>> {
        self.waiting.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
