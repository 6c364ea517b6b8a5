use super::*;
use crate::stack::Dialog;
use crate::wire::Text;

fn incoming(method: Method) -> Message {
    with_via(request(method), &format!("SIP/2.0/UDP 192.0.2.2:5060;branch={}", token::branch().to_text()))
}

fn with_via(mut draft: Draft, via: &str) -> Message {
    draft.set(Header::Via, via).finish()
}

fn in_dialog(draft: Draft) -> Message {
    with_via(draft, &format!("SIP/2.0/UDP 192.0.2.2;branch={}", token::branch().to_text()))
}

fn companion(invite: &Message, method: Method) -> Draft {
    let mut draft = Draft::request(method.clone(), invite.request_uri().unwrap());
    for header in [Header::Via, Header::From, Header::To, Header::CallId] {
        draft.copy(invite, header);
    }
    draft.add(Header::CSeq, format_args!("1 {method}"));
    draft
}

fn reliably(draft: &mut Draft) {
    draft.add(Header::Require, "100rel").body("application/sdp", "v=0\r\n");
}

#[test]
fn a_repeated_request_gets_the_last_response_again() {
    let mut agent = Agent::new();
    let message = incoming(Method::Message);
    let id = agent.accept(&message);
    assert!(matches!(agent.receive(&message), TxEvent::RepeatedRequest { .. }));
    assert_eq!(agent.sent, []);
    let ok = agent.respond(id, 200, |_| {});
    assert!(!agent.transactions.reply(id, 500, agent.now));
    agent.wait(31_000);
    assert!(matches!(agent.receive(&message), TxEvent::RepeatedRequest { .. }));
    assert_eq!((agent.sent.len(), &agent.last().message, agent.last().repeat), (2, &ok, true));
    agent.wait(1000);
    assert!(agent.holds_nothing());
}

#[test]
fn a_reused_branch_does_not_hide_a_new_request() {
    let mut agent = Agent::new();
    let [one, two] = [(); 2].map(|()| with_via(request(Method::Message), "SIP/2.0/UDP a;branch=z9hG4bK1"));
    assert_ne!(agent.accept(&one), agent.accept(&two));
}

#[test]
fn a_2xx_is_repeated_until_its_ack_even_over_tcp() {
    let mut agent = Agent::new();
    let invite = incoming(Method::Invite);
    let TxEvent::Request { transaction: id, .. } = agent.receive_from(&invite, peer(Transport::Tcp)) else { panic!() };
    let ok = agent.respond(id, 200, |_| {});
    agent.wait(12_000);
    assert_eq!(agent.times(), [0, 500, 1500, 3500, 7500, 11_500]);
    assert!(!agent.transactions.all.get(id).unwrap().is_finished());
    let ack = Dialog::calling(&invite, &ok).unwrap().ack(&ok);
    let for_another_dialog = in_dialog(ack.clone().set(Header::To, "<sip:b@example.org>;tag=other").clone());
    assert!(matches!(agent.receive(&for_another_dialog), TxEvent::Stray { .. }));
    let ack = in_dialog(ack);
    assert!(matches!(agent.receive(&ack), TxEvent::Ack { invite, accepted: true, .. } if invite == id));
    assert!(matches!(agent.receive(&ack), TxEvent::RepeatedRequest { .. }));
    assert!(matches!(agent.receive(&invite), TxEvent::RepeatedRequest { .. }));
    assert!(agent.transactions.all.get(id).unwrap().is_finished());
    agent.wait(32_000);
    assert_eq!((agent.sent.len(), agent.events.len(), agent.holds_nothing()), (6, 0, true));
}

#[test]
fn a_2xx_that_is_never_acknowledged_is_reported() {
    let mut agent = Agent::new();
    let id = agent.accept(&incoming(Method::Invite));
    let response = agent.respond(id, 200, |_| {});
    agent.wait(32_000);
    assert_eq!(agent.events, [TxEvent::Unacknowledged { invite: id, response }]);
    assert!(agent.holds_nothing());
}

