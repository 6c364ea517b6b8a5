//! A serde deserializer over [`Node`]. The target type decides what a scalar means.

use std::fmt;
use std::str::FromStr;

use serde::de::value::StrDeserializer;
use serde::de::{self, DeserializeOwned, DeserializeSeed, Expected, Unexpected, Visitor};

use super::{Key, Node, Position, Problem, Value, suggest};

/// Builds a `T`. One value will do for a list of one, and nothing for an empty list or mapping.
/// An enum variant is its name, or a mapping from its name to its content.
pub fn from_node<T: DeserializeOwned>(node: &Node) -> Result<T, Problem> {
    T::deserialize(Reader(node)).map_err(|error| Problem {
        at: error.at.unwrap_or_else(|| node.at.clone()),
        cause: error.cause,
        hint: error.hint,
    })
}

#[derive(Debug, thiserror::Error)]
#[error("{cause}")]
struct Error {
    at: Option<Position>,
    cause: String,
    hint: Option<String>,
}

impl Error {
    /// The innermost position is the most exact, so the first one stays.
    fn at(mut self, position: &Position) -> Self {
        self.at.get_or_insert_with(|| position.clone());
        self
    }
}

impl de::Error for Error {
    fn custom<T: fmt::Display>(cause: T) -> Self {
        Self { at: None, cause: cause.to_string(), hint: None }
    }

    /// Leaves the value out: it may be a secret in the wrong place.
    fn invalid_type(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        let found = match found {
            Unexpected::Unit => "nothing",
            Unexpected::Seq => "a list",
            Unexpected::Map => "a mapping",
            _ => "a single value",
        };
        Self::custom(format!("expected {expected}, found {found}"))
    }

    fn unknown_variant(name: &str, known: &'static [&'static str]) -> Self {
        Self { at: None, cause: format!("unknown value `{name}`"), hint: suggest(name, known) }
    }

    fn unknown_field(name: &str, known: &'static [&'static str]) -> Self {
        Self { at: None, cause: format!("unknown key `{name}`"), hint: suggest(name, known) }
    }

    fn missing_field(name: &'static str) -> Self {
        Self::custom(format!("the key `{name}` is missing"))
    }
}

#[derive(Clone, Copy)]
struct Reader<'a>(&'a Node);

impl<'a> Reader<'a> {
    fn mismatch(self, expected: &str) -> Error {
        de::Error::custom(format!("expected {expected}, found {}", self.0.value.kind()))
    }

    fn text(self, expected: &str) -> Result<&'a str, Error> {
        self.0.as_text().ok_or_else(|| self.mismatch(expected))
    }

    fn scalar<T: FromStr>(self, expected: &str) -> Result<T, Error> {
        let text = self.text(expected)?;
        text.parse().map_err(|_| de::Error::custom(format!("expected {expected}, found `{text}`")))
    }

    /// Inlined for every field of every struct, it would make the program much larger.
    #[inline(never)]
    fn read<'de, S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value, Error> {
        seed.deserialize(self).map_err(|error| error.at(&self.0.at))
    }
}

macro_rules! whole_numbers {
    ($($method:ident $visit:ident $type:ty),*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
            visitor.$visit(self.scalar(&format!("a whole number from {} to {}", <$type>::MIN, <$type>::MAX))?)
        }
    )*};
}

