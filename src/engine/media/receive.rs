//! Datagrams on the media sockets, in and out.

use std::net::SocketAddr;
use std::time::{Duration, Instant};

use bytes::Bytes;

use super::StreamId;
use super::floor_steps::FloorArrival;
use super::stream::Channel;
use crate::audio::Codec;
use crate::audio::track::Arrival;
use crate::check::rules;
use crate::engine::run::Run;
use crate::engine::trace::{Content, Entry, Other};
use crate::result::{Carrier, Direction, Hop, TraceKind, Verdict};
use crate::rule::Rule;
use crate::wire::floor::{self, Message};
use crate::wire::rtp::{RtpError, RtpPacket};

/// Read from one socket before the steps get a turn, so that a flood cannot stall a case.
const DATAGRAMS_PER_TURN: usize = 512;
/// A pause that makes what follows a new burst in the trace. Comfort noise comes every 160 ms.
const BETWEEN_BURSTS: Duration = Duration::from_millis(500);
/// How many talkers can be interleaved and still have one trace entry each.
const RECENT_BURSTS: usize = 8;

/// RTP packets that the trace shows as one entry.
pub(super) struct Incoming {
    ssrc: u32,
    pub last: Instant,
    pub times: Vec<Instant>,
    pub number: usize,
}

impl Run<'_> {
    pub(super) fn receive_media(&mut self, id: StreamId, buffer: &mut [u8]) {
        for channel in [Channel::Floor, Channel::Speech] {
            for _ in 0..DATAGRAMS_PER_TURN {
                let port = self.media.streams[id.0].port(channel);
                let Some((length, from)) = port.receive(buffer) else { break };
                let hop = Hop { transport: Carrier::Udp, from, to: port.announced };
                let (bytes, now) = (Bytes::copy_from_slice(&buffer[..length]), Instant::now());
                match channel {
                    _ if rules::rtp::is_keep_alive(&bytes) || self.trace.is_full() => {}
                    Channel::Floor => self.on_floor_datagram(id, bytes, hop, now),
                    Channel::Speech if self.media.evidence.is_full() => {}
                    Channel::Speech => self.on_speech_datagram(id, bytes, hop, now),
                }
            }
        }
    }

    fn on_floor_datagram(&mut self, id: StreamId, bytes: Bytes, hop: Hop, now: Instant) {
        let decoded = floor::decode(&bytes);
        let Some(flow) = self.media.flow_mut(id).filter(|_| decoded != floor::Decoded::default()) else { return };
        let repeats: Vec<bool> = decoded.messages.iter().map(|message| flow.repeats.received(message)).collect();
        let is_repeat = !repeats.is_empty() && !repeats.contains(&false);
        let number = self.trace_floor(id, Direction::Received, hop, bytes, &decoded.messages, is_repeat);
        self.tally.standing(rules::floor::judge(&decoded), Some(number));
        for (message, is_repeat) in decoded.messages.into_iter().zip(repeats).take(DATAGRAMS_PER_TURN) {
            self.on_floor_message(id, &message, now);
            self.media.keep_floor(FloorArrival { stream: id, at: now, number, message, is_repeat, is_taken: false });
        }
    }

    fn on_speech_datagram(&mut self, id: StreamId, bytes: Bytes, hop: Hop, now: Instant) {
        self.media.evidence.packet(now, hop, bytes.clone());
        let packet = match RtpPacket::parse(bytes.clone()) {
            Ok(packet) => packet,
            Err(RtpError::Rtcp) if !floor::looks_like_floor(&bytes) => return,
            Err(error) => return self.tally.standing([rules::rtp::unreadable(error)], None),
        };
        let at = self.media.clock(now);
        let Some(flow) = self.media.flow_mut(id) else { return };
        let negotiated = flow.peer.payload_types.iter().find(|(number, _)| *number == packet.payload_type);
        let negotiated = negotiated.map(|(_, codec)| *codec);
        let codec = negotiated.flatten();
        flow.arrivals.extend(codec.map(|codec| Arrival { at, packet: packet.clone(), codec }));
        let number = self.trace_incoming(id, &packet, codec, hop, now);
        let finding = match negotiated {
            None => Some(rules::rtp::not_negotiated(packet.payload_type)),
            Some(Some(Codec::AmrWb { layout, .. })) => rules::rtp::amr_payload(&packet.payload, layout),
            Some(_) => None,
        };
        self.tally.standing(finding, number);
        if let Some(codec) = codec {
            self.relay_speech(id, packet, codec, now);
        }
    }

    fn trace_incoming(
        &mut self,
        id: StreamId,
        packet: &RtpPacket,
        codec: Option<Codec>,
        hop: Hop,
        now: Instant,
    ) -> Option<usize> {
        let party = self.legs[self.media.streams[id.0].leg].party;
        let bursts = &mut self.media.flow_mut(id)?.incoming;
        let continues = |burst: &Incoming| burst.ssrc == packet.ssrc && now - burst.last < BETWEEN_BURSTS;
        let age = bursts.iter().rev().take(RECENT_BURSTS).position(continues).unwrap_or_else(|| {
            let entry = Entry::text(TraceKind::Speech, Direction::Received, party, String::new());
            let number = self.trace.push(Entry { hop: Some(hop), ..entry });
            bursts.push(Incoming { ssrc: packet.ssrc, last: now, times: Vec::new(), number });
            0
        });
        let burst = bursts.iter_mut().nth_back(age)?;
        burst.last = now;
        burst.times.push(now);
        let (number, count) = (burst.number, burst.times.len());
        let codec = codec.map_or_else(|| format!("payload type {}", packet.payload_type), |codec| codec.name().into());
        self.summarise(number, format!("RTP, {codec}, {count} packets"));
        Some(number)
    }

    /// Changes the label of a trace entry that is not SIP.
    pub(super) fn summarise(&mut self, number: usize, summary: String) {
        if let Some(Entry { content: Content::Other(other), .. }) = self.trace.entry(number) {
            other.summary = summary;
        }
    }

    fn trace_floor(
        &mut self,
        id: StreamId,
        direction: Direction,
        hop: Hop,
        bytes: Bytes,
        messages: &[Message],
        repeat: bool,
    ) -> usize {
        let summary = messages.first().map_or("unreadable floor message", |message| message.kind.name()).to_owned();
        let decoded = Some(messages.iter().map(Message::to_string).collect::<Vec<_>>().join("\n"));
        let content = Content::Other(Box::new(Other { kind: TraceKind::Floor, summary, bytes, decoded }));
        let party = self.legs[self.media.streams[id.0].leg].party;
        self.trace.push(Entry { at: Instant::now(), direction, party, hop: Some(hop), repeat, content })
    }

    /// Sends nothing if the call has no floor control address that may be used.
    pub(super) fn transmit_floor(&mut self, id: StreamId, mut message: Message, is_repeat: bool) {
        let Some(flow) = self.media.flow_mut(id) else { return };
        let Ok(to) = flow.peer.floor else { return };
        message.ssrc = flow.peer.their_floor.floor_ssrc.unwrap_or(message.ssrc);
        if !is_repeat {
            flow.repeats.sent(message.kind);
        }
        let bytes = Bytes::from(message.encode());
        let hop = self.send_datagram(id, Channel::Floor, &bytes, to);
        self.trace_floor(id, Direction::Sent, hop, bytes, &[message], is_repeat);
    }

    pub(super) fn transmit_speech(&mut self, id: StreamId, packet: &RtpPacket, to: SocketAddr, now: Instant) -> Hop {
        let bytes = packet.to_bytes();
        let hop = self.send_datagram(id, Channel::Speech, &bytes, to);
        self.media.evidence.packet(now, hop, bytes);
        hop
    }

    fn send_datagram(&mut self, id: StreamId, channel: Channel, bytes: &[u8], to: SocketAddr) -> Hop {
        let port = self.media.streams[id.0].port(channel);
        if let Err(error) = port.send(bytes, to)
            && self.case.index.uses_media
            && !self.tally.halted
        {
            self.tally.halt(Verdict::Error, Rule::BENCH_ERROR, format!("cannot send media to {to}: {error}"), None);
        }
        Hop { transport: Carrier::Udp, from: port.announced, to }
    }
}
