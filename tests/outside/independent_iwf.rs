//! The signalling cases against an IWF in Python, which was written from the specification without sight of them.

use std::{
    fs,
    io::{BufRead, BufReader},
    net::TcpListener,
    path::{Path, PathBuf},
    process::{Child, Command, Stdio},
};

use crate::support::{
    free_address, iwftest, own_network, ran, runs::results, shared, sim::on_every_shard, suite::assert_same_cases,
};

/// The device has no media.
const SIGNALLING: [&str; 12] = [
    "private-call/",
    "alert-cancel/",
    "temporary-group/",
    "affiliation/",
    "emergency/",
    "group-call/",
    "sip/",
    "private-priority/",
    "radio-attach/",
    "radio-call/",
    "radio-priority/alarm",
    "constituent/",
];
/// These have to pass, among them all that version 0.1.0 passes on it. No other may fail, but for the next.
const PASSING: &str = include_str!("independent_iwf_passes.txt");
/// It was written without TS 24.379. It calls nobody into a chat group's emergency (10.1.2.4.1.1), and takes an emergency
/// priority without its indicator (10.1.1.4.2 step 12).
/// In a private call, its refusal of an upgrade has no `alert-ind` (6.3.3.1.14), it takes an upgrade without one
/// (6.3.3.1.17), a radio's upgrade has no organisation and an unauthorised alert (11.1.1.4.5 step 3), and it overlooks
/// `Priv-Answer-Mode: Manual` (11.1.1.3.2 step 13c). It accepts a temporary group's call before any member has (10.1.1.5.2.2).
const BREACHES: [&str; 8] = [
    "constituent/all-refuse/",
    "group-priority/chat-is-called-in/",
    "group-priority/no-indicator/",
    "private-priority/callee-raises/unauthorised",
    "private-priority/callee-raises/no-alert-indicator",
    "private-priority/radio-changes/alerting",
    "private-priority/radio-changes/barred-from-alerts",
    "private-priority/reaches-radio/privileged-manual",
];

pub struct IndependentIwf {
    process: Child,
    profile: PathBuf,
}

impl IndependentIwf {
    fn start(folder: &Path) -> Self {
        Self::with_switches(folder, "")
    }

    /// It writes its profile to `profile.yaml` in the folder.
    pub fn with_switches(folder: &Path, switches: &str) -> Self {
        let (source, host) = (shared("trials/independent-iwf"), format!("{}.1", own_network()));
        let lmr = TcpListener::bind((&*host, 0)).unwrap().local_addr().unwrap().to_string();
        // On two hosts, the two ports cannot collide.
        let (sip, harness) = (free_address(&host), free_address(&format!("{}.1", own_network())));
        let mut settings = fs::read_to_string(source.join("profile.yaml")).unwrap();
        for (fixed, free) in [("127.0.0.1:5070", &sip), ("127.0.0.1:5060", &harness), ("127.0.0.1:8080", &lmr)] {
            assert!(settings.contains(fixed), "the device's profile no longer has {fixed}");
            settings = settings.replace(fixed, free);
        }
        let profile = folder.join("profile.yaml");
        fs::write(&profile, settings).unwrap();

        let mut command = Command::new("python3");
        command.arg("-B").arg(source.join("main.py")).arg(source.join("profile.provision.json"));
        command.args(["--sip", &sip, "--next-hop", &harness, "--lmr", &lmr]).env("IWF_SWITCHES", switches);
        let mut iwf = Self { process: command.stdout(Stdio::piped()).spawn().expect("python3 is installed"), profile };
        let mut line = String::new();
        BufReader::new(iwf.process.stdout.take().unwrap()).read_line(&mut line).unwrap();
        assert_eq!(line, "ready\n");
        iwf
    }
}

impl Drop for IndependentIwf {
    fn drop(&mut self) {
        self.process.kill().ok();
        self.process.wait().ok();
    }
}

#[test]
#[ignore = "needs python3 and ../shared, and runs half of the suite"]
fn the_cases_that_the_first_release_passed_still_pass_and_are_reported() {
    let passed = on_every_shard(|shard, folder| {
        let (iwf, out) = (IndependentIwf::start(folder), folder.join("out"));
        let mut command = iwftest();
        command.arg("run").args(SIGNALLING).args(["--shard", shard, "--profile"]).arg(&iwf.profile);
        let output = ran(command.arg("--out").arg(&out));
        let results = results(&out);
        for case in results["cases"].as_array().unwrap() {
            let is_breach = BREACHES.iter().any(|start| case["id"].as_str().unwrap().starts_with(start));
            let allowed: &[&str] = if is_breach { &["fail"] } else { &["pass", "not_applicable", "not_run"] };
            assert!(allowed.iter().any(|verdict| case["verdict"] == *verdict), "{}", output.stdout);
        }
        let passed = results["cases"].as_array().unwrap().iter().filter(|case| case["verdict"] == "pass");
        let passed: Vec<_> = passed.map(|case| case["id"].as_str().unwrap().to_owned()).collect();
        assert_reported(&passed, &out);
        passed
    });
    let lost: Vec<_> = PASSING.lines().filter(|id| !passed.iter().any(|passed| passed == id)).collect();
    assert_eq!(lost, [""; 0], "{} cases passed", passed.len());
    println!("{} cases passed", passed.len());
}

fn assert_reported(passed: &[String], out: &Path) {
    let junit = fs::read_to_string(out.join("junit.xml")).unwrap();
    let junit = roxmltree::Document::parse(&junit).unwrap();
    let is_pass = |case: &roxmltree::Node| {
        !case.children().any(|child| matches!(child.tag_name().name(), "failure" | "error" | "skipped"))
    };
    let cases = junit.descendants().filter(|node| node.has_tag_name("testcase"));
    assert_same_cases(passed, cases.filter(is_pass).filter_map(|case| case.attribute("name")));

    let html = fs::read_to_string(out.join("report.html")).unwrap();
    for id in passed {
        assert!(html.contains(id), "the HTML report lacks {id}");
        let capture = fs::read(out.join("evidence").join(id.replace('/', ".")).join("capture.pcapng")).expect(id);
        assert!(String::from_utf8_lossy(&capture).contains("SIP/2.0"), "the capture of {id} holds no SIP");
    }
}
