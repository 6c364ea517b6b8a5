//! SIP messages out of TCP segments that may be reordered, repeated or missing, with or without their handshake.

use std::collections::BTreeMap;
use std::net::SocketAddr;

use etherparse::TcpSlice;

use super::traffic::{Traffic, mentions_sip};
use super::{Blind, FramePlace};
use crate::rule::Rule;
use crate::wire::sip::{Frame, Framer};

/// What may wait behind a missing segment before that is given up.
const MAX_WAITING_BYTES: usize = 1 << 20;

/// Each direction of each connection.
#[derive(Default)]
pub(super) struct Streams(BTreeMap<(SocketAddr, SocketAddr), TcpFlow>);

impl Streams {
    pub fn add(&mut self, place: FramePlace, tcp: &TcpSlice<'_>, traffic: &mut Traffic<'_>) {
        let (from, to) = (place.hop.from, place.hop.to);
        if tcp.ack()
            && let Some(other) = self.0.get_mut(&(to, from))
        {
            other.acknowledged(tcp.acknowledgment_number(), traffic);
        }
        if !tcp.syn() && tcp.payload().is_empty() || tcp.rst() {
            return;
        }
        let sequence = tcp.sequence_number().wrapping_add(tcp.syn().into());
        let stream = self.0.entry((from, to)).or_insert_with(|| TcpFlow::starting_at(sequence));
        if tcp.syn() && stream.origin != sequence {
            std::mem::replace(stream, TcpFlow::starting_at(sequence)).finish(traffic);
        }
        stream.add(place, sequence, tcp.payload(), traffic);
    }

    pub fn finish(&mut self, traffic: &mut Traffic<'_>) {
        std::mem::take(&mut self.0).into_values().for_each(|stream| stream.finish(traffic));
    }
}

#[derive(Default)]
struct TcpFlow {
    /// The sequence number of position 0.
    origin: u32,
    /// The position of the next byte that is due.
    due: i64,
    waiting: BTreeMap<i64, (FramePlace, Vec<u8>)>,
    waiting_bytes: usize,
    framer: Framer,
    carries_sip: bool,
    /// The latest thing read was a whole message, so what follows has to be one too.
    in_step: bool,
    is_tls: bool,
}

impl TcpFlow {
    fn starting_at(origin: u32) -> Self {
        Self { origin, ..Self::default() }
    }

    /// The position nearest to the due one, as sequence numbers wrap.
    fn position(&self, sequence: u32) -> i64 {
        self.due + i64::from(sequence.wrapping_sub(self.origin).wrapping_sub(self.due as u32).cast_signed())
    }

    fn add(&mut self, place: FramePlace, sequence: u32, data: &[u8], traffic: &mut Traffic<'_>) {
        let position = self.position(sequence);
        if position <= self.due {
            self.read(place, position, data, traffic);
            self.read_waiting(Some(place), traffic);
        } else if self.waiting.get(&position).is_none_or(|(_, known)| known.len() < data.len()) {
            self.waiting_bytes += data.len();
            self.waiting_bytes -= self.waiting.insert(position, (place, data.to_vec())).map_or(0, |(_, old)| old.len());
            while self.waiting_bytes > MAX_WAITING_BYTES {
                self.skip_gap(traffic);
            }
        }
    }

    /// What the receiver has acknowledged will not be sent again, so the capture missed it.
    fn acknowledged(&mut self, sequence: u32, traffic: &mut Traffic<'_>) {
        let position = self.position(sequence);
        while self.waiting.first_key_value().is_some_and(|(first, _)| *first <= position) {
            self.skip_gap(traffic);
        }
    }

    fn skip_gap(&mut self, traffic: &mut Traffic<'_>) {
        let Some((&first, _)) = self.waiting.first_key_value() else { return };
        (self.due, self.framer, self.in_step) = (first, Framer::default(), false);
        self.read_waiting(None, traffic);
        if self.carries_sip {
            traffic.missed(Blind::Gap);
        }
    }

    /// `filled_by` is the segment that closed the gap, and so ended the messages behind it.
    fn read_waiting(&mut self, filled_by: Option<FramePlace>, traffic: &mut Traffic<'_>) {
        while let Some(entry) = self.waiting.first_entry().filter(|entry| *entry.key() <= self.due) {
            let (position, (place, data)) = entry.remove_entry();
            self.waiting_bytes -= data.len();
            self.read(filled_by.unwrap_or(place), position, &data, traffic);
        }
    }

    fn read(&mut self, place: FramePlace, position: i64, data: &[u8], traffic: &mut Traffic<'_>) {
        let new = data.get((self.due - position) as usize..).unwrap_or_default();
        if self.due == 0 && matches!(new, [0x14..=0x17, 3, 0..=4, ..]) {
            self.is_tls = true;
            traffic.missed(Blind::Tls);
        }
        self.due += new.len() as i64;
        if self.is_tls {
            return;
        }
        // Line by line, so that after a failure each following line is tried as the start of a message.
        for line in new.split_inclusive(|byte| *byte == b'\n') {
            self.framer.push(line);
            while let Some(frame) = self.framer.next_frame().transpose() {
                match frame {
                    Ok(Frame::Ping) => {}
                    Ok(Frame::Message(message)) => {
                        (self.carries_sip, self.in_step) = (true, true);
                        traffic.sip(Some(place), message);
                    }
                    Err(lost)
                        if std::mem::take(&mut self.in_step) || lost.fault.rule == Rule::SIP_SYNTAX_CONTENT_LENGTH =>
                    {
                        traffic.unreadable(Some(place), lost.bytes, &lost.fault);
                    }
                    Err(_) => {}
                }
            }
        }
    }

    fn finish(mut self, traffic: &mut Traffic<'_>) {
        while !self.waiting.is_empty() {
            self.skip_gap(traffic);
        }
        let pending = self.framer.pending();
        if !pending.is_empty() && (self.in_step || mentions_sip(pending)) {
            traffic.missed(Blind::Unfinished);
        }
    }
}
