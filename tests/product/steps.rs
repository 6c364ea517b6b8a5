//! What each kind of step does, against scripted devices.

use serde_json::{Value, json};

use crate::support::device::{Device, Heard, boolean};

const ASK: &str = "clause: 24.883/112.1.3.2\nsteps:\n  - { send: MESSAGE, from: alice, to: fire, as: asked }\n";

/// Answers every request with 200, and follows a MESSAGE with whatever `react` sends.
fn reacting(mut react: impl FnMut(&Heard) + Send + 'static) -> Device {
    Device::start(move |heard| {
        heard.answer(200);
        if heard.is("MESSAGE") {
            react(heard);
        }
    })
}

fn telling(users: &'static [&'static str], elements: String) -> Device {
    reacting(move |heard| users.iter().for_each(|user| heard.send(heard.message(user, user, &elements))))
}

#[track_caller]
fn result(device: &Device, steps: &str, exit: i32) -> Value {
    let (output, result) = device.run_without_contracts(&format!("{ASK}{steps}"));
    output.exits(exit);
    result
}

fn errors(result: &Value) -> Vec<&Value> {
    result["findings"].as_array().unwrap().iter().filter(|finding| finding["severity"] == "error").collect()
}

#[test]
fn a_failure_is_stored_with_every_mismatch_and_a_diff() {
    let device = telling(&["bob"], boolean("alert-ind", "true"));
    let steps = "  - expect: MESSAGE\n    at: bob\n    proves: 2c-ii\n    checks:\n      \
                 - { info: { alert-ind: false }, headers: { Max-Forwards: 69 }, proves: 2c-iv }";
    let (output, result) = device.run_without_contracts(&format!("{ASK}{steps}"));
    output.exits(1);
    let [finding] = errors(&result)[..] else { panic!("{result}") };
    assert_eq!(finding["mismatches"][0], json!({ "at": "info alert-ind", "wanted": "false", "got": "true" }));
    assert_eq!(finding["mismatches"][1]["at"], "header Max-Forwards");
    let changed = |sign, value| {
        finding["diff"].as_str().unwrap().lines().any(|line| line.starts_with(sign) && line.contains(value))
    };
    assert!(changed('-', "false") && changed('+', "true"), "{}", finding["diff"]);
    assert_eq!(result["proved"], json!(["24.883/112.1.3.2/2c-ii"]));
}

#[test]
fn values_compare_by_the_rules_of_their_field() {
    let device = telling(&["bob"], boolean("alert-ind", "1"));
    let holds = "{ info: { alert-ind: true, emergency-ind: { optional: true } }, uri: 'sip:participating@MCPTT.example.org', \
                 headers: { f: 'sip:groups@iwf.example.org', max-forwards: { range: [1, 70] }, Content-Type: { pattern: xml$ } }, \
                 parts: { contains: application/vnd.3gpp.mcptt-info+xml } }";
    result(&device, &format!("  - {{ expect: MESSAGE, at: bob, checks: {holds} }}"), 0);
    for broken in [
        "uri: 'sip:PARTICIPATING@mcptt.example.org'",
        "headers: { Max-Forwards: { range: [1, 69] } }",
        "sdp: { speech: present }",
    ] {
        result(&device, &format!("  - {{ expect: MESSAGE, at: bob, {broken} }}"), 1);
    }
}

#[test]
fn xml_compares_by_namespace_and_structure() {
    let device = telling(&["bob"], boolean("alert-ind", "1"));
    let xml = |check: &str| {
        format!("  - {{ expect: MESSAGE, xml: {{ type: application/vnd.3gpp.mcptt-info+xml, {check} }} }}")
    };
    let like = |alert| {
        xml(&format!(
            "like: {{ text: \"<m:mcpttinfo xmlns:m='urn:3gpp:ns:mcpttInfo:1.0'><m:mcptt-Params> <m:mcptt-request-uri type='*'>...\
             </m:mcptt-request-uri> <m:alert-ind type='Normal'><m:mcpttBoolean>{alert}</m:mcpttBoolean></m:alert-ind>\
             </m:mcptt-Params></m:mcpttinfo>\" }}"
        ))
    };
    result(&device, &like("true"), 0);
    let wrong = result(&device, &like("false"), 1);
    assert_eq!(errors(&wrong)[0]["mismatches"][0]["at"], "xml mcpttinfo/mcptt-Params/alert-ind/mcpttBoolean/text()");
    result(&device, &xml("paths: { mcpttinfo/mcptt-Params/alert-ind/@type: Normal }"), 0);
    let misplaced = result(&device, &xml("paths: { 'mcpttinfo/mcptt-Params/pres:alert-ind': present }"), 1);
    assert!(errors(&misplaced)[0]["mismatches"][0]["got"].as_str().unwrap().contains("is in the namespace"));
}

