//! The places where packets and sound enter and leave a call. Faults act here and nowhere else.

use std::net::SocketAddr;
use std::time::{Duration, Instant};

use bytes::Bytes;

use super::call::MediaCall;
use super::{MediaLegId, now};
use crate::net::Channel;
use crate::wire::floor::{self, Message};
use crate::wire::rtp::RtpPacket;

/// Most floor control datagrams that are kept for a leg until it starts.
const MAX_EARLY: usize = 8;

/// As the reference sees it: `Out` is to the MCPTT system, or to a radio.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum MediaWay {
    In,
    Out,
}

/// A packet that goes on from the edge.
#[derive(Clone, Debug)]
pub struct MediaPassage<T> {
    pub packet: T,
    pub way: MediaWay,
    pub after: Duration,
}

/// What call control or floor control tells the media plane.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MediaCommand {
    /// A leg is up.
    Start,
    /// Speech must wait.
    Hold,
    /// A packet or frame of someone who may not talk must go no further.
    Mute,
    /// A leg, a radio or the whole call is released.
    End,
}

/// Sees all traffic of the media plane, and says what becomes of it. `party` is the MCPTT ID at the far end.
pub trait MediaEdge: Send + Sync {
    fn floor(&self, way: MediaWay, party: &str, message: Message) -> Vec<MediaPassage<Message>>;
    fn rtp(&self, way: MediaWay, party: &str, packet: RtpPacket) -> Vec<MediaPassage<RtpPacket>>;
    /// One frame on the air, to or from a radio.
    fn audio(&self, way: MediaWay, radio: &str, frame: &mut [i16]);
    /// How late the command takes effect, if it does.
    fn command(&self, command: MediaCommand, party: &str) -> Option<Duration>;
}

enum MediaPacket {
    Floor(Message),
    Rtp(RtpPacket),
}

/// A packet that the edge holds back.
pub(super) struct Delayed {
    pub until: Instant,
    leg: MediaLegId,
    way: MediaWay,
    packet: MediaPacket,
}

impl MediaCall {
    /// Every datagram that reaches a leg's ports.
    pub(super) fn receive(&mut self, id: MediaLegId, channel: Channel, source: SocketAddr, datagram: Bytes) {
        let Some(leg) = self.leg_mut(id) else { return };
        if !leg.started {
            if channel == Channel::Floor && leg.early.len() < MAX_EARLY {
                leg.early.push((source, datagram));
            }
            return;
        }
        // A pooled port can still get packets of its previous call. The host may differ behind NAT.
        if leg.remote_address(channel).is_none_or(|remote| remote.port() != source.port()) {
            return;
        }
        if channel == Channel::Floor {
            for message in floor::decode(&datagram).messages {
                self.cross(id, MediaWay::In, MediaPacket::Floor(message));
            }
        } else if let Ok(packet) = RtpPacket::parse(datagram) {
            self.cross(id, MediaWay::In, MediaPacket::Rtp(packet));
        }
    }

    pub(super) fn send_floor(&mut self, leg: MediaLegId, message: Message) {
        self.cross(leg, MediaWay::Out, MediaPacket::Floor(message));
    }

    pub(super) fn send_rtp(&mut self, leg: MediaLegId, packet: RtpPacket) {
        self.cross(leg, MediaWay::Out, MediaPacket::Rtp(packet));
    }

    pub(super) fn over_the_air(&self, way: MediaWay, radio: &str, frame: &mut [i16]) {
        if let Some(edge) = self.media.0.edge.get() {
            edge.audio(way, radio, frame);
        }
    }

    /// Whether the edge lets out speech that floor control has refused.
    pub(super) fn leaks(&self, party: &str) -> bool {
        self.media.0.edge.get().is_some_and(|edge| edge.command(MediaCommand::Mute, party).is_none())
    }

    pub(super) fn pass_delayed(&mut self, now: Instant) {
        let due: Vec<_> = self.delayed.extract_if(.., |delayed| delayed.until <= now).collect();
        for Delayed { leg, way, packet, .. } in due {
            self.pass(leg, way, packet);
        }
    }

    fn cross(&mut self, id: MediaLegId, way: MediaWay, packet: MediaPacket) {
        let (Some(edge), Some(leg)) = (self.media.0.edge.get(), self.leg(id)) else {
            return self.pass(id, way, packet);
        };
        match packet {
            MediaPacket::Floor(message) => {
                self.schedule(id, edge.floor(way, leg.peer.id(), message), MediaPacket::Floor)
            }
            MediaPacket::Rtp(packet) => self.schedule(id, edge.rtp(way, leg.peer.id(), packet), MediaPacket::Rtp),
        }
    }

    fn schedule<T>(&mut self, leg: MediaLegId, passages: Vec<MediaPassage<T>>, wrap: fn(T) -> MediaPacket) {
        for MediaPassage { packet, way, after } in passages {
            if after.is_zero() {
                self.pass(leg, way, wrap(packet));
            } else if let Some(until) = now().checked_add(after) {
                self.delayed.push(Delayed { until, leg, way, packet: wrap(packet) });
            }
        }
    }

    fn pass(&mut self, id: MediaLegId, way: MediaWay, packet: MediaPacket) {
        let (channel, datagram) = match (way, packet) {
            (MediaWay::In, MediaPacket::Floor(message)) => return self.floor_from_leg(id, &message),
            (MediaWay::In, MediaPacket::Rtp(packet)) => return self.speech_from_leg(id, &packet),
            (MediaWay::Out, MediaPacket::Floor(message)) => (Channel::Floor, message.encode().into()),
            (MediaWay::Out, MediaPacket::Rtp(packet)) => (Channel::Speech, packet.to_bytes()),
        };
        if let Some((leg, to)) = self.leg(id).and_then(|leg| Some((leg, leg.remote_address(channel)?))) {
            leg.lease.send(channel, &datagram, to);
        }
    }
}
