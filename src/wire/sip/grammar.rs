//! The pieces that header values are made of: tokens, quoted strings, lists and parameters.

use std::borrow::Cow;
use std::str::FromStr;

use percent_encoding::percent_decode_str;

use crate::wire::scan::{cut, find_any, position};

/// A set of bytes: letters, digits and some more.
pub struct Class([bool; 256]);

impl Class {
    pub const fn alphanumeric_and(more: &[u8]) -> Self {
        let mut set = [false; 256];
        let mut byte = 0;
        while byte < 128 {
            set[byte] = (byte as u8).is_ascii_alphanumeric();
            byte += 1;
        }
        let mut index = 0;
        while index < more.len() {
            set[more[index] as usize] = true;
            index += 1;
        }
        Self(set)
    }

    #[inline]
    pub fn has(&self, byte: u8) -> bool {
        self.0[usize::from(byte)]
    }

    /// Whether `text` is one or more bytes of this class.
    pub fn spells(&self, text: &str) -> bool {
        !text.is_empty() && self.run(text.as_bytes()) == text.len()
    }

    /// How many bytes of this class `bytes` starts with.
    #[inline]
    pub fn run(&self, bytes: &[u8]) -> usize {
        let is_whole = |four: &&[u8; 4]| four.iter().fold(true, |all, byte| all & self.has(*byte));
        let whole = bytes.as_chunks().0.iter().take_while(is_whole).count() * 4;
        whole + bytes[whole..].iter().take_while(|byte| self.has(**byte)).count()
    }
}

pub static TOKEN: Class = Class::alphanumeric_and(b"-.!%*_+`'~");

pub fn is_token(text: &str) -> bool {
    TOKEN.spells(text)
}

/// Digits only: no sign, no space, no overflow.
pub fn number<T: FromStr>(text: &str) -> Option<T> {
    if text.starts_with('+') { None } else { text.parse().ok() }
}

/// The length, with both quotes, of the quoted string that `text` starts with.
pub fn quoted_len(text: &str) -> Option<usize> {
    let bytes = text.as_bytes();
    if bytes.first() != Some(&b'"') {
        return None;
    }
    let mut at = 1;
    loop {
        match bytes.get(at)? {
            b'"' => return Some(at + 1),
            b'\\' => at += 2,
            _ => at += 1,
        }
    }
}

/// The content of a quoted string; other text as it is.
pub fn unquote(text: &str) -> Cow<'_, str> {
    let Some(inner) = text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) else {
        return text.into();
    };
    if !inner.contains('\\') {
        return inner.into();
    }
    let mut chars = inner.chars();
    std::iter::from_fn(|| chars.next().and_then(|c| if c == '\\' { chars.next() } else { Some(c) })).collect()
}

pub fn quote(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}

/// The first `wanted` that is neither in quotes nor in angle brackets.
pub fn find_outside(text: &str, wanted: u8) -> Option<usize> {
    let bytes = text.as_bytes();
    let mut at = 0;
    loop {
        at += find_any(&bytes[at..], [wanted, b'"', b'<'])?;
        at += match bytes[at] {
            byte if byte == wanted => return Some(at),
            b'"' => quoted_len(&text[at..])?,
            _ => position(&text[at..], b'>')?,
        };
    }
}

/// The trimmed pieces between separators, empty ones too.
#[inline]
pub fn split(text: &str, separator: u8) -> impl Iterator<Item = &str> + Clone {
    let mut rest = Some(text);
    std::iter::from_fn(move || {
        let text = rest?;
        let end = find_outside(text, separator);
        rest = end.map(|end| &text[end + 1..]);
        Some(text[..end.unwrap_or(text.len())].trim_ascii())
    })
}

/// Parts `value;a=1;b` into `value` and its parameters.
pub fn split_params(text: &str) -> (&str, Params<'_>) {
    let (value, params) = text.split_at(find_outside(text, b';').unwrap_or(text.len()));
    (value.trim_ascii(), Params(params))
}

/// A short cut for the usual spelling: the token after `opening`, such as `;tag=`, if that opens the first parameter.
/// `None` says nothing, and the text then has to be parsed.
#[inline]
pub(super) fn plain_param<'a>(text: &'a str, opening: &str) -> Option<&'a str> {
    let rest = text[find_any(text.as_bytes(), [b';', b',', b'"', b'<'])?..].strip_prefix(opening)?;
    let (token, after) = rest.split_at(TOKEN.run(rest.as_bytes()));
    (!token.is_empty() && (after.is_empty() || after.starts_with(';'))).then_some(token)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Param<'a> {
    pub name: &'a str,
    /// As written, with any quotes.
    pub value: Option<&'a str>,
}

impl<'a> Param<'a> {
    pub fn parse(text: &'a str) -> Self {
        match cut(text, b'=') {
            Some((name, value)) => Self { name: name.trim_ascii(), value: Some(value.trim_ascii()) },
            None => Self { name: text, value: None },
        }
    }

    /// The values of a feature tag (RFC 3840): unquoted, split at commas and percent-decoded.
    pub fn feature_values(self) -> impl Iterator<Item = Cow<'a, str>> {
        let values = self.value.into_iter().flat_map(|value| value.trim_matches('"').split(','));
        values.map(|value| percent_decode_str(value.trim_ascii()).decode_utf8_lossy())
    }
}

/// Parameters as written, from the first `;` on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Params<'a>(pub &'a str);

impl<'a> Params<'a> {
    pub fn iter(self) -> impl Iterator<Item = Param<'a>> + Clone {
        split(self.0.strip_prefix(';').unwrap_or(self.0), b';').filter(|text| !text.is_empty()).map(Param::parse)
    }

    pub fn find(self, name: &str) -> Option<Param<'a>> {
        if self.0.len() < name.len() {
            return None;
        }
        self.iter().find(|param| param.name.eq_ignore_ascii_case(name))
    }

    /// The value as written; empty for a parameter that has none.
    pub fn get(self, name: &str) -> Option<&'a str> {
        self.find(name).map(|param| param.value.unwrap_or(""))
    }

    pub fn has(self, name: &str) -> bool {
        self.find(name).is_some()
    }

    /// Whether the feature tag `name` lists `value`.
    pub fn has_feature(self, name: &str, value: &str) -> bool {
        let tags = self.iter().filter(|param| param.name.eq_ignore_ascii_case(name));
        tags.flat_map(Param::feature_values).any(|listed| listed.eq_ignore_ascii_case(value))
    }
}
