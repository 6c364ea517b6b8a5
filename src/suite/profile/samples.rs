//! The user's own speech samples.

use std::path::{Path, PathBuf};
use std::time::Duration;

use super::Profile;
use crate::audio::{duration_of, quality, wav};
use crate::population::Period;

const SHORTEST_SAMPLE: Duration = Duration::from_secs(2);
/// The silence around a sample, and time to release the floor.
const SAMPLE_OVERHEAD: Duration = Duration::from_secs(2);

#[derive(Debug, thiserror::Error)]
#[error("the speech sample {}: {flaw}", .path.display())]
pub struct SampleError {
    path: PathBuf,
    flaw: SampleFlaw,
}

#[derive(Debug, thiserror::Error)]
enum SampleFlaw {
    #[error(transparent)]
    Io(#[from] std::io::Error),
    #[error(transparent)]
    Wav(#[from] wav::WavError),
    #[error("it lasts {length}, and one talk burst has room for {} to {longest}", Period(SHORTEST_SAMPLE))]
    Length { length: Period, longest: Period },
    #[error("it is silent, or as steady as a tone")]
    NotSpeech,
}

impl Profile {
    /// The sound in one of `voice.samples`, or why it cannot be used.
    pub fn speech_sample(&self, path: &Path) -> Result<Vec<i16>, SampleError> {
        self.read_sample(path).map_err(|flaw| SampleError { path: path.into(), flaw })
    }

    fn read_sample(&self, path: &Path) -> Result<Vec<i16>, SampleFlaw> {
        let sound = wav::read_from(std::fs::File::open(path)?)?;
        let longest = Duration::from(self.population.floor.stop_talking).saturating_sub(SAMPLE_OVERHEAD);
        let length = duration_of(sound.len());
        if !(SHORTEST_SAMPLE..=longest).contains(&length) {
            return Err(SampleFlaw::Length { length: Period(length), longest: Period(longest) });
        }
        if !quality::is_scorable(&sound) {
            return Err(SampleFlaw::NotSpeech);
        }
        Ok(sound)
    }
}
