//! Puts recordings into the page until it has had its share; the rest play from the evidence folder.

use std::{collections::HashMap, fs, path::Path};

use base64::prelude::{BASE64_STANDARD, Engine};

use crate::{report::visible::visible_line, result::Recording};

/// Most bytes of WAV inside one page.
pub const MAX_EMBEDDED_AUDIO: usize = 6 << 20;

pub struct Player {
    pub label: String,
    pub file: String,
    pub sound: Sound,
}

pub enum Sound {
    /// Base64, and the number by which others refer to it.
    Embedded(usize, String),
    /// The same bytes as an embedded one, as when several cases send one sample.
    SameAs(usize),
    Beside,
    Missing,
}

pub struct Players<'a> {
    folder: &'a Path,
    embedded: HashMap<Vec<u8>, usize>,
    room: usize,
}

impl<'a> Players<'a> {
    pub fn new(folder: &'a Path) -> Self {
        Self { folder, embedded: HashMap::new(), room: MAX_EMBEDDED_AUDIO }
    }

    pub fn player(&mut self, recording: &Recording) -> Player {
        let sound = fs::read(self.folder.join(&recording.file)).map_or(Sound::Missing, |wav| self.sound(wav));
        Player { label: visible_line(&recording.label), file: recording.file.clone(), sound }
    }

    fn sound(&mut self, wav: Vec<u8>) -> Sound {
        if let Some(&number) = self.embedded.get(&wav) {
            return Sound::SameAs(number);
        }
        let Some(room) = self.room.checked_sub(wav.len()) else { return Sound::Beside };
        self.room = room;
        let (number, text) = (self.embedded.len(), BASE64_STANDARD.encode(&wav));
        self.embedded.insert(wav, number);
        Sound::Embedded(number, text)
    }
}
