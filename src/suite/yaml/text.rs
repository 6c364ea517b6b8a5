//! Text files as editors save them.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::{Position, Problem};

pub const MAX_FILE_BYTES: usize = 4 << 20;

/// Reads a text file; see [`decode`].
pub fn read_text(path: &Path) -> Result<String, Problem> {
    decode(&path.display().to_string(), &read_bytes(path)?)
}

/// No more of a file than it takes to tell that it is too large.
pub fn read_bytes(path: &Path) -> Result<Vec<u8>, Problem> {
    let name = path.display().to_string();
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes))
        .map_err(|error| Problem::new(&Position::whole_file(&name), format!("cannot be read: {error}")))?;
    Ok(bytes)
}

/// UTF-8 or UTF-16, with or without a byte-order mark, to text whose lines end in LF.
pub fn decode(name: &str, bytes: &[u8]) -> Result<String, Problem> {
    if bytes.len() > MAX_FILE_BYTES {
        let cause = format!("the file is larger than the limit of {} MiB", MAX_FILE_BYTES >> 20);
        return Err(Problem::new(&Position::whole_file(name), cause));
    }
    let text = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => Err((String::new(), "the file is in UTF-32".to_owned())),
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes),
        [1..=0x7F, 0, ..] => utf16(bytes, u16::from_le_bytes),
        [0, 1..=0x7F, ..] => utf16(bytes, u16::from_be_bytes),
        _ => utf8(bytes),
    };
    let text = text.map_err(|(before, cause)| {
        Problem::new(&Position::after(name, &tidy(&before)), cause).hint("save the file as UTF-8")
    })?;
    let text = tidy(&text);
    match text.find('\0') {
        Some(offset) => {
            Err(Problem::new(&Position::after(name, &text[..offset]), "a NUL byte: this is not a text file"))
        }
        None => Ok(text),
    }
}

/// The text, or the text before the fault and the fault.
type Decoded = Result<String, (String, String)>;

fn utf8(bytes: &[u8]) -> Decoded {
    str::from_utf8(bytes).map(str::to_owned).map_err(|error| {
        let (before, rest) = bytes.split_at(error.valid_up_to());
        let cause =
            format!("byte 0x{:02X} is not UTF-8; the file may be in a legacy code page such as Windows-1252", rest[0]);
        (String::from_utf8_lossy(before).into_owned(), cause)
    })
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Decoded {
    let (pairs, odd) = bytes.as_chunks::<2>();
    let mut text = String::new();
    for decoded in char::decode_utf16(pairs.iter().copied().map(unit)) {
        match decoded {
            Ok(character) => text.push(character),
            Err(_) => return Err((text, "the UTF-16 text has half a surrogate pair".to_owned())),
        }
    }
    if odd.is_empty() { Ok(text) } else { Err((text, "the UTF-16 text ends in the middle of a character".to_owned())) }
}

fn tidy(text: &str) -> String {
    text.trim_start_matches('\u{FEFF}').replace("\r\n", "\n").replace('\r', "\n")
}
