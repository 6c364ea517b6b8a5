//! SIPp plays the IWF, from scenarios that share no code with the harness. They check the harness's messages too.

use std::{
    fs,
    net::{SocketAddr, TcpListener, UdpSocket},
    process::{Child, Command, Stdio},
    thread::sleep,
    time::{Duration, Instant},
};

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::support::{iwftest, project, ran};

const PATIENCE: Duration = Duration::from_secs(30);
const SIPP_OPTIONS: &str =
    "-sf scenario.xml -i 127.0.0.1 -mi 127.0.0.1 -ci 127.0.0.1 -nostdin -timeout 30s -timeout_error";

struct Flow {
    scenario: &'static str,
    case: &'static str,
    /// How many SIPp calls the device takes.
    calls: u32,
}

const RADIO_CALLS: Flow = Flow { scenario: "radio-calls.xml", case: "private-call/invite/own", calls: 2 };
const RADIO_IS_CALLED: Flow = Flow {
    scenario: "radio-is-called.xml",
    case: "private-call/server-release/duration/to-radio/automatic/floor",
    calls: 2,
};
const ALERT_CANCEL: Flow = Flow { scenario: "alert-cancel.xml", case: "alert-cancel/refused/another", calls: 5 };
const TEMPORARY_GROUP: Flow =
    Flow { scenario: "temporary-group.xml", case: "temporary-group/not-authorised", calls: 3 };

struct Sipp(Child);

impl Drop for Sipp {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

impl Flow {
    /// Runs the case against the scenario with one text replaced, and gives its result. SIPp has to be content too.
    fn run(&self, change: Option<(&str, &str)>) -> Value {
        let folder = TempDir::new().unwrap();
        let file = |name: &str| folder.path().join(name);
        let mut scenario = fs::read_to_string(project("fixtures/sipp").join(self.scenario)).unwrap();
        if let Some((right, wrong)) = change {
            assert_eq!(scenario.matches(right).count(), 1, "{right}");
            scenario = scenario.replace(right, wrong);
        }
        fs::write(file("scenario.xml"), scenario).unwrap();

        let (device, harness) = (free_address(), free_address());
        // A case that ends in silence asks whether the device is still there, unless it has failed already.
        let calls =
            if change.is_some() && self.scenario == TEMPORARY_GROUP.scenario { self.calls - 1 } else { self.calls };
        let options = format!("{SIPP_OPTIONS} -p {} -rsa {harness} -m {calls}", device.port());
        let floor = UdpSocket::bind("127.0.0.1:0").unwrap();
        let mut sipp = Command::new("sipp");
        sipp.args(["-key", "floor_port", &floor.local_addr().unwrap().port().to_string()]);
        sipp.args(options.split(' ')).current_dir(&folder).stdout(Stdio::null());
        let sipp = sipp.stderr(fs::File::create(file("sipp.log")).unwrap()).spawn();
        let mut sipp = Sipp(sipp.expect("sipp is not installed"));
        wait_for(|| is_listening(device).then_some(()));

        let mut profile = json!({
            "device": { "address": device },
            "network": { "listen": harness },
            "timers": { "message": "10s" },
            "groups": { "fire": { "affiliated": ["alice", "bob", "carol"] }, "north": { "affiliated": ["dave", "bob"] } },
        });
        if self.scenario == RADIO_CALLS.scenario {
            profile["lmr"] =
                json!({ "command": ["sh", project("fixtures/sipp/adapter.sh"), device, free_address().port()] });
        }
        if self.scenario == ALERT_CANCEL.scenario {
            // The scenario confirms the alert to its sender, and notifies no member.
            profile["rules-off"] = json!(["priority.not-told"]);
        }
        fs::write(file("profile.yaml"), profile.to_string()).unwrap();

        ran(iwftest().current_dir(&folder).args(["run", self.case, "--profile", "profile.yaml", "--out", "out"]))
            .exits(change.is_some().into());
        let status = wait_for(|| sipp.0.try_wait().unwrap());
        assert!(status.success(), "SIPp says:\n{}", fs::read_to_string(file("sipp.log")).unwrap());
        let mut results: Value = serde_json::from_slice(&fs::read(file("out/results.json")).unwrap()).unwrap();
        assert_eq!(results["cases"].as_array().unwrap().len(), 1);
        results["cases"][0].take()
    }

    fn passes(&self, requirement: &str) {
        let case = self.run(None);
        assert_eq!((&case["verdict"], &case["findings"]), (&json!("pass"), &json!([])));
        assert!(case["proved"].as_array().unwrap().contains(&json!(requirement)), "{}", case["proved"]);
    }

