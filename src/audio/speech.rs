//! The speech that the harness sends. `fixtures/speech/NOTICE` gives its origin.

use std::collections::HashMap;
use std::sync::{Arc, LazyLock, Mutex, OnceLock, PoisonError};

use bytes::Bytes;

use super::level::{self, SPEECH_RMS};
use super::spectrum::{Fingerprint, fingerprints};
use super::{Codec, Encoder, FRAME_SAMPLES, RATE, wav};

macro_rules! clip {
    ($name:literal) => {
        include_bytes!(concat!("../../fixtures/speech/", $name, ".wav"))
    };
}

static CLIPS: [&[u8]; 5] = [
    clip!("librivox-0870"),
    clip!("librivox-0880"),
    clip!("librivox-0890"),
    clip!("librivox-0920"),
    clip!("librivox-0930"),
];

pub const BUILT_IN_SAMPLES: usize = 3;
/// The clips in each voice quality sample.
const SAMPLES: [&[usize]; BUILT_IN_SAMPLES] = [&[0], &[1, 2], &[3, 4]];
/// Each voice's clip, and where in it the voice starts, in frames after the pauses are gone.
const VOICE_STARTS: [(usize, usize); 6] = [(0, 0), (2, 0), (3, 0), (0, 140), (1, 0), (3, 130)];
pub const VOICES: usize = VOICE_STARTS.len();
const VOICE_FRAMES: usize = 125;
const MARGIN_SAMPLES: usize = RATE as usize / 2;

/// Sound in whole frames, which is coded once however many cases send it.
#[derive(Debug)]
pub struct Speech {
    pub name: String,
    /// The number of a [`voice`].
    pub voice: Option<usize>,
    sound: Vec<i16>,
    coded: Mutex<HashMap<Codec, Arc<[Bytes]>>>,
    fingerprints: OnceLock<Vec<Fingerprint>>,
}

impl Speech {
    fn new(name: String, voice: Option<usize>, mut sound: Vec<i16>) -> Arc<Self> {
        sound.resize(sound.len().next_multiple_of(FRAME_SAMPLES), 0);
        Arc::new(Self { name, voice, sound, coded: Mutex::default(), fingerprints: OnceLock::new() })
    }

    /// A voice quality sample: the sentences at -26 dBov, with half a second of silence around each.
    pub fn sample(name: String, sentences: &[Vec<i16>]) -> Arc<Self> {
        let mut sound = vec![0; MARGIN_SAMPLES];
        for sentence in sentences {
            sound.extend(level::normalised(sentence));
            sound.extend([0; MARGIN_SAMPLES]);
        }
        Self::new(name, None, sound)
    }

    pub fn sound(&self) -> &[i16] {
        &self.sound
    }

    pub(super) fn fingerprints(&self) -> &[Fingerprint] {
        self.fingerprints.get_or_init(|| fingerprints(&self.sound))
    }

    /// One RTP payload for each frame. The first call for a codec is slow, and others wait for it.
    pub fn payloads(&self, codec: Codec) -> Arc<[Bytes]> {
        let mut coded = self.coded.lock().unwrap_or_else(PoisonError::into_inner);
        let encode = || {
            let mut encoder = Encoder::new(codec);
            self.sound.chunks(FRAME_SAMPLES).map(|frame| encoder.encode(frame)).collect()
        };
        coded.entry(codec).or_insert_with(encode).clone()
    }
}

fn built_in(file: &[u8]) -> Vec<i16> {
    wav::read(file).expect("the built-in recordings are WAV files")
}

/// The three built-in voice quality samples, of 8 to 11 seconds.
pub fn samples() -> &'static [Arc<Speech>] {
    static BUILT: LazyLock<Vec<Arc<Speech>>> = LazyLock::new(|| {
        let build = |(clips, number): (&[usize], usize)| {
            let sentences: Vec<_> = clips.iter().map(|&clip| built_in(CLIPS[clip])).collect();
            Speech::sample(format!("sample {number}"), &sentences)
        };
        SAMPLES.into_iter().zip(1..).map(build).collect()
    });
    &BUILT
}

/// Words for a talk burst, to be repeated for as long as it lasts. Voices differ in their words and have no pauses,
/// so any part of a burst shows whose it is, and any silence in it is a gap. Numbers wrap at [`VOICES`].
pub fn voice(number: usize) -> &'static Arc<Speech> {
    static BUILT: [OnceLock<Arc<Speech>>; VOICES] = [const { OnceLock::new() }; VOICES];
    let number = number % VOICES;
    BUILT[number].get_or_init(|| {
        let (clip, start) = VOICE_STARTS[number];
        let sound = without_pauses(&level::normalised(&built_in(CLIPS[clip])));
        let words: Vec<_> = sound.chunks(FRAME_SAMPLES).skip(start).take(VOICE_FRAMES).collect();
        Speech::new(format!("voice {}", number + 1), Some(number), level::normalised(&words.concat()))
    })
}

/// A sentence that is in no sample and no voice.
pub(super) fn other_sentence() -> &'static [i16] {
    static BUILT: LazyLock<Vec<i16>> = LazyLock::new(|| level::normalised(&built_in(clip!("cards-005"))));
    &BUILT
}

/// Keeps the frames that are loud or next to a loud one.
fn without_pauses(sound: &[i16]) -> Vec<i16> {
    let envelope = level::envelope(sound);
    let is_kept =
        |at: usize| envelope.iter().take(at + 2).skip(at.saturating_sub(1)).any(|&level| level > SPEECH_RMS / 4.0);
    let frames = sound.chunks(FRAME_SAMPLES).enumerate();
    frames.filter_map(|(at, frame)| is_kept(at).then_some(frame)).collect::<Vec<_>>().concat()
}
