//! Encrypts and decrypts within a document's text, so that all else in it stays as it was written.

use std::ops::Range;

use roxmltree::{Attribute, Node};

use super::Cause;
use super::canonical::{attribute_name, start_tag_end};
use super::cipher::{AES_128_GCM, Opener, Sealer, from_base64, unsupported};
use crate::wire::mcptt::namespace::{XML_DSIG, XML_ENC};
use crate::wire::xml;

const INFO_IDENTITIES: [&str; 5] =
    ["mcptt-request-uri", "mcptt-calling-user-id", "mcptt-called-party-id", "mcptt-calling-group-id", "originated-by"];
const INFO_VALUES: [&str; 6] = [
    "mcptt-access-token",
    "functional-alias-URI",
    "mcptt-client-id",
    "emergency-ind",
    "alert-ind",
    "imminentperil-ind",
];
const LOCATION_VALUES: [&str; 6] =
    ["CurrentServingEcgi", "NeighbouringEcgi", "MbmsSaId", "MbsfnArea", "longitude", "latitude"];
/// Element and attribute.
const URI_ATTRIBUTES: [(&str, &str); 5] = [
    ("entry", "uri"),
    ("presence", "entity"),
    ("affiliation", "group"),
    ("functionalAlias", "functionalAliasID"),
    ("user", "entity"),
];

/// Replacements in a text, in any order.
#[derive(Default)]
struct Edits(Vec<(Range<usize>, String)>);

impl Edits {
    fn set_attribute(&mut self, text: &str, attribute: Attribute<'_, '_>, value: &str) {
        let value = xml::escape(value).replace('"', "&quot;");
        self.0.push((attribute.range(), format!("{}=\"{value}\"", attribute_name(text, attribute))));
    }

    /// The text as UTF-8, or `None` if nothing changes.
    fn apply(mut self, text: &str) -> Option<String> {
        if self.0.is_empty() {
            return None;
        }
        self.0.sort_by_key(|(range, _)| range.start);
        let declaration =
            text.starts_with("<?xml ").then(|| text.find("?>")).flatten().map_or("", |end| &text[..end + 2]);
        let other_encoding = declaration.contains("encoding") && !declaration.to_ascii_lowercase().contains("utf-8");
        let mut done = if other_encoding { declaration.len() } else { 0 };
        let mut out = String::with_capacity(text.len());
        for (range, new) in &self.0 {
            // An edit within one that was already made has nothing left to change.
            if range.start >= done {
                out.extend([&text[done..range.start], new]);
                done = range.end;
            }
        }
        Some(out + &text[done..])
    }
}

fn is_encrypted_data(node: &Node<'_, '_>) -> bool {
    node.has_tag_name((XML_ENC, "EncryptedData"))
}

/// Whether this element's content is readable and is of a kind that gets encrypted.
fn is_clear_secret(node: Node<'_, '_>) -> bool {
    let (root, name) = (node.document().root_element().tag_name(), node.tag_name());
    let listed = match root.name() {
        "mcpttinfo" => INFO_IDENTITIES.contains(&name.name()) || INFO_VALUES.contains(&name.name()),
        "location-info" => LOCATION_VALUES.contains(&name.name()),
        _ => false,
    };
    listed
        && name.namespace() == root.namespace()
        && node.has_children()
        && !node.children().any(|child| is_encrypted_data(&child))
}

fn identity_attribute<'a, 'i>(node: Node<'a, 'i>) -> Option<Attribute<'a, 'i>> {
    let (_, name) = URI_ATTRIBUTES.iter().find(|(element, _)| *element == node.tag_name().name())?;
    plain_attribute(node, name)
}

fn plain_attribute<'a, 'i>(node: Node<'a, 'i>, name: &str) -> Option<Attribute<'a, 'i>> {
    node.attributes().find(|attribute| attribute.name() == name && attribute.namespace().is_none())
}

