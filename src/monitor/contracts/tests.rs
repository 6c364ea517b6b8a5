use std::time::{Duration, Instant};

use crate::event::{Answered, Event, Fit, LegId, Seal, SipEvent, What};
use crate::monitor::{Monitors, Rulings, Sight, Surroundings};
use crate::result::Direction;
use crate::suite::cast::Cast;
use crate::suite::profile::Profile;
use crate::wire::mcptt::{ACCEPT_CONTACT, CONTACT_TAGS, ICSI, Info, ValueForm};
use crate::wire::sip::{Draft, Header, Message, Method};

const CALLER: &str = "mcptt-calling-user-id";
const GROUP: &str = "mcptt-calling-group-id";
const CALLED: &str = "mcptt-request-uri";

type Elements<'a> = [(&'a str, &'a str)];

struct Bench {
    profile: Profile,
    cast: Cast,
    sight: Sight,
    has_cast: bool,
    monitors: Monitors,
    now: Instant,
    legs: u32,
}

impl Bench {
    fn new(sight: Sight) -> Self {
        let profile = Profile::reference();
        let cast = Cast::new(profile.population.clone());
        Self { profile, cast, sight, has_cast: true, monitors: Monitors::default(), now: Instant::now(), legs: 0 }
    }

    /// A controlling function's request without SDP. A party's name stands for its ID.
    fn request(&self, method: Method, elements: &Elements) -> Draft {
        let services = &self.cast.population.services;
        let mut draft = Draft::request(method.clone(), &services.participating);
        draft.add(Header::CallId, self.legs).add(Header::CSeq, format_args!("1 {method}"));
        draft.add(Header::To, "<sip:b@h>").add(Header::Contact, format_args!("<sip:h>{CONTACT_TAGS};isfocus"));
        draft.add(Header::AcceptContact, ACCEPT_CONTACT.join(", ")).add(Header::Supported, "timer");
        draft.add(Header::PAssertedService, ICSI);
        draft.add(Header::PAssertedIdentity, format_args!("<{}>", services.iwf_groups));
        let mut info = Info::default();
        for (name, value) in elements {
            info.set(name, self.cast.named(value).map_or(*value, |party| &self.cast[party].id));
        }
        draft.parts(&[info.to_part(ValueForm::Wrapped)]);
        draft
    }

    /// The lines that it breaks, other than those about SDP.
    fn show(&mut self, direction: Direction, party: &str, message: Message, fit: Fit) -> Vec<String> {
        self.legs += u32::from(message.is_request());
        let what = What::Sip(SipEvent { message, protection: Seal::Off, transaction: None, fit });
        let party = self.cast.named(party).filter(|_| self.has_cast);
        let event = Event { party, leg: Some(LegId::new(self.legs)), ..Event::new(self.now, direction, what) };
        let cast = Some(&self.cast).filter(|_| self.has_cast);
        let (around, mut rulings) =
            (Surroundings { cast, sight: self.sight, ..Surroundings::unknown(&self.profile) }, Rulings::default());
        self.monitors.observe(&event, None, &around, &mut rulings);
        let lines = rulings.findings.iter().filter_map(|finding| finding.rule.as_str().strip_prefix("contract."));
        lines.filter(|line| !line.ends_with(".speech")).map(str::to_owned).collect()
    }

    fn asks(&mut self, user: &str, method: Method, group: &str, more: &Elements) -> Message {
        let mut draft = self.request(method, &[&[(CALLER, user), (CALLED, group)], more].concat());
        let request = draft.set(Header::Contact, "<sip:h>").finish();
        self.show(Direction::Sent, user, request.clone(), Fit::Own);
        request
    }

    fn answers(&mut self, party: &str, request: Message, status: u16) -> Vec<String> {
        let response = Draft::response_to(&request, status, Some("1")).finish();
        let fit = Fit::Response(Answered { request, is_by_harness: true, is_retried: false });
        self.show(Direction::Received, party, response, fit)
    }

    fn sends(&mut self, party: &str, draft: &Draft) -> Vec<String> {
        self.show(Direction::Received, party, draft.clone().finish(), Fit::Request(None))
    }

    fn invitation(&self, member: &str, caller: &str) -> Draft {
        let elements = [("session-type", "prearranged"), (CALLED, member), (CALLER, caller), (GROUP, "fire")];
        self.request(Method::Invite, &elements)
    }

    fn invites(&mut self, member: &str, caller: &str) -> Vec<String> {
        self.sends(member, &self.invitation(member, caller))
    }

