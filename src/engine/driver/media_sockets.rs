//! The media sockets of one case. They stay open to its end, so that it can show that nothing flows after a release.

use std::io;
use std::net::SocketAddr;
use std::task::{Context, Poll};

use thin_vec::ThinVec;

use crate::engine::peers::{MediaAddresses, PortSource};
use crate::event::LegId;
use crate::net::{Channel, MediaPorts, MediaSocket, MediaSockets};

pub(super) struct CallSockets<'c> {
    ports: &'c MediaPorts,
    /// Without a leg, a call has moved away from them. They are not read, and nobody else gets their ports.
    open: ThinVec<(Option<LegId>, MediaSockets)>,
}

impl<'c> CallSockets<'c> {
    pub fn new(ports: &'c MediaPorts) -> Self {
        Self { ports, open: ThinVec::new() }
    }

    pub fn watch(&mut self, leg: LegId) -> io::Result<()> {
        let position =
            self.open.iter().position(|(known, _)| *known == Some(leg)).ok_or(io::ErrorKind::NotConnected)?;
        let (_, sockets) = self.open.remove(position);
        self.open.insert(position, (Some(leg), sockets.watched()?));
        Ok(())
    }

    pub fn all(&self) -> Vec<(LegId, Channel)> {
        self.in_use().flat_map(|(leg, sockets)| sockets.channels().map(move |channel| (leg, channel))).collect()
    }

    pub fn poll_readable(&self, context: &mut Context<'_>) -> Poll<()> {
        let mut sockets = self.in_use().flat_map(|(_, sockets)| sockets.channels().map(|channel| &sockets[channel]));
        if sockets.any(|socket| socket.poll_readable(context).is_ready()) { Poll::Ready(()) } else { Poll::Pending }
    }

    pub fn try_receive(&self, leg: LegId, channel: Channel, buffer: &mut [u8]) -> Option<(usize, SocketAddr)> {
        self.socket(leg, channel)?.try_receive(buffer)
    }

    pub fn send(&self, leg: LegId, channel: Channel, bytes: &[u8], to: SocketAddr) -> io::Result<()> {
        self.socket(leg, channel).ok_or(io::ErrorKind::NotConnected)?.send(bytes, to)
    }

    fn in_use(&self) -> impl Iterator<Item = (LegId, &MediaSockets)> {
        self.open.iter().filter_map(|(leg, sockets)| Some(((*leg)?, sockets)))
    }

    fn socket(&self, leg: LegId, channel: Channel) -> Option<&MediaSocket> {
        self.open.iter().find(|(known, _)| *known == Some(leg)).map(|(_, sockets)| &sockets[channel])
    }
}

impl From<&MediaSockets> for MediaAddresses {
    fn from(sockets: &MediaSockets) -> Self {
        let (speech, floor) = (sockets[Channel::Speech].announced, sockets[Channel::Floor].announced);
        let has_report_port = sockets.channels().any(|channel| channel == Channel::Reports);
        Self { host: speech.ip(), speech: speech.port(), floor: floor.port(), has_report_port }
    }
}

impl PortSource for CallSockets<'_> {
    fn open(&mut self, leg: LegId) -> io::Result<MediaAddresses> {
        let sockets = self.ports.allocate()?;
        let addresses = MediaAddresses::from(&sockets);
        if let Some((known, _)) = self.open.iter_mut().find(|(known, _)| *known == Some(leg)) {
            *known = None;
        }
        self.open.reserve_exact(1);
        self.open.push((Some(leg), sockets));
        Ok(addresses)
    }
}
