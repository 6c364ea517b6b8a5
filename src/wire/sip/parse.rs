//! The one pass that indexes a message.

use std::sync::Arc;

use super::grammar::{TOKEN, is_token, number};
use super::index::{HeaderDirectory, HeaderLine, IndexedText, Oddities, Span, StartLine};
use super::{Header, Message};
use crate::rule::Rule;
use crate::wire::scan::find_any;
use crate::wire::{Fault, offset_in};

pub const MAX_MESSAGE_BYTES: usize = 1 << 20;
pub const MAX_HEADERS: usize = 1000;

impl Message {
    /// Reads one datagram or file. Only bytes with no start line, or past a limit, are refused; for the rest see
    /// [`faults`](Self::faults).
    pub fn parse(bytes: impl AsRef<[u8]>) -> Result<Self, Fault> {
        IndexedText::read(bytes.as_ref()).map(Self::from)
    }

    /// Like [`parse`](Self::parse), for a message that was cut from a stream.
    pub(super) fn framed(bytes: &[u8]) -> Result<Self, Fault> {
        let mut indexed = IndexedText::read(bytes)?;
        if !indexed.directory.present.has(Header::ContentLength) {
            let text = "a message on a stream has no Content-Length";
            let fault = Fault::new(Rule::SIP_SYNTAX_CONTENT_LENGTH, indexed.body.range().start, text);
            fault.add_to(&mut indexed.oddities.get_or_insert_default().faults);
        }
        Ok(indexed.into())
    }

    /// Indexes what a draft wrote, however wrong its start line was meant to be.
    pub(super) fn written(bytes: &[u8], kind: StartLine, subject: Span) -> Self {
        let mut reader = HeadReader::new(bytes);
        let start_line = reader.line().unwrap_or_default();
        reader.headers();
        reader.finish(kind, start_line, subject).into()
    }
}

impl From<IndexedText> for Message {
    fn from(indexed: IndexedText) -> Self {
        Self(Arc::new(indexed))
    }
}

impl IndexedText {
    fn read(bytes: &[u8]) -> Result<Self, Fault> {
        if bytes.len() > MAX_MESSAGE_BYTES {
            return Err(too_large());
        }
        let mut reader = HeadReader::new(bytes);
        reader.at = bytes.iter().take_while(|byte| matches!(byte, b'\r' | b'\n')).count();
        let line = reader.line().unwrap_or_default();
        let (kind, subject) = start_line(bytes, line)?;
        reader.headers();
        if let Some(extra) = reader.entries.get(MAX_HEADERS) {
            let text = format!("the message has more than the limit of {MAX_HEADERS} header lines");
            return Err(Fault::new(Rule::SIP_LIMIT, extra.line as usize, text));
        }
        Ok(reader.finish(kind, line, subject))
    }
}

pub(super) fn too_large() -> Fault {
    Fault::new(Rule::SIP_LIMIT, 0, format!("the message is larger than the limit of {MAX_MESSAGE_BYTES} bytes"))
}

/// The Content-Length of a head that came on a stream, where all depends on it.
pub(super) fn stream_body_len(head: &[u8]) -> Result<Option<usize>, Fault> {
    let mut reader = HeadReader::new(head);
    let line = reader.line().unwrap_or_default();
    start_line(head, line)?;
    reader.headers();
    Ok(reader.declared_length()?.map(|(length, _)| length))
}

pub(super) fn start_line(bytes: &[u8], span: Span) -> Result<(StartLine, Span), Fault> {
    let line = bytes[span.range()].trim_ascii();
    let span_of = |part: &[u8]| Span::new(offset_in(bytes, part), offset_in(bytes, part) + part.len());
    let is_version = |word: &[u8]| word.get(..4).is_some_and(|start| start.eq_ignore_ascii_case(b"SIP/"));
    let not_sip = || {
        Fault::new(
            Rule::SIP_SYNTAX_START_LINE,
            span.range().start,
            "the first line is no SIP request line or status line",
        )
    };
    let (first, rest) = line.split_at(line.iter().position(u8::is_ascii_whitespace).ok_or_else(not_sip)?);
    let rest = rest.trim_ascii();
    if is_version(first) {
        let (code, reason) = rest.split_at(rest.iter().position(u8::is_ascii_whitespace).unwrap_or(rest.len()));
        let status = str::from_utf8(code).ok().and_then(number).filter(|status| code.len() == 3 && *status >= 100);
        let fault =
            || Fault::new(Rule::SIP_SYNTAX_START_LINE, offset_in(bytes, code), "the status code is not three digits");
        return Ok((StartLine::Response(status.ok_or_else(fault)?), span_of(reason.trim_ascii())));
    }
    let (uri, version) = rest.split_at(rest.iter().rposition(u8::is_ascii_whitespace).ok_or_else(not_sip)?);
    match str::from_utf8(first) {
        Ok(method) if is_token(method) && is_version(&version[1..]) => {
            Ok((StartLine::Request(method.into()), span_of(uri.trim_ascii())))
        }
        _ => Err(not_sip()),
    }
}

struct HeadReader<'a> {
    bytes: &'a [u8],
    at: usize,
    entries: Vec<HeaderLine>,
    faults: Vec<Fault>,
    folded: bool,
    bare_line_feed: bool,
}

