//! Puts parts together.

use bytes::Bytes;

use super::Part;
use crate::wire::sip::{Draft, write_header};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NewPart {
    pub content_type: String,
    /// Besides Content-Type.
    pub headers: Vec<(String, String)>,
    pub body: Bytes,
}

impl NewPart {
    pub fn new(content_type: impl Into<String>, body: impl Into<Bytes>) -> Self {
        Self { content_type: content_type.into(), headers: Vec::new(), body: body.into() }
    }

    pub fn with_header(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.headers.push((name.into(), value.into()));
        self
    }

    pub fn is(&self, media_type: &str) -> bool {
        Part { content_type: self.content_type.as_str().into(), head: &[], body: &[] }.is(media_type)
    }
}

/// For editing. A Content-Length inside the part is left out, as it would not follow the edit.
impl From<&Part<'_>> for NewPart {
    fn from(part: &Part<'_>) -> Self {
        let kept = |name: &str| !["Content-Type", "Content-Length"].iter().any(|own| own.eq_ignore_ascii_case(name));
        Self {
            content_type: part.content_type.to_string(),
            headers: part
                .headers()
                .filter(|(name, _)| kept(name))
                .map(|(name, value)| (name.into(), value.into()))
                .collect(),
            body: Bytes::copy_from_slice(part.body),
        }
    }
}

/// A `multipart/mixed` body, under a boundary that no part contains: its Content-Type and its bytes.
pub fn multipart(parts: &[NewPart]) -> (String, Vec<u8>) {
    let mut boundary = String::from("mcptt-part");
    while parts.iter().any(|part| memchr::memmem::find(&part.body, boundary.as_bytes()).is_some()) {
        boundary = format!("part-{:016x}", fastrand::u64(..));
    }
    let mut bytes = Vec::with_capacity(parts.iter().map(|part| part.body.len() + 128).sum());
    let mut head = String::new();
    for part in parts {
        head.clear();
        head.extend(["--", &boundary, "\r\n"]);
        write_header(&mut head, "Content-Type", &part.content_type);
        for (name, value) in &part.headers {
            write_header(&mut head, name, value);
        }
        for piece in [head.as_bytes(), b"\r\n", &part.body, b"\r\n"] {
            bytes.extend_from_slice(piece);
        }
    }
    bytes.extend_from_slice(format!("--{boundary}--\r\n").as_bytes());
    (format!("multipart/mixed;boundary={boundary}"), bytes)
}

impl Draft {
    /// Sets the body: none, one part bare, or multipart if there are several or the one has headers of its own.
    pub fn parts(&mut self, parts: &[NewPart]) -> &mut Self {
        match parts {
            [] => self.clear_body(),
            [part] if part.headers.is_empty() => self.body(&part.content_type, part.body.clone()),
            _ => {
                let (content_type, bytes) = multipart(parts);
                self.body(content_type, bytes)
            }
        }
    }
}
