//! What the edge has seen of each call: enough to tell whose it is, and to slip a request into it.

use std::collections::HashMap;

use super::Way;
use crate::wire::body::{self, NewPart};
use crate::wire::mcptt::{Info, content_type};
use crate::wire::sip::{Draft, Header, Message, Method};

/// A long-lived `sim` forgets the older half of its calls at this number.
const MAX_CALLS: u64 = 4096;

#[derive(Default)]
pub struct Calls {
    by_id: HashMap<String, SeenCall>,
    started: u64,
}

/// Everything under one Call-ID, with or without a dialog.
pub struct SeenCall {
    number: u64,
    pub first: Message,
    /// The ID of the party at the MCPTT end.
    pub party: Option<String>,
    requests: Vec<(Way, Message)>,
    /// The reference's latest Contact and SDP.
    pub contact: Option<String>,
    pub sdp: Option<NewPart>,
    pub dialog: Option<SeenDialog>,
    peer_target: Option<String>,
    /// The reference's CSeq numbers in order, each with the one on the wire. An added request has only the latter.
    numbers: Vec<(Option<u32>, u32)>,
}

pub struct SeenDialog {
    pub local: String,
    pub remote: String,
    pub routes: Vec<String>,
}

impl Calls {
    pub fn note(&mut self, way: Way, message: &Message) {
        let Some(id) = message.call_id() else { return };
        if message.is_request() && !self.by_id.contains_key(id) {
            self.started += 1;
            if self.by_id.len() as u64 >= MAX_CALLS {
                self.by_id.retain(|_, call| self.started - call.number < MAX_CALLS / 2);
            }
            self.by_id.insert(id.to_owned(), SeenCall::new(self.started, way, message));
        }
        if let Some(call) = self.by_id.get_mut(id) {
            call.note(way, message);
        }
    }

    pub fn of(&mut self, message: &Message) -> Option<&mut SeenCall> {
        self.by_id.get_mut(message.call_id()?)
    }

    pub fn latest_dialog_of(&mut self, party: &str) -> Option<&mut SeenCall> {
        let calls =
            self.by_id.values_mut().filter(|call| call.dialog.is_some() && call.party.as_deref() == Some(party));
        calls.max_by_key(|call| call.number)
    }

    pub fn latest_sdp(&self) -> Option<NewPart> {
        self.by_id.values().filter(|call| call.sdp.is_some()).max_by_key(|call| call.number)?.sdp.clone()
    }

    pub fn latest_contact(&self) -> Option<String> {
        self.by_id.values().filter(|call| call.contact.is_some()).max_by_key(|call| call.number)?.contact.clone()
    }
}

impl SeenCall {
    fn new(number: u64, way: Way, first: &Message) -> Self {
        let element = if way == Way::Out { "mcptt-request-uri" } else { "mcptt-calling-user-id" };
        Self {
            number,
            first: first.clone(),
            party: Info::of(first).and_then(|info| info.get(element).map(str::to_owned)),
            requests: Vec::new(),
            contact: None,
            sdp: None,
            dialog: None,
            peer_target: None,
            numbers: Vec::new(),
        }
    }

    fn note(&mut self, way: Way, message: &Message) {
        if message.is_request()
            && !self.requests.iter().any(|(went, seen)| *went == way && seen.cseq() == message.cseq())
        {
            self.requests.push((way, message.clone()));
        }
        if way == Way::Out {
            self.contact = message.header(Header::Contact).map(str::to_owned).or(self.contact.take());
            let sdp = body::find(message, content_type::SDP).map(|sdp| NewPart::new(content_type::SDP, sdp.to_vec()));
            self.sdp = sdp.or(self.sdp.take());
        } else if let Some(contact) = message.address(Header::Contact) {
            self.peer_target = Some(contact.uri.to_owned());
        }
        let accepts = matches!(message.status(), Some(200..300));
        if accepts && self.dialog.is_none() && message.cseq().is_some_and(|cseq| cseq.method == Method::Invite) {
            let [from, to] = [Header::From, Header::To].map(|name| message.header(name).unwrap_or("").to_owned());
            let routes = message.values(Header::RecordRoute).map(str::to_owned);
            self.dialog = Some(match way {
                Way::Out => SeenDialog { local: to, remote: from, routes: routes.collect() },
                Way::In => {
                    SeenDialog { local: from, remote: to, routes: Vec::from_iter(routes).into_iter().rev().collect() }
                }
            });
        }
    }

    /// The request that a response answers, or the one that began the call of a later request.
    pub fn request_behind(&self, way: Way, message: &Message) -> Option<&Message> {
        if message.is_request() {
            return Some(&self.first);
        }
        let answered = self.requests.iter().find(|(went, request)| *went != way && request.cseq() == message.cseq());
        answered.map(|(_, request)| request)
    }

    pub fn target(&self) -> Option<&str> {
        self.peer_target.as_deref()
    }

    /// A CSeq number for an added request. The reference's later requests move up to make room.
    pub fn take_number(&mut self) -> u32 {
        let number = self.numbers.last().map_or(0, |(_, sent)| *sent) + 1;
        self.numbers.push((None, number));
        number
    }

    /// A request of the reference, numbered for the wire.
    pub fn numbered_out(&mut self, request: Message) -> Message {
        let Some(own) = request.cseq().map(|cseq| cseq.number) else { return request };
        let known = self.numbers.iter().find(|(number, _)| *number == Some(own)).map(|(_, sent)| *sent);
        let sent = known.unwrap_or_else(|| {
            let sent = self.numbers.last().map_or(own, |(_, last)| own.max(last + 1));
            self.numbers.push((Some(own), sent));
            sent
        });
        renumbered(request, sent)
    }

    /// A response, numbered for the reference; `None` if it answers an added request.
    pub fn numbered_in(&self, response: &Message) -> Option<Message> {
        let sent = response.cseq().map(|cseq| cseq.number);
        match self.numbers.iter().find(|(_, number)| Some(*number) == sent) {
            Some((own, _)) => own.map(|own| renumbered(response.clone(), own)),
            None => Some(response.clone()),
        }
    }
}

fn renumbered(message: Message, number: u32) -> Message {
    match message.cseq().filter(|cseq| cseq.number != number) {
        Some(cseq) => Draft::from(&message).set(Header::CSeq, format_args!("{number} {}", cseq.method)).finish(),
        None => message,
    }
}
