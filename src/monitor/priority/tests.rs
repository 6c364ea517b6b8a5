use crate::monitor::ledger::tests::{Elements, Script};
use crate::result::Direction::{Received, Sent};

const NOTHING: [&str; 0] = [];
const EMERGENCY: Elements = &[("emergency-ind", "true"), ("alert-ind", "false")];
const ENDED: Elements = &[("emergency-ind", "false")];

#[test]
fn an_earlier_case_can_have_left_an_emergency_but_a_call_does_not_slip_into_one() {
    let mut script = Script::with_members(&["alice", "bob", "carol"]);
    script.ask("INVITE", "alice", &[]);
    script.tell("INVITE", "bob", "alice", EMERGENCY);
    script.tell("INVITE", "carol", "alice", EMERGENCY);
    assert_eq!(script.broken(), NOTHING);

    let mut script = Script::with_members(&["alice", "bob", "carol"]);
    script.call(&[]);
    script.tell("INVITE", "carol", "alice", EMERGENCY);
    assert_eq!(script.broken(), ["priority.indicator", "priority.resource-priority"]);
}

#[test]
fn an_emergency_may_end_with_its_call_or_outlast_it() {
    for next in [EMERGENCY, &[]] {
        let mut script = Script::with_members(&["alice", "bob"]);
        let (alice, bob) = script.call(EMERGENCY);
        script.within(&alice, Sent, "BYE", &[]);
        script.within(&bob, Received, "BYE", &[]);
        script.wait(4_000);
        script.ask("INVITE", "alice", &[]);
        script.tell("INVITE", "bob", "alice", next);
        assert_eq!(script.broken(), NOTHING);
    }
}

#[test]
fn the_news_may_come_before_the_answer_and_a_refresh_may_repeat_how_the_call_began() {
    let mut script = Script::with_members(&["alice", "bob"]);
    let (alice, bob) = script.call(EMERGENCY);
    let cancel = script.within(&alice, Sent, "INVITE", ENDED);
    let news = script.within(&bob, Received, "INVITE", ENDED);
    script.answer(&news, 200);
    script.answer(&cancel, 200);
    script.wait(4_000);
    script.within(&bob, Received, "INVITE", EMERGENCY);
    assert_eq!(script.broken(), NOTHING);
}

#[test]
fn a_refused_cancel_ends_nothing() {
    let mut script = Script::with_members(&["alice", "bob"]);
    let (alice, bob) = script.call(EMERGENCY);
    let cancel = script.within(&alice, Sent, "INVITE", ENDED);
    script.answer(&cancel, 403);
    script.within(&bob, Received, "INVITE", ENDED);
    assert_eq!(script.broken(), ["priority.indicator", "priority.resource-priority"]);
}

#[test]
fn a_re_invite_is_not_overdue_while_the_one_before_is_unanswered() {
    let mut script = Script::with_members(&["alice", "bob"]);
    let (alice, bob) = script.call(&[]);
    let refresh = script.within(&bob, Received, "INVITE", &[]);
    let upgrade = script.within(&alice, Sent, "INVITE", EMERGENCY);
    script.answer(&upgrade, 200);
    script.wait(5_000);
    script.answer(&refresh, 200);
    script.wait(2_000);
    assert_eq!(script.broken(), NOTHING);
    script.wait(2_000);
    assert_eq!(script.broken(), ["priority.not-told"]);
}
