//! `if`, `unless` and `needs`.

use super::{
    comparison::same_value,
    compiler::Compiler,
    duration::duration,
    fields::{Fields, items},
    scope::{Scope, text_node},
};
use crate::suite::{
    profile::Feature,
    spelling::{truth, truth_meant},
    yaml::{Node, Problem, Value, from_node},
};

impl Compiler<'_> {
    /// Whether the mapping's `if` holds and its `unless` does not.
    pub(super) fn is_kept(&self, fields: Fields, scope: &Scope) -> Result<bool, Problem> {
        let holds = |key| fields.written(key).map(|node| self.written_holds(node, scope)).transpose();
        let (required, excluded) = (holds("if")?, holds("unless")?);
        Ok(required.unwrap_or(true) && !excluded.unwrap_or(false))
    }

    /// Why the mapping is not kept, such as `if A and B, unless C`, with its parameters filled in and settings by name.
    pub(super) fn unmet_conditions(&self, fields: Fields, scope: &Scope) -> String {
        let parts = |key| fields.get(key).map_or(&[][..], items).iter();
        let holds = |part: &&Node| self.written_holds(part, scope).unwrap_or(false);
        let is_excluded = parts("unless").all(|part| holds(&part));
        let unmet: [(_, Vec<_>); 2] = [
            ("if", parts("if").filter(|part| !holds(part)).collect()),
            ("unless", parts("unless").filter(|_| is_excluded).collect()),
        ];
        let told = unmet.into_iter().filter(|(_, parts)| !parts.is_empty()).map(|(key, parts)| {
            let texts = parts.into_iter().filter_map(Node::as_text).map(|text| with_parameters(text, scope));
            format!("{key} {}", Vec::from_iter(texts).join(" and "))
        });
        Vec::from_iter(told).join(", ")
    }

    /// `A in LIST` is split before it is resolved, since a list cannot be part of a text.
    fn written_holds(&self, node: &Node, scope: &Scope) -> Result<bool, Problem> {
        let resolve = |text: &str| self.resolver.resolve_condition(&text_node(&node.at, text.trim().to_owned()), scope);
        match (&node.value, node.as_text().and_then(|text| text.split_once(" in "))) {
            (Value::List(all), _) => all.iter().try_fold(true, |held, one| Ok(self.written_holds(one, scope)? && held)),
            (_, Some((value, list))) => {
                let negated = value.trim_end().strip_suffix(" not");
                let value = negated.unwrap_or(value);
                let list = match list.trim() {
                    list if list.starts_with('[') || list.contains(',') => {
                        let each = list.trim_matches(['[', ']']).split(',');
                        each.clone().try_for_each(|item| self.check_comparison([value, item], &node.at, scope))?;
                        Node { at: node.at.clone(), value: Value::List(each.map(resolve).collect::<Result<_, _>>()?) }
                    }
                    list => self.check_comparison([value, list], &node.at, scope).and_then(|()| resolve(list))?,
                };
                let value = resolve(value)?;
                items(&value)
                    .iter()
                    .chain(items(&list))
                    .try_for_each(|node| self.refuse_unknown_variables(node, scope))?;
                let is_it = |item: &Node| item.as_text().zip(value.as_text()).is_some_and(|(a, b)| same_value(a, b));
                Ok(items(&list).iter().any(is_it) != negated.is_some())
            }
            _ => {
                let held = self.holds(&self.resolver.resolve_condition(node, scope)?, scope)?;
                let sides = node.as_text().and_then(|text| text.split_once("==").or(text.split_once("!=")));
                sides.map_or(Ok(()), |sides| self.check_comparison(sides.into(), &node.at, scope)).map(|()| held)
            }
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
            same_value(left, right)
        } else if let Some((left, right)) = condition.split_once("!=") {
            !same_value(left, right)
        } else if let Some((left, right)) = condition.split_once('<') {
            let [left, right] = [left, right].map(|side| amount(side, node));
            left?.zip(right?).is_some_and(|(left, right)| left < right)
        } else if let Some(feature) = condition.strip_prefix("claims ") {
            self.claims(&text_node(&node.at, feature.trim().to_owned()))?
        } else if let Some(meant) = truth_meant(condition).filter(|_| self.cast.named(condition).is_none()) {
            return Err(Problem::new(&node.at, format!("`{condition}` is not a truth value")).did_you_mean(meant));
        } else {
            if ["0", "none", "null"].iter().any(|word| word.eq_ignore_ascii_case(condition)) {
                self.warn(Problem::new(&node.at, format!("`{condition}` counts as true")).did_you_mean(false));
            }
            truth(condition) != Some(false)
        })
    }

    fn claims(&self, feature: &Node) -> Result<bool, Problem> {
        Ok(self.profile.claims(from_node::<Feature>(feature)?))
    }
}

fn with_parameters(condition: &str, scope: &Scope) -> String {
    let values = scope.params.iter().filter_map(|(name, value)| Some((name, value.as_text()?)));
    values.fold(condition.to_owned(), |text, (name, value)| {
        text.replace(&format!("${{{name}}}"), value).replace(&format!("${{{name}."), &format!("${{{value}."))
    })
}

/// One side of `A < B`: a number, or a duration in seconds. One that has a setting without a value is `None`.
fn amount(side: &str, condition: &Node) -> Result<Option<f64>, Problem> {
    match side.trim().parse() {
        _ if side.contains('~') => Ok(None),
        Ok(number) => Ok(Some(number)),
        Err(_) => duration(&text_node(&condition.at, side.trim().to_owned())).map(|time| Some(time.as_secs_f64())),
    }
}

#[cfg(test)]
mod tests {
    use crate::suite::{Suite, profile::Profile};

    #[test]
    fn a_case_that_is_ruled_out_names_only_the_conditions_that_stand_in_its_way() {
        let reason = |conditions: &str| {
            let matrix = "matrix: { row: { only: { group: fire, feature: server-procedures } } }";
            let case = format!("id: a\npurpose: b\n{matrix}\n{conditions}\nsteps: [{{ never: BYE, at: alice }}]");
            let suite = Suite::of_text("a.yaml", &case, &Profile::default());
            suite.unwrap_or_else(|problems| panic!("{problems}")).cases[0].not_applicable.clone().unwrap()
        };
        let met = "'alice in ${group.members}'";
        let lacks_feature = format!("if: [{met}, 'claims ${{feature}}']\nunless: ${{network.sip-core}}");
        assert_eq!(reason(&lacks_feature), "the case applies only if claims server-procedures");
        let is_excluded = format!("if: {met}\nunless: {met}");
        assert_eq!(reason(&is_excluded), "the case applies only unless alice in ${fire.members}");
    }
}
