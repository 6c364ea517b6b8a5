//! Each pair of flows differs only in what makes the same message innocent or a breach.

use std::time::{Duration, Instant};

use super::Followed;
use crate::event::{Event, Fit, Seal, SipEvent, What};
use crate::monitor::{Monitors, Rulings, Sight, Surroundings};
use crate::result::{Carrier, Direction, Hop};
use crate::suite::profile::Profile;
use crate::wire::sip::Message;

/// One call between the device, whose tag is `d`, and the harness, whose tag is `h`.
#[derive(Clone, Default)]
struct Flow {
    messages: Vec<(u64, Direction, String)>,
    millis: u64,
}

impl Flow {
    /// `line` is a method or a status with its method, then the CSeq number: `INVITE 1` or `200 INVITE 1`.
    fn add(mut self, direction: Direction, line: &str) -> Self {
        let words: Vec<_> = line.split(' ').collect();
        let (status, method, cseq) = match words[..] {
            [method, cseq] => (None, method, cseq),
            _ => (Some(words[0]), words[1], words[2]),
        };
        let (from, to) = if (direction == Direction::Received) == status.is_none() { ("d", "h") } else { ("h", "d") };
        let own = if direction == Direction::Received { "d" } else { "h" };
        let start = status.map_or(format!("{method} sip:{to}@x SIP/2.0"), |status| format!("SIP/2.0 {status} X"));
        let is_outside = status.is_none() && (self.messages.is_empty() || method == "CANCEL");
        let to_tag = if is_outside { String::new() } else { format!(";tag={to}") };
        let text = format!(
            "{start}\r\nVia: SIP/2.0/UDP x;branch=z9hG4bK{from}{cseq}\r\nFrom: <sip:{from}@x>;tag={from}\r\n\
             To: <sip:{to}@x>{to_tag}\r\nCall-ID: 1\r\nCSeq: {cseq} {method}\r\nMax-Forwards: 70\r\n\
             Contact: <sip:{own}@x>\r\n\r\n"
        );
        self.messages.push((self.millis, direction, text));
        self
    }

    fn device(self, line: &str) -> Self {
        self.add(Direction::Received, line)
    }

    fn harness(self, line: &str) -> Self {
        self.add(Direction::Sent, line)
    }

    /// Changes the latest message.
    fn but(mut self, old: &str, new: &str) -> Self {
        let text = &mut self.messages.last_mut().unwrap().2;
        assert!(text.contains(old), "{old} is not in {text}");
        *text = text.replacen(old, new, 1);
        self
    }

    fn with(self, headers: &str) -> Self {
        self.but("\r\n\r\n", &format!("\r\n{headers}\r\n\r\n"))
    }

    fn sdp(self, version: u32, port: u16) -> Self {
        let sdp =
            format!("v=0\r\no=- 1 {version} IN IP4 x\r\ns=-\r\nc=IN IP4 x\r\nt=0 0\r\nm=audio {port} RTP/AVP 0\r\n");
        self.but("\r\n\r\n", &format!("\r\nContent-Type: application/sdp\r\n\r\n{sdp}"))
    }

    fn after(mut self, millis: u64) -> Self {
        self.millis += millis;
        self
    }

    /// The device shows that it is alive.
    fn and_lives(self) -> Self {
        self.after(4000).device("200 OPTIONS 1").but("Call-ID: 1", "Call-ID: 2")
    }

    fn broken_under(&self, sight: Sight) -> Vec<String> {
        let (profile, start) = (Profile::default(), Instant::now());
        let around = Surroundings { sight, ..Surroundings::unknown(&profile) };
        let (mut monitors, mut rulings) = (Monitors::default(), Rulings::default());
        let address = "127.0.0.1:5060".parse().unwrap();
        for (index, (millis, direction, text)) in self.messages.iter().enumerate() {
            let message = Message::parse(text).unwrap();
            let what = What::Sip(SipEvent { message, protection: Seal::Off, transaction: None, fit: Fit::Stray });
            let hop = Some(Hop { transport: Carrier::Udp, from: address, to: address });
            let event = Event { hop, ..Event::new(start + Duration::from_millis(*millis), *direction, what) };
            monitors.observe(&event, Some(index + 1), &around, &mut rulings);
        }
        monitors.end(start + Duration::from_millis(self.millis), &around, &mut rulings);
        let rules = rulings.findings.iter().map(|finding| finding.rule.to_string());
        rules.filter_map(|rule| rule.strip_prefix("dialog.").map(str::to_owned)).collect()
    }

    #[track_caller]
    fn breaks(&self, rule: &str) {
        assert_eq!(self.broken_under(Sight::Whole), [rule]);
    }

    #[track_caller]
    fn is_right(&self) {
        assert_eq!([Sight::Whole, Sight::Partial].map(|sight| self.broken_under(sight)).concat(), [""; 0]);
    }
}

fn invited() -> Flow {
    Flow::default().harness("INVITE 1").sdp(1, 4)
}

