//! A fingerprint of each frame of speech: its pitch harmonics, and how its bands rise and fall. Level, filtering and
//! vocoders leave both much as they were, even where they change the waveform beyond recognition.

use std::f32::consts::TAU;
use std::ops::Range;
use std::sync::LazyLock;

use rustfft::algorithm::Radix4;
use rustfft::num_complex::Complex32;
use rustfft::{Fft, FftDirection};

use super::level::dot;
use super::{RATE, resample};

const ANALYSIS_RATE: u32 = 4_000;
/// 64 ms, which resolves the harmonics of a low voice.
const WINDOW: usize = 256;
/// One frame.
const HOP: usize = 80;
/// 125 to 1800 Hz.
const BINS: Range<usize> = 8..116;
/// A harmonic is a bin that stands out from this many around it.
const NEIGHBOURHOOD: usize = 9;
const BINS_PER_BAND: usize = 4;
/// Detail more than 20 dB below a frame's mean is mostly coding noise.
const DETAIL_FLOOR: f32 = 0.01;
/// The harmonics' share of the fingerprint. One reader's pitch is much the same in all words, so it is the smaller.
const HARMONICS_WEIGHT: f32 = 0.3;
/// How much of the change that all bands share is left out, since any two syllables start and end alike.
const COMMON_CHANGE: f32 = 0.7;

/// A vector of length 1, or 0 for a frame of silence.
#[derive(Clone, Debug)]
pub struct Fingerprint(Vec<f32>);

impl Fingerprint {
    /// 1 for the same sound, and around 0 for unrelated ones.
    pub fn likeness(&self, other: &Self) -> f32 {
        dot(&self.0, &other.0)
    }
}

/// One fingerprint for each frame.
pub fn fingerprints(sound: &[i16]) -> Vec<Fingerprint> {
    let margin = [0; (WINDOW - HOP) / 2];
    let padded = [&margin[..], &resample(sound, RATE, ANALYSIS_RATE), &margin].concat();
    let spectra: Vec<_> = padded.windows(WINDOW).step_by(HOP).map(floored_spectrum).collect();
    let levels =
        |spectrum: &Vec<f32>| spectrum.chunks(BINS_PER_BAND).map(|band| band.iter().sum::<f32>().ln()).collect();
    let bands: Vec<Vec<f32>> = spectra.iter().map(levels).collect();
    let fingerprint = |at: usize| {
        let change = change(&bands[at.saturating_sub(1)], &bands[(at + 1).min(bands.len() - 1)]);
        Fingerprint(
            [weighted(harmonics(&spectra[at]), HARMONICS_WEIGHT), weighted(change, 1.0 - HARMONICS_WEIGHT)].concat(),
        )
    };
    (0..spectra.len()).map(fingerprint).collect()
}

fn harmonics(spectrum: &[f32]) -> Vec<f32> {
    let levels: Vec<f32> = spectrum.iter().map(|power| power.ln()).collect();
    let mean = [1.0 / NEIGHBOURHOOD as f32; NEIGHBOURHOOD];
    levels.windows(NEIGHBOURHOOD).map(|near| near[NEIGHBOURHOOD / 2] - dot(near, &mean)).collect()
}

fn change(before: &[f32], after: &[f32]) -> Vec<f32> {
    let changes = before.iter().zip(after).map(|(before, after)| after - before);
    let common = COMMON_CHANGE * changes.clone().sum::<f32>() / before.len() as f32;
    changes.map(|change| change - common).collect()
}

/// Scales a vector so that its square is `weight`.
fn weighted(vector: Vec<f32>, weight: f32) -> Vec<f32> {
    let scale = (weight / dot(&vector, &vector).max(1e-6)).sqrt();
    vector.into_iter().map(|value| value * scale).collect()
}

fn floored_spectrum(window: &[i16]) -> Vec<f32> {
    let power = &power_spectrum(window)[BINS];
    let floor = power.iter().sum::<f32>() / power.len() as f32 * DETAIL_FLOOR + 1.0;
    power.iter().map(|power| power + floor).collect()
}

/// Under a Hann window.
fn power_spectrum(window: &[i16]) -> Vec<f32> {
    // The planner would have every algorithm of the crate compiled.
    static FFT: LazyLock<Radix4<f32>> = LazyLock::new(|| Radix4::new(WINDOW, FftDirection::Forward));
    static HANN: LazyLock<[f32; WINDOW]> =
        LazyLock::new(|| std::array::from_fn(|at| 1.0 - (TAU * at as f32 / WINDOW as f32).cos()));
    let mut bins: Vec<_> =
        window.iter().zip(&*HANN).map(|(&sample, weight)| Complex32::from(f32::from(sample) * weight)).collect();
    FFT.process(&mut bins);
    bins[..WINDOW / 2].iter().map(Complex32::norm_sqr).collect()
}
