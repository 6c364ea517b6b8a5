//! Where the pieces of a message are in its text.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::{CSeq, Header, HeaderSet, Method, Name};
use crate::wire::Fault;
use crate::wire::body::PartPlace;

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
pub(super) enum StartLine {
    Request(Method),
    Response(u16),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct HeaderLine {
    pub header: Option<Header>,
    pub name_len: u16,
    pub line: u32,
    pub value: Span,
}

impl HeaderLine {
    /// The same line, after the text before it has grown by this much.
    pub fn moved(self, by: i32) -> Self {
        let moved = |at: u32| at.wrapping_add_signed(by);
        Self {
            line: moved(self.line),
            value: Span { start: moved(self.value.start), end: moved(self.value.end) },
            ..self
        }
    }

    pub fn name(self) -> Span {
        Span { start: self.line, end: self.line + u32::from(self.name_len) }
    }

    /// Where the first line of this name is. `text` is what the entries are an index into.
    #[inline(always)]
    pub fn position(entries: &[Self], name: Name<'_>, text: &str) -> Option<usize> {
        match name {
            Name::Known(header) => entries.iter().position(|entry| entry.header == Some(header)),
            Name::Other(name) => Self::position_of_other(entries, name, text),
        }
    }

    fn position_of_other(entries: &[Self], name: &str, text: &str) -> Option<usize> {
        let is_named = |entry: &Self| text.get(entry.name().range()).is_some_and(|own| own.eq_ignore_ascii_case(name));
        entries.iter().position(|entry| entry.header.is_none() && is_named(entry))
    }
}

pub(super) struct IndexedText {
    /// The whole message. If that is not UTF-8 or has folded lines: a repaired copy of the start line and headers, with
    /// each value where it was.
    pub text: String,
    pub oddities: Option<Box<Oddities>>,
    pub kind: StartLine,
    pub start_line: Span,
    /// The Request-URI or the reason phrase.
    pub subject: Span,
    pub entries: Vec<HeaderLine>,
    pub directory: HeaderDirectory,
    pub body: Span,
    pub remembered: Remembered,
}

/// What is asked for again and again.
#[derive(Default)]
pub(super) struct Remembered {
    pub from_tag: LazySpan,
    pub to_tag: LazySpan,
    pub branch: LazySpan,
    pub cseq: OnceLock<Option<CSeq>>,
    /// Of a multipart body.
    pub parts: OnceLock<Box<[PartPlace]>>,
}

/// Which headers there are, and where the first line is of those that come first in [`Header::ALL`].
pub(super) struct HeaderDirectory {
    pub present: HeaderSet,
    first: [u16; Self::COMMON],
}

impl HeaderDirectory {
    const COMMON: usize = Header::ContentType as usize + 1;

    pub fn of(entries: &[HeaderLine]) -> Self {
        let mut directory = Self { present: HeaderSet::default(), first: [0; Self::COMMON] };
        for (position, entry) in entries.iter().enumerate().rev() {
            let Some(header) = entry.header else { continue };
            directory.present.add(header);
            if let Some(first) = directory.first.get_mut(header as usize) {
                *first = u16::try_from(position).unwrap_or(u16::MAX);
            }
        }
        directory
    }

    /// No line before this one has the header.
    #[inline]
    pub fn search_from(&self, header: Header) -> usize {
        self.first.get(header as usize).map_or(0, |first| usize::from(*first))
    }
}

/// What few messages have.
#[derive(Default)]
pub(super) struct Oddities {
    /// The message as it travelled, where `text` is not that.
    pub bytes: Option<Box<[u8]>>,
    pub faults: Vec<Fault>,
}

/// A span that is looked for once. Two threads may both look, and then find the same.
#[derive(Default)]
pub(super) struct LazySpan(AtomicU64);

impl LazySpan {
    #[inline]
    pub fn get_or(&self, find: impl FnOnce() -> Span) -> Span {
        // Stored inverted, so that zero means not yet looked for.
        let mut stored = self.0.load(Relaxed);
        if stored == 0 {
            let Span { start, end } = find();
            stored = !(u64::from(start) << 32 | u64::from(end));
            self.0.store(stored, Relaxed);
        }
        Span { start: (!stored >> 32) as u32, end: !stored as u32 }
    }
}
