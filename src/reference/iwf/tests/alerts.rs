use super::*;

/// `chief` has an alert and an emergency call; `ann` and `ben` have joined it, and `cal` stays outside.
fn in_emergency() -> (DrivenIwf, Dialog) {
    let mut bench = DrivenIwf::new(json!({}));
    let chief = bench.call("chief", "crew", &[("emergency-ind", "true"), ("alert-ind", "true")]);
    for (user, status) in [("ann", 200), ("ben", 200), ("cal", 486)] {
        bench.answer(user, status);
    }
    (bench, chief)
}

/// `alert-ind` and `emergency-ind`, with `-` for a missing one.
fn flags(message: Option<Message>) -> String {
    let flag =
        |message: &Message, name| Some(element(message, name)).filter(|flag| !flag.is_empty()).unwrap_or("-".into());
    message
        .map(|message| format!("{} {}", flag(&message, "alert-ind"), flag(&message, "emergency-ind")))
        .unwrap_or_default()
}

#[tokio::test]
async fn a_cancel_from_an_mcptt_user_follows_the_decision_table() {
    // The response, the re-INVITE, the MESSAGE outside the call, the receipt, and the alerts that are left.
    for (user, with_emergency, wanted) in [
        ("cal", false, ["403 true -", "", "", "", "chief"]),
        ("cal", true, ["403 true true", "", "", "", "chief"]),
        ("ben", true, ["200 - -", "- false", "- false", "true false", "chief"]),
        ("ann", false, ["200 - -", "", "false -", "false -", ""]),
        ("ann", true, ["200 - -", "", "false -", "false true", ""]),
    ] {
        let (mut bench, chief) = in_emergency();
        let elements = [("alert-ind", "false"), ("originated-by", "chief"), ("emergency-ind", "false")];
        let response = bench.message(user, &elements[..2 + usize::from(with_emergency)]);
        let got = [
            format!("{} {}", outcome(&response), flags(Some(response))),
            flags(bench.take_in(Method::Invite, &chief)),
            flags(bench.take(Method::Message, "cal")),
            flags(bench.take(Method::Message, user)),
            bench.observe("alerts", "crew"),
        ];
        assert_eq!(got, wanted, "{user} {with_emergency}");
    }
}

#[tokio::test]
async fn a_cancel_from_a_radio_follows_the_second_table() {
    // The re-INVITE, the MESSAGE outside the call with its originated-by, and the state that is left.
    for (radio, with_emergency, wanted) in [
        ("r3", false, ["", "", "", "emergency"]),
        ("r3", true, ["- false", "- false", "", "none"]),
        ("r2", false, ["", "false -", "sip:r2@iwf.test", "emergency"]),
        ("r2", true, ["", "false true", "sip:r2@iwf.test", "emergency"]),
        ("r1", true, ["false false", "false false", "", "none"]),
    ] {
        let (mut bench, chief) = in_emergency();
        bench.try_lmr(
            json!({ "action": "cancel", "user": radio, "group": "crew", "alert": true, "emergency": with_emergency }),
        );
        let outside = bench.take(Method::Message, "cal");
        let origin = outside.as_ref().map(|message| element(message, "originated-by")).unwrap_or_default();
        let got =
            [flags(bench.take_in(Method::Invite, &chief)), flags(outside), origin, bench.observe("emergency", "crew")];
        assert_eq!(got, wanted, "{radio} {with_emergency}");
    }
}

#[tokio::test]
async fn an_alert_reaches_the_other_members_and_leaves_the_emergency_state_alone() {
    let mut bench = DrivenIwf::new(json!({ "affiliated": ["ben", "r2"] }));
    assert_eq!(flags(Some(bench.message("cal", &[("alert-ind", "true")]))), "false -");
    assert_eq!(outcome(&bench.message("ann", &[("alert-ind", "true"), ("mcptt-client-id", "urn:uuid:1")])), "200");
    assert_eq!(element(&bench.take(Method::Message, "ben").unwrap(), "mcptt-calling-user-id"), "sip:ann@mc.test");
    assert_eq!(element(&bench.take(Method::Message, "ann").unwrap(), "mcptt-client-id"), "urn:uuid:1");
    assert_eq!([bench.observe("notices", "r2"), bench.observe("emergency", "crew")], ["alert", "none"]);
    bench.message("ann", &[("alert-ind", "false")]);
    assert_eq!([bench.observe("alerts", "crew"), bench.observe("affiliations", "ann")], ["", ""]);
}

#[tokio::test]
async fn an_emergency_prevails_over_imminent_peril_and_ends_by_re_invite() {
    let (mut bench, mut chief) = in_emergency();
    let mut reinvite = |elements| {
        let mut draft = chief.request(Method::Invite);
        bench.fill(&mut draft, elements);
        let response = bench.ask(draft);
        chief.on_response(&response);
        bench.send(chief.ack(&response));
        [outcome(&response), flags(bench.take_in(Method::Info, &chief)), bench.observe("emergency", "crew")]
    };
    assert_eq!(reinvite(&[("imminentperil-ind", "true")]), ["200 149", "- true", "emergency"]);
    assert_eq!(reinvite(&[("emergency-ind", "false"), ("alert-ind", "false")]), ["200", "", "none"]);
    assert_eq!(bench.observe("alerts", "crew"), "");
}
