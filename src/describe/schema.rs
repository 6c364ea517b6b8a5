//! The JSON Schema of profiles, and what all schemas share. They help editors with keys and words, and docs/reference is
//! made from them; `iwftest check` has the last word.

use serde_json::{Map, Value, json};

use crate::population::Population;
use crate::suite::profile::{Bench, Feature};

pub(super) const DRAFT: &str = "https://json-schema.org/draft/2020-12/schema";

pub fn profile_schema() -> Value {
    let (mut schema, population) =
        (schemars::schema_for!(Bench).to_value(), schemars::schema_for!(Population).to_value());
    extend(&mut schema["properties"], &population["properties"]);
    extend(&mut schema["$defs"], &population["$defs"]);
    let meanings = Feature::ALL
        .iter()
        .map(|feature| (feature.to_string(), json!({ "type": "boolean", "description": meaning(*feature) })));
    let features = json!({ "type": "object", "properties": Map::from_iter(meanings), "additionalProperties": false });
    schema["properties"]["features"] = json!({ "description": "What the device claims. A case that needs more is not applicable", "anyOf": [{ "enum": ["all", "everything"] }, features] });
    extend(&mut schema, &json!({ "title": "iwftest profile", "description": "One device and its bench" }));
    schema["properties"]["extends"] = json!({ "description": "The profiles that this one is laid over", "type": "array", "items": { "type": "string" } });
    loosen(&mut schema);
    allow_environment(&mut schema);
    schema["$defs"]["Environment"] = json!({
        "type": "object",
        "properties": { "env": { "type": "string" }, "default": {} },
        "required": ["env"],
        "additionalProperties": false,
    });
    schema
}

fn meaning(feature: Feature) -> String {
    match &feature.parties().collect::<Vec<_>>()[..] {
        [] => feature.meaning().to_owned(),
        parties => format!("{}. It adds `{}` to the users and groups", feature.meaning(), parties.join("`, `")),
    }
}

/// `{ env: NAME }` can stand for any setting, and for any item of a list.
fn allow_environment(schema: &mut Value) {
    let widen = |setting: &mut Value| {
        allow_environment(setting);
        let description = setting.get("description").cloned();
        *setting = json!({ "anyOf": [setting.take(), { "$ref": "#/$defs/Environment" }] });
        description.into_iter().for_each(|description| setting["description"] = description);
    };
    for (keyword, value) in schema.as_object_mut().into_iter().flatten() {
        match (keyword.as_str(), value) {
            ("properties", Value::Object(settings)) => settings.values_mut().for_each(widen),
            ("items" | "additionalProperties", setting @ Value::Object(_)) => widen(setting),
            ("$defs", Value::Object(parts)) => parts.values_mut().for_each(allow_environment),
            ("anyOf" | "oneOf", Value::Array(parts)) => parts.iter_mut().for_each(allow_environment),
            _ => {}
        }
    }
}

/// Every setting has a default, any scalar is read as text, and one value will do for a list.
fn loosen(schema: &mut Value) {
    if let Some(keywords) = schema.as_object_mut() {
        // `required` is also the name of a setting, whose schema is no list.
        keywords.retain(|keyword, value| !(keyword == "required" && value.is_array()));
        if let Some(types) = keywords.get_mut("type") {
            let mut allowed = types.as_array().cloned().unwrap_or_else(|| vec![types.clone()]);
            let has = |name| allowed.contains(&json!(name));
            let more: &[&str] = match () {
                () if has("array") => &["string", "null"],
                () if has("string") => &["number", "boolean"],
                () if has("object") => &["null"],
                () => &[],
            };
            let more: Vec<_> = more.iter().filter(|name| !has(name)).map(|name| json!(name)).collect();
            allowed.extend(more);
            *types = allowed.into();
        }
    }
    match schema {
        Value::Object(keywords) => keywords.values_mut().for_each(loosen),
        Value::Array(schemas) => schemas.iter_mut().for_each(loosen),
        _ => {}
    }
}

pub(super) fn extend(schema: &mut Value, more: &Value) {
    for (keyword, value) in more.as_object().into_iter().flatten() {
        schema[keyword] = value.clone();
    }
}
