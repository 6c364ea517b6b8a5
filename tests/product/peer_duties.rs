//! What a correct device may ask of its peer, and the harness does without being told.

use std::collections::HashSet;
use std::fs;
use std::io::Read;
use std::net::TcpListener;

use serde_json::Value;
use sha2::{Digest, Sha256};

use crate::support::device::{Device, Heard};
use crate::support::{iwftest, ran, report_text};

const CALL: &str = "steps:\n  - { send: INVITE, from: alice, to: fire }\n  - { expect: 200, at: alice }\n";
const ASK: &str = "steps:\n  - { send: MESSAGE, from: alice, to: fire }\n  - { expect: 200, at: alice }\n";
const PUBLISH: &str = "  - { send: PUBLISH, from: alice, to: fire }\n  - { expect: 200, at: alice }\n";
const SDP: &str = "Content-Type: application/sdp\r\n";

fn header<'a>(message: &'a str, name: &str) -> &'a str {
    message.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(": ")).unwrap_or_default()
}

/// The value of `name` in each request with this method, once for each CSeq.
fn headers(device: &Device, method: &str, name: &str) -> Vec<String> {
    let mut requests = device.heard(method);
    requests.dedup_by_key(|request| header(request, "Via").to_owned());
    requests.iter().map(|request| header(request, name).to_owned()).collect()
}

/// Answers with 200 whatever `special` does not say that it has answered.
fn device(mut special: impl FnMut(&Heard) -> bool + Send + 'static) -> Device {
    Device::start(move |heard| match special(heard) {
        true => {}
        false if heard.is("PUBLISH") => {
            let seconds = Some(heard.header("Expires")).filter(|asked| !asked.is_empty()).unwrap_or("3600");
            heard.answer_with(200, &format!("SIP-ETag: one\r\nExpires: {seconds}\r\n"), "");
        }
        false => heard.answer(200),
    })
}

/// Refuses the requests that `is_refused` picks, with a status and headers.
fn refusing(status: u16, headers: &'static str, is_refused: fn(&Heard) -> bool) -> Device {
    device(move |heard| is_refused(heard).then(|| heard.answer_with(status, headers, "")).is_some())
}

#[track_caller]
fn passes(device: &Device, case: &str) -> Value {
    let (output, result) = device.run(case);
    output.exits(0);
    result
}

#[test]
fn an_answer_in_a_reliable_183_need_not_be_repeated() {
    let early = |reliability: &'static str| {
        let mut invite = None;
        device(move |heard| {
            if heard.is("INVITE") {
                heard.answer_with(183, &format!("{reliability}{SDP}"), &heard.sdp());
                invite = Some(heard.text.clone());
            }
            if heard.is("PRACK") {
                heard.answer(200);
            }
            let is_due = heard.is("PRACK") || heard.is("INVITE") && reliability.is_empty();
            if let Some(text) = invite.take_if(|_| is_due) {
                Heard { text, ..*heard }.answer_with(200, "", "");
            }
            heard.is("INVITE") || heard.is("PRACK")
        })
    };
    let case = "steps:\n  - { send: INVITE, from: alice, to: fire, headers: { Supported: 100rel } }\n  \
                - { expect: 200, at: alice, sdp: { speech: present } }";
    passes(&early("Require: 100rel\r\nRSeq: 1\r\n"), case);
    early("").run(case).0.exits(1);
}

#[test]
fn an_offer_in_a_reliable_183_is_answered_in_the_prack_alone() {
    let mut invite = None;
    let device = device(move |heard| {
        if heard.is("INVITE") {
            heard.answer_with(183, &format!("Require: 100rel\r\nRSeq: 1\r\n{SDP}"), &heard.sdp());
            invite = Some(heard.text.clone());
        } else if let Some(text) = invite.take_if(|_| heard.is("PRACK")) {
            Heard { text, ..*heard }.answer_with(200, "", "");
        }
        heard.is("INVITE")
    });
    passes(&device, &CALL.replace("fire }", "fire, sdp: absent, headers: { Supported: 100rel } }"));
    assert_eq!(
        ["INVITE", "PRACK", "ACK"].map(|method| device.heard(method)[0].contains("m=audio")),
        [false, true, false]
    );
}

