//! UDP ports for speech and floor control.

use std::io;
use std::net::{IpAddr, SocketAddr, UdpSocket};
use std::ops::RangeInclusive;
use std::sync::atomic::{AtomicUsize, Ordering};

/// Free ports tried, in search of an even one.
const EVEN_PORT_ATTEMPTS: usize = 64;

#[derive(Debug)]
pub struct MediaPorts {
    bind: IpAddr,
    announced: IpAddr,
    range: Option<RangeInclusive<u16>>,
    /// Ports of the range are taken in turn, so that a late packet of one call does not reach the next.
    turn: AtomicUsize,
}

/// Non-blocking, and ready for `tokio::net::UdpSocket::from_std`.
#[derive(Debug)]
pub struct MediaSockets {
    pub rtp: UdpSocket,
    pub floor: UdpSocket,
    /// The addresses for SDP.
    pub announced_rtp: SocketAddr,
    pub announced_floor: SocketAddr,
}

impl MediaPorts {
    /// Without a range, any free ports are used. `announced` is no wildcard: see [`super::own_address`].
    pub fn new(bind: IpAddr, announced: IpAddr, range: Option<RangeInclusive<u16>>) -> Self {
        Self { bind, announced, range, turn: AtomicUsize::new(0) }
    }

    pub fn announced(&self) -> IpAddr {
        self.announced
    }

    /// Both ports are even, which keeps the peer's RTCP, sent to the odd port above RTP, off the floor port.
    pub fn allocate(&self) -> io::Result<MediaSockets> {
        let (rtp, floor) = (self.even_port()?, self.even_port()?);
        let announce =
            |socket: &UdpSocket| socket.local_addr().map(|bound| SocketAddr::new(self.announced, bound.port()));
        Ok(MediaSockets { announced_rtp: announce(&rtp)?, announced_floor: announce(&floor)?, rtp, floor })
    }

    fn even_port(&self) -> io::Result<UdpSocket> {
        let socket = match &self.range {
            Some(range) => self.next_in(range),
            None => self.any_free(),
        }?;
        socket.set_nonblocking(true)?;
        Ok(socket)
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
