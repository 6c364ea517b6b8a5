//! Reading YAML nodes by hand, so that every complaint has a position and a suggestion.

use crate::suite::{
    spelling::truth,
    yaml::{Key, Node, Position, Problem, Value},
};

/// A mapping whose keys have been checked. A key with no value counts as left out.
#[derive(Clone, Copy)]
pub(super) struct Fields<'a> {
    pub at: &'a Position,
    entries: &'a [(Key, Node)],
}

impl<'a> Fields<'a> {
    pub fn unchecked(node: &'a Node) -> Result<Self, Problem> {
        match &node.value {
            Value::Map(entries) => Ok(Self { at: &node.at, entries }),
            _ => Err(Problem::new(&node.at, "expected a mapping of keys to values")),
        }
    }

    pub fn of(node: &'a Node, known: &[&[&str]]) -> Result<Self, Problem> {
        Self::unchecked(node)?.allow(known)
    }

    pub fn allow(self, known: &[&[&str]]) -> Result<Self, Problem> {
        let known = || known.iter().flat_map(|keys| keys.iter().copied());
        match self.entries.iter().find(|(key, _)| !known().any(|name| name == key.name)) {
            Some((key, _)) => Err(Problem::unknown(&key.at, "key", &key.name, known())),
            None => Ok(self),
        }
    }

    pub fn entries(self) -> impl Iterator<Item = (&'a Key, &'a Node)> {
        self.entries.iter().filter(|(_, node)| !matches!(node.value, Value::Null)).map(|(key, node)| (key, node))
    }

    pub fn get(self, name: &str) -> Option<&'a Node> {
        self.entries().find(|(key, _)| key.name == name).map(|(_, node)| node)
    }

    /// The value even if it is `~`.
    pub fn written(self, name: &str) -> Option<&'a Node> {
        self.entries.iter().find(|(key, _)| key.name == name).map(|(_, node)| node)
    }

    pub fn all(self) -> &'a [(Key, Node)] {
        self.entries
    }

    pub fn require(self, name: &str) -> Result<&'a Node, Problem> {
        self.get(name)
            .ok_or_else(|| Problem::new(self.at, format!("`{name}` is missing")).hint(format!("add `{name}: ...`")))
    }

    pub fn read<T>(self, name: &str, read: impl FnOnce(&'a Node) -> Result<T, Problem>) -> Result<Option<T>, Problem> {
        self.get(name).map(read).transpose()
    }

    pub fn flag(self, name: &str) -> Result<Option<bool>, Problem> {
        self.read(name, |node| choice(node, "truth value", &[("true", true), ("false", false)]))
    }

    /// Refuses keys that would have no effect here.
    pub fn forbid(self, names: &[&str], reason: &str) -> Result<(), Problem> {
        match self.entries().find(|(key, _)| names.contains(&key.name.as_str())) {
            Some((key, _)) => Err(Problem::new(&key.at, format!("`{}` {reason}", key.name))),
            None => Ok(()),
        }
    }
}

pub(super) fn text(node: &Node) -> Result<&str, Problem> {
    match &node.value {
        Value::Text(text) => Ok(text),
        _ => Err(Problem::new(&node.at, "expected a single value")),
    }
}

pub(super) fn is_word(node: &Node, word: &str) -> bool {
    matches!(&node.value, Value::Text(text) if text.eq_ignore_ascii_case(word))
}

/// With `True` and `FALSE` spelt as a message has them.
pub(super) fn with_plain_truth(node: &Node) -> Node {
    let value = match &node.value {
        Value::Text(text) => Value::Text(truth(text).map_or_else(|| text.clone(), |truth| truth.to_string())),
        Value::List(items) => Value::List(items.iter().map(with_plain_truth).collect()),
        Value::Map(entries) => {
            let entry = |(key, value): &(Key, Node)| {
                (key.clone(), if key.name == "pattern" { value.clone() } else { with_plain_truth(value) })
            };
            Value::Map(entries.iter().map(entry).collect())
        }
        Value::Null => Value::Null,
    };
    Node { at: node.at.clone(), value }
}

/// A list's items; any other value is a list of one.
pub(super) fn items(node: &Node) -> &[Node] {
    match &node.value {
        Value::List(items) => items,
        Value::Null => &[],
        _ => std::slice::from_ref(node),
    }
}

/// Like `items`, where an empty list would be a check that cannot fail.
pub(super) fn some_items(node: &Node) -> Result<&[Node], Problem> {
    match items(node) {
        [] => Err(Problem::new(&node.at, "this list is empty")),
        items => Ok(items),
    }
}

pub(super) fn choice<T: Copy>(node: &Node, what: &str, choices: &[(&str, T)]) -> Result<T, Problem> {
    let word = text(node)?;
    let found = choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(word)).map(|(_, value)| *value);
    found.ok_or_else(|| Problem::unknown(&node.at, what, word, choices.iter().map(|(name, _)| *name)))
}
