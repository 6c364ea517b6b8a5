//! A fault of the bench is told from a fault of the device, by `doctor` and by `run`.

use std::fs;

use tempfile::TempDir;

use crate::support::{
    Ran, iwftest, ran,
    runs::results,
    sim::{DECLARATION, Sim},
};

struct Bench {
    sim: Sim,
    folder: TempDir,
}

impl Bench {
    /// The reference with these fault operations, and with this provisioning, of which the harness is not told.
    fn new(operations: &str, provisioning: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let (faults, profile) = (folder.path().join("faults.yaml"), folder.path().join("provisioning.yaml"));
        fs::write(&faults, format!("variations: [{{ name: it, description: It., do: [{operations}] }}]")).unwrap();
        fs::write(&profile, format!("{DECLARATION}{provisioning}")).unwrap();
        let with_fault = ["--fault", "it", "--faults", faults.to_str().unwrap()];
        let with_fault = if operations.is_empty() { &[] } else { &with_fault[..] };
        Self { sim: Sim::start(&[&["--profile", profile.to_str().unwrap()], with_fault].concat()), folder }
    }

    fn command(&self, name: &str) -> std::process::Command {
        let mut command = iwftest();
        command.args([name, "--profile"]).arg(self.sim.profile(self.folder.path(), "udp", ""));
        command
    }

    fn doctor(&self) -> Ran {
        ran(&mut self.command("doctor"))
    }

    /// The verdict of each case, with its reason.
    fn run(&self, cases: &[&str]) -> Vec<String> {
        let out = self.folder.path().join("out");
        let run = ran(self.command("run").args(cases).arg("--out").arg(&out));
        assert!(out.exists(), "{}", run.stderr);
        let results = results(&out);
        let told = |case: &serde_json::Value| {
            let (verdict, reason) = (case["verdict"].as_str().unwrap(), case["reason"].as_str().unwrap_or_default());
            let findings = case["findings"].as_array().unwrap();
            let blames = findings.iter().any(|finding| finding["requirements"] != serde_json::json!([]));
            assert!(verdict == "fail" || !blames, "{case}");
            format!("{verdict}: {reason}")
        };
        results["cases"].as_array().unwrap().iter().map(told).collect()
    }
}

#[track_caller]
fn assert_each_begins(verdicts: &[String], beginnings: &[&str]) {
    let fits = verdicts.len() == beginnings.len()
        && verdicts.iter().zip(beginnings).all(|(got, wanted)| got.starts_with(wanted));
    assert!(fits, "{verdicts:#?}");
}

#[test]
fn requests_that_never_arrive_decide_nothing_by_their_absence() {
    const LOST: &str = "inconclusive: no request of the device reaches the harness at 127.0.0.1:";
    let bench = Bench::new("{ sends: request, drop: true }", "");
    let verdicts =
        bench.run(&["alert-cancel/partner-member", "group-call/refused/not-affiliated", "sip/unknown-method"]);
    assert_each_begins(&verdicts, &[LOST, LOST, "pass"]);
    Bench::new("{ sends: request, drop: true }", "")
        .doctor()
        .exits(3)
        .says("FIX   requests    no request of the device");
}

#[test]
fn so_do_those_within_a_dialog() {
    let bench = Bench::new("{ sends: [ACK, BYE, NOTIFY, re-INVITE], drop: true }", "");
    assert_each_begins(&bench.run(&["group-call/prearranged"]), &["inconclusive: no request within a dialog"]);
}

#[test]
fn a_wrong_request_that_did_arrive_still_fails() {
    let bench = Bench::new("{ sends: [ACK, BYE, NOTIFY, re-INVITE], drop: true }", "");
    let case = bench.folder.path().join("own.yaml");
    let steps = "given: [{ use: affiliate, with: { group: fire, users: [alice, bob] } }]
steps:
  - { send: INVITE, from: alice, to: fire }
  - { expect: INVITE, at: bob, headers: { Subject: present } }
  - { expect: ACK, at: bob }";
    fs::write(&case, format!("id: own\npurpose: It.\n{steps}")).unwrap();
    assert_each_begins(&bench.run(&["--cases", case.to_str().unwrap()]), &["fail"]);
}

#[test]
fn a_device_that_only_sends_no_invitation_or_no_ack_fails() {
    for method in ["INVITE", "ACK"] {
        let bench = Bench::new(&format!("{{ sends: {method}, drop: true }}"), "");
        assert_each_begins(&bench.run(&["group-call/prearranged"]), &["fail"]);
    }
}

#[test]
fn a_device_that_ignores_the_soundings_is_not_excused_by_them() {
    let deaf = "{ receives: [INVITE, MESSAGE], skip: 1, drop: true }, { action: call, result: unsupported }";
    let bench = Bench::new(&format!("{deaf}, {{ sends: [INVITE, MESSAGE], drop: true }}"), "");
    assert_each_begins(&bench.run(&["group-call/call-and-release"]), &["fail"]);
}

#[test]
fn an_adapter_without_the_broadcast_action_leaves_that_case_not_run() {
    let verdicts = Bench::new("{ action: broadcast, drop: true, result: unsupported }", "")
        .run(&["radio-call/broadcasts/mcptt-system"]);
    assert_each_begins(&verdicts, &["not_run: LMR control could not `broadcast user=radio group=police`"]);
}

#[test]
fn a_group_or_radio_that_was_not_provisioned_is_named() {
    let bench =
        Bench::new("", "groups: { closed: { id: other }, ops: { members: [alice] } }\nusers: { radio: { id: '7' } }");
    let verdicts =
        bench.run(&["private-call/automatic/to-radio/caller", "temporary-group/group-document/disabled-group"]);
    assert_each_begins(&verdicts, &["inconclusive: the device answers 404"; 2]);
    assert!(verdicts[0].contains("`radio`") && verdicts[1].contains("`closed`"), "{verdicts:?}");
    bench
        .doctor()
        .exits(3)
        .says("does not know `dispatcher`, `bob`, `carol`, `dave`, `partner` in `ops`")
        .says("FIX   radios");
}

#[test]
fn a_device_that_denies_a_group_which_it_has_just_served_fails() {
    let bench = Bench::new("{ receives: INVITE, answer: 404 }", "");
    assert_each_begins(&bench.run(&["group-call/prearranged"]), &["fail"]);
}

#[test]
fn a_device_that_denies_a_session_identity_which_it_gave_fails() {
    let bench = Bench::new("{ receives: INVITE, party: bob, answer: 404 }", "");
    assert_each_begins(&bench.run(&["group-session/rejoin", "--exact"]), &["fail"]);
}

#[test]
fn a_bare_488_blames_only_a_device_that_has_shown_plain_media() {
    let refuses = "{ receives: INVITE, answer: 488 }";
    assert_each_begins(&Bench::new(refuses, "").run(&["group-call/prearranged"]), &["fail"]);

    let protects = format!("{refuses}, {{ sends: INVITE, replace: {{ pattern: RTP/AVP, with: RTP/SAVP }} }}");
    let bench = Bench::new(&protects, "");
    assert_each_begins(&bench.run(&["group-call/prearranged"]), &["inconclusive: the device answers 488"]);
    bench.doctor().exits(3).says("FIX   media");
}
