//! Reads what a JSON Schema of ours says of a key.

use serde_json::Value;

use crate::support::{iwftest, ran};

pub fn of(kind: &str) -> Value {
    ran(iwftest().args(["schema", kind])).exits(0).json()
}

/// A key's own schema, followed by those that it refers to.
pub struct Described<'a> {
    root: &'a Value,
    forms: Vec<&'a Value>,
}

impl<'a> Described<'a> {
    pub fn new(root: &'a Value, schema: &'a Value) -> Self {
        // `{ env: NAME }` can stand for any setting, and so says nothing of this one.
        let target = schema["$ref"].as_str().filter(|target| !target.ends_with("/Environment"));
        let target = target.map(|target| root.pointer(&target[1..]).unwrap());
        let inner =
            target.into_iter().chain(schema["anyOf"].as_array().into_iter().flatten()).chain(schema.get("items"));
        Self { root, forms: [schema].into_iter().chain(inner.flat_map(|it| Self::new(root, it).forms)).collect() }
    }

    pub fn keyword(&self, name: &str) -> Option<&'a Value> {
        self.forms.iter().find_map(|form| form.get(name))
    }

    /// That of a plain type, such as a duration, does not say what the key is for.
    pub fn description(&self) -> Option<&'a str> {
        let is_plain = self.members().is_empty() && self.words().is_empty();
        let forms = &self.forms[..if is_plain { 1 } else { self.forms.len() }];
        forms.iter().find_map(|form| form["description"].as_str()).filter(|text| !text.is_empty())
    }

    pub fn members(&self) -> Vec<(&'a str, Self)> {
        let members = self.keyword("properties").and_then(Value::as_object).into_iter().flatten();
        members.map(|(key, schema)| (key.as_str(), Self::new(self.root, schema))).collect()
    }

    /// Of a mapping whose keys the user chooses.
    pub fn entries(&self) -> Option<Self> {
        Some(Self::new(self.root, self.keyword("additionalProperties").filter(|schema| schema.is_object())?))
    }

    /// The words that it takes, each with its description if it has one.
    pub fn words(&self) -> Vec<(&'a str, Option<&'a str>)> {
        let form = self.forms.iter().find(|form| form.get("oneOf").or(form.get("enum")).is_some());
        let choices = form.map(|form| form["oneOf"].as_array().map_or(std::slice::from_ref(*form), Vec::as_slice));
        let words = |choice: &'a Value| {
            let words = choice["enum"].as_array().into_iter().flatten().chain(choice.get("const"));
            let meaning = choice.get("const").and(choice["description"].as_str());
            words.filter_map(move |word| Some((word.as_str()?, meaning)))
        };
        choices.into_iter().flatten().flat_map(words).collect()
    }
}
