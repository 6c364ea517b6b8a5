//! `iwftest load`. Speed is the benchmark's business; these are about counts and exit statuses.
#![cfg_attr(not(unix), allow(unused, reason = "the tests that need a shell or signals are left out"))]

use std::{
    collections::HashSet,
    fs,
    path::Path,
    process::{Command, Stdio},
};

use serde_json::{Value, json};

use crate::support::{
    device::{Device, Heard},
    iwftest, project, ran,
    sim::Sim,
    wait_for,
};

const GROUP_CALL: &str = "group-call/call-and-release";

fn load(case: impl AsRef<Path>, flags: &str, folder: &Path) -> Command {
    let mut command = iwftest();
    command
        .arg("load")
        .arg(case.as_ref())
        .args(flags.split(' '))
        .args(["--timeout", "20s", "--json", "--out"])
        .arg(folder.join("out"));
    command
}

fn counts(summary: &Value) -> [u64; 3] {
    ["started", "passed", "failed"].map(|member| summary[member].as_u64().unwrap())
}

/// A busy machine may fall behind the rate, which is told, and is then the only reason for status 3.
#[track_caller]
fn summary_of_clean(command: &mut Command) -> Value {
    let output = ran(command);
    let summary = output.json();
    output.exits(if summary["rate"]["kept"] == true { 0 } else { 3 });
    summary
}

#[test]
fn calls_share_one_socket_and_need_no_pool() {
    let (device, folder) = (Device::start(|heard| heard.answer(200)), tempfile::tempdir().unwrap());
    let case =
        "id: ping\npurpose: x\nsteps:\n  - { send: INVITE, from: alice, to: radio }\n  - { expect: 200, as: answer }";
    fs::write(folder.path().join("case.yaml"), case).unwrap();
    let flags = format!("--device {} --rate 100 --ramp-to 300 --duration 500ms --limit answer:100%:1m", device.address);
    let summary = summary_of_clean(&mut load(folder.path().join("case.yaml"), &flags, folder.path()));
    assert_eq!((counts(&summary), &summary["limits"][0]["met"]), ([100, 100, 0], &json!(true)));
    assert_eq!(
        (&summary["latencies"][0]["name"], &summary["latencies"][0]["count"]),
        (&json!("call-setup"), &json!(100))
    );
    let sent_by = |invite: &String| invite.lines().nth(1).unwrap().split(';').next().unwrap().to_owned();
    assert_eq!(device.heard("INVITE").iter().map(sent_by).collect::<HashSet<_>>().len(), 1);
    assert!(device.heard("BYE").len() >= 100, "every call is released");
    roxmltree::Document::parse(&fs::read_to_string(folder.path().join("out/junit.xml")).unwrap()).unwrap();
    assert!(fs::read_to_string(folder.path().join("out/report.html")).unwrap().contains("<polyline"));
}

#[test]
fn a_rare_fault_is_counted_exactly_and_the_first_failures_keep_their_traces() {
    let folder = tempfile::tempdir().unwrap();
    let fault = "faults:\n  - { name: rare, breaks: 24.379/10.1.1.4/invite, description: x, \
                 do: { sends: INVITE, every: 10, info: { session-type: chat } } }";
    let faults = folder.path().join("faults.yaml");
    fs::write(&faults, fault).unwrap();
    let sim = Sim::start(&["--pool", "80", "--fault", "rare", "--faults", faults.to_str().unwrap()]);
    let summary =
        ran(&mut load(GROUP_CALL, &format!("--device {} --pool 80 --rate 50 --count 80", sim.sip), folder.path()))
            .exits(1)
            .json();
    assert_eq!((counts(&summary), &summary["causes"][0]["calls"]), ([80, 72, 8], &json!(8)));
    let stored: Value =
        serde_json::from_slice(&fs::read(folder.path().join("out/failures/results.json")).unwrap()).unwrap();
    let examples = stored["cases"].as_array().unwrap();
    assert_eq!((examples.len(), &examples[0]["trace"][0]["summary"]), (5, &json!("PUBLISH")));
    let on_folder = |command| ran(iwftest().arg(command).arg(folder.path().join("out")));
    on_folder("verify").exits(0);
    on_folder("report").exits(2).says("it holds a load");
    fs::write(folder.path().join("out/failures/junit.xml"), "").unwrap();
    on_folder("verify").exits(1).says("failures/junit.xml has changed");
}

