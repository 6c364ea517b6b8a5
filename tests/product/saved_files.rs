//! Files as people save them give the same result as clean ones, or a message that names the cause.

use std::fs;

use serde_json::Value;

use crate::support::{Ran, Sim, copy, iwftest, project, ran};

const PROFILE: &str = "device: { name: Passerelle été }
users:
  carol: { id: +15551230001 }
  alice: { id: 007 }
groups:
  fire: { id: no }
";
const CASE: &str = r#"id: refusé
purpose: Zoé may not cancel.
steps:
  - send: MESSAGE
    from: carol
    to: fire
    parts:
      - { type: application/vnd.3gpp.mcptt-info+xml, file: cancel.xml }
  - expect: 403
    at: carol
    xml:
      type: application/vnd.3gpp.mcptt-info+xml
      like: { file: refusal.xml }
  - { expect: MESSAGE, at: carol, within: 1ms, proves: zoé/1 }
"#;
const CANCEL: &str = r#"<?xml version="1.0" encoding="ENCODING"?>
<mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
  <mcptt-request-uri type="Normal"><mcpttURI>${fire.id}</mcpttURI></mcptt-request-uri>
  <mcptt-calling-user-id type="Normal"><mcpttURI>${carol.id}</mcpttURI></mcptt-calling-user-id>
  <alert-ind type="Normal"><mcpttBoolean>false</mcpttBoolean></alert-ind>
  <mc-org>Sécurité</mc-org>
  <originated-by type="Normal"><mcpttURI>${alice.id}</mcpttURI></originated-by>
</mcptt-Params></mcpttinfo>
"#;
const REFUSAL: &str = r#"<?xml version="1.0" encoding="ENCODING"?>
<!-- Refusé -->
<mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>...</mcptt-Params></mcpttinfo>
"#;

type Save = fn(&str) -> Vec<u8>;

fn utf8(text: &str) -> Vec<u8> {
    text.replace("ENCODING", "UTF-8").into()
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    format!("\u{FEFF}{text}")
        .replace("ENCODING", "UTF-16")
        .replace('\n', "\r\n")
        .encode_utf16()
        .flat_map(bytes)
        .collect()
}

/// Saves every file in one way, and runs the case.
fn run(save: Save, case: &str, device: &str) -> (Ran, tempfile::TempDir) {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("cases")).unwrap();
    let files = [
        ("lab.yaml", PROFILE),
        ("cases/case.yaml", case),
        ("cases/cancel.xml", CANCEL),
        ("cases/refusal.xml", REFUSAL),
        ("cases/requirements.tsv", "id\tneeds\tweight\trequirement\nzoé/1\twire\tfails\tRefusé\n"),
        (
            "waivers.yaml",
            "format: 1\nwaivers:\n  - { case: refusé, rule: step.missing, requirements: [zoé/1], reason: Déjà vu }\n",
        ),
    ];
    files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), save(text)).unwrap());
    let mut command = iwftest();
    command.args(["run", "--profile", "lab.yaml", "--cases", "cases", "--waivers", "waivers.yaml", "--out", "out"]);
    (ran(command.args(["--timeout", "20s", "--device", device]).current_dir(&folder)), folder)
}

#[test]
fn the_way_of_saving_changes_nothing() {
    let home = tempfile::tempdir().unwrap();
    fs::write(home.path().join("sim.yaml"), PROFILE).unwrap();
    let sim = Sim::start(&["--profile", home.path().join("sim.yaml").to_str().unwrap()]);
    let ways: [Save; 4] = [
        utf8,
        |text| utf8(&format!("\u{FEFF}{text}").replace('\n', "\r\n")),
        |text| utf16(text, u16::to_le_bytes),
        |text| utf16(text, u16::to_be_bytes),
    ];
    let outcomes = ways.map(|save| {
        let (done, folder) = run(save, CASE, &sim.sip);
        done.exits(0).says("Passerelle été").says("Déjà vu");
        let results: Value =
            serde_json::from_slice(&fs::read(folder.path().join("out/results.json")).unwrap()).unwrap();
        let case = &results["cases"][0];
        let sent = case["trace"][0]["bytes"].as_str().unwrap();
        let body = &sent[sent.find("<mcpttinfo").unwrap()..sent.find("</mcpttinfo>").unwrap()];
        assert!(!sent.contains("UTF-16"), "{sent}");
        (case["id"].clone(), case["verdict"].clone(), case["findings"].as_array().unwrap().len(), body.to_owned())
    });
    assert!(outcomes.iter().all(|outcome| *outcome == outcomes[0]), "{outcomes:#?}");
    for value in ["sip:no@iwf.", "sip:+15551230001@mcptt.", "sip:007@mcptt.", "Sécurité"] {
        assert!(outcomes[0].3.contains(value), "{}", outcomes[0].3);
    }
}

