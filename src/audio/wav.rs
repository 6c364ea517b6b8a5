//! WAV files. Recorders on the radio side write G.711 and unfinished headers, which the usual crates refuse.

use bytes::{Buf, BufMut, Bytes};

use super::g711::Law;
use super::{RATE, resample};

pub const MAX_WAV_SECONDS: usize = 300;
const RATES: std::ops::RangeInclusive<u32> = 4_000..=192_000;
const EXTENSIBLE: u16 = 0xfffe;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum WavError {
    #[error("not a WAV file: it does not start with RIFF and WAVE")]
    NotWav,
    #[error("the WAV file has no complete `{0}` chunk")]
    Missing(&'static str),
    #[error("WAV format {tag} with {bits} bits a sample cannot be read; save it as PCM, floating point or G.711")]
    Encoding { tag: u16, bits: u16 },
    #[error("the WAV file has {channels} channels at {rate} Hz; it needs at least one, at 4 to 192 kHz")]
    Shape { channels: u16, rate: u32 },
    #[error("the WAV file is longer than the limit of {MAX_WAV_SECONDS} seconds")]
    TooLong,
}

/// The sound in a file, mixed to mono and brought to [`RATE`].
pub fn read(file: &[u8]) -> Result<Vec<i16>, WavError> {
    if !file.starts_with(b"RIFF") || file.get(8..12) != Some(b"WAVE") {
        return Err(WavError::NotWav);
    }
    let format = chunk(file, b"fmt ").filter(|format| format.len() >= 16).ok_or(WavError::Missing("fmt"))?;
    let word = |at: usize| format.get(at..at + 2).map_or(0, |mut bytes| bytes.get_u16_le());
    let (channels, rate, bits) = (word(2), (&format[4..]).get_u32_le(), word(14));
    let tag = if word(0) == EXTENSIBLE { word(24) } else { word(0) };
    let decode: fn(&[u8]) -> i16 = match (tag, bits) {
        (1, 8) => |bytes| (i16::from(bytes[0]) - 128) << 8,
        (1, 16 | 24 | 32) => |bytes| i16::from_le_bytes([bytes[bytes.len() - 2], bytes[bytes.len() - 1]]),
        (3, 32) => |mut bytes| (bytes.get_f32_le() * 32768.0) as i16,
        (3, 64) => |mut bytes| (bytes.get_f64_le() * 32768.0) as i16,
        (6, 8) => |bytes| Law::A.expand(bytes[0]),
        (7, 8) => |bytes| Law::Mu.expand(bytes[0]),
        _ => return Err(WavError::Encoding { tag, bits }),
    };
    if channels == 0 || !RATES.contains(&rate) {
        return Err(WavError::Shape { channels, rate });
    }
    let (width, channels) = (usize::from(bits / 8), usize::from(channels));
    let data = chunk(file, b"data").ok_or(WavError::Missing("data"))?;
    if data.len() / (width * channels) > MAX_WAV_SECONDS * rate as usize {
        return Err(WavError::TooLong);
    }
    let mut sound: Vec<i16> = data.chunks_exact(width).map(decode).collect();
    if channels > 1 {
        let mix = |block: &[i16]| (block.iter().map(|&sample| i64::from(sample)).sum::<i64>() / channels as i64) as i16;
        sound = sound.chunks_exact(channels).map(mix).collect();
    }
    Ok(resample(&sound, rate, RATE))
}

fn chunk<'a>(file: &'a [u8], name: &[u8; 4]) -> Option<&'a [u8]> {
    let mut rest = &file[12..];
    loop {
        let (header, body) = rest.split_at_checked(8)?;
        let length = (&header[4..]).get_u32_le() as usize;
        if header.starts_with(name) {
            // A recorder that was stopped, or wrote to a pipe, leaves the length at zero or at its largest value.
            return Some(body.get(..length).filter(|_| length > 0).unwrap_or(body));
        }
        rest = body.get(length.checked_next_multiple_of(2)?..)?;
    }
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

#[cfg(test)]
mod tests {
    use std::io::Cursor;

    use hound::{SampleFormat, WavReader, WavSpec, WavWriter};

    use super::*;
    use crate::audio::level::rms;

    fn half_scale_tone(spec: WavSpec) -> Vec<u8> {
        let mut file = Cursor::new(Vec::new());
        let mut writer = WavWriter::new(&mut file, spec).unwrap();
        for at in 0..spec.sample_rate / 10 {
            let value = 0.5 * (std::f64::consts::TAU * 500.0 * f64::from(at) / f64::from(spec.sample_rate)).sin();
            for _ in 0..spec.channels {
                match spec.sample_format {
                    SampleFormat::Float => writer.write_sample(value as f32),
                    SampleFormat::Int => {
                        writer.write_sample((value * 2f64.powi(i32::from(spec.bits_per_sample) - 1)) as i32)
                    }
                }
                .unwrap();
            }
        }
        writer.finalize().unwrap();
        file.into_inner()
    }

    #[test]
    fn the_usual_formats_give_the_same_sound() {
        use SampleFormat::{Float, Int};
        for (channels, sample_rate, bits_per_sample, sample_format) in [
            (1, 8_000, 8, Int),
            (1, 16_000, 16, Int),
            (2, 44_100, 24, Int),
            (6, 22_050, 32, Int),
            (2, 48_000, 32, Float),
        ] {
            let spec = WavSpec { channels, sample_rate, bits_per_sample, sample_format };
            let sound = read(&half_scale_tone(spec)).unwrap();
            assert_eq!(sound.len(), 1600, "{spec:?}");
            assert!((rms(&sound) / 11_585.0 - 1.0).abs() < 0.02, "{spec:?}: {}", rms(&sound));
        }
    }

    #[test]
    fn another_reader_reads_what_we_write() {
        let sound = [0, 1, -1, i16::MAX, i16::MIN];
        let file = write(&sound);
        let reader = WavReader::new(&file[..]).unwrap();
        assert_eq!(reader.spec().sample_rate, RATE);
        assert_eq!(reader.into_samples::<i16>().map(Result::unwrap).collect::<Vec<_>>(), sound);
    }

    #[test]
    fn g711_with_an_unfinished_header_is_read() {
        for unfinished in [0, 0xff] {
            let mut file = write(&[]).to_vec();
            (file[20], file[34]) = (7, 8);
            file[40..44].fill(unfinished);
            file.extend([0xff, 0x80]);
            assert_eq!(read(&file), Ok(vec![0, 32124]));
        }
    }

    #[test]
    fn a_bad_file_is_refused_with_its_cause() {
        let good = write(&[1, 2, 3]);
        let with = |at: usize, value: u8| {
            let mut file = good.to_vec();
            file[at] = value;
            read(&file)
        };
        assert_eq!(read(b"ID3"), Err(WavError::NotWav));
        assert_eq!(with(20, 0x55), Err(WavError::Encoding { tag: 0x55, bits: 16 }));
        assert_eq!(with(22, 0), Err(WavError::Shape { channels: 0, rate: RATE }));
        assert_eq!(with(36, b'x'), Err(WavError::Missing("data")));
        assert!((0..44).all(|length| read(&good[..length]).is_err()));
        let mut long = write(&[]).to_vec();
        long.resize(2 * RATE as usize * (MAX_WAV_SECONDS + 1), 0);
        assert_eq!(read(&long), Err(WavError::TooLong));
    }
}
