//! Speech: codecs, recordings, recognising a talker, and scoring.
//!
//! Sound is 16-bit mono PCM at [`RATE`] everywhere, whatever codec or file it came from.

mod codec;
mod damage;
pub mod g711;
mod level;
pub mod quality;
pub mod recognise;
mod resample;
pub mod scorer;
mod spectrum;
pub mod speech;
#[cfg(test)]
mod tests;
pub mod track;
mod vocoder;
pub mod wav;

use std::time::Duration;

pub use codec::{Codec, Decoder, Encoder, PayloadFormat};
pub use damage::{Damage, Damager};
pub use resample::{Resampler, resample};

pub const RATE: u32 = 16_000;
/// The rate of G.711 and of P.862.
pub const NARROW_RATE: u32 = 8_000;
pub const FRAME: Duration = Duration::from_millis(20);
pub const FRAME_SAMPLES: usize = 320;

pub fn duration_of(samples: usize) -> Duration {
    Duration::from_micros(samples as u64 * 1_000_000 / u64::from(RATE))
}

pub fn samples_in(duration: Duration) -> usize {
    (duration.as_micros() * u128::from(RATE) / 1_000_000) as usize
}
