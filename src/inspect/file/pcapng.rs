//! pcapng. Only the options that bear on a verdict are read, so the texts in the others may be in any encoding.

use std::io::{self, Read};
use std::time::Duration;

use super::{ByteOrder, CapturedFrame, Stop, read_block, read_next};
use crate::result::journal::ENTERPRISE_NUMBER;

pub const MAX_INTERFACES: usize = 4096;

pub(super) const SECTION_HEADER: u32 = 0x0a0d_0d0a;
const BYTE_ORDER_MAGIC: u32 = 0x1a2b_3c4d;
const INTERFACE: u32 = 1;
const OBSOLETE_PACKET: u32 = 2;
const SIMPLE_PACKET: u32 = 3;
const STATISTICS: u32 = 5;
const ENHANCED_PACKET: u32 = 6;
/// Journal entries, system calls and custom blocks, to which Wireshark gives frame numbers.
const NUMBERED: [u32; 6] = [9, 0x204, 0x216, 0x221, 0xbad, 0x4000_0bad];

const TIME_RESOLUTION: u16 = 9;
const TIME_OFFSET: u16 = 14;
const DROPPED_BY_INTERFACE: u16 = 5;
const DROPPED_BY_SYSTEM: u16 = 7;
const CUSTOM_TEXT: u16 = 2988;

struct Interface {
    link: u16,
    snap_length: u32,
    ticks_per_second: u128,
    offset_seconds: i64,
    dropped: u64,
}

impl Interface {
    fn of(order: ByteOrder, body: &[u8]) -> Result<Self, Stop> {
        let (link, snap_length) = (order.u16(body, 0)?, order.u32(body, 4)?);
        let mut interface = Self { link, snap_length, ticks_per_second: 1_000_000, offset_seconds: 0, dropped: 0 };
        for (code, value) in options(order, body, 8) {
            match (code, value) {
                (TIME_RESOLUTION, [power @ 0x80..=0xff, ..]) => interface.ticks_per_second = 1 << (power & 0x7f),
                (TIME_RESOLUTION, [power, ..]) => interface.ticks_per_second = 10_u128.saturating_pow((*power).into()),
                (TIME_OFFSET, _) => interface.offset_seconds = order.u64(value, 0).unwrap_or(0).cast_signed(),
                _ => {}
            }
        }
        Ok(interface)
    }

    fn time(&self, high: u32, low: u32) -> Duration {
        let nanos = (u128::from(high) << 32 | u128::from(low)) * 1_000_000_000 / self.ticks_per_second;
        let seconds = ((nanos / 1_000_000_000) as u64).saturating_add_signed(self.offset_seconds);
        Duration::new(seconds, (nanos % 1_000_000_000) as u32)
    }
}

