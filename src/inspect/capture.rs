//! The frames of a pcap or pcapng file, one at a time.

use std::io::Read;
use std::time::Duration;

use pcap_file::DataLink;
use pcap_file::pcap::{PcapReader, PcapTsResolution};
use pcap_file::pcapng::blocks::{enhanced_packet::EnhancedPacketOption, opt_common::CommonOption};
use pcap_file::pcapng::{Block, PcapNgReader};

use super::{Blind, InspectError};
use crate::result::journal::ENTERPRISE_NUMBER;

/// Four times the largest snapshot length that capture tools allow.
const MAX_BLOCK_BYTES: usize = 1 << 20;

pub(super) struct CapturedFrame<'a> {
    pub link: DataLink,
    pub time: Duration,
    pub data: &'a [u8],
    /// Its length on the wire.
    pub original_len: u32,
    /// What a run of ours has written beside it.
    pub footnotes: &'a [&'a str],
}

#[derive(Clone, Copy)]
pub(super) enum CaptureFormat {
    Pcap,
    PcapNg,
}

impl CaptureFormat {
    pub fn of(magic: &[u8]) -> Option<Self> {
        match u32::from_be_bytes(*magic.first_chunk()?) {
            0xa1b2_c3d4 | 0xd4c3_b2a1 | 0xa1b2_3c4d | 0x4d3c_b2a1 => Some(Self::Pcap),
            0x0a0d_0d0a => Some(Self::PcapNg),
            _ => None,
        }
    }

    /// Damage after the header ends the reading, and what came before it counts.
    pub fn read(self, file: impl Read, each: &mut dyn FnMut(CapturedFrame<'_>)) -> Result<Option<Blind>, InspectError> {
        let mut frames = 0;
        let mut counted = |frame: CapturedFrame<'_>| {
            frames += 1;
            each(frame);
        };
        let whole = match self {
            Self::Pcap => pcap(file, &mut counted)?,
            Self::PcapNg => pcapng(file, &mut counted)?,
        };
        Ok((!whole).then_some(Blind::DamagedAfter(frames)))
    }
}

fn bad_header(error: impl ToString) -> InspectError {
    InspectError::Capture(error.to_string())
}

fn pcap(file: impl Read, each: &mut dyn FnMut(CapturedFrame<'_>)) -> Result<bool, InspectError> {
    let mut reader = PcapReader::with_capacity(file, MAX_BLOCK_BYTES).map_err(bad_header)?;
    let header = reader.header();
    let tick = if header.ts_resolution == PcapTsResolution::NanoSecond { 1 } else { 1000 };
    while let Some(packet) = reader.next_raw_packet() {
        let Ok(packet) = packet else { return Ok(false) };
        let time = Duration::from_secs(packet.ts_sec.into()) + Duration::from_nanos(u64::from(packet.ts_frac) * tick);
        each(CapturedFrame {
            link: header.datalink,
            time,
            data: &packet.data,
            original_len: packet.orig_len,
            footnotes: &[],
        });
    }
    Ok(true)
}

fn pcapng(file: impl Read, each: &mut dyn FnMut(CapturedFrame<'_>)) -> Result<bool, InspectError> {
    let mut reader = PcapNgReader::with_capacity(file, MAX_BLOCK_BYTES).map_err(bad_header)?;
    let mut latest = Duration::ZERO;
    while let Some(block) = reader.next_block() {
        let Ok((block, state)) = block else { return Ok(false) };
        let (interface, time, data, original_len) = match &block {
            Block::EnhancedPacket(packet) => (packet.interface_id, packet.timestamp, &packet.data, packet.original_len),
            Block::Packet(packet) => (packet.interface_id.into(), packet.timestamp, &packet.data, packet.original_len),
            Block::SimplePacket(packet) => (0, latest, &packet.data, packet.original_len),
            _ => continue,
        };
        let Some(interface) = state.interfaces().get(interface as usize) else { return Ok(false) };
        latest = time;
        each(CapturedFrame { link: interface.linktype, time, data, original_len, footnotes: &footnotes(&block) });
    }
    Ok(true)
}

fn footnotes<'a>(block: &'a Block<'_>) -> Vec<&'a str> {
    let Block::EnhancedPacket(packet) = block else { return Vec::new() };
    let text = |option: &'a EnhancedPacketOption| match option {
        EnhancedPacketOption::Common(CommonOption::CustomUtf8Copiable(custom)) if custom.pen == ENTERPRISE_NUMBER => {
            Some(&*custom.value)
        }
        _ => None,
    };
    packet.options.iter().filter_map(text).collect()
}
