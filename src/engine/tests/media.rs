//! The harness as the device's peer in SDP, RTP and RTCP.

use serde_json::{Value, json};

use super::{IN_CALL, outcome, play};
use crate::result::Verdict::Pass;
use crate::result::{CaseResult, Direction};

const RADIO_CALLS_ALICE: &str = "steps:
  - { lmr: call, user: radio, to: alice }
  - { expect: INVITE, at: alice, reply: 200 }
  - { expect: ACK, at: alice }
";
const ALICE_TALKS: &str = "steps:
  - { send: Floor Request, from: alice }
  - { expect: Floor Granted, at: alice }
  - { talk: alice, for: 1s }
";

/// The reference writes `new` for `old` in the messages of this kind.
fn rewriting(sends: Value, old: &str, new: &str) -> Value {
    json!({ "sends": sends, "replace": { "pattern": old, "with": new } })
}

/// Each SDP that the harness sent.
fn descriptions(result: &CaseResult) -> Vec<String> {
    let sent = result.trace.iter().filter(|entry| entry.direction == Direction::Sent && !entry.repeat);
    sent.filter_map(|entry| Some(String::from_utf8_lossy(&entry.bytes).split_once("v=0\r\n")?.1.to_owned())).collect()
}

fn has_sent_speech(result: &CaseResult) -> bool {
    result.trace.iter().any(|entry| entry.direction == Direction::Sent && entry.summary.starts_with("RTP"))
}

#[test]
fn an_answer_mirrors_the_direction_and_the_next_offer_holds_nothing() {
    let case = format!("{RADIO_CALLS_ALICE}  - {{ send: re-INVITE, from: alice }}\n  - {{ expect: 200, at: alice }}");
    for (offered, answered) in [("sendonly", "a=recvonly"), ("recvonly", "a=sendonly"), ("inactive", "a=inactive")] {
        let result = play(&case, rewriting("INVITE".into(), "sendrecv", offered));
        let [answer, offer] = &descriptions(&result)[..] else { panic!("{:?}", outcome(&result)) };
        assert!(answer.contains(answered) && answer.contains(" 1 IN IP4"), "{answer}");
        assert!(!offer.contains(answered) && offer.contains(" 2 IN IP4"), "{offer}");
    }
}

#[test]
fn no_speech_goes_to_a_device_that_holds_the_call() {
    for (old, new, is_sent) in [
        ("sendrecv", "recvonly", true),
        ("sendrecv", "sendonly", false),
        ("sendrecv", "inactive", false),
        ("i=speech", "i=speech\r\nc=IN IP4 0.0.0.0", false),
    ] {
        let result = play(&format!("{IN_CALL}{ALICE_TALKS}"), rewriting(200.into(), old, new));
        assert_eq!((outcome(&result), has_sent_speech(&result)), ((Pass, vec![]), is_sent), "{new}");
    }
}
