//! One SIP address: UDP, and TCP or TLS on the same port.

use std::io;
use std::net::{IpAddr, SocketAddr};
use std::sync::Arc;

use bytes::Bytes;
use tokio::net::{TcpListener, UdpSocket};
use tokio::task::JoinHandle;

use super::address::{for_socket, own_address};
use super::batch::Intake;
use super::connections::{self, Connections};
use super::event::{Cause, Failure, Sink};
use super::outbox::Outbox;
use super::{Guard, Tls, datagram};
use crate::stack::{Peer, Transport};

/// Free UDP ports tried, in search of one that is free for TCP too.
const FREE_PORT_ATTEMPTS: usize = 64;
const DATAGRAMS_IN_ONE_READ: usize = 32;

#[derive(Clone)]
pub struct SocketConfig {
    /// Port 0 takes a free one.
    pub bind: SocketAddr,
    /// The host for Via and Contact, where that is not the bound address.
    pub announce_host: Option<String>,
    pub announce_port: Option<u16>,
    /// The first hop. The route to it gives a wildcard socket its own address.
    pub towards: Option<IpAddr>,
    /// With it, the port accepts TLS in place of plain TCP.
    pub tls: Option<Tls>,
    pub guard: Arc<Guard>,
    /// Datagrams are read and sent several at a time. One that cannot be sent is then always told as an event.
    pub batches: bool,
}

impl SocketConfig {
    pub fn new(bind: SocketAddr, guard: Arc<Guard>) -> Self {
        Self { bind, announce_host: None, announce_port: None, towards: None, tls: None, guard, batches: false }
    }
}

#[derive(Debug, thiserror::Error)]
#[error("cannot listen on {address}: {cause}")]
pub struct BindError {
    pub address: SocketAddr,
    pub cause: io::Error,
}

/// Dropping it closes the port and, once their queues are written, its connections.
pub struct SipSocket {
    udp: Arc<UdpSocket>,
    connections: Arc<Connections>,
    announced: String,
    outbox: Option<Arc<Outbox>>,
    tasks: Vec<JoinHandle<()>>,
}

impl SipSocket {
    /// Must be called within a tokio runtime.
    pub fn bind(config: SocketConfig, sink: Sink) -> Result<Self, BindError> {
        let address = config.bind;
        Self::open(config, sink).map_err(|cause| BindError { address, cause })
    }

    fn open(config: SocketConfig, sink: Sink) -> io::Result<Self> {
        let (udp, listener) = bind_both(config.bind)?;
        let bound = udp.local_addr()?;
        let own = own_address(bound.ip(), config.towards);
        let own = if config.announce_host.is_some() { own.unwrap_or(bound.ip()) } else { own? };
        let local = SocketAddr::new(own, bound.port());
        let announced =
            host_and_port(config.announce_host.as_deref(), own, config.announce_port.unwrap_or(bound.port()))?;
        let udp = Arc::new(udp);
        let SocketConfig { tls, guard, batches, .. } = config;
        let connections =
            Arc::new(Connections { local, bound, tls, guard, sink: sink.clone(), open: Default::default() });
        let intake = Intake::new(if batches { DATAGRAMS_IN_ONE_READ } else { 1 });
        let mut tasks = vec![
            tokio::spawn(datagram::receive(Arc::clone(&udp), local, sink.clone(), intake)),
            tokio::spawn(Arc::clone(&connections).accept(listener)),
        ];
        let outbox = batches.then(|| Arc::new(Outbox::new(Arc::clone(&udp))));
        tasks.extend(outbox.clone().map(|outbox| tokio::spawn(outbox.serve(sink))));
        Ok(Self { udp, connections, announced, outbox, tasks })
    }

    /// The bound address, with a wildcard replaced by the address that faces the first hop.
    pub fn local(&self) -> SocketAddr {
        self.connections.local
    }

    /// `host:port`, for Via and Contact.
    pub fn announced(&self) -> &str {
        &self.announced
    }

    pub fn guard(&self) -> &Arc<Guard> {
        &self.connections.guard
    }

    /// Never waits, and returns the address that the message leaves from. A later failure comes as an event.
    pub fn send(&self, bytes: &Bytes, peer: Peer) -> Result<SocketAddr, Failure> {
        self.try_send(bytes, peer).map_err(|cause| Failure { peer, cause })
    }

    fn try_send(&self, bytes: &Bytes, peer: Peer) -> Result<SocketAddr, Cause> {
        self.guard().check(peer.address)?;
        if peer.transport == Transport::Udp {
            let to = for_socket(self.connections.bound, peer.address);
            match &self.outbox {
                Some(outbox) => outbox.post(bytes, to)?,
                None => datagram::send(&self.udp, bytes, to)?,
            }
            Ok(self.local())
        } else {
            // A message must not overtake one that was posted before it.
            self.flush();
            self.connections.send(bytes.clone(), peer)
        }
    }

    fn flush(&self) {
        if let Some(outbox) = &self.outbox {
            let _ = outbox.flush();
        }
    }

    /// Returns when the port can be bound again; after a plain drop that takes a moment.
    pub async fn close(mut self) {
        for task in &mut self.tasks {
            task.abort();
            let _ = task.await;
        }
    }
}

impl Drop for SipSocket {
    fn drop(&mut self) {
        self.flush();
        self.tasks.iter().for_each(JoinHandle::abort);
        self.connections.close_all();
    }
}

/// Holds the UDP port while it asks for the TCP one, so no other process can come between.
fn bind_both(address: SocketAddr) -> io::Result<(UdpSocket, TcpListener)> {
    let mut attempts = if address.port() == 0 { FREE_PORT_ATTEMPTS } else { 1 };
    loop {
        let udp = datagram::bind(address)?;
        attempts -= 1;
        match connections::listen(udp.local_addr()?) {
            Err(error) if error.kind() == io::ErrorKind::AddrInUse && attempts > 0 => {}
            listener => return Ok((udp, listener?)),
        }
    }
}

fn host_and_port(host: Option<&str>, own: IpAddr, port: u16) -> io::Result<String> {
    match host.map_or(Ok(own), |host| host.trim_matches(['[', ']']).parse().or(Err(host))) {
        Ok(ip) if ip.is_unspecified() => Err(io::Error::other("a wildcard address cannot be announced")),
        Ok(ip) => Ok(SocketAddr::new(ip, port).to_string()),
        Err(name) => Ok(format!("{name}:{port}")),
    }
}
