//! Makes the bytes of a device or a file safe to show: on a terminal, in XML and in HTML.

use std::{borrow::Cow, fmt::Write};

/// Longest single value in a rendered report. `results.json` holds all of it.
const MAX_LINE_CHARS: usize = 2000;

/// Writes invalid UTF-8, control characters and marks that reorder text as escapes. Lines and tabs stay; CRLF is a line end.
pub fn visible(bytes: impl AsRef<[u8]>) -> String {
    let mut shown = String::with_capacity(bytes.as_ref().len());
    for chunk in bytes.as_ref().utf8_chunks() {
        let mut characters = chunk.valid().chars().peekable();
        while let Some(character) = characters.next() {
            match character {
                '\r' if characters.peek() == Some(&'\n') => {}
                '\n' | '\t' => shown.push(character),
                _ => push_visible(&mut shown, character),
            }
        }
        for byte in chunk.invalid() {
            let _ = write!(shown, "\\x{byte:02x}");
        }
    }
    shown
}

/// Like [`visible`], for a value that must stay on one line of bounded length.
pub fn visible_line(text: &str) -> String {
    let mut shown = String::new();
    let mut characters = text.chars();
    characters.by_ref().take(MAX_LINE_CHARS).for_each(|character| push_visible(&mut shown, character));
    if !characters.as_str().is_empty() {
        let _ = write!(shown, "... ({} more bytes)", characters.as_str().len());
    }
    shown
}

/// Like [`visible`], for a whole output. Its escapes are those of JSON, so that JSON keeps its meaning.
pub fn visible_output(text: &str) -> Cow<'_, str> {
    let is_hidden = |(offset, character): &(usize, char)| match character {
        '\n' | '\t' => false,
        '\r' => !text[offset + 1..].starts_with('\n'),
        other => other.is_control() || is_invisible(*other),
    };
    if !text.char_indices().any(|place| is_hidden(&place)) {
        return text.into();
    }
    let shown = |place: (usize, char)| match is_hidden(&place) {
        true => format!("\\u{:04x}", u32::from(place.1)),
        false => place.1.into(),
    };
    text.char_indices().map(shown).collect::<String>().into()
}

fn is_invisible(character: char) -> bool {
    matches!(
        character,
        '\u{80}'..='\u{9f}'
            | '\u{61c}'
            | '\u{200b}'..='\u{200f}'
            | '\u{2028}'..='\u{202e}'
            | '\u{2060}'..='\u{206f}'
            | '\u{feff}'
            | '\u{fffe}'
            | '\u{ffff}'
    )
}

fn push_visible(shown: &mut String, character: char) {
    match character {
        '\n' | '\r' | '\t' => shown.extend(character.escape_default()),
        '\0'..='\x1f' | '\x7f' => {
            let _ = write!(shown, "\\x{:02x}", u32::from(character));
        }
        _ if is_invisible(character) => shown.extend(character.escape_unicode()),
        _ => shown.push(character),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_a_terminal_or_xml_cannot_take_becomes_an_escape() {
        assert_eq!(visible(b"a\x1b[2J\xff\r\nb\rc\0"), "a\\x1b[2J\\xff\nb\\rc\\x00");
        assert_eq!(visible("é\u{9b}\u{202e}\u{ffff}"), "é\\u{9b}\\u{202e}\\u{ffff}");
    }

    #[test]
    fn a_line_stays_one_short_line() {
        assert_eq!(visible_line("a\r\nPASS b"), "a\\r\\nPASS b");
        assert!(visible_line(&"é".repeat(MAX_LINE_CHARS + 3)).ends_with("é... (6 more bytes)"));
    }
}
