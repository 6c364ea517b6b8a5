//! One defect, one broken bench or one reason for skipping is said once, however many cases have it.

use serde_json::{Value, json};

use crate::support::{lab::Lab, runs::results, sim::Sim};

const FAULTS: &str = "faults: [{ name: two, breaks: 24.883/111.1.1.4.1/2, description: Two., do: [\
    { sends: INVITE, headers: { Max-Forwards: absent } }, { sends: INVITE, party: carol, headers: { P-Asserted-Service: absent } }] }]";
const CALL: &str = "id: call\npurpose: A call.\nmatrix: { callee: [bob, carol], turn: [1, 11] }\nsteps:\n\
    - { use: affiliate, with: { users: [alice, '${callee}'], group: fire } }\n- { send: INVITE, from: alice, to: fire }\n\
    - { expect: INVITE, at: '${callee}', reply: 200 }\n- { expect: 200, at: alice }";
const RADIO: &str = "id: radio\npurpose: A radio.\nmatrix: { user: [radio, radio-2, radio-3] }\n\
    steps: [{ observe: call, user: '${user}', is: idle }]";

fn cases_of_causes(lab: &Lab, out: &str) -> Vec<Value> {
    results(&lab.path(out))["causes"].as_array().unwrap().iter().map(|cause| cause["cases"].clone()).collect()
}

#[test]
fn two_defects_in_four_cases_are_told_twice_and_the_command_runs_one_case_again() {
    let lab = Lab::with(&[("faults.yaml", FAULTS), ("call.yaml", CALL)]);
    let run = lab.run("run --cases call.yaml --faults faults.yaml --fault two --timeout 30s --out out").exits(1);
    for text in ["]: The message has no Max-Forwards", "]: the INVITE for carol lacks header P-Asserted-Service"] {
        assert_eq!(run.stdout.matches(text).count(), 1, "{}", run.stdout);
    }
    let all = ["call/bob/1", "call/bob/11", "call/carol/1", "call/carol/11"];
    assert_eq!(cases_of_causes(&lab, "out"), [json!(all), json!(all[2..])]);
    assert_eq!(lab.read("out/junit.xml").matches("error[sip.header.missing]").count(), 4);
    assert_eq!(lab.read("out/report.html").matches("class=\"cause\"").count(), 2);

    let command = results(&lab.path("out"))["causes"][0]["command"].as_str().unwrap().to_owned();
    run.says("Cause 1, FAIL in 4 cases").says(&command);
    lab.run(&format!("{} --out again", command.strip_prefix("iwftest ").unwrap())).exits(1);
    assert_eq!(cases_of_causes(&lab, "again"), [json!(all[..1])]);
}

#[test]
fn a_broken_lmr_command_is_told_once_in_turn_and_side_by_side() {
    let (sim, lab) = (Sim::start(&["--pool", "3"]), Lab::with(&[("radio.yaml", RADIO)]));
    for jobs in [1, 3] {
        let bench = format!("--device {} --set lmr.command=./missing --pool 3 --jobs {jobs}", sim.sip);
        let run = lab.run(&format!("run --cases radio.yaml {bench} --out out{jobs}")).exits(3);
        let (cases, summary) = run.stdout.split_once("\n\n").unwrap();
        assert_eq!(cases.matches("for the same reason as radio/").count(), 2, "{cases}");
        assert_eq!(summary.matches("cannot be started").count(), 1, "{summary}");
        run.says("Cause 1, ERROR in 3 cases").says("check `lmr.command`");
    }
}
