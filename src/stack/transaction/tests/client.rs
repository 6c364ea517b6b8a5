use super::*;
use crate::stack::Dialog;

#[test]
fn an_unanswered_invite_is_repeated_on_timer_a_and_times_out() {
    let mut agent = Agent::new();
    agent.send(request(Method::Invite), peer(Transport::Udp));
    agent.wait(31_999);
    assert_eq!(agent.times(), [0, 500, 1500, 3500, 7500, 15_500, 31_500]);
    assert!(agent.sent[1..].iter().all(|(_, sent)| sent.repeat && sent.message == agent.sent[0].1.message));
    assert_eq!(agent.events, []);
    agent.wait(1);
    assert!(matches!(agent.events[..], [TxEvent::Timeout { .. }]));
    assert!(agent.holds_nothing());
}

#[test]
fn other_requests_are_repeated_at_most_every_t2() {
    let timers = Timers { t1: Duration::from_millis(100), t2: Duration::from_millis(400), ..Timers::default() };
    let mut agent = Agent::with(Settings { timers, ..Settings::new("a") });
    agent.send(request(Method::Message), peer(Transport::Udp));
    agent.wait(1500);
    assert_eq!(agent.times(), [0, 100, 300, 700, 1100, 1500]);
}

#[test]
fn nothing_is_repeated_over_tcp() {
    let mut agent = Agent::new();
    agent.send(request(Method::Invite), peer(Transport::Tcp));
    agent.wait(32_000);
    assert_eq!(agent.times(), [0]);
    assert!(matches!(agent.events[..], [TxEvent::Timeout { .. }]));
}

#[test]
fn a_provisional_response_does_not_move_the_deadline_of_the_final_one() {
    let mut agent = Agent::new();
    let (_, sent) = agent.send(request(Method::Message), peer(Transport::Udp));
    agent.wait(100);
    agent.receive(&answer(&sent, 100));
    agent.wait(31_900);
    assert_eq!(agent.times()[..4], [0, 500, 4500, 8500]);
    assert!(matches!(agent.events[..], [TxEvent::Timeout { .. }]));
}

#[test]
fn responses_are_matched_by_transaction_whatever_their_order() {
    let mut agent = Agent::new();
    let (first, one) = agent.send(request(Method::Message), peer(Transport::Udp));
    let (second, two) = agent.send(request(Method::Message), peer(Transport::Udp));
    assert!(
        matches!(agent.receive(&answer(&two, 200)), TxEvent::Response { transaction, .. } if transaction == second)
    );
    assert!(matches!(agent.receive(&answer(&one, 403)), TxEvent::Response { transaction, .. } if transaction == first));
    let foreign = Draft::from(&answer(&one, 200)).set(Header::Via, "SIP/2.0/UDP a;branch=z9hG4bKother").finish();
    assert!(matches!(agent.receive(&foreign), TxEvent::Stray { .. }));
}

#[test]
fn a_refusal_is_acknowledged_each_time_and_reported_once() {
    let mut agent = Agent::new();
    let mut invite = request(Method::Invite);
    invite.add(Header::Route, "<sip:core;lr>");
    let (_, sent) = agent.send(invite, peer(Transport::Udp));
    assert!(matches!(agent.receive(&answer(&sent, 486)), TxEvent::Response { .. }));
    let ack = agent.last().message.clone();
    assert_eq!((ack.header(Header::CSeq), ack.to_tag()), (Some("1 ACK"), Some("far")));
    assert_eq!((ack.top_via(), ack.header(Header::Route)), (sent.top_via(), Some("<sip:core;lr>")));
    agent.wait(20_000);
    assert!(matches!(agent.receive(&answer(&sent, 486)), TxEvent::RepeatedResponse { .. }));
    assert_eq!((agent.sent.len(), &agent.last().message), (3, &ack));
}

#[test]
fn a_repeated_2xx_gets_its_ack_again_after_the_dialog_has_moved_on() {
    let mut agent = Agent::new();
    let (id, invite) = agent.send(request(Method::Invite), peer(Transport::Udp));
    let ok = answer(&invite, 200);
    agent.receive(&ok);
    assert!(matches!(agent.receive(&ok), TxEvent::RepeatedResponse { .. }));
    assert_eq!(agent.sent.len(), 1, "the user has not acknowledged yet");
    let mut dialog = Dialog::calling(&invite, &ok).unwrap();
    agent.transactions.acknowledge(id, dialog.ack(&ok), peer(Transport::Udp));
    let (_, bye) = agent.send(dialog.request(Method::Bye), peer(Transport::Udp));
    agent.receive(&answer(&bye, 200));
    agent.wait(30_000);
    agent.receive(&ok);
    assert!(agent.last().repeat);
    assert_eq!(agent.last().message, agent.sent[1].1.message);
    assert_ne!(agent.last().message.top_via(), invite.top_via());
}

#[test]
fn a_different_response_after_the_final_one_is_not_taken_for_a_repeat() {
    let mut agent = Agent::new();
    let (_, invite) = agent.send(request(Method::Invite), peer(Transport::Udp));
    agent.receive(&answer(&invite, 183));
    agent.receive(&answer(&invite, 200));
    assert!(matches!(agent.receive(&answer(&invite, 183)), TxEvent::RepeatedResponse { .. }));
    let fork = Draft::response_to(&invite, 200, Some("fork")).finish();
    for late in [answer(&invite, 180), answer(&invite, 403), fork] {
        assert!(matches!(agent.receive(&late), TxEvent::LateResponse { .. }));
        assert!(matches!(agent.receive(&late), TxEvent::RepeatedResponse { .. }));
    }
}