    /// `step` is text on the line of the case or contract that has to be blamed, and `diff` a removed and an added text.
    fn fails(&self, change: (&str, &str), requirement: &str, step: &str, diff: [&str; 2]) {
        let case = self.run(Some(change));
        let [finding, others @ ..] = &case["findings"].as_array().unwrap()[..] else { panic!("there is no finding") };
        // A contract, another monitor and a step can all object to the one wrong message.
        assert!(others.iter().all(|other| other["message"] == finding["message"]), "{:#}", case["findings"]);
        assert!(finding["requirements"].as_array().unwrap().contains(&json!(requirement)), "{finding:#}");
        let place = &finding["source"][0];
        let text = fs::read_to_string(project(place["file"].as_str().unwrap())).unwrap();
        let line = text.lines().nth(place["line"].as_u64().unwrap() as usize - 1).unwrap();
        assert!(line.contains(step), "the finding points at: {line}");
        for (sign, text) in ['-', '+'].into_iter().zip(diff) {
            let mut lines = finding["diff"].as_str().unwrap_or_default().lines();
            assert!(lines.any(|line| line.starts_with(sign) && line.contains(text)), "no {sign}{text} in {finding:#}");
        }
    }
}

fn free_address() -> SocketAddr {
    wait_for(|| {
        let address = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap();
        UdpSocket::bind(address).ok().map(|_| address)
    })
}

/// A closed port answers a keep-alive with ICMP, and an open one with nothing.
fn is_listening(address: SocketAddr) -> bool {
    let socket = UdpSocket::bind("127.0.0.1:0").unwrap();
    socket.connect(address).and_then(|()| socket.set_read_timeout(Some(Duration::from_millis(50)))).unwrap();
    let answer = socket.send(b"\r\n\r\n").and_then(|_| socket.recv(&mut [0; 16]));
    !answer.is_err_and(|error| error.kind() == std::io::ErrorKind::ConnectionRefused)
}

fn wait_for<T>(mut poll: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(value) = poll() {
            return value;
        }
        assert!(start.elapsed() < PATIENCE, "SIPp did not start or end in time");
        sleep(Duration::from_millis(20));
    }
}

#[test]
#[ignore = "needs sipp"]
fn a_correct_call_from_a_radio_passes() {
    RADIO_CALLS.passes("24.883/111.1.1.4.1/1");
}

#[test]
#[ignore = "needs sipp"]
fn a_wrong_header_in_the_invite_fails_step_1() {
    let change = ("Service: urn:urn-7:3gpp-service.ims.icsi.mcptt", "Service: urn:urn-7:3gpp-service.ims.icsi.mmtel");
    RADIO_CALLS.fails(change, "24.883/111.1.1.4.1/1", "service:", ["icsi.mcptt", "icsi.mmtel"]);
}

#[test]
#[ignore = "needs sipp"]
fn a_wrong_caller_in_the_xml_fails_step_2() {
    let change = ("<m:mcpttURI>[$caller]", "<m:mcpttURI>sip:1234@iwf.example.org");
    RADIO_CALLS.fails(change, "24.883/111.1.1.4.1/2", "caller:", ["sip:radio@", "sip:1234@"]);
}

#[test]
#[ignore = "needs sipp"]
fn a_correct_call_to_a_radio_passes() {
    RADIO_IS_CALLED.passes("23.283/10.4.4.2/4");
}

#[test]
#[ignore = "needs sipp"]
fn a_refused_release_fails_at_the_bye() {
    RADIO_IS_CALLED.fails(
        ("200 Released", "403 Forbidden"),
        "23.283/10.4.4.2/2b-duration",
        "expect: 200",
        ["200", "403"],
    );
}

#[test]
#[ignore = "needs sipp"]
fn a_correct_refusal_of_an_alert_cancel_passes() {
    ALERT_CANCEL.passes("24.883/112.1.3.2/1a-i");
}

#[test]
#[ignore = "needs sipp"]
fn a_refusal_that_says_the_alert_is_over_fails_step_1a() {
    ALERT_CANCEL.fails(
        ("<mcpttBoolean>true", "<mcpttBoolean>false"),
        "24.883/112.1.3.2/1a-i",
        "alert-cancel:",
        ["true", "false"],
    );
}

#[test]
#[ignore = "needs sipp"]
fn a_correct_temporary_group_refusal_passes() {
    TEMPORARY_GROUP.passes("24.883/110.1.1.5.5/7");
}

#[test]
#[ignore = "needs sipp"]
fn a_temporary_group_refusal_with_the_wrong_warning_fails_step_7() {
    TEMPORARY_GROUP.fails(("\"119 ", "\"121 "), "24.883/110.1.1.5.5/7", "expect: 403", ["119", "121"]);
}

#[test]
#[ignore = "needs sipp"]
fn the_example_call_passes_against_the_built_in_uas_under_run_and_load() {
    let (folder, device) = (TempDir::new().unwrap(), free_address());
    let options =
        format!("-sn uas -i 127.0.0.1 -mi 127.0.0.1 -ci 127.0.0.1 -nostdin -timeout 60s -p {}", device.port());
    let uas = Command::new("sipp").args(options.split(' ')).current_dir(&folder).stdout(Stdio::null()).spawn();
    let _uas = Sipp(uas.expect("sipp is not installed"));
    wait_for(|| is_listening(device).then_some(()));
    let in_folder = |command: &str| {
        let mut iwftest = iwftest();
        iwftest.current_dir(&folder).args([command, "--device", &device.to_string()]);
        iwftest
    };
    ran(in_folder("run").arg("--cases").arg(project("fixtures/examples"))).exits(0);
    let flags = ["--rate", "100", "--count", "50", "--json", "--out", "load"];
    let summary = ran(in_folder("load").arg(project("fixtures/examples/basic-call.yaml")).args(flags)).json();
    assert_eq!((&summary["started"], &summary["passed"]), (&json!(50), &json!(50)));
    let schema = crate::support::shared("schemas/junit-10.xsd");
    ran(Command::new("xmllint")
        .args(["--nonet", "--noout", "--schema"])
        .arg(schema)
        .arg(folder.path().join("load/junit.xml")))
    .exits(0);
}
