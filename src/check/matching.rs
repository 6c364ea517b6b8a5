//! Whether values meet a matcher, by the rules of their field.

use std::borrow::Cow;

use crate::{
    suite::case::{Matcher, Variables},
    wire::{
        scan::before,
        sip::{
            Address, Params,
            grammar::{split_params, unquote},
            same_uri,
        },
        xml,
    },
};

/// When two values of a field are the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Equality {
    Exact,
    Uri,
    Boolean,
    /// A URI in an address, and those of its parameters that are wanted.
    Address,
    /// A word or number in any case, and those of its parameters that are wanted.
    Token,
    /// An encoding name, with its clock rate if that is wanted.
    Codec,
    /// Text whose type is not known: the same URI, truth value or text.
    Untyped,
}

impl Equality {
    fn holds(self, wanted: &str, got: &str) -> bool {
        match self {
            Self::Exact => wanted == got,
            Self::Uri => same_uri(wanted, got),
            Self::Boolean => xml::boolean(wanted).is_some_and(|truth| xml::boolean(got) == Some(truth)),
            Self::Address => match (Address::parse(wanted).filter(|wanted| wanted.bracketed), Address::parse(got)) {
                (Some(wanted), Some(got)) => same_uri(wanted.uri, got.uri) && has_params(wanted.params, got.params),
                (None, Some(got)) => same_uri(wanted, got.uri),
                (_, None) => false,
            },
            Self::Token => {
                let ((wanted, wanted_params), (got, got_params)) = (split_params(wanted), split_params(got));
                same_words(wanted, got) && has_params(wanted_params, got_params)
            }
            Self::Codec => wanted.eq_ignore_ascii_case(got) || wanted.eq_ignore_ascii_case(before(got, b'/')),
            Self::Untyped => {
                same_uri(wanted, got) || (matches!(wanted, "true" | "false") && Self::Boolean.holds(wanted, got))
            }
        }
    }
}

fn same_words(wanted: &str, got: &str) -> bool {
    if wanted == got {
        return true;
    }
    let same = |(wanted, got): (&str, &str)| match (wanted.parse::<u64>(), got.parse::<u64>()) {
        (Ok(wanted), Ok(got)) => wanted == got,
        _ => wanted.eq_ignore_ascii_case(got),
    };
    let (wanted, got) = (wanted.split_whitespace(), got.split_whitespace());
    wanted.clone().count() == got.clone().count() && wanted.zip(got).all(same)
}

fn has_params(wanted: Params, got: Params) -> bool {
    wanted.iter().all(|param| {
        let value = got.get(param.name);
        value.is_some_and(|value| param.value.is_none_or(|wanted| same_words(&unquote(wanted), &unquote(value))))
    })
}

pub fn holds(matcher: &Matcher, values: &[Cow<str>], equality: Equality, variables: &dyn Variables) -> bool {
    let inner = |matcher| holds(matcher, values, equality, variables);
    let every = |test: &dyn Fn(&str) -> bool| !values.is_empty() && values.iter().all(|value| test(value));
    match matcher {
        Matcher::Equal(wanted) => every(&|got| equality.holds(&wanted.render(variables), got)),
        Matcher::Contains(wanted) => values.iter().any(|got| equality.holds(&wanted.render(variables), got)),
        Matcher::Present => !values.is_empty(),
        Matcher::Absent => values.is_empty(),
        Matcher::OneOf(each) => each.iter().any(inner),
        Matcher::All(each) => each.iter().all(inner),
        Matcher::Not(matcher) => !inner(matcher),
        Matcher::Optional(matcher) => values.is_empty() || inner(matcher),
        Matcher::Pattern(pattern) => every(&|got| pattern.is_match(got)),
        Matcher::Range(low, high) => {
            every(&|got| number_in(got).is_some_and(|number| (*low..=*high).contains(&number)))
        }
        Matcher::Params(wanted) => values.iter().any(|value| {
            let params = split_params(value).1;
            wanted.iter().all(|(name, matcher)| holds(matcher, &param_values(params, name), Equality::Token, variables))
        }),
    }
}

/// The number that opens a value such as `1800;refresher=uac`.
fn number_in(value: &str) -> Option<f64> {
    split_params(value).0.trim().parse().ok()
}

fn param_values<'a>(params: Params<'a>, name: &str) -> Vec<Cow<'a, str>> {
    let Some(param) = params.find(name) else { return Vec::new() };
    let values: Vec<_> = param.feature_values().collect();
    if values.is_empty() { vec![Cow::Borrowed("")] } else { values }
}

/// What the matcher wants, in words.
pub fn describe(matcher: &Matcher, variables: &dyn Variables) -> String {
    let joined =
        |each: &[Matcher], word| each.iter().map(|one| describe(one, variables)).collect::<Vec<_>>().join(word);
    match matcher {
        Matcher::Equal(value) | Matcher::Contains(value) => value.render(variables).into_owned(),
        Matcher::Present => "(present)".into(),
        Matcher::Absent => ABSENT.into(),
        Matcher::OneOf(each) => joined(each, " or "),
        Matcher::All(each) => joined(each, " and "),
        Matcher::Not(inner) => format!("not {}", describe(inner, variables)),
        Matcher::Optional(inner) => format!("{} or {ABSENT}", describe(inner, variables)),
        Matcher::Pattern(pattern) => format!("a match for /{pattern}/"),
        Matcher::Range(low, high) => format!("from {low} to {high}"),
        Matcher::Params(params) => {
            let one = |(name, matcher): &(String, Matcher)| match matcher {
                Matcher::Present => name.clone(),
                Matcher::Absent => format!("no {name}"),
                other => format!("{name}={}", describe(other, variables)),
            };
            format!("a value with {}", params.iter().map(one).collect::<Vec<_>>().join(", "))
        }
    }
}

pub const ABSENT: &str = "(absent)";

/// What was found, in the same notation.
pub fn show(values: &[Cow<str>]) -> String {
    match values {
        [] => ABSENT.into(),
        [only] if only.is_empty() => "(empty)".into(),
        _ => values.join(", "),
    }
}

pub fn same_untyped(wanted: &str, got: &str) -> bool {
    Equality::Untyped.holds(wanted, got)
}
