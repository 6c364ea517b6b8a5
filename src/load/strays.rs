//! What reaches the socket and belongs to no running call.

use crate::{
    check::rules,
    engine::Rig,
    net::NetEvent,
    stack::{Peer, Transport},
    wire::sip::{Draft, Method},
};

#[derive(Default)]
pub struct Strays {
    /// Mostly retransmissions for a call that has ended, and notifications that no step waited for.
    pub late: u64,
    /// Messages that break a standing rule, and what the first of them broke.
    pub malformed: u64,
    pub first_fault: Option<String>,
    /// Why the device cannot be reached, once it cannot.
    pub unreachable: Option<String>,
}

impl Strays {
    pub fn take(&mut self, event: NetEvent, rig: &Rig) {
        let is_from_bench = |source: Peer| rig.socket.guard().check(source.address).is_ok();
        match event {
            NetEvent::Message(arrival) if is_from_bench(arrival.source) => {
                self.late += 1;
                let message = &arrival.message;
                self.count_fault(
                    rules::head(message).into_iter().find(|finding| finding.is_error()).map(|finding| finding.text),
                );
                // Without an answer the device would repeat it for half a minute.
                let status = match message.method() {
                    None | Some(Method::Ack) => return,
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
                rig.socket.send(Draft::response_to(message, status, Some("late")).finish().bytes(), peer).ok();
            }
            NetEvent::Unreadable(unreadable) if is_from_bench(unreadable.source) => {
                self.count_fault(Some(unreadable.fault.text.into_owned()))
            }
            NetEvent::Failure(failure) if !failure.cause.is_undelivered() => {
                self.count_fault(Some(failure.cause.to_string()))
            }
            NetEvent::Failure(failure) if failure.peer == rig.first_hop => {
                self.unreachable.get_or_insert_with(|| {
                    format!("the device cannot be reached at {}: {}", failure.peer, failure.cause)
                });
            }
            _ => {}
        }
    }

    fn count_fault(&mut self, fault: Option<String>) {
        self.malformed += u64::from(fault.is_some());
        self.first_fault = self.first_fault.take().or(fault);
    }
}