#[test]
fn arrival_order_is_free_and_a_retransmission_takes_no_step() {
    let device = telling(&["carol", "carol", "bob"], String::new());
    let passed = result(
        &device,
        "  - { expect: MESSAGE, at: bob }\n  - { expect: MESSAGE, at: carol }\n  - { never: MESSAGE, for: 300ms }",
        0,
    );
    assert_eq!(
        passed["trace"]
            .as_array()
            .unwrap()
            .iter()
            .filter(|entry| entry["repeat"] == true && entry["direction"] == "received")
            .count(),
        1
    );
    assert_eq!(device.heard("SIP/2.0 200").len(), 3, "the repeat gets its response again");
}

#[test]
fn a_timeout_shows_the_nearest_miss_and_proves_nothing_later() {
    let device = telling(&["carol"], String::new());
    let steps = "  - { expect: 200, at: alice, proves: 2e }\n  - { expect: MESSAGE, at: bob, within: 500ms, proves: 2c-ii }\n  \
                 - { never: BYE, proves: 2e }";
    let failed = result(&device, steps, 1);
    let finding = errors(&failed)[0];
    assert_eq!(
        (&finding["rule"], &finding["requirements"]),
        (&json!("step.missing"), &json!(["24.883/112.1.3.2/2c-ii"]))
    );
    assert_eq!(finding["mismatches"][0], json!({ "at": "party", "wanted": "bob", "got": "carol" }));
    assert_eq!(failed["proved"], json!([]));
}

#[test]
fn never_sees_what_came_before_the_step_began() {
    let steps = "  - { expect: MESSAGE, at: bob }\n  - { never: MESSAGE, at: dave, for: 100ms }";
    assert_eq!(errors(&result(&telling(&["dave", "bob"], String::new()), steps, 1))[0]["rule"], "step.forbidden");
}

#[test]
fn an_optional_step_is_judged_only_if_its_message_comes() {
    let steps = "  - { expect: MESSAGE, at: carol, optional: true, info: { alert-ind: false }, proves: 2c-iv }\n  - { expect: MESSAGE, at: bob }";
    assert_eq!(result(&telling(&["bob"], String::new()), steps, 0)["proved"], json!([]));
    result(&telling(&["carol", "bob"], boolean("alert-ind", "true")), steps, 1);
}

#[test]
fn provisional_responses_neither_stand_in_for_the_final_one_nor_extend_its_wait() {
    let device = Device::start(|heard| heard.answer(if heard.is("INVITE") { 180 } else { 200 }));
    let steps = "steps:\n  - { send: INVITE, from: alice, to: fire }\n  - { expect: 183, optional: true }\n  - { expect: 200, within: 500ms }";
    let (output, _) = device.run(steps);
    output.exits(1).says("200 to the INVITE did not come within 500ms").says("180");
    assert!(!device.heard("CANCEL").is_empty(), "the clean-up cancels the call");
}

#[test]
fn one_of_follows_what_came() {
    let steps = "  - one_of:\n      - { expect: 403, at: alice, proves: 1a-i }\n      - [{ expect: 200, at: alice, proves: 2e }]\n    within: 2s";
    assert_eq!(result(&reacting(|_| {}), steps, 0)["proved"], json!(["24.883/112.1.3.2/2e"]));
    let failed = result(&Device::start(|heard| heard.answer(486)), steps, 1);
    assert_eq!(errors(&failed)[0]["requirements"].as_array().unwrap().len(), 2);
    let otherwise = format!("{steps}\n    otherwise: {{ inconclusive: neither came }}");
    assert_eq!(result(&Device::start(|heard| heard.answer(486)), &otherwise, 3)["reason"], "neither came");
}

#[test]
fn a_warning_fails_nothing_and_the_case_goes_on() {
    let steps = "  - { expect: BYE, within: 100ms, proves: 23.283/10.4.4.2/3-note }\n  - { expect: 200, at: alice, proves: 2e }";
    let passed = result(&reacting(|_| {}), steps, 0);
    assert_eq!(
        (&passed["findings"][0]["severity"], &passed["proved"]),
        (&json!("warning"), &json!(["24.883/112.1.3.2/2e"]))
    );
}

