//! Ties floor control and speech to their calls, by the addresses in the SDP.

use std::net::SocketAddr;

use bytes::Bytes;

use super::signalling::Owner;
use crate::audio::Codec;
use crate::engine::{Repeats, coded};
use crate::event::{Fit, FloorEvent, LegId, RtpEvent, RtpFormat, What};
use crate::inspect::recent::Recent;
use crate::result::{Direction, Hop};
use crate::wire::floor::{self, Decoded};
use crate::wire::rtp::{RtpPacket, is_keep_alive};
use crate::wire::sdp::{Media, Sdp};
use crate::wire::sip::{Message, Method};

/// Of the calls that have named one address, the latest.
const MOST_SHARING: usize = 8;
const MOST_FORMATS: usize = 32;
/// Of one datagram, which can hold thousands.
const MOST_FLOOR_MESSAGES: usize = 512;

#[derive(Default)]
pub(super) struct MediaTracker {
    calls: Recent<LegId, CallMedia>,
    listeners: Recent<SocketAddr, Vec<LegId>>,
}

#[derive(Default)]
struct CallMedia {
    owner: Owner,
    device: End,
    other: End,
    has_ended: bool,
    repeats: Repeats,
    /// The other end's latest floor message, unless the device has sent one since.
    unanswered: Option<Bytes>,
}

/// What one end has said in its latest SDP.
#[derive(Default)]
struct End {
    speech: Option<SocketAddr>,
    floor: Option<SocketAddr>,
    formats: Vec<(u8, Option<Codec>)>,
}

impl End {
    /// Ciphertext says nothing, so a protected stream has no address here.
    fn of(sdp: &Sdp) -> Self {
        let is_keyed =
            sdp.lines.iter().filter_map(|line| line.attribute()).any(|(name, _)| matches!(name, "key-mgmt" | "crypto"));
        let address = |media: Option<Media>| media.filter(|_| !is_keyed)?.address();
        let codecs = sdp.speech().into_iter().flat_map(|speech| speech.codecs());
        Self {
            speech: address(sdp.plain_speech()),
            floor: address(sdp.floor()),
            formats: codecs.take(MOST_FORMATS).map(|codec| (codec.payload_type, coded(&codec))).collect(),
        }
    }

    fn has(&self, address: SocketAddr) -> bool {
        [self.speech, self.floor].contains(&Some(address))
    }

    fn is_on_host_of(&self, address: SocketAddr) -> bool {
        [self.speech, self.floor].into_iter().flatten().any(|own| own.ip() == address.ip())
    }
}

impl CallMedia {
    /// Sender and receiver.
    fn ends(&self, direction: Direction) -> (&End, &End) {
        if direction == Direction::Sent { (&self.other, &self.device) } else { (&self.device, &self.other) }
    }
}

impl MediaTracker {
    pub fn follow_sip(&mut self, message: &Message, direction: Direction, fit: &Fit, owner: Owner) {
        let Some(leg) = owner.leg.filter(|_| matches!(fit, Fit::Own | Fit::Request(_) | Fit::Response(_))) else {
            return;
        };
        if let Some(sdp) = Sdp::of(message).filter(|_| message.status() < Some(300)) {
            let end = End::of(&sdp);
            for address in [end.speech, end.floor].into_iter().flatten() {
                let legs = self.listeners.or_default(address);
                legs.retain(|known| *known != leg);
                legs.insert(0, leg);
                legs.truncate(MOST_SHARING);
            }
            let call = self.calls.or_default(leg);
            call.owner = owner;
            *if direction == Direction::Sent { &mut call.other } else { &mut call.device } = end;
        } else if let Some(call) = self.calls.get_mut(&leg) {
            let is_unanswered = call.device.formats.is_empty() || call.other.formats.is_empty();
            call.has_ended |= message.method() == Some(&Method::Bye) || is_unanswered && message.status() >= Some(300);
        }
    }

    pub fn receive(&mut self, hop: Hop, bytes: &[u8]) -> Option<(Direction, Owner, What)> {
        let (leg, direction) = self.find(hop).filter(|_| !is_keep_alive(bytes))?;
        let (call, bytes) = (self.calls.get_mut(&leg)?, Bytes::copy_from_slice(bytes));
        let (owner, receiver) = (call.owner, call.ends(direction).1);
        if receiver.floor != Some(hop.to) || receiver.speech == Some(hop.to) && !floor::looks_like_floor(&bytes) {
            return Some((direction, owner, self.speech(Some(leg), direction, bytes, false)));
        }
        let decoded = Some(floor_messages(&bytes)).filter(|decoded| *decoded != Decoded::default())?;
        let is_sent = direction == Direction::Sent;
        let is_same = std::mem::replace(&mut call.unanswered, is_sent.then(|| bytes.clone())).as_ref() == Some(&bytes);
        let is_repeat = |message: &floor::Message| {
            if is_sent && !is_same {
                call.repeats.sent(message.kind);
            }
            if is_sent { is_same } else { call.repeats.received(message) }
        };
        let repeats = decoded.messages.iter().map(is_repeat).collect();
        Some((direction, owner, What::Floor(FloorEvent { bytes, decoded, repeats })))
    }

