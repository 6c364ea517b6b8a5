use std::time::Duration;

use super::Oddity::*;
use super::*;
use crate::stack::Transport;
use crate::suite::profile::Profile;

const CALM: Duration = Duration::from_secs(3);

/// Copies 1 and 2 have a case running, copy 3 has just had one, and copy 4 is unused.
struct Office {
    sorter: Sorter,
    holes: Vec<Pigeonhole>,
    start: Instant,
}

impl Office {
    fn new() -> Self {
        let mut population = (*Profile::default().population).clone();
        population.pool.size = 4;
        let (sorter, start) =
            (Sorter::new(Naming { index: PoolIndex::new(&population), keyring: None }), Instant::now());
        let holes: Vec<_> = (0..3).map(|index| sorter.connect(IdentitySet::Copy(index))).collect();
        for (hole, call) in holes.iter().zip(["one", "two", "three"]) {
            sorter.occupy(hole.set);
            hole.adopt(&request("INVITE", call, "", &[]));
        }
        sorter.vacate(IdentitySet::Copy(2), start + CALM);
        Self { sorter, holes, start }
    }

    /// The number of the copy that gets it, and what the two running cases are told.
    fn sort(&mut self, message: Message, after: Duration) -> (usize, [Vec<Oddity>; 2]) {
        let local = ([127, 0, 0, 1], 9).into();
        let arrival = Arrival { message, source: Peer::new(Transport::Udp, local), local, at: self.start + after };
        self.sorter.lock().sort(NetEvent::Message(arrival));
        let owner = self.holes.iter_mut().position(|hole| hole.events.try_recv().is_ok()).expect("nothing is dropped");
        let told = [0, 1].map(IdentitySet::Copy).map(|set| {
            let remarks = self.sorter.vacate(set, self.start);
            self.sorter.occupy(set);
            remarks.iter().map(|remark| remark.oddity).collect()
        });
        (owner + 1, told)
    }
}

/// `users` are the addressee, the caller and the caller of an alert.
fn request(method: &str, call: &str, tag: &str, users: &[&str]) -> Message {
    let elements = ["mcptt-request-uri", "mcptt-calling-user-id", "originated-by"].iter().zip(users);
    let element = |(name, user)| format!("<{name}><mcpttURI>sip:{user}@mcptt.example.org</mcpttURI></{name}>");
    let body = format!(
        "<mcpttinfo xmlns=\"urn:3gpp:ns:mcpttInfo:1.0\"><mcptt-Params>{}</mcptt-Params></mcpttinfo>",
        elements.map(element).collect::<String>()
    );
    let (length, branch) = (body.len(), [call, tag, &users.concat()].concat().replace([';', '='], ""));
    let head = format!("{method} sip:h SIP/2.0\r\nVia: SIP/2.0/UDP h;branch=z9hG4bK{branch}\r\nTo: <sip:h>{tag}\r\n");
    let kind = "Content-Type: application/vnd.3gpp.mcptt-info+xml";
    Message::parse(format!("{head}Call-ID: {call}\r\n{kind}\r\nContent-Length: {length}\r\n\r\n{body}")).unwrap()
}

fn new(users: &[&str]) -> Message {
    request("MESSAGE", "new", "", users)
}

#[test]
fn every_message_goes_to_one_set_and_whoever_may_have_caused_an_odd_one_is_told() {
    let in_call = |call, users| request("INFO", call, ";tag=1", users);
    let in_header = "MESSAGE sip:h SIP/2.0\r\nCall-ID: new\r\nTo: <sip:bob.1@MCPTT.example.org;user=x>\r\n\r\n";
    let (soon, later) = (Duration::ZERO, CALM * 2);
    for (about, message, after, owner, told) in [
        ("by identity", new(&["bob.1", "alice.1"]), soon, 1, [vec![], vec![]]),
        ("by call", in_call("one", &[]), soon, 1, [vec![], vec![]]),
        ("by a header", Message::parse(in_header).unwrap(), soon, 1, [vec![], vec![]]),
        ("a stranger beside", new(&["mallory", "alice.1"]), soon, 1, [vec![], vec![]]),
        ("a Call-ID used again", request("MESSAGE", "one", "", &["bob.2"]), soon, 2, [vec![], vec![]]),
        ("keep-alive", request("OPTIONS", "new", "", &[]), soon, 2, [vec![], vec![]]),
        ("wrong addressee", new(&["bob.2", "alice.1"]), soon, 1, [vec![Crossed], vec![CrossedElsewhere]]),
        ("wrong caller", new(&["bob.2", "alice.1", "bob.2"]), soon, 2, [vec![CrossedElsewhere], vec![Crossed]]),
        ("an idle addressee", new(&["bob", "alice.1"]), soon, 1, [vec![Crossed], vec![]]),
        ("in another's call", in_call("two", &["bob.1"]), soon, 2, [vec![CrossedElsewhere], vec![Crossed]]),
        ("nobody's", new(&[]), soon, 2, [vec![Ownerless], vec![Fostered]]),
        ("an unknown call", in_call("new", &[]), soon, 2, [vec![Ownerless], vec![Fostered]]),
        ("an unused copy", new(&["bob.4"]), soon, 2, [vec![Ownerless], vec![Fostered]]),
        ("just after a case", new(&["bob.3"]), soon, 3, [vec![Ownerless], vec![Ownerless]]),
        ("long after a case", new(&["bob.3"]), later, 2, [vec![Ownerless], vec![Fostered]]),
        ("in an old call", in_call("three", &[]), later, 3, [vec![Late], vec![]]),
    ] {
        let mut office = Office::new();
        assert_eq!(office.sort(message.clone(), after), (owner, told), "{about}");
        assert_eq!(office.sort(message, after), (owner, [vec![], vec![]]), "{about}, repeated");
    }
}

#[test]
fn a_flood_of_ownerless_messages_does_not_hide_a_crossed_one() {
    let office = Office::new();
    let local = ([127, 0, 0, 1], 9).into();
    let flood = (0..100).map(|call| request("MESSAGE", &call.to_string(), "", &[]));
    for message in flood.chain([new(&["bob.1", "alice.2"])]) {
        let arrival = Arrival { message, source: Peer::new(Transport::Udp, local), local, at: office.start };
        office.sorter.lock().sort(NetEvent::Message(arrival));
    }
    let remarks = office.sorter.vacate(IdentitySet::Copy(1), office.start);
    let told: Vec<_> = remarks.iter().map(|remark| remark.oddity).collect();
    assert_eq!(told, [Fostered, Fostered, Fostered, Fostered, Crossed]);
}
