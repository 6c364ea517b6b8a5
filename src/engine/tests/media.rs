//! The harness as the device's peer in SDP, RTP and RTCP.

use std::sync::Arc;

use serde_json::{Value, json};

use super::{IN_CALL, outcome, play, play_with};
use crate::result::Verdict::Pass;
use crate::result::{CaseResult, Direction, Packet};
use crate::suite::profile::Profile;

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

/// The reference sends none.
fn reports(result: &CaseResult) -> Vec<&Packet> {
    result.packets.iter().filter(|packet| matches!(packet.bytes[1], 200 | 201)).collect()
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
        let mut towards_alice = rewriting(200.into(), old, new);
        towards_alice["party"] = "alice".into();
        let result = play(&format!("{IN_CALL}{ALICE_TALKS}"), towards_alice);
        assert_eq!((outcome(&result), has_sent_speech(&result)), ((Pass, vec![]), is_sent), "{new}");
    }
}

#[test]
fn a_talker_and_a_listener_report_between_the_ports_above_speech_until_their_calls_end() {
    let steps = "steps:
  - { send: Floor Request, from: alice }
  - { expect: Floor Granted, at: alice }
  - { talk: alice, for: 12s }
  - { send: BYE, from: alice }
  - { send: BYE, from: bob }
  - wait: 20s";
    let result = play(&format!("{IN_CALL}{steps}"), Value::Null);
    let (reports, speech) = (reports(&result), &result.packets[0]);
    let (from_talker, from_listener): (Vec<&Packet>, Vec<_>) =
        reports.iter().partition(|report| report.bytes[1] == 200);
    assert!((2..=5).contains(&from_talker.len()) && (2..=5).contains(&from_listener.len()), "{}", reports.len());
    assert!(reports.iter().all(|report| report.micros < 12_100_000));
    let (ssrc, word) = (&speech.bytes[8..12], |bytes: &[u8]| u32::from_be_bytes(*bytes.first_chunk().unwrap()));
    for Packet { micros, hop, bytes } in from_talker {
        assert_eq!((hop.from.port(), hop.to.port()), (speech.hop.from.port() + 1, speech.hop.to.port() + 1));
        let frames = ((micros - speech.micros) / 20_000) as u32;
        let frames_by_timestamp = word(&bytes[16..]).wrapping_sub(word(&speech.bytes[4..])) / 320;
        assert!(
            &bytes[4..8] == ssrc
                && word(&bytes[20..]).abs_diff(frames) <= 2
                && frames_by_timestamp.abs_diff(frames) <= 2
        );
    }
    for report in from_listener {
        assert_eq!((report.bytes[0], &report.bytes[8..12], word(&report.bytes[12..])), (0x81, ssrc, 0));
    }
}

#[test]
fn an_offer_can_move_reports_to_the_speech_port_or_turn_them_off() {
    let case = format!("{RADIO_CALLS_ALICE}  - wait: 4s");
    for (lines, wanted) in [("a=rtcp-mux", Some((0, 0))), ("b=RS:0\r\nb=RR:0", None), ("b=RR:0", None)] {
        let result = play(&case, rewriting("INVITE".into(), "i=speech", &format!("i=speech\r\n{lines}")));
        assert!(descriptions(&result)[0].contains(lines), "{lines}");
        let parities = reports(&result).first().map(|report| (report.hop.from.port() % 2, report.hop.to.port() % 2));
        assert_eq!(parities, wanted, "{lines}");
    }
}

#[test]
fn as_a_groups_focus_the_harness_goes_by_the_members_priority() {
    let invited =
        "  - { send: INVITE, from: dispatcher, to: radio, group: police }\n  - { expect: 200, at: dispatcher }";
    let calling = "  - { lmr: call, user: radio, to: police }\n  - { expect: INVITE, at: police, reply: 200 }";
    let floor_line = |steps, only_listens: bool| {
        let mut profile = Profile::reference();
        let police = Arc::make_mut(&mut profile.population).groups.get_mut("police").unwrap();
        police.affiliated.push("radio".into());
        police.receive_only.extend(only_listens.then(|| "radio".into()));
        let result = play_with(profile, &format!("steps:\n{steps}"), Value::Null);
        descriptions(&result)[0].lines().find(|line| line.starts_with("a=fmtp:MCPTT")).unwrap().to_owned()
    };
    for steps in [invited, calling] {
        assert_eq!(floor_line(steps, false), "a=fmtp:MCPTT mc_queueing;mc_priority=5");
    }
    assert_eq!(floor_line(calling, true), "a=fmtp:MCPTT mc_queueing");
}

#[test]
fn the_dialect_puts_a_floor_ssrc_in_every_description() {
    let offers = "  - { send: INVITE, from: bob, to: ops }
  - { expect: 200, at: bob }
  - { send: re-INVITE, from: bob, sdp: { floor-params: mc_queueing } }
  - { expect: 200, at: bob }";
    for is_on in [false, true] {
        let mut profile = Profile::reference();
        profile.dialect.floor_ssrc = is_on;
        let sent = descriptions(&play_with(profile, &format!("{RADIO_CALLS_ALICE}{offers}"), Value::Null));
        let ssrcs: Vec<_> = sent.iter().filter_map(|sdp| sdp.split_once(";mc_floor_ssrc=")?.1.lines().next()).collect();
        assert_eq!((sent.len(), ssrcs.len()), (3, if is_on { 3 } else { 0 }));
        assert!(!is_on || ssrcs[0] != ssrcs[1] && ssrcs[1] == ssrcs[2], "{ssrcs:?}");
    }
}
