//! Whatever a device does, the run ends, with valid reports and the right exit status.
#![cfg_attr(not(unix), allow(unused, reason = "the tests that need a shell or signals are left out"))]

use std::{
    fs,
    io::{Read, Write},
    net::{TcpListener, UdpSocket},
    path::Path,
    process::{Command, Stdio},
    time::Duration,
};

use serde_json::Value;

use crate::support::{
    Ran,
    device::Device,
    iwftest, ran,
    sim::{Sim, on_every_shard},
    wait_for,
};

const CALL: &str = "steps:\n  - { send: INVITE, from: alice, to: fire }\n  - { expect: 200, at: alice }\n";

/// The cases of a finished run whose reports all parse.
fn cases(out: &Path) -> Vec<Value> {
    roxmltree::Document::parse(&fs::read_to_string(out.join("junit.xml")).unwrap()).unwrap();
    ran(iwftest().arg("verify").arg(out)).exits(0);
    serde_json::from_slice::<Value>(&fs::read(out.join("results.json")).unwrap()).unwrap()["cases"]
        .as_array()
        .unwrap()
        .clone()
}

fn count(cases: &[Value], verdict: &str) -> usize {
    cases.iter().filter(|case| case["verdict"] == verdict).count()
}

fn run(arguments: &[&str]) -> (Ran, Vec<Value>) {
    let folder = tempfile::tempdir().unwrap();
    let output = ran(iwftest().arg("run").args(arguments).arg("--out").arg(folder.path().join("out")));
    (output, cases(&folder.path().join("out")))
}

#[track_caller]
fn assert_bench_problem((output, cases): (Ran, Vec<Value>), cause: &str) {
    output.exits(3).says(cause);
    assert_eq!((count(&cases, "error"), count(&cases, "fail"), count(&cases, "pass")), (1, 0, 0));
}

#[test]
fn a_closed_port_is_one_bench_problem() {
    // The UDP socket keeps other tests off the number, and nothing takes TCP there.
    let held = UdpSocket::bind("127.0.0.1:0").unwrap();
    assert_bench_problem(
        run(&["--device", &held.local_addr().unwrap().to_string(), "--transport", "tcp"]),
        "cannot be reached",
    );
}

#[test]
fn a_silent_device_is_one_bench_problem() {
    let device = Device::start(|_| {});
    assert_bench_problem(run(&["--device", &device.address.to_string(), "--timeout", "300ms"]), "does not answer");
}

#[test]
fn a_device_that_dies_in_mid_run_stops_the_run() {
    let mut answers = 1;
    let device = Device::start(move |heard| {
        if answers > 0 {
            answers -= 1;
            heard.answer(200);
        }
    });
    let folder = tempfile::tempdir().unwrap();
    let case = "matrix: { n: [1, 2, 3, 4] }\nsteps:\n  - { send: MESSAGE, from: alice, to: fire }\n  - { expect: 200 }";
    ran(device.command(case, folder.path()).args(["--timeout", "2s"])).exits(3).says("cannot be reached");
    let verdicts: Vec<_> = cases(&folder.path().join("out")).iter().map(|case| case["verdict"].clone()).collect();
    assert_eq!(verdicts, ["pass", "error", "not_run", "not_run"]);
}

/// LMR control works, so that cases which need it run too, but its radios are not behind this device.
fn assert_no_procedure_passes(script: fn(&crate::support::device::Heard)) {
    let results = on_every_shard(|shard, folder| {
        let (device, void) = (Device::start(script), Device::start(|_| {}));
        let radios = Sim::start(&["--peer", &void.address.to_string()]);
        let profile = radios.profile(folder, "udp", "timers: { message: 150ms, quiet: 100ms }\n");
        let selection = ["--requirement", "24.883", "--requirement", "23.283", "--shard", shard];
        let bench = ["--profile", profile.to_str().unwrap(), "--device", &device.address.to_string()];
        let (output, cases) = run(&[&selection[..], &bench].concat());
        assert!(matches!(output.code, Some(1 | 3)), "{output:?}");
        cases
    });
    assert!(results.len() > 50);
    let passed: Vec<_> = results.iter().filter(|case| case["verdict"] == "pass").map(|case| &case["id"]).collect();
    assert!(passed.is_empty(), "{passed:?}");
}

#[test]
fn no_procedure_passes_against_200_to_everything() {
    assert_no_procedure_passes(|heard| heard.answer(200));
}

#[test]
fn no_procedure_passes_against_a_device_that_answers_options_alone() {
    assert_no_procedure_passes(|heard| {
        if heard.is("OPTIONS") {
            heard.answer(200);
        }
    });
}

#[test]
fn no_procedure_passes_against_garbage() {
    assert_no_procedure_passes(|heard| match heard.is("OPTIONS") {
        true => heard.answer(200),
        false => heard.send(heard.text.bytes().rev().map(|byte| byte.wrapping_mul(7)).collect::<Vec<_>>()),
    });
}

