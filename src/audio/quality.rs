//! Voice quality: whether a sample arrived at all, and its PESQ score.

use super::level::{active_rms, dot, envelope};
use super::{FRAME_SAMPLES, NARROW_RATE, RATE, resample};

/// Speech reaches 0.69 even with 30% loss; tones, noise and other sentences stay under 0.4.
const LEAST_CORRELATION: f32 = 0.5;
/// How much of either end of a sample a recording may lack, in frames.
const MOST_CLIPPED: usize = 50;

/// A recording in which the sample was found, cut to the same stretch.
#[derive(Clone, Debug)]
pub struct Received {
    pub sound: Vec<i16>,
    /// Where the sample starts in the recording, in samples; negative if the recording starts later.
    pub offset: isize,
    /// Level of the speech against that of the sample, in decibels.
    pub gain: f32,
}

/// PESQ cannot be asked whether speech arrived: it gives silence its best score.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[error(
    "speech not received: the recording follows the sample with a correlation of {0:.2}, under {LEAST_CORRELATION}"
)]
pub struct NotReceived(pub f32);

/// Finds a sample in a recording by the rise and fall of its level.
pub fn locate(sample: &[i16], recording: &[i16]) -> Result<Received, NotReceived> {
    let wanted = centred(&envelope(sample));
    let margin = [0.0; MOST_CLIPPED];
    let got = [&margin[..], &envelope(recording), &margin].concat();
    let correlation = |window: &[f32]| {
        let window = centred(window);
        dot(&wanted, &window) / (dot(&wanted, &wanted) * dot(&window, &window)).sqrt().max(f32::MIN_POSITIVE)
    };
    let correlations = got.windows(wanted.len().max(1)).map(correlation).enumerate();
    let (lag, best) = correlations.max_by(|left, right| left.1.total_cmp(&right.1)).unwrap_or_default();
    if best < LEAST_CORRELATION {
        return Err(NotReceived(best));
    }
    let offset = (lag.cast_signed() - MOST_CLIPPED.cast_signed()) * FRAME_SAMPLES.cast_signed();
    let at = |index: usize| index.checked_add_signed(offset).and_then(|index| recording.get(index).copied());
    let sound: Vec<i16> = (0..sample.len()).map(|index| at(index).unwrap_or(0)).collect();
    let gain = 20.0 * (active_rms(&sound) / active_rms(sample)).log10();
    Ok(Received { sound, offset, gain })
}

/// Whether sound rises and falls enough for [`locate`] to tell it from a tone or from silence.
pub fn is_scorable(sound: &[i16]) -> bool {
    let (swing, level) = (centred(&envelope(sound)), active_rms(sound));
    level > 1.0 && (dot(&swing, &swing) / swing.len() as f32).sqrt() > level / 4.0
}

fn centred(values: &[f32]) -> Vec<f32> {
    let mean = values.iter().sum::<f32>() / values.len() as f32;
    values.iter().map(|value| value - mean).collect()
}

/// Whether this build can score by P.862.
pub const HAS_PESQ: bool = cfg!(feature = "pesq");

#[derive(Debug, thiserror::Error)]
pub enum PesqError {
    #[cfg(feature = "pesq")]
    #[error("PESQ gave no score: {0}")]
    Failed(#[from] pesq::PesqError),
    #[cfg(feature = "pesq")]
    #[error("PESQ gave no number")]
    NotFinite,
    #[cfg(not(feature = "pesq"))]
    #[error("this build has no `pesq` feature")]
    NotBuilt,
}

/// MOS-LQO by ITU-T P.862 with the P.862.1 mapping.
pub fn pesq(sample: &[i16], received: &Received) -> Result<f64, PesqError> {
    narrowband_score(&resample(sample, RATE, NARROW_RATE), &resample(&received.sound, RATE, NARROW_RATE))
}

#[cfg(feature = "pesq")]
fn narrowband_score(sample: &[i16], received: &[i16]) -> Result<f64, PesqError> {
    let raw = pesq::pesq_8k(sample, received)?;
    let score = f64::from(pesq::score::mos_lqo(f64::from(raw)));
    if score.is_finite() { Ok(score) } else { Err(PesqError::NotFinite) }
}

#[cfg(not(feature = "pesq"))]
fn narrowband_score(_: &[i16], _: &[i16]) -> Result<f64, PesqError> {
    Err(PesqError::NotBuilt)
}
