//! The frames of a capture file, one at a time.
//!
//! `pcap-file`, which writes our captures, refuses the rarer magics, and any file with a comment that is not UTF-8.

mod compression;
mod pcap;
mod pcapng;

use std::io::{self, Read};
use std::time::Duration;

pub(super) use compression::{MAX_EXPANSION, unpacked};
pub(super) use pcapng::MAX_INTERFACES;

use super::{Blind, InspectError};

/// Four times the largest snapshot length that capture tools allow.
const MAX_BLOCK_BYTES: usize = 1 << 20;
/// Enough to tell every kind of file.
pub(super) const SIGNATURE_BYTES: usize = 512;

pub(super) struct CapturedFrame<'a> {
    /// A `LINKTYPE_` number, or `None` for a record that Wireshark numbers although it is no packet.
    pub link: Option<u16>,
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

/// Why the reading ends before the file does.
enum Stop {
    /// Nothing of the file can be read.
    Header(&'static str),
    Damaged,
    Oversized,
    Interfaces,
    Expansion,
}

impl From<io::Error> for Stop {
    fn from(error: io::Error) -> Self {
        if error.kind() == io::ErrorKind::FileTooLarge { Self::Expansion } else { Self::Damaged }
    }
}

impl CaptureFormat {
    pub fn of(start: &[u8]) -> Option<Self> {
        match start.starts_with(&pcapng::SECTION_HEADER.to_be_bytes()) {
            true => Some(Self::PcapNg),
            false => pcap::has_magic(start).then_some(Self::Pcap),
        }
    }

    /// Damage after the header ends the reading, and what came before it counts. Returns what the file lacks.
    pub fn read(
        self,
        file: &mut dyn Read,
        each: &mut dyn FnMut(CapturedFrame<'_>),
    ) -> Result<Vec<(Blind, u64)>, InspectError> {
        let (mut frames, mut dropped) = (0, 0);
        let mut counted = |frame: CapturedFrame<'_>| {
            frames += 1;
            each(frame);
        };
        let end = match self {
            Self::Pcap => pcap::read(file, &mut counted),
            Self::PcapNg => pcapng::read(file, &mut counted, &mut dropped),
        };
        let rest = match end {
            Ok(()) => None,
            Err(Stop::Header(cause)) => return Err(InspectError::Capture(cause)),
            Err(Stop::Damaged) => Some(Blind::DamagedAfter(frames)),
            Err(Stop::Oversized) => Some(Blind::OversizedAfter(frames)),
            Err(Stop::Interfaces) => Some(Blind::InterfacesAfter(frames)),
            Err(Stop::Expansion) => Some(Blind::ExpansionAfter(frames)),
        };
        Ok(rest.map(|blind| (blind, 1)).into_iter().chain((dropped > 0).then_some((Blind::Dropped, dropped))).collect())
    }
}

/// Why a file of a kind that holds captures is not read.
pub(super) fn refusal(start: &[u8]) -> Option<InspectError> {
    let (packed, captured) = (InspectError::Packed, InspectError::OtherCapture);
    Some(match start {
        [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => packed("xz"),
        [b'B', b'Z', b'h', b'1'..=b'9', ..] => packed("bzip2"),
        [b'P', b'K', 3, 4, ..] => packed("zip"),
        [b'7', b'z', 0xbc, 0xaf, ..] => packed("7-Zip"),
        [b'R', b'a', b'r', b'!', 0x1a, ..] => packed("RAR"),
        [0x1f, 0x9d, ..] => packed("compress"),
        _ if matches!(start.get(257..263), Some(b"ustar\0" | b"ustar ")) && start[99] == 0 => packed("tar"),
        [b's', b'n', b'o', b'o', b'p', 0, ..] => captured("snoop"),
        [b'G', b'M', b'B', b'U', ..] | [b'R', b'T', b'S', b'S', ..] => captured("Network Monitor"),
        [b'X', b'C', b'P', 0, ..] | [b'T', b'R', b'S', b'N', b'I', b'F', b'F', ..] => captured("Sniffer"),
        [0x7f, b'v', b'e', b'r', ..] => captured("Omnipeek"),
        _ if start.starts_with(b"ObserverPktBuffer") => captured("Observer"),
        _ => return None,
    })
}

/// That of the machine which wrote the file.
#[derive(Clone, Copy, PartialEq, Eq)]
enum ByteOrder {
    Little,
    Big,
}

impl ByteOrder {
    /// The bytes of the number at a place, the most significant first.
    fn number<const N: usize>(self, bytes: &[u8], at: usize) -> Result<[u8; N], Stop> {
        let mut number = *bytes.get(at..).and_then(<[u8]>::first_chunk::<N>).ok_or(Stop::Damaged)?;
        if self == Self::Little {
            number.reverse();
        }
        Ok(number)
    }

    fn u16(self, bytes: &[u8], at: usize) -> Result<u16, Stop> {
        self.number(bytes, at).map(u16::from_be_bytes)
    }

    fn u32(self, bytes: &[u8], at: usize) -> Result<u32, Stop> {
        self.number(bytes, at).map(u32::from_be_bytes)
    }

    fn u64(self, bytes: &[u8], at: usize) -> Result<u64, Stop> {
        self.number(bytes, at).map(u64::from_be_bytes)
    }
}

/// Fills `header`, unless the file ends right before it.
fn read_next(file: &mut dyn Read, header: &mut [u8]) -> Result<bool, Stop> {
    match file.read(header)? {
        0 => Ok(false),
        length => Ok(file.read_exact(&mut header[length..]).map(|()| true)?),
    }
}

fn read_block(file: &mut dyn Read, length: usize, block: &mut Vec<u8>) -> Result<(), Stop> {
    if length > MAX_BLOCK_BYTES {
        return Err(Stop::Oversized);
    }
    block.resize(length, 0);
    Ok(file.read_exact(block)?)
}

/// Up to `length` bytes from the start, and the file as if they had not been read. An error is kept for its place.
pub(super) fn peek<'a>(mut file: impl Read + 'a, length: usize) -> (Vec<u8>, Box<dyn Read + 'a>) {
    let mut start = Vec::new();
    let rest: Box<dyn Read + 'a> = match file.by_ref().take(length as u64).read_to_end(&mut start) {
        Ok(_) => Box::new(file),
        Err(error) => Box::new(Failed(error)),
    };
    (start.clone(), Box::new(io::Cursor::new(start).chain(rest)))
}

struct Failed(io::Error);

impl Read for Failed {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(io::Error::new(self.0.kind(), self.0.to_string()))
    }
}
