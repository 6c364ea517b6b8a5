//! A message being written.

use bytes::Bytes;

use super::grammar::{TOKEN, is_token};
use super::index::{HeaderDirectory, HeaderLine, IndexedText, Span, StartLine};
use super::{Header, Message, Method, Name, reason_phrase};
use crate::wire::Text;
use crate::wire::text::write_on_one_line;

const VERSION: &str = "SIP/2.0";
const CRLF: &str = "\r\n";
/// With the empty line after it.
const LONGEST_LENGTH_LINE: usize = 32;

/// Whatever text goes in, each header stays on its one line: CR and LF become spaces.
#[derive(Clone, Debug)]
pub struct Draft {
    kind: StartLine,
    /// The start line, then `Name: value` for each header, each with its CRLF.
    head: String,
    /// The Request-URI or the reason phrase.
    subject: Span,
    /// An index into `head`, so that the finished message need not be read again.
    entries: Vec<HeaderLine>,
    body: Bytes,
    automatic_length: bool,
}

impl Draft {
    fn new(kind: StartLine, subject: impl Text) -> Self {
        let (mut head, entries) = (String::with_capacity(1024), Vec::with_capacity(20));
        let subject = write_start_line(&mut head, &kind, &subject);
        Self { kind, head, subject, entries, body: Bytes::new(), automatic_length: true }
    }

    /// A request with no headers yet.
    pub fn request(method: Method, uri: impl Text) -> Self {
        Self::new(StartLine::Request(method), uri)
    }

    /// A response with no headers yet.
    pub fn response(status: u16) -> Self {
        Self::new(StartLine::Response(status), reason_phrase(status))
    }

    /// A response with the request's Via, From, To, Call-ID and CSeq. To gets `tag` unless it has one.
    pub fn response_to(request: &Message, status: u16, tag: Option<&str>) -> Self {
        let mut draft = Self::response(status);
        for header in [Header::Via, Header::From] {
            draft.copy(request, header);
        }
        match (request.header(Header::To), tag) {
            (Some(to), Some(tag)) if request.to_tag().is_none() => draft.add(Header::To, (to, ";tag=", tag)),
            _ => draft.copy(request, Header::To),
        };
        draft.copy(request, Header::CallId).copy(request, Header::CSeq);
        draft
    }

    pub fn method(&self) -> Option<&Method> {
        match &self.kind {
            StartLine::Request(method) => Some(method),
            StartLine::Response(_) => None,
        }
    }

    pub fn status(&self) -> Option<u16> {
        match self.kind {
            StartLine::Request(_) => None,
            StartLine::Response(status) => Some(status),
        }
    }

    /// Has no effect on a response.
    pub fn set_uri(&mut self, uri: impl Text) -> &mut Self {
        if self.method().is_some() { self.set_start_line(&uri) } else { self }
    }

    /// Makes it a response with this status line.
    pub fn set_status(&mut self, status: u16, reason: &str) -> &mut Self {
        self.kind = StartLine::Response(status);
        self.set_start_line(&reason)
    }

