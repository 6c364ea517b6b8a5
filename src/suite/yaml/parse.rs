//! YAML events to a bounded tree.

use std::collections::HashMap;
use std::sync::Arc;

use serde_saphyr::granit_parser::{ErrorKind, Event, Marker, Parser, ScalarStyle, ScanError, StrInput};

use super::{Key, Node, Position, Problem, Value};
use crate::wire::offset_in;

pub const MAX_DEPTH: usize = 64;
/// Counted with aliases expanded, as is [`MAX_TEXT_BYTES`].
pub const MAX_NODES: usize = 250_000;
pub const MAX_TEXT_BYTES: usize = 16 << 20;

/// Parses a file that holds one document. An empty file is [`Value::Null`].
pub fn parse(name: &str, text: &str) -> Result<Node, Problem> {
    let text = text.trim_start_matches('\u{FEFF}');
    let events = Parser::new_from_str(text);
    let anchors = HashMap::new();
    let builder = Builder { file: name.into(), text, events, anchors, nodes: 0, text_bytes: 0, is_written_null: false };
    match misplaced_no_break_space(text) {
        Some(offset) => {
            Err(Problem::new(&Position::after(name, &text[..offset]), "a no-break space where YAML needs a space")
                .hint("it comes from a web page or a word processor; type the space again"))
        }
        None => builder.document().map_err(|problem| problem.without_secrets_of(text)),
    }
}

/// One that indents a line or follows its key. YAML would take it for a letter, and misread the line in silence.
fn misplaced_no_break_space(text: &str) -> Option<usize> {
    text.lines().find_map(|line| {
        let (before, _) = line.split_once('\u{A0}')?;
        let lead = before.trim_start_matches([' ', '-']);
        let is_key =
            lead.strip_suffix(':').is_some_and(|key| key.chars().all(|c| c.is_alphanumeric() || "-_".contains(c)));
        (lead.is_empty() || is_key).then(|| offset_in(text, line) + before.len())
    })
}

struct Builder<'a> {
    file: Arc<str>,
    text: &'a str,
    events: Parser<'a, StrInput<'a>>,
    anchors: HashMap<usize, Node>,
    nodes: usize,
    text_bytes: usize,
    /// The latest event was a written `~` or `null`. The parser makes up the same for an empty value.
    is_written_null: bool,
}

impl<'a> Builder<'a> {
    fn document(mut self) -> Result<Node, Problem> {
        let mut root = Node { at: Position { file: self.file.clone(), line: 1, column: 1 }, value: Value::Null };
        while let Some((event, at)) = self.next()? {
            if !event.is_node() {
                continue;
            }
            let node = self.node(event, at, 0)?;
            match (&root.value, &node.value) {
                (_, Value::Null) => {}
                (Value::Null, _) => root = node,
                _ => return Err(Problem::new(&node.at, "a second YAML document").hint("put each in a file of its own")),
            }
        }
        Ok(root)
    }

    fn next(&mut self) -> Result<Option<(Event<'a>, Position)>, Problem> {
        match self.events.next().transpose() {
            Ok(next) => Ok(next.map(|(event, span)| {
                self.is_written_null =
                    event.alias_id().is_some() || matches!(span.slice(self.text), Some("~" | "null"));
                (event, self.position(&span.start))
            })),
            Err(error) => Err(self.explain(&error)),
        }
    }

    /// The next entry of the open list or mapping, or `None` at its end.
    fn child(&mut self, depth: usize) -> Result<Option<Node>, Problem> {
        while let Some((event, at)) = self.next()? {
            match event {
                Event::SequenceEnd { .. } | Event::MappingEnd { .. } => break,
                event if event.is_node() => return self.node(event, at, depth).map(Some),
                _ => {}
            }
        }
        Ok(None)
    }

