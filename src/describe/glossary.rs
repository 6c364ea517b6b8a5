//! What the keys and words of a language mean, for those that are read by hand and so have no type to derive a schema from.

use serde::Deserialize;
use serde_json::{Map, Value, json};

use crate::suite::yaml::{self, from_node};

pub(super) struct Glossary(Vec<Table>);

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Table {
    name: String,
    title: String,
    about: Option<String>,
    /// The mapping whose keys these are. Several tables can share one.
    of: Option<String>,
    meanings: Map<String, Value>,
}

impl Glossary {
    pub fn of(text: &str) -> Self {
        let tables = yaml::parse("glossary", text).and_then(|node| from_node(&node));
        Self(tables.unwrap_or_else(|problem| panic!("a built-in glossary is broken: {problem}")))
    }

    /// The `properties` of a mapping. A key that is in several of its tables has the meaning from each.
    pub fn keys_of(&self, mapping: &str) -> Map<String, Value> {
        let tables = || self.0.iter().filter(|table| table.of.as_deref() == Some(mapping));
        let described = |key: &String| {
            let uses: Vec<_> = tables().filter_map(|it| Some((&it.title, it.meanings.get(key)?.as_str()?))).collect();
            let description = match uses[..] {
                [(_, only)] => only.to_owned(),
                _ => Vec::from_iter(uses.iter().map(|(title, meaning)| format!("{title}: {meaning}"))).join("\n\n"),
            };
            (key.clone(), json!({ "description": description }))
        };
        tables().flat_map(|table| table.meanings.keys()).map(described).collect()
    }

    /// Each table as an entry of `$defs`.
    pub fn into_definitions(self) -> Map<String, Value> {
        let definition = |Table { name, title, about, meanings, .. }| {
            let described = meanings.into_iter().map(|(key, meaning)| (key, json!({ "description": meaning })));
            let properties = Map::from_iter(described);
            (name, json!({ "title": title, "description": about.unwrap_or_default(), "properties": properties }))
        };
        self.0.into_iter().map(definition).collect()
    }

    #[cfg(test)]
    pub fn names(&self, table: &str) -> std::collections::BTreeSet<String> {
        self.0.iter().find(|it| it.name == table).unwrap().meanings.keys().cloned().collect()
    }
}
