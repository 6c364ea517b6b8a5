//! Sockets on loopback.

#[cfg(target_os = "linux")]
mod batches;
mod plain;
mod secure;
mod streams;

use std::net::SocketAddr;
use std::sync::Arc;

use bytes::Bytes;
use tokio::sync::mpsc::Receiver;

use super::*;
use crate::stack::{Peer, Transport};
use crate::wire::sip::{Draft, Method};

struct End {
    socket: SipSocket,
    events: Receiver<NetEvent>,
}

impl End {
    fn new(config: SocketConfig) -> Self {
        let (sink, events) = Sink::queue();
        Self { socket: SipSocket::bind(config, sink).unwrap(), events }
    }

    fn peer(&self, transport: Transport) -> Peer {
        Peer::new(transport, self.socket.local())
    }

    async fn event(&mut self) -> NetEvent {
        tokio::time::timeout(std::time::Duration::from_secs(20), self.events.recv()).await.unwrap().unwrap()
    }

    async fn arrival(&mut self) -> Arrival {
        match self.event().await {
            NetEvent::Message(arrival) => arrival,
            other => panic!("{other:?}"),
        }
    }

    async fn failure(&mut self) -> Failure {
        match self.event().await {
            NetEvent::Failure(failure) => failure,
            other => panic!("{other:?}"),
        }
    }
}

fn config(bind: &str) -> SocketConfig {
    SocketConfig::new(bind.parse().unwrap(), Arc::new(Guard::of(["127.0.0.1", "::1"].map(|ip| ip.parse().unwrap()))))
}

fn loopback() -> SocketConfig {
    config("127.0.0.1:0")
}

fn message(body_bytes: usize) -> Bytes {
    Draft::request(Method::Message, "sip:b").body("text/plain", vec![b'x'; body_bytes]).finish().bytes().to_vec().into()
}

/// A request one way and a message back, which must use the same path.
async fn exchange(near: &mut End, far: &mut End, transport: Transport) {
    let from: SocketAddr = near.socket.send(&message(60_000), far.peer(transport)).unwrap();
    let arrival = far.arrival().await;
    assert_eq!((arrival.message.bytes(), arrival.source), (&message(60_000)[..], Peer::new(transport, from)));
    far.socket.send(&message(1), arrival.source).unwrap();
    assert_eq!(near.arrival().await.source, far.peer(transport));
}
