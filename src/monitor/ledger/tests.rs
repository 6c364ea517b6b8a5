//! Plays a short exchange to the monitors, for the tests of those that judge by the ledger.

use std::time::{Duration, Instant};

use crate::event::{Answered, Event, Fit, LegId, Seal, SipEvent, What};
use crate::lmr::Action;
use crate::monitor::{Monitors, Rulings, Sight, Surroundings};
use crate::result::Direction::{self, Received, Sent};
use crate::suite::cast::Cast;
use crate::suite::profile::Profile;
use crate::wire::body;
use crate::wire::mcptt::{Affiliation, Info, Presence, Tuple, ValueForm};
use crate::wire::sip::Message;

pub type Elements<'a> = &'a [(&'a str, &'a str)];

pub struct Script {
    pub sight: Sight,
    profile: Profile,
    cast: Cast,
    monitors: Monitors,
    now: Instant,
    requests: u32,
    found: Vec<String>,
}

/// A request that has been played.
pub struct Played {
    message: Message,
    direction: Direction,
    leg: LegId,
}

impl Script {
    /// These users affiliate to `fire`, long enough ago for nothing of an earlier case to be under way.
    pub fn with_members(users: &[&str]) -> Self {
        let profile = Profile::default();
        let cast = Cast::new(profile.population.clone());
        let (monitors, found) = Default::default();
        let mut script = Self { sight: Sight::Whole, profile, cast, monitors, now: Instant::now(), requests: 0, found };
        users.iter().for_each(|user| script.publish(user, true));
        script.wait(5_000);
        script
    }

    /// The rules of Audience and Priority that have been broken since the last look.
    pub fn broken(&mut self) -> Vec<String> {
        std::mem::take(&mut self.found)
    }

    pub fn wait(&mut self, milliseconds: u64) {
        self.now += Duration::from_millis(milliseconds);
        self.show(Sent, None, What::Note(String::new()));
    }

    pub fn radio(&mut self, action: serde_json::Value) {
        self.show(Sent, None, What::LmrRequest(Box::new(Action::from_json(action).unwrap())));
    }

    pub fn publish(&mut self, user: &str, joins: bool) {
        let affiliations = Vec::from_iter(joins.then(Affiliation::default));
        let id = |party| self.cast[self.cast.named(party).unwrap()].id.to_string();
        let presence = Presence { entity: id("fire"), tuples: vec![Tuple { id: id(user), affiliations }], p_id: None };
        let info = self.info(&[("mcptt-request-uri", "fire"), ("mcptt-calling-user-id", user)], &[]);
        let headers = format!("Expires: {}\r\n", if joins { u32::MAX } else { 0 });
        let publish = self.request(Sent, "PUBLISH", None, &headers, &[info, presence.to_part()]);
        self.answer(&publish, 200);
    }

    /// A user's INVITE or MESSAGE to `fire`.
    pub fn ask(&mut self, method: &str, user: &str, flags: Elements) -> Played {
        let info = self.info(&[("mcptt-request-uri", "fire"), ("mcptt-calling-user-id", user)], flags);
        self.request(Sent, method, None, "", &[info])
    }

    /// The device's INVITE or MESSAGE to a member of `fire`.
    pub fn tell(&mut self, method: &str, user: &str, caller: &str, flags: Elements) -> Played {
        let parties =
            [("mcptt-request-uri", user), ("mcptt-calling-user-id", caller), ("mcptt-calling-group-id", "fire")];
        let info = self.info(&parties, flags);
        self.request(Received, method, None, &self.priority(flags), &[info])
    }

    pub fn within(&mut self, call: &Played, direction: Direction, method: &str, flags: Elements) -> Played {
        let info = self.info(&[], flags);
        self.request(direction, method, Some(call.leg), &self.priority(flags), &[info])
    }