#[test]
fn a_second_end_of_a_fork_is_acknowledged_and_hung_up_on() {
    let device = device(|heard| {
        if heard.is("INVITE") {
            heard.answer(200);
            let to = format!("To: {}", heard.header("To"));
            Heard { text: heard.text.replacen(&to, &format!("{to};tag=second"), 1), ..*heard }.answer(200);
        }
        heard.is("INVITE")
    });
    passes(&device, &format!("{CALL}  - {{ never: BYE, for: 1s }}"));
    for method in ["ACK", "BYE"] {
        let ends = headers(&device, method, "To");
        assert!(["=device", "=second"].iter().all(|tag| ends.iter().any(|to| to.ends_with(tag))), "{method}: {ends:?}");
    }
}

#[test]
fn a_re_invite_is_sent_again_after_glare_unless_the_case_expects_491() {
    let case = |status| format!("{CALL}  - {{ send: re-INVITE, from: alice }}\n  - {{ expect: {status}, at: alice }}");
    let crossing = || refusing(491, "", |heard| heard.header("CSeq") == "2 INVITE");
    let device = crossing();
    passes(&device, &case(200));
    assert_eq!(headers(&device, "INVITE", "CSeq"), ["1 INVITE", "2 INVITE", "3 INVITE"]);
    passes(&crossing(), &case(491));
}

#[test]
fn an_interval_that_is_too_brief_is_raised_unless_the_step_has_set_it() {
    let device =
        refusing(423, "Min-Expires: 7200\r\n", |heard| heard.is("PUBLISH") && heard.header("Expires") != "7200");
    passes(&device, &format!("steps:\n{PUBLISH}"));
    let set = "steps:\n  - { send: PUBLISH, from: alice, to: fire, headers: { Expires: 60 } }\n  - { expect: 200, at: alice }";
    device.run(set).0.exits(1).says("423");
}

#[test]
fn a_publication_is_continued_by_its_tag_and_begun_again_if_that_is_forgotten() {
    let device = device(|heard| {
        match (heard.is("PUBLISH"), heard.header("SIP-If-Match")) {
            (false, _) => return false,
            (true, "") => heard.answer_with(200, "SIP-ETag: one\r\nExpires: 3600\r\n", ""),
            (true, "one") => heard.answer_with(200, "SIP-ETag: two\r\nExpires: 3600\r\n", ""),
            (true, _) => heard.answer(412),
        }
        true
    });
    passes(&device, &format!("steps:\n{}", PUBLISH.repeat(3)));
    assert_eq!(headers(&device, "PUBLISH", "SIP-If-Match"), ["", "one", "two", ""]);
}

#[test]
fn each_affiliation_has_a_p_id_of_its_own() {
    let device = device(|_| false);
    passes(
        &device,
        &format!(
            "steps:\n{}",
            "  - { use: affiliate, with: { group: fire, users: [alice] } }\n".repeat(2) + &ASK["steps:\n".len()..]
        ),
    );
    let sent = device.heard("PUBLISH");
    let distinct = |value: fn(&String) -> &str| sent.iter().map(value).collect::<HashSet<_>>().len();
    assert_eq!(distinct(|request| header(request, "Via")), 4);
    assert_eq!(distinct(|request| request.split("p-id>").nth(1).unwrap()), 4);
}

fn challenging() -> Device {
    let challenge = "Proxy-Authenticate: Digest realm=\"lab\", nonce=\"n\", algorithm=SHA-256, qop=\"auth-int\"\r\n";
    refusing(407, challenge, |heard| heard.is("MESSAGE") && heard.header("Proxy-Authorization").is_empty())
}

#[test]
fn a_challenge_to_the_server_is_answered_with_a_hash_of_the_body() {
    let device = challenging();
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("profile.yaml"), "network: { login: { username: server, password: sesame } }")
        .unwrap();
    ran(device.command(ASK, folder.path()).args(["--profile", "profile.yaml"])).exits(0);
    let request = device.heard("MESSAGE").pop().unwrap();
    let param = |name| header(&request, "Proxy-Authorization").split(name).nth(1).unwrap().split('"').nth(1).unwrap();
    let hash = |text: &str| Sha256::digest(text).iter().map(|byte| format!("{byte:02x}")).collect::<String>();
    let body = request.split_once("\r\n\r\n").unwrap().1;
    let (secret, message) = (hash("server:lab:sesame"), hash(&format!("MESSAGE:{}:{}", param("uri="), hash(body))));
    let reports = report_text(&folder.path().join("out"));
    assert!(!body.is_empty() && !reports.contains("sesame") && !reports.contains(param("response=")));
    assert_eq!(param("response="), hash(&format!("{secret}:n:00000001:{}:auth-int:{message}", param("cnonce="))));
}