    /// A receiver chooses the numbers of the formats (RFC 3264 5.1), though some senders use their own.
    pub fn speech(&self, leg: Option<LegId>, direction: Direction, bytes: Bytes, is_relayed: bool) -> What {
        let packet = RtpPacket::parse(bytes.clone());
        let known = packet.as_ref().ok().zip(leg.and_then(|leg| self.calls.get(&leg))).and_then(|(packet, call)| {
            let (sender, receiver) = call.ends(direction);
            receiver.formats.iter().chain(&sender.formats).find(|(number, _)| *number == packet.payload_type)
        });
        let format =
            known.map_or(RtpFormat::NotNegotiated, |(_, codec)| codec.map_or(RtpFormat::Foreign, RtpFormat::Coded));
        What::Rtp(RtpEvent { bytes, packet, format, is_relayed })
    }

    /// By both addresses. An end may send from another port than its own, and then the call has to be beyond doubt.
    fn find(&mut self, hop: Hop) -> Option<(LegId, Direction)> {
        let legs = self.listeners.get_mut(&hop.to)?.iter().filter_map(|leg| Some((*leg, self.calls.get(leg)?)));
        let ways = legs.flat_map(|(leg, call)| [Direction::Received, Direction::Sent].map(|way| (leg, way, call)));
        let ways: Vec<_> = ways.filter(|(_, way, call)| call.ends(*way).1.has(hop.to)).collect();
        let exact = ways.iter().find(|(_, way, call)| call.ends(*way).0.has(hop.from));
        let mut open = ways.iter().filter(|(.., call)| !call.has_ended);
        let only = open.next().filter(|(_, way, call)| {
            let sender = call.ends(*way).0;
            // Media can overtake the answer that tells where it comes from.
            open.next().is_none() && (sender.is_on_host_of(hop.from) || sender.formats.is_empty())
        });
        exact.or(only).map(|(leg, way, _)| (*leg, *way))
    }
}

pub(super) fn floor_messages(bytes: &[u8]) -> Decoded {
    let mut decoded = floor::decode(bytes);
    decoded.messages.truncate(MOST_FLOOR_MESSAGES);
    decoded
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn floor_messages_past_the_bound_of_a_datagram_are_not_read() {
        let idle = b"\x85\xcc\0\x02\0\0\0\x01MCPT";
        assert_eq!([512, 513].map(|count| floor_messages(&idle.repeat(count)).messages.len()), [512, 512]);
    }

    fn describe(tracker: &mut MediaTracker, leg: u32, direction: Direction, port: u32, formats: &str) {
        let message = Message::parse(format!(
            "INVITE sip:h SIP/2.0\r\nContent-Type: application/sdp\r\n\r\n\
         v=0\r\nc=IN IP4 127.0.0.1\r\nm=audio {port} RTP/AVP {formats}\r\n"
        ));
        tracker.follow_sip(&message.unwrap(), direction, &Fit::Own, Owner { party: None, leg: Some(LegId(leg)) });
    }

    #[test]
    fn past_the_bound_the_oldest_call_of_an_address_is_forgotten() {
        let mut tracker = MediaTracker::default();
        for leg in 0..=8 {
            describe(&mut tracker, leg, Direction::Received, 4000, "0");
            describe(&mut tracker, leg, Direction::Sent, 5000 + leg, "0");
        }
        let call_from = |port: u16| {
            let [from, to] = [port, 4000].map(|port| SocketAddr::from(([127, 0, 0, 1], port)));
            tracker.find(Hop { transport: crate::result::Carrier::Udp, from, to }).map(|(leg, _)| leg.0)
        };
        assert_eq!([5000, 5001, 5008].map(call_from), [None, Some(1), Some(8)]);
    }

    #[test]
    fn formats_past_the_bound_of_a_description_are_not_known() {
        let (mut tracker, mut formats) = (MediaTracker::default(), String::from("0"));
        formats.extend((96..=127).map(|number| format!(" {number}")));
        formats.extend((96..=127).map(|number| format!("\r\na=rtpmap:{number} PCMU/8000")));
        describe(&mut tracker, 0, Direction::Received, 4000, &formats);
        let is_known = |number: u8| {
            let packet = Bytes::from_iter([0x80, number].into_iter().chain([1; 20]));
            let what = tracker.speech(Some(LegId(0)), Direction::Sent, packet, false);
            matches!(what, What::Rtp(RtpEvent { format: RtpFormat::Coded(_), .. }))
        };
        assert_eq!([126, 127].map(is_known), [true, false]);
    }
}
