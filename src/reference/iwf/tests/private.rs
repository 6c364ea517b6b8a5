use super::*;

fn invitation(bench: &mut DrivenIwf, radio: &str, wishes: Value) -> Message {
    let mut call = json!({ "action": "call", "user": radio, "to": "ann" });
    call.as_object_mut().unwrap().extend(wishes.as_object().unwrap().clone());
    bench.lmr(call);
    bench.take(Method::Invite, "ann").unwrap()
}

#[tokio::test]
async fn the_private_call_timer_runs_from_the_invite() {
    let mut bench = DrivenIwf::new(json!({}));
    let invite = invitation(&mut bench, "r1", json!({ "mode": "manual" }));
    assert_eq!(invite.request_uri(), Some("sip:participating@mc.test"));
    assert_eq!(invite.header(Header::AnswerMode), Some("Manual"));
    bench.respond(&invite, 180);
    assert_eq!(bench.observe("call", "r1"), "ringing-back");
    bench.wait(20.0);
    let dialog = bench.respond(&invite, 200);
    assert_eq!(bench.observe("call", "r1"), "active");
    bench.wait(39.9);
    assert!(bench.take_in(Method::Bye, &dialog).is_none());
    bench.wait(0.2);
    assert!(bench.take_in(Method::Bye, &dialog).is_some());
    assert_eq!(bench.observe("notices", "r1"), "callee-reached time-limit-reached call-ended");
    bench.assert_holds_nothing();
}

#[tokio::test]
async fn the_emergency_private_call_state_outlasts_the_call_until_it_is_cancelled() {
    let mut bench = DrivenIwf::new(json!({}));
    let mut shown = |wishes| {
        let invite = invitation(&mut bench, "r1", wishes);
        let mut dialog = bench.respond(&invite, 200);
        let priority = invite.header(Header::ResourcePriority).unwrap_or_default().to_owned();
        if element(&invite, "emergency-ind").is_empty() {
            bench.lmr(json!({ "action": "cancel", "user": "r1", "emergency": true }));
            let reinvite = bench.take_in(Method::Invite, &dialog).unwrap();
            bench.respond(&reinvite, 200);
        }
        bench.hang_up(&mut dialog);
        [priority, element(&invite, "emergency-ind"), element(&invite, "alert-ind")]
    };
    assert_eq!(shown(json!({ "emergency": true, "alert": true })), ["mcpttq.11", "true", "true"]);
    assert_eq!(shown(json!({ "emergency": true })), ["mcpttq.11", "true", "false"]);
    assert_eq!(shown(json!({})), ["mcpttq.11", "", ""]);
    assert_eq!(shown(json!({})), ["", "", ""]);
}

#[tokio::test]
async fn a_radio_without_the_rights_gets_an_ordinary_call_and_cannot_force() {
    let mut bench = DrivenIwf::new(json!({}));
    assert!(matches!(
        bench.try_lmr(json!({ "action": "call", "user": "r2", "to": "ann", "mode": "forced" })),
        Reply::Refused(_)
    ));
    let invite = invitation(&mut bench, "r2", json!({ "emergency": true }));
    assert_eq!((invite.header(Header::ResourcePriority), &*element(&invite, "emergency-ind")), (None, ""));
}

#[tokio::test]
async fn an_answer_that_crosses_the_cancel_is_acknowledged_and_released() {
    let mut bench = DrivenIwf::new(json!({}));
    let invite = invitation(&mut bench, "r1", json!({}));
    bench.respond(&invite, 180);
    bench.lmr(json!({ "action": "hang-up", "user": "r1" }));
    assert!(bench.take_if(|sent| sent.method() == Some(&Method::Cancel)).is_some());
    let dialog = bench.respond(&invite, 200);
    assert!(bench.take_in(Method::Ack, &dialog).and(bench.take_in(Method::Bye, &dialog)).is_some());
    bench.assert_holds_nothing();
}

#[tokio::test]
async fn a_manual_call_rings_until_the_user_decides_unless_it_is_forced() {
    let mut bench = DrivenIwf::new(json!({}));
    bench.lmr(json!({ "action": "configure", "user": "r1", "settings": { "answer-mode": "manual" } }));
    let invite = bench.invite("ann", "r1", &[]);
    assert_eq!((bench.verdict(&invite), &*bench.observe("call", "r1")), (None, "ringing"));
    assert_eq!(outcome(&bench.ask(bench.request(Method::Invite, "ben", "r1", &[]))), "486");
    bench.lmr(json!({ "action": "refuse", "user": "r1" }));
    assert_eq!(outcome(&bench.verdict(&invite).unwrap()), "480 110");

    let invite = bench.invite("ann", "r1", &[]);
    bench.lmr(json!({ "action": "answer", "user": "r1" }));
    let (mut dialog, _) = bench.confirm(&invite);
    bench.hang_up(&mut dialog);

    let mut forced = bench.request(Method::Invite, "chief", "r1", &[]);
    forced.add(Header::PrivAnswerMode, "Auto");
    assert_eq!(outcome(&bench.ask(forced)), "200");
}
