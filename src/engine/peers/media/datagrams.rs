//! Where datagrams enter and leave the media plane.

use std::net::SocketAddr;

use bytes::Bytes;

use super::security::Voice;
use super::terms::ReportRoute;
use super::{MediaFlow, MediaPlane};
use crate::audio::Codec;
use crate::engine::halt::Undecided;
use crate::engine::peers::{Output, Turn};
use crate::event::{Event, FloorEvent, LegId, MediaSeal, RtpEvent, RtpFormat, UnopenedMedia, What};
use crate::media_keys::{MediaKind, MediaTamper};
use crate::net::Channel;
use crate::result::{Carrier, Direction, Hop};
use crate::suite::cast::PartyId;
use crate::wire::floor::{self, Decoded, Form, Message};
use crate::wire::rtp::{RtpError, RtpPacket, is_keep_alive, rtcp};
use crate::wire::srtp;

/// Of one datagram, which can hold thousands.
const MOST_MESSAGES: usize = 512;

impl MediaPlane<'_> {
    pub fn receive(&mut self, leg: LegId, channel: Channel, bytes: Bytes, from: SocketAddr, turn: &mut Turn) {
        match channel {
            _ if is_keep_alive(&bytes) => {}
            Channel::Floor => self.receive_floor(leg, bytes, from, turn),
            _ if RtpPacket::parse(bytes.clone()) == Err(RtpError::Rtcp) => {
                self.receive_report(leg, channel, bytes, from, turn)
            }
            Channel::Speech => self.receive_speech(leg, bytes, from, turn),
            Channel::Reports => {}
        }
    }

    fn receive_report(&mut self, leg: LegId, channel: Channel, bytes: Bytes, from: SocketAddr, turn: &mut Turn) {
        let (scene, now) = (self.scene, self.clock(turn.now));
        let Some(flow) = self.flow_mut(leg) else { return };
        let seal = flow.unseal(MediaKind::Reports, &bytes, scene, turn);
        if let Some(named) = seal.is_none().then(|| srtp::named_spk(&bytes)).flatten() {
            turn.halt(Undecided::UnexpectedSrtcp(named));
        }
        flow.security.iter_mut().for_each(|security| security.latest_report = Some(turn.now));
        if let Some((ssrc, stamp)) = MediaSeal::readable(&seal, &bytes).and_then(|plain| rtcp::sender_stamp(plain)) {
            flow.reporter.remote(ssrc).note_report(stamp, now);
        }
        turn.announce(flow.received(channel, from, report_event(bytes, seal), turn));
    }

    fn receive_floor(&mut self, leg: LegId, bytes: Bytes, from: SocketAddr, turn: &mut Turn) {
        let scene = self.scene;
        let Some(flow) = self.flow_mut(leg) else { return };
        let mut seal = flow.unseal(MediaKind::Floor, &bytes, scene, turn);
        if let Some(named) = seal.is_none().then(|| srtp::named_spk(&bytes)).flatten() {
            turn.halt(Undecided::UnexpectedSrtcp(named));
            seal = Some(Box::new(MediaSeal::Unopened(UnopenedMedia::without_key(MediaKind::Floor, Some(named)))));
        }
        let decoded = MediaSeal::readable(&seal, &bytes).map(|plain| floor::decode(plain));
        // It holds only a report.
        if decoded.as_ref().is_some_and(|decoded| *decoded == Decoded::default()) {
            return;
        }
        let mut decoded = decoded.unwrap_or_default();
        decoded.messages.truncate(MOST_MESSAGES);
        let messages = decoded.messages.clone();
        let repeats = messages.iter().map(|message| flow.repeats.received(message)).collect();
        let what = What::Floor(FloorEvent { bytes, decoded, repeats, seal });
        turn.announce(flow.received(Channel::Floor, from, what, turn));
        for message in messages {
            self.on_floor_message(leg, &message, turn);
            self.precedents.remember(leg, message, turn.now);
        }
    }

    fn receive_speech(&mut self, leg: LegId, bytes: Bytes, from: SocketAddr, turn: &mut Turn) {
        let (scene, now) = (self.scene, self.clock(turn.now));
        let Some(flow) = self.flow_mut(leg) else { return };
        let seal = flow.unseal(MediaKind::Speech, &bytes, scene, turn);
        let packet = MediaSeal::readable(&seal, &bytes).cloned().ok_or(RtpError::Unopened).and_then(RtpPacket::parse);
        let format =
            packet.as_ref().map_or(RtpFormat::NotNegotiated, |packet| flow.call.terms.format(packet.payload_type));
        let what = What::Rtp(RtpEvent { bytes, packet: packet.clone(), format, is_relayed: false, seal: seal.clone() });
        turn.announce(flow.received(Channel::Speech, from, what, turn));
        let Ok(packet) = packet else { return };
        flow.reporter.remote(packet.ssrc).count(&packet, format.codec().map(Codec::clock_rate), now);
        if let Some(codec) = format.codec() {
            flow.mode_request = codec.mode_request(&packet.payload).unwrap_or(flow.mode_request);
            self.relay_speech(leg, packet, seal.as_deref(), codec, turn);
        }
    }

    /// Sends nothing if the call has no floor control address that may be used.
    pub(super) fn transmit_floor(&mut self, leg: LegId, message: Message, is_repeat: bool, turn: &mut Turn) {
        self.transmit_floor_as(leg, message, (&[], None), is_repeat, turn);
    }

    pub(super) fn transmit_floor_as(
        &mut self,
        leg: LegId,
        mut message: Message,
        (forms, tamper): (&[Form], Option<MediaTamper>),
        is_repeat: bool,
        turn: &mut Turn,
    ) {
        let keyring = self.scene.wiring.media_keys.as_ref();
        let Some(flow) = self.flow_mut(leg) else { return };
        let Ok(to) = flow.call.terms.floor else { return };
        message.ssrc = flow.call.terms.their_floor.floor_ssrc.unwrap_or(message.ssrc);
        if !is_repeat && tamper.is_none() {
            flow.repeats.sent(message.kind);
        }
        flow.withheld.extend(message.encode_as(forms));
        if forms.contains(&Form::WithNext) {
            return;
        }
        let plain = Bytes::from_iter(std::mem::take(&mut flow.withheld));
        let (bytes, seal) = flow.seal_control(plain.clone(), Some(message.kind), tamper, keyring);
        // What a correct device discards has said nothing.
        let decoded = if seal.is_some() && tamper.is_some() { Decoded::default() } else { floor::decode(&plain) };
        let repeats = vec![is_repeat; decoded.messages.len()];
        let what = What::Floor(FloorEvent { bytes: bytes.clone(), decoded, repeats, seal });
        flow.send(Channel::Floor, bytes, to, flow.call.party, what, turn);
    }

    /// One packet that is cut short, one of another version, and one each whose sources or extension run past its end.
    pub fn transmit_malformed_speech(&self, leg: LegId, turn: &mut Turn) {
        let Some(flow) = self.flow(leg) else { return };
        let Ok((to, format)) = flow.call.terms.speech else { return };
        for (first, length) in [(0x80, 7), (0x40, 20), (0x8f, 20), (0x90, 20)] {
            let bytes = Bytes::from_iter([first, format.payload_type].into_iter().chain([0x7f; 18]).take(length));
            let (packet, format) = (RtpPacket::parse(bytes.clone()), RtpFormat::NotNegotiated);
            let what = What::Rtp(RtpEvent { bytes: bytes.clone(), packet, format, is_relayed: false, seal: None });
            flow.send(Channel::Speech, bytes, to, flow.call.party, what, turn);
        }
    }
}