#[test]
fn an_ambiguous_file_is_refused_with_its_cause() {
    let unused = std::net::UdpSocket::bind("127.0.0.1:0").unwrap();
    let device = unused.local_addr().unwrap().to_string();
    let latin1: Save = |text| text.chars().map(|character| character as u8).collect();
    run(latin1, CASE, &device).0.exits(2).says("lab.yaml:1:28").says("legacy code page");
    let slips = [
        ("    from: carol", "\tfrom: carol", "case.yaml:5:", "a tab"),
        ("    to: fire", "    headers: { Accept-Contact: *;+g.3gpp.mcptt }", "case.yaml:6:", "an unquoted `*`"),
        ("within: 1ms", "within: 500", "case.yaml:14:", "has no unit"),
    ];
    for (clean, slip, place, cause) in slips {
        run(utf8, &CASE.replace(clean, slip), &device).0.exits(2).says(place).says(cause);
    }
}

/// An escape that clears the screen, the same in eight bits, a carriage return, and a mark that reverses text.
const HOSTILE: &str = r"x\e[2J\x9b2J\r\u202ey";

#[test]
fn no_command_prints_a_files_control_characters() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("cases")).unwrap();
    let steps =
        r#"[{ send: OPTIONS, from: alice, to: fire }, { expect: 200, headers: { Subject: "@" }, proves: a/1 }]"#;
    let covered = "rule: step.mismatch, requirements: a/1, mismatches: { at: header Subject }";
    let files = [
        ("cases/c.yaml", format!("id: c\npurpose: \"@\"\nsteps: {steps}").replace('@', HOSTILE)),
        (
            "cases/requirements.tsv",
            "id\tneeds\tweight\trequirement\na/1\twire\tfails\tx\x1b[2J\u{202e}y\na/\u{202e}\twire\tfails\tx".into(),
        ),
        ("lab.yaml", format!("device: {{ name: \"{HOSTILE}\" }}\nusers: {{ bob: {{ organisation: \"{HOSTILE}\" }} }}")),
        ("waivers.yaml", format!("waivers: {{ case: c, {covered}, reason: \"{HOSTILE}\" }}")),
        (
            "faults.yaml",
            format!("variations: {{ name: \"{HOSTILE}\", description: d, do: {{ sends: 200, delay: 1ms }} }}"),
        ),
        ("bad.yaml", format!("id: c\n\"{HOSTILE}\": 1")),
    ];
    files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
    let is_shown = |text: &str| text.chars().all(|c| c != '\u{202e}' && (!c.is_control() || "\n\t".contains(c)));
    let run = |arguments: &str| ran(iwftest().args(arguments.split(' ')).current_dir(&folder));
    for arguments in [
        "check bad.yaml",
        "list --cases cases --spec",
        "list --cases cases --json",
        "coverage --cases cases",
        "provision --profile lab.yaml",
        "selftest --cases cases --faults faults.yaml --only variations",
        "run --cases cases --waivers waivers.yaml --out out",
        "report out --draft-waivers",
    ] {
        let Ran { stdout, stderr, .. } = run(arguments);
        let said = stdout + &stderr;
        assert!(is_shown(&said) && said.contains("202e"), "{arguments}: {said:?}");
    }
    assert_eq!(run("list --cases cases --json").json()["cases"][0]["purpose"], "x\x1b[2J\u{9b}2J\r\u{202e}y");
    for report in ["junit.xml", "report.html"] {
        let text = fs::read_to_string(folder.path().join("out").join(report)).unwrap();
        assert!(is_shown(&text.replace("\r\n", "\n")), "{report}");
    }
}

#[test]
fn results_that_were_saved_again_open_or_say_why_not() {
    let (folder, stored) = (tempfile::tempdir().unwrap(), project("tests/support/release-0.1.0/run"));
    let text = fs::read_to_string(stored.join("results.json")).unwrap();
    let path = folder.path().join("saved.json");
    let compared = || ran(iwftest().arg("compare").args([&stored, &path]));
    let said = |bytes: Vec<u8>| fs::write(&path, bytes).map(|()| compared()).unwrap();
    let plain = said(text.clone().into()).exits(0).stdout;
    assert_eq!(said(format!("\u{FEFF}{text}").replace('\n', "\r\n").into()).exits(0).stdout, plain);
    assert_eq!(said(utf16(&text, u16::to_le_bytes)).exits(0).stdout, plain);
    said(utf16(&text, u16::to_le_bytes)[2..].into()).exits(2).says("not in UTF-8");
    fs::File::create(&path).unwrap().set_len((2 << 30) + 1).unwrap();
    compared().exits(2).says("limit of 2 GiB");

    let checked_out = folder.path().join("run");
    copy(&stored, &checked_out);
    let manifest = checked_out.join("SHA256SUMS");
    fs::write(&manifest, fs::read_to_string(&manifest).unwrap().replace('\n', "\r\n")).unwrap();
    ran(iwftest().arg("verify").arg(&checked_out)).exits(1).says("other line ends");
}