    fn node(&mut self, event: Event<'a>, at: Position, depth: usize) -> Result<Node, Problem> {
        self.count(event.scalar().map_or(0, |(text, _)| text.len()), depth, &at)?;
        if let Some(tag) = event.tag().filter(|tag| !tag.is_yaml_core_schema_tag("str")) {
            let cause = format!("YAML tags such as `{}` are not supported", tag.original());
            return Err(Problem::new(&at, cause).hint("put a value that starts with `!` in quotes"));
        }
        let anchor = event.anchor_id();
        let value = match event {
            Event::Scalar { value, style: ScalarStyle::Plain { .. }, tag: None, .. }
                if matches!(&*value, "" | "~" | "null") =>
            {
                Value::Null
            }
            Event::Scalar { value, .. } => Value::Text(value.into_owned()),
            Event::SequenceStart { .. } => self.list(depth + 1)?,
            Event::MappingStart { .. } => self.map(depth + 1)?,
            event => return self.alias(event.alias_id(), &at, depth),
        };
        let node = Node { at, value };
        if let Some(anchor) = anchor {
            self.count_copy(&node, depth, &node.at)?;
            self.anchors.insert(anchor, node.clone());
        }
        Ok(node)
    }

    fn alias(&mut self, anchor: Option<usize>, at: &Position, depth: usize) -> Result<Node, Problem> {
        let node = anchor.and_then(|anchor| self.anchors.get(&anchor)).cloned();
        let node = node.ok_or_else(|| Problem::new(at, "this alias stands inside the value that it refers to"))?;
        self.count_copy(&node, depth, at)?;
        Ok(node)
    }

    fn list(&mut self, depth: usize) -> Result<Value, Problem> {
        let mut items = Vec::new();
        while let Some(item) = self.child(depth)? {
            items.push(item);
        }
        Ok(Value::List(items))
    }

    fn map(&mut self, depth: usize) -> Result<Value, Problem> {
        let mut entries = Vec::new();
        let mut merged = Vec::new();
        let mut first_lines = HashMap::new();
        while let Some(key) = self.child(depth)? {
            let Value::Text(name) = key.value else {
                return Err(Problem::new(&key.at, format!("a key must be a name, not {}", key.value.kind())));
            };
            if let Some(line) = first_lines.insert(name.clone(), key.at.line) {
                return Err(Problem::new(&key.at, format!("duplicate key `{name}`, first given on line {line}"))
                    .hint("remove one of them, or give several values as a list"));
            }
            let mut value = self.child(depth)?.ok_or_else(|| Problem::new(&key.at, "this key has no value"))?;
            if matches!(value.value, Value::Null) && !self.is_written_null {
                // An empty value has no place of its own: the parser reports whatever follows it.
                value.at = key.at.clone();
            }
            if name == "<<" {
                merged = merge_sources(value)?;
            } else {
                entries.push((Key { name, at: key.at }, value));
            }
        }
        entries.extend(merged.into_iter().filter(|(key, _)| first_lines.insert(key.name.clone(), 0).is_none()));
        Ok(Value::Map(entries))
    }

    fn count(&mut self, text_bytes: usize, depth: usize, at: &Position) -> Result<(), Problem> {
        self.nodes += 1;
        self.text_bytes += text_bytes;
        let cause = if depth > MAX_DEPTH {
            format!("values are nested deeper than the limit of {MAX_DEPTH} levels")
        } else if self.nodes > MAX_NODES {
            format!("with its aliases expanded, the file passes the limit of {MAX_NODES} values")
        } else if self.text_bytes > MAX_TEXT_BYTES {
            format!("with its aliases expanded, the file passes the limit of {} MiB of text", MAX_TEXT_BYTES >> 20)
        } else {
            return Ok(());
        };
        Err(Problem::new(at, cause))
    }

