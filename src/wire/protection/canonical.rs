//! Canonical XML 1.0 and Exclusive XML Canonicalization 1.0 of one element, or of a whole document.

use std::collections::BTreeMap;

use roxmltree::{Attribute, Document, NS_XML_URI, Node};

use crate::wire::xml;

pub(super) const INCLUSIVE: &str = "http://www.w3.org/TR/2001/REC-xml-c14n-20010315";
pub(super) const EXCLUSIVE: &str = "http://www.w3.org/2001/10/xml-exc-c14n#";

/// It is searched for every namespace of every element.
const MAX_PREFIX_LIST_BYTES: usize = 256;

/// Prefix to namespace. The default namespace has the empty prefix.
type Declared<'a> = BTreeMap<&'a str, &'a str>;

#[derive(Clone, Copy)]
pub(super) struct Method<'a> {
    /// If exclusive, the prefixes that are to be treated inclusively all the same.
    exclusive: Option<&'a str>,
    comments: bool,
}

impl<'a> Method<'a> {
    pub fn named(algorithm: &str, inclusive_prefixes: &'a str) -> Option<Self> {
        let plain = algorithm.strip_suffix("WithComments");
        let exclusive = match plain.unwrap_or(algorithm).trim_end_matches('#') {
            INCLUSIVE => None,
            _ if inclusive_prefixes.len() > MAX_PREFIX_LIST_BYTES => return None,
            other if other == EXCLUSIVE.trim_end_matches('#') => Some(inclusive_prefixes),
            _ => return None,
        };
        Some(Self { exclusive, comments: plain.is_some() })
    }

    pub fn apply(self, element: Node<'_, '_>) -> String {
        let mut out = String::new();
        self.element(element, &Declared::from([("", "")]), true, &mut out);
        out
    }

    /// What stands beside the root element is set off from it by a line end.
    pub fn apply_to_document(self, document: &Document<'_>) -> String {
        let written = |node: Node<'_, '_>| {
            let mut out = String::new();
            self.node(node, &Declared::from([("", "")]), &mut out);
            out
        };
        document.root().children().map(written).filter(|text| !text.is_empty()).collect::<Vec<_>>().join("\n")
    }

    fn node<'d>(self, node: Node<'d, '_>, around: &Declared<'d>, out: &mut String) {
        let content = node.text().unwrap_or("");
        if node.is_element() {
            self.element(node, around, false, out);
        } else if node.is_text() {
            out.push_str(&xml::escape(content));
        } else if let Some(instruction) = node.pi() {
            let value = instruction.value.unwrap_or("");
            out.extend(["<?", instruction.target, if value.is_empty() { "" } else { " " }, value, "?>"]);
        } else if self.comments {
            out.extend(["<!--", content, "-->"]);
        }
    }

    fn element<'d>(self, node: Node<'d, '_>, around: &Declared<'d>, is_apex: bool, out: &mut String) {
        let text = node.document().input_text();
        let name = text[node.range().start + 1..].split([' ', '\t', '\r', '\n', '/', '>']).next().unwrap_or("");
        let mut attributes = BTreeMap::new();
        let inherits = is_apex && self.exclusive.is_none();
        let inherited = node.ancestors().filter(|_| inherits).flat_map(|ancestor| ancestor.attributes());
        for attribute in
            node.attributes().chain(inherited.filter(|attribute| attribute.namespace() == Some(NS_XML_URI)))
        {
            let key = (attribute.namespace().unwrap_or(""), attribute.name());
            attributes.entry(key).or_insert((attribute_name(text, attribute), attribute.value()));
        }
        let is_wanted = |wanted: &str| {
            self.exclusive.is_none_or(|listed| {
                prefix(name) == wanted
                    || !wanted.is_empty() && attributes.values().any(|(name, _)| prefix(name) == wanted)
                    || listed.split_ascii_whitespace().any(|one| wanted == if one == "#default" { "" } else { one })
            })
        };
        let mut in_scope = Declared::from([("", "")]);
        in_scope.extend(node.namespaces().map(|namespace| (namespace.name().unwrap_or(""), namespace.uri())));
        in_scope.retain(|prefix, uri| *prefix != "xml" && around.get(prefix) != Some(uri) && is_wanted(prefix));

        out.extend(["<", name]);
        for (prefix, uri) in &in_scope {
            out.extend([" xmlns", if prefix.is_empty() { "" } else { ":" }, prefix, "=\"", &escape_value(uri), "\""]);
        }
        for (name, value) in attributes.values() {
            out.extend([" ", name, "=\"", &escape_value(value), "\""]);
        }
        out.push('>');
        let mut declared = around.clone();
        declared.extend(in_scope);
        node.children().for_each(|child| self.node(child, &declared, out));
        out.extend(["</", name, ">"]);
    }
}

fn prefix(name: &str) -> &str {
    name.split_once(':').map_or("", |(prefix, _)| prefix)
}

fn escape_value(value: &str) -> String {
    let escapes = [('&', "&amp;"), ('<', "&lt;"), ('"', "&quot;"), ('\t', "&#x9;"), ('\n', "&#xA;"), ('\r', "&#xD;")];
    escapes.into_iter().fold(value.to_owned(), |value, (plain, escaped)| value.replace(plain, escaped))
}

/// With its prefix, as it was written.
pub(super) fn attribute_name<'t>(text: &'t str, attribute: Attribute<'_, '_>) -> &'t str {
    text[attribute.range()].split('=').next().unwrap_or("").trim_ascii()
}

/// The position just after the `>` of an element's start tag.
pub(super) fn start_tag_end(text: &str, element: Node<'_, '_>) -> usize {
    let start = element.range().start + 1;
    start + xml::measure_tag(&text.as_bytes()[start..]).0 + 1
}
