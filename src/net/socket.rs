//! One SIP address: UDP, and TCP or TLS on the same port.

use std::io;
use std::net::{IpAddr, SocketAddr, UdpSocket};
use std::sync::Arc;

use bytes::Bytes;
use tokio::net::TcpListener;
use tokio::task::JoinHandle;

use super::address::{for_socket, is_taken, own_address};
use super::connections::{self, Connections};
use super::datagram::{self, Udp};
use super::event::{Cause, Failure, Sink};
use super::{Batching, Guard, Network, Sender, Tls};
use crate::stack::{Peer, Transport};

/// Free UDP ports tried, in search of one that is free for TCP too.
const FREE_PORT_ATTEMPTS: usize = 64;

#[derive(Clone)]
pub struct SocketConfig {
    pub network: Network,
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
    pub batching: Batching,
}

impl SocketConfig {
    pub fn new(bind: SocketAddr, guard: Arc<Guard>) -> Self {
        Self {
            network: Network::System,
            bind,
            announce_host: None,
            announce_port: None,
            towards: None,
            tls: None,
            guard,
            batching: Batching::Off,
        }
    }

    /// The connections of a socket that has been bound so, and the `host:port` that it announces.
    fn connections(&self, bound: SocketAddr, sink: &Sink) -> io::Result<(Arc<Connections>, String)> {
        let own = own_address(bound.ip(), self.towards);
        let own = if self.announce_host.is_some() { own.unwrap_or(bound.ip()) } else { own? };
        let announced = host_and_port(self.announce_host.as_deref(), own, self.announce_port.unwrap_or(bound.port()))?;
        let (local, tls, guard) = (SocketAddr::new(own, bound.port()), self.tls.clone(), self.guard.clone());
        Ok((
            Arc::new(Connections { local, bound, tls, guard, sink: sink.clone(), open: Default::default() }),
            announced,
        ))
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
    network: Network,
    udp: Udp,
    connections: Arc<Connections>,
    announced: String,
    tasks: Vec<JoinHandle<()>>,
}

impl SipSocket {
    /// Must be called within a tokio runtime.
    pub fn bind(config: SocketConfig, sink: Sink) -> Result<Self, BindError> {
        let address = config.bind;
        Self::open(config, sink).map_err(|cause| BindError { address, cause })
    }

    fn open(config: SocketConfig, sink: Sink) -> io::Result<Self> {
        match &config.network {
            Network::System => {
                let (udp, listener) = bind_both(config.bind)?;
                let (connections, announced) = config.connections(udp.local_addr()?, &sink)?;
                let (udp, mut tasks) = Udp::serve(udp, connections.local, sink, config.batching)?;
                tasks.push(tokio::spawn(Arc::clone(&connections).accept(listener)));
                Ok(Self { network: config.network, udp, connections, announced, tasks })
            }
            Network::Memory(memory) => {
                let socket = memory.bind(config.bind)?;
                let (connections, announced) = config.connections(socket.address(), &sink)?;
                let (udp, task) = Udp::serve_in_memory(socket, sink);
                Ok(Self { network: config.network, udp, connections, announced, tasks: vec![task] })
            }
        }
    }

    pub fn network(&self) -> &Network {
        &self.network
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
    pub fn send(&self, bytes: &[u8], peer: Peer) -> Result<SocketAddr, Failure> {
        self.send_for(Sender::Anybody, bytes, peer)
    }

    /// Like [`send`](Self::send), for a socket that many calls share.
    pub fn send_for(&self, sender: Sender, bytes: &[u8], peer: Peer) -> Result<SocketAddr, Failure> {
        self.try_send(sender, bytes, peer).map_err(|cause| Failure { peer, cause })
    }

    fn try_send(&self, sender: Sender, bytes: &[u8], peer: Peer) -> Result<SocketAddr, Cause> {
        self.guard().check(peer.address)?;
        if peer.transport == Transport::Udp {
            self.udp.send(bytes, for_socket(self.connections.bound, peer.address), sender)?;
            Ok(self.local())
        } else if let Network::Memory(memory) = &self.network {
            Err(memory.fall_short().into())
        } else {
            // A message must not overtake one that was posted before it.
            self.udp.flush();
            self.connections.send(Bytes::copy_from_slice(bytes), peer)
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
        self.udp.flush();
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
            Err(error) if is_taken(&error) && attempts > 0 => {}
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
