//! `init`, `provision`, `doctor`, and the group management server.

use std::fs;
use std::net::TcpListener;
use std::path::Path;

use serde_json::json;

use crate::support::{Ran, Sim, iwftest, ran};

/// Runs a command in `folder` with `profile` as its profile.
fn with_profile(folder: &Path, profile: &str, arguments: &[&str]) -> Ran {
    fs::write(folder.join("lab.yaml"), profile).unwrap();
    ran(iwftest().args(arguments).args(["--profile", "lab.yaml"]).current_dir(folder))
}

fn sim_with(folder: &Path, profile: &str) -> Sim {
    fs::write(folder.join("sim.yaml"), profile).unwrap();
    Sim::start(&["--profile", folder.join("sim.yaml").to_str().unwrap()])
}

#[test]
fn init_writes_a_valid_profile_and_never_overwrites() {
    let folder = tempfile::tempdir().unwrap();
    let run = |arguments: &[&str]| ran(iwftest().args(arguments).current_dir(&folder).env("IWF_SPK", "ab".repeat(16)));
    run(&["init"]).exits(0).says("iwftest doctor --profile profile.yaml");
    run(&["provision", "--profile", "profile.yaml"]).exits(0).says("# Provisioning of My IWF");

    let path = folder.path().join("profile.yaml");
    let written = fs::read_to_string(&path).unwrap();
    // Checked before any run, so that a starter with an address fails here and nothing is sent to it.
    assert!(!written.lines().any(|line| line.trim_start().starts_with("address:")));
    for command in ["doctor", "run"] {
        run(&[command, "--profile", "profile.yaml"]).exits(2).says("the profile names no device");
    }

    let everything_on = written.replace("\n#-", "\n");
    fs::write(&path, &everything_on).unwrap();
    run(&["provision", "--profile", "profile.yaml"]).exits(0).says("sip:1001@iwf.example.org").says("3a1b2c4d");

    run(&["init"]).exits(2).says("already exists");
    assert_eq!(fs::read_to_string(&path).unwrap(), everything_on);
    run(&["init", "missing/p.yaml"]).exits(2).says("cannot write missing/p.yaml");
}

#[test]
fn provision_follows_the_profile_and_shows_no_key() {
    let folder = tempfile::tempdir().unwrap();
    let profile = "device: { name: A|B <i>, address: 'iwf.test:5070' }
network: { listen: '0.0.0.0:5062', announce: 198.51.100.1, media-ports: 40000-40099 }
groups: { fire: { hang-time: 12s } }
omit: [briefing, partner]
protection: { integrity: true, keys: { mcptt: { key: feedfacefeedfacefeedfacefeedface } } }";
    let page = with_profile(folder.path(), profile, &["provision"]).exits(0);
    let page = page.says("A|B \\<i\\>").says("the harness at `198.51.100.1:5062`").says("| hang-time: 12s |");
    assert!(!page.stdout.contains("briefing") && !page.stdout.contains("feedface"));

    let printed = with_profile(folder.path(), profile, &["provision", "--json"]).exits(0);
    assert!(!printed.stdout.contains("feedface"));
    let json = printed.json();
    assert_eq!(json["users"]["bob"]["may"]["cancel-group-emergency"], true);
    assert!(json["users"]["partner"].is_null() && !json["groups"]["fire"]["members"].to_string().contains("partner"));
    let ports: Vec<_> = json["firewall"].as_array().unwrap().iter().take(3).map(|flow| &flow["ports"]).collect();
    assert_eq!(json!(ports), json!(["5070", "5062", "40000-40099"]));
}

#[test]
fn doctor_finds_the_one_key_that_differs() {
    let folder = tempfile::tempdir().unwrap();
    let profile = |partner: &str| {
        format!(
            "protection: {{ confidentiality: true, integrity: true, keys: {{ partner: {{ key: {} }} }} }}",
            partner.repeat(16)
        )
    };
    let sim = sim_with(folder.path(), &profile("ab"));
    let doctor =
        |key| with_profile(folder.path(), &profile(key), &["doctor", "--timeout", "20s", "--device", &sim.sip]);
    doctor("ab").exits(0).says("the SPK for `mcptt` is a published test key");
    let done = doctor("cd").exits(3).says("ok    keys        a request from `mcptt`");
    let done = done.says("FIX   keys        a request from `partner`").says("warning 139");
    assert!(!done.stdout.contains("cdcd"));
}

#[test]
fn the_device_acts_on_the_group_documents_that_the_harness_serves() {
    let folder = tempfile::tempdir().unwrap();
    // An address of its own keeps other tests' ports from colliding with this one, where the system has one.
    let free = TcpListener::bind("127.0.0.77:0").or_else(|_| TcpListener::bind("127.0.0.1:0"));
    let serve = format!("group-management: {{ serve: true, listen: '{}' }}\n", free.unwrap().local_addr().unwrap());
    let sim = sim_with(folder.path(), &serve);
    let case = "id: disabled
purpose: Only the served document says that the group is disabled.
steps:
  - { send: INVITE, from: alice, to: fire }
  - { expect: 403, at: alice, warning: 115 }";
    fs::write(folder.path().join("case.yaml"), case).unwrap();
    let arguments = ["run", "--cases", "case.yaml", "--out", "out", "--timeout", "20s", "--device", &sim.sip];
    with_profile(folder.path(), &format!("{serve}groups: {{ fire: {{ disabled: true }} }}"), &arguments).exits(0);
    let results = fs::read_to_string(folder.path().join("out/results.json")).unwrap();
    assert!(results.contains("group document sip:fire@iwf.example.org was asked for: 200 OK"));
}

#[cfg(unix)]
#[test]
fn ctrl_c_ends_a_run_that_waits_for_the_operator() {
    use std::io::{BufRead, BufReader};
    use std::process::{Command, Stdio};

    let folder = tempfile::tempdir().unwrap();
    let sim = Sim::start(&[]);
    fs::write(folder.path().join("lab.yaml"), "lmr: { adapter: manual }").unwrap();
    let mut command = iwftest();
    command.args(["run", "private-call/invite", "--profile", "lab.yaml", "--out", "out", "--device", &sim.sip]);
    let mut run = command
        .current_dir(&folder)
        .stdin(Stdio::piped())
        .stdout(Stdio::null())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let _keyboard = run.stdin.take();
    let mut prompts = BufReader::new(run.stderr.take().unwrap()).lines().map(Result::unwrap);
    assert!(prompts.any(|line| line.starts_with(">>> ")));
    ran(Command::new("kill").args(["-INT", &run.id().to_string()])).exits(0);
    assert_eq!(run.wait().unwrap().code(), Some(3));
    assert!(folder.path().join("out/junit.xml").is_file());
}
