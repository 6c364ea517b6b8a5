//! Bytes in order out of TCP segments that may be reordered, repeated or missing, with or without their handshake.

use std::collections::BTreeMap;
use std::net::SocketAddr;

use etherparse::TcpSlice;

use super::reader::{Reader, Start, can_begin_with};
use crate::inspect::FramePlace;
use crate::inspect::open::Open;
use crate::inspect::traffic::Traffic;
use crate::result::Hop;

/// What may wait behind a missing segment before that is given up.
const MAX_WAITING_BYTES: usize = 1 << 20;
/// What keeping a segment costs beside its bytes.
const SEGMENT_COST: usize = 128;
/// A number that is further from the due one belongs to another connection between the same ports.
const FURTHEST: i64 = 1 << 24;
/// Without a handshake, this many segments wait for an earlier one that holds the start of their message.
const MOST_UNSETTLED: usize = 8;

/// Each direction of each connection.
#[derive(Default)]
pub struct Streams(Open<(SocketAddr, SocketAddr), Flow>);

impl Streams {
    pub fn add(&mut self, place: FramePlace, tcp: &TcpSlice<'_>, traffic: &mut Traffic<'_>) {
        let (from, to) = (place.hop.from, place.hop.to);
        let mut is_answer_to_sip = false;
        if let Some(mut other) = self.0.take(&(to, from)) {
            // A reset may answer a segment of any connection.
            if tcp.ack() && !tcp.rst() {
                other.acknowledged(tcp.acknowledgment_number(), traffic);
            }
            is_answer_to_sip = other.reader.carries_sip;
            self.keep(other, traffic);
        }
        if tcp.rst() {
            return;
        }
        let (sequence, data) = (tcp.sequence_number().wrapping_add(tcp.syn().into()), tcp.payload());
        let has_news = tcp.syn() || !data.is_empty();
        let mut known = self.0.take(&(from, to));
        if let Some(earlier) = known.take_if(|flow| has_news && !flow.goes_on_with(sequence, tcp)) {
            earlier.finish(traffic);
        }
        let Some(mut flow) = known.or_else(|| has_news.then(|| Flow::new(place.hop, sequence))) else { return };
        flow.reader.is_likely_sip |= is_answer_to_sip;
        if tcp.syn() {
            flow.opened(sequence, place, traffic);
        }
        if data.is_empty() {
            flow.reached(sequence);
        } else {
            flow.add(place, sequence, data, traffic);
        }
        self.keep(flow, traffic);
    }

    fn keep(&mut self, flow: Flow, traffic: &mut Traffic<'_>) {
        let (Hop { from, to, .. }, bytes) = (flow.hop, flow.waiting_bytes + flow.reader.held_bytes());
        self.0.put((from, to), flow, bytes).into_iter().for_each(|idle| idle.finish(traffic));
    }

    pub fn finish(&mut self, traffic: &mut Traffic<'_>) {
        self.0.take_all().for_each(|flow| flow.finish(traffic));
    }
}

struct Flow {
    hop: Hop,
    /// The sequence number of position 0.
    origin: u32,
    has_handshake: bool,
    /// The position of the first byte that was read, once that is settled.
    first: Option<i64>,
    /// The position of the next byte that is due.
    due: i64,
    /// How far the sender has come, by what either end says.
    furthest: i64,
    waiting: BTreeMap<i64, (FramePlace, Vec<u8>)>,
    waiting_bytes: usize,
    reader: Reader,
}

impl Flow {
    fn new(hop: Hop, origin: u32) -> Self {
        let (waiting, reader) = (BTreeMap::new(), Reader::new(hop, Start::Unknown));
        Self { hop, origin, has_handshake: false, first: None, due: 0, furthest: 0, waiting, waiting_bytes: 0, reader }
    }

    /// The position nearest to the due one, as sequence numbers wrap.
    fn position(&self, sequence: u32) -> i64 {
        self.due + i64::from(sequence.wrapping_sub(self.origin).wrapping_sub(self.due as u32).cast_signed())
    }

    /// Whether a segment is of this connection, and not of a later one between the same ports.
    fn goes_on_with(&self, sequence: u32, tcp: &TcpSlice<'_>) -> bool {
        let position = self.position(sequence);
        let is_near = (position - self.due).abs() < FURTHEST;
        match self.first {
            None => is_near && (!tcp.syn() || position <= 0),
            // Some stacks begin every connection with the same number.
            Some(first) if tcp.syn() => {
                position == first && (!self.has_handshake || self.due <= first + tcp.payload().len() as i64)
            }
            // A keep-alive probe repeats the number before the due one.
            Some(first) => is_near && (!self.has_handshake || position >= first - 1),
        }
    }

