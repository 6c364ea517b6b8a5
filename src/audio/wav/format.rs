//! How the samples of a WAV file are written, and their decoding.

use audio_codec_algorithms::decode_adpcm_ima_ms;

use super::{RATES, WavError};
use crate::audio::g711::Law;

const PCM: u16 = 1;
const MS_ADPCM: u16 = 2;
const FLOAT: u16 = 3;
const A_LAW: u16 = 6;
const MU_LAW: u16 = 7;
const IMA_ADPCM: u16 = 0x11;
const EXTENSIBLE: u16 = 0xfffe;

pub struct Format {
    pub channels: usize,
    pub rate: u32,
    /// The bytes that are decoded together: one sample of each channel, or many in ADPCM.
    pub block: usize,
    coding: Coding,
    is_big_endian: bool,
}

enum Coding {
    Unsigned,
    /// `spare` bytes of each sample hold no sound. By the rules they are the lowest, but ALSA has them on top.
    Signed {
        spare: usize,
        is_spare_on_top: bool,
    },
    Float,
    G711(Law),
    ImaAdpcm,
    /// With the pairs of weights that a block chooses from.
    MsAdpcm(Vec<[i16; 2]>),
}

pub fn name(tag: u16) -> &'static str {
    match tag {
        PCM => "PCM",
        FLOAT => "floating point",
        MS_ADPCM | IMA_ADPCM | 0x10 | 0x17 => "ADPCM",
        0x31 => "GSM 6.10",
        0x40 | 0x45 | 0x64 => "G.726",
        0x50 | 0x55 => "MPEG audio",
        0x65 | 0x28f => "G.722",
        0xff | 0x1610 => "AAC",
        0x160..=0x163 => "WMA",
        _ => "an unknown codec",
    }
}

impl Format {
    pub fn of(chunk: &[u8], is_big_endian: bool) -> Result<Self, WavError> {
        let number =
            |at: usize, length: usize| chunk.get(at..at + length).map_or(0, |bytes| value(bytes, is_big_endian));
        let word = |at: usize| number(at, 2) as u16;
        let (channels, rate, bits) = (word(2), number(4, 4) as u32, word(14));
        if channels == 0 || !RATES.contains(&rate) {
            return Err(WavError::Shape { channels, rate });
        }
        let (channels, told_block, least) =
            (usize::from(channels), usize::from(word(12)), usize::from(bits.div_ceil(8)));
        // A block that is larger than its samples need is believed if the bytes for each second agree.
        let is_believed = told_block.is_multiple_of(channels) && number(8, 4) == u64::from(rate) * told_block as u64;
        let width = if is_believed { least.max(told_block / channels) } else { least };
        let tag = if word(0) == EXTENSIBLE { word(24).max(word(26)) } else { word(0) };
        let (coding, block) = match (tag, bits, width) {
            (PCM, 1..=8, 1) => (Coding::Unsigned, channels),
            (PCM, 1.., 2..=8) => (Coding::Signed { spare: width - least, is_spare_on_top: false }, width * channels),
            (FLOAT, 32, 4) | (FLOAT, 64, 8) => (Coding::Float, width * channels),
            (A_LAW, ..) => (Coding::G711(Law::A), channels),
            (MU_LAW, ..) => (Coding::G711(Law::Mu), channels),
            (IMA_ADPCM, 4, _) if channels <= 2 && told_block > 4 * channels => (Coding::ImaAdpcm, told_block),
            (MS_ADPCM, 4, _) if told_block > 7 * channels => {
                let pair = |index: usize| [22, 24].map(|at| word(at + 4 * index).cast_signed());
                (Coding::MsAdpcm((0..usize::from(word(20)).min(256)).map(pair).collect()), told_block)
            }
            _ => return Err(WavError::Encoding { tag, bits }),
        };
        Ok(Self { channels, rate, block, coding, is_big_endian })
    }

    /// The samples of each channel in so many bytes.
    pub fn length(&self, bytes: u64) -> u64 {
        let in_block = match self.coding {
            Coding::ImaAdpcm => 2 * self.block / self.channels - 7,
            Coding::MsAdpcm(_) => 2 * self.block / self.channels - 12,
            _ => 1,
        };
        bytes / self.block as u64 * in_block as u64
    }

    pub fn has_spare_bytes(&self) -> bool {
        matches!(self.coding, Coding::Signed { spare: 1.., .. })
    }