fn called() -> Flow {
    invited().device("200 INVITE 1").sdp(1, 6).harness("ACK 1")
}

fn inviting() -> Flow {
    Flow::default().device("INVITE 5").sdp(1, 6)
}

fn calling() -> Flow {
    inviting().harness("200 INVITE 5").sdp(1, 4).device("ACK 5")
}

#[test]
fn silence_counts_only_from_a_device_that_is_heard_later() {
    let unanswered = called().harness("BYE 2");
    unanswered.clone().after(60_000).is_right();
    unanswered.clone().after(4000).device("200 BYE 2").and_lives().is_right();
    unanswered.clone().but("Max-Forwards: 70\r\n", "").and_lives().is_right();
    unanswered.clone().and_lives().breaks("unanswered");
    assert!(unanswered.and_lives().broken_under(Sight::Partial).is_empty());
}

#[test]
fn an_invite_may_ring_for_ever_until_it_is_cancelled() {
    let ringing = invited().device("180 INVITE 1");
    ringing.clone().and_lives().is_right();
    ringing.harness("CANCEL 1").device("200 CANCEL 1").and_lives().breaks("unanswered");
}

#[test]
fn a_request_may_cross_the_end_of_its_dialog() {
    let ended = called().harness("BYE 2").device("200 BYE 2");
    ended.clone().after(600).device("BYE 1").is_right();
    ended.after(2000).device("BYE 1").breaks("ended");
}

#[test]
fn a_bye_that_is_challenged_may_come_again() {
    calling().device("BYE 6").harness("407 BYE 6").after(2000).device("BYE 7").is_right();
    calling().device("BYE 6").harness("200 BYE 6").device("BYE 7").breaks("ended");
}

#[test]
fn a_bye_with_a_wrong_tag_ends_nothing() {
    let stray = called().harness("BYE 2").but("tag=d", "tag=x").device("200 BYE 2");
    stray.after(2000).device("INFO 1").is_right();
}

#[test]
fn a_request_may_be_overtaken_but_not_share_a_number() {
    calling().device("INFO 7").device("UPDATE 6").is_right();
    calling().device("INFO 7").device("UPDATE 7").but("bKd7", "bKx").breaks("cseq");
    calling().device("INFO 4").breaks("cseq");
}

#[test]
fn a_second_try_keeps_its_call_id() {
    let again = |flow: Flow| flow.device("INVITE 6").but(";tag=h", "").sdp(1, 6);
    again(inviting().harness("407 INVITE 5").device("ACK 5")).is_right();
    again(calling()).breaks("call-id");
}

#[test]
fn a_refusal_is_acknowledged_in_its_transaction() {
    let refused = inviting().harness("486 INVITE 5");
    refused.clone().device("ACK 5").and_lives().is_right();
    refused.clone().device("ACK 5").but("bKd5", "bKx").breaks("ack");
    refused.and_lives().breaks("unacknowledged");
}

#[test]
fn a_cancel_waits_for_a_provisional_response() {
    inviting().harness("100 INVITE 5").device("CANCEL 5").is_right();
    inviting().device("CANCEL 5").breaks("cancel");
}

#[test]
fn an_answer_may_come_in_a_reliable_provisional_response_alone() {
    let invited = Flow::default().harness("INVITE 1").with("Supported: 100rel").sdp(1, 4);
    invited
        .clone()
        .device("183 INVITE 1")
        .with("Require: 100rel\r\nRSeq: 1")
        .sdp(1, 6)
        .device("200 INVITE 1")
        .is_right();
    invited.clone().device("200 INVITE 1").with("Content-Encoding: gzip").sdp(1, 6).is_right();
    invited.device("183 INVITE 1").sdp(1, 6).device("200 INVITE 1").breaks("answer");
}

#[test]
fn an_offer_in_a_200_is_answered_in_the_ack() {
    let offered = Flow::default().device("INVITE 5").harness("200 INVITE 5").sdp(1, 4);
    offered.clone().device("ACK 5").sdp(1, 6).is_right();
    offered.device("ACK 5").breaks("answer");
}

#[test]
fn versions_may_arrive_out_of_order_and_start_over_after_a_refusal() {
    let overtaken =
        called().harness("UPDATE 2").sdp(2, 8).device("INVITE 1").sdp(3, 10).device("200 UPDATE 2").sdp(2, 8);
    overtaken.is_right();
    called().device("INVITE 1").sdp(3, 10).breaks("sdp-version");
    let retry = |status: &str| {
        let first = called().device("INVITE 1").sdp(2, 8).harness(&format!("{status} INVITE 1")).sdp(1, 4);
        first.device("ACK 1").device("INVITE 2").sdp(2, 10)
    };
    retry("491").is_right();
    retry("200").breaks("sdp-version");
}

#[test]
fn each_end_of_a_fork_has_its_own_tag_and_description() {
    let second = |flow: Flow| flow.device("200 INVITE 1").but("tag=d", "tag=e").sdp(9, 8);
    second(called()).device("BYE 1").but("tag=d", "tag=e").is_right();
    called().device("BYE 1").but("tag=d", "tag=e").breaks("parties");
}