    /// The final response, with its ACK if it is to an INVITE.
    pub fn answer(&mut self, request: &Played, status: u16) {
        let header = |name| request.message.header(name).unwrap();
        let (call_id, cseq) = (header("Call-ID"), header("CSeq"));
        let text = format!("SIP/2.0 {status} X\r\nTo: <sip:b@h>;tag=2\r\nCall-ID: {call_id}\r\nCSeq: {cseq}\r\n\r\n");
        let (direction, fit) = match request.direction {
            Sent => (
                Received,
                Fit::Response(Answered { request: request.message.clone(), is_by_harness: true, is_retried: false }),
            ),
            Received => (Sent, Fit::Own),
        };
        self.show_sip(direction, request.leg, Message::parse(text).unwrap(), fit);
        if cseq.ends_with("INVITE") {
            self.request(request.direction, "ACK", Some(request.leg), "", &[]);
        }
    }

    /// A call of alice's that bob answers.
    pub fn call(&mut self, flags: Elements) -> (Played, Played) {
        let (alice, bob) = (self.ask("INVITE", "alice", flags), self.tell("INVITE", "bob", "alice", flags));
        self.answer(&bob, 200);
        self.answer(&alice, 200);
        (alice, bob)
    }

    fn priority(&self, flags: Elements) -> String {
        let is_emergency = flags.contains(&("emergency-ind", "true"));
        let values = &self.profile.population.priority;
        format!("Resource-Priority: {}\r\n", if is_emergency { &values.emergency } else { &values.normal }.as_str())
    }

    fn info(&self, parties: Elements, flags: Elements) -> body::NewPart {
        let mut info = Info::default();
        for (element, party) in parties {
            info.set(element, &self.cast[self.cast.named(party).unwrap()].id);
        }
        for (element, value) in flags {
            info.set(element, value);
        }
        info.to_part(ValueForm::default())
    }

    fn request(
        &mut self,
        direction: Direction,
        method: &str,
        leg: Option<LegId>,
        headers: &str,
        parts: &[body::NewPart],
    ) -> Played {
        self.requests += 1;
        let (number, tag) = (self.requests, if leg.is_some() { ";tag=2" } else { "" });
        let (leg, (content_type, body)) = (leg.unwrap_or(LegId::new(number)), body::multipart(parts));
        let body = String::from_utf8(body).unwrap();
        let message = Message::parse(format!(
            "{method} sip:h SIP/2.0\r\nTo: <sip:b@h>{tag}\r\nCall-ID: {}\r\nCSeq: {number} {method}\r\n{headers}\
             Content-Type: {content_type}\r\nContent-Length: {}\r\n\r\n{body}",
            leg.number(),
            body.len()
        ))
        .unwrap();
        self.show_sip(direction, leg, message.clone(), if direction == Sent { Fit::Own } else { Fit::Request(None) });
        Played { message, direction, leg }
    }

    fn show_sip(&mut self, direction: Direction, leg: LegId, message: Message, fit: Fit) {
        self.show(direction, Some(leg), What::Sip(SipEvent { message, protection: Seal::Off, transaction: None, fit }));
    }

    fn show(&mut self, direction: Direction, leg: Option<LegId>, what: What) {
        self.now += Duration::from_millis(1);
        let around = Surroundings { cast: Some(&self.cast), sight: self.sight, ..Surroundings::unknown(&self.profile) };
        let mut rulings = Rulings::default();
        self.monitors.observe(&Event { leg, ..Event::new(self.now, direction, what) }, None, &around, &mut rulings);
        let rules = rulings.findings.iter().map(|finding| finding.rule.to_string());
        self.found.extend(rules.filter(|rule| rule.starts_with("audience.") || rule.starts_with("priority.")));
    }
}

#[test]
fn past_the_bound_on_events_the_book_is_closed() {
    let mut script = Script::with_members(&["alice"]);
    // A publication is two events.
    script.monitors.mcptt.as_mut().unwrap().ledger.0.as_mut().unwrap().events = 3_998;
    script.publish("bob", true);
    assert!(script.monitors.mcptt.as_ref().unwrap().ledger.book().is_some());
    script.publish("carol", true);
    assert!(script.monitors.mcptt.as_ref().unwrap().ledger.book().is_none());
}
