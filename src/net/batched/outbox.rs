//! Datagrams that wait until the tasks that are ready have had their turn, and then leave together.

use std::io::{self, IoSlice};
use std::net::{SocketAddr, UdpSocket};
use std::os::fd::AsRawFd;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use nix::sys::socket::{
    ControlMessage, MsgFlags, MultiHeaders, SockaddrStorage, getsockopt, sendmmsg, sendmsg, sockopt,
};
use tokio::sync::Notify;

use super::runs::{self, Waiting};
use crate::net::{Batching, Sender, datagram};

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
    datagrams: Vec<Waiting>,
    /// Addresses that the system has taken a datagram for.
    proven: Vec<SocketAddr>,
    offloads: bool,
}

impl Outbox {
    pub fn new(socket: Arc<UdpSocket>, batching: Batching) -> Self {
        // A system that does not know the option would send a run as one long datagram.
        let offloads = batching == Batching::Offloaded && getsockopt(&socket, sockopt::UdpGsoSegment).is_ok();
        Self { socket, waiting: Mutex::new(Posted { offloads, ..Posted::default() }), has_work: Notify::new() }
    }

    /// A datagram that the system may refuse goes at once, so that its sender learns why.
    pub fn post(&self, bytes: &[u8], to: SocketAddr, sender: Sender) -> io::Result<()> {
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
        waiting.datagrams.push(Waiting { place: waiting.bytes.len()..waiting.bytes.len() + bytes.len(), to, sender });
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
        if self.offloads {
            let count = self.datagrams.len().min(BATCH);
            runs::arrange(&mut self.datagrams[..count]);
        }
        while !self.datagrams.is_empty() {
            let batch = &self.datagrams[..self.datagrams.len().min(BATCH)];
            let first_run = batch.windows(2).position(|pair| self.offloads && pair[0].joins(&pair[1]));
            let send = || match first_run {
                Some(0) => self.send_run(batch, socket),
                _ => self.send_apart(&batch[..first_run.unwrap_or(batch.len())], socket),
            };
            match datagram::despite_earlier_errors(send) {
                Ok(sent) => drop(self.datagrams.drain(..sent)),
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => return Err(error),
                // Some routes and network cards cannot do it.
                Err(_) if first_run == Some(0) => self.offloads = false,
                Err(_) => {
                    let to = self.datagrams.remove(0).to;
                    self.proven.retain(|proven| *proven != to);
                }
            }
        }
        Ok(())
    }

    /// Returns how many have left.
    fn send_apart(&self, some: &[Waiting], socket: &UdpSocket) -> io::Result<usize> {
        let contents: Vec<_> = some.iter().map(|datagram| [self.content(datagram)]).collect();
        let addresses: Vec<_> = some.iter().map(|datagram| Some(SockaddrStorage::from(datagram.to))).collect();
        let mut headers = MultiHeaders::preallocate(contents.len(), None);
        Ok(sendmmsg(socket.as_raw_fd(), &mut headers, &contents, addresses, [], MsgFlags::empty())?.count())
    }

    /// Sends the run that the batch begins with, and returns how many that were.
    fn send_run(&self, batch: &[Waiting], socket: &UdpSocket) -> io::Result<usize> {
        let run = batch.iter().take_while(|datagram| datagram.joins(&batch[0]));
        let contents: Vec<_> = run.map(|datagram| self.content(datagram)).collect();
        let (length, to) = (batch[0].place.len() as u16, SockaddrStorage::from(batch[0].to));
        let cut = [ControlMessage::UdpGsoSegments(&length)];
        sendmsg(socket.as_raw_fd(), &contents, &cut, MsgFlags::empty(), Some(&to))?;
        Ok(contents.len())
    }

    fn content(&self, datagram: &Waiting) -> IoSlice<'_> {
        IoSlice::new(&self.bytes[datagram.place.clone()])
    }
}

#[cfg(test)]
mod tests {
    use nix::sys::socket::setsockopt;

    use super::*;

    #[test]
    fn a_datagram_past_the_bound_of_those_that_wait_is_not_sent() {
        let socket = Arc::new(UdpSocket::bind("127.0.0.1:0").unwrap());
        let (to, outbox) = (socket.local_addr().unwrap(), Outbox::new(socket, Batching::On));
        let sender = Sender::Anybody;
        // Loopback always has room, so this stands for a batch that found none.
        *outbox.waiting() = Posted {
            datagrams: vec![Waiting { place: 0..0, to, sender }; BATCH],
            proven: vec![to],
            ..Posted::default()
        };
        let datagram = [0; 16 << 10];
        (0..=256).for_each(|_| outbox.post(&datagram, to, sender).unwrap());
        assert_eq!(outbox.post(&datagram, to, sender).unwrap_err().kind(), io::ErrorKind::WouldBlock);
        assert_eq!(outbox.waiting().bytes.len(), (4 << 20) + datagram.len());
    }

    /// Posts five datagrams of five bytes, of which the first proves the address. Returns the length of each that arrives.
    fn lengths_read(outbox: &Outbox, takes_pieces: bool) -> Vec<usize> {
        let far = UdpSocket::bind("127.0.0.1:0").unwrap();
        far.set_read_timeout(Some(Duration::from_secs(20))).unwrap();
        setsockopt(&far, sockopt::UdpGroSegment, &takes_pieces).unwrap();
        (0..5).for_each(|call| outbox.post(b"hello", far.local_addr().unwrap(), Sender::Call(call)).unwrap());
        outbox.flush();
        let mut lengths = Vec::new();
        while lengths.iter().sum::<usize>() < 25 {
            lengths.push(far.recv(&mut [0; 64]).unwrap());
        }
        lengths
    }

    fn outbox(batching: Batching) -> Outbox {
        Outbox::new(Arc::new(UdpSocket::bind("127.0.0.1:0").unwrap()), batching)
    }

    #[test]
    fn a_run_leaves_as_one_piece_if_that_is_wanted_and_arrives_apart() {
        assert_eq!(lengths_read(&outbox(Batching::Offloaded), true), [5, 20]);
        assert_eq!(lengths_read(&outbox(Batching::Offloaded), false), [5; 5]);
        assert_eq!(lengths_read(&outbox(Batching::On), true), [5; 5]);
    }

    #[test]
    fn once_the_system_has_refused_a_run_all_leave_apart() {
        let (outbox, no_port) = (outbox(Batching::Offloaded), SocketAddr::from(([127, 0, 0, 1], 0)));
        outbox.waiting().proven.push(no_port);
        (0..2).for_each(|call| outbox.post(b"hello", no_port, Sender::Call(call)).unwrap());
        assert_eq!(lengths_read(&outbox, true), [5; 5]);
    }
}
