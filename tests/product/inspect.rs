//! `inspect` on odd files, and its ladder. Its usual text is in `outputs/inspect-*`.

use std::{collections::BTreeSet, fs};

use etherparse::PacketBuilder;
use serde_json::{Value, json};

use crate::support::{iwftest, ran};

const GOOD: &str = "OPTIONS sip:iwf.example SIP/2.0\r\nVia: SIP/2.0/UDP h;branch=z9hG4bK1\r\nMax-Forwards: 70\r\n\
                    From: <sip:a@h>;tag=1\r\nTo: <sip:iwf.example>\r\nCall-ID: 1\r\nCSeq: 1 OPTIONS\r\n\r\n";
const EMPTY_PCAP: &[u8] = b"\xd4\xc3\xb2\xa1\x02\0\x04\0\0\0\0\0\0\0\0\0\xff\xff\0\0\x01\0\0\0";

/// Ethernet frames with UDP between two hosts, and whether each goes to the second.
fn capture(datagrams: &[(bool, u16, &[u8])]) -> Vec<u8> {
    let mut file = EMPTY_PCAP.to_vec();
    for (is_to_device, port, payload) in datagrams {
        let [from, to] = if *is_to_device { [10, 20] } else { [20, 10] }.map(|host| [192, 0, 2, host]);
        let (builder, mut frame) = (PacketBuilder::ethernet2([2; 6], [4; 6]).ipv4(from, to, 64), Vec::new());
        builder.udp(*port, *port).write(&mut frame, payload).unwrap();
        file.extend([0, 0, frame.len() as u32, frame.len() as u32].map(u32::to_le_bytes).concat());
        file.extend(frame);
    }
    file
}

#[test]
fn what_is_skipped_is_named_on_the_console_in_json_and_in_html() {
    let folder = tempfile::tempdir().unwrap();
    let inspect = |arguments: &[&str]| ran(iwftest().arg("inspect").args(arguments).current_dir(&folder));
    let mut datagrams =
        vec![(true, 5060, GOOD.as_bytes()), (true, 53, b"query"), (true, 4500, &[7; 40]), (false, 4500, &[8; 40])];
    fs::write(folder.path().join("<host>"), capture(&datagrams)).unwrap();

    let (unread, other) = ("packets of IPsec ESP, which cannot be read", "UDP datagrams of other protocols");
    let lines = [format!("not judged: {unread} (2)"), format!("passed over: {other} (1)")];
    let json = inspect(&["<host>", "--json", "--html", "page.html"]).exits(0).says(&lines[0]).says(&lines[1]).json();
    assert_eq!(json["unread"], json!([{ "file": "<host>", "what": unread, "count": 2 }]));
    assert_eq!(json["passed_over"], json!([{ "file": "<host>", "what": other, "count": 1 }]));
    let page = fs::read_to_string(folder.path().join("page.html")).unwrap();
    assert!(lines.iter().all(|line| page.contains(line)) && !page.contains("<host>"));

    let quoted = format!("HEP3\0\0{GOOD}");
    datagrams.push((true, 9060, quoted.as_bytes()));
    fs::write(folder.path().join("mirror"), capture(&datagrams)).unwrap();
    inspect(&["mirror"]).exits(3).says("inside something that is not read (1)");
}

#[test]
fn a_folder_of_cases_brings_its_contracts() {
    let folder = tempfile::tempdir().unwrap();
    let inspect = |line: &str| ran(iwftest().arg("inspect").args(line.split(' ')).current_dir(&folder));
    let info = "<mcpttinfo xmlns=\"urn:3gpp:ns:mcpttInfo:1.0\"><mcptt-Params/></mcpttinfo>";
    let head = GOOD.replace("OPTIONS", "MESSAGE");
    let request = format!("{}\r\nContent-Type: application/vnd.3gpp.mcptt-info+xml\r\n\r\n{info}", head.trim_end());
    let refusal =
        head.replace("MESSAGE sip:iwf.example SIP/2.0", "SIP/2.0 404 Not Found").replace("example>", "example>;tag=2");
    let file = capture(&[(true, 5060, request.as_bytes()), (false, 5060, refusal.as_bytes())]);
    let contract = "contract: acme\nkind: refusal\npurpose: Ours.\nlines:
  software: { says: It names the software., clause: ACME 4.2, headers: { Server: present } }";
    fs::write(folder.path().join("call"), file).unwrap();
    fs::create_dir(folder.path().join("cases")).unwrap();
    fs::write(folder.path().join("cases/acme.yaml"), contract).unwrap();

    inspect("call --device 192.0.2.20").exits(0);
    let held = inspect("call --device 192.0.2.20 --cases cases").exits(1);
    held.says("frame 2").says("contract.acme.software").says("ACME 4.2");
    fs::write(folder.path().join("cases/acme.yaml"), contract.replace("headers", "haeders")).unwrap();
    inspect("call --device 192.0.2.20 --cases cases").exits(2).says("acme.yaml:5");
}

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