    fn notifies(&mut self, member: &str, group: &str, caller: &str, indicator: (&str, &str)) -> Vec<String> {
        let draft = self.request(Method::Message, &[(CALLED, member), (CALLER, caller), (GROUP, group), indicator]);
        self.sends(member, &draft)
    }
}

const NONE: [&str; 0] = [];

#[test]
fn a_plain_sip_call_has_no_contract() {
    let mut bench = Bench::new(Sight::Whole);
    bench.asks("alice", Method::Invite, "fire", &[]);
    let mut invite = Draft::request(Method::Invite, "sip:bob@mcptt.example.org");
    invite.add(Header::CSeq, "1 INVITE").add(Header::Contact, "<sip:h>;isfocus");
    assert_eq!(bench.sends("bob", &invite), NONE);
    bench.show(Direction::Sent, "alice", invite.clone().finish(), Fit::Own);
    assert_eq!(bench.answers("alice", invite.clone().finish(), 200), NONE);
    assert!(bench.sends("bob", invite.add(Header::PAssertedService, ICSI)).contains(&"group-invite.parties".into()));
}

#[test]
fn either_of_two_callers_is_right_and_one_whose_call_was_announced_is_not() {
    let mut bench = Bench::new(Sight::Whole);
    bench.asks("alice", Method::Invite, "fire", &[]);
    bench.asks("carol", Method::Invite, "fire", &[]);
    assert_eq!(bench.invites("dave", "carol"), NONE);
    assert_eq!(bench.invites("bob", "alice"), NONE);
    assert_eq!(bench.invites("bob", "alice"), ["group-invite.caller"]);
}

#[test]
fn the_caller_is_not_judged_for_a_latecomer_a_second_invitation_or_a_partial_view() {
    let after_a_call = |sight| {
        let mut bench = Bench::new(sight);
        bench.asks("alice", Method::Invite, "fire", &[]);
        bench
    };
    assert_eq!(after_a_call(Sight::Partial).invites("bob", "carol"), NONE);
    let mut bench = after_a_call(Sight::Whole);
    assert_eq!(bench.invites("bob", "carol"), ["group-invite.caller"]);
    assert_eq!(bench.invites("bob", "carol"), NONE);
    bench.asks("dave", Method::Publish, "fire", &[]);
    assert_eq!(bench.invites("dave", "carol"), NONE);
    bench.now += Duration::from_secs(60);
    assert_eq!(bench.invites("dispatcher", "carol"), NONE);
}

#[test]
fn a_notice_names_whoever_asked_unless_that_was_refused_or_a_timer_could_have_run_out() {
    let ended = ("emergency-ind", "false");
    let mut bench = Bench::new(Sight::Whole);
    let cancel = bench.asks("dispatcher", Method::Message, "fire", &[ended]);
    assert_eq!(bench.notifies("bob", "fire", "alice", ended), ["notification.caller"]);
    bench.answers("dispatcher", cancel, 500);
    assert_eq!(bench.notifies("carol", "fire", "alice", ended), NONE);
    bench.asks("dispatcher", Method::Message, "short-call", &[ended]);
    assert_eq!(bench.notifies("bob", "short-call", "alice", ended), NONE);
}

#[test]
fn a_bare_refusal_is_wrong_only_for_a_user_who_lacks_the_right() {
    for (user, broken) in [("alice", &NONE[..]), ("carol", &["priority-refusal.alert"])] {
        let mut bench = Bench::new(Sight::Whole);
        let alert = bench.asks(user, Method::Message, "fire", &[("alert-ind", "true")]);
        assert_eq!(bench.answers(user, alert, 403), broken);
    }
}

#[test]
fn without_a_cast_only_the_fixed_form_is_judged_and_a_clients_own_invite_is_not() {
    let mut bench = Bench { has_cast: false, ..Bench::new(Sight::Partial) };
    let mut invite = bench.invitation("sip:x@other.example", "sip:y@other.example");
    assert_eq!(bench.sends("", invite.set(Header::PAssertedIdentity, "<sip:focus@other.example>")), NONE);
    assert_eq!(bench.sends("", invite.set(Header::Supported, "100rel")), ["group-invite.timer"]);
    let mut of_client = bench.request(Method::Invite, &[("session-type", "prearranged"), (CALLED, "fire")]);
    assert_eq!(bench.sends("", of_client.set(Header::Contact, "<sip:h>")), NONE);
}
