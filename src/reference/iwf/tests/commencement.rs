use super::*;

fn needing_ben(on_timeout: &str) -> DrivenIwf {
    DrivenIwf::new(json!({ "required": ["ben"], "acknowledgement-timeout": "8s", "on-timeout": on_timeout }))
}

#[tokio::test]
async fn the_caller_waits_for_the_minimum_number_and_the_required_members() {
    let mut bench = DrivenIwf::new(json!({ "required": ["ben"], "minimum-to-start": 2 }));
    let invite = bench.invite("chief", "crew", &[]);
    bench.answer("ben", 200);
    assert_eq!(bench.verdict(&invite), None);
    bench.answer("ann", 200);
    assert_eq!(outcome(&bench.confirm(&invite).1), "200");
}

#[tokio::test]
async fn at_the_timeout_the_call_proceeds_and_names_who_is_missing() {
    let mut bench = needing_ben("proceed");
    let invite = bench.invite("chief", "crew", &[]);
    bench.wait(7.9);
    assert_eq!(bench.verdict(&invite), None);
    bench.wait(0.2);
    let (dialog, response) = bench.confirm(&invite);
    assert_eq!(outcome(&response), "200 111");
    assert_eq!(element(&bench.take_in(Method::Info, &dialog).unwrap(), "non-acknowledged-user"), "sip:ben@mc.test");
}

#[tokio::test]
async fn a_call_is_abandoned_at_the_timeout_or_with_the_status_of_a_required_member() {
    for (status, wanted) in [(180, "480 112"), (486, "486 112")] {
        let mut bench = needing_ben("abandon");
        let invite = bench.invite("chief", "crew", &[]);
        let ann = bench.answer("ann", 200);
        bench.answer("ben", status);
        bench.wait(8.0);
        assert_eq!(outcome(&bench.verdict(&invite).unwrap()), wanted);
        assert!(bench.take_in(Method::Bye, &ann).is_some());
        bench.assert_holds_nothing();
    }
}

#[tokio::test]
async fn a_required_member_who_is_not_affiliated_is_affiliated_for_the_call_only_where_the_group_says_so() {
    let mut bench = DrivenIwf::new(json!({ "affiliated": ["ann"], "required": ["r2"] }));
    let mut without = bench.call("ann", "crew", &[]);
    assert_eq!(bench.observe("affiliations", "r2"), "");
    bench.hang_up(&mut without);
    bench.lmr(json!({ "action": "configure", "group": "crew", "settings": { "temporary-affiliation": true } }));
    let mut dialog = bench.call("ann", "crew", &[]);
    assert_eq!(bench.observe("affiliations", "r2"), "crew");
    bench.hang_up(&mut dialog);
    assert_eq!(bench.observe("affiliations", "r2"), "");
}

#[tokio::test]
async fn members_in_the_area_acknowledge_by_hand_or_by_presence() {
    let mut bench = DrivenIwf::new(json!({ "affiliated": ["ann", "r2"], "required-area": "harbour" }));
    bench.lmr(json!({ "action": "configure", "user": "r2", "settings": { "acknowledges": "manual" } }));
    bench.lmr(json!({ "action": "move", "user": "r2", "area": "harbour" }));
    let invite = bench.invite("ann", "crew", &[]);
    assert_eq!(bench.verdict(&invite), None);
    bench.lmr(json!({ "action": "answer", "user": "r2" }));
    let (mut dialog, _) = bench.confirm(&invite);
    bench.hang_up(&mut dialog);

    bench.lmr(json!({ "action": "configure", "group": "crew", "settings": { "presence-counts": true } }));
    bench.lmr(json!({ "action": "presence", "user": "r2", "present": false }));
    let invite = bench.invite("ann", "crew", &[]);
    assert_eq!(bench.verdict(&invite), None);
    bench.lmr(json!({ "action": "presence", "user": "r2", "present": true }));
    bench.confirm(&invite);
}

#[tokio::test]
async fn a_radio_can_stop_waiting_and_learns_who_is_missing() {
    let mut bench = DrivenIwf::new(json!({ "affiliated": ["ann", "ben", "r1"], "required": ["ben"] }));
    bench.lmr(json!({ "action": "call", "user": "r1", "to": "crew" }));
    bench.answer("ann", 486);
    assert_eq!(bench.observe("call", "r1"), "calling");
    bench.lmr(json!({ "action": "convert", "user": "r1" }));
    assert_eq!([bench.observe("call", "r1"), bench.observe("missing-members", "r1")], ["active", "ann ben"]);
}

#[tokio::test]
async fn the_conditions_apply_again_when_the_priority_changes() {
    let mut bench = DrivenIwf::new(json!({
        "affiliated": ["ben", "r1"], "required": ["ben"], "continuation": true, "acknowledgement-timeout": "8s",
    }));
    bench.lmr(json!({ "action": "call", "user": "r1", "to": "crew" }));
    let ben = bench.answer("ben", 200);
    bench.lmr(json!({ "action": "upgrade", "user": "r1", "imminent-peril": true }));
    let reinvite = bench.take_in(Method::Invite, &ben).unwrap();
    bench.respond(&reinvite, 200);
    bench.wait(10.0);
    assert_eq!(bench.observe("call", "r1"), "active");
    bench.lmr(json!({ "action": "upgrade", "user": "r1", "emergency": true }));
    bench.wait(10.0);
    assert_eq!(bench.observe("call", "r1"), "idle");
    bench.assert_holds_nothing();
}

#[tokio::test]
async fn only_an_administrator_changes_settings_and_a_reset_undoes_that() {
    let mut bench = DrivenIwf::new(json!({}));
    let by = |user| json!({ "action": "configure", "group": "crew", "by": user, "settings": { "disabled": true } });
    assert!(matches!(bench.try_lmr(by("r2")), Reply::Refused(_)));
    bench.lmr(by("r1"));
    assert_eq!(outcome(&bench.ask(bench.request(Method::Invite, "ann", "crew", &[]))), "403 115");
    bench.lmr(json!({ "action": "reset" }));
    bench.call("ann", "crew", &[]);
}