impl MediaFlow {
    pub(super) fn transmit_speech(&mut self, packet: RtpPacket, voice: Voice, turn: &mut Turn) {
        let Ok((to, format)) = self.call.terms.speech else { return };
        let Some((bytes, seal)) = self.seal_speech(packet.to_bytes(), voice) else { return };
        let talker = if let Voice::Own(talker, _) = voice { Some(talker) } else { None };
        let (format, is_relayed) = (RtpFormat::Coded(format.codec), talker.is_none());
        let what = What::Rtp(RtpEvent { bytes: bytes.clone(), packet: Ok(packet), format, is_relayed, seal });
        self.send(Channel::Speech, bytes, to, talker.or(self.call.party), what, turn);
    }

    pub(super) fn transmit_report(&mut self, plain: Bytes, route: ReportRoute, turn: &mut Turn) {
        let (bytes, seal) = self.seal_control(plain, None, None, None);
        self.send(route.from, bytes.clone(), route.to, self.call.party, report_event(bytes, seal), turn);
    }

    fn send(
        &self,
        channel: Channel,
        bytes: Bytes,
        to: SocketAddr,
        party: Option<PartyId>,
        what: What,
        turn: &mut Turn,
    ) {
        turn.outputs.push(Output::Datagram { leg: self.leg, channel, bytes, to });
        let hop = Some(Hop { transport: Carrier::Udp, from: self.call.own.on(channel), to });
        turn.announce(Event { at: turn.now, direction: Direction::Sent, hop, party, leg: Some(self.leg), what });
    }

