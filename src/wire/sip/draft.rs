//! A message being written.

use std::fmt::{Display, Write};
use std::ops::Range;

use bytes::Bytes;

use super::grammar::{TOKEN, is_token};
use super::message::{Kind, Span};
use super::{Header, Message, Method, Name, reason_phrase};

/// Whatever text goes in, each header stays on its one line: CR and LF become spaces.
#[derive(Clone, Debug)]
pub struct Draft {
    kind: Kind,
    /// The Request-URI or the reason phrase.
    subject: String,
    /// `Name: value` and CRLF for each header.
    head: String,
    body: Bytes,
    automatic_length: bool,
}

impl Draft {
    fn new(kind: Kind, subject: impl Display) -> Self {
        let head = String::with_capacity(1024);
        let mut draft = Self { kind, subject: String::new(), head, body: Bytes::new(), automatic_length: true };
        write_on_one_line(&mut draft.subject, subject);
        draft
    }

    /// A request with no headers yet.
    pub fn request(method: Method, uri: impl Display) -> Self {
        Self::new(Kind::Request(method), uri)
    }

    /// A response with no headers yet.
    pub fn response(status: u16) -> Self {
        Self::new(Kind::Response(status), reason_phrase(status))
    }

    /// A response with the request's Via, From, To, Call-ID and CSeq. To gets `tag` unless it has one.
    pub fn response_to(request: &Message, status: u16, tag: Option<&str>) -> Self {
        let mut draft = Self::response(status);
        for header in [Header::Via, Header::From] {
            draft.copy(request, header);
        }
        match (request.header(Header::To), tag) {
            (Some(to), Some(tag)) if request.to_tag().is_none() => {
                draft.add(Header::To, format_args!("{to};tag={tag}"))
            }
            _ => draft.copy(request, Header::To),
        };
        draft.copy(request, Header::CallId).copy(request, Header::CSeq);
        draft
    }

    pub fn method(&self) -> Option<&Method> {
        match &self.kind {
            Kind::Request(method) => Some(method),
            Kind::Response(_) => None,
        }
    }

    pub fn status(&self) -> Option<u16> {
        match self.kind {
            Kind::Request(_) => None,
            Kind::Response(status) => Some(status),
        }
    }

    /// Has no effect on a response.
    pub fn set_uri(&mut self, uri: impl Display) -> &mut Self {
        if self.method().is_some() {
            self.subject.clear();
            write_on_one_line(&mut self.subject, uri);
        }
        self
    }

    /// Makes it a response with this status line.
    pub fn set_status(&mut self, status: u16, reason: &str) -> &mut Self {
        self.kind = Kind::Response(status);
        self.subject.clear();
        write_on_one_line(&mut self.subject, reason);
        self
    }