    /// Whether the top bytes of all these samples are empty, or only repeat the sign.
    pub fn is_top_spare_in(&self, blocks: &[u8]) -> bool {
        let (Coding::Signed { spare, .. }, width) = (&self.coding, self.block / self.channels) else { return false };
        blocks.chunks_exact(width).all(|bytes| {
            let sample = (value(bytes, self.is_big_endian) << (64 - 8 * width)).cast_signed();
            sample >> (64 - 8 * spare) == 0 || sample >> (63 - 8 * spare) == -1
        })
    }

    pub fn take_top_as_spare(&mut self) {
        if let Coding::Signed { is_spare_on_top, .. } = &mut self.coding {
            *is_spare_on_top = true;
        }
    }

    /// One sample of each channel in turn. What is left of a block is decoded as far as it can be.
    pub fn decode(&self, blocks: &[u8]) -> Vec<i16> {
        let (width, is_big_endian) = (self.block / self.channels, self.is_big_endian);
        let samples = blocks.chunks_exact(width);
        match &self.coding {
            Coding::Unsigned => blocks.iter().map(|&sample| (i16::from(sample) - 128) << 8).collect(),
            Coding::Signed { spare, is_spare_on_top } => {
                let top = if *is_spare_on_top { *spare } else { 0 };
                let (high, low) =
                    if is_big_endian { (top, top + 1) } else { (width - 1 - top, width.saturating_sub(2 + top)) };
                samples.map(|bytes| i16::from_be_bytes([bytes[high], bytes[low.min(width - 1)]])).collect()
            }
            Coding::Float if width == 4 => {
                samples.map(|bytes| (f32::from_bits(value(bytes, is_big_endian) as u32) * 32768.0) as i16).collect()
            }
            Coding::Float => {
                samples.map(|bytes| (f64::from_bits(value(bytes, is_big_endian)) * 32768.0) as i16).collect()
            }
            Coding::G711(law) => blocks.iter().map(|&code| law.expand(code)).collect(),
            Coding::ImaAdpcm => blocks.chunks(self.block).flat_map(|block| ima_adpcm(block, self.channels)).collect(),
            Coding::MsAdpcm(weights) => {
                blocks.chunks(self.block).flat_map(|block| ms_adpcm(block, self.channels, weights)).collect()
            }
        }
    }
}

fn value(bytes: &[u8], is_big_endian: bool) -> u64 {
    let append = |value: u64, byte: &u8| value << 8 | u64::from(*byte);
    if is_big_endian { bytes.iter().fold(0, append) } else { bytes.iter().rev().fold(0, append) }
}

fn ima_adpcm(block: &[u8], channels: usize) -> Vec<i16> {
    let block = &block[..block.len() - block.len() % (4 * channels)];
    let mut samples = vec![0; (2 * block.len()).saturating_sub(7 * channels)];
    decode_adpcm_ima_ms(block, channels == 2, &mut samples).map_or_else(|_| Vec::new(), |()| samples)
}

/// A block begins with each channel's choice of weights, its step and its first two samples.
fn ms_adpcm(block: &[u8], channels: usize, weights: &[[i16; 2]]) -> Vec<i16> {
    /// What each code does to the step, in 256ths.
    const ADAPTATION: [i64; 16] = [230, 230, 230, 230, 307, 409, 512, 614, 768, 614, 512, 409, 307, 230, 230, 230];
    let Some((header, codes)) = block.split_at_checked(7 * channels) else { return Vec::new() };
    let row = |number: usize| {
        let words = header[(1 + 2 * number) * channels..].chunks_exact(2).take(channels);
        words.map(|word| i16::from_le_bytes([word[0], word[1]]))
    };
    let mut steps: Vec<i64> = row(0).map(i64::from).collect();
    let mut samples: Vec<i16> = row(2).chain(row(1)).collect();
    for (code, channel) in codes.iter().flat_map(|pair| [pair >> 4, pair & 0x0f]).zip((0..channels).cycle()) {
        let [near, far] = weights.get(usize::from(header[channel])).copied().unwrap_or_default().map(i64::from);
        let earlier = |distance: usize| i64::from(samples[samples.len() - distance * channels]);
        let (predicted, step) = ((earlier(1) * near + earlier(2) * far) >> 8, steps[channel]);
        let sample = predicted + i64::from((code << 4).cast_signed() >> 4) * step;
        samples.push(sample.clamp(i16::MIN.into(), i16::MAX.into()) as i16);
        steps[channel] = ((step * ADAPTATION[usize::from(code)]) >> 8).clamp(16, i32::MAX.into());
    }
    samples.truncate(samples.len() - samples.len() % channels);
    samples
}