impl<'de> de::Deserializer<'de> for Reader<'_> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        match &self.0.value {
            Value::Null => visitor.visit_unit(),
            Value::Text(text) => visitor.visit_str(text),
            Value::List(_) => self.deserialize_seq(visitor),
            Value::Map(_) => self.deserialize_map(visitor),
        }
    }

    whole_numbers! {
        deserialize_u8 visit_u8 u8, deserialize_u16 visit_u16 u16, deserialize_u32 visit_u32 u32,
        deserialize_u64 visit_u64 u64, deserialize_i8 visit_i8 i8, deserialize_i16 visit_i16 i16,
        deserialize_i32 visit_i32 i32, deserialize_i64 visit_i64 i64
    }

    fn deserialize_f32<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        self.deserialize_f64(visitor)
    }

    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        match self.scalar::<f64>("a number")? {
            number if number.is_finite() => visitor.visit_f64(number),
            number => Err(de::Error::custom(format!("expected a number, found `{number}`"))),
        }
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        // Spreadsheets and Python write TRUE and True, and YAML allows both.
        match self.0.as_text() {
            Some("True" | "TRUE") => visitor.visit_bool(true),
            Some("False" | "FALSE") => visitor.visit_bool(false),
            _ => visitor.visit_bool(self.scalar("`true` or `false`")?),
        }
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        match self.0.value {
            Value::Null => visitor.visit_none(),
            _ => visitor.visit_some(self),
        }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, _: &'static str, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        let items = match &self.0.value {
            Value::Null => &[],
            Value::List(items) => items.as_slice(),
            Value::Text(_) | Value::Map(_) => std::slice::from_ref(self.0),
        };
        visitor.visit_seq(Items(items.iter()))
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, length: usize, visitor: V) -> Result<V::Value, Error> {
        match &self.0.value {
            Value::List(items) if items.len() == length => self.deserialize_seq(visitor),
            _ => Err(de::Error::custom(format!("expected a list of {length} values"))),
        }
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        let entries = match &self.0.value {
            Value::Null => &[],
            Value::Map(entries) => entries.as_slice(),
            _ => return Err(self.mismatch("a mapping")),
        };
        visitor.visit_map(Entries { rest: entries.iter(), value: None })
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        self.deserialize_map(visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        match &self.0.value {
            Value::Text(name) => {
                let key = Key { name: name.clone(), at: self.0.at.clone() };
                visitor.visit_enum(EnumReader(&key, &Node { at: self.0.at.clone(), value: Value::Null }))
            }
            Value::Map(entries) if entries.len() == 1 => visitor.visit_enum(EnumReader(&entries[0].0, &entries[0].1)),
            _ => Err(self.mismatch(&format!("exactly one of `{}`", variants.join("`, `")))),
        }
    }

    serde::forward_to_deserialize_any! {
        char str string bytes byte_buf unit unit_struct tuple_struct identifier ignored_any
    }
}

struct Items<'a>(std::slice::Iter<'a, Node>);

impl<'de> de::SeqAccess<'de> for Items<'_> {
    type Error = Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>, Error> {
        self.0.next().map(|item| Reader(item).read(seed)).transpose()
    }
}

struct Entries<'a> {
    rest: std::slice::Iter<'a, (Key, Node)>,
    value: Option<&'a Node>,
}

impl<'de> de::MapAccess<'de> for Entries<'_> {
    type Error = Error;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>, Error> {
        let Some((key, value)) = self.rest.next() else { return Ok(None) };
        self.value = Some(value);
        Reader(&Node { at: key.at.clone(), value: Value::Text(key.name.clone()) }).read(seed).map(Some)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, Error> {
        Reader(self.value.take().ok_or_else(|| de::Error::custom("a value without a key"))?).read(seed)
    }
}

struct EnumReader<'a>(&'a Key, &'a Node);

impl<'de> de::EnumAccess<'de> for EnumReader<'_> {
    type Error = Error;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self), Error> {
        let variant = seed.deserialize(StrDeserializer::<Error>::new(&self.0.name));
        Ok((variant.map_err(|error| error.at(&self.0.at))?, self))
    }
}

impl<'de> de::VariantAccess<'de> for EnumReader<'_> {
    type Error = Error;

    fn unit_variant(self) -> Result<(), Error> {
        match self.1.value {
            Value::Null => Ok(()),
            _ => Err(de::Error::custom(format!("`{}` takes no settings", self.0.name))),
        }
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value, Error> {
        Reader(self.1).read(seed)
    }

    fn tuple_variant<V: Visitor<'de>>(self, length: usize, visitor: V) -> Result<V::Value, Error> {
        de::Deserializer::deserialize_tuple(Reader(self.1), length, visitor).map_err(|error| error.at(&self.1.at))
    }

    fn struct_variant<V: Visitor<'de>>(self, _: &'static [&'static str], visitor: V) -> Result<V::Value, Error> {
        de::Deserializer::deserialize_map(Reader(self.1), visitor).map_err(|error| error.at(&self.1.at))
    }
}
