//! Files as people save them give the same result as clean ones, or a message that names the cause.

use std::fs;

use serde_json::Value;

use crate::support::{Ran, Sim, iwftest, ran};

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
