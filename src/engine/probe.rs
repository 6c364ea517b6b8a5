//! Asks whether the device is there at all.

use std::{
    future::poll_fn,
    time::{Duration, Instant},
};

use super::{Line, Rig};
use crate::{
    net::NetEvent,
    stack::{Event, Output, new_request},
    wire::sip::{Header, Method},
};

#[derive(Debug, PartialEq, Eq)]
pub enum Probe {
    Answered,
    /// Which proves little: some devices ignore OPTIONS.
    Silent,
    Unreachable(String),
}

/// Sends OPTIONS to the device's group service. Requests that come meanwhile belong to no case, and are turned down.
pub async fn probe(rig: &Rig, line: &mut Line, patience: Duration) -> Probe {
    let services = &rig.profile.population.services;
    let mut options = new_request(Method::Options, &services.iwf_groups, &services.participating, &services.iwf_groups);
    options.add(Header::Accept, "application/sdp");
    rig.route(&mut options);
    let deadline = Instant::now() + patience;
    let asked = line.transactions.request(options, rig.first_hop, Instant::now());
    while Instant::now() < deadline {
        while let Some(output) = line.transactions.poll() {
            match output {
                Output::Transmit(transmit) => match rig.socket.send(transmit.message.bytes(), transmit.peer) {
                    Err(failure) if transmit.transaction == asked => {
                        return Probe::Unreachable(failure.cause.to_string());
                    }
                    _ => {}
                },
                // A SIP core answers for a device that it cannot reach.
                Output::Event(Event::Response { transaction, response, .. }) if transaction == asked => {
                    match response.status() {
                        Some(100) => {}
                        Some(status @ (408 | 503)) if rig.profile.network.sip_core.is_some() => {
                            return Probe::Unreachable(format!("the SIP core answers {status}"));
                        }
                        _ => return Probe::Answered,
                    }
                }
                Output::Event(Event::Request { transaction, .. }) => {
                    _ = line.transactions.reply(transaction, 480, Instant::now());
                }
                Output::Event(_) => {}
            }
        }
        let wake = line.transactions.next_deadline().map_or(deadline, |next| next.min(deadline));
        match tokio::time::timeout_at(wake.into(), poll_fn(|context| line.poll_event(context))).await {
            Ok(NetEvent::Message(arrival)) => line.transactions.receive(arrival.message, arrival.source, arrival.at),
            Ok(NetEvent::Failure(failure)) if failure.peer == rig.first_hop && failure.cause.is_undelivered() => {
                return Probe::Unreachable(failure.cause.to_string());
            }
            _ => line.transactions.advance(Instant::now()),
        }
    }
    Probe::Silent
}
