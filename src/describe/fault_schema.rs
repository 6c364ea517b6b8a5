//! The JSON Schema of files of faults and variations, from the types that read them.

use schemars::{JsonSchema, SchemaGenerator};
use serde_json::{Value, json};

use super::schema::{DRAFT, extend};
use crate::reference::faults::{AudioRule, ControlRule, FloorRule, Gate, MediaRule, RtpRule, SealRule, SipRule};

pub fn fault_schema() -> Value {
    let mut generator = SchemaGenerator::default();
    let kinds = [
        definition::<Gate>,
        definition::<SipRule>,
        definition::<FloorRule>,
        definition::<RtpRule>,
        definition::<AudioRule>,
        definition::<MediaRule>,
        definition::<SealRule>,
        definition::<ControlRule>,
    ];
    let names = kinds.map(|define| define(&mut generator));
    let mut types = generator.take_definitions(true);
    let keys = |name: &String| types[name]["properties"].clone();
    let operation = |name: &String| {
        let mut keys_of_both = keys(&names[0]);
        extend(&mut keys_of_both, &keys(name));
        json!({ "type": "object", "properties": keys_of_both, "additionalProperties": false })
    };
    let operations: Vec<_> = names[1..].iter().map(operation).collect();

    let mut definitions = json!({ "Fault": entry() });
    // The kinds of operation come before their parts.
    for name in &names {
        definitions[name] = types.shift_remove(name).unwrap_or_default();
    }
    extend(&mut definitions, &types.into());
    definitions["Operation"] = json!({ "anyOf": operations });
    loosen_types(&mut definitions);
    let entries = |description| json!({ "description": description, "items": { "$ref": "#/$defs/Fault" } });
    json!({
        "$schema": DRAFT,
        "title": "iwftest faults and variations",
        "type": "object",
        "properties": {
            "format": { "description": "The version of this language: 1" },
            "faults": entries("Ways in which the reference IWF breaks a requirement"),
            "variations": entries("Ways in which it behaves differently but legally"),
        },
        "additionalProperties": false,
        "$defs": definitions,
    })
}

fn definition<T: JsonSchema>(generator: &mut SchemaGenerator) -> String {
    generator.subschema_for::<T>();
    T::schema_name().into()
}

fn entry() -> Value {
    let described = |text: &str| json!({ "description": text });
    json!({
        "title": "Keys of a fault or variation",
        "properties": {
            "name": described("Unique among faults and variations."),
            "breaks": described("The requirement that a fault breaks, or the ID of a monitor's rule, which needs `cases`. With a list, the fault has to be caught on each. A variation has none."),
            "description": described("One sentence."),
            "cases": described("Beginnings of the IDs of the cases that `selftest` tries; by default every case that claims the requirement, or every case for a variation."),
            "configure": described("Settings of the reference that differ from the profile, named as in the variables of cases: `fire.hang-time: 2s`."),
            "profile": described("The same, but the harness is told too: for a variation that needs TCP, or a choice that a device declares."),
            "do": {
                "description": "Operations. Each message passes through all of them in order, and each sees what the earlier ones left.",
                "type": "array",
                "items": { "$ref": "#/$defs/Operation" },
            },
        },
        "additionalProperties": false,
    })
}

/// One item will do for a list of them, a status for an `answer`, and a variable for any number.
fn loosen_types(schema: &mut Value) {
    match schema {
        Value::Array(schemas) => schemas.iter_mut().for_each(loosen_types),
        Value::Object(keywords) => {
            keywords.values_mut().for_each(loosen_types);
            // A key that is called `type` has a schema for its value.
            keywords.retain(|keyword, value| keyword != "type" || value.is_object());
            if let Some(item) = keywords.get("items").cloned() {
                keywords.insert("anyOf".into(), json!([{ "type": "array" }, item]));
            }
        }
        _ => {}
    }
}
