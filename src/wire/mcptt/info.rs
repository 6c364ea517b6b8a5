//! The values in an mcptt-info body.

use std::borrow::Cow;
use std::fmt::Display;
use std::sync::Arc;

use super::{INFO_ELEMENTS, Kind, content_type, info_element, namespace};
use crate::wire::Fault;
use crate::wire::body::{self, NewPart};
use crate::wire::sip::Message;
use crate::wire::sip::grammar::Class;
use crate::wire::xml::{self, Element};

/// Stands for a value that is there but was not decrypted.
const ENCRYPTED: &str = "(encrypted)";

static NAME: Class = Class::alphanumeric_and(b"-_.");

/// How to write the values that the schema wraps.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ValueForm {
    /// As the schema has it.
    #[default]
    Wrapped,
    /// `<alert-ind>true</alert-ind>`, beside wrapped identities. Some receivers act on nothing else.
    BareBooleans,
    Bare,
}

/// Element names with their values, whatever order, wrapping or namespace they came in.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Info {
    entries: Vec<(Cow<'static, str>, String)>,
}

impl Info {
    pub fn parse(bytes: &[u8]) -> Result<Self, Fault> {
        Element::parse_shared(bytes).map(|root| Self::from(&*root))
    }

    /// The mcptt-info in a message's body, if there is one that is well-formed.
    pub fn of(message: &Message) -> Option<Self> {
        Self::parse(body::find(message, content_type::INFO)?).ok()
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.entries.iter().map(|(name, value)| (&**name, value.as_str()))
    }

    pub fn has_ciphertext(&self) -> bool {
        self.iter().any(|(_, value)| value == ENCRYPTED)
    }

    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// The value of each element with this name.
    pub fn values<'a, 'n>(&'a self, name: &'n str) -> impl Iterator<Item = &'a str> + use<'a, 'n> {
        self.iter().filter(move |(written, _)| *written == name).map(|(_, value)| value)
    }

    pub fn get(&self, name: &str) -> Option<&str> {
        self.values(name).next()
    }

    /// `None` if the element is missing or holds no boolean.
    pub fn flag(&self, name: &str) -> Option<bool> {
        xml::boolean(self.get(name)?)
    }

    /// Replaces every element of this name.
    pub fn set(&mut self, name: &str, value: impl Display) -> &mut Self {
        self.remove(name).add(name, value)
    }

    /// Adds one more, as a list such as `non-acknowledged-user` needs.
    pub fn add(&mut self, name: &str, value: impl Display) -> &mut Self {
        let name = info_element(name).map_or_else(|| name.to_owned().into(), |known| known.name.into());
        self.entries.push((name, value.to_string()));
        self
    }

    pub fn remove(&mut self, name: &str) -> &mut Self {
        self.entries.retain(|(written, _)| written != name);
        self
    }

    /// The tree in schema order. Elements that the schema does not place go in `anyExt`.
    pub fn to_element(&self, form: ValueForm) -> Element {
        let namespace: Arc<str> = namespace::INFO.into();
        let new = |name: &str| Element::new(namespace.clone(), name);
        let mut entries: Vec<_> = self.iter().collect();
        entries
            .sort_by_key(|(name, _)| INFO_ELEMENTS.iter().position(|known| known.name == *name).unwrap_or(usize::MAX));
        let (mut params, mut extensions) = (new("mcptt-Params"), new("anyExt"));
        for (name, value) in entries {
            let known = info_element(name);
            let wrap = known.filter(|known| match form {
                ValueForm::Wrapped => known.wrapped,
                ValueForm::BareBooleans => known.wrapped && known.kind != Kind::Boolean,
                ValueForm::Bare => false,
            });
            let element = match wrap {
                Some(known) => {
                    new(name).with_attribute("type", "Normal").with_child(new(known.kind.wrapper()).with_text(value))
                }
                None => new(&element_name(name)).with_text(value),
            };
            let parent = if known.is_some_and(|known| !known.extension) { &mut params } else { &mut extensions };
            parent.children.push(element);
        }
        new("mcpttinfo").with_child(params.with_children(Some(extensions).filter(|any| !any.children.is_empty())))
    }

    pub fn to_part(&self, form: ValueForm) -> NewPart {
        NewPart::new(content_type::INFO, self.to_element(form).to_document())
    }

    fn collect(&mut self, parent: &Element) {
        // An element of a foreign namespace is an extension, even if its name is one of ours.
        let ours = |child: &&Element| [&*parent.namespace, namespace::INFO, ""].contains(&&*child.namespace);
        for child in parent.children.iter().filter(ours) {
            if matches!(child.name.as_str(), "mcptt-Params" | "anyExt") {
                self.collect(child);
            } else if child.child("EncryptedData").is_some() {
                self.add(&child.name, ENCRYPTED);
            } else {
                let holder = child.children.iter().find(|inner| inner.name.starts_with("mcptt")).unwrap_or(child);
                self.add(&child.name, holder.value());
            }
        }
    }
}

impl From<&Element> for Info {
    fn from(root: &Element) -> Self {
        let mut info = Self::default();
        info.collect(root);
        info
    }
}

/// A name from a case file stays a name.
fn element_name(name: &str) -> String {
    let start = (!name.starts_with(|c: char| c.is_ascii_alphabetic())).then_some('_');
    start.into_iter().chain(name.bytes().map(|byte| if NAME.has(byte) { byte.into() } else { '_' })).collect()
}
