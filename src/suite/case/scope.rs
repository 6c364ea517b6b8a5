//! Replaces parameters and profile settings in a case's nodes. Identities and captures stay, for the run.

use std::{cell::Cell, sync::Arc};

use super::template::{Lexeme, tokens};
use crate::suite::{
    SourceLine,
    profile::Profile,
    yaml::{Key, Node, Position, Problem, Value},
};

/// Bytes and nodes that one case may expand to. Parameters that double at each `use` reach it at once.
const EXPANSION_LIMIT: usize = 4_000_000;

/// A party's members that differ between runs of one case.
pub(super) const RUN_TIME_MEMBERS: [&str; 5] = ["id", "client", "contact", "token", "unique"];

/// The names in force at one place in a case or fragment.
#[derive(Clone, Default)]
pub struct Scope {
    pub params: Vec<(String, Arc<Node>)>,
    pub clause: Option<String>,
    /// The `use` steps that led here, innermost first.
    pub callers: Vec<SourceLine>,
    /// The fragments being expanded, outermost first.
    pub fragments: Vec<String>,
}

impl Scope {
    pub fn with(&self, name: &str, value: Node) -> Self {
        let mut scope = self.clone();
        scope.params.push((name.to_owned(), value.into()));
        scope
    }

    pub fn param(&self, name: &str) -> Option<&Node> {
        self.params.iter().rev().find(|(known, _)| known == name).map(|(_, node)| &**node)
    }
}

pub struct Resolver<'a> {
    profile: &'a Profile,
    spent: Cell<usize>,
    has_met_identity: Cell<bool>,
}

#[derive(Clone, Copy, PartialEq)]
enum Unset {
    /// Dropping the key would drop a check without a word.
    Refused,
    Allowed,
}

impl<'a> Resolver<'a> {
    pub fn new(profile: &'a Profile) -> Self {
        Self { profile, spent: Cell::new(0), has_met_identity: Cell::new(false) }
    }

    pub fn resolve(&self, node: &Node, scope: &Scope) -> Result<Node, Problem> {
        self.node(node, scope, Unset::Refused)
    }

    /// Like `resolve`, but what is not set reads as `~`.
    pub fn resolve_condition(&self, node: &Node, scope: &Scope) -> Result<Node, Problem> {
        self.node(node, scope, Unset::Allowed)
    }

    /// Whether some text has spelt out a party's identity, where a variable would follow a copy of the party.
    pub fn has_met_identity(&self) -> bool {
        self.has_met_identity.get()
    }

    pub fn spent(&self) -> usize {
        self.spent.get()
    }

    pub fn spend(&self, amount: usize, at: &Position) -> Result<(), Problem> {
        self.spent.set(self.spent.get() + amount);
        if self.spent.get() > EXPANSION_LIMIT {
            return Err(Problem::new(at, format!("the case expands to more than {EXPANSION_LIMIT} bytes"))
                .hint("look for fragments or `for_each` steps that multiply each other"));
        }
        Ok(())
    }

    fn node(&self, node: &Node, scope: &Scope, unset: Unset) -> Result<Node, Problem> {
        self.spend(weight_of_one(node), &node.at)?;
        let value = match &node.value {
            Value::Null => Value::Null,
            Value::Text(text) => return self.text(text, &node.at, scope, unset),
            Value::List(items) => {
                Value::List(items.iter().map(|item| self.node(item, scope, unset)).collect::<Result<_, _>>()?)
            }
            Value::Map(entries) => Value::Map(
                entries
                    .iter()
                    .map(|(key, value)| Ok((key.clone(), self.node(value, scope, unset)?)))
                    .collect::<Result<_, Problem>>()?,
            ),
        };
        Ok(Node { at: node.at.clone(), value })
    }

