//! The TCP and TLS connections of one SIP socket: opened on demand, reused, and bounded in number.

use std::collections::HashMap;
use std::io;
use std::net::SocketAddr;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use bytes::Bytes;
use socket2::Type;
use tokio::net::{TcpListener, TcpSocket, TcpStream};
use tokio::sync::mpsc;
use tokio::time::timeout;

use super::address::{canonical, open_socket, own_address};
use super::event::{Cause, Sink};
use super::{Guard, Tls, stream};
use crate::clock::now;
use crate::stack::{Peer, Transport};

/// Past it, the connection that has been idle longest is closed.
pub(super) const MAX_CONNECTIONS: usize = 256;
/// Messages that wait for one peer to read them.
pub(super) const MAX_QUEUED_MESSAGES: usize = 4096;
/// For connecting, and again for the TLS handshake.
const MAX_SETUP_TIME: Duration = Duration::from_secs(5);

pub(super) struct Connections {
    pub local: SocketAddr,
    pub bound: SocketAddr,
    pub tls: Option<Tls>,
    pub guard: Arc<Guard>,
    pub sink: Sink,
    pub open: Mutex<HashMap<Peer, Connection>>,
}

/// Dropping it closes the connection, once what is queued has been written.
pub(super) struct Connection {
    outgoing: mpsc::Sender<Bytes>,
    local: SocketAddr,
    last_used: Instant,
}

pub(super) fn listen(address: SocketAddr) -> io::Result<TcpListener> {
    let socket = open_socket(address, Type::STREAM)?;
    // A fixed port must be usable again at once, while the last run's connections linger.
    #[cfg(unix)]
    socket.set_reuse_address(true)?;
    socket.bind(&address.into())?;
    socket.listen(1024)?;
    TcpListener::from_std(socket.into())
}

impl Connections {
    /// Queues the message, and returns the local address of its connection.
    pub fn send(self: &Arc<Self>, bytes: Bytes, to: Peer) -> Result<SocketAddr, Cause> {
        let mut open = self.lock();
        let is_open = |peer: &Peer| open.get(peer).is_some_and(|connection| !connection.outgoing.is_closed());
        let mut peer = Peer::new(to.transport, to.address);
        if let Some(port) = to.reopen_port.filter(|_| !is_open(&peer)) {
            peer.address.set_port(port);
        }
        if !is_open(&peer) {
            let (socket, local) = self.outgoing_socket(peer.address)?;
            let queue = admit(&mut open, peer, local);
            tokio::spawn(Arc::clone(self).connect(socket, peer, local, queue));
        }
        let connection = open.get_mut(&peer).ok_or(Cause::Lost)?;
        connection.last_used = now();
        match connection.outgoing.try_send(bytes) {
            Ok(()) => Ok(connection.local),
            Err(mpsc::error::TrySendError::Full(_)) => Err(Cause::Congested),
            Err(mpsc::error::TrySendError::Closed(_)) => Err(Cause::Lost),
        }
    }

    pub async fn accept(self: Arc<Self>, listener: TcpListener) {
        let transport = if self.tls.is_some() { Transport::Tls } else { Transport::Tcp };
        loop {
            let Ok((tcp, source)) = listener.accept().await else {
                // Out of descriptors, most likely; trying again at once would spin.
                tokio::time::sleep(Duration::from_millis(50)).await;
                continue;
            };
            let peer = Peer::new(transport, canonical(source));
            let queue = admit(&mut self.lock(), peer, self.local);
            tokio::spawn(Arc::clone(&self).answer(tcp, peer, queue));
        }
    }

    pub fn close_all(&self) {
        self.lock().clear();
    }

    fn lock(&self) -> MutexGuard<'_, HashMap<Peer, Connection>> {
        self.open.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Bound before it connects, so that the trace can name its port.
    fn outgoing_socket(&self, remote: SocketAddr) -> io::Result<(TcpSocket, SocketAddr)> {
        let socket = if remote.is_ipv4() { TcpSocket::new_v4() } else { TcpSocket::new_v6() }?;
        socket.bind(SocketAddr::new(own_address(self.bound.ip(), Some(remote.ip()))?, 0))?;
        let local = socket.local_addr()?;
        Ok((socket, local))
    }

