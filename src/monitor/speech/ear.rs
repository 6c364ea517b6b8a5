//! Tells speech from silence, noise and tones. It decodes, so it is given only packets that should not be there.

use crate::audio::{Codec, Decoder, FRAME_SAMPLES};

/// The mean magnitude of a frame at about -50 dBov.
const AUDIBLE: u32 = 80;
/// 400 ms.
const FEWEST_FRAMES: usize = 20;
/// 2 s. Older frames are forgotten, so that a long tone does not hide what follows it.
const MOST_FRAMES: usize = 100;

pub struct Ear {
    decoder: Decoder,
    /// Less than a frame, from a packet of another length.
    rest: Vec<i16>,
    /// Of each audible frame: its level, and how often it crosses zero.
    frames: Vec<[u32; 2]>,
}

impl Ear {
    pub fn new(codec: Codec) -> Self {
        Self { decoder: Decoder::new(codec), rest: Vec::new(), frames: Vec::new() }
    }

    /// Gives the number of frames in the payload.
    pub fn listen(&mut self, payload: &[u8]) -> usize {
        self.rest.extend(self.decoder.decode(payload).unwrap_or_default());
        let count = self.rest.len() / FRAME_SAMPLES;
        for frame in self.rest.chunks_exact(FRAME_SAMPLES) {
            let level = frame.iter().map(|sample| u32::from(sample.unsigned_abs())).sum::<u32>() / FRAME_SAMPLES as u32;
            let crossings = frame.windows(2).filter(|pair| (pair[0] < 0) != (pair[1] < 0)).count();
            self.frames.extend((level >= AUDIBLE).then_some([level, crossings as u32]));
        }
        self.rest.drain(..count * FRAME_SAMPLES);
        self.frames.drain(..self.frames.len().saturating_sub(MOST_FRAMES));
        count
    }

    /// Speech keeps changing in loudness and in pitch. Noise does neither, and tones have a few steady values.
    pub fn has_heard_speech(&self) -> bool {
        let varies = |feature: usize| {
            let mut values: Vec<_> = self.frames.iter().map(|frame| frame[feature]).collect();
            values.sort_unstable();
            let [low, middle, high] = [1, 3, 5].map(|sixths| values[values.len() * sixths / 6]);
            let apart = |lower: u32, upper: u32| upper * 100 >= lower * [125, 110][feature] && upper >= lower + 2;
            apart(low, middle) && apart(middle, high)
        };
        let steady = self.frames.windows(2).filter(|pair| pair[0][1].abs_diff(pair[1][1]) <= 1).count();
        self.frames.len() >= FEWEST_FRAMES && steady * 2 < self.frames.len() && varies(0) && varies(1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::audio::{Encoder, RATE, speech};

    /// After how many frames the sound is taken for speech.
    fn frames_until_speech(sound: &[i16], codec: Codec) -> Option<usize> {
        let (mut encoder, mut ear) = (Encoder::new(codec), Ear::new(codec));
        sound.chunks_exact(FRAME_SAMPLES).position(|frame| {
            ear.listen(&encoder.encode(frame));
            ear.has_heard_speech()
        })
    }

    fn sound(sample: impl FnMut(f32) -> f32) -> Vec<i16> {
        (0..RATE * 2).map(|index| index as f32 / RATE as f32).map(sample).map(|value| value as i16).collect()
    }

    #[test]
    fn every_voice_is_speech_within_a_second() {
        for voice in 0..speech::VOICES {
            for codec in [Codec::AMR_WB, Codec::PCMU] {
                let frames = frames_until_speech(speech::voice(voice).sound(), codec);
                assert!(frames.is_some_and(|frames| frames <= 50), "voice {voice}, {codec:?}: {frames:?}");
            }
        }
    }

    #[test]
    fn silence_noise_and_tones_are_not() {
        let tone = |hertz: f32, time: f32| 6000.0 * (hertz * time * std::f32::consts::TAU).sin();
        let mut random = fastrand::Rng::with_seed(1);
        for (name, sound) in [
            ("silence", sound(|_| 0.0)),
            ("noise", sound(|_| random.f32() * 2000.0 - 1000.0)),
            ("ringing", sound(|time| tone(440.0, time) + tone(480.0, time))),
            ("busy", sound(|time| if time % 0.35 < 0.17 { tone(425.0, time) } else { 0.0 })),
            ("two notes", sound(|time| if time % 0.5 < 0.25 { tone(600.0, time) } else { tone(900.0, time) / 2.0 })),
            ("three notes", sound(|time| tone([950.0, 1400.0, 1800.0][(time * 3.0) as usize % 3], time))),
            ("chime", sound(|time| tone(880.0, time) * (-3.0 * (time % 1.0)).exp())),
        ] {
            for codec in [Codec::AMR_WB, Codec::PCMA] {
                assert_eq!(frames_until_speech(&sound, codec), None, "{name}, {codec:?}");
            }
        }
    }
}
