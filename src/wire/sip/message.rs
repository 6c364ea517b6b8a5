//! A message: its bytes as they travelled, and an index into them.

use std::fmt;
use std::sync::{Arc, OnceLock};

use bytes::Bytes;
use bytestring::ByteString;

use super::grammar::split;
use super::{Address, CSeq, Header, Method, Name, Via, Warning};
use crate::wire::{Fault, offset_in};

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Span {
    start: u32,
    end: u32,
}

impl Span {
    pub(super) fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, end: end as u32 }
    }

    pub(super) fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }
}

#[derive(Clone, Debug)]
pub(super) enum Kind {
    Request(Method),
    Response(u16),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub header: Option<Header>,
    pub name_len: u16,
    pub line: u32,
    pub value: Span,
}

/// A clone shares the bytes and the index.
#[derive(Clone)]
pub struct Message(pub(super) Arc<Indexed>);

#[derive(Clone)]
pub(super) struct Indexed {
    pub bytes: Bytes,
    /// The start line and headers, known to be text. If they were folded or not UTF-8, this is a repaired copy with
    /// each value where it was.
    pub head: ByteString,
    pub kind: Kind,
    pub start_line: Span,
    /// The Request-URI or the reason phrase.
    pub subject: Span,
    pub entries: Box<[Entry]>,
    pub body: Span,
    pub faults: Box<[Fault]>,
    /// The From tag, the To tag and the top branch, which are asked for again and again.
    pub tokens: [OnceLock<Span>; 3],
}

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
    pub fn bytes(&self) -> &Bytes {
        &self.0.bytes
    }

    /// What reading came across. The standing rules look deeper.
    pub fn faults(&self) -> &[Fault] {
        &self.0.faults
    }

    pub fn start_line(&self) -> &str {
        self.text(self.0.start_line)
    }

    pub fn is_request(&self) -> bool {
        matches!(self.0.kind, Kind::Request(_))
    }

    /// The method of a request. That of a response is in its [`cseq`](Self::cseq).
    pub fn method(&self) -> Option<&Method> {
        match &self.0.kind {
            Kind::Request(method) => Some(method),
            Kind::Response(_) => None,
        }
    }

    pub fn request_uri(&self) -> Option<&str> {
        self.is_request().then(|| self.text(self.0.subject))
    }

    pub fn status(&self) -> Option<u16> {
        match self.0.kind {
            Kind::Request(_) => None,
            Kind::Response(status) => Some(status),
        }
    }

    pub fn reason(&self) -> Option<&str> {
        self.status().map(|_| self.text(self.0.subject))
    }

    /// Every header line, in order.
    pub fn fields(&self) -> impl Iterator<Item = Field<'_>> {
        self.0.entries.iter().map(|entry| Field {
            header: entry.header,
            name: self.name_of(entry),
            value: self.text(entry.value),
            offset: entry.value.range().start,
        })
    }

    /// The whole value of the first line with this name.
    pub fn header<'n>(&self, name: impl Into<Name<'n>>) -> Option<&str> {
        self.lines(name.into()).next()
    }

    /// The whole value of each line with this name.
    pub fn lines<'a, 'n, N: Into<Name<'n>>>(&'a self, name: N) -> impl Iterator<Item = &'a str> + use<'a, 'n, N> {
        let name = name.into();
        let named = move |entry: &&Entry| match name {
            Name::Known(header) => entry.header == Some(header),
            Name::Other(name) => entry.header.is_none() && self.name_of(entry).eq_ignore_ascii_case(name),
        };
        self.0.entries.iter().filter(named).map(|entry| self.text(entry.value))
    }

    /// Every value, in order, whether a list came on one line or on several.
    pub fn values<'a, 'n, N: Into<Name<'n>>>(&'a self, name: N) -> impl Iterator<Item = &'a str> + use<'a, 'n, N> {
        let name = name.into();
        let is_list = matches!(name, Name::Known(header) if header.is_list());
        self.lines(name).flat_map(move |line| {
            let items = is_list.then(|| split(line, b',').filter(|item| !item.is_empty()));
            items.into_iter().flatten().chain((!is_list).then_some(line))
        })
    }

    /// Whether a list such as Supported or Require has this token.
    pub fn has_token(&self, header: Header, token: &str) -> bool {
        self.values(header).any(|value| value.eq_ignore_ascii_case(token))
    }

    pub fn call_id(&self) -> Option<&str> {
        self.header(Header::CallId)
    }

    pub fn cseq(&self) -> Option<CSeq> {
        CSeq::parse(self.header(Header::CSeq)?)
    }

    /// The first value of From, To, Contact or their like.
    pub fn address(&self, header: Header) -> Option<Address<'_>> {
        Address::parse(if header.is_list() { self.values(header).next() } else { self.header(header) }?)
    }

    #[expect(clippy::wrong_self_convention, reason = "the tag of the From header")]
    pub fn from_tag(&self) -> Option<&str> {
        self.token(0, || self.address(Header::From)?.tag())
    }

    pub fn to_tag(&self) -> Option<&str> {
        self.token(1, || self.address(Header::To)?.tag())
    }

    pub fn branch(&self) -> Option<&str> {
        self.token(2, || self.top_via()?.branch())
    }

    pub fn top_via(&self) -> Option<Via<'_>> {
        Via::parse(split(self.header(Header::Via)?, b',').next()?)
    }

    pub fn warnings(&self) -> impl Iterator<Item = Warning<'_>> {
        self.values(Header::Warning).filter_map(Warning::parse)
    }

    pub fn body(&self) -> &[u8] {
        &self.0.bytes[self.0.body.range()]
    }

    /// Where the body starts in [`bytes`](Self::bytes).
    pub fn body_offset(&self) -> usize {
        self.0.body.range().start
    }

    fn name_of(&self, entry: &Entry) -> &str {
        self.text(Span { start: entry.line, end: entry.line + u32::from(entry.name_len) })
    }

    fn text(&self, span: Span) -> &str {
        self.0.head.get(span.range()).unwrap_or_default()
    }

    fn token<'a>(&'a self, index: usize, find: impl FnOnce() -> Option<&'a str>) -> Option<&'a str> {
        let span_of = |token: &str| {
            let start = offset_in(self.0.head.as_bytes(), token.as_bytes());
            Span::new(start, start + token.len())
        };
        Some(self.text(*self.0.tokens[index].get_or_init(|| find().map(span_of).unwrap_or_default())))
            .filter(|token| !token.is_empty())
    }
}

impl PartialEq for Message {
    fn eq(&self, other: &Self) -> bool {
        self.0.bytes == other.0.bytes
    }
}

impl Eq for Message {}

impl fmt::Debug for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Message").field(&String::from_utf8_lossy(&self.0.bytes)).finish()
    }
}
