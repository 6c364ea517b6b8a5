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

/// So many leave without waiting for more, which bounds what waiting adds to a measured latency.
const BATCH: usize = 32;
/// More than a batch wait only while the socket's own buffer is full.
const MOST_WAITING_BYTES: usize = 4 << 20;
/// A larger datagram goes by itself, since its size may be refused.
const LARGEST_IN_BATCH: usize = 16 << 10;
const MOST_PROVEN: usize = 16;
const WAIT_FOR_ROOM: Duration = Duration::from_millis(1);

pub(in crate::net) struct Outbox {
    socket: Arc<UdpSocket>,
    waiting: Mutex<Posted>,
    has_work: Notify,
}

#[derive(Default)]
struct Posted {
    bytes: Vec<u8>,
    datagrams: Vec<(Range<usize>, SocketAddr)>,
    /// Addresses that the system has taken a datagram for.
    proven: Vec<SocketAddr>,
}

impl Outbox {
    pub fn new(socket: Arc<UdpSocket>) -> Self {
        Self { socket, waiting: Mutex::default(), has_work: Notify::new() }
    }

    /// A datagram that the system may refuse goes at once, so that its sender learns why.
    pub fn post(&self, bytes: &[u8], to: SocketAddr) -> io::Result<()> {
        let waiting = &mut *self.waiting();
        if bytes.len() > LARGEST_IN_BATCH || !waiting.proven.contains(&to) {
            waiting.send(&self.socket)?;
            datagram::despite_earlier_errors(|| self.socket.send_to(bytes, to))?;
            waiting.proven.retain(|proven| *proven != to);
            waiting.proven.truncate(MOST_PROVEN - 1);
            waiting.proven.push(to);
            return Ok(());
        }
        if waiting.datagrams.is_empty() {
            waiting.bytes.clear();
            self.has_work.notify_one();
        } else if waiting.bytes.len() > MOST_WAITING_BYTES {
            return Err(io::ErrorKind::WouldBlock.into());
        }
        waiting.datagrams.push((waiting.bytes.len()..waiting.bytes.len() + bytes.len(), to));
        waiting.bytes.extend_from_slice(bytes);
        if waiting.datagrams.len() == BATCH {
            // What finds no room stays for `serve`.
            let _ = waiting.send(&self.socket);
        }
        Ok(())
    }

    pub fn flush(&self) {
        let _ = self.waiting().send(&self.socket);
    }

    pub async fn serve(self: Arc<Self>) {
        loop {
            let sent = self.waiting().send(&self.socket);
            match sent {
                Ok(()) => self.has_work.notified().await,
                Err(_) => tokio::time::sleep(WAIT_FOR_ROOM).await,
            }
        }
    }

    fn waiting(&self) -> MutexGuard<'_, Posted> {
        self.waiting.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Posted {
    /// Fails only if the socket's buffer is full. A datagram that is refused is lost, as on a network; its retransmission
    /// then goes at once.
    fn send(&mut self, socket: &UdpSocket) -> io::Result<()> {
        while !self.datagrams.is_empty() {
            match datagram::despite_earlier_errors(|| self.send_some(socket)) {
                Ok(sent) => drop(self.datagrams.drain(..sent)),
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => return Err(error),
                Err(_) => {
                    let (_, to) = self.datagrams.remove(0);
                    self.proven.retain(|proven| *proven != to);
                }
            }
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_datagram_past_the_bound_of_those_that_wait_is_not_sent() {
        let socket = Arc::new(UdpSocket::bind("127.0.0.1:0").unwrap());
        let (to, outbox) = (socket.local_addr().unwrap(), Outbox::new(socket));
        // Loopback always has room, so this stands for a batch that found none.
        *outbox.waiting() = Posted { bytes: Vec::new(), datagrams: vec![(0..0, to); BATCH], proven: vec![to] };
        let datagram = [0; 16 << 10];
        (0..=256).for_each(|_| outbox.post(&datagram, to).unwrap());
        assert_eq!(outbox.post(&datagram, to).unwrap_err().kind(), io::ErrorKind::WouldBlock);
        assert_eq!(outbox.waiting().bytes.len(), (4 << 20) + datagram.len());
    }
}
