//! The server's timers, pre-emption and the start of a temporary group's call.

use super::*;
use crate::wire::floor::Indicator;

fn request(priority: u8) -> Message {
    Message::new(Kind::Request, 1).with(Field::Priority(priority))
}

fn queueing() -> Talkgroup {
    Talkgroup::new(Settings::default(), |member| member.queueing = true)
}

#[test]
fn floor_idle_is_repeated_after_a_burst_until_its_limit_or_the_next_grant() {
    let idle_again = Some(Repetition { every: Duration::from_secs(1), sendings: 3 });
    let mut call =
        Talkgroup::new(Settings { timers: Timers { idle_again, ..Timers::default() }, ..Settings::default() }, |_| {});
    assert_eq!(call.pass(2000, &[]), NOTHING);
    call.press(A, 1);
    call.release(A);
    assert_eq!(call.pass(9000, &[]), ALL_IDLE[..3].repeat(2));
    call.press(A, 1);
    call.release(A);
    call.press(B, 1);
    assert_eq!(call.pass(3000, &[B]), NOTHING);
}

#[test]
fn an_intruder_is_revoked_until_he_releases_though_he_has_fallen_silent() {
    let mut call = Talkgroup::plain();
    assert_eq!(call.pass(100, &[B]), ["b Revoke 3"]);
    assert_eq!(call.pass(2000, &[]), ["b Revoke 3", "b Revoke 3"]);
    assert_eq!(call.inject(B, Message::new(Kind::Release, 101)), ["b Idle"]);
    assert_eq!(call.pass(3000, &[]), NOTHING);
}

#[test]
fn a_revocation_stops_t1_until_more_speech_comes() {
    let ends_after = |talks_on: &[MemberId]| {
        let timers = Timers { grace: Duration::from_secs(9), ..Timers::default() };
        let mut call = Talkgroup::new(Settings { timers, ..Settings::default() }, |_| {});
        call.inject(A, request(1));
        call.inject(B, request(20));
        call.pass(1000, talks_on);
        (2..).find(|_| call.pass(1000, &[]).contains(&"b Granted".to_owned()))
    };
    assert_eq!([ends_after(&[A]), ends_after(&[])], [Some(5), Some(9)]);
}

#[test]
fn a_higher_request_displaces_neither_a_waiting_pre_emptor_nor_a_talking_one() {
    let mut call = queueing();
    call.inject(A, request(1));
    assert_eq!(call.inject(B, request(10)), ["a Revoke 4", "b QueuePositionInfo 1"]);
    assert_eq!(call.inject(C, request(20)), ["c QueuePositionInfo 2"]);
    assert_eq!(call.inject(A, Message::new(Kind::Release, 1))[0], "b Granted");
    assert_eq!(call.inject(A, request(30)), ["a QueuePositionInfo 1", "c QueuePositionInfo 2"]);
}

#[test]
fn an_upgrade_displaces_any_talker_and_a_joiner_none() {
    let mut call = queueing();
    call.inject(A, request(1));
    call.server.join_requesting(B, Member { queueing: true, ..Member::new("b") }, 101, call.now);
    assert_eq!(call.take(), ["b Taken a", "b QueuePositionInfo 1"]);
    call.server.member_mut(C).unwrap().max_priority = 1;
    call.server.request_urgently(C, 102, call.now);
    assert_eq!(call.take(), ["a Revoke 4", "c QueuePositionInfo 1", "b QueuePositionInfo 2"]);
}

#[test]
fn with_cut_in_the_latest_request_has_the_floor_at_once() {
    let mut call = Talkgroup::new(Settings { cut_in: true, ..Settings::default() }, |_| {});
    call.inject(A, request(9));
    assert_eq!(call.inject(B, request(1)), ["a Revoke 4", "b Granted", "a Taken b", "c Taken b"]);
    assert_eq!(call.speech(A), None);
}

#[test]
fn a_temporary_group_starts_with_the_highest_of_the_reported_talkers_and_the_initiator() {
    let start = |initiator, dual| {
        let mut call = Talkgroup::new(Settings::default(), |member| {
            (member.kind, member.hears) = (MemberKind::Constituent, Hears::Both);
        });
        call.server.await_constituents();
        call.server.join_requesting(A, Member { max_priority: initiator, ..Member::new("a") }, 100, call.now);
        call.server.report_talker(B, &request(3), call.now);
        call.server.report_talker(C, &request(7).with(Field::Indicator(dual)), call.now);
        assert_eq!(call.pass(9000, &[]), NOTHING);
        call.server.finish_start(call.now);
        call.take().into_iter().filter(|line| line.contains("Revoke") || line.contains("Granted")).collect::<Vec<_>>()
    };
    assert_eq!(start(7, Indicator::NONE), ["b Revoke 4", "c Granted"]);
    assert_eq!(start(8, Indicator::NONE), ["c Revoke 4", "b Revoke 4", "a Granted"]);
    assert_eq!(start(1, Indicator::DUAL_FLOOR), ["b Granted", "c Granted dual"]);
}