    /// Adds a line after the others. A name given as text keeps its spelling only if it is not a known one.
    pub fn add<'n>(&mut self, name: impl Into<Name<'n>>, value: impl Text) -> &mut Self {
        let name = name.into();
        self.add_line(name, name.as_str(), &value)
    }

    /// Adds a line before all others, as a new Via or Record-Route needs.
    pub fn prepend<'n>(&mut self, name: impl Into<Name<'n>>, value: impl Text) -> &mut Self {
        self.add(name, value).move_last_line_to(0)
    }

    /// Replaces every line of this name by one, where the first was.
    pub fn set<'n>(&mut self, name: impl Into<Name<'n>>, value: impl Text) -> &mut Self {
        let name = name.into();
        match self.find(name) {
            Some(first) => self.remove(name).add(name, value).move_last_line_to(first),
            None => self.add(name, value),
        }
    }

    /// Removes every line of this name. Content-Length then stays out, too.
    pub fn remove<'n>(&mut self, name: impl Into<Name<'n>>) -> &mut Self {
        let name = name.into();
        self.automatic_length &= name != Name::Known(Header::ContentLength);
        while let Some(index) = self.find(name) {
            let line = self.start_of(index)..self.start_of(index + 1);
            self.entries.remove(index);
            self.entries[index..].iter_mut().for_each(|later| *later = later.moved(-(line.len() as i32)));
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
        Some(&self.head[self.entries[self.find(name.into())?].value.range()])
    }

    /// Sets the body and its Content-Type.
    pub fn body(&mut self, content_type: impl Text, body: impl Into<Bytes>) -> &mut Self {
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
        let mut head = String::with_capacity(self.head.len() + LONGEST_LENGTH_LINE + self.body.len());
        head.push_str(&self.head);
        let mut entries = Vec::with_capacity(self.entries.len() + 1);
        entries.extend(&self.entries);
        Self { kind: self.kind.clone(), head, entries, body: self.body.clone(), ..*self }.into_message()
    }

    /// Like [`finish`](Self::finish), without a copy. The message keeps all the room that the draft had.
    pub fn into_message(mut self) -> Message {
        let is_regular = self.automatic_length && self.entries.iter().all(|entry| entry.name_len > 0);
        if self.automatic_length {
            self.add(Header::ContentLength, self.body.len());
        }
        let start_line = Span::new(0, self.start_of(0) - CRLF.len());
        let Self { kind, head: mut text, subject, entries, body, .. } = self;
        text.push_str(CRLF);
        let Some(body_text) = str::from_utf8(&body).ok().filter(|_| is_regular) else {
            return Message::written(&[text.as_bytes(), &body].concat(), kind, subject);
        };
        let body = Span::new(text.len(), text.len() + body.len());
        text.push_str(body_text);
        let directory = HeaderDirectory::of(&entries);
        let (oddities, remembered) = Default::default();
        IndexedText { text, oddities, kind, start_line, subject, entries, directory, body, remembered }.into()
    }

    fn set_start_line(&mut self, subject: &dyn Text) -> &mut Self {
        let (mut line, old_length) = (String::new(), self.start_of(0));
        self.subject = write_start_line(&mut line, &self.kind, subject);
        self.head.replace_range(..old_length, &line);
        self.entries.iter_mut().for_each(|entry| *entry = entry.moved(line.len() as i32 - old_length as i32));
        self
    }

    fn add_line(&mut self, name: Name<'_>, spelling: &str, value: &dyn Text) -> &mut Self {
        self.automatic_length &= name != Name::Known(Header::ContentLength);
        self.entries.push(write_line(&mut self.head, name, spelling, value));
        self
    }

    fn move_last_line_to(&mut self, index: usize) -> &mut Self {
        let (from, to) = (self.start_of(self.entries.len() - 1), self.start_of(index));
        let line = self.head.split_off(from);
        self.head.insert_str(to, &line);
        let moved = &mut self.entries[index..];
        moved.rotate_right(1);
        moved[0] = moved[0].moved(to as i32 - from as i32);
        moved[1..].iter_mut().for_each(|later| *later = later.moved(line.len() as i32));
        self
    }

    fn start_of(&self, index: usize) -> usize {
        self.entries.get(index).map_or(self.head.len(), |entry| entry.line as usize)
    }

    fn find(&self, name: Name<'_>) -> Option<usize> {
        HeaderLine::position(&self.entries, name, &self.head)
    }
}

/// For editing: the same headers, spelt the same but unfolded, with Content-Length computed anew.
impl From<&Message> for Draft {
    fn from(message: &Message) -> Self {
        let mut draft = Self::new(message.0.kind.clone(), message.request_uri().or(message.reason()).unwrap_or(""));
        for field in message.fields().filter(|field| field.header != Some(Header::ContentLength)) {
            draft.add_line(field.key(), field.name, &field.value);
        }
        draft.body = Bytes::copy_from_slice(message.body());
        draft
    }
}

/// Returns where the subject is.
fn write_start_line(out: &mut String, kind: &StartLine, subject: &dyn Text) -> Span {
    match kind {
        StartLine::Request(method) => write_on_one_line(out, (method, " ")),
        StartLine::Response(status) => (VERSION, " ", status, " ").write_to(out),
    }
    let start = out.len();
    write_on_one_line(out, subject);
    let subject = Span::new(start, out.len());
    (matches!(kind, StartLine::Request(_)).then_some((" ", VERSION)), CRLF).write_to(out);
    subject
}

/// Writes one header line that neither the name nor the value can break out of.
pub(in crate::wire) fn write_header(out: &mut String, name: &str, value: impl Text) {
    write_line(out, Name::Other(name), name, &value);
}

/// The entry has a name of no length if no reader would take the line for a header.
fn write_line(out: &mut String, name: Name<'_>, spelling: &str, value: &dyn Text) -> HeaderLine {
    let line = out.len();
    let header = if let Name::Known(header) = name { Some(header) } else { None };
    if header.is_some() || is_token(spelling) {
        out.push_str(spelling);
    } else {
        out.extend(spelling.bytes().map(|byte| if TOKEN.has(byte) { char::from(byte) } else { '_' }));
    }
    out.push_str(": ");
    let start = out.len();
    write_on_one_line(out, value);
    let from_value = out.as_bytes()[start..].trim_ascii_start();
    let start = out.len() - from_value.len();
    let value = Span::new(start, start + from_value.trim_ascii_end().len());
    out.push_str(CRLF);
    HeaderLine { header, name_len: u16::try_from(spelling.len()).unwrap_or(0), line: line as u32, value }
}
