//! `expect`, `never` and `one_of` mean the same for every kind of message.

use serde_json::{Value, json};

use super::{IN_CALL, outcome, play};
use crate::result::Verdict::{Fail, Inconclusive, Pass};

/// For SIP and for floor control: a stimulus, the keys that name its answer, and a slip that delays that by 2 s.
fn delayed_answers() -> [(&'static str, &'static str, Value); 2] {
    [
        (
            "{ send: OPTIONS, from: alice, to: ops }",
            "200, at: alice",
            json!({ "sends": 200, "to": "OPTIONS", "delay": "2s" }),
        ),
        (
            "{ send: Floor Request, from: alice }",
            "Floor Granted, at: alice",
            json!({ "sends-floor": "any", "delay": "2s" }),
        ),
    ]
}

#[test]
fn expect_holds_a_message_to_both_of_its_bounds() {
    for (stimulus, answer, slip) in delayed_answers() {
        for (bounds, wanted) in [
            ("within: 2010ms", (Pass, vec![])),
            ("within: 1990ms", (Fail, vec!["step.missing"])),
            ("within: 1990ms, optional: true", (Pass, vec![])),
            ("not_before: 1990ms", (Pass, vec![])),
            ("not_before: 2010ms", (Fail, vec!["step.timing"])),
        ] {
            let case = format!(
                "{IN_CALL}steps:\n  - {stimulus}\n  - {{ expect: {answer}, {bounds} }}\n  - {{ never: BYE, for: 1ms }}"
            );
            assert_eq!(outcome(&play(&case, slip.clone())), wanted, "{answer}, {bounds}");
        }
    }
}

#[test]
fn never_counts_only_what_comes_in_its_time() {
    let speech = (
        "{ send: Floor Request, from: alice }\n  - { talk: alice }",
        "RTP, at: bob",
        json!({ "sends-rtp": "any", "delay": "2s" }),
    );
    for (stimulus, answer, slip) in delayed_answers().into_iter().chain([speech]) {
        for (length, wanted) in [("1990ms", (Pass, vec![])), ("2010ms", (Fail, vec!["step.forbidden"]))] {
            let case = format!("{IN_CALL}steps:\n  - {stimulus}\n  - {{ never: {answer}, for: {length} }}");
            assert_eq!(outcome(&play(&case, slip.clone())), wanted, "{answer}, {length}");
        }
    }
}

#[test]
fn never_with_a_label_looks_back_no_further_than_its_time() {
    for (stimulus, answer, slip) in delayed_answers() {
        let labelled = stimulus.replace(" }", ", as: asked }");
        for (length, verdict) in [("1990ms", Pass), ("2010ms", Fail)] {
            let steps =
                format!("  - {labelled}\n  - wait: 2500ms\n  - {{ never: {answer}, since: asked, for: {length} }}");
            assert_eq!(play(&format!("{IN_CALL}steps:\n{steps}"), slip.clone()).verdict, verdict, "{answer}, {length}");
        }
    }
}

#[test]
fn one_of_takes_the_branch_whose_message_came_first_of_whatever_kind() {
    let [(options, ok, slow_sip), (request, granted, slow_floor)] = delayed_answers();
    let case = format!(
        "{IN_CALL}steps:\n  - {options}\n  - {request}\n  - wait: 2500ms\n  - one_of:
      - [{{ expect: {ok} }}, {{ inconclusive: sip }}]\n      - [{{ expect: {granted} }}, {{ inconclusive: floor }}]"
    );
    for (slip, first) in [(slow_floor, "sip"), (slow_sip, "floor")] {
        let result = play(&case, slip);
        assert_eq!((result.verdict, result.reason.as_deref()), (Inconclusive, Some(first)));
    }
}

#[test]
fn an_optional_step_without_a_bound_judges_its_message_whenever_that_comes() {
    let case = "steps:
  - { expect: INVITE, at: alice, optional: true, info: { session-type: chat }, reply: 486 }
  - wait: 10m
  - { lmr: call, user: radio, to: alice }
  - { expect: ACK, at: alice }";
    assert_eq!(outcome(&play(case, Value::Null)), (Fail, vec!["step.mismatch"]));
}

#[test]
fn branches_side_by_side_each_report_what_they_miss() {
    let case = format!(
        "{IN_CALL}steps:\n  - any_order:
      - {{ expect: BYE, at: alice, within: 1s }}\n      - {{ expect: Floor Granted, at: bob, within: 2s }}"
    );
    assert_eq!(outcome(&play(&case, Value::Null)), (Fail, vec!["step.missing"; 2]));
}

#[test]
fn a_step_that_the_peers_cannot_carry_out_ends_the_case_before_the_next() {
    let case = format!("{IN_CALL}steps:\n  - {{ send: CANCEL, from: alice }}\n  - {{ expect: 200, at: alice }}");
    assert_eq!(outcome(&play(&case, Value::Null)), (Inconclusive, vec!["bench.undecided"]));
}

#[test]
fn findings_past_their_bound_are_not_listed_and_still_count() {
    let checks = |severity| format!("{{ headers: {{ Via: absent }}, severity: {severity} }},");
    let checks = checks("warning").repeat(250) + &checks("error");
    let steps = format!("steps: [{{ send: OPTIONS, from: alice, to: ops }}, {{ expect: 200, checks: [{checks}] }}]");
    let result = play(&steps, Value::Null);
    assert_eq!((result.verdict, result.findings.len()), (Fail, 201));
}

#[test]
fn never_with_no_time_of_its_own_looks_back_to_its_label() {
    for (since, wanted) in [("asked", Fail), ("later", Pass)] {
        let case = format!(
            "{IN_CALL}steps:\n  - {{ send: Floor Request, from: alice, as: asked }}\n  - {{ wait: 1s, as: later }}\n  \
             - {{ never: Floor Granted, at: alice, since: {since}, for: 0s }}"
        );
        assert_eq!(play(&case, Value::Null).verdict, wanted, "{since}");
    }
}

#[test]
fn a_repeat_fits_only_a_step_that_asks_for_repeats() {
    for (repeats, wanted) in [(true, Pass), (false, Fail)] {
        let case = format!(
            "{IN_CALL}steps:\n  - {{ send: Floor Request, from: alice }}\n  - {{ expect: Floor Granted, at: alice }}\n  \
             - {{ expect: Floor Granted, at: alice, repeats: {repeats} }}"
        );
        assert_eq!(play(&case, json!({ "sends-floor": "Granted", "duplicate": true })).verdict, wanted);
    }
}

#[test]
fn a_condition_compares_numbers_and_durations_and_fails_on_an_unset_one() {
    for (condition, holds) in [
        ("9 < ${floor.pre-emptive-priority}", true),
        ("10 < ${floor.pre-emptive-priority}", false),
        ("2999ms < ${floor.grace}", true),
        ("${floor.grace} * 2 < ${floor.end-of-rtp} + 1s", false),
        ("1s < ${fire.grace} + 2s", false),
    ] {
        let case = format!("steps:\n  - {{ never: BYE, for: 1ms }}\n  - {{ expect: BYE, if: '{condition}' }}");
        assert_eq!(play(&case, Value::Null).verdict == Fail, holds, "{condition}");
    }
}
