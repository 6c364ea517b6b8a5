//! Reads a document within fixed bounds. Nothing outside it is ever fetched.

use std::borrow::Cow;
use std::sync::{Arc, LazyLock};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use memchr::memmem;
use roxmltree::{Document, Node, ParsingOptions};

use super::{Attribute, Element};
use crate::rule::Rule;
use crate::wire::Fault;
use crate::wire::scan::find_any;

pub const MAX_XML_BYTES: usize = 1 << 20;
pub const MAX_DEPTH: usize = 64;
const MAX_NODES: u32 = 20_000;
/// On one element and those around it together, namespace declarations included.
const MAX_ATTRIBUTES: usize = 128;
const MAX_NAMESPACE_BYTES: usize = 512;
const MAX_DECLARATIONS: usize = 128;

impl Element {
    /// The root element of a document in any encoding that it declares.
    pub fn parse(bytes: &[u8]) -> Result<Self, Fault> {
        let text = decode(bytes)?;
        Self::from_node(document(&text)?.root_element(), &Arc::default())
    }

    fn from_node(node: Node<'_, '_>, around: &Arc<str>) -> Result<Self, Fault> {
        let offset = node.range().start;
        let bounded = |namespace: Option<&str>| match namespace.map_or(0, str::len) {
            0..=MAX_NAMESPACE_BYTES => Ok(()),
            _ => Err(past_limit(offset, "bytes in a namespace", MAX_NAMESPACE_BYTES)),
        };
        bounded(node.tag_name().namespace())?;
        let namespace = node.tag_name().namespace().unwrap_or("");
        let namespace = if namespace == &**around { around.clone() } else { namespace.into() };
        let mut element = Self { offset, ..Self::new(namespace, node.tag_name().name()) };
        for attribute in node.attributes() {
            bounded(attribute.namespace())?;
            let (namespace, name) = (attribute.namespace().unwrap_or("").into(), attribute.name().into());
            element.attributes.push(Attribute { namespace, name, value: attribute.value().into() });
        }
        let has_elements = node.first_element_child().is_some();
        for child in node.children() {
            if child.is_element() {
                element.children.push(Self::from_node(child, &element.namespace)?);
            } else if let Some(text) = child.text().filter(|_| child.is_text())
                && !(has_elements && text.trim_ascii().is_empty())
            {
                element.text.push_str(text);
            }
        }
        Ok(element)
    }
}

fn past_limit(offset: usize, what: &str, limit: usize) -> Fault {
    Fault::new(Rule::XML_LIMIT, offset, format!("the XML has more than the limit of {limit} {what}"))
}

/// The text of a document, by its byte-order mark or declaration (XML 1.0 appendix F).
pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, Fault> {
    if bytes.len() > MAX_XML_BYTES {
        return Err(past_limit(0, "bytes", MAX_XML_BYTES));
    }
    let (encoding, mark) = match (Encoding::for_bom(bytes), bytes) {
        (Some(marked), _) => marked,
        (None, [b'<', 0, ..]) => (UTF_16LE, 0),
        (None, [0, b'<', ..]) => (UTF_16BE, 0),
        (None, _) => (declared_encoding(bytes)?, 0),
    };
    encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]).ok_or_else(|| {
        let offset = if encoding == UTF_8 { Encoding::utf8_valid_up_to(bytes) } else { 0 };
        Fault::new(Rule::XML_ENCODING, offset, format!("the XML is not valid {}", encoding.name()))
    })
}

fn declared_encoding(bytes: &[u8]) -> Result<&'static Encoding, Fault> {
    let label = || {
        let declaration = bytes.strip_prefix(b"<?xml ")?.split(|byte| *byte == b'>').next()?;
        declaration[memmem::find(declaration, b"encoding")?..].split(|byte| matches!(byte, b'"' | b'\'')).nth(1)
    };
    let Some(label) = label() else { return Ok(UTF_8) };
    Encoding::for_label(label).filter(|encoding| encoding.is_ascii_compatible()).ok_or_else(|| {
        let label = label[..label.len().min(40)].escape_ascii();
        Fault::new(
            Rule::XML_ENCODING,
            0,
            format!("the XML declares the encoding `{label}`, and cannot be read as that"),
        )
    })
}

/// Whether the DTD, if there is one, can neither change the structure nor make the text large. Its entities then
/// stand for plain words, it gives no attribute a default, and it hides no markup from `check_nesting`.
fn has_plain_dtd(text: &str) -> bool {
    let is_declaration = |rest: &&str| rest.starts_with(|c: char| c.is_ascii_uppercase());
    let mut longest = 0;
    for (count, rest) in text.split("<!").skip(1).filter(is_declaration).enumerate() {
        let Some(declaration) = up_to_close(rest) else { return false };
        let has_default = declaration.starts_with("ATTLIST") && declaration.contains(['"', '\'']);
        if count == MAX_DECLARATIONS || has_default || declaration.contains(['<', '&', '%']) {
            return false;
        }
        longest = longest.max(declaration.len());
    }
    longest == 0 || text.matches('&').count().saturating_mul(longest) <= MAX_XML_BYTES
}

