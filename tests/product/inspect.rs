//! `inspect` on odd files, and its ladder. Its usual text is in `outputs/inspect-*`.

use std::{collections::BTreeSet, fs};

use serde_json::Value;

use crate::support::{iwftest, ran};

const GOOD: &str = "OPTIONS sip:iwf.example SIP/2.0\r\nVia: SIP/2.0/UDP h;branch=z9hG4bK1\r\nMax-Forwards: 70\r\n\
                    From: <sip:a@h>;tag=1\r\nTo: <sip:iwf.example>\r\nCall-ID: 1\r\nCSeq: 1 OPTIONS\r\n\r\n";
const EMPTY_PCAP: &[u8] = b"\xd4\xc3\xb2\xa1\x02\0\x04\0\0\0\0\0\0\0\0\0\xff\xff\0\0\x01\0\0\0";

#[test]
fn control_codes_stay_text_an_empty_capture_is_undecided_and_no_file_is_overwritten() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, bytes: &[u8]| fs::write(folder.path().join(name), bytes).unwrap();
    let inspect = |arguments: &[&str]| ran(iwftest().arg("inspect").args(arguments).current_dir(&folder));
    write("good", GOOD.as_bytes());
    write("bad", GOOD.replace("Call-ID: 1", "Call-ID: \x1b[2J").as_bytes());
    write("nothing", EMPTY_PCAP);

    let bad = inspect(&["good", "bad"]).exits(1);
    assert!(!bad.stdout.contains('\x1b'));
    inspect(&["nothing"]).exits(3).says("no SIP or floor control message");

    inspect(&["bad", "--html", "ladder.html"]).exits(1);
    assert!(fs::read_to_string(folder.path().join("ladder.html")).unwrap().contains("sip.syntax.call-id"));
    inspect(&["bad", "--html", "good"]).exits(2).says("exists already");
    assert_eq!(fs::read_to_string(folder.path().join("good")).unwrap(), GOOD);
}

#[test]
fn a_capture_of_a_run_gives_the_findings_of_that_run() {
    let folder = tempfile::tempdir().unwrap();
    let case = "id: one\npurpose: x\nsteps:
      - { send: INVITE, from: alice, to: ops }
      - { expect: 200, at: alice }
      - { send: Floor Request, from: alice }
      - { expect: Floor Deny, at: alice }";
    let slips = r"variations: [{ name: slips, description: x, do: [
      { sends: 200, to: INVITE, headers: { Date: today } },
      { sends: 200, to: INVITE, replace: { pattern: 'mc_priority=\d+', with: mc_priority=255 } },
      { sends-floor: Deny, fields: { cause: absent } }] }]";
    fs::write(folder.path().join("case.yaml"), case).unwrap();
    fs::write(folder.path().join("slips.yaml"), slips).unwrap();
    let command = |line: &str| ran(iwftest().args(line.split(' ')).current_dir(&folder)).exits(1);
    let told = |holders: &Value| -> BTreeSet<String> {
        let findings = holders.as_array().unwrap().iter().flat_map(|holder| holder["findings"].as_array().unwrap());
        findings.map(|finding| format!("{} {} {}", finding["rule"], finding["severity"], finding["text"])).collect()
    };

    command("run --cases case.yaml --faults slips.yaml --fault slips --timeout 30s --out out");
    let live = told(&crate::support::runs::results(&folder.path().join("out"))["cases"]);
    let capture = crate::support::runs::sealed_files(&folder.path().join("out"));
    let capture =
        capture.iter().find(|file| file.extension().is_some_and(|kind| kind.to_string_lossy().starts_with("pcap")));
    let inspected = told(&command(&format!("inspect --json out/{}", capture.unwrap().display())).json()["messages"]);
    assert_eq!(inspected, live);
    let rules: Vec<_> = live.iter().map(|finding| finding.split('"').nth(1).unwrap()).collect();
    assert_eq!(rules, ["floor.field.missing", "sdp.answer.floor-priority", "sip.syntax.date"]);
}
