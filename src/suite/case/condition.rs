//! `if`, `unless` and `needs`.

use super::{
    compiler::Compiler,
    fields::{Fields, items},
    scope::{Scope, text_node},
};
use crate::suite::{
    profile::Feature,
    yaml::{Node, Problem, Value, from_node},
};

impl Compiler<'_> {
    /// Whether the mapping's `if` holds and its `unless` does not.
    pub(super) fn is_kept(&self, fields: Fields, scope: &Scope) -> Result<bool, Problem> {
        let holds = |key| fields.written(key).map(|node| self.written_holds(node, scope)).transpose();
        let (required, excluded) = (holds("if")?, holds("unless")?);
        Ok(required.unwrap_or(true) && !excluded.unwrap_or(false))
    }

    /// `A in LIST` is split before it is resolved, since a list cannot be part of a text.
    fn written_holds(&self, node: &Node, scope: &Scope) -> Result<bool, Problem> {
        let resolve = |text: &str| self.resolver.resolve_condition(&text_node(&node.at, text.trim().to_owned()), scope);
        match (&node.value, node.as_text().and_then(|text| text.split_once(" in "))) {
            (Value::List(all), _) => all.iter().try_fold(true, |held, one| Ok(self.written_holds(one, scope)? && held)),
            (_, Some((value, list))) => {
                let negated = value.trim_end().strip_suffix(" not");
                let (value, list) = (resolve(negated.unwrap_or(value))?, resolve(list)?);
                items(&value)
                    .iter()
                    .chain(items(&list))
                    .try_for_each(|node| self.refuse_unknown_variables(node, scope))?;
                Ok(items(&list).iter().any(|item| item.as_text() == value.as_text()) != negated.is_some())
            }
            _ => self.holds(&self.resolver.resolve_condition(node, scope)?, scope),
        }
    }

    fn holds(&self, node: &Node, scope: &Scope) -> Result<bool, Problem> {
        let condition = match &node.value {
            Value::Null => return Ok(false),
            Value::Map(_) => return Ok(true),
            Value::List(all) => {
                return all.iter().try_fold(!all.is_empty(), |held, node| Ok(self.holds(node, scope)? && held));
            }
            Value::Text(condition) => condition.trim(),
        };
        self.refuse_unknown_variables(node, scope)?;
        Ok(if let Some((left, right)) = condition.split_once("==") {
            left.trim() == right.trim()
        } else if let Some((left, right)) = condition.split_once("!=") {
            left.trim() != right.trim()
        } else if let Some(feature) = condition.strip_prefix("claims ") {
            self.claims(&text_node(&node.at, feature.trim().to_owned()))?
        } else {
            condition != "false"
        })
    }

    fn claims(&self, feature: &Node) -> Result<bool, Problem> {
        Ok(self.profile.claims(from_node::<Feature>(feature)?))
    }
}
