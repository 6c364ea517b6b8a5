//! The self-test has to fail when the suite is at fault.

use std::fs;

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::support::{Ran, iwftest, ran};

const CALLER: &str = "24.883/111.1.1.4.1/2";
const WRONG_CALLER: &str = "faults: [{ name: f, breaks: 24.883/111.1.1.4.1/2, description: x,
    do: { sends: INVITE, info: { mcptt-calling-user-id: 'sip:x@example.org' } } }]";

/// With one case, whose step on the INVITE has these keys.
fn selftest(step: &str, faults: &str, arguments: &[&str]) -> Ran {
    let folder = TempDir::new().unwrap();
    let case = format!(
        "id: one\npurpose: x\nsteps:\n  - {{ lmr: call, user: radio, to: alice }}\n  - {{ expect: INVITE, at: alice, reply: 200, {step} }}\n"
    );
    fs::create_dir(folder.path().join("cases")).unwrap();
    fs::write(folder.path().join("cases/one.yaml"), case).unwrap();
    fs::write(folder.path().join("faults.yaml"), faults).unwrap();
    let options = ["selftest", "--cases", "cases", "--faults", "faults.yaml", "--case", "one", "--json"];
    ran(iwftest().current_dir(&folder).args(options).args(arguments))
}

fn caught(report: &Value) -> &Value {
    &report["faults"][0]["caught"]
}

#[test]
fn a_fault_is_caught_by_a_failure_on_its_requirement() {
    let step = format!("info: {{ mcptt-calling-user-id: '${{radio.id}}' }}, proves: {CALLER}");
    let report = selftest(&step, WRONG_CALLER, &[]).exits(0).json();
    assert_eq!((caught(&report), &report["sweep"]["live"]), (&json!(true), &json!(1)));
}

#[test]
fn a_fault_that_breaks_several_requirements_has_to_be_caught_on_each() {
    const OTHER: &str = "24.883/111.1.1.4.1/4";
    let fault = WRONG_CALLER.replace(CALLER, &format!("[{CALLER}, {OTHER}]"));
    let caller = "info: { mcptt-calling-user-id: '${radio.id}' }";
    selftest(&format!("{caller}, proves: [{CALLER}, {OTHER}]"), &fault, &[]).exits(0);
    let step =
        format!("{caller}, proves: {CALLER}, checks: [{{ info: {{ session-type: private }}, proves: {OTHER} }}]");
    let report = selftest(&step, &fault, &[]).exits(1).json();
    assert_eq!((caught(&report), &report["faults"][0]["requirement"]), (&json!(false), &json!(OTHER)));
}

#[test]
fn a_failure_on_another_requirement_is_no_catch() {
    let other = "{ info: { mcptt-calling-user-id: '${radio.id}' }, proves: 24.883/111.1.1.4.1/4 }";
    // A contract would name the right requirement.
    let fault =
        WRONG_CALLER.replace("description: x,", "description: x, profile: { rules-off: [contract, audience] },");
    let report = selftest(&format!("proves: {CALLER}, checks: [{other}]"), &fault, &[]).exits(1).json();
    assert_eq!((caught(&report), &report["faults"][0]["tried"][0]["verdict"]), (&json!(false), &json!("fail")));
    assert_eq!(report["unexercised"][0], json!({ "case": "one", "requirement": CALLER }));
    assert_eq!(report["without_fault"], json!(["24.883/111.1.1.4.1/4"]));
}

#[test]
fn a_case_that_always_fails_catches_nothing() {
    let step = format!("info: {{ session-type: chat }}, proves: {CALLER}");
    let report = selftest(&step, WRONG_CALLER, &[]).exits(1).json();
    assert_eq!((caught(&report), &report["broken"][0]["case"]), (&json!(false), &json!("one")));
}

#[test]
fn a_check_that_asks_too_much_is_upset_by_a_variation() {
    let variation =
        "variations: [{ name: v, description: x, do: { sends: INVITE, headers: { Session-Expires: absent } } }]";
    let report = selftest("headers: { Session-Expires: present }", variation, &[]).exits(1).json();
    assert_eq!(report["variations"][0]["passed"], false);
}

#[test]
fn the_sweep_finds_a_check_that_cannot_fail() {
    let report = selftest("info: { session-type: { optional: { pattern: . } } }", "faults: []", &["--only", "sweep"])
        .exits(1)
        .json();
    assert_eq!(report["sweep"]["blind"][0]["field"], "info session-type");
}