#[test]
fn a_slow_device_breaks_a_limit_without_slowing_the_arrivals() {
    let device = Device::start(|heard| {
        std::thread::sleep(std::time::Duration::from_millis(if heard.is("INVITE") { 40 } else { 0 }));
        heard.answer(200);
    });
    let folder = tempfile::tempdir().unwrap();
    let case = "id: slow\npurpose: x\nsteps:\n  - { send: INVITE, from: alice, to: radio }\n  - { expect: 200 }";
    fs::write(folder.path().join("case.yaml"), case).unwrap();
    // All ten are sent at once, so the last waits for the nine before it.
    let flags = format!("--device {} --rate 1000000 --count 10 --limit call-setup:100%:200ms", device.address);
    let summary = ran(&mut load(folder.path().join("case.yaml"), &flags, folder.path())).exits(1).json();
    assert_eq!((counts(&summary), &summary["limits"][0]["met"]), ([10, 10, 0], &json!(false)));
}

#[test]
fn a_repeated_200_gets_the_same_ack_again() {
    let mut answer = None;
    let mut acks = 0;
    let device = Device::start(move |heard| {
        if heard.is("INVITE") {
            answer = Some(heard.text.clone());
        }
        acks += usize::from(heard.is("ACK"));
        match &answer {
            // As if the first ACK had been lost.
            Some(invite) if heard.is("ACK") && acks == 1 => Heard { text: invite.clone(), ..*heard }.answer(200),
            _ => heard.answer(200),
        }
    });
    let folder = tempfile::tempdir().unwrap();
    let case = "id: again\npurpose: x\nsteps:\n  - { send: INVITE, from: alice, to: radio }\n  - { expect: 200 }";
    fs::write(folder.path().join("case.yaml"), case).unwrap();
    let flags = format!("--device {} --rate 1 --count 1", device.address);
    assert_eq!(counts(&summary_of_clean(&mut load(folder.path().join("case.yaml"), &flags, folder.path()))), [1, 1, 0]);
    let acks = wait_for(|| Some(device.heard("ACK")).filter(|acks| acks.len() > 1));
    assert_eq!(acks[0], acks[1]);
}

#[cfg(unix)]
#[test]
fn ctrl_c_releases_the_calls_that_are_held() {
    let (device, folder) = (Device::start(|heard| heard.answer(200)), tempfile::tempdir().unwrap());
    let case = "id: held\npurpose: x\nsteps:\n  - { send: INVITE, from: alice, to: radio }\n  - { expect: 200 }\n  - wait: 10m";
    fs::write(folder.path().join("case.yaml"), case).unwrap();
    let flags = format!("--device {} --rate 1000 --count 20", device.address);
    let mut command = load(folder.path().join("case.yaml"), &flags, folder.path());
    let child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let calls = |start| device.heard(start).into_iter().collect::<HashSet<_>>().len();
    wait_for(|| (calls("ACK") == 20).then_some(()));
    ran(Command::new("kill").args(["-INT", &child.id().to_string()])).exits(0);
    let output = child.wait_with_output().unwrap();
    let summary: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!((output.status.code(), &summary["undecided"], calls("BYE")), (Some(3), &json!(20), 20));
}

#[test]
fn warnings_are_counted_and_fail_no_call() {
    let (device, folder) = (Device::start(|heard| heard.answer(200)), tempfile::tempdir().unwrap());
    let case = "id: warn\npurpose: x\nsteps:\n  - { send: OPTIONS, from: alice, to: radio }\n  \
                - { expect: 200, headers: { Allow: present }, severity: warning }";
    fs::write(folder.path().join("case.yaml"), case).unwrap();
    let flags = format!("--device {} --rate 100 --count 7", device.address);
    let summary = summary_of_clean(&mut load(folder.path().join("case.yaml"), &flags, folder.path()));
    assert_eq!((counts(&summary), &summary["warnings"][0]["calls"]), ([7, 7, 0], &json!(7)));
    assert!(summary["warnings"][0]["warning"].as_str().unwrap().ends_with("case.yaml:5, header Allow"));
}