impl<'a> HeadReader<'a> {
    fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, at: 0, entries: Vec::with_capacity(16), faults: Vec::new(), folded: false, bare_line_feed: false }
    }

    #[cold]
    fn fault(&mut self, rule: Rule, offset: usize, text: &'static str) {
        Fault::new(rule, offset, text).add_to(&mut self.faults);
    }

    /// The next line, without its ending.
    #[inline(always)]
    fn line(&mut self) -> Option<Span> {
        let (start, rest) = (self.at, &self.bytes[self.at..]);
        let Some(len) = find_any(rest, [b'\n']) else {
            self.at = self.bytes.len();
            return (!rest.is_empty()).then(|| Span::new(start, self.at));
        };
        self.at += len + 1;
        if rest[..len].ends_with(b"\r") {
            return Some(Span::new(start, start + len - 1));
        }
        if !std::mem::replace(&mut self.bare_line_feed, true) {
            self.fault(Rule::SIP_SYNTAX_LINE_END, start + len, "a line ends in LF without CR");
        }
        Some(Span::new(start, start + len))
    }

    fn headers(&mut self) {
        while let Some(line) = self.line() {
            let mut line = line.range();
            if line.is_empty() {
                return;
            }
            while matches!(self.bytes.get(self.at), Some(b' ' | b'\t')) {
                self.folded = true;
                line.end = self.line().map_or(line.end, |more| more.range().end);
            }
            self.header(line);
        }
        self.fault(Rule::SIP_SYNTAX_EMPTY_LINE, self.at, "no empty line ends the headers");
    }

    fn header(&mut self, range: std::ops::Range<usize>) {
        let line = &self.bytes[range.clone()];
        let (name, rest) = line.split_at(TOKEN.run(line));
        let (Some(value), Ok(name_len @ 1..)) = (rest.trim_ascii_start().strip_prefix(b":"), u16::try_from(name.len()))
        else {
            return self.fault(
                Rule::SIP_SYNTAX_HEADER,
                range.start + name.len(),
                "a header line is not a name, a colon and a value",
            );
        };
        let value = value.trim_ascii();
        let start = offset_in(self.bytes, value);
        let header = Header::find_bytes(name);
        self.entries.push(HeaderLine {
            header,
            name_len,
            line: range.start as u32,
            value: Span::new(start, start + value.len()),
        });
    }

    /// The length, and where it is written.
    fn declared_length(&self) -> Result<Option<(usize, usize)>, Fault> {
        let mut declared = None;
        for entry in self.entries.iter().filter(|entry| entry.header == Some(Header::ContentLength)) {
            let at = entry.value.range().start;
            let length = str::from_utf8(&self.bytes[entry.value.range()]).ok().and_then(number::<usize>);
            let length = length.ok_or_else(|| {
                Fault::new(Rule::SIP_SYNTAX_CONTENT_LENGTH, at, "Content-Length is not a number of bytes")
            })?;
            if declared.is_some_and(|(earlier, _)| earlier != length) {
                return Err(Fault::new(Rule::SIP_SYNTAX_CONTENT_LENGTH, at, "two Content-Length headers disagree"));
            }
            declared = Some((length, at));
        }
        Ok(declared)
    }

    fn body(&mut self) -> Span {
        let present = self.bytes.len() - self.at;
        match self.declared_length() {
            Ok(Some((length, _))) if length <= present => return Span::new(self.at, self.at + length),
            Ok(Some((length, at))) => {
                let text = format!("Content-Length is {length}, but only {present} bytes follow the headers");
                Fault::new(Rule::SIP_SYNTAX_CONTENT_LENGTH, at, text).add_to(&mut self.faults);
            }
            Ok(None) => {}
            Err(fault) => fault.add_to(&mut self.faults),
        }
        Span::new(self.at, self.bytes.len())
    }

    fn finish(mut self, kind: StartLine, start_line: Span, subject: Span) -> IndexedText {
        let body = self.body();
        let (text, bytes) = match str::from_utf8(self.bytes) {
            Ok(text) if !self.folded => (text.into(), None),
            checked => {
                if let Some(error) = checked.err().filter(|error| error.valid_up_to() < self.at) {
                    self.fault(Rule::SIP_SYNTAX_ENCODING, error.valid_up_to(), "the headers are not valid UTF-8");
                }
                let head = readable_copy(&self.bytes[..self.at], &mut self.entries);
                (String::from_utf8_lossy(&head).into_owned(), Some(self.bytes.into()))
            }
        };
        let (directory, Self { entries, faults, .. }) = (HeaderDirectory::of(&self.entries), self);
        let oddities = (bytes.is_some() || !faults.is_empty()).then(|| Box::new(Oddities { bytes, faults }));
        let remembered = Default::default();
        IndexedText { text, oddities, kind, start_line, subject, entries, directory, body, remembered }
    }
}

fn readable_copy(head: &[u8], entries: &mut [HeaderLine]) -> Vec<u8> {
    let mut copy = Vec::with_capacity(head.len());
    for chunk in head.utf8_chunks() {
        copy.extend_from_slice(chunk.valid().as_bytes());
        copy.extend(chunk.invalid().iter().map(|_| b'?'));
    }
    for entry in entries {
        let range = entry.value.range();
        let pieces = copy[range.clone()].split(|byte| *byte == b'\n').map(<[u8]>::trim_ascii);
        let unfolded = pieces.filter(|piece| !piece.is_empty()).collect::<Vec<_>>().join(&b' ');
        entry.value = Span::new(range.start, range.start + unfolded.len());
        // What the shorter value leaves over could be half a character.
        copy[range].fill(b' ');
        copy[entry.value.range()].copy_from_slice(&unfolded);
    }
    copy
}
