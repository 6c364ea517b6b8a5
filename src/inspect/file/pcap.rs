//! pcap, with the variants that patched builds of libpcap write.

use std::io::Read;
use std::time::Duration;

use super::{ByteOrder, CapturedFrame, MAX_BLOCK_BYTES, Stop, peek, read_block, read_next};

const FILE_HEADER: usize = 24;
/// The part of a record's header that all variants share.
const RECORD_HEADER: usize = 16;
/// Variants that share a magic are told apart by whether this many records follow each other.
const TRIED_RECORDS: usize = 8;
const TRIED_BYTES: usize = 1 << 16;

#[derive(Clone, Copy)]
struct Variant {
    order: ByteOrder,
    nanos_per_tick: u64,
    /// Further bytes in the file's header.
    file_extra: usize,
    /// How many further bytes a record's header may have, the likeliest first.
    record_extras: &'static [usize],
}

impl Variant {
    fn of(start: &[u8]) -> Option<Self> {
        [ByteOrder::Little, ByteOrder::Big].into_iter().find_map(|order| {
            let (nanos_per_tick, file_extra, record_extras): (_, _, &[usize]) = match order.u32(start, 0).ok()? {
                // Also Nokia's, and that of Red Hat 6.1.
                0xa1b2_c3d4 => (1000, 0, &[0, 4, 8]),
                0xa1b2_3c4d => (1, 0, &[0]),
                // "Modified" pcap, and that of SuSE 6.3.
                0xa1b2_cd34 => (1000, 0, &[8, 12]),
                // Ixia's, from software and from hardware.
                0x1c00_01ab => (1000, 4, &[0]),
                0x1c00_01ac => (1, 4, &[0]),
                _ => return None,
            };
            Some(Self { order, nanos_per_tick, file_extra, record_extras })
        })
    }

    /// Whether `records` fits headers with this many further bytes. `is_all` says that the file ends with them.
    fn fits(self, mut records: &[u8], extra: usize, is_all: bool) -> bool {
        for _ in 0..TRIED_RECORDS {
            let Ok([_, fraction, length, original_len]) = self.record(records) else {
                return records.is_empty() || !is_all;
            };
            let is_length = (1..=original_len).contains(&length) && original_len as usize <= MAX_BLOCK_BYTES;
            if !is_length || u64::from(fraction) * self.nanos_per_tick > 1_000_000_000 {
                return false;
            }
            let Some(rest) = records.get(RECORD_HEADER + extra + length as usize..) else { return !is_all };
            records = rest;
        }
        true
    }

    fn record(self, header: &[u8]) -> Result<[u32; 4], Stop> {
        let word = |at| self.order.u32(header, at);
        Ok([word(0)?, word(4)?, word(8)?, word(12)?])
    }
}

pub(super) fn has_magic(start: &[u8]) -> bool {
    Variant::of(start).is_some()
}

pub(super) fn read(file: &mut dyn Read, each: &mut dyn FnMut(CapturedFrame<'_>)) -> Result<(), Stop> {
    let (start, mut file) = peek(file, TRIED_BYTES);
    let first = Variant::of(&start).filter(|variant| start.len() >= FILE_HEADER + variant.file_extra);
    let mut variant = first.ok_or(Stop::Header("it is cut short"))?;
    let records = &start[FILE_HEADER + variant.file_extra..];
    let fits = |extra: &&usize| variant.fits(records, **extra, start.len() < TRIED_BYTES);
    let mut extra = *variant.record_extras.iter().find(fits).unwrap_or(&variant.record_extras[0]);

    let (mut header, mut block, mut link) = ([0; RECORD_HEADER], Vec::new(), None);
    while read_next(&mut file, &mut header)? {
        // Files that were joined with `cat` have further headers in them.
        let is_header = |found: &Variant| link.is_none() || matches!(found.order.u16(&header, 4), Ok(2));
        if let Some(found) = Variant::of(&header).filter(is_header) {
            read_block(&mut file, FILE_HEADER - RECORD_HEADER + found.file_extra, &mut block)?;
            // The upper half of the word tells of the frame check sequence.
            (variant, link) = (found, Some(found.order.u32(&block, 4)? as u16));
            if !found.record_extras.contains(&extra) {
                extra = found.record_extras[0];
            }
            continue;
        }
        let [seconds, fraction, length, original_len] = variant.record(&header)?;
        read_block(&mut file, (length as usize).saturating_add(extra), &mut block)?;
        let time =
            Duration::from_secs(seconds.into()) + Duration::from_nanos(u64::from(fraction) * variant.nanos_per_tick);
        each(CapturedFrame { link, time, data: &block[extra..], original_len, footnotes: &[] });
    }
    Ok(())
}
