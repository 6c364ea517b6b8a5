//! Ties floor control and speech to their calls, by the addresses in the SDP.

use std::net::SocketAddr;

use bytes::Bytes;

use super::Knowledge;
use super::delivered::{self, DeliveredGmks};
use super::sealed::{Expected, kind_on_speech_port};
use super::signalling::Owner;
use crate::audio::Codec;
use crate::engine::{MediaReader, Repeats, coded};
use crate::event::{Fit, FloorEvent, LegId, MediaSeal, RtpEvent, RtpFormat, UnopenedMedia, What};
use crate::inspect::recent::Recent;
use crate::media_keys::MediaKind;
use crate::result::{Direction, Hop};
use crate::suite::profile::Feature;
use crate::wire::floor::{self, Decoded};
use crate::wire::mcptt::Info;
use crate::wire::rtp::{RtpError, RtpPacket, is_keep_alive};
use crate::wire::sdp::{Media, Sdp};
use crate::wire::sip::{Message, Method};
use crate::wire::srtp::SpeechKeys;

/// Of the calls that have named one address, the latest.
const MOST_SHARING: usize = 8;
/// Of mcptt-info, in the order in which they name the group of a call.
const GROUP_ELEMENTS: [&str; 2] = ["mcptt-request-uri", "mcptt-calling-group-id"];
const MOST_FORMATS: usize = 32;
/// Of one datagram, which can hold thousands.
const MOST_FLOOR_MESSAGES: usize = 512;

#[derive(Default)]
pub(super) struct MediaTracker {
    calls: Recent<LegId, CallMedia>,
    listeners: Recent<SocketAddr, Vec<LegId>>,
    gmks: DeliveredGmks,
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
    /// For what the device sends, and for what it is sent.
    readers: Option<Box<[MediaReader; 2]>>,
}

/// What one end has said in its latest SDP.
#[derive(Default)]
struct End {
    speech: Option<SocketAddr>,
    floor: Option<SocketAddr>,
    formats: Vec<(u8, Option<Codec>)>,
    is_srtp_only: bool,
}

