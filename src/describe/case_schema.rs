//! The JSON Schema of cases and fragments.

use schemars::{JsonSchema, schema_for};
use serde_json::{Map, Value, json};

use super::glossary::Glossary;
use super::schema::{DRAFT, extend};
use crate::lmr::{Action, Observation};
use crate::media_keys::MediaTamper;
use crate::population::Tamper;
use crate::suite::profile::Feature;
use crate::wire::floor::Kind;
use crate::wire::mcptt::INFO_ELEMENTS;
use crate::wire::mikey::Forgery;

fn glossary() -> Glossary {
    Glossary::of(include_str!("case-glossary.yaml"))
}

/// Any value may be a `${parameter}`, so words are offered, not enforced.
pub fn case_schema() -> Value {
    let glossary = glossary();
    let steps = json!({ "$ref": "#/$defs/steps" });
    let actions = lmr_actions();
    let mut step = glossary.keys_of("step");
    for member in actions.iter().flat_map(|(_, members)| members) {
        step.entry(member).or_insert_with(|| json!({ "description": "A member of an LMR action" }));
    }
    let methods =
        ["INVITE", "re-INVITE", "ACK", "BYE", "CANCEL", "MESSAGE", "PUBLISH", "SUBSCRIBE", "NOTIFY", "UPDATE", "INFO"];
    let messages = offering(methods.into_iter().chain(Kind::ALL.map(Kind::name)));
    for key in ["send", "expect", "never"] {
        extend(&mut step[key], &messages);
    }
    for key in ["steps", "any_order", "one_of", "undo", "otherwise", "checks"] {
        extend(&mut step[key], &steps);
    }
    extend(&mut step["lmr"], &offering(actions.iter().map(|(name, _)| name.as_str())));
    extend(&mut step["observe"], &offering(Observation::WORDS.iter().copied()));
    extend(&mut step["info"], &only(INFO_ELEMENTS.iter().map(|it| (it.name.to_owned(), json!({}))).collect()));
    for key in ["sdp", "fields"] {
        extend(&mut step[key], &only(glossary.keys_of(key)));
    }
    extend(&mut step["where"], &json!({ "$ref": "#/$defs/step" }));

    let mut file = glossary.keys_of("file");
    extend(&mut file["given"], &steps);
    extend(&mut file["steps"], &steps);
    file["needs"]["items"] = offering(Feature::ALL.iter().map(|feature| feature.name()));
    let mut definitions = glossary.into_definitions();
    definitions.extend([words::<Tamper>(), words::<MediaTamper>(), words::<Forgery>()]);
    definitions.insert("step".into(), only(step));
    definitions.insert("steps".into(), json!({ "$ref": "#/$defs/step", "items": steps }));
    json!({
        "$schema": DRAFT,
        "title": "iwftest case or fragment",
        "type": "object",
        "properties": file,
        "additionalProperties": false,
        "required": ["steps"],
        "$defs": definitions,
    })
}

/// Each action's name and members.
fn lmr_actions() -> Vec<(String, Vec<String>)> {
    let schema = schema_for!(Action).to_value();
    let variants = schema["oneOf"].as_array().into_iter().flatten();
    let actions = variants.filter_map(|variant| variant["properties"].as_object()?.iter().next());
    let members = |action: &Value| action["properties"].as_object().into_iter().flat_map(Map::keys).cloned().collect();
    actions.filter(|(name, _)| *name != "observe").map(|(name, action)| (name.clone(), members(action))).collect()
}

fn words<T: JsonSchema>() -> (String, Value) {
    let mut schema = schema_for!(T);
    schema.remove("$schema");
    (T::schema_name().into(), schema.to_value())
}

fn offering<'a>(words: impl IntoIterator<Item = &'a str>) -> Value {
    json!({ "examples": Vec::from_iter(words) })
}

fn only(properties: Map<String, Value>) -> Value {
    json!({ "properties": properties, "additionalProperties": false })
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::suite::{Suite, profile::Profile};

    /// The words that the loader lists when it meets a `zzzzzzzz`, which is like none of them.
    fn offered_for(file: &str) -> BTreeSet<String> {
        let problems = Suite::of_text("c.yaml", file, &Profile::default()).map(drop).unwrap_err();
        let hint = problems.0[0].hint.as_deref().filter(|hint| hint.starts_with("expected one of"));
        let hint = hint.unwrap_or_else(|| panic!("{problems} for {file}"));
        hint.split('`').skip(1).step_by(2).map(str::to_owned).collect()
    }

    fn offered_in(step: &str) -> BTreeSet<String> {
        let protection = if step.starts_with("rekey") { "speech" } else { "integrity" };
        offered_for(&format!("{{ id: c, purpose: p, protection: {protection}, steps: [{{ {step} }}] }}"))
    }

    #[test]
    fn the_glossary_has_the_keys_of_each_kind_of_step_and_no_others() {
        let glossary = glossary();
        let kinds: [(&[&str], &[&str]); 9] = [
            (&["send"], &["send: BYE", "resend: a"]),
            (&["expect", "timing"], &["expect: BYE"]),
            (&["never"], &["never: BYE", "never: RTP"]),
            (&["floor-send"], &["send: Floor Idle", "floor: police"]),
            (&["floor-expect", "timing"], &["expect: Floor Idle", "expect: RTCP"]),
            (&["talk"], &["talk: alice", "talk: alice, sample: 1", "stop: alice", "score: pesq"]),
            (&["hear"], &["hear: alice"]),
            (&["radio"], &["observe: call"]),
            (&["rekey"], &["rekey: police"]),
        ];
        let with_common = |keys: BTreeSet<String>| &keys | &glossary.names("any-step");
        for (tables, steps) in kinds {
            let mut loader: BTreeSet<_> =
                steps.iter().flat_map(|step| offered_in(&format!("{step}, zzzzzzzz: 1"))).collect();
            // An action hands the keys that it does not know to LMR control, so its own are never offered.
            if tables == ["radio"] {
                loader.extend(["lmr", "result"].map(str::to_owned));
            }
            let described = tables.iter().flat_map(|table| glossary.names(table)).collect();
            assert_eq!(with_common(loader), with_common(described), "{tables:?}");
        }
        let others = ["", "wait: 1s,", "use: f,", "one_of: [],"].map(|step| offered_in(&format!("{step} zzzzzzzz: 1")));
        let others: BTreeSet<_> = others.into_iter().flatten().collect();
        assert_eq!(&others - &glossary.keys_of("step").keys().cloned().collect(), BTreeSet::new());
        assert_eq!(&glossary.names("flow") - &others, BTreeSet::new());
        assert_eq!(&offered_for("zzzzzzzz: 1") | &offered_for("{ fragment: f, zzzzzzzz: 1 }"), glossary.names("file"));
    }

    #[test]
    fn the_glossary_has_the_words_of_each_value_and_no_others() {
        let glossary = glossary();
        for (table, step) in [
            ("sent-sdp", "send: INVITE, from: alice, to: fire, sdp: { zzzzzzzz: 1 }"),
            ("checked-sdp", "expect: INVITE, sdp: { zzzzzzzz: 1 }"),
            ("matchers", "expect: INVITE, uri: { zzzzzzzz: 1 }"),
            ("protected", "expect: INVITE, protected: zzzzzzzz"),
            ("fields", "send: Floor Request, from: alice, fields: { zzzzzzzz: 1 }"),
            ("form", "send: Floor Request, from: alice, form: zzzzzzzz"),
            ("change", "rekey: police, change: zzzzzzzz"),
        ] {
            assert_eq!(offered_in(step), glossary.names(table), "{table}");
        }
    }
}
