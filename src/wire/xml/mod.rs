//! XML as a tree of elements, by namespace and name. Prefixes, comments and indentation are not kept.

mod read;
mod recent;
#[cfg(test)]
mod tests;
mod write;

use std::sync::Arc;

pub(super) use read::measure_tag;
pub use read::{MAX_XML_BYTES, decode, document};
pub use write::{XML_NAMESPACE, escape};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Attribute {
    /// Empty for the usual attribute, which has no prefix.
    pub namespace: String,
    pub name: String,
    pub value: String,
}

#[derive(Clone, Debug)]
pub struct Element {
    /// Empty if it is in none.
    pub namespace: Arc<str>,
    pub name: String,
    pub attributes: Vec<Attribute>,
    pub children: Vec<Element>,
    /// Its own character data, joined. White space between child elements is dropped.
    pub text: String,
    /// Where it started in the document that was read.
    pub offset: usize,
}

impl Element {
    pub fn new(namespace: impl Into<Arc<str>>, name: impl Into<String>) -> Self {
        let (namespace, name) = (namespace.into(), name.into());
        Self { namespace, name, attributes: Vec::new(), children: Vec::new(), text: String::new(), offset: 0 }
    }

    pub fn with_attribute(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.attributes.push(Attribute { namespace: String::new(), name: name.into(), value: value.into() });
        self
    }

    pub fn with_text(mut self, text: impl Into<String>) -> Self {
        self.text = text.into();
        self
    }

    pub fn with_children(mut self, children: impl IntoIterator<Item = Element>) -> Self {
        self.children.extend(children);
        self
    }

    pub fn with_child(self, child: Element) -> Self {
        self.with_children([child])
    }

    pub fn is(&self, namespace: &str, name: &str) -> bool {
        self.name == name && &*self.namespace == namespace
    }

    /// The text without white space around it.
    pub fn value(&self) -> &str {
        self.text.trim_ascii()
    }

    pub fn attribute(&self, name: &str) -> Option<&str> {
        let found = self.attributes.iter().find(|attribute| attribute.name == name && attribute.namespace.is_empty());
        found.map(|attribute| attribute.value.as_str())
    }

    /// The first child with this local name, in any namespace.
    pub fn child(&self, name: &str) -> Option<&Element> {
        self.children.iter().find(|child| child.name == name)
    }

    /// This element and all below it, in document order.
    pub fn descendants(&self) -> impl Iterator<Item = &Element> {
        let mut pending = vec![self];
        std::iter::from_fn(move || pending.pop().inspect(|element| pending.extend(element.children.iter().rev())))
    }
}

/// Equal in meaning: attribute order and white space around text do not count.
impl PartialEq for Element {
    fn eq(&self, other: &Self) -> bool {
        self.is(&other.namespace, &other.name)
            && self.value() == other.value()
            && self.attributes.len() == other.attributes.len()
            && self.attributes.iter().all(|attribute| other.attributes.contains(attribute))
            && self.children == other.children
    }
}

/// An `xs:boolean`.
pub fn boolean(text: &str) -> Option<bool> {
    match text.trim_ascii() {
        "true" | "1" => Some(true),
        "false" | "0" => Some(false),
        _ => None,
    }
}
