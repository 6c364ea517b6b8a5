//! Ways to spoil speech on purpose, to show that the checks notice.

use std::f32::consts::{SQRT_2, TAU};

use super::level::SPEECH_RMS;
use super::vocoder::Vocoder;
use super::{RATE, speech};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Damage {
    /// Adds white noise this many decibels below speech at -26 dBov.
    Noise(i8),
    /// Changes the level by this many decibels.
    Gain(i8),
    /// A steady tone of this frequency in place of the speech.
    Tone(u16),
    /// Other words in place of the speech.
    WrongSentence,
    /// The speech as a low-rate vocoder rebuilds it.
    Vocoder,
}

/// Damages one stream, the same way in every run.
#[derive(Debug)]
pub struct Damager {
    damage: Damage,
    random: fastrand::Rng,
    position: usize,
    vocoder: Option<Vocoder>,
}

impl Damager {
    pub fn new(damage: Damage) -> Self {
        Self { damage, random: fastrand::Rng::with_seed(862), position: 0, vocoder: None }
    }

    pub fn apply(&mut self, frame: &mut [i16]) {
        let positions = self.position..;
        self.position += frame.len();
        match self.damage {
            Damage::Noise(below) => {
                let peak = SPEECH_RMS * 10f32.powf(-f32::from(below) / 20.0) * 3f32.sqrt();
                for sample in frame {
                    *sample = sample.saturating_add((peak * (2.0 * self.random.f32() - 1.0)) as i16);
                }
            }
            Damage::Gain(decibels) => {
                let factor = 10f32.powf(f32::from(decibels) / 20.0);
                frame.iter_mut().for_each(|sample| *sample = (f32::from(*sample) * factor) as i16);
            }
            Damage::Tone(hertz) => {
                for (sample, at) in frame.iter_mut().zip(positions) {
                    let turns = (at * usize::from(hertz) % RATE as usize) as f32 / RATE as f32;
                    *sample = (SPEECH_RMS * SQRT_2 * (TAU * turns).sin()) as i16;
                }
            }
            Damage::Vocoder => self.vocoder.get_or_insert_default().apply(frame),
            Damage::WrongSentence => {
                let words = speech::other_sentence();
                for (sample, at) in frame.iter_mut().zip(positions) {
                    *sample = words[at % words.len()];
                }
            }
        }
    }
}