impl End {
    /// Ciphertext says nothing, so a stream whose key is agreed in the SDP, and is not known, has no address here.
    fn of(sdp: &Sdp, has_pck: bool) -> Self {
        let is_keyed =
            sdp.lines.iter().filter_map(|line| line.attribute()).any(|(name, _)| matches!(name, "key-mgmt" | "crypto"));
        let address = |media: Option<Media>| media.filter(|_| has_pck || !is_keyed)?.address();
        let codecs = sdp.speech().into_iter().flat_map(|speech| speech.codecs());
        Self {
            speech: address(sdp.usable_speech(true)),
            floor: address(sdp.floor()),
            formats: codecs.take(MOST_FORMATS).map(|codec| (codec.payload_type, coded(&codec))).collect(),
            is_srtp_only: sdp.is_srtp_only(),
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
    fn has_pck(&self) -> bool {
        self.readers.as_ref().and_then(|readers| readers[0].speech.as_ref()).is_some_and(|keys| !keys.is_group())
    }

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
            let end = End::of(&sdp, self.calls.get(&leg).is_some_and(CallMedia::has_pck));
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

    /// The INVITE that begins a call tells its group, and so its keys.
    pub fn follow_keys(&mut self, message: &Message, owner: Owner, knowledge: &Knowledge) {
        let (Some(leg), Some(keyring), Some(cast)) = (owner.leg, &knowledge.media_keys, &knowledge.cast) else {
            return;
        };
        if message.method() == Some(&Method::Invite) && message.to_tag().is_none() {
            let info = Info::of(message).filter(|info| info.get("session-type") != Some("private")).unwrap_or_default();
            let mut named = GROUP_ELEMENTS.into_iter().filter_map(|element| cast.with_id(info.get(element)?));
            let group = named.find(|party| cast[*party].is_group);
            let reader = || MediaReader::of_call(keyring, cast, [owner.party, group]);
            self.calls.or_default(leg).readers.get_or_insert_with(|| Box::new([reader(), reader()]));
        }
    }

    /// Call it before [`Self::follow_sip`], which has to know whether the call's key is known.
    pub fn follow_delivery(
        &mut self,
        request: &Message,
        direction: Direction,
        fit: &Fit,
        owner: Owner,
        knowledge: &Knowledge,
    ) {
        let is_new = matches!(fit, Fit::Own | Fit::Request(None));
        let Some((leg, service)) = owner.leg.zip(knowledge.key_service.as_ref()).filter(|_| is_new) else { return };
        if let Some(keys) = delivered::pck(request, direction, service) {
            self.follow_keys(request, owner, knowledge);
            self.set_speech_keys(leg, keys);
        } else if direction == Direction::Sent && request.method() == Some(&Method::Notify) {
            self.gmks.follow(request, service);
        }
    }

    /// `keys` are as the end that is not the device holds them.
    pub fn set_speech_keys(&mut self, leg: LegId, keys: SpeechKeys) {
        let [from_device, to_device] = &mut **self.calls.or_default(leg).readers.get_or_insert_default();
        (to_device.speech, from_device.speech) = (Some(keys.mirrored()), Some(keys));
    }

    pub fn unseal(
        &mut self,
        owner: Owner,
        direction: Direction,
        (kind, bytes): (MediaKind, &[u8]),
        expected: Expected,
        knowledge: &Knowledge,
    ) -> Option<Box<MediaSeal>> {
        let (profile, cast) = (&knowledge.profile, knowledge.cast.as_ref());
        let name = cast.zip(owner.party).map(|(cast, party)| &cast[party].name);
        // A client has no SPK, and may have registered before the capture began.
        let may_be_client =
            profile.claims(Feature::ClientAccess) && name.is_some_and(|name| profile.clients.contains_key(name));
        let is_on = kind.is_protected(&profile.protection) && (kind == MediaKind::Speech || !may_be_client);
        let call = owner.leg.and_then(|leg| self.calls.get_mut(&leg));
        let is_srtp_only = kind == MediaKind::Speech && call.as_ref().is_some_and(|call| call.device.is_srtp_only);
        let is_on = is_on || kind == MediaKind::Speech && call.as_ref().is_some_and(|call| call.has_pck());
        let seal = expected.settle((kind, bytes), direction, is_on, || {
            let reader = &mut call?.readers.as_mut()?[usize::from(direction == Direction::Sent)];
            reader.speech.iter_mut().for_each(|keys| self.gmks.add_to(keys));
            reader.read(kind, bytes, cast, knowledge.media_keys.as_ref())
        });
        seal.or_else(|| is_srtp_only.then(|| Box::new(MediaSeal::Unopened(UnopenedMedia::without_key(kind, None)))))
    }

    pub fn receive(&mut self, hop: Hop, bytes: &[u8], knowledge: &Knowledge) -> Option<(Direction, Owner, What)> {
        let (leg, direction) = self.find(hop).filter(|_| !is_keep_alive(bytes))?;
        let (call, bytes) = (self.calls.get_mut(&leg)?, Bytes::copy_from_slice(bytes));
        let (owner, receiver) = (call.owner, call.ends(direction).1);
        let is_speech =
            receiver.floor != Some(hop.to) || receiver.speech == Some(hop.to) && !floor::looks_like_floor(&bytes);
        let kind = if is_speech { kind_on_speech_port(&bytes) } else { MediaKind::Floor };
        let seal = self.unseal(owner, direction, (kind, &bytes), Expected::AsInProfile, knowledge);
        if is_speech {
            return Some((direction, owner, self.speech(Some(leg), direction, bytes, seal, false)));
        }
        let (call, plain) = (self.calls.get_mut(&leg)?, MediaSeal::readable(&seal, &bytes).cloned());
        let decoded = match &plain {
            Some(plain) => Some(floor_messages(plain)).filter(|decoded| *decoded != Decoded::default())?,
            None => Decoded::default(),
        };
        let (is_sent, seal) = (direction == Direction::Sent, seal.map(|seal| seal.going(direction)));
        let is_same = std::mem::replace(&mut call.unanswered, plain.clone().filter(|_| is_sent)) == plain;
        let is_repeat = |message: &floor::Message| {
            if is_sent && !is_same {
                call.repeats.sent(message.kind);
            }
            if is_sent { is_same } else { call.repeats.received(message) }
        };
        let repeats = decoded.messages.iter().map(is_repeat).collect();
        Some((direction, owner, What::Floor(FloorEvent { bytes, decoded, repeats, seal })))
    }

    /// A receiver chooses the numbers of the formats (RFC 3264 5.1), though some senders use their own.
    pub fn speech(
        &self,
        leg: Option<LegId>,
        direction: Direction,
        bytes: Bytes,
        seal: Option<Box<MediaSeal>>,
        is_relayed: bool,
    ) -> What {
        let packet = match MediaSeal::readable(&seal, &bytes) {
            _ if kind_on_speech_port(&bytes) == MediaKind::Reports => Err(RtpError::Rtcp),
            plain => plain.cloned().ok_or(RtpError::Unopened).and_then(RtpPacket::parse),
        };
        let known = packet.as_ref().ok().zip(leg.and_then(|leg| self.calls.get(&leg))).and_then(|(packet, call)| {
            let (sender, receiver) = call.ends(direction);
            receiver.formats.iter().chain(&sender.formats).find(|(number, _)| *number == packet.payload_type)
        });
        let format =
            known.map_or(RtpFormat::NotNegotiated, |(_, codec)| codec.map_or(RtpFormat::Foreign, RtpFormat::Coded));
        What::Rtp(RtpEvent { bytes, packet, format, is_relayed, seal: seal.map(|seal| seal.going(direction)) })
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
        tracker.follow_sip(&message.unwrap(), direction, &Fit::Own, Owner { party: None, leg: Some(LegId::new(leg)) });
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
            tracker.find(Hop { transport: crate::result::Carrier::Udp, from, to }).map(|(leg, _)| leg.number())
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
            let what = tracker.speech(Some(LegId::new(0)), Direction::Sent, packet, None, false);
            matches!(what, What::Rtp(RtpEvent { format: RtpFormat::Coded(_), .. }))
        };
        assert_eq!([126, 127].map(is_known), [true, false]);
    }
}
