//! WAV files. Recorders on the radio side write G.711, RF64 and unfinished headers, which the usual crates refuse.

mod chunks;
mod format;
#[cfg(test)]
mod tests;

use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::ops::{Range, RangeInclusive};

use bytes::{BufMut, Bytes};

use self::chunks::{Layout, MAX_CHUNKS};
use self::format::Format;
use super::{RATE, Resampler};

pub const MAX_WAV_SECONDS: usize = 300;
const RATES: RangeInclusive<u32> = 1_000..=768_000;
/// About this much of a file is in memory at a time.
const PIECE_BYTES: usize = 1 << 16;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum WavError {
    #[error("{0}")]
    Io(String),
    #[error("not a WAV file: it does not start with RIFF and WAVE")]
    NotWav,
    #[error("the file is {0}; save it as WAV")]
    OtherFile(&'static str),
    #[error("the WAV file has no complete `{0}` chunk")]
    Missing(&'static str),
    #[error("the WAV file has more than the limit of {MAX_CHUNKS} chunks before its sound")]
    TooManyChunks,
    #[error(
        "WAV format {tag} ({}) with {bits} bits a sample cannot be read; save it as PCM, floating point or G.711",
        format::name(*.tag)
    )]
    Encoding { tag: u16, bits: u16 },
    #[error("the WAV file has {channels} channels at {rate} Hz; it needs at least one, at 1 to 768 kHz")]
    Shape { channels: u16, rate: u32 },
    #[error("the WAV file is longer than the limit of {MAX_WAV_SECONDS} seconds")]
    TooLong,
}

impl From<io::Error> for WavError {
    fn from(error: io::Error) -> Self {
        Self::Io(error.to_string())
    }
}

/// The sound in a file, mixed to mono and brought to [`RATE`].
pub fn read(file: &[u8]) -> Result<Vec<i16>, WavError> {
    read_from(Cursor::new(file))
}

/// Like [`read`], piece by piece, so that only the result takes room.
pub fn read_from(mut file: impl Read + Seek) -> Result<Vec<i16>, WavError> {
    let Layout { is_big_endian, format, sound } = chunks::layout(&mut file)?;
    let mut format = Format::of(&format, is_big_endian)?;
    if format.length(sound.end - sound.start) > MAX_WAV_SECONDS as u64 * u64::from(format.rate) {
        return Err(WavError::TooLong);
    }
    let mut pieces = Pieces { file, sound, block: format.block };
    if format.has_spare_bytes() {
        let mut is_top_spare = true;
        pieces.each(|piece| is_top_spare &= format.is_top_spare_in(piece))?;
        if is_top_spare {
            format.take_top_as_spare();
        }
    }
    let channels = if format.channels == 1 { 0..1 } else { channels_to_mix(&mut pieces, &format)? };
    let mix = |all: &[i16]| (sum(&all[channels.clone()]) / channels.len() as i64) as i16;
    let (mut mono, mut resampler) = (Vec::new(), (format.rate != RATE).then(|| Resampler::aligned(format.rate, RATE)));
    pieces.each(|piece| {
        let mut sound = format.decode(piece);
        if format.channels > 1 {
            sound = sound.chunks_exact(format.channels).map(mix).collect();
        }
        mono.append(&mut resampler.as_mut().map(|resampler| resampler.push(&sound)).unwrap_or(sound));
    })?;
    mono.extend(resampler.into_iter().flat_map(Resampler::finish));
    Ok(mono)
}

struct Pieces<F> {
    file: F,
    sound: Range<u64>,
    block: usize,
}

impl<F: Read + Seek> Pieces<F> {
    /// Goes through the sound, in whole blocks up to the last.
    fn each(&mut self, mut visit: impl FnMut(&[u8])) -> io::Result<()> {
        self.file.seek(SeekFrom::Start(self.sound.start))?;
        let mut piece = vec![0; PIECE_BYTES.next_multiple_of(self.block)];
        for at in self.sound.clone().step_by(piece.len()) {
            piece.truncate(usize::try_from(self.sound.end - at).unwrap_or(usize::MAX));
            self.file.read_exact(&mut piece)?;
            visit(&piece);
        }
        Ok(())
    }
}

fn sum(samples: &[i16]) -> i64 {
    samples.iter().map(|&sample| i64::from(sample)).sum()
}

/// All of them, unless they cancel each other, as the two wires of a balanced line do. Then it is the loudest.
fn channels_to_mix(pieces: &mut Pieces<impl Read + Seek>, format: &Format) -> io::Result<Range<usize>> {
    let (mut of_each, mut of_sum) = (vec![0.0; format.channels], 0.0);
    pieces.each(|piece| {
        for all in format.decode(piece).chunks_exact(format.channels) {
            of_each.iter_mut().zip(all).for_each(|(energy, &sample)| *energy += f64::from(sample).powi(2));
            of_sum += (sum(all) as f64).powi(2);
        }
    })?;
    let loudest = of_each.into_iter().enumerate().max_by(|left, right| left.1.total_cmp(&right.1));
    Ok(loudest.filter(|(_, energy)| of_sum < energy / 2.0).map_or(0..format.channels, |(at, _)| at..at + 1))
}

/// A 16-bit mono file at [`RATE`].
pub fn write(sound: &[i16]) -> Bytes {
    let length = 2 * sound.len() as u32;
    let mut file = Vec::with_capacity(44 + length as usize);
    file.put_slice(b"RIFF");
    file.put_u32_le(36 + length);
    file.put_slice(b"WAVEfmt ");
    file.put_u32_le(16);
    file.put_u16_le(1); // PCM
    file.put_u16_le(1); // channels
    file.put_u32_le(RATE);
    file.put_u32_le(2 * RATE);
    file.put_u16_le(2); // octets a sample
    file.put_u16_le(16);
    file.put_slice(b"data");
    file.put_u32_le(length);
    for &sample in sound {
        file.push(sample as u8);
        file.push((sample >> 8) as u8);
    }
    file.into()
}
