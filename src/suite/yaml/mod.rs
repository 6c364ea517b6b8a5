//! The one place that reads users' files: bytes to text, text to a tree with positions, the tree to types.

mod deserialize;
mod discreet;
mod parse;
mod problem;
mod text;

use std::fmt;
use std::path::Path;
use std::sync::Arc;

pub use deserialize::from_node;
pub use parse::parse;
pub use problem::{Problem, nearest, suggest};
pub use text::{decode, read_bytes, read_text};

/// A YAML value and where it was written.
#[derive(Clone, Debug)]
pub struct Node {
    pub at: Position,
    pub value: Value,
}

/// Every scalar stays text, so `007`, `no` and `+1555` mean what they say.
#[derive(Clone, Debug)]
pub enum Value {
    Null,
    Text(String),
    List(Vec<Node>),
    Map(Vec<(Key, Node)>),
}

#[derive(Clone, Debug)]
pub struct Key {
    pub name: String,
    pub at: Position,
}

/// Lines and columns count from 1. Line 0 stands for the file as a whole.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Position {
    pub file: Arc<str>,
    pub line: u32,
    pub column: u32,
}

/// Reads and parses one YAML file.
pub fn read(path: &Path) -> Result<Node, Problem> {
    parse(&path.display().to_string(), &read_text(path)?)
}

impl Node {
    /// The value under a key, if this is a mapping that has it.
    pub fn get(&self, name: &str) -> Option<&Node> {
        self.entry(name).map(|(_, node)| node)
    }

    pub fn entry(&self, name: &str) -> Option<&(Key, Node)> {
        match &self.value {
            Value::Map(entries) => entries.iter().find(|(key, _)| key.name == name),
            _ => None,
        }
    }

    pub fn as_text(&self) -> Option<&str> {
        match &self.value {
            Value::Text(text) => Some(text),
            _ => None,
        }
    }

    /// Refuses a file whose `format` is not `supported`. Call it first: a later format may have keys that we lack.
    pub fn check_format(&self, supported: u32) -> Result<(), Problem> {
        let Some(node) = self.get("format") else { return Ok(()) };
        match from_node::<u32>(node)? {
            found if found == supported => Ok(()),
            found => {
                let cause = format!("this file has format {found}, but this iwftest reads format {supported}");
                let hint = if found > supported { "use a newer iwftest" } else { "formats are numbered from 1" };
                Err(Problem::new(&node.at, cause).hint(hint))
            }
        }
    }
}

impl Key {
    /// Whether nothing at all follows the key, not even `~`. Such a value has no place but its key's.
    pub fn is_left_empty(&self, value: &Node) -> bool {
        matches!(value.value, Value::Null) && value.at == self.at
    }

    pub fn left_empty(&self) -> Problem {
        let hint = match self.name.contains(':') {
            true => "put a space after the `:`",
            false => "write one, in quotes if it starts with `#` or holds a comma, or `~` to leave it out",
        };
        Problem::new(&self.at, format!("`{}` has no value", self.name)).hint(hint)
    }
}

impl Value {
    /// What this is, for messages such as "expected a list, found a mapping".
    pub fn kind(&self) -> &'static str {
        match self {
            Value::Null => "nothing",
            Value::Text(_) => "a single value",
            Value::List(_) => "a list",
            Value::Map(_) => "a mapping",
        }
    }
}

impl Position {
    pub fn whole_file(file: &str) -> Self {
        Self { file: file.into(), line: 0, column: 0 }
    }

    /// The position just after `text`, which is the start of the file.
    fn after(file: &str, text: &str) -> Self {
        let last_line = text.rsplit('\n').next().unwrap_or_default();
        let line = text.matches('\n').count() + 1;
        Self { file: file.into(), line: line as u32, column: last_line.chars().count() as u32 + 1 }
    }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            0 => f.write_str(&self.file),
            line => write!(f, "{}:{line}:{}", self.file, self.column),
        }
    }
}

#[cfg(test)]
mod tests;