/// Adds to `dropped` the packets that the statistics count as lost.
pub(super) fn read(
    file: &mut dyn Read,
    each: &mut dyn FnMut(CapturedFrame<'_>),
    dropped: &mut u64,
) -> Result<(), Stop> {
    let (mut blocks, mut interfaces) = (Blocks { file, order: ByteOrder::Little, body: Vec::new() }, Vec::new());
    let mut time = Duration::ZERO;
    blocks.next().or(Err(Stop::Header("its first block is damaged or cut short")))?;
    while let Some(kind) = blocks.next()? {
        let (order, body) = (blocks.order, &blocks.body[..]);
        let word = |at| order.u32(body, at);
        match kind {
            SECTION_HEADER => interfaces.clear(),
            INTERFACE if interfaces.len() == MAX_INTERFACES => return Err(Stop::Interfaces),
            INTERFACE => interfaces.push(Interface::of(order, body)?),
            ENHANCED_PACKET | OBSOLETE_PACKET => {
                let number = if kind == ENHANCED_PACKET { word(0)? } else { order.u16(body, 0)?.into() };
                let interface = interfaces.get(number as usize).ok_or(Stop::Damaged)?;
                let data = body.get(20..20 + word(12)? as usize).ok_or(Stop::Damaged)?;
                let footnotes = footnotes(order, body, 20 + data.len().next_multiple_of(4));
                time = interface.time(word(4)?, word(8)?);
                let (link, original_len) = (Some(interface.link), word(16)?);
                each(CapturedFrame { link, time, data, original_len, footnotes: &footnotes });
            }
            SIMPLE_PACKET => {
                let (interface, original_len) = (interfaces.first().ok_or(Stop::Damaged)?, word(0)?);
                let most = if interface.snap_length == 0 { u32::MAX } else { interface.snap_length };
                let data = &body[4..body.len().min(4 + original_len.min(most) as usize)];
                each(CapturedFrame { link: Some(interface.link), time, data, original_len, footnotes: &[] });
            }
            STATISTICS => {
                let Some(interface) = interfaces.get_mut(word(0)? as usize) else { continue };
                let counts = options(order, body, 12)
                    .filter(|(code, _)| matches!(*code, DROPPED_BY_INTERFACE | DROPPED_BY_SYSTEM))
                    .filter_map(|(_, value)| order.u64(value, 0).ok());
                // Each block counts from the start of the capture.
                let total = counts.fold(0, u64::saturating_add).max(interface.dropped);
                *dropped = dropped.saturating_add(total - std::mem::replace(&mut interface.dropped, total));
            }
            _ if NUMBERED.contains(&kind) => {
                each(CapturedFrame { link: None, time, data: &[], original_len: 0, footnotes: &[] });
            }
            _ => {}
        }
    }
    Ok(())
}

struct Blocks<'a> {
    file: &'a mut dyn Read,
    order: ByteOrder,
    /// Of the latest block, if it is of a kind that is read.
    body: Vec<u8>,
}

impl Blocks<'_> {
    /// The kind of the next block.
    fn next(&mut self) -> Result<Option<u32>, Stop> {
        let (mut header, mut word) = ([0; 8], [0; 4]);
        if !read_next(self.file, &mut header)? {
            return Ok(None);
        }
        let (kind, mut frame) = (self.order.u32(&header, 0)?, 12);
        if kind == SECTION_HEADER {
            self.file.read_exact(&mut word)?;
            let is_its = |order: &ByteOrder| matches!(order.u32(&word, 0), Ok(BYTE_ORDER_MAGIC));
            self.order = [ByteOrder::Little, ByteOrder::Big].into_iter().find(is_its).ok_or(Stop::Damaged)?;
            frame += 4;
        }
        // Some writers leave the padding out of the length.
        let padded = |length: u32| u64::from(length).next_multiple_of(4);
        let length = padded(self.order.u32(&header, 4)?);
        let body = length.checked_sub(frame).ok_or(Stop::Damaged)?;
        if matches!(kind, INTERFACE | OBSOLETE_PACKET | SIMPLE_PACKET | STATISTICS | ENHANCED_PACKET) {
            read_block(self.file, body as usize, &mut self.body)?;
        } else {
            io::copy(&mut Read::take(&mut *self.file, body), &mut io::sink())?;
        }
        self.file.read_exact(&mut word)?;
        if padded(self.order.u32(&word, 0)?) == length { Ok(Some(kind)) } else { Err(Stop::Damaged) }
    }
}

/// The code and value of each option from a place on, as far as they can be read.
fn options(order: ByteOrder, body: &[u8], mut at: usize) -> impl Iterator<Item = (u16, &[u8])> {
    std::iter::from_fn(move || {
        let code = order.u16(body, at).ok().filter(|code| *code != 0)?;
        let value = body.get(at + 4..at + 4 + usize::from(order.u16(body, at + 2).ok()?))?;
        at += 4 + value.len().next_multiple_of(4);
        Some((code, value))
    })
}

fn footnotes(order: ByteOrder, body: &[u8], at: usize) -> Vec<&str> {
    let is_ours = |code, value| code == CUSTOM_TEXT && matches!(order.u32(value, 0), Ok(ENTERPRISE_NUMBER));
    let ours = options(order, body, at).filter(|(code, value)| is_ours(*code, *value));
    ours.filter_map(|(_, value)| str::from_utf8(&value[4..]).ok()).collect()
}
