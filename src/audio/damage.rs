//! Ways to spoil speech on purpose, to show that the checks notice.

use std::f32::consts::{SQRT_2, TAU};

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::level::SPEECH_RMS;
use super::{RATE, speech};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Damage {
    /// Loses this percentage of the frames, at random.
    Loss(u8),
    /// Adds white noise this many decibels below speech at -26 dBov.
    Noise(i8),
    Silence,
    /// A steady 1 kHz tone in place of the speech.
    Tone,
    /// Other words in place of the speech.
    WrongSentence,
}

/// Damages one stream, the same way in every run.
#[derive(Debug)]
pub struct Damager {
    damage: Damage,
    random: fastrand::Rng,
    position: usize,
}

impl Damager {
    pub fn new(damage: Damage) -> Self {
        Self { damage, random: fastrand::Rng::with_seed(862), position: 0 }
    }

    /// Changes a frame in place. `false` means that the frame is lost; only `Loss` does that, and it ignores the sound.
    pub fn apply(&mut self, frame: &mut [i16]) -> bool {
        let positions = self.position..;
        self.position += frame.len();
        match self.damage {
            Damage::Loss(percent) => return self.random.u8(..100) >= percent,
            Damage::Noise(below) => {
                let peak = SPEECH_RMS * 10f32.powf(-f32::from(below) / 20.0) * 3f32.sqrt();
                for sample in frame {
                    *sample = sample.saturating_add((peak * (2.0 * self.random.f32() - 1.0)) as i16);
                }
            }
            Damage::Silence => frame.fill(0),
            Damage::Tone => {
                let period = RATE as usize / 1000;
                for (sample, at) in frame.iter_mut().zip(positions) {
                    *sample = (SPEECH_RMS * SQRT_2 * (TAU * (at % period) as f32 / period as f32).sin()) as i16;
                }
            }
            Damage::WrongSentence => {
                let words = speech::other_sentence();
                for (sample, at) in frame.iter_mut().zip(positions) {
                    *sample = words[at % words.len()];
                }
            }
        }
        true
    }
}