#[test]
fn a_challenge_without_a_password_is_trouble_of_the_bench() {
    let device = challenging();
    let (output, result) = device.run(ASK);
    output.exits(3).says("407 Status").says("set `network.login`");
    assert_eq!(result["verdict"], "inconclusive");
    ran(iwftest().args(["doctor", "--device", &device.address.to_string()])).exits(3).says("FIX   login");
}

#[test]
fn keep_alives_on_the_sip_port_are_no_fault() {
    let device = device(|heard| {
        heard.send(b"\x00\x01\x00\x00\x21\x12\xa4\x42twelve bytes");
        heard.send(b"\r\n\r\n");
        false
    });
    assert_eq!(passes(&device, ASK)["findings"], Value::Array(Vec::new()));
}

#[test]
fn a_gruu_is_reached_through_the_first_hop() {
    const GRUU: &str = "sip:session@iwf.example.org;gr=urn:uuid:1";
    let device = device(|heard| {
        let answer = || heard.response(200, SDP, &heard.sdp());
        let own = format!("<sip:{}>", heard.socket.local_addr().unwrap());
        heard.is("INVITE").then(|| heard.send(answer().replace(&own, &format!("<{GRUU}>")))).is_some()
    });
    passes(&device, CALL);
    assert!(!device.heard(&format!("BYE {GRUU} ")).is_empty());
}

#[test]
fn a_connection_that_is_reset_under_a_request_is_trouble_of_the_bench() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap().to_string();
    // Closing with bytes unread is what sends a reset.
    std::thread::spawn(move || listener.incoming().flatten().for_each(|mut stream| drop(stream.read(&mut [0]))));
    let folder = tempfile::tempdir().unwrap();
    let run = ["run", "sip/unknown-extension", "--transport", "tcp", "--device", &address, "--out", "out"];
    ran(iwftest().current_dir(folder.path()).args(run)).exits(3).says("was reset while a request awaited its response");
}

#[test]
fn a_call_that_only_rings_says_so() {
    let device = refusing(180, "", |heard| heard.is("INVITE"));
    let case = "steps:\n  - { send: INVITE, from: alice, to: fire }\n  - { expect: 180, at: alice }\n  - { expect: 200, at: alice, within: 1s }";
    device.run(case).0.exits(1).says("the device got as far as 180");
}

#[test]
fn a_refusal_that_comes_instead_of_a_request_is_quoted() {
    let device = refusing(404, "Warning: 399 device \"141 user unknown\"\r\n", |heard| heard.is("INVITE"));
    let case = "steps:\n  - { send: INVITE, from: alice, to: fire }\n  - { expect: INVITE, at: bob, within: 1s }";
    device.run(case).0.exits(3).says("warning \"141 user unknown\")").says("no sign of knowing `alice`");
}

#[test]
fn a_refusal_is_quoted_and_leaves_later_verdicts_sure() {
    let device =
        refusing(403, "Warning: 399 device \"100 not today\"\r\n", |heard| heard.is("INVITE") || heard.is("MESSAGE"));
    let folder = tempfile::tempdir().unwrap();
    let undo = "  - undo: [{ send: MESSAGE, from: alice, to: fire }, { expect: 200, at: alice }]\n";
    let first = format!("id: a\npurpose: A.\ngiven:\n{undo}{}{ASK}", &CALL["steps:\n".len()..]);
    fs::write(folder.path().join("a.yaml"), first).unwrap();
    fs::write(
        folder.path().join("b.yaml"),
        format!("id: b\nclause: 24.883/112.1.3.2\npurpose: B.\n{}", ASK.replace("200,", "200, proves: 2c-ii,")),
    )
    .unwrap();
    let run = ["run", "--cases", ".", "--out", "out", "--device", &device.address.to_string()];
    ran(iwftest().current_dir(folder.path()).args(run))
        .exits(1)
        .says("the device says 403 Status, warning \"100 not today\"");
    let results: Value = serde_json::from_slice(&fs::read(folder.path().join("out/results.json")).unwrap()).unwrap();
    assert_eq!([0, 1].map(|case| &results["cases"][case]["verdict"]), ["inconclusive", "fail"]);
}
