//! What reaches the socket and belongs to no running call.

use crate::{
    check::rules,
    engine::Rig,
    net::{Failure, NetEvent},
    stack::{Peer, Transport},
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
        let is_from_bench = |source: Peer| rig.socket.guard().check(source.address).is_ok();
        match event {
            NetEvent::Message(arrival) if is_from_bench(arrival.source) => {
                let message = &arrival.message;
                // A protected body can be judged only with the keys of its call.
                let judge = if rig.is_protected() { rules::head } else { rules::sip };
                self.add(judge(message).into_iter().find(|finding| finding.is_error()).map(|finding| finding.text));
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
                rig.socket.send(Draft::response_to(message, status, Some("late")).finish().bytes(), peer).ok();
            }
            NetEvent::Unreadable(unreadable) if is_from_bench(unreadable.source) => {
                self.add(Some(unreadable.fault.text.into_owned()))
            }
            NetEvent::Failure(failure) if !failure.cause.is_undelivered() => self.add(Some(failure.cause.to_string())),
            NetEvent::Failure(failure) if failure.peer == rig.first_hop => return Some(failure),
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
