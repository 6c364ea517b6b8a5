//! Writes a tree: compact for the wire, or normalised for a diff.

use std::borrow::Cow;
use std::io;

use quick_xml::Writer;
use quick_xml::events::{BytesEnd, BytesStart, BytesText, Event};

use super::Element;
use crate::wire::scan::{find_any, has_control};

const USUAL_TAG_BYTES: usize = 128;

/// It has the prefix `xml`, and may have no other.
pub const XML_NAMESPACE: &str = "http://www.w3.org/XML/1998/namespace";

impl Element {
    /// A UTF-8 document with its declaration.
    pub fn to_document(&self) -> String {
        let mut out = Vec::with_capacity(1024);
        out.extend_from_slice(b"<?xml version=\"1.0\" encoding=\"UTF-8\"?>\r\n");
        self.write_all(Writer::new(out), false)
    }

    /// One element a line. Documents that differ only in prefixes, attribute order or indentation give the same text.
    pub fn normalised(&self) -> String {
        self.write_all(Writer::new_with_indent(Vec::new(), b' ', 2), true) + "\n"
    }

    fn write_all(&self, mut writer: Writer<Vec<u8>>, normalise: bool) -> String {
        self.write(&mut writer, "", normalise).expect("writing to memory cannot fail");
        String::from_utf8(writer.into_inner()).expect("only text was written")
    }

    fn write(&self, writer: &mut Writer<Vec<u8>>, around: &str, normalise: bool) -> io::Result<()> {
        let mut tag = String::with_capacity(USUAL_TAG_BYTES);
        tag.push_str(&self.name);
        let mut add = |prefix: &str, name: &str, value: &str| {
            let mut value = escape(value);
            if find_any(value.as_bytes(), [b'\n', b'\t', b'"']).is_some() {
                value = value.replace('\n', "&#10;").replace('\t', "&#9;").replace('"', "&quot;").into();
            }
            tag.extend([" ", prefix, if prefix.is_empty() { "" } else { ":" }, name, "=\"", &value, "\""]);
        };
        if &*self.namespace != around {
            add("", "xmlns", &self.namespace);
        }
        let mut attributes: Vec<_> = self.attributes.iter().collect();
        if normalise {
            attributes.sort();
        }
        for (index, attribute) in attributes.into_iter().enumerate() {
            match attribute.namespace.as_str() {
                "" => add("", &attribute.name, &attribute.value),
                XML_NAMESPACE => add("xml", &attribute.name, &attribute.value),
                namespace => {
                    let prefix = format!("n{index}");
                    add("xmlns", &prefix, namespace);
                    add(&prefix, &attribute.name, &attribute.value);
                }
            }
        }
        let start = BytesStart::from_content(tag, self.name.len());
        let text = if normalise { self.value() } else { &self.text };
        if text.is_empty() && self.children.is_empty() {
            return writer.write_event(Event::Empty(start));
        }
        writer.write_event(Event::Start(start))?;
        if !text.is_empty() {
            writer.write_event(Event::Text(BytesText::from_escaped(escape(text))))?;
        }
        for child in &self.children {
            child.write(writer, &self.namespace, normalise)?;
        }
        writer.write_event(Event::End(BytesEnd::new(&self.name)))
    }
}

/// Text as character data. What XML cannot hold at all becomes U+FFFD.
pub fn escape(text: &str) -> Cow<'_, str> {
    let forbidden = |c: char| c < ' ' && !matches!(c, '\t' | '\n' | '\r') || matches!(c, '\u{fffe}' | '\u{ffff}');
    let escaped = quick_xml::escape::partial_escape(text);
    let is_plain = escaped.is_ascii() && !has_control(escaped.as_bytes());
    if !is_plain && escaped.contains(|c| c == '\r' || forbidden(c)) {
        escaped.replace('\r', "&#xD;").replace(forbidden, "\u{fffd}").into()
    } else {
        escaped
    }
}
