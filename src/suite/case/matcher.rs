//! What a field's values have to be.

use regex_lite::Regex;

use super::{
    compiler::Compiler,
    fields::{Fields, some_items, text},
    template::Template,
};
use crate::suite::yaml::{Node, Problem, Value};

pub const MATCHER_KEYS: &[&str] =
    &["equal", "one_of", "all", "not", "optional", "contains", "pattern", "range", "params"];

#[derive(Debug)]
pub enum Matcher {
    Equal(Template),
    Present,
    Absent,
    OneOf(Vec<Matcher>),
    All(Vec<Matcher>),
    Not(Box<Matcher>),
    Optional(Box<Matcher>),
    Contains(Template),
    Pattern(Regex),
    Range(f64, f64),
    Params(Vec<(String, Matcher)>),
}

impl Matcher {
    /// Every value that the matcher compares with.
    pub fn templates(&self) -> Vec<&Template> {
        match self {
            Self::Equal(template) | Self::Contains(template) => vec![template],
            Self::OneOf(each) | Self::All(each) => each.iter().flat_map(Self::templates).collect(),
            Self::Not(inner) | Self::Optional(inner) => inner.templates(),
            _ => Vec::new(),
        }
    }

    /// Reads each plain value as "is among the values", for fields where others may stand beside it.
    pub(super) fn among(self) -> Self {
        match self {
            Self::Equal(value) => Self::Contains(value),
            Self::OneOf(each) => Self::OneOf(each.into_iter().map(Self::among).collect()),
            Self::All(each) => Self::All(each.into_iter().map(Self::among).collect()),
            Self::Not(inner) => Self::Not(Box::new(inner.among())),
            Self::Optional(inner) => Self::Optional(Box::new(inner.among())),
            other => other,
        }
    }
}

impl Compiler<'_> {
    pub(super) fn matcher(&self, node: &Node) -> Result<Matcher, Problem> {
        match &node.value {
            Value::Text(word) if word == "present" => Ok(Matcher::Present),
            Value::Text(word) if word == "absent" => Ok(Matcher::Absent),
            Value::Text(_) => self.template(node).map(Matcher::Equal),
            Value::Map(_) => {
                let fields = Fields::of(node, &[MATCHER_KEYS])?;
                let all = fields.entries().map(|(key, value)| self.named_matcher(&key.name, value));
                all_of(all.collect::<Result<_, _>>()?)
                    .ok_or_else(|| Problem::new(&node.at, "this matcher checks nothing"))
            }
            Value::List(_) | Value::Null => Err(Problem::new(&node.at, "expected a value or a matcher")
                .hint("for several values write `{ one_of: [...] }` or `{ contains: [...] }`")),
        }
    }

    fn named_matcher(&self, name: &str, node: &Node) -> Result<Matcher, Problem> {
        let each = || some_items(node)?.iter().map(|item| self.matcher(item)).collect::<Result<Vec<_>, _>>();
        Ok(match name {
            "equal" => Matcher::Equal(self.template(node)?),
            "one_of" => Matcher::OneOf(each()?),
            "all" => Matcher::All(each()?),
            "not" => Matcher::Not(Box::new(self.matcher(node)?.among())),
            "optional" => Matcher::Optional(Box::new(self.matcher(node)?)),
            "contains" => {
                let each = some_items(node)?.iter().map(|item| self.template(item).map(Matcher::Contains));
                all_of(each.collect::<Result<_, _>>()?).unwrap_or(Matcher::Present)
            }
            "pattern" => Matcher::Pattern(
                Regex::new(&self.literal(node)?)
                    .map_err(|error| Problem::new(&node.at, format!("bad pattern: {error}")))?,
            ),
            "range" => range(node)?,
            _ => {
                let params = Fields::unchecked(node)?.entries();
                let params = params.map(|(key, value)| Ok((key.name.clone(), self.matcher(value)?)));
                Matcher::Params(params.collect::<Result<_, Problem>>()?)
            }
        })
    }
}

fn all_of(mut each: Vec<Matcher>) -> Option<Matcher> {
    if each.len() > 1 { Some(Matcher::All(each)) } else { each.pop() }
}

fn range(node: &Node) -> Result<Matcher, Problem> {
    let bounds: Vec<_> = some_items(node)?.iter().map(|bound| text(bound).ok()?.parse::<f64>().ok()).collect();
    match bounds[..] {
        [Some(low), Some(high)] if low <= high => Ok(Matcher::Range(low, high)),
        _ => Err(Problem::new(&node.at, "a range is two numbers, the lower first").hint("write `range: [1, 255]`")),
    }
}
