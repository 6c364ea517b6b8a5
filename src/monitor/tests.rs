use std::time::Instant;

use super::{Monitors, Rulings, Surroundings};
use crate::event::{Answered, Event, Fit, LegId, Seal, SipEvent, What};
use crate::result::Direction;
use crate::stack::Rejection;
use crate::suite::cast::Cast;
use crate::suite::profile::Profile;
use crate::wire::sip::Message;

const HEADERS: &str = "Via: SIP/2.0/UDP h;branch=z9hG4bK1\r\nFrom: <sip:a@h>;tag=1\r\nTo: <sip:b@h>;tag=2\r\n\
                       Call-ID: 1\r\nCSeq: 2 UPDATE\r\nContact: <sip:h>\r\nMax-Forwards: 70\r\n";

fn message(start: &str, protocol: &str) -> Message {
    let sdp = format!("v=0\r\no=- 1 1 IN IP4 h\r\ns=-\r\nc=IN IP4 h\r\nt=0 0\r\nm=audio 4 {protocol} 0\r\n");
    let length = sdp.len();
    Message::parse(format!(
        "{start}\r\n{HEADERS}Content-Type: application/sdp\r\nContent-Length: {length}\r\n\r\n{sdp}"
    ))
    .unwrap()
}

fn request() -> Message {
    message("UPDATE sip:h SIP/2.0", "RTP/AVP")
}

fn response(protocol: &str) -> Message {
    message("SIP/2.0 200 OK", protocol)
}

fn findings(direction: Direction, party: Option<&str>, message: Message, fit: Fit) -> Vec<String> {
    let cast = Cast::new(Profile::default().population);
    let what = What::Sip(SipEvent { message, protection: Seal::Off, transaction: None, fit });
    let event = Event {
        party: party.and_then(|name| cast.named(name)),
        leg: Some(LegId::new(0)),
        ..Event::new(Instant::now(), direction, what)
    };
    let (profile, mut rulings) = (Profile::default(), Rulings::default());
    let around = Surroundings { cast: Some(&cast), ..Surroundings::unknown(&profile) };
    Monitors::default().observe(&event, None, &around, &mut rulings);
    rulings.findings.iter().map(|finding| format!("{} {}", finding.severity, finding.rule)).collect()
}

#[test]
fn only_what_is_new_and_from_the_device_is_judged() {
    let bad = || message("UPDATE  sip:h SIP/2.0", "RTP/AVP");
    assert_eq!(findings(Direction::Received, None, bad(), Fit::Request(None)), ["error sip.syntax.start-line"]);
    assert_eq!(findings(Direction::Received, None, bad(), Fit::Stray), ["error sip.syntax.start-line"]);
    assert!(findings(Direction::Sent, None, bad(), Fit::Request(None)).is_empty());
    assert!(findings(Direction::Received, None, bad(), Fit::Repeat).is_empty());
    assert!(findings(Direction::Received, None, bad(), Fit::Leftover).is_empty());
}

#[test]
fn a_message_that_does_not_fit_its_transaction_or_dialog_is_a_warning() {
    let of_alice = |message, fit| findings(Direction::Received, Some("alice"), message, fit);
    assert_eq!(of_alice(request(), Fit::Request(Some(Rejection::OutOfOrder))), ["warning sip.cseq-order"]);
    assert_eq!(of_alice(response("RTP/AVP"), Fit::Late), ["warning sip.second-final-response"]);
    assert_eq!(of_alice(response("RTP/AVP"), Fit::Stray), ["warning sip.stray-response"]);
    assert!(findings(Direction::Received, None, response("RTP/AVP"), Fit::Stray).is_empty());
}

#[test]
fn an_answer_is_held_to_its_offer_unless_it_asks_the_harness_for_srtp() {
    let answered = |protocol, is_by_harness| {
        let fit = Fit::Response(Answered { request: request(), is_by_harness, is_retried: false });
        findings(Direction::Received, None, response(protocol), fit)
    };
    assert_eq!(answered("RTP/AVPF", true), ["warning sdp.answer.protocol"]);
    assert_eq!(answered("RTP/SAVP", false), ["warning sdp.answer.protocol"]);
    assert!(answered("RTP/SAVP", true).is_empty());
}
