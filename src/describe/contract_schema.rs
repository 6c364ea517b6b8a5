//! The JSON Schema of contracts, whose checks are those of a step.

use serde_json::{Map, Value, json};

use super::schema::{DRAFT, case_schema, described};
use crate::suite::case::MessageKind;

const CONTRACT_KEYS: &[(&str, &str)] = &[
    ("format", "The version of the case language: 1"),
    ("contract", "Its name, which is the middle of its rules' IDs"),
    ("kind", "The messages that it is for; by default its name says so"),
    ("purpose", "One sentence"),
    ("proves", "The requirements of the lines that name none"),
    ("lines", "Its rules, by name"),
];

const LINE_KEYS: &[(&str, &str)] = &[
    ("says", "The duty, in one sentence"),
    ("clause", "Where the duty is written"),
    ("known", "The line comes up only if these variables have a value"),
    ("status", "The line is for responses whose status matches"),
    ("request", "Checks that select by the request that the message answers, or that set it off"),
];

pub fn contract_schema() -> Value {
    let step = case_schema()["$defs"]["step"]["properties"].take();
    let from_steps = |keys: &[&str]| Map::from_iter(keys.iter().map(|key| ((*key).to_owned(), step[key].clone())));
    let checks = from_steps(&["uri", "headers", "warning", "info", "sdp", "parts", "xml"]);
    let mut line = described(LINE_KEYS);
    line.extend(checks.clone().into_iter().chain(from_steps(&["proves", "severity", "if", "unless", "where"])));
    for key in ["where", "request"] {
        line[key]["$ref"] = json!("#/$defs/checks");
    }
    let mut file = described(CONTRACT_KEYS);
    file["kind"]["enum"] = MessageKind::WORDS.iter().map(|(word, _)| *word).collect();
    file["lines"]["additionalProperties"] =
        json!({ "properties": line, "additionalProperties": false, "required": ["says", "clause"] });
    json!({
        "$schema": DRAFT,
        "title": "iwftest contract",
        "type": "object",
        "properties": file,
        "additionalProperties": false,
        "required": ["contract", "purpose", "lines"],
        "$defs": { "checks": { "properties": checks, "additionalProperties": false } },
    })
}
