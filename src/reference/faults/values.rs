//! Small values in fault files that are checked as they are read.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::str::FromStr;

use regex_lite::{Regex, RegexBuilder};
use schemars::{JsonSchema, Schema, SchemaGenerator};
use serde::{Deserialize, Deserializer};

use crate::wire::mcptt::info_element;
use crate::wire::sip::same_uri;
use crate::wire::xml;

pub const ABSENT: &str = "absent";

/// A value that is read through its `FromStr`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Parsed<T>(pub T);

impl<'de, T: FromStr<Err: std::fmt::Display>> Deserialize<'de> for Parsed<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map(Self).map_err(serde::de::Error::custom)
    }
}

impl<T> JsonSchema for Parsed<T> {
    fn schema_name() -> Cow<'static, str> {
        "Word".into()
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        String::json_schema(generator)
    }
}

/// One value, or `any`.
#[derive(Clone, Copy, Debug)]
pub struct OrAny<T>(Option<T>);

impl<T: FromStr> FromStr for OrAny<T> {
    type Err = T::Err;

    fn from_str(text: &str) -> Result<Self, T::Err> {
        (text != "any").then(|| text.parse()).transpose().map(Self)
    }
}

/// A list of values to choose by. An empty one chooses nothing.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(bound = "T: FromStr<Err: std::fmt::Display>")]
#[schemars(bound = "")]
pub struct Choice<T>(Vec<Parsed<OrAny<T>>>);

impl<T> Choice<T> {
    pub fn has(&self, fits: impl Fn(&T) -> bool) -> bool {
        self.0.iter().any(|Parsed(OrAny(value))| value.as_ref().is_none_or(&fits))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl<T> Default for Choice<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

/// A regular expression in which `^` and `$` match at each line.
#[derive(Debug)]
pub struct Pattern(pub Regex);

impl FromStr for Pattern {
    type Err = regex_lite::Error;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        RegexBuilder::new(text).multi_line(true).crlf(true).build().map(Self)
    }
}

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ElementName(pub &'static str);

#[derive(Debug, thiserror::Error)]
#[error("`{0}` is not an mcptt-info element")]
pub struct UnknownElement(String);

impl FromStr for ElementName {
    type Err = UnknownElement;

    fn from_str(text: &str) -> Result<Self, UnknownElement> {
        info_element(text).map(|known| Self(known.name)).ok_or_else(|| UnknownElement(text.into()))
    }
}

pub type InfoValues = BTreeMap<Parsed<ElementName>, String>;
pub type HeaderValues = BTreeMap<String, Vec<String>>;

/// Whether these values are what `wanted` asks for: `present`, `absent`, or one of them.
pub fn satisfies(wanted: &str, values: impl IntoIterator<Item = impl AsRef<str>>) -> bool {
    let same = |value: &str| match xml::boolean(wanted) {
        Some(flag) => xml::boolean(value) == Some(flag),
        None => value.eq_ignore_ascii_case(wanted) || same_uri(value, wanted),
    };
    let mut values = values.into_iter();
    match wanted {
        "present" => values.next().is_some(),
        ABSENT => values.next().is_none(),
        _ => values.any(|value| same(value.as_ref())),
    }
}
