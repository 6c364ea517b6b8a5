//! Choosing, skipping and repeating cases, and a device that has only what they need.

use serde_json::{Value, json};

use crate::support::{Sim, lab::Lab};

const ANSWERED: &str = "purpose: x\nsteps: [{ send: OPTIONS, from: alice, to: fire }, { expect: 200, at: alice }]";

fn lab() -> Lab {
    let refused = ANSWERED.replace("200", "403");
    Lab::with(&[
        ("own/good.yaml", &format!("id: own/good\n{ANSWERED}")),
        ("own/good-too.yaml", &format!("id: own/good-too\n{ANSWERED}")),
        ("own/wrong.yaml", &format!("id: own/wrong\n{refused}")),
    ])
}

fn results(lab: &Lab, run: &str) -> Value {
    serde_json::from_str(&lab.read(&format!("{run}/results.json"))).unwrap()
}

#[test]
fn a_skip_is_told_in_every_report_until_another_run_makes_it_good() {
    let lab = lab();
    let told = "--skip has too, wrong (2 cases)";
    lab.run("run --cases own --skip too --skip wrong --out a").exits(0).says(told);
    assert!(
        ["junit.xml", "report.html", "customer.html"].iter().all(|file| lab.read(&format!("a/{file}")).contains(told))
    );
    lab.run("report a --complete --out b").exits(3).says("--skip has no whole ID for 2 cases");

    lab.run("run --cases own --exact own/good-too --out c").exits(0);
    lab.run("merge a c --out d").exits(0).says("(1 case)");
    lab.run("run --cases own --skip own/wrong --complete --out e").exits(0).says("--skip has own/wrong (1 case)");
}

#[test]
fn repeated_cases_keep_every_capture_through_shards_merge_and_retest() {
    let lab = lab();
    lab.run("run --cases own --repeat 3 --shard 1/2 --out a").exits(1).says("0 of 3 attempts passed");
    lab.run("run --cases own --repeat 3 --shard 2/2 --jobs 1 --out b").exits(0);
    lab.run("merge a b --out whole").exits(1);
    lab.run("verify whole").exits(0);
    assert!(lab.read("whole/junit.xml").contains("3 of 3 attempts passed"));
    for file in ["capture.pcapng", "attempt-2/capture.pcapng", "attempt-3/capture.pcapng"] {
        assert!(lab.path(&format!("whole/evidence/own.wrong/{file}")).is_file(), "{file}");
    }

    lab.run("run --cases own --rerun-failed whole --repeat 2 --out again").exits(1);
    lab.run("merge --campaign whole again --out campaign").exits(1);
    let wrong = &results(&lab, "campaign")["cases"][2];
    assert_eq!(wrong["repetition"], json!({ "passed": 0, "of": 2, "decides": true }));
    assert_eq!(wrong["other_attempts"].as_array().unwrap().len(), 4);
}

#[test]
fn a_device_with_only_its_sheet_satisfies_doctor_and_runs_side_by_side() {
    let (lab, choice) = (Lab::with(&[]), "--exact alert-cancel/radio-alert-only --pool 2");
    lab.write("plan.yaml", "lmr: { url: 'http://127.0.0.1:9/lmr' }");
    let whole = lab.run("provision --json --profile plan.yaml").exits(0).json();
    let sheet = lab.run(&format!("provision --json --profile plan.yaml {choice}")).exits(0).json();
    // A party that the sheet lacks is null, which takes the built-in one away.
    let held = |kind: &str| -> Value {
        whole[kind].as_object().unwrap().keys().map(|name| (name.clone(), sheet[kind][name].clone())).collect()
    };
    lab.write("sim.yaml", &json!({ "users": held("users"), "groups": held("groups") }).to_string());
    let sim = Sim::start(&["--pool", "2", "--profile", lab.path("sim.yaml").to_str().unwrap()]);

    let bench = format!("--device {} --set lmr.url={} --timeout 30s", sim.sip, sim.lmr_url);
    lab.run(&format!("doctor {bench} --exact alert-cancel/radio-alert-only")).exits(0).says("The bench is ready");
    lab.run(&format!("doctor {bench} alert-cancel/")).exits(3).says("the device does not know");
    let ran = lab.run(&format!("run {bench} {choice} --jobs 2 --repeat 2")).exits(0).says("2 of 2 attempts passed");
    assert!(!ran.stderr.contains("one at a time"), "{}", ran.stderr);
}

#[test]
fn a_shard_is_listed_as_it_would_run() {
    let listed = lab().run("list --cases own --shard 2/3").exits(0).says("own/good").stdout;
    assert!(listed.contains("1 of 1 case") && !listed.contains("own/wrong"), "{listed}");
}
