//! Changing the sample rate, with a windowed-sinc low-pass filter.

use resampler::{Attenuation, Latency, ResamplerFir};

/// Converts a stream piece by piece.
#[derive(Debug)]
pub struct Resampler {
    filter: ResamplerFir,
    rates: (u32, u32),
    taken: u64,
    given: u64,
}

impl Resampler {
    /// Gives as much as it takes from the start, so output lags input by half the filter: 4 ms between 8 and 16 kHz.
    pub fn new(from: u32, to: u32) -> Self {
        Self::after_silence(from, to, 2)
    }

    /// Does not delay the sound, so its end comes only with [`finish`](Self::finish).
    pub fn aligned(from: u32, to: u32) -> Self {
        Self::after_silence(from, to, 1)
    }

    fn after_silence(from: u32, to: u32, half_filters: usize) -> Self {
        let filter = ResamplerFir::new_from_hz(1, from, to, Latency::Sample32, Attenuation::Db60);
        let silence = vec![0; half_filters * filter.delay() - 1];
        let mut resampler = Self { filter, rates: (from, to), taken: 0, given: 0 };
        resampler.push(&silence);
        Self { taken: 0, ..resampler }
    }

    pub fn push(&mut self, input: &[i16]) -> Vec<i16> {
        let input: Vec<f32> = input.iter().map(|&sample| f32::from(sample)).collect();
        let (from, to) = self.rates;
        let mut output = vec![0.0; (input.len() as u64 * u64::from(to) / u64::from(from)) as usize + 2];
        let (mut taken, mut given) = (0, 0);
        // It takes a few thousand samples at a time, and fails only for a part of a frame, which mono does not have.
        while let Ok(done) = self.filter.resample(&input[taken..], &mut output[given..])
            && done != (0, 0)
        {
            (taken, given) = (taken + done.0, given + done.1);
        }
        (self.taken, self.given) = (self.taken + taken as u64, self.given + given as u64);
        output[..given].iter().map(|sample| sample.round() as i16).collect()
    }

    /// What is still owed for the input so far.
    pub fn finish(mut self) -> Vec<i16> {
        let (from, to) = self.rates;
        let owed = (self.taken * u64::from(to)).div_ceil(from.into()).saturating_sub(self.given);
        let mut rest = self.push(&vec![0; self.filter.delay()]);
        rest.resize(owed as usize, 0);
        rest
    }
}

/// Converts a whole recording, without delaying it.
pub fn resample(input: &[i16], from: u32, to: u32) -> Vec<i16> {
    if from == to {
        return input.to_vec();
    }
    let mut resampler = Resampler::aligned(from, to);
    let mut output = resampler.push(input);
    output.extend(resampler.finish());
    output
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;
    use crate::audio::level::rms;

    fn tone(hertz: f64, rate: u32) -> Vec<i16> {
        (0..rate / 5).map(|at| (10_000.0 * (2.0 * PI * hertz * f64::from(at) / f64::from(rate)).sin()) as i16).collect()
    }

    #[test]
    fn a_tone_in_the_pass_band_keeps_its_level_and_phase() {
        for (from, to) in [(16_000, 8_000), (8_000, 16_000), (44_100, 16_000), (16_000, 48_000), (11_025, 16_000)] {
            let (got, wanted) = (resample(&tone(3_000.0, from), from, to), tone(3_000.0, to));
            assert_eq!(got.len(), wanted.len(), "{from} to {to}");
            let worst = (200..wanted.len() - 200).map(|at| (got[at] - wanted[at]).abs()).max();
            assert!(worst < Some(10), "{from} to {to}: {worst:?}");
        }
    }

    #[test]
    fn a_tone_above_the_new_band_is_60_db_down() {
        let got = resample(&tone(4_400.0, 16_000), 16_000, 8_000);
        assert!(rms(&got[100..got.len() - 100]) < 7.0);
    }

    #[test]
    fn a_stream_gives_whole_frames_and_the_same_sound_however_it_is_cut() {
        let input = tone(440.0, 16_000);
        let whole = Resampler::new(16_000, 8_000).push(&input);
        assert_eq!(whole.len(), input.len() / 2);
        for size in [1, 7, 320] {
            let mut resampler = Resampler::new(16_000, 8_000);
            assert_eq!(input.chunks(size).flat_map(|piece| resampler.push(piece)).collect::<Vec<_>>(), whole);
        }
        assert_eq!(Resampler::new(8_000, 16_000).push(&[0; 160]).len(), 320);
    }
}