#[test]
fn hostile_bytes_stay_text_in_every_report() {
    let device =
        Device::start(|heard| heard.answer_with(403, "Warning: 399 h \"\u{1b}[2J\u{0}\u{ffff}]]><script>\"\r\n", ""));
    let folder = tempfile::tempdir().unwrap();
    let output = ran(&mut device.command(CALL, folder.path())).exits(1);
    assert!(!output.stdout.contains(['\u{1b}', '\0']));
    assert_eq!(count(&cases(&folder.path().join("out")), "fail"), 1);
}

#[test]
fn a_flood_ends_at_the_limit_of_the_trace() {
    let (mut sent, mut has_begun) = (0, false);
    // Each answer of the harness brings two more requests, up to a bound, which the probes before the case must not use up.
    let device = Device::start(move |heard| {
        has_begun |= heard.is("MESSAGE") && heard.text.contains("mcptt-calling-user-id");
        for _ in 0..if has_begun && sent < 200_000 { 2 } else { 0 } {
            sent += 1;
            heard.send(heard.message(&format!("k{sent}"), "bob", ""));
        }
    });
    let (output, result) =
        device.run("steps:\n  - { send: MESSAGE, from: alice, to: fire }\n  - { never: BYE, for: 2m }");
    output.exits(3).says("the trace reached its limit");
    assert_eq!(result["trace"].as_array().unwrap().len(), 10_000);
}

/// A TCP device that answers with `opening`, then `chunk` again and again, until the harness hangs up.
fn against_stream(opening: &'static [u8], chunk: &'static [u8], pause: Duration) -> (Ran, Vec<Value>) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap().to_string();
    std::thread::spawn(move || {
        let (mut stream, _) = listener.accept()?;
        stream.read_exact(&mut [0; 1])?;
        stream.write_all(opening)?;
        (0..100_000).try_for_each(|_| stream.write_all(chunk).map(|()| std::thread::sleep(pause)))
    });
    run(&["sip/unknown-method", "--device", &address, "--transport", "tcp", "--timeout", "1s"])
}

#[test]
fn a_stream_that_never_ends_is_cut_off() {
    let (output, cases) = against_stream(b"SIP/2.0 200 OK\r\nSubject: ", &[b'a'; 8192], Duration::ZERO);
    output.exits(1);
    assert!(
        cases[0]["findings"]
            .as_array()
            .unwrap()
            .iter()
            .any(|finding| finding["rule"].as_str().unwrap().starts_with("sip."))
    );
}

#[test]
fn a_stream_that_drips_does_not_hold_the_run() {
    assert_bench_problem(
        against_stream(b"SIP/2.0 200 OK\r\nSubject: ", b"a", Duration::from_millis(50)),
        "cannot be reached",
    );
}

#[test]
fn an_adapter_that_hangs_is_a_bench_problem() {
    let (device, adapter) = (Device::start(|heard| heard.answer(200)), TcpListener::bind("127.0.0.1:0").unwrap());
    let folder = tempfile::tempdir().unwrap();
    fs::write(
        folder.path().join("lab.yaml"),
        format!("lmr: {{ url: 'http://{}', timeout: 200ms }}", adapter.local_addr().unwrap()),
    )
    .unwrap();
    let mut command =
        device.command("steps:\n  - { lmr: call, user: radio, to: alice }\n  - { expect: INVITE }", folder.path());
    ran(command.args(["--profile", "lab.yaml"])).exits(3).says("LMR control could not");
    assert_eq!(count(&cases(&folder.path().join("out")), "error"), 1);
}

#[test]
fn a_failure_after_an_unfinished_clean_up_is_inconclusive() {
    let device = Device::start(|heard| match heard.text.contains("undo") {
        true => heard.answer(500),
        false => heard.answer(200),
    });
    let folder = tempfile::tempdir().unwrap();
    let case = "matrix: { status: [200, 403] }\nsteps:\n  \
                - undo: [{ send: MESSAGE, from: alice, to: fire, headers: { Subject: undo } }, { expect: 200 }]\n  \
                - { send: MESSAGE, from: alice, to: fire }\n  - { expect: '${status}' }";
    ran(&mut device.command(case, folder.path())).exits(3).says("the clean-up of trial/200 did not finish");
}

#[cfg(unix)]
#[test]
fn ctrl_c_releases_the_call_and_writes_the_reports() {
    let (device, folder) = (Device::start(|heard| heard.answer(200)), tempfile::tempdir().unwrap());
    let case = format!("matrix: {{ n: [1, 2] }}\n{CALL}  - {{ never: BYE, for: 5m }}");
    let mut child = device.command(&case, folder.path()).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    wait_for(|| device.heard("ACK").pop());
    // Twice, as GNU `timeout` does.
    ran(Command::new("sh").args(["-c", "kill -INT \"$0\"; kill -TERM \"$0\"; true", &child.id().to_string()])).exits(0);
    assert_eq!(child.wait().unwrap().code(), Some(3));
    assert!(!device.heard("BYE").is_empty());
    assert_eq!(count(&cases(&folder.path().join("out")), "not_run"), 2);
}
