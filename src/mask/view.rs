//! A text with its escapes undone, which remembers where each byte came from.

use std::borrow::Cow;
use std::ops::Range;

pub(super) struct View<'t> {
    bytes: Cow<'t, [u8]>,
    /// For each byte and for the end, its place in the original. `None` for the original itself.
    origins: Option<Vec<usize>>,
}

/// What an escape stands for.
enum Meant {
    Byte(u8),
    Character(char),
    /// The zeros of UTF-16.
    Nothing,
}

impl<'t> View<'t> {
    pub fn of(text: &'t [u8]) -> Self {
        Self { bytes: text.into(), origins: None }
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub fn in_original(&self, place: Range<usize>) -> Range<usize> {
        self.origin(place.start)..self.origin(place.end)
    }

    fn origin(&self, at: usize) -> usize {
        self.origins.as_ref().map_or(at, |origins| origins[at])
    }

    /// Without the escapes of URLs, XML, JSON and C. `None` if there are none.
    pub fn unescaped(&self) -> Option<Self> {
        let text = self.bytes();
        memchr::memchr3(b'%', b'&', b'\\', text).or_else(|| memchr::memchr(0, text))?;
        let (mut bytes, mut origins, mut at) = (Vec::new(), Vec::new(), 0);
        while at < text.len() {
            let (meant, length) = escape(&text[at..]).unwrap_or((Meant::Byte(text[at]), 1));
            match meant {
                Meant::Byte(byte) => bytes.push(byte),
                Meant::Character(character) => bytes.extend(character.encode_utf8(&mut [0; 4]).bytes()),
                Meant::Nothing => {}
            }
            origins.resize(bytes.len(), self.origin(at));
            at += length;
        }
        origins.push(self.origin(text.len()));
        (bytes.len() < text.len()).then(|| Self { bytes: bytes.into(), origins: Some(origins) })
    }
}

/// The escape that the text begins with, and its length.
fn escape(text: &[u8]) -> Option<(Meant, usize)> {
    let number = |digits: &[u8], radix| u32::from_str_radix(str::from_utf8(digits).ok()?, radix).ok();
    let hex = |place: Range<usize>| number(text.get(place)?, 16);
    let ended_by = |end: u8, start: usize, radix| {
        let digits = text[start..].iter().take(8).position(|byte| *byte == end)?;
        Some((Meant::Character(char::from_u32(number(&text[start..start + digits], radix)?)?), start + digits + 1))
    };
    match text {
        [0, ..] => Some((Meant::Nothing, 1)),
        [b'%', ..] => Some((Meant::Byte(hex(1..3)? as u8), 3)),
        [b'&', b'#', b'x' | b'X', ..] => ended_by(b';', 3, 16),
        [b'&', b'#', ..] => ended_by(b';', 2, 10),
        [b'&', name @ ..] => [("amp;", b'&'), ("lt;", b'<'), ("gt;", b'>'), ("quot;", b'"'), ("apos;", b'\'')]
            .into_iter()
            .find(|(entity, _)| name.starts_with(entity.as_bytes()))
            .map(|(entity, byte)| (Meant::Byte(byte), 1 + entity.len())),
        [b'\\', b'x', ..] => Some((Meant::Byte(hex(2..4)? as u8), 4)),
        [b'\\', b'u', b'{', ..] => ended_by(b'}', 3, 16),
        [b'\\', b'u', ..] => {
            let units = [hex(2..6)? as u16, hex(8..12).unwrap_or_default() as u16];
            let character = char::decode_utf16(units).next()?.ok()?;
            Some((Meant::Character(character), 6 * character.len_utf16()))
        }
        [b'\\', b'n', ..] => Some((Meant::Byte(b'\n'), 2)),
        [b'\\', b'r', ..] => Some((Meant::Byte(b'\r'), 2)),
        [b'\\', b't', ..] => Some((Meant::Byte(b'\t'), 2)),
        [b'\\', mark, ..] if mark.is_ascii_punctuation() => Some((Meant::Byte(*mark), 2)),
        _ => None,
    }
}

/// Without what differs between letter cases, the two alphabets of base64, and a space and its form in a query.
pub(super) fn folded(text: &[u8]) -> Vec<u8> {
    let fold = |byte: &u8| match byte {
        b' ' | b'-' => b'+',
        b'_' => b'/',
        _ => byte.to_ascii_lowercase(),
    };
    text.iter().map(fold).collect()
}
