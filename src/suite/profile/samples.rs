//! The user's own speech samples.

use std::path::Path;
use std::time::Duration;

use super::Profile;
use crate::audio::{duration_of, quality, wav};
use crate::population::Period;

const SHORTEST_SAMPLE: Duration = Duration::from_secs(2);
/// The silence around a sample, and time to release the floor.
const SAMPLE_OVERHEAD: Duration = Duration::from_secs(2);

impl Profile {
    /// The sound in one of `voice.samples`, or why it cannot be used.
    pub fn speech_sample(&self, path: &Path) -> Result<Vec<i16>, String> {
        let complain = |cause: &dyn std::fmt::Display| format!("the speech sample {}: {cause}", path.display());
        let file = std::fs::read(path).map_err(|error| complain(&error))?;
        let sound = wav::read(&file).map_err(|error| complain(&error))?;
        let longest = Duration::from(self.population.floor.stop_talking).saturating_sub(SAMPLE_OVERHEAD);
        let length = duration_of(sound.len());
        if !(SHORTEST_SAMPLE..=longest).contains(&length) {
            let [length, shortest, longest] = [length, SHORTEST_SAMPLE, longest].map(Period);
            return Err(complain(&format!(
                "it lasts {length}, and one talk burst has room for {shortest} to {longest}"
            )));
        }
        if !quality::is_scorable(&sound) {
            return Err(complain(&"it is silent, or as steady as a tone"));
        }
        Ok(sound)
    }
}
