//! Finds secrets in text and bytes, and overwrites them.

pub mod command;
mod places;
#[cfg(test)]
mod tests;
mod view;

use std::borrow::Cow;
use std::collections::VecDeque;
use std::ops::Range;

use base64::prelude::{BASE64_STANDARD, BASE64_STANDARD_NO_PAD, Engine};
use bytes::Bytes;
use foldhash::HashSet;
use memchr::memmem;

pub use places::is_secret_name;
use view::{View, folded};

/// Stands for a secret where its length need not be kept.
pub const HIDDEN: &str = "(secret)";

/// A shorter secret is found only as a word of its own, and no shorter piece of one is looked for.
const PIECE: usize = 8;
/// A piece of this length is no chance likeness, even if it has only letters.
const LONG_PIECE: usize = 12;
/// Of the beginning of a secret: enough before `...`, and enough before anything.
const CUT_BEGINNING: usize = 4;
const LONG_BEGINNING: usize = 24;
const MOST_LEARNT: usize = 64;

/// Knows secrets by their values, and by the places that protocols have for them. The default knows only the places.
/// Each byte of a secret becomes an asterisk, so that Content-Length and the positions in findings stay true.
#[derive(Clone, Default)]
pub struct Mask {
    /// Like the others, folded.
    given: Vec<Vec<u8>>,
    pieces: HashSet<[u8; PIECE]>,
    /// What stood in such a place, the latest last.
    learnt: VecDeque<Vec<u8>>,
}

impl Mask {
    pub fn add(&mut self, secret: impl AsRef<[u8]>) {
        let secret = secret.as_ref().trim_ascii();
        // These would be a status code, or any short word.
        if secret.len() < 3 || secret.len() == 3 && secret.iter().all(u8::is_ascii_digit) {
            return;
        }
        self.given.extend([folded(secret), folded(BASE64_STANDARD_NO_PAD.encode(secret).as_bytes())]);
        let hex: String = secret.iter().map(|byte| format!("{byte:02x}")).collect();
        // Within a longer text in base64, it can begin at any of three places in a group.
        let in_base64 = (0..3).map(|skip| BASE64_STANDARD_NO_PAD.encode(&secret[skip..]).into_bytes());
        for form in in_base64.chain([secret.to_vec(), hex.into_bytes()]) {
            self.pieces.extend(folded(&form).array_windows::<PIECE>());
        }
    }

    /// Whether it knows no secret by its value.
    pub fn is_empty(&self) -> bool {
        self.given.is_empty() && self.learnt.is_empty()
    }

    /// Leaves alone what this text shows anyway. To mask a password that is also a user's name would give it away.
    pub fn spare(&mut self, public: &[u8]) {
        if self.is_empty() {
            return;
        }
        let public = folded(public);
        self.given.retain(|secret| secret.len() >= LONG_PIECE || copies(secret, &public).is_empty());
        for piece in public.array_windows::<PIECE>() {
            self.pieces.remove(piece);
        }
    }

    /// Remembers the credentials in a message, so that they are found where something else repeats them.
    pub fn learn(&mut self, message: &[u8]) {
        for place in places::secrets_in(message) {
            let written = &message[place];
            let basic = BASE64_STANDARD.decode(written).ok().and_then(|login| String::from_utf8(login).ok());
            let password = basic.as_ref().and_then(|login| Some(login.split_once(':')?.1.as_bytes()));
            let unescaped = View::of(written).unescaped();
            for secret in [Some(written), password, unescaped.as_ref().map(View::bytes)].into_iter().flatten() {
                let secret = folded(secret);
                if secret.len() >= PIECE && !self.learnt.contains(&secret) {
                    self.learnt.push_back(secret);
                }
            }
            self.learnt.drain(..self.learnt.len().saturating_sub(MOST_LEARNT));
        }
    }

