use serde_json::json;

use super::*;
use crate::{
    check::{Severity, SourceLine},
    report::examples::{case, failing, received, request, run_of},
    result::{TraceEntry, TraceKind},
};

/// The cases of each cause.
fn grouped(cases: Vec<CaseResult>) -> Vec<String> {
    let ids = |cause: &Cause| Vec::from_iter(cause.cases.iter().map(|case| case.id.as_str())).join(" ");
    causes(&with_parties(cases)).iter().map(ids).collect()
}

fn with_parties(cases: Vec<CaseResult>) -> Run {
    let mut run = run_of(cases);
    let user = |id: &str, home| json!({ "id": id, "home": home });
    run.header.profile = json!({
        "users": { "alice": user("sip:alice@m", "mcptt"), "bob": user("sip:bob@m", "mcptt"), "radio": user("sip:radio@i", "iwf") },
        "groups": { "fire": { "id": "sip:fire@i" } },
        "pool": { "ids": { "radio": "70{n}" } },
    });
    run
}

/// Each case has a file, a line and a requirement of its own.
fn finding(id: &str, rule: &str, text: &str) -> Finding {
    Finding {
        requirements: vec![format!("x/{id}")],
        source: vec![SourceLine { file: format!("{id}.yaml"), line: id.len() as _ }],
        ..Finding::new(rule.into(), Severity::Error, text)
    }
}

fn failed(id: &str, rule: &str, text: &str) -> CaseResult {
    CaseResult { findings: vec![finding(id, rule, text)], ..case(id, Verdict::Fail) }
}

fn wrong(id: &str, at: &str, wanted: &str, got: &str) -> CaseResult {
    let mut case = failed(id, "step.mismatch", "the INVITE for alice is not as wanted");
    (case.findings[0].mismatches, case.findings[0].message) = (vec![Mismatch::new(at, wanted, got)], Some(1));
    case
}

fn answered(id: &str, wanted: &str, got: &str) -> CaseResult {
    let summary = format!("{} (INVITE)", got.split(',').next().unwrap());
    CaseResult { trace: vec![received(TraceKind::Sip, &summary, "")], ..wrong(id, "status", wanted, got) }
}

fn undecided(id: &str, verdict: Verdict, reason: &str) -> CaseResult {
    CaseResult { reason: Some(reason.into()), ..case(id, verdict) }
}

fn in_precondition(mut case: CaseResult) -> CaseResult {
    case.reason = Some(format!("the preconditions were not reached: {}", case.findings[0].text));
    CaseResult { verdict: Verdict::Inconclusive, ..case }
}

#[test]
fn values_that_differ_only_by_call_do_not_split_a_cause() {
    for (at, [one, other]) in [
        ("header Contact", ["<sip:session-1@10.0.0.1:40001>", "<sip:gs-47c74b05bd@10.0.0.1:5070>"]),
        ("header To", ["<sip:alice@m>;tag=abc", "<sip:bob.17@m>;tag=9"]),
        ("info mcptt-calling-user-id", ["sip:7012@i", "sip:alice@m"]),
        ("info mcptt-client-id", ["urn:uuid:dc8e2975-4951-8206", "urn:uuid:17e127e3-245e-877b"]),
        ("field sequence", ["5", "6"]),
    ] {
        assert_eq!(
            grouped(vec![wrong("a", at, "sip:bob@m", one), wrong("bb", at, "sip:radio@i", other)]),
            ["a bb"],
            "{at}"
        );
    }
    let echo = |id, call_id: &str| CaseResult {
        trace: vec![received(
            TraceKind::Sip,
            "BYE",
            request("BYE", "").replace("Call-ID: 1", &format!("Call-ID: {call_id}")),
        )],
        ..failed(id, "sip.response.echo", &format!("The response has Call-ID `{call_id}`."))
    };
    assert_eq!(grouped(vec![echo("a", "lettersonly"), echo("b", "others@host")]), ["a b"]);
    let taken = |id, text| failed(id, "floor-state.taken", text);
    assert_eq!(
        grouped(vec![taken("a", "Taken 3 to alice names bob"), taken("b", "Taken 14 to fire names alice")]),
        ["a b"]
    );
}

#[test]
fn another_element_value_message_or_rule_is_another_cause() {
    let in_message = |mut case: CaseResult| {
        case.trace[0].summary = "MESSAGE".into();
        case
    };
    let cases = vec![
        wrong("a", "field cause", "3", "1"),
        wrong("b", "field cause", "3", "2"),
        wrong("c", "field cause", "4", "1"),
        wrong("d", "field priority", "3", "1"),
        in_message(wrong("e", "field cause", "3", "1")),
        wrong("f", "info mcptt-calling-user-id", "sip:bob@m", "sip:alice@m"),
        wrong("g", "info mcptt-calling-user-id", "sip:bob@m", "sip:fire@i"),
        wrong("h", "info mcptt-calling-user-id", "sip:bob@m", "sip:bob@elsewhere"),
        failed("i", "sip.header.missing", "The message has no Max-Forwards."),
        failed("j", "sip.header.missing", "The message has no Via."),
        failed("k", "mcptt.contact", "Contact lacks +g.3gpp.mcptt."),
        failed("l", "mcptt.contact", "Contact lacks +g.3gpp.icsi-ref."),
        failed("m", "speech.lost", "radio was not heard at alice"),
        failed("n", "speech.lost", "alice was not heard at radio"),
    ];
    assert_eq!(grouped(cases).len(), 14);
}

