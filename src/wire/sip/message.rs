//! A message as it travelled, and what can be asked of it.

use std::fmt;
use std::sync::Arc;

use super::grammar::{plain_param, split, split_params};
use super::index::{HeaderLine, IndexedText, LazySpan, Span, StartLine};
use super::{Address, CSeq, Header, Method, Name, Via, Warning};
use crate::wire::body::PartPlace;
use crate::wire::{Fault, offset_in};

/// A clone shares the bytes and the index.
#[derive(Clone)]
pub struct Message(pub(super) Arc<IndexedText>);

/// One header line.
#[derive(Clone, Copy, Debug)]
pub struct Field<'a> {
    pub header: Option<Header>,
    /// As written.
    pub name: &'a str,
    /// Unfolded and trimmed.
    pub value: &'a str,
    /// Where the value starts in the message.
    pub offset: usize,
}

impl<'a> Field<'a> {
    /// The name to compare by.
    pub fn key(&self) -> Name<'a> {
        self.header.map_or(Name::Other(self.name), Name::Known)
    }
}

impl Message {
    /// Every byte that was read, also any after the body.
    pub fn bytes(&self) -> &[u8] {
        self.0.oddities.as_ref().and_then(|oddities| oddities.bytes.as_deref()).unwrap_or(self.0.text.as_bytes())
    }

    /// What reading came across. The standing rules look deeper.
    pub fn faults(&self) -> &[Fault] {
        self.0.oddities.as_ref().map_or(&[], |oddities| &oddities.faults)
    }

    pub fn start_line(&self) -> &str {
        self.text(self.0.start_line)
    }

    pub fn is_request(&self) -> bool {
        matches!(self.0.kind, StartLine::Request(_))
    }

    /// The method of a request. That of a response is in its [`cseq`](Self::cseq).
    pub fn method(&self) -> Option<&Method> {
        match &self.0.kind {
            StartLine::Request(method) => Some(method),
            StartLine::Response(_) => None,
        }
    }

    pub fn request_uri(&self) -> Option<&str> {
        self.is_request().then(|| self.text(self.0.subject))
    }

    pub fn status(&self) -> Option<u16> {
        match self.0.kind {
            StartLine::Request(_) => None,
            StartLine::Response(status) => Some(status),
        }
    }

    pub fn reason(&self) -> Option<&str> {
        self.status().map(|_| self.text(self.0.subject))
    }

