use super::*;
use crate::stack::{Transport, new_request};

fn invite(record_route: &[&str]) -> Message {
    let mut draft = new_request(Method::Invite, "sip:psi@example.org", "sip:a@example.org", "sip:b@example.org");
    draft.add(Header::Contact, "<sip:a@192.0.2.1;gr=1>;isfocus");
    for line in record_route {
        draft.add(Header::RecordRoute, line);
    }
    draft.finish()
}

/// The caller's and the callee's dialog.
fn call(record_route: &[&str]) -> (Dialog, Dialog) {
    let invite = invite(record_route);
    let mut callee = Dialog::answering(&invite, "b1", "<sip:b@192.0.2.2:5070;transport=tcp>").unwrap();
    (Dialog::calling(&invite, &callee.response(&invite, 200).finish()).unwrap(), callee)
}

fn routes(request: &Message) -> Vec<&str> {
    request.values(Header::Route).collect()
}

#[test]
fn the_caller_reverses_the_route_set_value_by_value() {
    let (mut caller, mut callee) = call(&["<sip:p3;lr>, <sip:p2;lr>", "<sip:p1;lr>"]);
    let (down, up) = (caller.request(Method::Bye).finish(), callee.request(Method::Bye).finish());
    assert_eq!(routes(&down), ["<sip:p1;lr>", "<sip:p2;lr>", "<sip:p3;lr>"]);
    assert_eq!(routes(&up), ["<sip:p3;lr>", "<sip:p2;lr>", "<sip:p1;lr>"]);
    assert_eq!(down.request_uri(), Some("sip:b@192.0.2.2:5070;transport=tcp"));
    assert_eq!(up.request_uri(), Some("sip:a@192.0.2.1;gr=1"));
    assert_eq!((caller.next_uri(), callee.next_uri()), ("sip:p1;lr", "sip:p3;lr"));
}

#[test]
fn a_strict_router_gets_the_request_uri() {
    let (_, mut callee) = call(&["<sip:strict?x=y>, <sip:p1;lr>"]);
    let bye = callee.request(Method::Bye).finish();
    assert_eq!(bye.request_uri(), Some("sip:strict"));
    assert_eq!(routes(&bye), ["<sip:p1;lr>", "<sip:a@192.0.2.1;gr=1>"]);
}

#[test]
fn dialogs_are_told_apart_by_call_id_and_both_tags() {
    let (mut caller, callee) = call(&[]);
    let bye = caller.request(Method::Bye);
    assert!(callee.owns(&bye.finish()) && !caller.owns(&bye.finish()));
    assert!(callee.owns(&bye.finish()));
    for (header, value) in [(Header::CallId, "other"), (Header::From, "<sip:a>;tag=x"), (Header::To, "<sip:b>;tag=x")] {
        assert!(!callee.owns(&bye.clone().set(header, value).finish()));
    }
}

#[test]
fn the_2xx_settles_an_early_dialog_and_later_messages_move_only_its_target() {
    let invite = invite(&[]);
    let response = |status, route: &str, contact: &str| {
        Draft::response_to(&invite, status, Some("b1"))
            .add(Header::RecordRoute, route)
            .add(Header::Contact, contact)
            .finish()
    };
    let mut dialog = Dialog::calling(&invite, &response(180, "<sip:early;lr>", "<sip:one>")).unwrap();
    assert!(dialog.is_early() && !dialog.can_invite());
    assert_eq!(dialog.request(Method::Update).header(Header::CSeq), Some("2 UPDATE"));
    let ok = response(200, "<sip:final;lr>", "<sip:two>");
    dialog.on_response(&ok);
    assert!(!dialog.is_early() && dialog.can_invite());
    let ack = dialog.ack(&ok).finish();
    assert_eq!((ack.request_uri(), ack.header(Header::CSeq)), (Some("sip:two"), Some("1 ACK")));
    dialog.on_response(&response(200, "<sip:late;lr>", "<sip:three>"));
    let bye = dialog.request(Method::Bye).finish();
    assert_eq!((bye.request_uri(), routes(&bye)), (Some("sip:three"), vec!["<sip:final;lr>"]));
}

#[test]
fn only_a_target_refresh_request_moves_the_target() {
    let (mut caller, mut callee) = call(&[]);
    for (method, target) in [(Method::Info, "sip:a@192.0.2.1;gr=1"), (Method::Update, "sip:moved")] {
        callee.on_request(&caller.request(method).set(Header::Contact, "<sip:moved>").finish()).unwrap();
        assert_eq!(callee.next_uri(), target);
    }
}

#[test]
fn late_crossing_and_overlapping_requests_are_rejected() {
    let (mut caller, mut callee) = call(&[]);
    let [old, new] = [(); 2].map(|()| caller.request(Method::Info).finish());
    assert_eq!((callee.on_request(&new), callee.on_request(&old)), (Ok(()), Err(Rejection::OutOfOrder)));

    let (down, up) = (caller.request(Method::Invite).finish(), callee.request(Method::Invite).finish());
    assert_eq!((callee.on_request(&down), caller.on_request(&up)), (Err(Rejection::Glare), Err(Rejection::Glare)));
    callee.on_response(&Rejection::Glare.response(&up).finish());
    assert!(callee.can_invite());
    assert!(callee.glare_delay() <= Duration::from_secs(2) && caller.glare_delay() > Duration::from_secs(2));

    let [first, second] = [(); 2].map(|()| caller.request(Method::Invite).finish());
    assert_eq!((callee.on_request(&first), callee.on_request(&second)), (Ok(()), Err(Rejection::Overlap)));
    assert!(Rejection::Overlap.response(&second).header(Header::RetryAfter).is_some());
    callee.response(&first, 200);
    assert!(callee.can_invite());
}

#[test]
fn a_notify_may_overtake_the_answer_to_its_subscribe() {
    let subscribe =
        new_request(Method::Subscribe, "sip:psi", "sip:a", "sip:b").add(Header::Contact, "<sip:a1>").finish();
    let mut notifier = Dialog::answering(&subscribe, "n1", "<sip:n1>").unwrap();
    let (ok, notify) = (notifier.response(&subscribe, 200).finish(), notifier.request(Method::Notify).finish());
    let mut subscriber = Dialog::notified(&subscribe, &notify).unwrap();
    assert!(subscriber.owns(&ok));
    let refresh = subscriber.request(Method::Subscribe).finish();
    assert!(notifier.owns(&refresh));
    assert_eq!((refresh.request_uri(), refresh.header(Header::CSeq)), (Some("sip:n1"), Some("2 SUBSCRIBE")));
}

#[test]
fn the_next_hop_follows_scheme_transport_and_maddr() {
    let hop = |uri| NextHop::of(uri).map(|hop| (hop.transport(Transport::Udp), hop.host, hop.port));
    assert_eq!(hop("sip:a@[::1]:5070;transport=TCP"), Some((Transport::Tcp, "[::1]", Some(5070))));
    assert_eq!(hop("sips:a@host;transport=tcp"), Some((Transport::Tls, "host", None)));
    assert_eq!(hop("sip:a@host;maddr=192.0.2.7"), Some((Transport::Udp, "192.0.2.7", None)));
    assert_eq!((hop("tel:911"), hop("sip:a@host;transport=sctp")), (None, None));
}
