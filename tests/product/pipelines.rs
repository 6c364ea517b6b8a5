//! What a vendor's pipeline relies on: the recipes of the manual, the conditions beside a verdict, and retests.

use std::{fs, process::Command};

use serde_json::{Value, json};

use crate::support::{
    Ran, Sim,
    lab::Lab,
    ran,
    runs::{results, verdicts},
};

const GITHUB: &str = include_str!("../../fixtures/ci/github.yaml");
const GITLAB: &str = include_str!("../../fixtures/ci/gitlab.yaml");
const JENKINS: &str = include_str!("../../fixtures/ci/Jenkinsfile");
const CASES: &str = "id: ping\npurpose: It answers.\nmatrix: { turn: [a, b, c] }
steps: [{ send: OPTIONS, from: alice, to: fire }, { expect: 200, at: alice, within: 30s }]";
const FAULTS: &str =
    "faults: [{ name: rude, breaks: 24.883/111.1.1.4.1/2, description: x, do: { receives: OPTIONS, answer: 403 } }]";
const FAULTY: &str = "--faults faults.yaml --fault rude";

fn lab() -> Lab {
    Lab::with(&[("cases.yaml", CASES), ("faults.yaml", FAULTS)])
}

fn commands_in(recipe: &str) -> Vec<&str> {
    let commands = recipe.lines().filter_map(|line| Some(&line[line.find("iwftest ")?..]));
    commands.map(|command| command.split('\'').next().unwrap()).collect()
}

/// As a runner would, but with three short cases.
fn in_shell(lab: &Lab, command: &str, variables: &[(&str, &str)]) -> Ran {
    let program =
        r#"iwftest() { if [ "$1" = run ]; then "$PROGRAM" "$@" --cases cases.yaml; else "$PROGRAM" "$@"; fi; }"#;
    let mut shell = Command::new("sh");
    shell.arg("-c").arg(format!("{program}; {command}")).current_dir(lab.path("."));
    ran(shell.env("PROGRAM", env!("CARGO_BIN_EXE_iwftest")).env("IWF_FIRMWARE", "4.10").envs(variables.iter().copied()))
}

#[test]
fn the_recipes_go_red_when_a_shard_fails_loses_evidence_or_never_reports() {
    let [on_github, on_gitlab] = [GITHUB, GITLAB].map(|text| serde_yaml::from_str::<Value>(text).unwrap());
    assert_eq!([&on_github["jobs"]["merge"]["if"], &on_gitlab["merge"]["when"]], ["always()", "always"]);
    assert_eq!(commands_in(GITHUB), commands_in(GITLAB));
    let [shard, merge] = commands_in(GITHUB)[..] else { panic!("{GITHUB}") };

    let lab = lab();
    lab.write("ci.yaml", include_str!("../../fixtures/ci/ci.yaml"));
    lab.write("device.yaml", "network: { listen: '127.0.0.1:0' }");
    lab.write("waivers.yaml", "waivers: []");
    let faults = lab.path("faults.yaml");
    let (good, bad) = (Sim::start(&[]), Sim::start(&["--faults", faults.to_str().unwrap(), "--fault", "rude"]));
    let run_shard = |index, sim: &Sim| in_shell(&lab, shard, &[("SHARD", index), ("IWF_ADDRESS", &sim.sip)]);
    let merged = || {
        let _ = fs::remove_dir_all(lab.path("merged"));
        in_shell(&lab, merge, &[])
    };
    merged().exits(2);
    run_shard("1", &good).exits(0);
    run_shard("2", &good).exits(0);
    merged().exits(3).says("shard 3/3 is missing");
    run_shard("3", &good).exits(0);
    merged().exits(0);
    assert_eq!(results(&lab.path("merged"))["run"]["device"]["firmware"], "4.10");

    fs::remove_dir_all(lab.path("shards/3/evidence")).unwrap();
    merged().exits(2).says("capture.pcapng is missing");
    fs::remove_file(lab.path("shards/3/SHA256SUMS")).unwrap();
    merged().exits(3).says("it is not with its results");

    fs::remove_dir_all(lab.path("shards/3")).unwrap();
    run_shard("3", &bad).exits(1);
    merged().exits(1);
    let attached = "merged/evidence/ping.c/capture.pcapng";
    assert!(lab.read("merged/junit.xml").contains(&format!("<system-out>[[ATTACHMENT|{attached}]]\n")));
    let capture = fs::read(lab.path(attached)).unwrap();
    assert!(String::from_utf8_lossy(&capture).contains("; error[step.mismatch]: the 403 Forbidden (OPTIONS)"));

    in_shell(&lab, commands_in(JENKINS)[0], &[("BUILD_NUMBER", "7"), ("IWF_ADDRESS", &bad.sip)]).exits(1);
    assert!(lab.read("run-7/junit.xml").contains("[[ATTACHMENT|run-7/evidence/ping.a/capture.pcapng]]"));
}

