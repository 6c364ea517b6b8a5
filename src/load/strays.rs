//! What reaches the socket and belongs to no running call.

use crate::{
    engine::Rig,
    event::{Event, Fit, Seal, SipEvent, What},
    monitor::{Monitors, Rulings, Surroundings},
    net::{Cause, Failure, NetEvent},
    result::Direction,
    stack::Transport,
    wire::sip::{Draft, Method},
};

#[derive(Default)]
pub struct Strays {
    /// Mostly retransmissions for a call that has ended, and notifications that no step waited for.
    pub count: u64,
    /// Messages that break a standing rule, and what the first of them broke.
    pub malformed: u64,
    pub first_fault: Option<String>,
}

impl Strays {
    /// Returns a failure that says that the device cannot be reached.
    pub fn take(&mut self, event: NetEvent, rig: &Rig) -> Option<Failure> {
        let wiring = &rig.wiring;
        match event {
            NetEvent::Message(arrival) if wiring.is_on_bench(arrival.source) => {
                let message = &arrival.message;
                // A protected body can be judged only with the keys of its call.
                let protection = if wiring.keyring.is_some() { Seal::Unopened } else { Seal::Off };
                let what =
                    What::Sip(SipEvent { message: message.clone(), protection, transaction: None, fit: Fit::Stray });
                let (event, mut rulings) = (Event::new(arrival.at, Direction::Received, what), Rulings::default());
                Monitors::default().observe(&event, None, &Surroundings::unknown(&wiring.profile), &mut rulings);
                self.add(rulings.findings.into_iter().find(|finding| finding.is_error()).map(|finding| finding.text));
                // Without an answer the device would repeat it for half a minute.
                let status = match message.method() {
                    None | Some(Method::Ack) => return None,
                    Some(Method::Message | Method::Options) => 200,
                    Some(Method::Invite) if message.to_tag().is_none() => 480,
                    Some(_) => 481,
                };
                let mut peer = arrival.source;
                if let Some(via) =
                    message.top_via().filter(|via| peer.transport == Transport::Udp && !via.params.has("rport"))
                {
                    peer.address.set_port(via.sent_by.port.unwrap_or(Transport::Udp.default_port()));
                }
                rig.server_socket().send(Draft::response_to(message, status, Some("late")).finish().bytes(), peer).ok();
            }
            NetEvent::Unreadable(unreadable) if wiring.is_on_bench(unreadable.source) => {
                self.add(Some(unreadable.fault.text.into_owned()))
            }
            NetEvent::Failure(Failure { cause: Cause::Reset, .. }) => {}
            NetEvent::Failure(failure) if !failure.cause.is_undelivered() => self.add(Some(failure.cause.to_string())),
            NetEvent::Failure(failure) if failure.peer == wiring.first_hop => return Some(failure),
            _ => {}
        }
        None
    }

    fn add(&mut self, fault: Option<String>) {
        self.count += 1;
        self.malformed += u64::from(fault.is_some());
        self.first_fault = self.first_fault.take().or(fault);
    }
}