#[test]
fn a_cancel_names_its_invite_and_the_487_is_repeated_until_its_ack() {
    let mut agent = Agent::new();
    let invite = incoming(Method::Invite);
    let id = agent.accept(&invite);
    let unrelated = agent.receive(&in_dialog(companion(&invite, Method::Cancel)));
    assert!(matches!(unrelated, TxEvent::Request { invite: None, .. }));
    let TxEvent::Request { transaction, invite: cancelled, .. } =
        agent.receive(&companion(&invite, Method::Cancel).finish())
    else {
        panic!()
    };
    assert_eq!(cancelled, Some(id));
    let (ok, terminated) = (agent.respond(transaction, 200, |_| {}), agent.respond(id, 487, |_| {}));
    assert_eq!(ok.to_tag(), terminated.to_tag());
    agent.wait(600);
    let mut ack = companion(&invite, Method::Ack);
    ack.remove(Header::To).copy(&terminated, Header::To);
    assert!(matches!(agent.receive(&in_dialog(ack.clone())), TxEvent::Stray { .. }));
    assert!(matches!(agent.receive(&ack.finish()), TxEvent::Ack { accepted: false, .. }));
    agent.wait(40_000);
    assert_eq!(agent.times(), [0, 0, 500]);
}

#[test]
fn a_reliable_provisional_is_repeated_and_holds_back_the_2xx_until_its_prack() {
    let mut agent = Agent::new();
    let invite = incoming(Method::Invite);
    let id = agent.accept(&invite);
    let progress = agent.respond(id, 183, reliably);
    agent.respond(id, 200, |_| {});
    agent.wait(2000);
    assert_eq!(agent.times(), [0, 500, 1500]);
    let prack = Dialog::calling(&invite, &progress).unwrap().prack(&progress).unwrap();
    let wrong = in_dialog(prack.clone().set(Header::RAck, "0 1 INVITE").clone());
    assert!(matches!(agent.receive(&wrong), TxEvent::Request { invite: None, .. }));
    assert!(matches!(agent.receive(&in_dialog(prack)), TxEvent::Request { invite, .. } if invite == Some(id)));
    assert_eq!((agent.last().message.status(), agent.last().repeat), (Some(200), false));
}

#[test]
fn a_missing_prack_is_reported_and_the_invite_can_still_be_refused() {
    let mut agent = Agent::new();
    let id = agent.accept(&incoming(Method::Invite));
    let response = agent.respond(id, 183, reliably);
    agent.wait(32_000);
    assert_eq!(agent.events, [TxEvent::Unacknowledged { invite: id, response }]);
    assert_eq!(agent.respond(id, 500, |_| {}).status(), Some(500));
}

#[test]
fn responses_follow_via_received_and_rport() {
    for (via, port, noted) in [
        ("SIP/2.0/UDP 192.0.2.9;branch=b", 5060, "SIP/2.0/UDP 192.0.2.9;branch=b"),
        ("SIP/2.0/UDP host:5070;branch=b", 5070, "SIP/2.0/UDP host:5070;branch=b;received=192.0.2.9"),
        (
            "SIP/2.0/UDP 10.0.0.1:5070;rport;branch=b;received=198.51.100.1, SIP/2.0/TCP far",
            40000,
            "SIP/2.0/UDP 10.0.0.1:5070;branch=b;received=192.0.2.9;rport=40000, SIP/2.0/TCP far",
        ),
    ] {
        let mut agent = Agent::new();
        let source = Peer::new(Transport::Udp, "192.0.2.9:40000".parse().unwrap());
        let TxEvent::Request { transaction, .. } = agent.receive_from(&with_via(request(Method::Options), via), source)
        else {
            panic!()
        };
        assert_eq!(agent.respond(transaction, 200, |_| {}).header(Header::Via), Some(noted));
        assert_eq!(agent.last().peer.address, (source.address.ip(), port).into());
    }
}

#[test]
fn a_request_that_cannot_be_answered_is_stray() {
    assert!(matches!(Agent::new().receive(&request(Method::Message).finish()), TxEvent::Stray { .. }));
}

#[test]
fn a_flood_is_bounded() {
    let mut agent = Agent::with(Settings { max_transactions: 3, ..Settings::new("a") });
    let ids = [(); 3].map(|()| agent.accept(&incoming(Method::Message)));
    assert!(matches!(agent.receive(&incoming(Method::Invite)), TxEvent::Stray { .. }));
    assert_eq!(agent.last().message.status(), Some(503));
    agent.respond(ids[1], 200, |_| {});
    agent.accept(&incoming(Method::Invite));
    assert_eq!(agent.transactions.all.len(), 3);
}
