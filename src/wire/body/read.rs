//! Finds the parts of a body.

use std::borrow::Cow;
use std::ops::Range;

use crate::rule::Rule;
use crate::wire::scan::{before, find_any};
use crate::wire::sip::grammar::{Class, is_token, split_params, unquote};
use crate::wire::sip::{Header, Message};
use crate::wire::{Fault, offset_in};

pub const MAX_PARTS: usize = 100;
pub const MAX_NESTING: usize = 8;
const MAX_BOUNDARY: usize = 70;

static BOUNDARY: Class = Class::alphanumeric_and(b"'()+_,-./:=? ");

/// A bare body, or one part of a multipart body.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Part<'a> {
    /// The whole header value, with any parameters.
    pub content_type: Cow<'a, str>,
    /// The part's own header lines; empty for a bare body.
    pub head: &'a [u8],
    pub body: &'a [u8],
}

impl<'a> Part<'a> {
    /// Such as `application/sdp`, in the case that it was written in.
    pub fn media_type(&self) -> &str {
        split_params(&self.content_type).0
    }

    pub fn is(&self, media_type: &str) -> bool {
        // Most are written plainly, and then need no parsing.
        if find_any(self.content_type.as_bytes(), [b';', b' ', b'\t']).is_none() {
            return self.content_type == media_type || self.content_type.eq_ignore_ascii_case(media_type);
        }
        let (ours, theirs) = (self.media_type().split('/'), media_type.split('/'));
        ours.map(str::trim_ascii).map(Caseless).eq(theirs.map(Caseless))
    }

    pub fn is_xml(&self) -> bool {
        let suffix = self.media_type().rsplit(['+', '/']).next();
        suffix.is_some_and(|suffix| suffix.trim_ascii().eq_ignore_ascii_case("xml"))
    }

    /// Names and unfolded values.
    pub fn headers(&self) -> impl Iterator<Item = (&'a str, Cow<'a, str>)> + use<'a> {
        header_lines(self.head).filter_map(header)
    }

    pub fn header(&self, name: &str) -> Option<Cow<'a, str>> {
        self.headers().find(|(written, _)| written.eq_ignore_ascii_case(name)).map(|(_, value)| value)
    }
}

struct Caseless<'a>(&'a str);

impl PartialEq for Caseless<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.0.eq_ignore_ascii_case(other.0)
    }
}

/// The innermost parts in order, and the faults of the multipart structure.
#[derive(Debug, Default)]
pub struct Body<'a> {
    pub parts: Vec<Part<'a>>,
    /// Offsets count from the start of the body.
    pub faults: Vec<Fault>,
    whole: &'a [u8],
    seen: usize,
}

pub fn parts(message: &Message) -> Vec<Part<'_>> {
    Body::of(message).parts
}

/// Whether the body is compressed, or has another Content-Encoding. Nothing here undoes one.
pub fn is_encoded(message: &Message) -> bool {
    message.has(Header::ContentEncoding)
        && !message.body().is_empty()
        && message.values(Header::ContentEncoding).any(|coding| !coding.eq_ignore_ascii_case("identity"))
}

/// The content of the first part of this media type.
pub fn find<'a>(message: &'a Message, media_type: &str) -> Option<&'a [u8]> {
    match Part::whole(message)? {
        bare if bare.is(media_type) => Some(bare.body),
        bare if !bare.is_multipart() => None,
        _ => {
            let places =
                message.part_places(|| parts(message).iter().map(|part| PartPlace::of(part, message)).collect());
            places.iter().map(|place| place.part(message)).find(|part| part.is(media_type)).map(|part| part.body)
        }
    }
}

/// Where a part's content is in its message's body, which is searched many times.
pub(in crate::wire) struct PartPlace {
    content_type: Box<str>,
    content: Range<usize>,
}

impl PartPlace {
    fn of(part: &Part, message: &Message) -> Self {
        let start = offset_in(message.body(), part.body);
        Self { content_type: part.content_type.as_ref().into(), content: start..start + part.body.len() }
    }

    fn part<'a>(&'a self, message: &'a Message) -> Part<'a> {
        Part { content_type: Cow::Borrowed(&self.content_type), head: &[], body: &message.body()[self.content.clone()] }
    }
}

impl<'a> Part<'a> {
    /// The body as one piece, unless it is empty.
    pub fn whole(message: &'a Message) -> Option<Self> {
        let body = Some(message.body()).filter(|body| !body.is_empty())?;
        Some(Self { content_type: message.header(Header::ContentType).unwrap_or("").into(), head: &[], body })
    }

    pub fn is_multipart(&self) -> bool {
        before(&self.content_type, b'/').trim_ascii().eq_ignore_ascii_case("multipart")
    }
}

impl<'a> Body<'a> {
    pub fn of(message: &'a Message) -> Self {
        let mut body = Self { whole: message.body(), ..Self::default() };
        if let Some(part) = Part::whole(message) {
            body.add(part, 0);
        }
        body
    }

    fn fault(&mut self, rule: Rule, at: &[u8], text: impl Into<Cow<'static, str>>) {
        Fault::new(rule, offset_in(self.whole, at), text).add_to(&mut self.faults);
    }

