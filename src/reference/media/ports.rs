//! A pool of port pairs, so that under load a new leg costs no system call.

use std::collections::VecDeque;
use std::io;
use std::net::SocketAddr;
use std::sync::{Arc, Mutex, Weak};

use bytes::Bytes;
use socket2::SockRef;
use tokio::net::UdpSocket;
use tokio::task::AbortHandle;

use super::session::SharedCall;
use super::{LegId, lock};
use crate::net::MediaPorts;

/// A pair is used again only when this many are idle, so that one call's late packets rarely meet the next call.
const RESTING_PAIRS: usize = 32;
/// Beyond this many idle pairs, a returned one is closed.
const MAX_IDLE_PAIRS: usize = 256;
/// A longer datagram is cut, and then fails to decode.
const DATAGRAM_OCTETS: usize = 2048;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Channel {
    Speech,
    Floor,
}

pub(super) struct Pool {
    ports: MediaPorts,
    idle: Mutex<VecDeque<OpenPair>>,
}

struct Pair {
    /// By [`Channel`].
    sockets: [(UdpSocket, SocketAddr); 2],
    tenant: Mutex<Option<(Weak<SharedCall>, LegId)>>,
}

struct OpenPair {
    pair: Arc<Pair>,
    reader: AbortHandle,
}

impl Drop for OpenPair {
    fn drop(&mut self) {
        self.reader.abort();
    }
}

/// A leg's ports. They return to the pool when it is dropped.
pub(super) struct Lease {
    pair: Arc<Pair>,
    open: Option<OpenPair>,
    pool: Arc<Pool>,
}

impl Pool {
    pub fn new(ports: MediaPorts) -> Arc<Self> {
        Arc::new(Self { ports, idle: Mutex::default() })
    }

    pub fn lease(self: &Arc<Self>, call: Weak<SharedCall>, leg: LegId) -> io::Result<Lease> {
        let mut idle = lock(&self.idle);
        let rested = if idle.len() >= RESTING_PAIRS { idle.pop_front() } else { None };
        let open = rested.map_or_else(|| self.open(), Ok).or_else(|error| idle.pop_front().ok_or(error))?;
        *lock(&open.pair.tenant) = Some((call, leg));
        Ok(Lease { pair: open.pair.clone(), open: Some(open), pool: self.clone() })
    }

    fn open(&self) -> io::Result<OpenPair> {
        let new = self.ports.allocate()?;
        let sockets = [
            (UdpSocket::from_std(new.rtp)?, new.announced_rtp),
            (UdpSocket::from_std(new.floor)?, new.announced_floor),
        ];
        let pair = Arc::new(Pair { sockets, tenant: Mutex::default() });
        Ok(OpenPair { reader: tokio::spawn(read(pair.clone())).abort_handle(), pair })
    }
}

impl Lease {
    pub fn announced(&self, channel: Channel) -> SocketAddr {
        self.pair.sockets[channel as usize].1
    }

    /// A datagram that cannot be sent is lost, as on any network.
    pub fn send(&self, channel: Channel, datagram: &[u8], to: SocketAddr) {
        // Past the runtime, whose `try_send_to` refuses until it has polled a new socket.
        let _ = SockRef::from(&self.pair.sockets[channel as usize].0).send_to(datagram, &to.into());
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        *lock(&self.pair.tenant) = None;
        let mut idle = lock(&self.pool.idle);
        if idle.len() < MAX_IDLE_PAIRS {
            idle.extend(self.open.take());
        }
    }
}

async fn read(pair: Arc<Pair>) {
    let [(speech, _), (floor, _)] = &pair.sockets;
    let (mut speech_buffer, mut floor_buffer) = (vec![0; DATAGRAM_OCTETS], vec![0; DATAGRAM_OCTETS]);
    loop {
        // Speech first, so that a Floor Release does not overtake the end of its burst.
        let (channel, buffer, received) = tokio::select! {
            biased;
            received = speech.recv_from(&mut speech_buffer) => (Channel::Speech, &speech_buffer, received),
            received = floor.recv_from(&mut floor_buffer) => (Channel::Floor, &floor_buffer, received),
        };
        let tenant = lock(&pair.tenant).as_ref().and_then(|(call, leg)| Some((call.upgrade()?, *leg)));
        if let (Ok((length, source)), Some((call, leg))) = (received, tenant) {
            call.with(|call| call.receive(leg, channel, source, Bytes::copy_from_slice(&buffer[..length])));
        }
    }
}