#[test]
fn a_pass_under_changed_conditions_says_so_everywhere_and_names_the_sim() {
    const CHANGE: &str = "timers.quiet is 100ms, not 1s";
    let (lab, sim) = (lab(), Sim::start(&[]));
    lab.write("p.yaml", "device: { name: Acme, firmware: 2 }\ntimers: { quiet: 100ms }");
    lab.run("check p.yaml cases.yaml").exits(0).says(&format!("warning: p.yaml:2:18: {CHANGE}"));
    lab.run(&format!("run --cases cases.yaml {FAULTY} --out before")).exits(1);
    let after = format!("run --cases cases.yaml --profile p.yaml --set device.address={} --out after", sim.sip);
    lab.run(&after).exits(0).says(CHANGE).says("none failed. The conditions were changed").says("own `sim`");
    for file in ["report.html", "customer.html", "junit.xml"] {
        let text = lab.read(&format!("after/{file}"));
        assert!(text.contains(CHANGE) && text.contains("Acme (iwftest sim, not a real device)"), "{file}");
    }
    let told = lab.run("compare before after").exits(0).says("Firmware 2, tested on 2").says("0 improved");
    told.says(&format!("CHANGED    ping/a: fail -> pass, but {CHANGE}"));
    let json = lab.run("compare before after --json").exits(0).json();
    assert_eq!(
        (&json["earlier"]["conditions"], &json["later"]["conditions"][0]["value"]),
        (&json!([]), &json!("100ms"))
    );
}

#[test]
fn a_retest_joins_its_run_only_as_a_campaign_and_keeps_the_evidence_of_both() {
    let lab = lab();
    lab.write("more.yaml", &CASES.replace("id: ping", "id: more").replace("a, b, c", "a"));
    lab.run(&format!("run --cases cases.yaml ping/a {FAULTY} --out first")).exits(1);
    lab.run("run --cases cases.yaml --add-cases more.yaml more/ ping/a --out second").exits(0);
    lab.run("run --cases cases.yaml --add-cases cases.yaml").exits(2).says("case `ping/a` is also defined at");
    lab.run("merge first first --out all").exits(2).says("both have a result for ping/a").says("--campaign");
    lab.run("merge --campaign second first --out all").exits(0).says("1 case passed only on a retest");
    assert_eq!(verdicts(&lab.path("all")), ["ping/a pass", "more/a pass"]);
    assert_eq!(results(&lab.path("all"))["run"]["suites"], results(&lab.path("second"))["run"]["suites"]);
    let capture = |folder: &str| fs::read(lab.path(&format!("{folder}/capture.pcapng"))).unwrap();
    assert_eq!(capture("all/evidence/ping.a/attempt-1"), capture("first/evidence/ping.a"));
    assert_eq!(capture("all/evidence/ping.a"), capture("second/evidence/ping.a"));
    assert!(lab.read("all/report.html").contains("href=\"evidence/ping.a/attempt-1/capture.pcapng\""));

    lab.write("cover.yaml", "number: TR-1\nrevision: 2");
    lab.run("report all --cover cover.yaml --out issued").exits(0).says("is marked as a draft");
    assert!(lab.read("issued/customer.html").contains("<title>Test report TR-1, revision 2 (draft)"));
    lab.write("w.yaml", "waivers: { case: pign/a, reason: r, rule: step.missing, until: 2001-01-01 }");
    let unknown = "warning: w.yaml:1:18: unknown case `pign/a`";
    lab.run("check w.yaml cases.yaml").exits(0).says(unknown).says("it expired after 2001-01-01");
    lab.run("report issued --waivers w.yaml --out waived").exits(0).says(unknown).says("names no known case");
    assert!(!lab.read("waived/customer.html").contains("TR-1"));
}
