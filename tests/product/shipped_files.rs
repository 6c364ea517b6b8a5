//! The YAML files that we ship or write suit other readers, and the schemas that we print.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::support::{iwftest, project, ran};

fn yaml_files(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let paths = entries.flat_map(|path| if path.is_dir() { yaml_files(&path) } else { vec![path] });
    paths.filter(|path| path.extension().is_some_and(|extension| extension == "yaml")).collect()
}

fn read(name: &Path, text: &str) -> Value {
    let mut yaml: serde_yaml::Value =
        serde_yaml::from_str(text).unwrap_or_else(|error| panic!("{}: {error}", name.display()));
    yaml.apply_merge().unwrap();
    serde_json::to_value(yaml).unwrap()
}

fn read_file(path: &Path) -> Value {
    read(path, &fs::read_to_string(path).unwrap())
}

#[test]
fn serde_yaml_reads_every_file() {
    let folder = tempfile::tempdir().unwrap();
    ran(iwftest().arg("init").current_dir(&folder)).exits(0);
    for files in [project("testcases"), project("fixtures"), folder.path().to_owned()].map(|folder| yaml_files(&folder))
    {
        assert!(!files.is_empty());
        files.iter().for_each(|path| assert!(read_file(path).is_object(), "{}", path.display()));
    }
}

/// Where `value` first breaks `schema`, by the keywords that ours have.
fn breach(root: &Value, schema: &Value, value: &Value) -> Option<String> {
    let kind = match value {
        Value::Null => "null",
        Value::Bool(_) => "boolean",
        Value::Number(number) if !number.is_f64() && schema["type"].to_string().contains("integer") => "integer",
        Value::Number(_) => "number",
        Value::String(_) => "string",
        Value::Array(_) => "array",
        Value::Object(_) => "object",
    };
    let within = |key: &str, schema, value| breach(root, schema, value).map(|place| format!("/{key}{place}"));
    let here = |holds: bool| (!holds).then(|| format!(": {value}"));
    let Some(keywords) = schema.as_object() else { return here(*schema != false) };
    keywords.iter().find_map(|(keyword, rule)| match (keyword.as_str(), value) {
        ("$ref", _) => breach(root, root.pointer(&rule.as_str().unwrap()[1..]).unwrap(), value),
        ("type", _) => here(rule.to_string().contains(kind)),
        ("const", _) => here(rule == value),
        ("enum", _) => here(rule.as_array().unwrap().contains(value)),
        ("anyOf" | "oneOf", _) => here(rule.as_array().unwrap().iter().any(|one| breach(root, one, value).is_none())),
        ("required", Value::Object(members)) => {
            here(rule.as_array().unwrap().iter().all(|key| members.contains_key(key.as_str().unwrap())))
        }
        ("items", Value::Array(items)) => items.iter().find_map(|item| within("-", rule, item)),
        ("properties", Value::Object(members)) => {
            members.iter().find_map(|(key, member)| within(key, rule.get(key)?, member))
        }
        ("additionalProperties", Value::Object(members)) => members
            .iter()
            .filter(|(key, _)| schema["properties"].get(key).is_none())
            .find_map(|(key, member)| within(key, rule, member)),
        _ => None,
    })
}

#[test]
fn the_schemas_take_every_shipped_case_and_contract_and_no_misspelt_key() {
    let schema = ran(iwftest().args(["schema", "case"])).exits(0).json();
    let of_contracts = ran(iwftest().args(["schema", "contract"])).exits(0).json();
    for path in yaml_files(&project("testcases")) {
        let schema = if path.starts_with(project("testcases/contracts")) { &of_contracts } else { &schema };
        assert_eq!(breach(schema, schema, &read_file(&path)), None, "{}", path.display());
    }
    let slip = "{ contract: a, purpose: b, lines: { c: { says: d, clause: e, request: { header: {} } } } }";
    let slip = breach(&of_contracts, &of_contracts, &read("slip".as_ref(), slip));
    assert_eq!(slip.unwrap(), "/lines/c/request/header: {}");
    let slip = read("slip".as_ref(), "steps: [{ any_order: [[{ expect: 200, info: { alert_ind: true } }]] }]");
    assert_eq!(breach(&schema, &schema, &slip).unwrap(), "/steps/-/any_order/-/-/info/alert_ind: true");
}

#[test]
fn the_fault_schema_takes_every_shipped_fault_and_no_misspelt_key() {
    let schema = ran(iwftest().args(["schema", "fault"])).exits(0).json();
    for path in ["fixtures/faults", "fixtures/variations"].into_iter().flat_map(|folder| yaml_files(&project(folder))) {
        assert_eq!(breach(&schema, &schema, &read_file(&path)), None, "{}", path.display());
    }
    for operation in ["{ sends: BYE, dropp: true }", "[{ sends: BYE, form: odd }]", "{ sends: BYE, noise: 3 }"] {
        let slip = read("slip".as_ref(), &format!("faults: [{{ name: a, do: {operation} }}]"));
        assert!(breach(&schema, &schema, &slip).is_some(), "{operation}");
    }
}

#[test]
fn the_profile_schema_takes_what_the_loader_takes() {
    let schema = ran(iwftest().args(["schema", "profile"])).exits(0).json();
    let check = |text: &str| breach(&schema, &schema, &read("profile".as_ref(), text));
    for name in ["fixtures/default-profile.yaml", "fixtures/starter-profile.yaml"] {
        assert_eq!(check(&fs::read_to_string(project(name)).unwrap().replace("\n#-", "\n")), None, "{name}");
    }
    assert_eq!(
        check("{ features: all, users: { radio: { id: 1001 }, zoe: ~ }, groups: { fire: { required: bob } } }"),
        None
    );
    assert_eq!(
        check("{ extends: a.yaml, timers: { quiet: { env: A } }, features: { presence: { env: B, default: true } } }"),
        None
    );
    for slip in [
        "user: {}",
        "timers: { quiet: { evn: A } }",
        "features: { chat: true }",
        "device: { transport: sctp }",
        "users: { bob: { may: { fly: true } } }",
    ] {
        assert!(check(slip).is_some(), "{slip}");
    }
}