    /// Every header line, in order.
    pub fn fields(&self) -> impl Iterator<Item = Field<'_>> {
        self.0.entries.iter().map(|entry| Field {
            header: entry.header,
            name: self.text(entry.name()),
            value: self.text(entry.value),
            offset: entry.value.range().start,
        })
    }

    #[inline]
    pub fn has(&self, header: Header) -> bool {
        self.0.directory.present.has(header)
    }

    /// The whole value of the first line with this name.
    #[inline]
    pub fn header<'n>(&self, name: impl Into<Name<'n>>) -> Option<&str> {
        match name.into() {
            Name::Known(header) if !self.has(header) => None,
            Name::Known(header) => self.first(header),
            other => self.lines(other).next(),
        }
    }

    fn first(&self, header: Header) -> Option<&str> {
        let entries = self.0.entries.get(self.0.directory.search_from(header)..)?;
        entries.iter().find(|entry| entry.header == Some(header)).map(|entry| self.text(entry.value))
    }

    /// The whole value of each line with this name.
    #[inline]
    pub fn lines<'a, 'n, N: Into<Name<'n>>>(&'a self, name: N) -> impl Iterator<Item = &'a str> + use<'a, 'n, N> {
        let name = name.into();
        let mut rest = match name {
            Name::Known(header) if !self.has(header) => &[],
            Name::Known(header) => &self.0.entries[self.0.directory.search_from(header)..],
            Name::Other(_) => &self.0.entries[..],
        };
        std::iter::from_fn(move || {
            let position = HeaderLine::position(rest, name, &self.0.text)?;
            let entry = rest[position];
            rest = &rest[position + 1..];
            Some(self.text(entry.value))
        })
    }

    /// Every value, in order, whether a list came on one line or on several.
    #[inline]
    pub fn values<'a, 'n, N: Into<Name<'n>>>(&'a self, name: N) -> impl Iterator<Item = &'a str> + use<'a, 'n, N> {
        let name = name.into();
        let is_list = matches!(name, Name::Known(header) if header.is_list());
        let (mut lines, mut pieces) = (self.lines(name), None);
        std::iter::from_fn(move || {
            if !is_list {
                return lines.next();
            }
            loop {
                match pieces.as_mut().and_then(Iterator::next) {
                    None => pieces = Some(split(lines.next()?, b',')),
                    Some("") => {}
                    value => return value,
                }
            }
        })
    }

    /// Whether a list such as Supported or Require has this token.
    #[inline]
    pub fn has_token(&self, header: Header, token: &str) -> bool {
        self.has(header) && self.values(header).any(|value| value.eq_ignore_ascii_case(token))
    }

    pub fn call_id(&self) -> Option<&str> {
        self.header(Header::CallId)
    }

    pub fn cseq(&self) -> Option<CSeq> {
        self.0.remembered.cseq.get_or_init(|| CSeq::parse(self.header(Header::CSeq)?)).clone()
    }

    /// The first value of From, To, Contact or their like.
    pub fn address(&self, header: Header) -> Option<Address<'_>> {
        Address::parse(if header.is_list() { self.values(header).next() } else { self.header(header) }?)
    }

    #[expect(clippy::wrong_self_convention, reason = "the tag of the From header")]
    pub fn from_tag(&self) -> Option<&str> {
        self.token(&self.0.remembered.from_tag, || Address::tag_in(self.header(Header::From)?))
    }

    pub fn to_tag(&self) -> Option<&str> {
        self.token(&self.0.remembered.to_tag, || Address::tag_in(self.header(Header::To)?))
    }

    pub fn branch(&self) -> Option<&str> {
        self.token(&self.0.remembered.branch, || {
            plain_param(self.header(Header::Via)?, ";branch=")
                .or_else(|| split_params(self.top_via_text()?).1.get("branch"))
        })
    }

    pub fn top_via(&self) -> Option<Via<'_>> {
        Via::parse(self.top_via_text()?)
    }

    pub fn warnings(&self) -> impl Iterator<Item = Warning<'_>> {
        self.values(Header::Warning).filter_map(Warning::parse)
    }

    pub fn body(&self) -> &[u8] {
        &self.bytes()[self.0.body.range()]
    }

    /// Where the body starts in [`bytes`](Self::bytes).
    pub fn body_offset(&self) -> usize {
        self.0.body.range().start
    }

    pub(in crate::wire) fn part_places(&self, find: impl FnOnce() -> Box<[PartPlace]>) -> &[PartPlace] {
        self.0.remembered.parts.get_or_init(find)
    }

    fn top_via_text(&self) -> Option<&str> {
        split(self.header(Header::Via)?, b',').next()
    }

    #[inline]
    fn text(&self, span: Span) -> &str {
        self.0.text.get(span.range()).unwrap_or_default()
    }

    #[inline]
    fn token<'a>(&'a self, known: &LazySpan, find: impl FnOnce() -> Option<&'a str>) -> Option<&'a str> {
        let span_of = |token: &str| {
            let start = offset_in(&self.0.text, token);
            Span::new(start, start + token.len())
        };
        Some(self.text(known.get_or(|| find().map(span_of).unwrap_or_default()))).filter(|token| !token.is_empty())
    }
}

impl PartialEq for Message {
    fn eq(&self, other: &Self) -> bool {
        self.bytes() == other.bytes()
    }
}

impl Eq for Message {}

impl fmt::Debug for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Message").field(&String::from_utf8_lossy(self.bytes())).finish()
    }
}
