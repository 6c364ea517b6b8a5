//! A network inside one runtime, for virtual time. It carries datagrams and HTTP, and its ports are on one host.

use std::collections::{HashMap, VecDeque};
use std::io;
use std::net::SocketAddr;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::task::{Context, Poll, Waker};
use std::time::Duration;

use bytes::Bytes;
use tokio::io::DuplexStream;
use tokio::sync::mpsc;
use tokio::time::{Instant, sleep, sleep_until};

/// One tick of the runtime's timer. Without any delay, two ends that answer each other would stop the clock for ever.
const LATENCY: Duration = Duration::from_millis(1);
const FIRST_FREE_PORT: u16 = 20_000;
/// Past it datagrams are dropped, as by a full socket.
const MOST_QUEUED: usize = 4096;
const STREAM_BUFFER: usize = 1 << 16;

pub struct MemoryNetwork {
    ports: Mutex<HashMap<u16, Tenant>>,
    in_flight: mpsc::UnboundedSender<InFlight>,
    has_fallen_short: AtomicBool,
}

/// A port is never given out twice, so one that has closed stays here.
enum Tenant {
    Datagrams(Weak<Mutex<Queue>>),
    Streams(mpsc::UnboundedSender<DuplexStream>),
}

struct InFlight {
    due: Instant,
    to: Weak<Mutex<Queue>>,
    datagram: Datagram,
}

/// With its source.
type Datagram = (Bytes, SocketAddr);

#[derive(Default)]
struct Queue {
    datagrams: VecDeque<Datagram>,
    reader: Option<Waker>,
}

pub struct MemorySocket {
    network: Arc<MemoryNetwork>,
    address: SocketAddr,
    queue: Arc<Mutex<Queue>>,
}

impl MemoryNetwork {
    /// Must be called within a tokio runtime.
    pub fn start() -> Arc<Self> {
        let (in_flight, to_deliver) = mpsc::unbounded_channel();
        tokio::spawn(deliver(to_deliver));
        Arc::new(Self { ports: Mutex::default(), in_flight, has_fallen_short: AtomicBool::new(false) })
    }

    /// Whether it was asked for what only real sockets have: SIP on a stream, a passing source port, or a stranger.
    /// What ran on it then says nothing about a real bench.
    pub fn has_fallen_short(&self) -> bool {
        self.has_fallen_short.load(Ordering::Relaxed)
    }

    pub(super) fn fall_short(&self) -> io::Error {
        self.has_fallen_short.store(true, Ordering::Relaxed);
        io::ErrorKind::ConnectionRefused.into()
    }

    /// A free port is an even one.
    pub(super) fn bind(self: &Arc<Self>, address: SocketAddr) -> io::Result<MemorySocket> {
        let queue = Arc::default();
        let address = self.occupy(address, Tenant::Datagrams(Arc::downgrade(&queue)))?;
        Ok(MemorySocket { network: self.clone(), address, queue })
    }

    pub(super) fn listen(
        &self,
        address: SocketAddr,
    ) -> io::Result<(mpsc::UnboundedReceiver<DuplexStream>, SocketAddr)> {
        let (callers, listener) = mpsc::unbounded_channel();
        Ok((listener, self.occupy(address, Tenant::Streams(callers))?))
    }

    pub(super) async fn connect(&self, port: u16) -> io::Result<DuplexStream> {
        // The handshake, which lets a datagram that was sent before it arrive first.
        sleep(2 * LATENCY).await;
        let (ours, theirs) = tokio::io::duplex(STREAM_BUFFER);
        match lock(&self.ports).get(&port) {
            Some(Tenant::Streams(callers)) if callers.send(theirs).is_ok() => Ok(ours),
            _ => Err(self.fall_short()),
        }
    }

    fn occupy(&self, mut address: SocketAddr, tenant: Tenant) -> io::Result<SocketAddr> {
        let mut ports = lock(&self.ports);
        let mut candidates = match address.port() {
            0 => FIRST_FREE_PORT..=u16::MAX,
            port => port..=port,
        }
        .step_by(2);
        address.set_port(candidates.find(|port| !ports.contains_key(port)).ok_or(io::ErrorKind::AddrInUse)?);
        ports.insert(address.port(), tenant);
        Ok(address)
    }
}

impl MemorySocket {
    pub fn address(&self) -> SocketAddr {
        self.address
    }

    pub fn send(&self, bytes: &[u8], to: SocketAddr) -> io::Result<()> {
        let is_on_this_host = to.ip() == self.address.ip();
        let to = match lock(&self.network.ports).get(&to.port()) {
            Some(Tenant::Datagrams(queue)) if is_on_this_host => queue.clone(),
            _ => return Err(self.network.fall_short()),
        };
        let (due, datagram) = (Instant::now() + LATENCY, (Bytes::copy_from_slice(bytes), self.address));
        self.network.in_flight.send(InFlight { due, to, datagram }).map_err(|_| io::ErrorKind::NetworkDown.into())
    }

    pub fn poll_readable(&self, context: &mut Context<'_>) -> Poll<()> {
        let mut queue = lock(&self.queue);
        if queue.datagrams.is_empty() {
            queue.reader = Some(context.waker().clone());
            return Poll::Pending;
        }
        Poll::Ready(())
    }

    pub fn try_receive(&self) -> Option<Datagram> {
        lock(&self.queue).datagrams.pop_front()
    }
}

async fn deliver(mut in_flight: mpsc::UnboundedReceiver<InFlight>) {
    while let Some(InFlight { due, to, datagram }) = in_flight.recv().await {
        if Instant::now() < due {
            sleep_until(due).await;
        }
        let Some(queue) = to.upgrade() else { continue };
        let mut queue = lock(&queue);
        if queue.datagrams.len() < MOST_QUEUED {
            queue.datagrams.push_back(datagram);
        }
        queue.reader.take().into_iter().for_each(Waker::wake);
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(test)]
mod tests {
    use std::future::poll_fn;

    use super::*;

    fn free() -> SocketAddr {
        ([127, 0, 0, 1], 0).into()
    }

    #[tokio::test(start_paused = true)]
    async fn datagrams_come_in_order_and_a_tick_later() {
        let (network, sent) = (MemoryNetwork::start(), Instant::now());
        let [from, to] = [(); 2].map(|()| network.bind(free()).unwrap());
        from.send(b"first", to.address()).and(from.send(b"second", to.address())).unwrap();
        assert_eq!(to.try_receive(), None);
        poll_fn(|context| to.poll_readable(context)).await;
        let came: Vec<_> = std::iter::from_fn(|| to.try_receive()).collect();
        assert_eq!(came, [("first".into(), from.address()), ("second".into(), from.address())]);
        assert_eq!(sent.elapsed(), LATENCY);
    }

    #[tokio::test(start_paused = true)]
    async fn a_closed_port_loses_a_datagram_and_an_unknown_one_needs_real_sockets() {
        let network = MemoryNetwork::start();
        let (from, closed) = (network.bind(free()).unwrap(), network.bind(free()).unwrap().address());
        assert!(from.send(b"late", closed).is_ok() && !network.has_fallen_short());
        assert!(from.send(b"lost", SocketAddr::new(closed.ip(), 9)).is_err() && network.has_fallen_short());
    }
}
