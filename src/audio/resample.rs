//! Changing the sample rate, with a windowed-sinc low-pass filter.

use std::f64::consts::PI;

/// Half the filter's length, in samples of the lower rate.
const HALF_WIDTH: usize = 24;
/// The cut-off as a share of the lower Nyquist frequency: 3.8 kHz at 8 kHz.
const CUT_OFF: f64 = 0.95;

/// Converts a stream piece by piece. Output lags input by half the filter: 3 ms between 8 and 16 kHz.
#[derive(Clone, Debug)]
pub struct Resampler {
    /// One filter for each position that an output sample can have between two input samples.
    phases: Vec<Vec<f32>>,
    /// The distance between output samples, in phases.
    step: usize,
    /// Where in `pending` the next output's filter starts, in phases.
    position: usize,
    pending: Vec<f32>,
}

impl Resampler {
    pub fn new(from: u32, to: u32) -> Self {
        let common = gcd(from, to);
        let (count, step) = ((to / common) as usize, (from / common) as usize);
        let stretch = (f64::from(from) / f64::from(to)).max(1.0);
        let half = (HALF_WIDTH as f64 * stretch).ceil() as usize;
        let phases = (0..count).map(|phase| filter(half, phase as f64 / count as f64, CUT_OFF / stretch)).collect();
        Self { phases, step, position: 0, pending: vec![0.0; 2 * half - 1] }
    }

    pub fn push(&mut self, input: &[i16]) -> Vec<i16> {
        self.pending.extend(input.iter().map(|&sample| f32::from(sample)));
        let (count, taps) = (self.phases.len(), self.phases[0].len());
        let mut output = Vec::with_capacity(input.len() * count / self.step + 1);
        while let Some(window) = self.pending.get(self.position / count..self.position / count + taps) {
            output.push(dot(window, &self.phases[self.position % count]).round() as i16);
            self.position += self.step;
        }
        self.pending.drain(..self.position / count);
        self.position %= count;
        output
    }
}

/// Converts a whole recording, without delaying it.
pub fn resample(input: &[i16], from: u32, to: u32) -> Vec<i16> {
    if from == to {
        return input.to_vec();
    }
    let mut resampler = Resampler::new(from, to);
    let half = resampler.phases[0].len() / 2;
    resampler.pending.truncate(half - 1);
    let mut output = resampler.push(input);
    output.extend(resampler.push(&vec![0; half]));
    output
}

/// Taps for an output that lies `fraction` of a sample after input `half - 1`, under a Blackman window.
fn filter(half: usize, fraction: f64, cut_off: f64) -> Vec<f32> {
    let tap = |index: usize| {
        let distance = index as f64 + 1.0 - half as f64 - fraction;
        let (angle, edge) = (PI * distance * cut_off, PI * distance / half as f64);
        let sinc = if angle == 0.0 { 1.0 } else { angle.sin() / angle };
        (cut_off * sinc * (0.42 + 0.5 * edge.cos() + 0.08 * (2.0 * edge).cos())) as f32
    };
    (0..2 * half).map(tap).collect()
}

/// An index loop, because iterators are several times slower in an unoptimised build, where this also runs in real time.
pub(super) fn dot(left: &[f32], right: &[f32]) -> f32 {
    let (mut sum, mut index, length) = (0.0, 0, left.len());
    while index < length {
        sum += left[index] * right[index];
        index += 1;
    }
    sum
}

fn gcd(left: u32, right: u32) -> u32 {
    if right == 0 { left } else { gcd(right, left % right) }
}

#[cfg(test)]
mod tests {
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