    fn opened(&mut self, sequence: u32, place: FramePlace, traffic: &mut Traffic<'_>) {
        self.has_handshake = true;
        if self.first.is_none() {
            self.due = self.position(sequence);
            (self.first, self.reader) = (Some(self.due), Reader::new(self.hop, Start::Handshake));
            self.read_waiting(Some(place), traffic);
        }
    }

    fn reached(&mut self, sequence: u32) {
        let position = self.position(sequence);
        if position - self.due < FURTHEST {
            self.furthest = self.furthest.max(position);
        }
    }

    fn add(&mut self, place: FramePlace, sequence: u32, data: &[u8], traffic: &mut Traffic<'_>) {
        let position = self.position(sequence);
        match self.first {
            Some(first) if position <= self.due => {
                // A single byte is a keep-alive probe.
                if position < first - 1 {
                    self.read_earlier(place, position, data, first, traffic);
                }
                self.read(place, position, data, traffic);
                self.read_waiting(Some(place), traffic);
            }
            first => {
                self.wait(place, position, data);
                if first.is_none() && (can_begin_with(data) || self.waiting.len() > MOST_UNSETTLED) {
                    self.settle(Some(place), traffic);
                }
                while self.waiting_bytes > MAX_WAITING_BYTES {
                    self.skip_gap(traffic);
                }
            }
        }
    }

    fn wait(&mut self, place: FramePlace, position: i64, data: &[u8]) {
        if self.waiting.get(&position).is_none_or(|(_, known)| known.len() < data.len()) {
            self.waiting_bytes += data.len() + SEGMENT_COST;
            let shorter = self.waiting.insert(position, (place, data.to_vec()));
            self.waiting_bytes -= shorter.map_or(0, |(_, shorter)| shorter.len() + SEGMENT_COST);
        }
    }

    /// Takes the earliest segment so far for the start of the stream.
    fn settle(&mut self, by: Option<FramePlace>, traffic: &mut Traffic<'_>) {
        self.due = self.waiting.keys().next().copied().unwrap_or(self.due);
        self.first = Some(self.due);
        self.read_waiting(by, traffic);
    }

    /// A segment from before the first one of the capture, which was overtaken or is sent again.
    fn read_earlier(&mut self, place: FramePlace, position: i64, data: &[u8], first: i64, traffic: &mut Traffic<'_>) {
        let (distance, mut reader) = ((first - position) as usize, Reader::new(self.hop, Start::Unknown));
        self.first = Some(position);
        if self.reader.carries_sip {
            reader.carries_sip = true;
            reader.read(place, &data[..data.len().min(distance)], traffic);
            if data.len() < distance {
                reader.gap(traffic);
            }
            reader.finish(traffic);
        } else {
            self.reader.missed_earlier(data);
        }
    }

    /// What the receiver has acknowledged will not be sent again, so the capture missed it.
    fn acknowledged(&mut self, sequence: u32, traffic: &mut Traffic<'_>) {
        let position = self.position(sequence);
        if position - self.due < FURTHEST {
            self.reached(sequence);
            while self.waiting.keys().next().is_some_and(|next| *next <= position) {
                self.skip_gap(traffic);
            }
        }
    }

    fn skip_gap(&mut self, traffic: &mut Traffic<'_>) {
        if self.first.is_none() {
            self.settle(None, traffic);
        } else if let Some(&next) = self.waiting.keys().next() {
            self.due = next;
            self.reader.gap(traffic);
            self.read_waiting(None, traffic);
        }
    }

    /// `filled_by` is the segment that closed the gap, and so ended the messages behind it.
    fn read_waiting(&mut self, filled_by: Option<FramePlace>, traffic: &mut Traffic<'_>) {
        while let Some(entry) = self.waiting.first_entry().filter(|entry| *entry.key() <= self.due) {
            let (position, (place, data)) = entry.remove_entry();
            self.waiting_bytes -= data.len() + SEGMENT_COST;
            self.read(filled_by.unwrap_or(place), position, &data, traffic);
        }
    }

    fn read(&mut self, place: FramePlace, position: i64, data: &[u8], traffic: &mut Traffic<'_>) {
        let new = data.get((self.due - position) as usize..).unwrap_or_default();
        self.due += new.len() as i64;
        self.reader.read(place, new, traffic);
    }

    fn finish(mut self, traffic: &mut Traffic<'_>) {
        while !self.waiting.is_empty() {
            self.skip_gap(traffic);
        }
        // Closing takes one number.
        if self.furthest > self.due + 1 {
            self.reader.gap(traffic);
        }
        self.reader.finish(traffic);
    }
}
