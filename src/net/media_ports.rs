//! UDP ports for speech and floor control.

use std::io;
use std::net::{IpAddr, SocketAddr, UdpSocket};
use std::ops::RangeInclusive;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::media_socket::Inner;
use super::{Channel, MediaSocket, Network};

/// Free ports tried, in search of an even one.
const EVEN_PORT_ATTEMPTS: usize = 64;

pub struct MediaPorts {
    network: Network,
    bind: IpAddr,
    announced: IpAddr,
    range: Option<RangeInclusive<u16>>,
    /// Ports of the range are taken in turn, so that a late packet of one call does not reach the next.
    turn: AtomicUsize,
}

/// The two sockets of one call.
pub struct MediaSockets {
    speech: MediaSocket,
    floor: MediaSocket,
}

impl MediaSockets {
    pub fn watched(self) -> io::Result<Self> {
        Ok(Self { speech: self.speech.watched()?, floor: self.floor.watched()? })
    }
}

impl std::ops::Index<Channel> for MediaSockets {
    type Output = MediaSocket;

    fn index(&self, channel: Channel) -> &MediaSocket {
        match channel {
            Channel::Speech => &self.speech,
            Channel::Floor => &self.floor,
        }
    }
}

impl MediaPorts {
    /// Without a range, any free ports are used. `announced` is no wildcard: see [`super::own_address`].
    pub fn new(network: Network, bind: IpAddr, announced: IpAddr, range: Option<RangeInclusive<u16>>) -> Self {
        Self { network, bind, announced, range, turn: AtomicUsize::new(0) }
    }

    pub fn announced(&self) -> IpAddr {
        self.announced
    }

    /// Both ports are even, which keeps the peer's RTCP, sent to the odd port above RTP, off the floor port.
    pub fn allocate(&self) -> io::Result<MediaSockets> {
        Ok(MediaSockets { speech: self.even_port()?, floor: self.even_port()? })
    }

    fn even_port(&self) -> io::Result<MediaSocket> {
        let (bound, inner) = match &self.network {
            Network::System => {
                let socket = self.range.as_ref().map_or_else(|| self.any_free(), |range| self.next_in(range))?;
                socket.set_nonblocking(true)?;
                (socket.local_addr()?, Inner::Held(socket))
            }
            Network::Memory(memory) => {
                let socket = memory.bind(SocketAddr::new(self.bind, 0))?;
                (socket.address(), Inner::HeldInMemory(socket))
            }
        };
        Ok(MediaSocket { announced: SocketAddr::new(self.announced, bound.port()), inner })
    }

    fn any_free(&self) -> io::Result<UdpSocket> {
        for _ in 0..EVEN_PORT_ATTEMPTS {
            let socket = UdpSocket::bind((self.bind, 0))?;
            let port = socket.local_addr()?.port();
            if port % 2 == 0 {
                return Ok(socket);
            }
            if let Ok(below) = UdpSocket::bind((self.bind, port - 1)) {
                return Ok(below);
            }
        }
        Err(io::Error::other("no even UDP port is free for media"))
    }

    fn next_in(&self, range: &RangeInclusive<u16>) -> io::Result<UdpSocket> {
        let even = (usize::from(*range.start()).max(1).next_multiple_of(2)..usize::from(*range.end()) + 1).step_by(2);
        for _ in 0..even.len() {
            let turn = self.turn.fetch_add(1, Ordering::Relaxed) % even.len();
            let Some(port) = even.clone().nth(turn).and_then(|port| u16::try_from(port).ok()) else { break };
            match UdpSocket::bind((self.bind, port)) {
                Err(error) if error.kind() == io::ErrorKind::AddrInUse => {}
                bound => return bound,
            }
        }
        let (first, last) = (range.start(), range.end());
        Err(io::Error::other(format!("no media port is free in {first}-{last}; each call leg takes two even ports")))
    }
}
