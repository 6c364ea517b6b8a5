use serde_json::json;

use crate::monitor::Sight;
use crate::monitor::ledger::tests::Script;
use crate::result::Direction::{Received, Sent};

const NOTHING: [&str; 0] = [];
const ALERT: &[(&str, &str)] = &[("alert-ind", "true")];

#[test]
fn a_member_who_declined_may_be_invited_again_and_one_who_rings_may_not() {
    let mut script = Script::with_members(&["alice", "bob", "carol"]);
    script.call(&[]);
    let first = script.tell("INVITE", "carol", "alice", &[]);
    script.answer(&first, 480);
    script.tell("INVITE", "carol", "alice", &[]);
    assert_eq!(script.broken(), NOTHING);
    script.tell("INVITE", "carol", "alice", &[]);
    assert_eq!(script.broken(), ["audience.second-copy"]);
}

#[test]
fn a_slow_invitation_may_come_after_the_call_but_only_once_and_in_time() {
    for (delay, user, expected) in [(1_500, "carol", 0), (1_500, "bob", 1), (4_000, "carol", 1)] {
        let mut script = Script::with_members(&["alice", "bob", "carol"]);
        let (alice, bob) = script.call(&[]);
        script.within(&alice, Sent, "BYE", &[]);
        script.within(&bob, Received, "BYE", &[]);
        script.wait(delay);
        script.tell("INVITE", user, "alice", &[]);
        assert_eq!(script.broken(), vec!["audience.after-release"; expected], "{user} after {delay} ms");
    }
}

#[test]
fn a_new_call_may_invite_a_member_whose_release_from_the_old_one_is_still_to_come() {
    let mut script = Script::with_members(&["alice", "bob"]);
    let (alice, _) = script.call(&[]);
    script.within(&alice, Sent, "BYE", &[]);
    script.call(&[]);
    assert_eq!(script.broken(), NOTHING);
}

#[test]
fn a_notification_may_cross_the_end_of_an_affiliation() {
    let mut script = Script::with_members(&["alice", "bob"]);
    script.ask("MESSAGE", "alice", ALERT);
    script.publish("bob", false);
    script.tell("MESSAGE", "bob", "alice", ALERT);
    assert_eq!(script.broken(), NOTHING);
    script.wait(4_000);
    script.ask("MESSAGE", "alice", ALERT);
    script.tell("MESSAGE", "bob", "alice", ALERT);
    assert_eq!(script.broken(), ["audience.unaffiliated"]);
}

#[test]
fn an_earlier_case_can_have_left_a_member_affiliated_unless_he_may_start_nothing() {
    let mut script = Script::with_members(&["alice", "bob"]);
    script.call(&[]);
    script.tell("INVITE", "dispatcher", "alice", &[]);
    assert_eq!(script.broken(), NOTHING);
    script.tell("INVITE", "dave", "alice", &[]);
    assert_eq!(script.broken(), ["audience.unaffiliated"]);
}

#[test]
fn the_clean_up_of_an_earlier_case_is_excused_only_at_the_start() {
    let mut script = Script::with_members(&[]);
    script.publish("bob", true);
    script.tell("MESSAGE", "bob", "dispatcher", &[("alert-ind", "false")]);
    assert_eq!(script.broken(), NOTHING);
    script.wait(4_000);
    script.tell("MESSAGE", "bob", "dispatcher", &[("alert-ind", "false")]);
    assert_eq!(script.broken(), ["audience.uncaused"]);
}

#[test]
fn a_radio_acts_unseen_unless_there_is_lmr_control() {
    let mut script = Script::with_members(&["bob"]);
    script.tell("MESSAGE", "bob", "radio", ALERT);
    assert_eq!(script.broken(), NOTHING);
    script.radio(json!({ "format": 1, "action": "affiliate", "user": "radio", "group": "fire" }));
    script.tell("MESSAGE", "bob", "radio", ALERT);
    assert_eq!(script.broken(), ["audience.uncaused"]);
}

#[test]
fn a_member_is_left_out_only_when_the_time_is_over_and_the_call_is_not() {
    for (hangs_up, expected) in [(true, 0), (false, 1)] {
        let mut script = Script::with_members(&["alice", "bob", "carol"]);
        let (alice, _) = script.call(&[]);
        script.wait(2_000);
        assert_eq!(script.broken(), NOTHING);
        if hangs_up {
            script.within(&alice, Sent, "BYE", &[]);
        }
        script.wait(2_000);
        assert_eq!(script.broken(), vec!["audience.left-out"; expected]);
    }
}

#[test]
fn nothing_is_judged_where_some_of_the_traffic_is_out_of_sight() {
    for (sight, expected) in [(Sight::Partial, 0), (Sight::Whole, 1)] {
        let mut script = Script::with_members(&[]);
        script.sight = sight;
        script.call(&[]);
        script.tell("INVITE", "outsider", "alice", &[]);
        assert_eq!(script.broken(), vec!["audience.non-member"; expected]);
    }
}
