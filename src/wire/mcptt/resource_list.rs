//! The list that names the callee of a private call (RFC 4826, RFC 5366).

use super::{content_type, namespace};
use crate::wire::body::{self, NewPart};
use crate::wire::sip::Message;
use crate::wire::xml::Element;

/// The URI of every entry, if the message has a list that is well-formed.
pub fn of(message: &Message) -> Option<Vec<String>> {
    let root = Element::parse(body::find(message, content_type::RESOURCE_LISTS)?).ok()?;
    let entries = root.descendants().filter(|element| element.name == "entry");
    Some(entries.filter_map(|entry| entry.attribute("uri")).map(str::to_owned).collect())
}

pub fn to_part<'a>(uris: impl IntoIterator<Item = &'a str>) -> NewPart {
    let new = |name| Element::new(namespace::RESOURCE_LISTS, name);
    let list = new("list").with_children(uris.into_iter().map(|uri| new("entry").with_attribute("uri", uri)));
    NewPart::new(content_type::RESOURCE_LISTS, new("resource-lists").with_child(list).to_document())
        .with_header("Content-Disposition", "recipient-list")
}