/// `None` if there is nothing to encrypt, or the document cannot be read.
pub(super) fn encrypt(bytes: &[u8], sealer: &Sealer<'_>) -> Option<String> {
    let text = xml::decode(bytes).ok()?;
    let document = xml::document(&text).ok()?;
    let mut edits = Edits::default();
    for node in document.descendants().filter(Node::is_element) {
        if let Some(attribute) = identity_attribute(node) {
            edits.set_attribute(&text, attribute, &sealer.uri(attribute.value()));
        } else if is_clear_secret(node) {
            let content = start_tag_end(&text, node)..text[..node.range().end].rfind('<')?;
            match plain_attribute(node, "type") {
                Some(attribute) => edits.set_attribute(&text, attribute, "Encrypted"),
                None => edits.0.push((content.start - 1..content.start - 1, " type=\"Encrypted\"".into())),
            }
            edits.0.push((content.clone(), sealer.content(&text[content])));
        }
    }
    edits.apply(&text)
}

/// `None` if nothing is encrypted, or the document cannot be read, which is for the standing rules to say.
pub(super) fn decrypt(bytes: &[u8], opener: &mut Opener<'_>) -> Result<Option<String>, Cause> {
    let Ok(text) = xml::decode(bytes) else { return Ok(None) };
    let Ok(document) = xml::document(&text) else { return Ok(None) };
    let mut edits = Edits::default();
    for node in document.descendants().filter(Node::is_element) {
        let name = node.tag_name().name();
        for attribute in node.attributes() {
            if let Some(plain) = opener.uri(attribute.value()) {
                edits.set_attribute(&text, attribute, &plain?);
            } else if identity_attribute(node) == Some(attribute) {
                note(&mut opener.observed.clear_identities, &format!("{name}/@{}", attribute.name()));
            }
        }
        if is_clear_secret(node) {
            let observed = &mut opener.observed;
            note(
                if INFO_IDENTITIES.contains(&name) {
                    &mut observed.clear_identities
                } else {
                    &mut observed.clear_values
                },
                name,
            );
        } else if let Some(parent) = node.parent_element().filter(|_| is_encrypted_data(&node)) {
            let plain = content(node, opener)?;
            if !plain.contains('<') {
                opener.observed.bare_values.push(parent.tag_name().name().into());
            }
            if let Some(attribute) =
                plain_attribute(parent, "type").filter(|attribute| attribute.value() == "Encrypted")
            {
                edits.set_attribute(&text, attribute, "Normal");
            }
            edits.0.push((node.range(), plain));
        }
    }
    match edits.apply(&text) {
        Some(plain) if xml::document(&plain).is_err() => {
            Err(Cause::Malformed("the decrypted content is not well-formed XML"))
        }
        plain => Ok(plain),
    }
}

fn note(names: &mut Vec<String>, name: &str) {
    if !names.iter().any(|noted| noted == name) {
        names.push(name.into());
    }
}

pub(super) fn child<'a, 'i>(parent: Node<'a, 'i>, namespace: &str, name: &str) -> Option<Node<'a, 'i>> {
    parent.children().find(|child| child.has_tag_name((namespace, name)))
}

/// The `KeyInfo/KeyName` of an `EncryptedData` or a `Signature`.
pub(super) fn key_name<'a>(parent: Node<'a, '_>) -> Option<&'a str> {
    child(child(parent, XML_DSIG, "KeyInfo")?, XML_DSIG, "KeyName")?.text()
}

fn content(data: Node<'_, '_>, opener: &mut Opener<'_>) -> Result<String, Cause> {
    let algorithm = child(data, XML_ENC, "EncryptionMethod").and_then(|method| method.attribute("Algorithm"));
    if let Some(other) = algorithm.filter(|algorithm| *algorithm != AES_128_GCM) {
        return Err(unsupported(other));
    }
    let value = child(data, XML_ENC, "CipherData").and_then(|cipher| child(cipher, XML_ENC, "CipherValue")?.text());
    opener.open(key_name(data), &from_base64(value.ok_or(Cause::Malformed("an EncryptedData has no CipherValue"))?)?)
}
