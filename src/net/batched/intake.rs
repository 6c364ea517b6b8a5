//! Reads a socket as each datagram comes while it is quiet, and on the beat while it is busy.

use std::io::{ErrorKind, IoSliceMut};
use std::net::{SocketAddr, UdpSocket};
use std::os::fd::AsRawFd;
use std::sync::Arc;
use std::time::{Duration, Instant, SystemTime};

use nix::sys::socket::{ControlMessageOwned, MsgFlags, MultiHeaders, SockaddrStorage, recvmmsg, setsockopt, sockopt};
use nix::sys::time::TimeSpec;
use tokio::io::Interest;

use crate::net::beat::{BEAT, next_beat};
use crate::net::datagram::{self, MAX_DATAGRAM};
use crate::net::event::Sink;
use crate::net::icmp;

const DATAGRAMS_IN_ONE_READ: usize = 32;
/// Read before other tasks get a turn. It is more than the calls that a load starts in one turn bring back.
const DATAGRAMS_IN_ONE_TURN: usize = 4 * DATAGRAMS_IN_ONE_READ;
/// So many datagrams within one beat make the socket busy.
const BUSY: usize = 16;
/// A rest lasts for about this many datagrams at most, well within the receive buffer that Linux grants by default.
const DATAGRAMS_IN_ONE_REST: u32 = 80;
const SHORTEST_REST: Duration = Duration::from_millis(1);

struct Intake {
    socket: Arc<UdpSocket>,
    local: SocketAddr,
    sink: Sink,
    /// The system backs only those pages that a datagram has reached.
    room: Vec<u8>,
    /// When the socket was last known to be empty.
    emptied: Instant,
}

struct Datagram {
    length: usize,
    source: Option<SocketAddr>,
    at: Instant,
}

pub(in crate::net) async fn receive(socket: Arc<UdpSocket>, local: SocketAddr, sink: Sink) {
    // Without the system's time of arrival, resting would add to every latency that is measured.
    let may_rest = setsockopt(&socket, sockopt::ReceiveTimestampns, &true).is_ok();
    let room = vec![0; DATAGRAMS_IN_ONE_READ * MAX_DATAGRAM];
    let mut intake = Intake { socket, local, sink, room, emptied: Instant::now() };
    loop {
        intake.read_at_once(if may_rest { BUSY } else { usize::MAX }).await;
        intake.read_on_the_beat().await;
    }
}

impl Intake {
    /// Returns when this many datagrams have come within one beat, or if the socket cannot be watched.
    async fn read_at_once(&mut self, busy: usize) {
        // A second handle on the same socket, which the runtime watches for as long as it is open.
        let Ok(watched) = self.socket.try_clone().and_then(tokio::net::UdpSocket::from_std) else { return };
        let (mut beat, mut count) = (Instant::now(), 0);
        while count < busy && watched.ready(Interest::READABLE | Interest::ERROR).await.is_ok() {
            for seen in [Interest::READABLE, Interest::ERROR] {
                let _ = watched.try_io(seen, || Err::<(), _>(ErrorKind::WouldBlock.into()));
            }
            if self.emptied >= beat {
                (beat, count) = (next_beat(Instant::now()), 0);
            }
            count += self.empty().await;
        }
    }

    /// Returns when the socket is quiet again. The socket is not watched, so datagrams wake nobody.
    async fn read_on_the_beat(&mut self) {
        let (mut rest, mut last_busy, mut count_since) = (SHORTEST_REST, Instant::now(), 0);
        // Traffic comes in bursts, so one empty read says nothing.
        while self.emptied < last_busy + 3 * BEAT {
            let (now, emptied) = (Instant::now(), self.emptied);
            tokio::time::sleep_until(if rest < BEAT { now + rest } else { next_beat(now) }.into()).await;
            let count = self.empty().await;
            count_since += count;
            if count_since >= BUSY {
                (last_busy, count_since) = (self.emptied, 0);
            }
            let between_two = (self.emptied - emptied) / u32::try_from(count.max(1)).unwrap_or(u32::MAX);
            // It grows by steps, so that a lull does not leave the socket unread when the traffic comes back.
            rest = (between_two * DATAGRAMS_IN_ONE_REST).clamp(SHORTEST_REST, rest * 2).min(BEAT);
        }
    }

    /// Delivers all that the socket holds, and returns how many datagrams that was.
    async fn empty(&mut self) -> usize {
        while let Ok(report) = icmp::read_error_queue(&*self.socket) {
            datagram::deliver_error(report, &self.sink).await;
            tokio::task::consume_budget().await;
        }
        let mut count = 0;
        loop {
            let (began, datagrams) = (Instant::now(), self.read());
            for (slot, datagram) in self.room.chunks(MAX_DATAGRAM).zip(&datagrams) {
                if let (Some(bytes), Some(source)) = (slot.get(..datagram.length), datagram.source) {
                    datagram::deliver(bytes, source, self.local, datagram.at, &self.sink).await;
                }
            }
            count += datagrams.len();
            if datagrams.len() < DATAGRAMS_IN_ONE_READ {
                self.emptied = began;
                return count;
            }
            if count % DATAGRAMS_IN_ONE_TURN == 0 {
                tokio::task::yield_now().await;
            }
        }
    }

    fn read(&mut self) -> Vec<Datagram> {
        let mut slots: Vec<_> = self.room.chunks_mut(MAX_DATAGRAM).map(|slot| [IoSliceMut::new(slot)]).collect();
        let mut headers = MultiHeaders::<SockaddrStorage>::preallocate(slots.len(), Some(nix::cmsg_space!(TimeSpec)));
        let Ok(read) = recvmmsg(self.socket.as_raw_fd(), &mut headers, &mut slots, MsgFlags::empty(), None) else {
            return Vec::new();
        };
        // In this order, a stall between the two makes an arrival later, as a late read would, and never earlier.
        let (clock, now) = (SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default(), Instant::now());
        let datagrams = read.map(|datagram| {
            let stamp = datagram.cmsgs().ok().and_then(|mut controls| match controls.next()? {
                ControlMessageOwned::ScmTimestampns(stamp) => Some(Duration::from(stamp)),
                _ => None,
            });
            Datagram {
                length: datagram.bytes,
                source: datagram.address.and_then(icmp::plain_address),
                at: arrival(stamp.map(|stamp| clock.saturating_sub(stamp)), self.emptied, now),
            }
        });
        datagrams.collect()
    }
}

/// `age` is by the wall clock, which may have been set meanwhile.
fn arrival(age: Option<Duration>, emptied: Instant, now: Instant) -> Instant {
    now.checked_sub(age.unwrap_or_default()).map_or(emptied, |at| at.max(emptied))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_clock_that_is_set_cannot_move_an_arrival_before_the_previous_read() {
        let (emptied, millis) = (Instant::now(), Duration::from_millis);
        let after = |age| arrival(age, emptied, emptied + millis(5)) - emptied;
        assert_eq!([Some(millis(2)), Some(millis(3_600_000)), None].map(after), [3, 0, 5].map(millis));
    }
}
