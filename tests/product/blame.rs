//! One defect fails one requirement.

use serde_json::Value;

use crate::support::{iwftest, ran, runs::results};

/// The requirements that the case's errors name, and those that it proved.
fn blamed_and_proved(fault: &str, case: &str, exit: i32) -> (Vec<Value>, Vec<Value>) {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().join("out");
    ran(iwftest().args(["run", case, "--fault", fault, "--timeout", "1s", "--out"]).arg(&out)).exits(exit);
    let case = &results(&out)["cases"][0];
    let list = |value: &Value| value.as_array().cloned().unwrap_or_default();
    let errors = list(&case["findings"]).into_iter().filter(|finding| finding["severity"] == "error");
    (errors.flat_map(|finding| list(&finding["requirements"])).collect(), list(&case["proved"]))
}

#[test]
fn a_refusal_that_never_shows_an_emergency_leaves_the_state_undecided() {
    const FAULT: &str = "cancel-refusal-hides-emergency";
    let (blamed, proved) = blamed_and_proved(FAULT, "alert-cancel/refused-in-emergency/both", 1);
    assert_eq!(blamed, ["24.883/112.1.3.2/1a-ii"]);
    assert!(!proved.contains(&"24.883/112.1.3.2/1a-iii".into()));

    let (blamed, proved) = blamed_and_proved(FAULT, "alert-cancel/with-emergency/in-the-call", 3);
    assert!(blamed.is_empty() && proved.contains(&"24.883/112.1.3.2/2e".into()));
    assert!(!proved.contains(&"24.883/112.1.3.2/2d-i".into()));
}

#[test]
fn silence_in_an_ended_dialog_is_a_fault_of_sip_and_not_of_the_release() {
    let case = "private-call/server-release/duration/to-radio/automatic/no-floor";
    assert_eq!(blamed_and_proved("ended-dialog-ignored", case, 1).0, ["RFC3261/12.2.2/unknown-dialog"]);
}