    fn received(&self, channel: Channel, from: SocketAddr, what: What, turn: &Turn) -> Event {
        let hop = Some(Hop { transport: Carrier::Udp, from, to: self.call.own.on(channel) });
        Event { at: turn.now, direction: Direction::Received, hop, party: self.call.party, leg: Some(self.leg), what }
    }
}

/// It goes to the capture, and is no entry of the trace.
fn report_event(bytes: Bytes, seal: Option<Box<MediaSeal>>) -> What {
    let (packet, format) = (Err(RtpError::Rtcp), RtpFormat::NotNegotiated);
    What::Rtp(RtpEvent { bytes, packet, format, is_relayed: false, seal })
}

#[cfg(test)]
mod tests {
    use std::time::Instant;

    use super::*;
    use crate::engine::peers::PortSource;
    use crate::engine::peers::media::{CallMedia, MediaAddresses, MediaTerms};
    use crate::engine::tests::in_scene;
    use crate::wire::sdp::Sdp;

    impl PortSource for MediaAddresses {
        fn open(&mut self, _: LegId) -> std::io::Result<MediaAddresses> {
            Ok(*self)
        }
    }

    #[test]
    fn floor_messages_past_the_bounds_of_a_datagram_and_of_an_unconfirmed_call_are_ignored() {
        in_scene(|scene| {
            let (now, address, mut outputs) = (Instant::now(), SocketAddr::from(([127, 0, 0, 1], 4000)), Vec::new());
            let mut own = MediaAddresses {
                host: address.ip(),
                speech: address.port(),
                floor: address.port(),
                has_report_port: false,
            };
            let terms = MediaTerms::new(&Sdp::default(), None, &scene.wiring.guard, false);
            let call = CallMedia { party: None, target: None, is_focus: true, own, terms };
            let (mut plane, mut turn) =
                (MediaPlane::new(scene, now), Turn { now, ports: &mut own, outputs: &mut outputs });
            plane.open(LegId::new(0), call, &mut turn);
            let waiting = [1, 513].map(|count| {
                let bytes = Message::new(floor::Kind::Request, 1).encode().repeat(count);
                plane.receive(LegId::new(0), Channel::Floor, bytes.into(), address, &mut turn);
                plane.flows[0].early.len()
            });
            let read = outputs.iter().filter_map(|output| match output {
                Output::Event(Event { what: What::Floor(datagram), .. }) => Some(datagram.decoded.messages.len()),
                _ => None,
            });
            assert_eq!((read.collect::<Vec<_>>(), waiting), (vec![1, 512], [1, 512]));
        });
    }
}
