//! The JSON Schema of contracts, whose checks are those of a step.

use serde_json::{Map, Value, json};

use super::case_schema;
use super::glossary::Glossary;
use super::schema::DRAFT;
use crate::suite::case::MessageKind;

fn glossary() -> Glossary {
    Glossary::of(include_str!("contract-glossary.yaml"))
}

pub fn contract_schema() -> Value {
    let glossary = glossary();
    let step = case_schema()["$defs"]["step"]["properties"].take();
    let from_steps = |keys: &[&str]| Map::from_iter(keys.iter().map(|key| ((*key).to_owned(), step[key].clone())));
    let checks = from_steps(&["uri", "headers", "warning", "info", "sdp", "parts", "xml"]);
    let mut line = glossary.keys_of("line");
    line.extend(checks.clone().into_iter().chain(from_steps(&["proves", "severity", "if", "unless"])));
    for key in ["where", "request"] {
        line[key]["$ref"] = json!("#/$defs/checks");
    }
    let mut file = glossary.keys_of("file");
    file["kind"]["enum"] = MessageKind::WORDS.iter().map(|(word, _)| *word).collect();
    file["lines"]["additionalProperties"] =
        json!({ "properties": line, "additionalProperties": false, "required": ["says", "clause"] });
    let mut definitions = glossary.into_definitions();
    definitions.insert("checks".into(), json!({ "properties": checks, "additionalProperties": false }));
    json!({
        "$schema": DRAFT,
        "title": "iwftest contract",
        "type": "object",
        "properties": file,
        "additionalProperties": false,
        "required": ["contract", "purpose", "lines"],
        "$defs": definitions,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::suite::case::Fact;

    #[test]
    fn the_glossary_has_every_kind_of_message_and_variable_and_no_others() {
        assert_eq!(glossary().names("kinds"), MessageKind::WORDS.iter().map(|(word, _)| word.to_string()).collect());
        let variables = Fact::WORDS.iter().map(|(word, _)| *word).chain(["icsi"]);
        assert_eq!(glossary().names("variables"), variables.map(str::to_owned).collect());
    }
}
