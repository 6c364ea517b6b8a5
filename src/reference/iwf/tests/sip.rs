use super::*;

#[tokio::test]
async fn requests_that_cannot_be_served_get_the_status_that_rfc_3261_gives_them() {
    let mut bench = DrivenIwf::new(json!({}));
    type Edit = fn(&mut Draft) -> &mut Draft;
    let changes: [(Edit, u16); 6] = [
        (|draft| draft.add(Header::Require, "unheard-of"), 420),
        (|draft| draft.set(Header::CSeq, "1 OPTIONS"), 400),
        (|draft| draft.set_uri("mailto:groups@iwf.test"), 416),
        (|draft| draft.set_uri("sip:nobody@iwf.test"), 404),
        (|draft| draft.set(Header::To, "<sip:groups@iwf.test>;tag=unknown"), 481),
        (|draft| draft.add(Header::SessionExpires, 30), 422),
    ];
    for (change, status) in changes {
        let mut invite = bench.request(Method::Invite, "ann", "crew", &[]);
        change(&mut invite);
        assert_eq!(bench.ask(invite).status(), Some(status));
    }
    for (method, status) in [("OPTIONS", 200), ("REFER", 405), ("DANCE", 501), ("BYE", 481), ("CANCEL", 481)] {
        assert_eq!(bench.ask(bench.request(method.into(), "ann", "crew", &[])).status(), Some(status), "{method}");
    }
    bench.assert_holds_nothing();
}

#[tokio::test]
async fn a_session_that_the_caller_does_not_refresh_is_released() {
    let mut bench = DrivenIwf::new(json!({ "affiliated": ["ann"] }));
    let mut dialog = bench.call("ann", "crew", &[]);
    bench.wait(1000.0);
    let mut update = dialog.request(Method::Update);
    update.add(Header::Supported, "timer").add(Header::SessionExpires, "1800;refresher=uac");
    assert_eq!(bench.ask(update).status(), Some(200));
    bench.wait(1700.0);
    assert!(bench.take_in(Method::Bye, &dialog).is_none());
    bench.wait(100.0);
    assert!(bench.take_in(Method::Bye, &dialog).is_some());
    bench.assert_holds_nothing();
}

#[tokio::test]
async fn the_iwf_refreshes_as_callee_and_tries_again_after_glare() {
    let mut bench = DrivenIwf::new(json!({}));
    let dialog = bench.call("ann", "r1", &[]);
    bench.wait(900.0);
    let refresh = bench.take_in(Method::Invite, &dialog).unwrap();
    bench.respond(&refresh, 491);
    bench.wait(2.1);
    let refresh = bench.take_in(Method::Invite, &dialog).unwrap();
    bench.respond(&refresh, 481);
    assert_eq!(bench.observe("call", "r1"), "idle");
    bench.assert_holds_nothing();
}

#[tokio::test]
async fn a_200_that_is_never_acknowledged_ends_in_bye() {
    let mut bench = DrivenIwf::new(json!({}));
    let invite = bench.invite("ann", "r1", &[]);
    let dialog = Dialog::calling(&invite, &bench.verdict(&invite).unwrap()).unwrap();
    bench.lmr(json!({ "action": "hang-up", "user": "r1" }));
    assert!(bench.take_in(Method::Bye, &dialog).is_none(), "the BYE waits for the ACK");
    bench.wait(33.0);
    assert!(bench.take_in(Method::Bye, &dialog).is_some());
    bench.assert_holds_nothing();
}

#[tokio::test]
async fn a_missing_resource_priority_is_corrected_before_the_200_only_in_a_chat_group() {
    let invite_to = |kind| {
        let mut bench = DrivenIwf::new(json!({ "affiliated": [], "kind": kind }));
        let elements = [("session-type", kind), ("emergency-ind", "true"), ("alert-ind", "false")];
        let mut draft = bench.request(Method::Invite, "chief", "crew", &elements);
        draft.add(Header::Supported, "100rel");
        (bench.send(draft), bench)
    };
    let (invite, mut bench) = invite_to("prearranged");
    bench.confirm(&invite);

    let (invite, mut bench) = invite_to("chat");
    let progress = bench.take_if(|sent| sent.status() == Some(183)).unwrap();
    let mut dialog = Dialog::calling(&invite, &progress).unwrap();
    assert_eq!(bench.ask(dialog.prack(&progress).unwrap()).status(), Some(200));
    let update = bench.take_in(Method::Update, &dialog).unwrap();
    assert_eq!(update.header(Header::ResourcePriority), Some("mcpttq.12"));
    assert!(bench.verdict(&invite).is_none());
    bench.respond(&update, 200);
    bench.confirm(&invite);
}