/// A declaration without the `>` that ends it, or the `[` that begins those inside it.
fn up_to_close(declaration: &str) -> Option<&str> {
    let mut quote = None;
    let end = declaration.bytes().position(|byte| {
        match (quote, byte) {
            (None, b'"' | b'\'') => quote = Some(byte),
            (Some(open), _) if open == byte => quote = None,
            _ => {}
        }
        quote.is_none() && matches!(byte, b'>' | b'[')
    })?;
    Some(&declaration[..end])
}

/// The document with its prefixes and positions, for those who need more than an [`Element`] keeps.
pub fn document(text: &str) -> Result<Document<'_>, Fault> {
    check_nesting(text.as_bytes())?;
    static DOCTYPE: LazyLock<memmem::Finder> = LazyLock::new(|| memmem::Finder::new(b"<!DOCTYPE"));
    let doctype = DOCTYPE.find(text.as_bytes());
    let allow_dtd = doctype.is_some() && has_plain_dtd(text);
    let options = ParsingOptions { allow_dtd, nodes_limit: MAX_NODES, ..ParsingOptions::default() };
    Document::parse_with_options(text, options).map_err(|error| match error {
        roxmltree::Error::NodesLimitReached => past_limit(0, "nodes", MAX_NODES as usize),
        // An entity that is unknown here may be declared outside.
        roxmltree::Error::DtdDetected | roxmltree::Error::UnknownEntityReference(..) if doctype.is_some() => {
            Fault::new(Rule::XML_DTD, doctype.unwrap_or(0), "the XML depends on its DTD, so it was not read")
        }
        _ => {
            let (row, column) = (error.pos().row as usize, error.pos().col as usize);
            let line: usize = text.split_inclusive('\n').take(row.saturating_sub(1)).map(str::len).sum();
            let within: usize = text[line..].chars().take(column.saturating_sub(1)).map(char::len_utf8).sum();
            let cause: String = error.to_string().chars().take(200).collect();
            Fault::new(Rule::XML_WELL_FORMED, line + within, format!("the XML is not well-formed: {cause}"))
        }
    })
}

/// The parser recurses for each level and compares attributes pair by pair, so both are bounded before it starts.
fn check_nesting(bytes: &[u8]) -> Result<(), Fault> {
    let mut attributes_at = [0; MAX_DEPTH + 1];
    let (mut at, mut depth) = (0, 0_usize);
    while let Some(start) = find_any(&bytes[at..], [b'<']).map(|found| at + found) {
        let skip = |opening: usize, end: &[u8]| {
            memmem::find(&bytes[start + opening..], end).map_or(bytes.len(), |found| start + opening + found)
        };
        at = match &bytes[start + 1..] {
            [b'!', b'-', b'-', ..] => skip(4, b"-->"),
            [b'!', b'[', ..] => skip(3, b"]]>"),
            [b'!', ..] => start + 1,
            // The declaration may hold `?>` in quotes, but never `<`.
            [b'?', b'x', b'm', b'l', b' ', ..] => start + 1,
            [b'?', ..] => skip(2, b"?>"),
            [b'/', ..] => {
                depth = depth.saturating_sub(1);
                start + 1
            }
            tag => {
                let (len, attributes) = measure_tag(tag);
                let attributes = attributes_at[depth] + attributes;
                if depth == MAX_DEPTH {
                    return Err(past_limit(start, "levels", MAX_DEPTH));
                } else if attributes > MAX_ATTRIBUTES {
                    return Err(past_limit(start, "attributes in scope", MAX_ATTRIBUTES));
                } else if !tag[..len].ends_with(b"/") {
                    depth += 1;
                    attributes_at[depth] = attributes;
                }
                start + 1 + len
            }
        };
    }
    Ok(())
}

/// The distance to the `>` that ends a start tag, and the number of its attributes.
pub(in crate::wire) fn measure_tag(tag: &[u8]) -> (usize, usize) {
    let (mut quote, mut attributes) = (None, 0);
    for (at, byte) in tag.iter().enumerate() {
        match (quote, *byte) {
            (None, b'>') => return (at, attributes),
            (None, b'"' | b'\'') => (quote, attributes) = (Some(*byte), attributes + 1),
            (Some(open), byte) if open == byte => quote = None,
            _ => {}
        }
    }
    (tag.len(), attributes)
}
