//! Other ways to write the same SIP message.

use std::fmt::Write;

use schemars::JsonSchema;
use serde::Deserialize;

use crate::wire::body::{self, NewPart, Part};
use crate::wire::sip::{Draft, Field, Header, Message};
use crate::wire::xml::{Element, XML_NAMESPACE, escape};

const ODD_BOUNDARY: &str = "=_odd (one) 'a'+b,c/d:e?.";

/// Legal rewritings of a message.
#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[schemars(title = "`form` in SIP")]
pub enum Form {
    /// Compact header names.
    CompactHeaders,
    /// Header values that continue on a second line.
    FoldedHeaders,
    /// The headers in another order, values of one name keeping theirs.
    ReorderedHeaders,
    /// The values of one name in one comma-separated field.
    JoinedHeaders,
    /// Header names in capitals, with spaces round the colon.
    OddCase,
    /// A namespace prefix on every XML element.
    XmlPrefixes,
    /// Other white space, and a comment, between XML elements.
    XmlIndented,
    /// A quoted multipart boundary with unusual characters, a preamble and an epilogue.
    OtherBoundary,
    /// The body parts in the opposite order.
    ReversedParts,
    /// A lone XML body inside a multipart.
    WrappedBody,
}

impl Form {
    pub fn apply(self, message: &Message) -> Message {
        let mut fields: Vec<_> = message.fields().collect();
        let plain = |field: &Field| format!("{}: {}", field.name, field.value);
        match self {
            Self::CompactHeaders => with_head(message, fields.iter().map(compact)),
            Self::FoldedHeaders => with_head(message, fields.iter().map(folded)),
            Self::OddCase => {
                let shouted = |field: &Field| format!("{} \t:  {} ", field.name.to_uppercase(), field.value);
                with_head(message, fields.iter().map(shouted))
            }
            Self::ReorderedHeaders => {
                fields.sort_by_key(|field| field.key().as_str().to_lowercase());
                with_head(message, fields.iter().map(plain))
            }
            Self::JoinedHeaders => joined(message),
            Self::XmlPrefixes => with_xml(message, |root| {
                let mut text = String::new();
                write_prefixed(root, &mut Vec::new(), &mut text);
                text
            }),
            Self::XmlIndented => with_xml(message, |root| {
                format!("<?xml version='1.0'?>\n<!-- <emergency-ind>true</emergency-ind> -->\n{}", root.normalised())
            }),
            Self::OtherBoundary if Part::whole(message).is_some_and(|whole| whole.is_multipart()) => {
                with_odd_boundary(message)
            }
            Self::ReversedParts => Draft::from(message).parts(&parts(message).rev().collect::<Vec<_>>()).finish(),
            Self::WrappedBody if Part::whole(message).is_some_and(|whole| whole.is_xml()) => {
                let (content_type, bytes) = body::multipart(&parts(message).collect::<Vec<_>>());
                Draft::from(message).body(content_type, bytes).finish()
            }
            Self::OtherBoundary | Self::WrappedBody => message.clone(),
        }
    }
}

fn parts(message: &Message) -> impl DoubleEndedIterator<Item = NewPart> {
    body::parts(message).into_iter().map(|part| NewPart::from(&part))
}

fn with_head(message: &Message, lines: impl Iterator<Item = String>) -> Message {
    let head: String = [message.start_line().to_owned()].into_iter().chain(lines).map(|line| line + "\r\n").collect();
    Message::parse([head.as_bytes(), b"\r\n", message.body()].concat()).unwrap_or_else(|_| message.clone())
}

fn compact(field: &Field) -> String {
    let short =
        ('a'..='z').map(String::from).find(|letter| field.header.is_some() && Header::find(letter) == field.header);
    format!("{}:{}", short.as_deref().unwrap_or(field.name), field.value)
}

/// Folds after the colon, and before a parameter that is not part of a URI or a quoted text.
fn folded(field: &Field) -> String {
    let enclosed_end = field.value.rfind(['>', '"']).unwrap_or(0);
    let (start, rest) = field.value.split_at(enclosed_end);
    format!("{}:\r\n {start}{}", field.name, rest.replacen(';', "\r\n\t;", 1))
}

fn joined(message: &Message) -> Message {
    let mut draft = Draft::from(message);
    for header in message.fields().filter_map(|field| field.header).filter(|header| header.is_list()) {
        draft.set(header, message.lines(header).collect::<Vec<_>>().join(" , "));
    }
    draft.finish()
}

fn with_odd_boundary(message: &Message) -> Message {
    let mut bytes = b"A preamble, which means nothing.".to_vec();
    for part in parts(message) {
        let headers: String = part.headers.iter().map(|(name, value)| format!("{name}: {value}\r\n")).collect();
        let (length, content_type) = (part.body.len(), &part.content_type);
        let head = format!("Content-Length: {length}\r\n{headers}content-type:{content_type}\r\n");
        bytes.extend(format!("\r\n--{ODD_BOUNDARY}\r\n{head}\r\n").bytes().chain(part.body.iter().copied()));
    }
    bytes.extend(format!("\r\n--{ODD_BOUNDARY}--\r\nAn epilogue.\r\n").bytes());
    Draft::from(message).body(format_args!("Multipart/Mixed; boundary=\"{ODD_BOUNDARY}\""), bytes).finish()
}

/// A signed message is left alone: its signature covers the spelling.
fn with_xml(message: &Message, write: impl Fn(&Element) -> String) -> Message {
    let found = body::parts(message);
    if !found.iter().any(Part::is_xml) || found.iter().any(|part| part.is(crate::wire::mcptt::content_type::SIGNED)) {
        return message.clone();
    }
    let rewritten = |part: &Part| match part.is_xml().then(|| Element::parse(part.body)) {
        Some(Ok(root)) => NewPart { body: write(&root).into(), ..part.into() },
        _ => part.into(),
    };
    Draft::from(message).parts(&found.iter().map(rewritten).collect::<Vec<_>>()).finish()
}

/// `declared` holds the namespaces in scope; each one's prefix is made from its place.
fn write_prefixed<'a>(element: &'a Element, declared: &mut Vec<&'a str>, out: &mut String) {
    let outer = declared.len();
    let mut declarations = String::new();
    let mut qualified = |namespace: &'a str, name: &str| {
        if namespace.is_empty() {
            return name.to_owned();
        } else if namespace == XML_NAMESPACE {
            return format!("xml:{name}");
        }
        let place = declared.iter().position(|known| *known == namespace).unwrap_or_else(|| {
            let _ = write!(declarations, " xmlns:p{}='{namespace}'", declared.len());
            declared.push(namespace);
            declared.len() - 1
        });
        format!("p{place}:{name}")
    };
    let name = qualified(&element.namespace, &element.name);
    let mut attributes = String::new();
    for attribute in &element.attributes {
        let value = escape(&attribute.value).replace('\'', "&apos;");
        let _ = write!(attributes, " {} = '{value}'", qualified(&attribute.namespace, &attribute.name));
    }
    let _ = write!(out, "<{name}{attributes}{declarations}>{}", escape(&element.text));
    element.children.iter().for_each(|child| write_prefixed(child, declared, out));
    let _ = write!(out, "</{name} >");
    declared.truncate(outer);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_reserved_prefix_stays() {
        let (root, mut text) = (Element::parse(b"<a xmlns='urn:a' xml:lang='en'/>").unwrap(), String::new());
        write_prefixed(&root, &mut Vec::new(), &mut text);
        assert_eq!(text, "<p0:a xml:lang = 'en' xmlns:p0='urn:a'></p0:a >");
    }
}
