//! A stand-in for a radio's low-rate vocoder. Like one, it keeps only pitch, level and the shape of the spectrum, and
//! makes a new waveform from them. It is linear prediction with a buzz or a hiss as the source.

use std::f32::consts::PI;
use std::ops::RangeInclusive;

use super::level::dot;
use super::{NARROW_RATE, RATE, Resampler};

const ORDER: usize = 10;
/// 40 ms are looked at for each frame.
const WINDOW: usize = 320;
/// From 400 Hz down to 57 Hz, in samples.
const PERIODS: RangeInclusive<usize> = 20..=140;
/// Sound that is less like itself one period later is sent as hiss.
const LEAST_PERIODICITY: f32 = 0.3;

#[derive(Debug)]
pub struct Vocoder {
    narrow: Resampler,
    wide: Resampler,
    recent: Vec<f32>,
    /// The latest output first.
    spoken: [f32; ORDER],
    since_pulse: usize,
    random: fastrand::Rng,
}

impl Default for Vocoder {
    fn default() -> Self {
        Self {
            narrow: Resampler::new(RATE, NARROW_RATE),
            wide: Resampler::new(NARROW_RATE, RATE),
            recent: vec![0.0; WINDOW],
            spoken: [0.0; ORDER],
            since_pulse: 0,
            random: fastrand::Rng::with_seed(2400),
        }
    }
}

impl Vocoder {
    /// One frame of a stream.
    pub fn apply(&mut self, frame: &mut [i16]) {
        let input = self.narrow.push(frame);
        self.recent.extend(input.iter().map(|&sample| f32::from(sample)));
        self.recent.drain(..input.len());
        let ((predictor, level), period) = (spectrum_of(&self.recent), period_of(&self.recent));
        let output: Vec<i16> = input.iter().map(|_| self.speak(&predictor, level, period) as i16).collect();
        frame.iter_mut().zip(self.wide.push(&output)).for_each(|(sample, new)| *sample = new);
    }

    fn speak(&mut self, predictor: &[f32; ORDER], level: f32, period: Option<usize>) -> f32 {
        self.since_pulse += 1;
        let source = match period {
            Some(period) if self.since_pulse >= period => {
                self.since_pulse = 0;
                (period as f32).sqrt()
            }
            Some(period) => -1.0 / (period as f32).sqrt(),
            None => 3f32.sqrt() * (2.0 * self.random.f32() - 1.0),
        };
        let sample = level * source + dot(predictor, &self.spoken);
        self.spoken.rotate_right(1);
        self.spoken[0] = sample;
        sample
    }
}

/// The predictor, by the recursion of Levinson and Durbin, and the level of what it leaves unexplained.
fn spectrum_of(sound: &[f32]) -> ([f32; ORDER], f32) {
    let hann = |(at, sample): (usize, &f32)| sample * (PI * at as f32 / WINDOW as f32).sin().powi(2);
    let sound: Vec<f32> = sound.iter().enumerate().map(hann).collect();
    let likeness: Vec<f32> = (0..=ORDER).map(|lag| dot(&sound[lag..], &sound)).collect();
    // A little noise keeps the filter stable.
    let (mut predictor, mut error) = ([0.0; ORDER], likeness[0] * 1.0001 + 1.0);
    for order in 0..ORDER {
        let explained: f32 = (0..order).map(|at| predictor[at] * likeness[order - at]).sum();
        let (reflection, earlier) = ((likeness[order + 1] - explained) / error, predictor);
        (0..order).for_each(|at| predictor[at] -= reflection * earlier[order - 1 - at]);
        predictor[order] = reflection;
        error *= 1.0 - reflection * reflection;
    }
    (predictor, (error / (0.375 * WINDOW as f32)).sqrt())
}

fn period_of(sound: &[f32]) -> Option<usize> {
    let likeness = PERIODS.map(|period| (period, dot(&sound[period..], sound)));
    let (period, best) = likeness.max_by(|left, right| left.1.total_cmp(&right.1))?;
    (best > LEAST_PERIODICITY * dot(sound, sound)).then_some(period)
}
