//! SIP over SCTP (RFC 4168), where each message of RFC 9260 is one of SIP.

use std::collections::BTreeMap;

use crate::inspect::layers::Fields;
use crate::inspect::layers::ip::SCTP;
use crate::inspect::open::Open;
use crate::inspect::signs::{holds_message, is_at_sip_port, mentions_sip};
use crate::inspect::skipped::Skipped;
use crate::inspect::traffic::Traffic;
use crate::inspect::{Blind, FramePlace, Unrelated};
use crate::wire::sip::MAX_MESSAGE_BYTES;

const DATA: u8 = 0;
const INTERLEAVED_DATA: u8 = 64;
const BEGINS: u8 = 2;
const ENDS: u8 = 1;
/// Of an association's chunks, this many are remembered, to put them in order and to tell repeats.
const REMEMBERED_CHUNKS: usize = 1024;

/// Each direction of each association, by its two ports and its tag, as an end may have several addresses.
#[derive(Default)]
pub struct Associations(Open<(u16, u16, u32), Association>);

#[derive(Default)]
struct Association {
    /// By sequence number, with the flags and bytes of those that are not yet part of a whole message.
    chunks: BTreeMap<i64, Option<(u8, Vec<u8>)>>,
    bytes: usize,
    /// The number of the latest chunk that was forgotten.
    forgotten: Option<i64>,
    gaps: u64,
    carries_sip: bool,
    has_other_messages: bool,
}

impl Associations {
    pub fn add(&mut self, place: FramePlace, packet: &[u8], traffic: &mut Traffic<'_>) -> Result<(), Skipped> {
        let ports = [place.hop.from, place.hop.to].map(|end| end.port());
        let (key, mut rest) = ((ports[0], ports[1], packet.u32_at(4)?), packet.after(12)?);
        while !rest.is_empty() {
            let length = usize::from(rest.u16_at(2)?);
            let chunk = rest.get(..length).filter(|_| length >= 4).ok_or(Blind::Malformed)?;
            rest = rest.get(length.next_multiple_of(4)..).unwrap_or_default();
            match chunk[0] {
                DATA => {
                    let (number, data) = (chunk.u32_at(4)?, chunk.after(16)?);
                    let mut association = self.0.take(&key).unwrap_or_default();
                    association.carries_sip |= is_at_sip_port(place.hop);
                    association.add(place, number, chunk[1], data, traffic);
                    let bytes = association.bytes + 64 * association.chunks.len();
                    self.0.put(key, association, bytes).into_iter().for_each(|idle| idle.finish(traffic));
                }
                INTERLEAVED_DATA if holds_message(chunk) => traffic.missed(Blind::Wrapped),
                INTERLEAVED_DATA => traffic.missed(Blind::IpProtocol(SCTP)),
                _ => {}
            }
        }
        Ok(())
    }

    pub fn finish(&mut self, traffic: &mut Traffic<'_>) {
        self.0.take_all().for_each(|association| association.finish(traffic));
    }
}

impl Association {
    fn add(&mut self, place: FramePlace, number: u32, flags: u8, data: &[u8], traffic: &mut Traffic<'_>) {
        let latest = self.chunks.keys().next_back().copied().or(self.forgotten).unwrap_or(number.into());
        let number = latest + i64::from(number.wrapping_sub(latest as u32).cast_signed());
        if self.chunks.contains_key(&number) || Some(number) <= self.forgotten {
            return;
        }
        self.carries_sip |= flags & BEGINS != 0 && mentions_sip(data);
        self.bytes += data.len();
        self.chunks.insert(number, Some((flags, data.to_vec())));
        match self.message_around(number) {
            Some(message) if self.carries_sip => traffic.whole_sip(place, &message),
            Some(message) if holds_message(&message) => traffic.missed(Blind::Wrapped),
            Some(_) => self.has_other_messages = true,
            None => {}
        }
        while self.chunks.len() > REMEMBERED_CHUNKS || self.bytes > MAX_MESSAGE_BYTES {
            self.forget_oldest();
        }
    }

    /// The pieces of a message have numbers in a row.
    fn message_around(&mut self, number: i64) -> Option<Vec<u8>> {
        let edge = |step: i64, flag: u8| {
            let mut at = number;
            while self.chunks.get(&at)?.as_ref()?.0 & flag == 0 {
                at += step;
            }
            Some(at)
        };
        let (last, first) = (edge(1, ENDS)?, edge(-1, BEGINS)?);
        let pieces = self.chunks.range_mut(first..=last).filter_map(|(_, piece)| piece.take());
        let message = pieces.map(|(_, data)| data).collect::<Vec<_>>().concat();
        self.bytes -= message.len();
        Some(message)
    }

    fn forget_oldest(&mut self) {
        let Some((number, piece)) = self.chunks.pop_first() else { return };
        let follows_gap = self.forgotten.replace(number).is_some_and(|before| before + 1 != number);
        self.gaps += u64::from(follows_gap || piece.is_some() && self.gaps == 0);
        self.bytes -= piece.map_or(0, |(_, data)| data.len());
    }

    fn finish(mut self, traffic: &mut Traffic<'_>) {
        while !self.chunks.is_empty() {
            self.forget_oldest();
        }
        if self.carries_sip {
            (0..self.gaps).for_each(|_| traffic.missed(Blind::SctpGap));
        } else if self.has_other_messages || self.gaps > 0 {
            traffic.passed_over(Unrelated::Sctp);
        }
    }
}
