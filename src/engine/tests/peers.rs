//! What the peers do without being told, and the order of the events that they give.

use serde_json::{Value, json};

use super::{IN_CALL, outcome, play, play_with, times_sent};
use crate::result::TraceKind;
use crate::result::Verdict::{Fail, Pass};
use crate::suite::profile::Profile;

#[test]
fn unanswered_requests_are_repeated_as_rfc_3261_says_and_then_given_up() {
    let silence = |method: &str| {
        let case = format!(
            "steps:\n  - {{ send: {method}, from: alice, to: ops }}\n  - {{ expect: 200, at: alice, within: 1m }}"
        );
        let result = play(&case, json!({ "receives": method, "drop": true }));
        assert_eq!(outcome(&result), (Fail, vec!["step.missing"]));
        times_sent(&result, method)
    };
    assert_eq!(silence("INVITE"), [0, 5, 15, 35, 75, 155, 315]);
    assert_eq!(silence("OPTIONS"), [0, 5, 15, 35, 75, 115, 155, 195, 235, 275, 315]);
}

#[test]
fn a_call_whose_200_is_never_acknowledged_is_ended() {
    let case = "steps:\n  - { lmr: call, user: radio, to: alice }\n  - { expect: INVITE, at: alice, reply: 200 }\n  - wait: 40s";
    assert_eq!(times_sent(&play(case, json!({ "sends": "ACK", "drop": true })), "BYE"), [320]);
}

#[test]
fn a_message_comes_ahead_of_what_it_causes() {
    let case = "steps:\n  - { lmr: call, user: radio, to: alice }\n  - { expect: INVITE, at: alice, reply: 486 }\n  - { expect: ACK, at: alice }";
    let trace = play(case, Value::Null).trace;
    let sip = trace.iter().filter(|entry| entry.kind == TraceKind::Sip);
    let seen: Vec<_> =
        sip.map(|entry| format!("{} {}", entry.party.as_deref().unwrap_or("-"), entry.summary)).collect();
    assert_eq!(seen, ["alice INVITE", "alice 100 Trying (INVITE)", "alice 486 Busy Here (INVITE)", "alice ACK"]);
    assert!(trace.is_sorted_by_key(|entry| entry.micros));
}

#[test]
fn a_burst_is_one_entry_each_way_with_a_packet_every_20_ms() {
    let steps = "  - { send: Floor Request, from: alice }\n  - { expect: Floor Granted, at: alice }\n  - { talk: alice, for: 2s }";
    let result = play(&format!("{IN_CALL}steps:\n{steps}"), Value::Null);
    let speech = result.trace.iter().filter(|entry| entry.kind == TraceKind::Speech);
    let seen: Vec<_> = speech.map(|entry| (entry.party.as_deref().unwrap(), entry.summary.as_str())).collect();
    assert_eq!(seen, [("alice", "RTP, AMR-WB, 100 packets"), ("bob", "RTP, AMR-WB, 100 packets")]);
}

#[test]
fn a_release_that_is_not_confirmed_is_waited_for_once_and_reported() {
    let result =
        play(&format!("{IN_CALL}steps:\n  - {{ never: BYE, for: 1s }}"), json!({ "receives": "BYE", "drop": true }));
    assert_eq!((outcome(&result), result.seconds.round()), ((Pass, vec!["clean-up.incomplete"]), 4.0));
}

#[test]
fn group_documents_are_fetched_in_memory_too() {
    let mut profile = Profile::reference();
    profile.group_management.serve = true;
    let result = play_with(profile, &format!("{IN_CALL}steps:\n  - {{ never: BYE }}"), Value::Null);
    let notes: Vec<_> =
        result.trace.iter().filter(|entry| entry.kind == TraceKind::Note).map(|entry| &entry.summary).collect();
    assert_eq!(outcome(&result), (Pass, vec![]));
    assert_eq!(notes, ["group document sip:ops@iwf.example.org was asked for: 200 OK", "clean-up"]);
}

#[test]
fn a_call_past_the_bound_of_a_case_is_refused() {
    let is_refused_after = |calls: usize| {
        let earlier = "  - { send: INVITE, from: alice, to: closed }\n  - { expect: 403, at: alice }\n".repeat(calls);
        let last = "  - { lmr: call, user: radio, to: alice }\n  - { expect: INVITE, at: alice, reply: 200 }";
        let result = play(&format!("steps:\n{earlier}{last}"), Value::Null);
        assert_eq!(times_sent(&result, "INVITE").len(), calls, "{:?}", outcome(&result));
        !times_sent(&result, "486 Busy Here (INVITE)").is_empty()
    };
    assert_eq!([255, 256].map(is_refused_after), [false, true]);
}

#[test]
fn after_three_retries_the_491_is_the_answer() {
    let case = format!("{IN_CALL}steps:\n  - {{ send: re-INVITE, from: alice }}\n  - {{ expect: 200, at: alice }}");
    let result = play(&case, json!({ "receives": "re-INVITE", "answer": 491 }));
    let refusals = result.trace.iter().filter(|entry| entry.summary.starts_with("491") && !entry.repeat);
    assert_eq!((result.verdict, refusals.count()), (Fail, 4), "{:?}", result.findings);
    assert!(result.findings.iter().any(|finding| finding.text.contains("491")), "{:?}", result.findings);
}
