//! `list`, `coverage` and `completions`.

use std::fs;

use serde_json::{Value, json};

use crate::support::{iwftest, ran};

fn small_suite() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    let files = [
        (
            "requirements-x.tsv",
            "id\tneeds\tweight\trequirement\nx/1\twire\tfails\tOne\nx/2\tlmr\tfails\tTwo\nx/3\twire\twarns\tThree\nx/4\t-\tinternal\tFour",
        ),
        (
            "radio.yaml",
            "{ id: radio, purpose: Rings., steps: [{ observe: call, user: radio, is: ringing, proves: x/2 }] }",
        ),
        ("chat.yaml", "{ id: chat, purpose: Chats., needs: presence, steps: [{ expect: BYE, at: bob, proves: x/1 }] }"),
        (
            "timer.yaml",
            "id: timer\npurpose: Ends <late>.\nsteps:
  - { send: INVITE, from: alice, to: fire, info: { alert-ind: false }, as: start }
  - any_order: [{ wait: 4s }, { never: MESSAGE, at: bob, for: 5s }]
  - { expect: BYE, at: alice, after: '${fire.hang-time}', since: start, proves: x/1 }",
        ),
    ];
    fs::create_dir(folder.path().join("cases")).unwrap();
    files.iter().for_each(|(name, text)| fs::write(folder.path().join("cases").join(name), text).unwrap());
    fs::write(folder.path().join("lab.yaml"), "groups: { fire: { hang-time: 20s } }").unwrap();
    folder
}

fn column(rows: &Value, key: &str) -> Value {
    rows.as_array().unwrap().iter().map(|row| row[key].clone()).collect()
}

#[test]
fn list_says_which_cases_will_run_and_how_long() {
    let folder = small_suite();
    let list = |more: &[&str]| ran(iwftest().args(["list", "--cases", "cases"]).args(more).current_dir(&folder));
    assert_eq!(column(&list(&["--json"]).exits(0).json()["cases"], "runs"), json!([true, true, true]));

    let cases = &list(&["--json", "--profile", "lab.yaml"]).exits(0).json()["cases"];
    assert_eq!(column(cases, "id"), json!(["chat", "radio", "timer"]));
    assert_eq!(column(cases, "requirements"), json!([["x/1"], ["x/2"], ["x/1"]]));
    assert_eq!(column(cases, "runs"), json!([false, false, true]));
    assert_eq!(cases[2]["estimated_seconds"].as_f64().unwrap().round(), 20.0);

    let text = list(&["--profile", "lab.yaml"]).exits(0);
    text.says("1 of 3 cases will run: about 21 s").says("does not claim presence").says("needs LMR control");
    list(&["timre"]).exits(2).says("did you mean `timer`?");

    list(&["--spec", "--profile", "lab.yaml", "timer"])
        .exits(0)
        .says("Ends \\<late\\>.")
        .says("| x/1 | One |")
        .says("1. alice sends INVITE to fire (call this `start`)\n   - info alert-ind: `false`")
        .says("3. The device sends BYE for alice, after 19250ms to 20750ms from `start` **(x/1)**");
}

#[test]
fn list_knows_that_the_reference_turns_on_the_protection_that_a_case_needs() {
    let rows = ran(iwftest().args(["list", "--json"])).exits(0).json().to_string();
    assert!(rows.contains("POLQA") && !rows.contains("needs protection"), "{rows}");
}

#[test]
fn a_case_that_needs_a_radio_in_a_group_runs_if_it_is_a_member_or_can_be_made_one() {
    let folder = tempfile::tempdir().unwrap();
    for (settings, runs) in [
        ("", false),
        ("features: { administration: true }", true),
        ("groups: { quorum: { members: [dispatcher, alice, bob, carol, radio] } }", true),
    ] {
        fs::write(folder.path().join("lab.yaml"), format!("lmr: {{ adapter: manual }}\n{settings}")).unwrap();
        let mut list = iwftest();
        list.args(["list", "--json", "--profile", "lab.yaml", "commencement/radio-counts"]).current_dir(&folder);
        assert_eq!(column(&ran(&mut list).exits(0).json()["cases"], "runs"), json!([runs]), "{settings}");
    }
}

#[test]
fn coverage_shows_what_is_open_on_a_bench() {
    let folder = small_suite();
    let coverage = |more: &[&str]| {
        ran(iwftest().args(["coverage", "--cases", "cases", "--requirement"]).args(more).current_dir(&folder))
    };
    let cases = |more: &[&str]| column(&coverage(more).exits(0).json()["requirements"], "cases");
    assert_eq!(cases(&["x/", "--json"]), json!([["chat", "timer"], ["radio"], [], []]));
    assert_eq!(cases(&["x/", "--json", "--profile", "lab.yaml"]), json!([["timer"], [], [], []]));
    coverage(&["x/"]).exits(0).says("x/3  NO CASE: Three").says("With a case: 2. Without: 1. Not observable: 1.");
    coverage(&["y/"]).exits(2).says("no requirement ID begins with `y/`");
}

#[test]
fn the_specification_has_every_built_in_case() {
    let page = ran(iwftest().args(["list", "--spec"])).exits(0).stdout;
    let cases = ran(iwftest().args(["list", "--json"])).exits(0).json()["cases"].as_array().unwrap().len();
    assert!(cases > 0);
    assert_eq!(page.matches("\n## ").count(), cases);
}

#[test]
fn completions_know_the_commands_and_flags() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        ran(iwftest().args(["completions", shell])).exits(0).says("provision").says("rerun-failed");
    }
}