#[test]
fn cancel_waits_for_a_provisional_response_and_bounds_the_invite() {
    let mut agent = Agent::new();
    let (id, invite) = agent.send(request(Method::Invite), peer(Transport::Udp));
    let cancelling = agent.transactions.cancel(id, agent.now).unwrap();
    agent.drain();
    assert_eq!(agent.sent.len(), 1);
    agent.receive(&answer(&invite, 100));
    let cancel = agent.last().message.clone();
    assert_eq!(
        (cancel.header(Header::CSeq), cancel.top_via(), cancel.to_tag()),
        (Some("1 CANCEL"), invite.top_via(), None)
    );
    assert!(
        matches!(agent.receive(&answer(&cancel, 200)), TxEvent::Response { transaction, .. } if transaction == cancelling)
    );
    agent.receive(&answer(&invite, 180));
    agent.wait(32_000);
    assert_eq!(agent.sent.len(), 2);
    assert!(matches!(agent.events[..], [TxEvent::Timeout { transaction, .. }] if transaction == id));
    assert_eq!(agent.transactions.cancel(id, agent.now), None);
}

#[test]
fn reliable_provisionals_are_taken_once_and_in_order() {
    let mut agent = Agent::new();
    let (_, invite) = agent.send(request(Method::Invite), peer(Transport::Udp));
    let numbered =
        |rseq: u32| Draft::from(&answer(&invite, 183)).add(Header::Require, "100rel").add(Header::RSeq, rseq).finish();
    assert!(matches!(agent.receive(&numbered(7)), TxEvent::Response { .. }));
    assert!(matches!(agent.receive(&numbered(7)), TxEvent::RepeatedResponse { .. }));
    assert!(matches!(agent.receive(&numbered(9)), TxEvent::Stray { .. }));
    assert!(matches!(agent.receive(&numbered(8)), TxEvent::Response { .. }));
}

#[test]
fn a_large_request_leaves_udp_only_if_set_and_returns_when_tcp_is_refused() {
    let mut large = request(Method::Message);
    large.body("text/plain", vec![b'x'; 1300]);
    let mut agent = Agent::new();
    agent.send(large.clone(), peer(Transport::Udp));
    assert_eq!(agent.last().peer, peer(Transport::Udp));

    let mut agent = Agent::with(Settings { large_requests: LargeRequests::Tcp, ..Settings::new("a") });
    let (id, sent) = agent.send(large, peer(Transport::Udp));
    assert_eq!((agent.last().peer, agent.last().left_udp), (peer(Transport::Tcp), true));
    assert_eq!(sent.top_via().unwrap().transport, "TCP");
    assert!(!agent.transactions.transport_failed(peer(Transport::Tcp), agent.now));
    agent.drain();
    let again = agent.last().clone();
    assert_eq!((again.peer, again.message.top_via().unwrap().transport), (peer(Transport::Udp), "UDP"));
    assert!(
        matches!(agent.receive(&answer(&again.message, 200)), TxEvent::Response { transaction, .. } if transaction == id)
    );
    agent.send(request(Method::Message), peer(Transport::Udp));
    assert_eq!(agent.last().peer, peer(Transport::Udp));
}

#[test]
fn a_transport_error_ends_only_unanswered_requests_to_that_peer() {
    let mut agent = Agent::new();
    let (lost, _) = agent.send(request(Method::Message), peer(Transport::Udp));
    agent.send(request(Method::Message), peer(Transport::Tcp));
    let (_, ringing) = agent.send(request(Method::Invite), peer(Transport::Udp));
    agent.receive(&answer(&ringing, 180));
    assert!(agent.transactions.transport_failed(peer(Transport::Udp), agent.now));
    agent.drain();
    assert!(matches!(agent.events[..], [TxEvent::Undelivered { transaction, .. }] if transaction == lost));
}

#[test]
fn requests_behave_alike_among_few_and_among_many() {
    for count in [3, 40] {
        let (mut agent, other) = (Agent::new(), Peer::new(Transport::Udp, "192.0.2.3:5060".parse().unwrap()));
        let requests: Vec<_> = (0..count).map(|_| agent.send(request(Method::Message), peer(Transport::Udp))).collect();
        let (lost, _) = agent.send(request(Method::Message), other);
        agent.receive(&answer(&requests[1].1, 200));
        assert!(agent.transactions.transport_failed(other, agent.now));
        agent.wait(40_000);
        let repeats = |id| agent.sent.iter().filter(|(_, sent)| sent.transaction == id && sent.repeat).count();
        assert_eq!([requests[0].0, requests[1].0, requests[count - 1].0, lost].map(repeats), [10, 0, 10, 0]);
        let timeouts = agent.events.iter().filter(|event| matches!(event, TxEvent::Timeout { .. }));
        assert_eq!((timeouts.count(), agent.holds_nothing()), (count - 1, true));
    }
}