    fn count_copy(&mut self, node: &Node, depth: usize, at: &Position) -> Result<(), Problem> {
        self.count(node.as_text().map_or(0, str::len), depth, at)?;
        match &node.value {
            Value::Null | Value::Text(_) => Ok(()),
            Value::List(items) => items.iter().try_for_each(|item| self.count_copy(item, depth + 1, at)),
            Value::Map(entries) => entries.iter().try_for_each(|(key, value)| {
                self.count(key.name.len(), depth + 1, at)?;
                self.count_copy(value, depth + 1, at)
            }),
        }
    }

    fn position(&self, marker: &Marker) -> Position {
        Position { file: self.file.clone(), line: marker.line() as u32, column: marker.col() as u32 + 1 }
    }

    /// Names the slip behind a syntax error. The line is never quoted, since it may hold a secret.
    fn explain(&self, error: &ScanError) -> Problem {
        let at = self.position(error.marker());
        let line = self.text.lines().nth(error.marker().line().saturating_sub(1)).unwrap_or_default();
        let column = line.char_indices().nth(error.marker().col()).map_or(line.len(), |(offset, _)| offset);
        let (before, here) = line.split_at(column);
        let problem = |cause: &str, hint: &str| Problem::new(&at, cause).hint(hint);
        match error.kind() {
            ErrorKind::UnknownAnchor | ErrorKind::MissingAnchorOrAliasName if here.starts_with('*') => problem(
                "an unquoted `*` starts a YAML alias, and there is no such anchor",
                "put the value in quotes: \"*;+g.3gpp.mcptt\"",
            ),
            ErrorKind::RecursionLimitExceeded => {
                Problem::new(&at, format!("values are nested deeper than the limit of {MAX_DEPTH} levels"))
            }
            _ if before.ends_with('$') && here.starts_with('{') => problem(
                "an unquoted `${` inside `{ }` or `[ ]` starts a YAML mapping",
                "put the value in quotes: \"${alice.id}\"",
            ),
            ErrorKind::TabNotAllowed
            | ErrorKind::TabInBlockIndentation
            | ErrorKind::TabAtBlockScalarStart
            | ErrorKind::TabInIndentation
            | ErrorKind::TabInPlainScalar => self.tab_from(at),
            _ if tab_in_indentation(line).is_some() => self.tab_from(at),
            _ if line.starts_with("```") => problem("a Markdown code fence", "remove it, and the one that closes it"),
            ErrorKind::MappingValueNotAllowed => problem(
                "a `: ` where no key can be",
                "check the indentation, and put a value that contains `: ` in quotes",
            ),
            ErrorKind::UnknownQuotedScalarEscape | ErrorKind::InvalidQuotedScalarHexEscape => problem(
                "a `\\` inside double quotes starts an escape, and this is not one",
                "use single quotes for patterns and Windows paths",
            ),
            kind => Problem::new(&at, format!("not valid YAML: {kind}")),
        }
    }

    /// The parser reports the start of the value that a tab interrupts, which can be on an earlier line.
    fn tab_from(&self, at: Position) -> Problem {
        let mut lines = (1..).zip(self.text.lines()).skip_while(|(number, _)| *number < at.line);
        let tab = lines.find_map(|(line, text)| Some((line, tab_in_indentation(text)? as u32 + 1)));
        let (line, column) = tab.unwrap_or((at.line, at.column));
        Problem::new(&Position { line, column, ..at }, "a tab, which YAML does not allow here")
            .hint("indent with spaces")
    }
}

fn tab_in_indentation(line: &str) -> Option<usize> {
    line[..line.len() - line.trim_start_matches([' ', '\t', '-']).len()].find('\t')
}

/// The entries that a merge key brings in, those of earlier mappings first.
fn merge_sources(node: Node) -> Result<Vec<(Key, Node)>, Problem> {
    match node.value {
        Value::Map(entries) => Ok(entries),
        Value::List(sources) => Ok(sources.into_iter().map(merge_sources).collect::<Result<Vec<_>, _>>()?.concat()),
        other => Err(Problem::new(&node.at, format!("`<<` merges mappings, not {}", other.kind()))),
    }
}
