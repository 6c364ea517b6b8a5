//! Affiliation in a presence document (TS 24.379 9.3.1).

use super::{content_type, namespace};
use crate::wire::body::{self, NewPart};
use crate::wire::sip::Message;
use crate::wire::xml::Element;

/// Between servers `entity` is the group and each tuple a user; from a client they are the user and the client.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Presence {
    pub entity: String,
    pub tuples: Vec<Tuple>,
    /// Ties a NOTIFY to the PUBLISH that caused it.
    pub p_id: Option<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Tuple {
    pub id: String,
    pub affiliations: Vec<Affiliation>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Affiliation {
    pub group: Option<String>,
    pub client: Option<String>,
    pub status: Option<String>,
    pub expires: Option<String>,
}

impl Presence {
    pub fn of(message: &Message) -> Option<Self> {
        let root = Element::parse_shared(body::find(message, content_type::PIDF)?).ok()?;
        let text = |element: &Element, name| element.attribute(name).map(str::to_owned);
        let affiliation = |element: &Element| Affiliation {
            group: text(element, "group"),
            client: text(element, "client"),
            status: text(element, "status"),
            expires: text(element, "expires"),
        };
        let tuple = |element: &Element| Tuple {
            id: text(element, "id").unwrap_or_default(),
            affiliations: element.descendants().filter(|inner| inner.name == "affiliation").map(affiliation).collect(),
        };
        Some(Self {
            entity: text(&root, "entity").unwrap_or_default(),
            tuples: root.children.iter().filter(|child| child.name == "tuple").map(tuple).collect(),
            p_id: root.child("p-id").map(|id| id.value().to_owned()),
        })
    }

    /// The part of a SUBSCRIBE that asks for one user's tuple alone (TS 24.379 9.3.2.2).
    pub fn filter_for(user: &str) -> NewPart {
        let new = |name| Element::new(namespace::FILTER, name);
        let bindings = [("pidf", namespace::PIDF), ("mcpttPI10", namespace::PRESENCE_INFO)]
            .map(|(prefix, urn)| new("ns-binding").with_attribute("prefix", prefix).with_attribute("urn", urn));
        let include = new("include").with_text(format!("//pidf:presence/pidf:tuple[@id=\"{user}\"]"));
        let filter = new("filter").with_attribute("id", "user").with_child(new("what").with_child(include));
        let root = new("filter-set").with_child(new("ns-bindings").with_children(bindings)).with_child(filter);
        NewPart::new(content_type::FILTER, root.to_document())
    }

    pub fn to_part(&self) -> NewPart {
        let new = |name| Element::new(namespace::PIDF, name);
        let tuples = self.tuples.iter().map(|tuple| {
            let status = new("status").with_children(tuple.affiliations.iter().map(Affiliation::to_element));
            new("tuple").with_attribute("id", &tuple.id).with_child(status)
        });
        let p_id = self.p_id.as_ref().map(|id| Element::new(namespace::PRESENCE_INFO, "p-id").with_text(id));
        let root = new("presence").with_attribute("entity", &self.entity).with_children(tuples).with_children(p_id);
        NewPart::new(content_type::PIDF, root.to_document())
    }
}

impl Affiliation {
    fn to_element(&self) -> Element {
        let all =
            [("group", &self.group), ("client", &self.client), ("status", &self.status), ("expires", &self.expires)];
        let present = all.into_iter().filter_map(|(name, value)| Some((name, value.as_ref()?)));
        present.fold(Element::new(namespace::PRESENCE_INFO, "affiliation"), |element, (name, value)| {
            element.with_attribute(name, value)
        })
    }
}