    fn add(&mut self, part: Part<'a>, depth: usize) {
        if !part.is_multipart() {
            return self.parts.push(part);
        }
        if depth == MAX_NESTING {
            let text = format!("multipart bodies are nested deeper than the limit of {MAX_NESTING}");
            return self.fault(Rule::MULTIPART_LIMIT, part.body, text);
        }
        let Some(boundary) = split_params(&part.content_type).1.get("boundary").map(unquote).filter(|b| !b.is_empty())
        else {
            return self.fault(Rule::MULTIPART_BOUNDARY, part.body, "the multipart Content-Type names no boundary");
        };
        if boundary.len() > MAX_BOUNDARY || !BOUNDARY.spells(&boundary) || boundary.ends_with(' ') {
            let text = "the boundary is not 1 to 70 of the characters that RFC 2046 allows";
            self.fault(Rule::MULTIPART_BOUNDARY, part.body, text);
        }
        self.split(part.body, boundary.as_bytes(), depth);
    }

    fn split(&mut self, bytes: &'a [u8], boundary: &[u8], depth: usize) {
        let mut open = None;
        let mut bare_line_feed = false;
        for start in std::iter::once(0).chain(memchr::memchr_iter(b'\n', bytes).map(|at| at + 1)) {
            let Some((closes, len)) = delimiter(&bytes[start..], boundary) else { continue };
            if let Some(from) = open {
                let content: &[u8] = &bytes[from..start];
                let stripped = content.strip_suffix(b"\r\n");
                if stripped.is_none() && !content.is_empty() && !std::mem::replace(&mut bare_line_feed, true) {
                    self.fault(Rule::MULTIPART_LINE_END, &bytes[start - 1..], "a boundary follows LF without CR");
                }
                self.part(stripped.or(content.strip_suffix(b"\n")).unwrap_or(content), depth);
            } else if closes {
                self.fault(Rule::MULTIPART_BOUNDARY, &bytes[start..], "the multipart body closes before any part");
            }
            if closes || self.seen > MAX_PARTS {
                return;
            }
            open = Some(start + len);
        }
        let Some(from) = open else {
            return self.fault(
                Rule::MULTIPART_BOUNDARY,
                bytes,
                "no line of the body is the boundary that Content-Type names",
            );
        };
        self.fault(Rule::MULTIPART_UNCLOSED, &bytes[bytes.len()..], "the multipart body has no closing boundary");
        if !bytes[from..].trim_ascii().is_empty() {
            self.part(&bytes[from..], depth);
        }
    }

    fn part(&mut self, bytes: &'a [u8], depth: usize) {
        self.seen += 1;
        if self.seen > MAX_PARTS {
            return self.fault(
                Rule::MULTIPART_LIMIT,
                bytes,
                format!("the body has more than the limit of {MAX_PARTS} parts"),
            );
        }
        let (mut head, mut body) = (bytes, &bytes[bytes.len()..]);
        let mut content_type = None;
        for line in header_lines(bytes) {
            let at = offset_in(bytes, line);
            match header(line) {
                Some((name, value)) if name.eq_ignore_ascii_case("Content-Type") => {
                    content_type = content_type.or(Some(value))
                }
                Some(_) => {}
                None if matches!(line, b"\r\n" | b"\n") => {
                    (head, body) = (&bytes[..at], &bytes[at + line.len()..]);
                    break;
                }
                None => {
                    self.fault(Rule::MULTIPART_HEADER, line, "no empty line parts a part's headers from its content");
                    (head, body) = bytes.split_at(at);
                    break;
                }
            }
        }
        self.add(Part { content_type: content_type.unwrap_or("text/plain".into()), head, body }, depth + 1);
    }
}

/// If `text` opens with a boundary line: whether it is the closing one, and its length.
fn delimiter(text: &[u8], boundary: &[u8]) -> Option<(bool, usize)> {
    let rest = text.strip_prefix(b"--")?.strip_prefix(boundary)?;
    let (closes, rest) = rest.strip_prefix(b"--").map_or((false, rest), |rest| (true, rest));
    let padding = rest.iter().take_while(|byte| matches!(byte, b' ' | b'\t' | b'\r')).count();
    match &rest[padding..] {
        [] => Some((closes, text.len())),
        [b'\n', after @ ..] => Some((closes, text.len() - after.len())),
        _ => None,
    }
}

/// Lines with their endings, a folded one whole.
fn header_lines(mut rest: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let empty = rest.starts_with(b"\r\n") || rest.starts_with(b"\n");
        let end = memchr::memchr_iter(b'\n', rest).find(|at| empty || !matches!(rest.get(at + 1), Some(b' ' | b'\t')));
        let line;
        (line, rest) = rest.split_at(end.map_or(rest.len(), |at| at + 1));
        (!line.is_empty()).then_some(line)
    })
}

fn header(line: &[u8]) -> Option<(&str, Cow<'_, str>)> {
    let (name, value) = line.split_at(memchr::memchr(b':', line)?);
    let name = str::from_utf8(name.trim_ascii_end()).ok().filter(|name| is_token(name))?;
    let value = String::from_utf8_lossy(value[1..].trim_ascii());
    Some((
        name,
        if value.contains('\n') { value.lines().map(str::trim).collect::<Vec<_>>().join(" ").into() } else { value },
    ))
}