    fn text(&self, text: &str, at: &Position, scope: &Scope, unset: Unset) -> Result<Node, Problem> {
        let tokens = tokens(text)
            .ok_or_else(|| Problem::new(at, "`${` is never closed").hint("add `}`, or write `$$` for a plain `$`"))?;
        if let [Lexeme::Variable(name)] = tokens[..] {
            return self.variable(name, at, scope, unset);
        }
        let mut joined = String::new();
        for token in tokens {
            match token {
                Lexeme::Text(text) => joined.push_str(text),
                Lexeme::Dollar => joined.push_str("$$"),
                Lexeme::Variable(name) => match self.variable(name, at, scope, unset)?.value {
                    Value::Text(text) => joined.push_str(&text),
                    Value::Null if unset == Unset::Allowed => joined.push('~'),
                    _ => {
                        return Err(Problem::new(
                            at,
                            format!("`${{{name}}}` is not a single value, so it cannot be part of a text"),
                        ));
                    }
                },
            }
        }
        self.has_met_identity.update(|has| has || self.profile.population.is_spelt_out_in(&joined));
        Ok(text_node(at, joined))
    }

    fn variable(&self, name: &str, at: &Position, scope: &Scope, unset: Unset) -> Result<Node, Problem> {
        let (head, member) = name.split_once('.').map_or((name, None), |(head, member)| (head, Some(member)));
        let param = scope.param(head);
        let Some(member) = member else {
            return match param {
                Some(value) => self.spend(weight(value), at).map(|()| value.clone()),
                None if name == "samples" => Ok(super::media_speech::sample_numbers(self.profile, at)),
                None => Ok(text_node(at, format!("${{{name}}}"))),
            };
        };
        let owner = match param.map(|node| &node.value) {
            None => head,
            Some(Value::Text(party)) => party,
            Some(Value::Null) => return Ok(Node { at: at.clone(), value: Value::Null }),
            Some(_) => {
                return Err(Problem::new(at, format!("`{head}` does not name a party, so it has no `{member}`")));
            }
        };
        let path = format!("{owner}.{member}");
        if RUN_TIME_MEMBERS.contains(&member) {
            return Ok(text_node(at, format!("${{{path}}}")));
        }
        if let Some((list, "id")) = path.rsplit_once('.')
            && let Some(serde_json::Value::Array(parties)) = self.profile.setting(list)
        {
            let ids = parties.iter().filter_map(|party| Some(text_node(at, format!("${{{}.id}}", party.as_str()?))));
            return Ok(Node { at: at.clone(), value: Value::List(ids.collect()) });
        }
        match self.profile.setting(&path) {
            Some(serde_json::Value::Null) if unset == Unset::Refused => {
                Err(Problem::new(at, format!("the profile does not set `{path}`")))
            }
            Some(value) => Ok(from_json(&value, at)),
            None => Err(self.profile.unknown_setting(&path, at)),
        }
    }
}

pub(super) fn text_node(at: &Position, text: String) -> Node {
    Node { at: at.clone(), value: Value::Text(text) }
}

fn from_json(value: &serde_json::Value, at: &Position) -> Node {
    use serde_json::Value as Json;
    let value = match value {
        Json::Null => Value::Null,
        Json::String(text) => Value::Text(text.replace('$', "$$")),
        Json::Bool(_) | Json::Number(_) => Value::Text(value.to_string()),
        Json::Array(items) => Value::List(items.iter().map(|item| from_json(item, at)).collect()),
        Json::Object(members) => Value::Map(
            members
                .iter()
                .map(|(name, value)| (Key { name: name.clone(), at: at.clone() }, from_json(value, at)))
                .collect(),
        ),
    };
    Node { at: at.clone(), value }
}

fn weight_of_one(node: &Node) -> usize {
    size_of::<Node>() + if let Value::Text(text) = &node.value { text.len() } else { 0 }
}

fn weight(node: &Node) -> usize {
    weight_of_one(node)
        + match &node.value {
            Value::List(items) => items.iter().map(weight).sum(),
            Value::Map(entries) => entries.iter().map(|(_, value)| weight(value)).sum(),
            Value::Null | Value::Text(_) => 0,
        }
}
