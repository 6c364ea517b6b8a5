//! Finds the format and the sound in a RIFF file, whose lengths a recorder may have left unfinished.

use std::io::{Read, Seek, SeekFrom};
use std::ops::Range;

use super::WavError;

pub const MAX_CHUNKS: usize = 1000;
/// MS ADPCM has the longest `fmt`, of 50 bytes with the usual predictors.
const FORMAT_BYTES: u64 = 2048;
/// Less than this behind the sound is padding. More is sound that a stopped recorder did not get to count.
const MOST_PADDING: u64 = 4096;

pub struct Layout {
    pub is_big_endian: bool,
    pub format: Vec<u8>,
    pub sound: Range<u64>,
}

pub fn layout(file: &mut (impl Read + Seek)) -> Result<Layout, WavError> {
    let end = file.seek(SeekFrom::End(0))?;
    let mut bytes_at = |at: u64, most: u64| -> Result<Vec<u8>, WavError> {
        let mut bytes = Vec::new();
        file.seek(SeekFrom::Start(at.min(end)))?;
        file.by_ref().take(most).read_to_end(&mut bytes)?;
        Ok(bytes)
    };
    let is_big_endian = is_big_endian(&bytes_at(0, 12)?)?;
    let length_in = |header: &[u8]| {
        let word = *header.get(4..)?.first_chunk()?;
        let is_named = header[..4].iter().all(|letter| (b' '..=b'~').contains(letter));
        is_named.then(|| u64::from(if is_big_endian { u32::from_be_bytes(word) } else { u32::from_le_bytes(word) }))
    };
    let (mut format, mut sound, mut long_length, mut at) = (None, None, None, 12);
    for count in 0.. {
        let header = bytes_at(at, 8)?;
        let Some(mut length) = length_in(&header).filter(|_| format.is_none() || sound.is_none()) else { break };
        if count == MAX_CHUNKS {
            return Err(WavError::TooManyChunks);
        }
        at += 8;
        match &header[..4] {
            b"fmt " => format = Some(bytes_at(at, length.min(FORMAT_BYTES))?),
            b"ds64" => long_length = bytes_at(at + 8, 8)?.first_chunk().copied().map(u64::from_le_bytes),
            b"data" => {
                length = long_length.filter(|_| length == u64::from(u32::MAX)).unwrap_or(length).min(end - at);
                let (rest, next) = (end - at - length, bytes_at(at + length, 9)?);
                let is_chunk = |header: &[u8]| {
                    length_in(header).is_some_and(|length| length <= rest)
                        || header.starts_with(b"ID3")
                        || header.starts_with(b"TAG")
                };
                let has_sequel = is_chunk(&next) || length % 2 == 1 && next.get(1..).is_some_and(is_chunk);
                if !has_sequel && (length == 0 || rest > MOST_PADDING) {
                    length += rest;
                }
                sound = Some(at..at + length);
            }
            _ => {}
        }
        at += length;
        // Some writers forget the byte that pads a chunk of odd length.
        if length % 2 == 1 && !bytes_at(at, 1)?.first().is_some_and(u8::is_ascii_alphabetic) {
            at += 1;
        }
    }
    let format = format.filter(|format| format.len() >= 16).ok_or(WavError::Missing("fmt"))?;
    Ok(Layout { is_big_endian, format, sound: sound.ok_or(WavError::Missing("data"))? })
}

fn is_big_endian(start: &[u8]) -> Result<bool, WavError> {
    let other = match start.split_at_checked(4).ok_or(WavError::NotWav)? {
        (b"RIFF" | b"RF64" | b"BW64", [_, _, _, _, b'W', b'A', b'V', b'E']) => return Ok(false),
        (b"RIFX", [_, _, _, _, b'W', b'A', b'V', b'E']) => return Ok(true),
        (b"riff", _) => "Wave64",
        (b"fLaC", _) => "FLAC",
        (b"OggS", _) => "Ogg",
        (b"FORM", _) => "AIFF",
        (b"caff", _) => "CAF",
        (b".snd", _) => "Sun audio",
        (b"#!AM", _) => "AMR",
        (b"\x1a\x45\xdf\xa3", _) => "WebM or Matroska",
        (_, [b'f', b't', b'y', b'p', ..]) => "MP4",
        ([b'I', b'D', b'3', _] | [0xff, 0xe2..=0xfb, ..], _) => "MP3 or AAC",
        _ => return Err(WavError::NotWav),
    };
    Err(WavError::OtherFile(other))
}