#[test]
fn trouble_in_the_preconditions_is_inconclusive_and_is_undone() {
    let device = Device::start(|heard| heard.answer(403));
    let (output, result) =
        device.run("given:\n  - { use: affiliate, with: { group: fire, users: bob } }\nsteps:\n  - { never: INVITE }");
    output.exits(3).says("preconditions were not reached");
    assert_eq!(result["verdict"], "inconclusive");
    assert!(device.heard("PUBLISH").iter().any(|text| text.contains("Expires: 0\r\n")));
}

#[test]
fn a_slip_of_form_is_a_finding_of_its_own_and_hides_no_result() {
    let failed = result(
        &telling(&["bob"], "<alert-ind>false</alert-ind>".into()),
        "  - { expect: MESSAGE, at: bob, info: { alert-ind: false }, proves: 2c-iv }",
        1,
    );
    assert!(errors(&failed).iter().all(|finding| finding["requirements"] == json!([])));
    assert_eq!(failed["proved"], json!(["24.883/112.1.3.2/2c-iv"]));
}

#[test]
fn a_captured_value_stays_text() {
    let device = telling(&["bob"], "<mc-org>a&lt;b&#13;&#10;Injected: yes</mc-org>".into());
    let steps = "  - { expect: MESSAGE, at: bob, capture: { org: { info: mc-org } } }\n  \
                 - { send: INFO, from: alice, to: fire, headers: { Subject: '${org}' }, parts: { type: text/xml, text: '<a>${org}</a>' } }\n  \
                 - { expect: 200, at: alice }";
    result(&device, steps, 0);
    let sent = &device.heard("INFO")[0];
    let (head, body) = sent.split_once("\r\n\r\n").unwrap();
    assert!(head.contains("Subject: a<b") && !head.contains("\nInjected") && body.starts_with("<a>a&lt;b"), "{sent}");
}

#[test]
fn a_step_can_change_or_replace_what_is_sent() {
    let device = reacting(|_| {});
    let steps = r#"steps:
  - { send: MESSAGE, from: alice, to: fire, uri: "sip:x@y", headers: { Accept-Contact: absent, Subject: [a, $$b] }, info: absent }
  - send: OPTIONS
    from: alice
    raw:
      text: |+
        OPTIONS sip:z SIP/2.0
        Via: SIP/2.0/UDP h;branch=z9hG4bKraw
        From: <${alice.id}>;tag=1
        To: <sip:z>
        Call-ID: raw
        CSeq: 1 OPTIONS

  - { expect: 200, at: alice, to: OPTIONS }"#;
    device.run(steps).0.exits(0);
    let message = &device.heard("MESSAGE sip:x@y ")[0];
    assert!(
        message.contains("Subject: a\r\nSubject: $b\r\n")
            && !message.contains("Accept-Contact")
            && message.ends_with("\r\n\r\n"),
        "{message}"
    );
    assert!(device.heard("OPTIONS sip:z")[0].ends_with(
        "From: <sip:alice@mcptt.example.org>;tag=1\r\nTo: <sip:z>\r\nCall-ID: raw\r\nCSeq: 1 OPTIONS\r\n\r\n"
    ));
}

#[test]
fn a_reply_other_than_200_is_the_only_one() {
    let device = telling(&["bob"], String::new());
    result(
        &device,
        "  - { wait: 300ms }\n  - { expect: MESSAGE, at: bob, reply: 486 }\n  - { send: OPTIONS, from: alice, to: fire }\n  - { expect: 200, to: OPTIONS }",
        0,
    );
    assert_eq!((device.heard("SIP/2.0 486").len(), device.heard("SIP/2.0 200").len()), (1, 0));
}

#[test]
fn a_demand_for_a_longer_session_is_met_unseen() {
    let device = Device::start(|heard| match heard.header("Session-Expires") {
        "1800" => heard.answer_with(422, "Min-SE: 3600\r\n", ""),
        _ => heard.answer(200),
    });
    device.run("steps:\n  - { send: INVITE, from: alice, to: fire }\n  - { expect: 200, at: alice }").0.exits(0);
    assert!(!device.heard("BYE").is_empty(), "the clean-up releases the call");
}

#[test]
fn a_case_that_needs_a_radio_or_a_feature_does_not_run_and_does_not_pass() {
    let device = reacting(|_| {});
    let needs_radio = result(&device, "  - { observe: call, user: radio, is: idle }", 3);
    let (output, unclaimed) = device.run(&format!("needs: [presence]\n{ASK}  - {{ expect: 200 }}"));
    output.exits(3);
    assert_eq!((&needs_radio["verdict"], &unclaimed["verdict"]), (&json!("not_run"), &json!("not_applicable")));
    assert!(device.heard("").is_empty());
}
