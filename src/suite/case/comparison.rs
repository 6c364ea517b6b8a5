//! The `==` and `in` of conditions, and the words in them that no variable ever equals.

use std::{cell::RefCell, collections::HashMap};

use super::{
    compiler::Compiler,
    scope::{Scope, text_node},
    template::{Lexeme, tokens},
};
use crate::{
    population::{Group, Party, Period, User},
    stack::Transport,
    suite::{
        spelling::{truth, truth_meant},
        yaml::{Key, Node, Position, Problem, Value, from_node, nearest},
    },
};

/// Letter case does not matter, nor the unit of a duration.
pub(super) fn same_value(one: &str, other: &str) -> bool {
    let (one, other) = (one.trim(), other.trim());
    let period = |text: &str| text.starts_with(|c: char| c.is_ascii_digit()).then(|| text.parse::<Period>().ok())?;
    one.eq_ignore_ascii_case(other) || period(one).is_some_and(|length| period(other) == Some(length))
}

/// Each word that a parameter is compared with, over all the cases of a suite.
#[derive(Default)]
pub struct Comparisons(RefCell<HashMap<(Position, String), Compared>>);

struct Compared {
    parameter: String,
    /// A matrix shows all its values. A fragment may have some that this suite does not use.
    is_of_matrix: bool,
    values: Vec<String>,
}

/// Enough to name the one that was meant.
const MOST_VALUES: usize = 30;

impl Comparisons {
    /// A warning for each word that its parameter never was, in the files that `is_own` picks.
    pub fn never_true(&self, is_own: impl Fn(&Position) -> bool) -> Vec<Problem> {
        let never_true = |((at, word), Compared { parameter, is_of_matrix, values }): ((Position, String), _)| {
            let is_suspect = is_own(&at) && (is_of_matrix || nearest(&word, &values).is_some());
            (is_suspect && !values.iter().any(|value| same_value(value, &word))).then(|| Problem {
                cause: format!("`{parameter}` is never `{word}`"),
                ..Problem::unknown(&at, "value", &word, &values)
            })
        };
        let mut warnings: Vec<_> = self.0.take().into_iter().filter_map(never_true).collect();
        warnings.sort_by_key(|warning| (warning.at.file.clone(), warning.at.line, warning.cause.clone()));
        warnings
    }
}

impl Compiler<'_> {
    /// Looks at the word that a lone variable is compared with. Both are as they were written.
    pub(super) fn check_comparison(&self, sides: [&str; 2], at: &Position, scope: &Scope) -> Result<(), Problem> {
        let [left, right] = sides.map(|side| tokens(side.trim()).unwrap_or_default());
        let (([Lexeme::Variable(name)], [Lexeme::Text(word)]) | ([Lexeme::Text(word)], [Lexeme::Variable(name)])) =
            (left.as_slice(), right.as_slice())
        else {
            return Ok(());
        };
        let value = self.resolver.resolve_condition(&text_node(at, format!("${{{name}}}")), scope)?;
        if let (Some(_), Some(meant)) = (value.as_text().and_then(truth), truth_meant(word)) {
            return Err(Problem::new(at, format!("`{name}` is `true` or `false`, never `{word}`")).did_you_mean(meant));
        }
        match (name.split_once('.'), value.as_text()) {
            _ if *word == "~" => Ok(()),
            (Some((owner, member)), _) => {
                let owner = scope.param(owner).and_then(Node::as_text).unwrap_or(owner);
                self.check_setting(owner, member, &text_node(at, word.to_lowercase()))
            }
            // Which parties a parameter names depends on the profile.
            (None, Some(value)) if self.cast.named(word).is_none() => {
                let mut all = self.library.comparisons.0.borrow_mut();
                let compared = all.entry((at.clone(), (*word).to_owned())).or_insert_with(|| Compared {
                    parameter: (*name).to_owned(),
                    is_of_matrix: scope.fragments.is_empty() && *name != "each",
                    values: Vec::new(),
                });
                let has_room = compared.values.len() < MOST_VALUES || same_value(value, word);
                if has_room && !compared.values.iter().any(|known| known == value) {
                    compared.values.push(value.to_owned());
                }
                Ok(())
            }
            (None, _) => Ok(()),
        }
    }

    /// Whether a setting can have this value, or hold it if it is a list.
    fn check_setting(&self, owner: &str, member: &str, word: &Node) -> Result<(), Problem> {
        let (at, text) = (&word.at, word.as_text().unwrap_or_default());
        let mapping = |inner, name: &str| Node {
            at: at.clone(),
            value: Value::Map(vec![(Key { name: name.to_owned(), at: at.clone() }, inner)]),
        };
        let setting = || member.rsplit('.').fold(word.clone(), mapping);
        match self.profile.population.party(owner) {
            Some(Party::Group(_)) if Group::PARTY_KEYS.contains(&member) => {
                let is_known = self.cast.names().any(|name| same_value(name, text));
                if is_known { Ok(()) } else { Err(Problem::unknown(at, "user or group", text, self.cast.names())) }
            }
            Some(_) if member.rsplit('.').next().is_some_and(|last| super::scope::RUN_TIME_MEMBERS.contains(&last)) => {
                Err(Problem::new(at, "an identity has no value yet when conditions are settled")
                    .hint("compare the names of parties, as in `${each} == alice`"))
            }
            Some(Party::Group(_)) => from_node::<Group>(&setting()).map(drop),
            Some(Party::User(_)) => from_node::<User>(&setting()).map(drop),
            None if (owner, member) == ("device", "transport") => from_node::<Transport>(word).map(drop),
            None => Ok(()),
        }
    }
}