    async fn connect(
        self: Arc<Self>,
        socket: TcpSocket,
        peer: Peer,
        local: SocketAddr,
        mut queue: mpsc::Receiver<Bytes>,
    ) {
        let outcome = async {
            let tcp = reach(socket.connect(peer.address)).await?;
            tcp.set_nodelay(true)?;
            if peer.transport == Transport::Tcp {
                return stream::serve(tcp, peer, local, &mut queue, &self.sink).await;
            }
            let tls = self.tls.as_ref().ok_or_else(|| Cause::Tls("the profile does not set up TLS".into()))?;
            let name = self.guard.name_of(peer.address.ip());
            let secured = handshake(tls.connect(tcp, name, peer.address.ip())).await?;
            stream::serve(secured, peer, local, &mut queue, &self.sink).await
        }
        .await;
        self.finish(peer, queue, outcome).await;
    }

    async fn answer(self: Arc<Self>, tcp: TcpStream, peer: Peer, mut queue: mpsc::Receiver<Bytes>) {
        let outcome = async {
            tcp.set_nodelay(true)?;
            let Some(tls) = &self.tls else {
                return stream::serve(tcp, peer, self.local, &mut queue, &self.sink).await;
            };
            // A health probe connects and leaves without a word, which is not a failed handshake.
            if !matches!(timeout(MAX_SETUP_TIME, tcp.peek(&mut [0])).await, Ok(Ok(1))) {
                return Ok(());
            }
            let secured = handshake(tls.accept(tcp)).await?;
            stream::serve(secured, peer, self.local, &mut queue, &self.sink).await
        }
        .await;
        self.finish(peer, queue, outcome).await;
    }

    async fn finish(&self, peer: Peer, mut queue: mpsc::Receiver<Bytes>, outcome: Result<(), Cause>) {
        queue.close();
        self.lock().retain(|_, connection| !connection.outgoing.is_closed());
        let unsent = queue.try_recv().is_ok().then_some(Cause::Lost);
        let cause = match outcome {
            Err(Cause::Reset) => unsent.or(Some(Cause::Reset)),
            outcome => outcome.err().or(unsent),
        };
        if let Some(cause) = cause {
            self.sink.fail(peer, cause).await;
        }
    }
}

fn admit(open: &mut HashMap<Peer, Connection>, peer: Peer, local: SocketAddr) -> mpsc::Receiver<Bytes> {
    if open.len() >= MAX_CONNECTIONS
        && let Some((&idlest, _)) = open.iter().min_by_key(|(_, connection)| connection.last_used)
    {
        open.remove(&idlest);
    }
    let (outgoing, queue) = mpsc::channel(MAX_QUEUED_MESSAGES);
    open.insert(peer, Connection { outgoing, local, last_used: now() });
    queue
}

async fn reach<S>(attempt: impl Future<Output = io::Result<S>>) -> Result<S, Cause> {
    Ok(timeout(MAX_SETUP_TIME, attempt).await.or(Err(Cause::ConnectTimeout))??)
}

async fn handshake<S>(attempt: impl Future<Output = io::Result<S>>) -> Result<S, Cause> {
    let silent = || Cause::Tls("the TLS handshake got no answer; the peer may not speak TLS on that port".into());
    timeout(MAX_SETUP_TIME, attempt).await.map_err(|_| silent())?.map_err(|error| match Cause::from(error) {
        Cause::Lost | Cause::Other(_) => Cause::Tls("the peer closed the connection during the TLS handshake".into()),
        cause => cause,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test(start_paused = true)]
    async fn a_handshake_is_given_up_at_its_bound() {
        let began = tokio::time::Instant::now();
        let outcome = handshake(std::future::pending::<io::Result<()>>()).await;
        assert!(outcome.unwrap_err().to_string().contains("got no answer"));
        assert_eq!(began.elapsed().as_secs(), 5);
    }

    #[tokio::test(start_paused = true)]
    async fn connecting_is_given_up_at_its_bound() {
        let began = tokio::time::Instant::now();
        assert!(matches!(reach(std::future::pending::<io::Result<()>>()).await, Err(Cause::ConnectTimeout)));
        assert_eq!(began.elapsed().as_secs(), 5);
    }
}
