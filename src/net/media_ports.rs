//! UDP ports for speech, its reports, and floor control.

use std::io;
use std::net::{IpAddr, SocketAddr, UdpSocket};
use std::ops::RangeInclusive;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::address::is_taken;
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

/// The sockets of one call.
pub struct MediaSockets {
    speech: MediaSocket,
    floor: MediaSocket,
    reports: Option<MediaSocket>,
}

impl MediaSockets {
    pub fn watched(self) -> io::Result<Self> {
        let reports = self.reports.map(MediaSocket::watched).transpose()?;
        Ok(Self { speech: self.speech.watched()?, floor: self.floor.watched()?, reports })
    }

    /// Those that have a socket of their own.
    pub fn channels(&self) -> impl Iterator<Item = Channel> + use<> {
        [Channel::Floor, Channel::Speech].into_iter().chain(self.reports.is_some().then_some(Channel::Reports))
    }
}

impl std::ops::Index<Channel> for MediaSockets {
    type Output = MediaSocket;

    fn index(&self, channel: Channel) -> &MediaSocket {
        match channel {
            Channel::Speech => &self.speech,
            Channel::Floor => &self.floor,
            Channel::Reports => self.reports.as_ref().unwrap_or(&self.speech),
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

    /// Speech and floor control take even ports, which keeps the odd port above speech for its RTCP.
    pub fn allocate(&self) -> io::Result<MediaSockets> {
        let with_reports = |speech: MediaSocket| {
            let above = speech.announced.port() + 1;
            let is_allowed = self.range.as_ref().is_none_or(|range| range.contains(&above));
            Some((speech, Some(is_allowed.then(|| self.open(above).ok())??)))
        };
        // A range may end on an even port, and a call can do without RTCP.
        let (speech, reports) = self.find_even(with_reports).or_else(|_| self.find_even(|lone| Some((lone, None))))?;
        Ok(MediaSockets { speech, floor: self.find_even(Some)?, reports })
    }

    /// What `take` makes of the first free even port that suits it.
    fn find_even<T>(&self, take: impl Fn(MediaSocket) -> Option<T>) -> io::Result<T> {
        match (&self.network, &self.range) {
            (Network::System, Some(range)) => self.next_in(range, take),
            _ => self.any_free(take),
        }
    }

    fn any_free<T>(&self, take: impl Fn(MediaSocket) -> Option<T>) -> io::Result<T> {
        for _ in 0..EVEN_PORT_ATTEMPTS {
            let socket = self.open(0)?;
            let port = socket.announced.port();
            // An odd one is closed first, since it may be wanted for RTCP.
            let even = (port % 2 == 0).then_some(socket).or_else(|| self.open(port - 1).ok());
            if let Some(taken) = even.and_then(&take) {
                return Ok(taken);
            }
        }
        Err(io::Error::other("no even UDP port is free for media"))
    }

    fn next_in<T>(&self, range: &RangeInclusive<u16>, take: impl Fn(MediaSocket) -> Option<T>) -> io::Result<T> {
        let even = (usize::from(*range.start()).max(1).next_multiple_of(2)..usize::from(*range.end()) + 1).step_by(2);
        for _ in 0..even.len() {
            let turn = self.turn.fetch_add(1, Ordering::Relaxed) % even.len();
            let Some(port) = even.clone().nth(turn).and_then(|port| u16::try_from(port).ok()) else { break };
            match self.open(port).map(&take) {
                Ok(Some(taken)) => return Ok(taken),
                Err(error) if !is_taken(&error) => return Err(error),
                Ok(None) | Err(_) => {}
            }
        }
        let (first, last) = (range.start(), range.end());
        Err(io::Error::other(format!("no media port is free in {first}-{last}; each call leg takes two even ports")))
    }

    fn open(&self, port: u16) -> io::Result<MediaSocket> {
        let address = SocketAddr::new(self.bind, port);
        let (bound, inner) = match &self.network {
            Network::System => {
                let socket = UdpSocket::bind(address)?;
                socket.set_nonblocking(true)?;
                (socket.local_addr()?, Inner::Held(socket))
            }
            Network::Memory(memory) => {
                let socket = memory.bind(address)?;
                (socket.address(), Inner::HeldInMemory(socket))
            }
        };
        Ok(MediaSocket { announced: SocketAddr::new(self.announced, bound.port()), inner })
    }
}
