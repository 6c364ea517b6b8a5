//! What a field's values have to be.

use regex_lite::Regex;

use super::{
    compiler::Compiler,
    fields::{Fields, is_word, some_items, text},
    template::Template,
};
use crate::suite::{
    spelling::{self, Slip},
    yaml::{Node, Problem, Value},
};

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

    /// Whether it holds for a field that has a value, or has none, if that can be told without the value.
    pub(super) fn foregone(&self, has_value: bool) -> Option<bool> {
        let decided_by = |each: &[Self], decisive| {
            let outcomes: Vec<_> = each.iter().map(|one| one.foregone(has_value)).collect();
            let is_decided = outcomes.contains(&Some(decisive));
            (is_decided || !outcomes.contains(&None)).then_some(is_decided == decisive)
        };
        match self {
            Self::Present => Some(has_value),
            Self::Absent => Some(!has_value),
            Self::OneOf(each) => decided_by(each, true),
            Self::All(each) => decided_by(each, false),
            Self::Not(inner) => inner.foregone(has_value).map(|holds| !holds),
            Self::Optional(inner) if has_value => inner.foregone(true),
            Self::Optional(_) => Some(true),
            Self::Pattern(pattern) if ["", ".*", "^.*$", "^", "$"].contains(&pattern.as_str()) => Some(has_value),
            _ => (!has_value).then_some(false),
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
    /// One whose outcome depends on the message.
    pub(super) fn matcher(&self, node: &Node) -> Result<Matcher, Problem> {
        let matcher = self.inner_matcher(node)?;
        match matcher.foregone(true).filter(|outcome| matcher.foregone(false) == Some(*outcome)) {
            Some(true) => Err(Problem::new(&node.at, "this matcher holds for every message, so it cannot fail")),
            Some(false) => Err(Problem::new(&node.at, "this matcher holds for no message")),
            None => Ok(matcher),
        }
    }

    fn inner_matcher(&self, node: &Node) -> Result<Matcher, Problem> {
        match &node.value {
            _ if is_word(node, "present") => Ok(Matcher::Present),
            _ if is_word(node, "absent") => Ok(Matcher::Absent),
            Value::Text(word) => {
                self.weigh(self.speller(&node.at).keyword(word))?;
                self.template(node).map(Matcher::Equal)
            }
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
        let each = || some_items(node)?.iter().map(|item| self.inner_matcher(item)).collect::<Result<Vec<_>, _>>();
        Ok(match name {
            "equal" => Matcher::Equal(self.template(node)?),
            "one_of" => Matcher::OneOf(each()?),
            "all" => Matcher::All(each()?),
            "not" => Matcher::Not(Box::new(self.inner_matcher(node)?.among())),
            "optional" => Matcher::Optional(Box::new(self.inner_matcher(node)?)),
            "contains" => {
                if let Some(word) = ["present", "absent"].into_iter().find(|word| is_word(node, word)) {
                    let problem = Problem::new(&node.at, format!("`contains` looks for the very text `{word}`"));
                    self.warn(problem.hint(format!("write `{word}` in place of the whole matcher")));
                }
                let each = some_items(node)?.iter().map(|item| self.template(item).map(Matcher::Contains));
                all_of(each.collect::<Result<_, _>>()?).unwrap_or(Matcher::Present)
            }
            "pattern" => Matcher::Pattern(self.pattern(node)?),
            "range" => range(node)?,
            _ => {
                let params = Fields::unchecked(node)?.entries();
                let params = params.map(|(key, value)| {
                    self.weigh(spelling::header_parameter(&key.name, &key.at))?;
                    Ok((key.name.clone(), self.parameter_matcher(value)?))
                });
                Matcher::Params(params.collect::<Result<_, Problem>>()?)
            }
        })
    }

    fn pattern(&self, node: &Node) -> Result<Regex, Problem> {
        let pattern = self.literal(node)?;
        self.weigh(spelling::pattern(&pattern, &node.at))?;
        Regex::new(&pattern).map_err(|error| Problem::new(&node.at, format!("bad pattern: {error}")))
    }

    fn parameter_matcher(&self, node: &Node) -> Result<Matcher, Problem> {
        let matcher = self.matcher(node)?;
        for text in matcher.templates().into_iter().filter_map(Template::literal) {
            self.weigh(self.speller(&node.at).any_text(text))?;
            self.weigh(self.speller(&node.at).no_truth_value(text).map_err(Slip::if_not_meant))?;
        }
        Ok(matcher)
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
