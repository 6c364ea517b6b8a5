//! Datagrams that wait until the tasks that are ready have had their turn, and then leave together.

use std::io::{self, IoSlice};
use std::net::{SocketAddr, UdpSocket};
use std::ops::Range;
use std::os::fd::AsRawFd;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use nix::sys::socket::{MsgFlags, MultiHeaders, SockaddrStorage, sendmmsg};
use tokio::sync::Notify;

use crate::net::datagram;
use crate::net::event::Sink;

/// So many leave without waiting for more, which bounds what waiting adds to a measured latency.
const BATCH: usize = 32;
/// More than a batch wait only while the socket's own buffer is full.
const MOST_WAITING_BYTES: usize = 4 << 20;
const WAIT_FOR_ROOM: Duration = Duration::from_millis(1);

pub(in crate::net) struct Outbox {
    socket: Arc<UdpSocket>,
    waiting: Mutex<Waiting>,
    has_work: Notify,
}

#[derive(Default)]
struct Waiting {
    bytes: Vec<u8>,
    datagrams: Vec<(Range<usize>, SocketAddr)>,
}

impl Outbox {
    pub fn new(socket: Arc<UdpSocket>) -> Self {
        Self { socket, waiting: Mutex::default(), has_work: Notify::new() }
    }

    pub fn post(&self, bytes: &[u8], to: SocketAddr) -> io::Result<()> {
        let waiting = &mut *self.waiting();
        if waiting.datagrams.is_empty() {
            waiting.bytes.clear();
            self.has_work.notify_one();
        } else if waiting.bytes.len() > MOST_WAITING_BYTES {
            return Err(io::ErrorKind::WouldBlock.into());
        }
        waiting.datagrams.push((waiting.bytes.len()..waiting.bytes.len() + bytes.len(), to));
        waiting.bytes.extend_from_slice(bytes);
        if waiting.datagrams.len() == BATCH {
            // What does not go now stays, and `serve` finds out why.
            let _ = waiting.send(&self.socket);
        }
        Ok(())
    }

    pub fn flush(&self) {
        let _ = self.waiting().send(&self.socket);
    }

    /// Sends what is posted, and tells `sink` of what cannot be sent.
    pub async fn serve(self: Arc<Self>, sink: Sink) {
        loop {
            match self.send_or_give_up() {
                Ok(()) => self.has_work.notified().await,
                Err(None) => tokio::time::sleep(WAIT_FOR_ROOM).await,
                Err(report) => datagram::deliver_error(report, &sink).await,
            }
        }
    }

    /// Gives up a datagram that fails for another reason than a full buffer, and says which and why.
    fn send_or_give_up(&self) -> Result<(), Option<(SocketAddr, io::Error)>> {
        let mut waiting = self.waiting();
        waiting.send(&self.socket).map_err(|error| {
            (error.kind() != io::ErrorKind::WouldBlock).then(|| (waiting.datagrams.remove(0).1, error))
        })
    }

    fn waiting(&self) -> MutexGuard<'_, Waiting> {
        self.waiting.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Waiting {
    /// On an error, the datagram that caused it is the first of those that still wait.
    fn send(&mut self, socket: &UdpSocket) -> io::Result<()> {
        while !self.datagrams.is_empty() {
            let sent = datagram::despite_earlier_errors(|| self.send_some(socket))?;
            self.datagrams.drain(..sent);
        }
        Ok(())
    }

    fn send_some(&self, socket: &UdpSocket) -> io::Result<usize> {
        let some = || self.datagrams.iter().take(BATCH);
        let contents: Vec<_> = some().map(|(range, _)| [IoSlice::new(&self.bytes[range.clone()])]).collect();
        let addresses: Vec<_> = some().map(|&(_, to)| Some(SockaddrStorage::from(to))).collect();
        let mut headers = MultiHeaders::preallocate(contents.len(), None);
        Ok(sendmmsg(socket.as_raw_fd(), &mut headers, &contents, addresses, [], MsgFlags::empty())?.count())
    }
}
