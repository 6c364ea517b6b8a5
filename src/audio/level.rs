//! How loud sound is.

use super::FRAME_SAMPLES;

/// The RMS of speech at -26 dBov, the usual level for listening tests.
pub const SPEECH_RMS: f32 = 1642.0;
/// A frame is active when it is within 16 dB of the active level, the margin of ITU-T P.56.
const ACTIVITY_MARGIN: f32 = 0.16;

pub fn rms(sound: &[i16]) -> f32 {
    let mut energy = 0;
    for &sample in sound {
        energy += sample as i64 * sample as i64;
    }
    (energy as f32 / sound.len().max(1) as f32).sqrt()
}

/// The RMS of each frame.
pub fn envelope(sound: &[i16]) -> Vec<f32> {
    sound.chunks(FRAME_SAMPLES).map(rms).collect()
}

/// The RMS of the frames that are not pauses; zero for silence.
pub fn active_rms(sound: &[i16]) -> f32 {
    let envelope = envelope(sound);
    let above = |floor: f32| {
        let active: Vec<f32> = envelope.iter().filter(|&&level| level > floor).map(|level| level * level).collect();
        (active.iter().sum::<f32>() / active.len().max(1) as f32).sqrt()
    };
    (0..3).fold(0.0, |level, _| above(level * ACTIVITY_MARGIN))
}

/// The same speech at -26 dBov.
pub fn normalised(sound: &[i16]) -> Vec<i16> {
    let gain = SPEECH_RMS / active_rms(sound).max(1.0);
    sound.iter().map(|&sample| (sample as f32 * gain) as i16).collect()
}

/// An index loop, because iterators are several times slower in an unoptimised build, where this also runs in real time.
pub fn dot(left: &[f32], right: &[f32]) -> f32 {
    let (mut sum, mut index, length) = (0.0, 0, left.len());
    while index < length {
        sum += left[index] * right[index];
        index += 1;
    }
    sum
}