#[test]
fn a_device_that_never_answers_is_not_failed_but_one_that_falls_silent_is() {
    for (answers, status, said) in [(0, 3, "it has never answered"), (1, 1, "the device sent nothing in the last")] {
        let mut heard_so_far = 0;
        let device = Device::start(move |heard| {
            heard_so_far += 1;
            if heard_so_far <= answers {
                heard.answer(100);
            }
        });
        let folder = tempfile::tempdir().unwrap();
        let case = "id: ping\npurpose: x\nsteps:\n  - { send: OPTIONS, from: alice, to: radio }\n  - { expect: 200 }";
        fs::write(folder.path().join("case.yaml"), case).unwrap();
        let flags = format!("load case.yaml --device {} --rate 1000 --count 3 --timeout 2s --json", device.address);
        let summary = ran(iwftest().current_dir(&folder).args(flags.split(' '))).exits(status).says(said).json();
        assert_eq!(summary["failed"], answers * 3);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_closed_port_ends_the_load_with_the_trace_of_a_call_that_met_it() {
    // Connected elsewhere, it keeps the port but refuses the harness.
    let (deaf, folder) = (std::net::UdpSocket::bind("127.0.0.1:0").unwrap(), tempfile::tempdir().unwrap());
    deaf.connect(deaf.local_addr().unwrap()).unwrap();
    let flags = format!("--device {} --pool 10 --rate 1 --count 10000", deaf.local_addr().unwrap());
    let summary = ran(&mut load(GROUP_CALL, &flags, folder.path())).exits(3).says("connection refused").json();
    assert!(summary["causes"][0]["cause"].as_str().unwrap().starts_with("cannot reach"), "{summary}");
    assert!(folder.path().join("out/failures/report.html").is_file());
}

#[test]
fn without_a_pool_group_calls_take_turns_and_the_lost_rate_is_told() {
    let (sim, folder) = (Sim::start(&[]), tempfile::tempdir().unwrap());
    let output =
        ran(&mut load("group-call/prearranged", &format!("--device {} --rate 1000 --count 2", sim.sip), folder.path()));
    let summary = output.exits(3).says("pool.size").json();
    assert_eq!((counts(&summary), &summary["rate"]["kept"]), ([2, 2, 0], &json!(false)));
}

#[test]
fn floor_access_is_measured_against_the_reference() {
    let folder = tempfile::tempdir().unwrap();
    let case = "id: floor\npurpose: x\ngiven:\n  - { use: group-call, with: { group: fire, caller: alice, joined: [bob] } }\n\
                steps:\n  - { send: Floor Request, from: alice }\n  - { expect: Floor Granted, at: alice }";
    fs::write(folder.path().join("case.yaml"), case).unwrap();
    let summary = summary_of_clean(&mut load(
        folder.path().join("case.yaml"),
        "--rate 20 --count 10 --limit floor-access:95%:1m",
        folder.path(),
    ));
    let measured =
        summary["latencies"].as_array().unwrap().iter().find(|latency| latency["name"] == "floor-access").unwrap();
    assert_eq!((counts(&summary), &measured["count"]), ([10, 10, 0], &json!(10)));
}

#[test]
fn bad_usage_and_a_missing_device() {
    let (folder, basic) = (tempfile::tempdir().unwrap(), project("fixtures/examples/basic-call.yaml"));
    ran(&mut load(&basic, "--rate 0 --count 1", folder.path())).exits(2);
    ran(&mut load(&basic, "--rate 1 --duration 0s", folder.path())).exits(2);
    ran(&mut load(&basic, "--rate 1 --count 1 --limit jitter:95%:1s", folder.path())).exits(2).says("does not measure");
    ran(&mut load("no-such-case", "--rate 1 --count 1", folder.path())).exits(2).says("iwftest list");
    ran(&mut load(&basic, "--rate 1 --count 1 --limit call-stup:95%:1s", folder.path()))
        .exits(2)
        .says("did you mean `call-setup`?");
    let held = std::net::UdpSocket::bind("127.0.0.1:0").unwrap();
    let flags = format!("--device {} --transport tcp --rate 10 --count 10000", held.local_addr().unwrap());
    let summary =
        ran(load(&basic, &flags, folder.path()).env("NO_COLOR", "1")).exits(3).says("cannot be reached").json();
    assert!(summary["started"].as_u64() < Some(10_000) && summary["failed"] == 0);
}

#[test]
fn the_copies_that_a_device_lacks_are_named_and_fail_nothing() {
    let (sim, folder) = (Sim::start(&["--pool", "3"]), tempfile::tempdir().unwrap());
    let case = "id: direct\npurpose: x\nsteps: [{ send: INVITE, from: alice, to: fire }, { expect: 403, at: alice }]";
    fs::write(folder.path().join("case.yaml"), case).unwrap();
    for (case, out) in [(Path::new(GROUP_CALL), "given"), (&folder.path().join("case.yaml"), "steps")] {
        let flags = format!("--device {} --pool 5 --rate 50 --count 5", sim.sip);
        let output = ran(&mut load(case, &flags, &folder.path().join(out)));
        let summary = output.exits(3).says("2 of the 5 copies in the pool: 4 to 5").says("sip:alice.4@").json();
        assert_eq!((counts(&summary), &summary["refused_copies"]), ([5, 3, 0], &json!([4, 5])));
    }
}

#[test]
fn a_copy_that_the_device_lacks_excuses_no_malformed_message() {
    let folder = tempfile::tempdir().unwrap();
    let (faults, case) = (folder.path().join("faults.yaml"), folder.path().join("case.yaml"));
    let fault = "faults:\n  - { name: bad, breaks: sip.syntax.expires, description: x, \
                 do: { sends: 200, headers: { Expires: soon } } }";
    fs::write(&faults, fault).unwrap();
    let steps = "[{ undo: [{ send: OPTIONS, from: alice, to: fire }, { expect: 200, at: alice }] }, \
                 { send: INVITE, from: alice, to: fire }, { expect: 403, at: alice }]";
    fs::write(&case, format!("id: direct\npurpose: x\nsteps: {steps}")).unwrap();
    let sim = Sim::start(&["--fault", "bad", "--faults", faults.to_str().unwrap()]);
    let flags = format!("--device {} --pool 2 --rate 50 --count 2", sim.sip);
    let summary = ran(&mut load(&case, &flags, folder.path())).exits(1).json();
    assert_eq!((counts(&summary), &summary["refused_copies"]), ([2, 0, 2], &json!([])));
}

#[test]
fn protected_requests_find_their_calls_in_the_pool() {
    let folder = tempfile::tempdir().unwrap();
    let flags = "--rate 50 --count 6 --set protection.confidentiality=true --set protection.integrity=true";
    let summary = summary_of_clean(&mut load(GROUP_CALL, flags, &folder.path().join("by-profile")));
    assert_eq!(counts(&summary), [6, 6, 0]);
    for (case, out) in [("protection/content/identities", "xml"), ("srtp/floor-messages/group", "media")] {
        let summary = summary_of_clean(&mut load(case, "--rate 20 --count 2", &folder.path().join(out)));
        assert_eq!(counts(&summary), [2, 2, 0]);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn datagrams_leave_as_one_piece_only_above_a_thousand_calls_a_second_and_not_if_that_is_declined() {
    use nix::sys::socket::{setsockopt, sockopt::UdpGroSegment};

    let has_joined = |flags: &str| {
        let (device, folder) = (std::net::UdpSocket::bind("127.0.0.1:0").unwrap(), tempfile::tempdir().unwrap());
        // So it gets the pieces uncut, as a capture does.
        setsockopt(&device, UdpGroSegment, &true).unwrap();
        let (case, address) = (folder.path().join("ping.yaml"), device.local_addr().unwrap());
        let steps = "[{ send: OPTIONS, from: alice, to: radio }, { expect: 200, within: 50ms }]";
        fs::write(&case, format!("id: ping\npurpose: x\nsteps: {steps}")).unwrap();
        let flags = format!("--device {address} --count 40 {flags}");
        ran(iwftest().arg("load").arg(&case).args(flags.split(' ')).arg("--out").arg(folder.path().join("out")))
            .exits(3);
        device.set_nonblocking(true).unwrap();
        let mut piece = vec![0; 65_535];
        let requests = std::iter::from_fn(|| {
            let length = device.recv(&mut piece).ok()?;
            Some(String::from_utf8_lossy(&piece[..length]).matches("OPTIONS sip:").count())
        });
        requests.max().unwrap() > 1
    };
    assert_eq!(["--rate 1001", "--rate 1000", "--rate 1001 --no-offload"].map(has_joined), [true, false, false]);
}