#[test]
fn a_new_contact_binds_once_the_device_surely_knows_it() {
    let moved = called().harness("UPDATE 2").but("Contact: <sip:h@x>", "Contact: <sip:new@x>").device("200 UPDATE 2");
    moved.clone().device("INFO 1").is_right();
    moved.clone().after(2000).device("INFO 1").but("INFO sip:h@x", "INFO sip:new@X:5060;ob").is_right();
    moved.after(2000).device("INFO 1").breaks("target");
}

#[test]
fn hops_on_the_devices_side_are_gone_from_the_route() {
    let answered =
        Flow::default().device("INVITE 5").with("Record-Route: <sip:own;lr>").sdp(1, 6).harness("200 INVITE 5");
    let answered = answered.with("Record-Route: <sip:far;lr>, <sip:near;lr>, <sip:own;lr>").sdp(1, 4).device("ACK 5");
    answered.clone().with("Route: <sip:near;lr>, <sip:far;lr>").is_right();
    answered.with("Route: <sip:far;lr>, <sip:near;lr>").breaks("route");
}

#[test]
fn a_notify_may_come_ahead_of_a_200_that_grants_less() {
    let subscribed = Flow::default().harness("SUBSCRIBE 1").with("Event: presence\r\nExpires: 600");
    let notify = |flow: Flow| flow.device("NOTIFY 1").with("Event: presence\r\nSubscription-State: active;expires=600");
    let grant = |flow: Flow| flow.device("200 SUBSCRIBE 1").with("Expires: 60");
    grant(notify(subscribed.clone())).and_lives().is_right();
    notify(grant(subscribed)).breaks("notify");
}

#[test]
fn a_refresher_has_half_of_the_interval() {
    let promised =
        invited().device("200 INVITE 1").with("Session-Expires: 90;refresher=uas").sdp(1, 6).harness("ACK 1");
    promised.clone().after(45_000).is_right();
    promised.clone().after(45_000).device("UPDATE 1").harness("200 UPDATE 1").after(60_000).is_right();
    promised.after(60_000).breaks("refresh");
}

#[test]
fn nothing_is_said_of_a_call_whose_start_was_missed() {
    let mut flow = calling().device("INFO 5").but("bKd5", "bKx");
    flow.breaks("cseq");
    flow.messages.remove(0);
    flow.is_right();
}

#[test]
fn a_capture_that_does_not_tell_the_ends_apart_brings_no_finding() {
    let mut flow =
        calling().harness("INVITE 1").sdp(7, 4).device("200 INVITE 1").sdp(1, 6).harness("ACK 1").harness("BYE 2");
    flow.messages.iter_mut().for_each(|message| message.1 = Direction::Received);
    assert_eq!(flow.broken_under(Sight::Partial), [""; 0]);
}

#[test]
fn a_held_call_costs_little() {
    assert!(size_of::<Followed>() <= 128, "{}", size_of::<Followed>());
}

#[test]
fn past_the_bound_the_older_half_of_the_dialogs_is_forgotten() {
    let (profile, start, invite) = (Profile::default(), Instant::now(), Flow::default().harness("INVITE 1"));
    let (around, mut monitors) = (Surroundings::unknown(&profile), Monitors::default());
    let mut begin = |number: u64| {
        let message =
            Message::parse(invite.messages[0].2.replace("Call-ID: 1", &format!("Call-ID: {number}"))).unwrap();
        let what = What::Sip(SipEvent { message, protection: Seal::Off, transaction: None, fit: Fit::Stray });
        let event = Event::new(start + Duration::from_millis(number), Direction::Sent, what);
        monitors.observe(&event, None, &around, &mut Rulings::default());
        let known = &monitors.dialogs.0.as_ref()?.more.as_ref()?.conversations;
        Some((known.len(), known.contains_key(&super::digest::key("1"))))
    };
    let known: Vec<_> = (0..=20_001).map(&mut begin).collect();
    assert_eq!(known[20_000..], [Some((20_000, true)), Some((10_000, false))]);
}

#[test]
fn past_the_bound_the_oldest_transaction_but_the_opening_one_is_forgotten() {
    let (profile, mut monitors) = (Profile::default(), Monitors::default());
    for (_, direction, text) in (2..=34).fold(called(), |flow, cseq| flow.harness(&format!("INFO {cseq}"))).messages {
        let message = Message::parse(text).unwrap();
        let what = What::Sip(SipEvent { message, protection: Seal::Off, transaction: None, fit: Fit::Stray });
        let event = Event::new(Instant::now(), direction, what);
        monitors.observe(&event, None, &Surroundings::unknown(&profile), &mut Rulings::default());
    }
    let known: Vec<_> = monitors.dialogs.0.as_ref().unwrap().first.transactions().map(|known| known.cseq).collect();
    assert_eq!(known, Vec::from_iter(std::iter::once(1).chain(3..=34)));
}