    /// Adds a line after the others. A name given as text keeps its spelling only if it is not a known one.
    pub fn add<'n>(&mut self, name: impl Into<Name<'n>>, value: impl Display) -> &mut Self {
        let name = name.into();
        self.automatic_length &= name != Name::Known(Header::ContentLength);
        let Name::Known(header) = name else { return self.add_spelt(name.as_str(), value) };
        self.head.extend([header.as_str(), ": "]);
        write_on_one_line(&mut self.head, value);
        self.head.push_str("\r\n");
        self
    }

    /// Adds a line before all others, as a new Via or Record-Route needs.
    pub fn prepend<'n>(&mut self, name: impl Into<Name<'n>>, value: impl Display) -> &mut Self {
        self.insert(0, name.into(), value)
    }

    /// Replaces every line of this name by one, where the first was.
    pub fn set<'n>(&mut self, name: impl Into<Name<'n>>, value: impl Display) -> &mut Self {
        let name = name.into();
        match self.find(name, 0) {
            Some(first) => self.remove(name).insert(first.start, name, value),
            None => self.add(name, value),
        }
    }

    /// Removes every line of this name. Content-Length then stays out, too.
    pub fn remove<'n>(&mut self, name: impl Into<Name<'n>>) -> &mut Self {
        let name = name.into();
        self.automatic_length &= name != Name::Known(Header::ContentLength);
        let mut from = 0;
        while let Some(line) = self.find(name, from) {
            from = line.start;
            self.head.replace_range(line, "");
        }
        self
    }

    /// Adds each line of this name that `message` has.
    pub fn copy<'n>(&mut self, message: &Message, name: impl Into<Name<'n>>) -> &mut Self {
        let name = name.into();
        for line in message.lines(name) {
            self.add(name, line);
        }
        self
    }

    /// The value of the first line with this name.
    pub fn header<'n>(&self, name: impl Into<Name<'n>>) -> Option<&str> {
        let line = &self.head[self.find(name.into(), 0)?];
        Some(line.split_once(':')?.1.trim_ascii())
    }

    /// Sets the body and its Content-Type.
    pub fn body(&mut self, content_type: impl Display, body: impl Into<Bytes>) -> &mut Self {
        self.bare_body(body).set(Header::ContentType, content_type)
    }

    /// Sets the body and leaves the headers alone.
    pub fn bare_body(&mut self, body: impl Into<Bytes>) -> &mut Self {
        self.body = body.into();
        self
    }

    pub fn clear_body(&mut self) -> &mut Self {
        self.body = Bytes::new();
        self.remove(Header::ContentType)
    }

    /// The message, with the Content-Length of its body unless that header was set or removed.
    pub fn finish(&self) -> Message {
        let mut text = String::with_capacity(self.subject.len() + self.head.len() + self.body.len() + 48);
        match &self.kind {
            Kind::Request(method) => write_on_one_line(&mut text, format_args!("{} ", method.as_str())),
            Kind::Response(status) => write_on_one_line(&mut text, format_args!("SIP/2.0 {status} ")),
        }
        let subject = Span::new(text.len(), text.len() + self.subject.len());
        text.push_str(&self.subject);
        text.push_str(if self.method().is_some() { " SIP/2.0\r\n" } else { "\r\n" });
        text.push_str(&self.head);
        if self.automatic_length {
            let _ = write!(text, "Content-Length: {}\r\n", self.body.len());
        }
        text.push_str("\r\n");
        let mut bytes = text.into_bytes();
        bytes.extend_from_slice(&self.body);
        Message::written(bytes.into(), self.kind.clone(), subject)
    }

    fn add_spelt(&mut self, name: &str, value: impl Display) -> &mut Self {
        write_header(&mut self.head, name, value);
        self
    }

    fn insert(&mut self, at: usize, name: Name<'_>, value: impl Display) -> &mut Self {
        let end = self.head.len();
        let line = self.add(name, value).head.split_off(end);
        self.head.insert_str(at, &line);
        self
    }

    /// The first line of this name at or after `from`, with its ending.
    fn find(&self, name: Name<'_>, mut from: usize) -> Option<Range<usize>> {
        let (full, head) = (name.as_str().as_bytes(), self.head.as_bytes());
        while let Some(length) = memchr::memchr(b'\n', &head[from..]) {
            let line = &head[from..=from + length];
            let is_full = line.get(full.len()) == Some(&b':') && line[..full.len()].eq_ignore_ascii_case(full);
            if is_full
                || line.get(1) == Some(&b':')
                    && Header::find_bytes(&line[..1]).is_some_and(|header| name == header.into())
            {
                return Some(from..from + line.len());
            }
            from += line.len();
        }
        None
    }
}

/// For editing: the same headers, spelt the same but unfolded, with Content-Length computed anew.
impl From<&Message> for Draft {
    fn from(message: &Message) -> Self {
        let mut draft = Self::new(message.0.kind.clone(), message.request_uri().or(message.reason()).unwrap_or(""));
        for field in message.fields().filter(|field| field.header != Some(Header::ContentLength)) {
            draft.add_spelt(field.name, field.value);
        }
        draft.body = message.bytes().slice_ref(message.body());
        draft
    }
}

/// Writes one header line that neither the name nor the value can break out of.
pub(in crate::wire) fn write_header(out: &mut String, name: &str, value: impl Display) {
    if is_token(name) {
        out.push_str(name);
    } else {
        out.extend(name.bytes().map(|byte| if TOKEN.has(byte) { char::from(byte) } else { '_' }));
    }
    out.push_str(": ");
    write_on_one_line(out, value);
    out.push_str("\r\n");
}

pub(in crate::wire) fn write_on_one_line(out: &mut String, value: impl Display) {
    let start = out.len();
    let _ = write!(out, "{value}");
    if memchr::memchr2(b'\r', b'\n', &out.as_bytes()[start..]).is_some() {
        let written = out.split_off(start);
        out.push_str(&written.replace(['\r', '\n'], " "));
    }
}
