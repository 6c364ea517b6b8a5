//! Silence proves something only from a live device, and absence only in a body that was read.
#![cfg_attr(not(unix), allow(unused, reason = "the tests that need a shell or signals are left out"))]

use std::fs;

use serde_json::{Value, json};

use crate::benches::Authority;
use crate::support::{
    device::{Device, Heard, boolean},
    iwftest, ran,
    runs::results,
    sim::Sim,
};

const ASK: &str = "steps:\n  - { send: MESSAGE, from: alice, to: fire }\n  - { expect: 200, at: alice }\n";
const PROVES: &str = "proves: 24.883/112.1.3.2/2e";

/// The adapter of LMR control kills `sim`, so that it dies at one exact step of the case.
#[cfg(unix)]
#[test]
fn a_device_that_dies_before_a_silence_leaves_the_case_undecided_over_every_transport() {
    const REFUSED: &str = "{ send: INVITE, from: alice, to: closed }, { expect: final, at: alice }";
    const IN_CALL: &str = "{ send: INVITE, from: alice, to: ops }, { expect: 200, at: alice }";
    const TALKING: &str = "{ send: INVITE, from: alice, to: ops }, { expect: 200, at: alice }, \
                           { send: INVITE, from: bob, to: ops }, { expect: 200, at: bob }, \
                           { send: Floor Request, from: bob }, { expect: Floor Granted, at: bob }, { talk: bob }";
    let lab = Authority::new("lab");
    for (transport, start, silence) in [
        ("udp", REFUSED, "never: INVITE, at: bob"),
        ("tcp", REFUSED, "never: INVITE, at: bob"),
        ("tls", REFUSED, "never: INVITE, at: bob"),
        ("udp", IN_CALL, "never: Floor Deny, at: alice"),
        ("tcp", IN_CALL, "never: RTP, at: alice"),
        ("udp", TALKING, "hear: nobody, at: bob"),
    ] {
        let folder = tempfile::tempdir().unwrap();
        let write = |name: &str, text: String| fs::write(folder.path().join(name), text).unwrap();
        let (own, harness) =
            if transport == "tls" { (lab.device(2999), lab.harness(2999)) } else { Default::default() };
        write("sim.yaml", format!("format: 1\n{own}"));
        let sim = Sim::start(&["--profile", folder.path().join("sim.yaml").to_str().unwrap()]);
        write(
            "adapter.sh",
            format!("grep -q '\"move\"' && kill -9 {}\necho '{{\"result\": \"ok\"}}'", sim.process_id()),
        );
        let device = format!("device: {{ address: '{}', transport: {transport} }}", sim.sip);
        write("lab.yaml", format!("{device}\nlmr: {{ command: [sh, adapter.sh] }}\n{harness}"));
        let steps = format!("{start}, {{ lmr: move, user: radio, area: north }}, {{ {silence}, {PROVES} }}");
        write("case.yaml", format!("id: trial\npurpose: A trial.\nsteps: [{steps}]"));
        let mut run = iwftest();
        run.args(["run", "--cases", "case.yaml", "--profile", "lab.yaml", "--out", "out"]).current_dir(&folder);
        ran(&mut run).exits(3).says("the device cannot be reached");
        assert_eq!(results(&folder.path().join("out"))["cases"][0]["proved"], json!([]), "{transport}: {silence}");
    }
}

fn after_silence(script: impl FnMut(&Heard) + Send + 'static) -> Value {
    Device::start(script).run(&format!("{ASK}  - {{ never: BYE, for: 100ms }}")).1
}

fn warnings(result: &Value) -> usize {
    result["findings"].as_array().unwrap().iter().filter(|finding| finding["rule"] == "bench.undecided").count()
}

#[test]
fn a_device_that_hangs_with_its_port_open_leaves_the_case_undecided() {
    let mut has_hung = false;
    let result = after_silence(move |heard| {
        if !has_hung {
            heard.answer(200);
        }
        has_hung |= heard.is("MESSAGE");
    });
    assert_eq!(result["verdict"], "error");
}

#[test]
fn a_device_that_ignores_options_passes_and_is_warned_of_only_if_it_ignores_the_other_probe_too() {
    let strict = after_silence(|heard| {
        if heard.is("MESSAGE") {
            heard.answer(if heard.header("Content-Length") == "0" { 400 } else { 200 });
        }
    });
    let mute = after_silence(|heard| {
        if heard.is("MESSAGE") && heard.header("Content-Length") != "0" {
            heard.answer(200);
        }
    });
    assert_eq!([&strict, &mute].map(|result| (result["verdict"] == "pass", warnings(result))), [(true, 0), (true, 1)]);
}

#[test]
fn a_body_that_was_not_read_satisfies_neither_absent_nor_never() {
    let compressed: fn(String) -> String =
        |text| text.replace("Content-Type:", "Content-Encoding: gzip\r\nContent-Type:");
    let malformed: fn(String) -> String = |text| text.replace("</mcpttinfo>", "</mcpttinfa>");
    let with_dtd: fn(String) -> String = |text| {
        let (head, body) = text.split_once("\r\n\r\n").unwrap();
        let longer = body.replace("<mcpttinfo ", "<!DOCTYPE m [<!ENTITY e '<e/>'>]><mcpttinfo ");
        let length = |body: &str| format!("Content-Length: {}", body.len());
        format!("{}\r\n\r\n{longer}", head.replace(&length(body), &length(&longer)))
    };
    for (spoil, verdict) in [(compressed, "inconclusive"), (with_dtd, "inconclusive"), (malformed, "fail")] {
        for check in ["expect: MESSAGE, info: { emergency-ind: absent }", "never: MESSAGE, at: carol"] {
            let device = Device::start(move |heard| {
                if heard.is("MESSAGE") {
                    heard.send(spoil(heard.message("one", "bob", &boolean("alert-ind", "true"))));
                }
                heard.answer(200);
            });
            let (_, result) = device.run(&format!("{ASK}  - {{ {check}, {PROVES} }}"));
            assert_eq!((&result["verdict"], &result["proved"]), (&json!(verdict), &json!([])), "{check}");
        }
    }
}