    pub fn text<'t>(&self, text: &'t str) -> Cow<'t, str> {
        let whole_characters =
            |place: Range<usize>| text.floor_char_boundary(place.start)..text.ceil_char_boundary(place.end);
        match overwritten(text.as_bytes(), self.find(text.as_bytes()).into_iter().map(whole_characters)) {
            Some(bytes) => String::from_utf8_lossy(&bytes).into_owned().into(),
            None => text.into(),
        }
    }

    pub fn hide(&self, text: &mut String) {
        if let Cow::Owned(masked) = self.text(text) {
            *text = masked;
        }
    }

    pub fn hide_bytes(&self, bytes: &mut Bytes) {
        let masked = match str::from_utf8(bytes).map(|text| self.text(text)) {
            Ok(Cow::Owned(text)) => Some(text.into_bytes()),
            Ok(Cow::Borrowed(_)) => None,
            Err(_) => overwritten(bytes, self.find(bytes).into_iter()),
        };
        if let Some(masked) = masked {
            *bytes = masked.into();
        }
    }

    pub fn hide_json(&self, value: &mut serde_json::Value) {
        match value {
            serde_json::Value::String(text) => self.hide(text),
            serde_json::Value::Array(items) => items.iter_mut().for_each(|item| self.hide_json(item)),
            serde_json::Value::Object(members) => members.values_mut().for_each(|member| self.hide_json(member)),
            _ => {}
        }
    }

    /// In the text as it is, and with its escapes undone once and twice, as for XML in JSON.
    fn find(&self, text: &[u8]) -> Vec<Range<usize>> {
        let mut found = Vec::new();
        for view in std::iter::successors(Some(View::of(text)), View::unescaped).take(3) {
            let mut places = places::secrets_in(view.bytes());
            if !self.is_empty() {
                let text = folded(view.bytes());
                places.extend(self.given.iter().chain(&self.learnt).flat_map(|secret| copies(secret, &text)));
                places.extend(self.pieces_in(&text));
            }
            found.extend(places.into_iter().map(|place| view.in_original(place)));
        }
        found
    }

    /// What is left of a secret that was cut, wrapped or encoded.
    fn pieces_in(&self, text: &[u8]) -> Vec<Range<usize>> {
        let mut runs: Vec<Range<usize>> = Vec::new();
        for (at, _) in text.array_windows::<PIECE>().enumerate().filter(|(_, piece)| self.pieces.contains(*piece)) {
            match runs.last_mut() {
                Some(run) if at <= run.end => run.end = at + PIECE,
                _ => runs.push(at..at + PIECE),
            }
        }
        let is_no_word = |run: &[u8]| run.iter().any(u8::is_ascii_digit) && run.iter().any(u8::is_ascii_alphabetic);
        runs.retain(|run| run.len() >= LONG_PIECE || is_no_word(&text[run.clone()]));
        runs
    }
}

impl std::fmt::Debug for Mask {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Mask").finish_non_exhaustive()
    }
}

/// Where the secret stands whole, or its beginning does.
fn copies(secret: &[u8], text: &[u8]) -> Vec<Range<usize>> {
    let beginning = memmem::Finder::new(&secret[..secret.len().min(CUT_BEGINNING)]);
    let is_apart = |neighbour: Option<&u8>| !neighbour.is_some_and(u8::is_ascii_alphanumeric);
    let (mut found, mut from) = (Vec::new(), 0);
    while let Some(start) = beginning.find(&text[from..]).map(|at| from + at) {
        let length = secret.iter().zip(&text[start..]).take_while(|(ours, theirs)| ours == theirs).count();
        let (before, after) = (text[..start].last(), &text[start + length..]);
        let is_copy = match length == secret.len() {
            true => length >= PIECE || is_apart(before) && is_apart(after.first()),
            false => length >= LONG_BEGINNING || after.starts_with(b"..") || after.starts_with("…".as_bytes()),
        };
        found.extend(is_copy.then_some(start..start + length));
        from = start + if is_copy { length } else { 1 };
    }
    found
}

/// `None` if there is no place. Lines keep their ends, and a folded header its indentation.
fn overwritten(text: &[u8], places: impl ExactSizeIterator<Item = Range<usize>>) -> Option<Vec<u8>> {
    let mut copy = (places.len() > 0).then(|| text.to_vec())?;
    for at in places.flatten() {
        let is_indentation = matches!(text[at], b' ' | b'\t') && text[..at].ends_with(b"\n");
        if !matches!(text[at], b'\r' | b'\n') && !is_indentation {
            copy[at] = b'*';
        }
    }
    Some(copy)
}
