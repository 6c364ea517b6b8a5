//! Where the monitor must stay silent, each beside the nearest breach. The faults in `fixtures/` show the rest.

use crate::audio::{samples_in, speech};
use crate::lmr::{Action, Wav};
use crate::monitor::media::tests::{FLOOR, Rehearsal};
use crate::result::Direction::{Received, Sent};
use crate::wire::floor::Kind::*;

const NONE: [&str; 0] = [];

fn words(milliseconds: u64) -> Vec<i16> {
    let length = samples_in(std::time::Duration::from_millis(milliseconds));
    speech::voice(0).sound().iter().copied().cycle().take(length).collect()
}

fn radio_call() -> Rehearsal {
    let mut call = Rehearsal::new();
    call.call(0, "alice", "radio", FLOOR);
    call
}

#[test]
fn the_tail_of_a_buffer_may_outlast_the_call_and_the_burst() {
    let after_bye = |length| {
        let mut call = Rehearsal::with_members(&["alice"]);
        call.sip(0, Received, "BYE sip:h SIP/2.0", "BYE", None, None).sound(&words(length), &[(0, Received)]).broken()
    };
    let after_release = |length| {
        let mut call = radio_call();
        call.peer(0, Granted, "").device(0, Release, "").sound(&words(length), &[(0, Received)]).broken()
    };
    assert_eq!([after_bye(1000), after_release(1000)], [NONE, NONE]);
    assert_eq!([after_bye(2500), after_release(2500)], [["speech.after-release"], ["speech.without-floor"]]);
}

#[test]
fn silence_and_a_tone_need_no_floor() {
    let tone: Vec<_> = (0..48_000).map(|index| ((index as f32 * 0.3).sin() * 5000.0) as i16).collect();
    assert_eq!(radio_call().sound(&[0; 48_000], &[(0, Received)]).sound(&tone, &[(0, Received)]).broken(), NONE);
    assert_eq!(radio_call().sound(&words(2000), &[(0, Received)]).broken(), ["speech.without-floor"]);
}

#[test]
fn a_call_without_floor_control_needs_no_grant() {
    assert_eq!(Rehearsal::new().call(0, "alice", "radio", "").sound(&words(2000), &[(0, Received)]).broken(), NONE);
}

#[test]
fn an_announcement_on_an_idle_floor_is_no_radio() {
    let heard = |is_radio_talking| {
        let mut call = Rehearsal::with_members(&["alice"]);
        if is_radio_talking {
            call.lmr(Action::Press { user: "radio".into() });
            call.lmr(Action::Play { user: "radio".into(), wav: Wav([].into()) });
        }
        call.sound(&words(3000), &[(0, Received)]).broken()
    };
    assert_eq!(heard(false), NONE);
    assert_eq!(heard(true), ["speech.idle-floor"]);
}

#[test]
fn speech_may_overtake_its_grant() {
    let passed_on = |has_asked| {
        let mut call = Rehearsal::with_members(&["alice", "bob"]);
        if has_asked {
            call.peer(0, Request, "");
        }
        call.sound(&words(1500), &[(0, Sent), (1, Received)]).broken().contains(&"speech.intruder".to_owned())
    };
    assert_eq!([passed_on(true), passed_on(false)], [false, true]);
}

#[test]
fn a_buffering_device_may_play_a_burst_after_its_end() {
    let mut call = Rehearsal::with_members(&["alice", "bob"]);
    call.peer(0, Request, "").device(0, Granted, "priority=1").device(1, Taken, "granted-party=alice sequence=2");
    call.sound(&words(4000), &[(0, Sent)]).peer(0, Release, "").sound(&words(4000), &[(1, Received)]);
    assert_eq!(call.device(1, Idle, "sequence=3").broken(), NONE);
}

#[test]
fn the_same_words_in_two_calls_are_no_leak() {
    let heard = |ways: &[_]| {
        let mut calls = Rehearsal::new();
        calls.call(0, "alice", "fire", "").call(1, "bob", "fire", "").call(2, "carol", "ops", "");
        calls.sound(&words(1500), ways).broken()
    };
    assert_eq!(heard(&[(0, Sent), (2, Sent), (1, Received)]), NONE);
    assert_eq!(heard(&[(2, Sent), (1, Received)]), ["speech.other-call"]);
}

#[test]
fn the_calls_of_a_session_past_the_bound_are_not_compared() {
    let is_intruder_found = |calls: usize| {
        let mut call = Rehearsal::with_members(&[vec!["alice"], vec!["bob"; calls - 1]].concat());
        call.sound(&words(1500), &[(0, Sent), (1, Received)]).broken().contains(&"speech.intruder".to_owned())
    };
    assert_eq!([64, 65].map(is_intruder_found), [true, false]);
}

#[test]
fn past_the_bound_the_oldest_suspected_call_is_forgotten_and_so_reported_again() {
    let reports_among = |suspects: u32| {
        let (mut calls, others) = (radio_call(), Vec::from_iter((1..suspects).map(|leg| (leg, Received))));
        for leg in 1..suspects {
            calls.call(leg, "alice", "radio", FLOOR);
        }
        calls.sound(&words(2000), &[(0, Received)]).sound(&words(20), &others).sound(&words(2000), &[(0, Received)]);
        calls.broken().iter().filter(|rule| *rule == "speech.without-floor").count()
    };
    assert_eq!([256, 257].map(reports_among), [1, 2]);
}