#[test]
fn two_defects_in_one_message_stay_two_and_every_rule_that_sees_one_counts_once() {
    let mut both = failing("b");
    both.findings[0].mismatches.push(Mismatch::new("header Via", "x", "y"));
    let mut echoed = failing("c");
    let vague = vec![Mismatch::new("info emergency-ind", "a value that fits", "false")];
    let echo = Finding {
        mismatches: vague,
        clause: Some("1".into()),
        message: Some(1),
        ..finding("c", "priority.indicator", "no")
    };
    echoed.findings.insert(0, echo.clone());
    let by_monitor = CaseResult { findings: vec![echo], ..failing("d") };
    let run = with_parties(vec![failing("a"), both, echoed, by_monitor]);
    let [wide, narrow] = &causes(&run)[..] else { panic!() };
    assert_eq!((wide.cases.len(), wide.rules(), wide.within), (4, vec!["step.mismatch", "priority.indicator"], None));
    assert_eq!((&*narrow.example().id, narrow.within), ("b", Some(0)));
    assert_eq!(narrow.text(), "The INVITE at alice differs (header Via: wanted x, got y)");
}

#[test]
fn a_missing_message_is_one_cause_only_if_the_device_never_sends_it() {
    let missed = |id, party| {
        failed(id, "step.missing", &format!("BYE for {party} did not come within 3s; instead came the ACK"))
    };
    let cases =
        || vec![missed("a", "alice"), missed("b", "bob"), missed("c", "alice"), in_precondition(missed("d", "bob"))];
    assert_eq!(grouped(cases()), ["a b c d"]);
    let bye = |party: &str| TraceEntry { party: Some(party.into()), ..received(TraceKind::Sip, "BYE", "") };
    let sends_it = CaseResult { trace: vec![bye("alice"), bye("bob")], ..case("e", Verdict::Pass) };
    assert_eq!(grouped([cases(), vec![sends_it]].concat()), ["a", "b", "c", "d"]);
    assert_eq!(grouped(vec![missed("a", "alice"), missed("b", "alice")]), ["a", "b"]);
}

#[test]
fn each_check_that_a_device_leaves_out_is_a_defect_of_its_own() {
    assert_eq!(grouped(["a", "b", "c", "d"].map(|id| answered(id, "403", "200 OK")).into()), ["a", "b", "c", "d"]);
}

#[test]
fn a_refusal_is_the_cause_of_what_then_does_not_come_and_of_preconditions_that_are_not_reached() {
    let text = "INVITE for bob did not come within 3s; instead came the 403 Forbidden (INVITE) for alice (message 4, warning \"141 who\")";
    let refused = |id, warning| answered(id, "200", &format!("403 Forbidden, warning \"{warning}\""));
    let cases = vec![
        in_precondition(failed("a", "step.missing", text)),
        in_precondition(refused("b", "141 who")),
        refused("c", "141 who"),
        in_precondition(refused("d", "120 not affiliated")),
    ];
    assert_eq!(grouped(cases.clone()), ["a b c", "d"]);
    let run = with_parties(cases);
    let [one, other] = &causes(&run)[..] else { panic!() };
    assert_eq!((one.effect, &*one.example().id, one.requirements()), (Effect::Fail, "c", vec!["x/c"]));
    assert_eq!((other.effect, other.requirements()), (Effect::Inconclusive, vec![]));
}

#[test]
fn a_broken_adapter_is_one_cause_whatever_it_was_asked_and_whatever_it_babbles() {
    let broken = |id, action: &str, why: &str| {
        undecided(id, Verdict::Error, &format!("LMR control could not `{action}`: LMR control {why}"))
    };
    let garbage = |text| format!("gave a reply that cannot be used: it is not JSON (at 1): `{text}`");
    let run = with_parties(vec![
        broken("a", "reset", &garbage("foo")),
        broken("b", "call user=radio", &garbage("bar")),
        broken("c", "reset", "cannot be reached: refused"),
        undecided("d", Verdict::Inconclusive, "the harness itself fell behind by 1187 ms"),
        undecided("e", Verdict::Inconclusive, "the harness itself fell behind by 90 ms"),
        case("f", Verdict::NotRun),
    ]);
    let causes = causes(&run);
    let told: Vec<_> = causes.iter().map(|it| (it.effect, it.cases.len(), it.hint(&run.header).is_some())).collect();
    assert_eq!(told, [(Effect::Error, 2, true), (Effect::Error, 1, true), (Effect::Inconclusive, 2, false)]);
}

#[test]
fn a_device_that_is_down_is_one_cause_side_by_side_too() {
    let down = "the device cannot be reached at 10.0.0.1:5060 over UDP: it does not answer";
    let beside = format!("the case was not decided side by side, and it could not be judged alone: {down}");
    assert_eq!(
        grouped(vec![undecided("a", Verdict::Inconclusive, &beside), undecided("b", Verdict::Error, down)]),
        ["a b"]
    );
}

#[test]
fn a_warning_is_never_part_of_a_failure() {
    let warned = |id| {
        let mut case = CaseResult { verdict: Verdict::Pass, ..failing(id) };
        case.findings[0].severity = Severity::Warning;
        case
    };
    assert_eq!(grouped(vec![warned("a"), warned("b"), failing("c")]), ["c", "a b"]);
}

#[test]
fn only_what_the_next_run_would_not_repeat_is_unrepeatable() {
    for (at, got) in [
        ("time", "after 1850ms"),
        ("field ssrc", "7"),
        ("header To", "<a>;tag=x"),
        ("header Contact", "<sip:10.0.0.1:40001>"),
    ] {
        assert!(is_unrepeatable(at, got), "{got}");
    }
    for (at, got) in [
        ("header Expires", "3600"),
        ("field ssrc", "(absent)"),
        ("header Contact", "<sip:radio-2@10.0.0.1:5070>;+g.3gpp.mcptt"),
    ] {
        assert!(!is_unrepeatable(at, got), "{got}");
    }
}
