//! A slow gateway: what is measured of it, how its timers are judged, and what the clean-up leaves in it.

use std::sync::Arc;

use serde_json::{Value, json};

use super::{IN_CALL, outcome, play_first};
use crate::population::Period;
use crate::result::Verdict::{Fail, Pass};
use crate::result::{CaseResult, Direction, Measurement};
use crate::suite::Suite;
use crate::suite::profile::Profile;

const TO_RADIO: &str = "steps:
  - { use: private-call-to-radio, with: { user: alice, radio: radio } }
  - { send: Floor Request, from: alice }
  - { talk: alice, sample: 1, heard_by: radio }
";

/// From a file, so that the case has the built-in fragments.
fn play_with(profile: Profile, case: &str, slip: Value) -> CaseResult {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("case.yaml"), format!("id: trial\npurpose: A trial.\n{case}")).unwrap();
    let suite = Suite::load(Some(folder.path()), &profile).unwrap_or_else(|problems| panic!("{problems}"));
    play_first(&suite, profile, slip)
}

fn play(case: &str, slip: Value) -> CaseResult {
    play_with(Profile::reference(), case, slip)
}

fn measured<'r>(result: &'r CaseResult, name: &str) -> &'r Measurement {
    let found = result.measurements.iter().find(|measurement| measurement.name.starts_with(name));
    found.unwrap_or_else(|| panic!("no {name}: {:?}", outcome(result)))
}

fn assert_delay(result: &CaseResult, wanted: f64, is_exact: bool) {
    let delay = measured(result, "mouth-to-ear");
    assert!((delay.value - wanted).abs() <= 40.0 && delay.name.ends_with("at least") != is_exact, "{delay:?}");
}

#[test]
fn a_late_recorder_or_channel_does_not_change_the_delay_and_a_buffer_does() {
    assert_delay(&play(TO_RADIO, json!({ "action": "record", "delay": "1s" })), 0.0, true);
    assert_delay(&play(TO_RADIO, json!({ "media": "channel", "delay": "1s" })), 0.0, true);
    assert_delay(&play(TO_RADIO, json!({ "audio": "to-radio", "delay": "1s" })), 1000.0, true);
}

#[test]
fn a_delay_that_slow_replies_leave_in_doubt_is_marked() {
    let slow = |action: &[&str]| json!({ "action": action, "delay": "1s", "blocks": true });
    assert_delay(&play(TO_RADIO, slow(&["record"])), 0.0, true);
    assert_delay(&play(TO_RADIO, slow(&["recording"])), 0.0, true);
    assert_delay(&play(TO_RADIO, slow(&["record", "recording"])), 0.0, false);
    let from_radio = "steps:
  - { use: private-call-to-radio, with: { user: alice, radio: radio } }
  - { lmr: press, user: radio }
  - { talk: radio, sample: 1, heard_by: alice }";
    assert_delay(&play(from_radio, slow(&["play"])), 0.0, false);
}

#[cfg(feature = "pesq")]
#[test]
fn a_clipped_second_costs_no_quality_unless_the_profile_allows_none() {
    let case = format!("{TO_RADIO}  - {{ score: pesq, at_least: 2.7 }}");
    let score = |allowed, slip| {
        let mut profile = Profile::reference();
        profile.timers.channel = Period::from_secs(allowed);
        measured(&play_with(profile, &case, slip), "PESQ, mean").value
    };
    let clipping = json!({ "media": "channel", "delay": "1s" });
    let (plain, allowed, forbidden) = (score(1, Value::Null), score(1, clipping.clone()), score(0, clipping));
    assert!((plain - allowed).abs() < 0.1 && forbidden < plain - 0.2, "{plain} {allowed} {forbidden}");
}

#[test]
fn twelve_frames_and_pauses_add_the_wait_for_a_packet_and_no_loss_or_jitter() {
    let steps = "steps:
  - { send: Floor Request, from: alice }
  - { expect: Floor Granted, at: alice }
  - { talk: alice, sample: 2, heard_by: bob }";
    let result = play(&format!("{IN_CALL}{steps}"), json!({ "sends-rtp": "any", "pack": 12, "dtx": true }));
    assert_delay(&result, 230.0, true);
    assert_eq!(measured(&result, "loss").value, 0.0);
    assert!(measured(&result, "jitter").value < 5.0, "{:?}", result.measurements);
}

#[test]
fn a_timer_may_start_at_any_time_between_two_labels() {
    let verdict = |timer: &str, started_by: &str| {
        let case = format!(
            "steps:
  - {{ use: group-call, with: {{ group: short-call, caller: alice, joined: [bob] }} }}
  - {{ expect: BYE, at: bob, after: {timer}, since: call-start, started_by: {started_by} }}"
        );
        // The call is answered after one second, and ends after five.
        play(&case, json!({ "receives": "INVITE", "delay": "1s" })).verdict
    };
    assert_eq!(["3s", "4s", "5s", "6s"].map(|timer| verdict(timer, "call-answered")), [Fail, Pass, Pass, Fail]);
    assert_eq!(verdict("4s", "call-start"), Fail);
}

#[test]
fn the_clean_up_ends_imminent_peril_on_a_device_that_waits_for_a_member() {
    let mut profile = Profile::reference();
    Arc::make_mut(&mut profile.population).groups.get_mut("fire").unwrap().minimum_to_start = 1;
    let case = "steps:
  - use: group-call
    with: { group: fire, caller: alice, joined: [bob], info: { imminentperil-ind: true }, peril: true }
  - { expect: BYE, at: bob }";
    let result = play_with(profile, case, Value::Null);
    let received = result.trace.iter().filter(|entry| entry.direction == Direction::Received);
    let last_invite = received.rev().find(|entry| entry.bytes.starts_with(b"INVITE ")).unwrap();
    let info = crate::wire::mcptt::Info::of(&crate::wire::sip::Message::parse(&last_invite.bytes).unwrap()).unwrap();
    assert_eq!((result.verdict, info.flag("imminentperil-ind")), (Fail, Some(false)));
    assert!(!outcome(&result).1.iter().any(|rule| rule.starts_with("clean")), "{:?}", outcome(&result));
}
