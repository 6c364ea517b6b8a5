//! Dialogs (RFC 3261 12 and 14).

use std::time::Duration;

use thin_vec::ThinVec;

use super::dialog_texts::{Texts, Written};
use super::{NextHop, reliable_sequence, token};
use crate::wire::Text;
use crate::wire::scan::position;
use crate::wire::sip::{Address, Draft, Header, Message, Method, Uri, same_uri};

/// The Call-ID, our tag and the peer's, in a message from the peer; `None` for a request outside any dialog.
fn received_id(message: &Message) -> Option<(&str, &str, &str)> {
    let (from, to) = (message.from_tag(), message.to_tag());
    let (local, remote) = if message.is_request() { (to, from) } else { (from, to) };
    Some((message.call_id()?, local?, remote.unwrap_or_default()))
}

/// Why a request within a dialog cannot be taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Rejection {
    #[error("its CSeq is lower than that of an earlier request")]
    OutOfOrder,
    #[error("it crossed an INVITE in the other direction")]
    Glare,
    #[error("an earlier INVITE has no final response yet")]
    Overlap,
}

impl Rejection {
    pub fn response(self, request: &Message) -> Draft {
        let mut draft = Draft::response_to(request, if self == Self::Glare { 491 } else { 500 }, None);
        if self == Self::Overlap {
            draft.add(Header::RetryAfter, token::number() % 11);
        }
        draft
    }
}

#[derive(Clone, Debug)]
pub struct Dialog {
    texts: Texts,
    routes: ThinVec<Box<str>>,
    local_cseq: u32,
    remote_cseq: Option<u32>,
    /// The CSeq of an INVITE that has no final response, each way.
    invite_out: Option<u32>,
    invite_in: Option<u32>,
    is_early: bool,
    is_caller: bool,
}

impl Dialog {
    /// The dialog that a 2xx, or a provisional response with a To tag, makes of our request.
    pub fn calling(request: &Message, response: &Message) -> Option<Self> {
        let is_early = match response.status()? {
            101..200 if response.to_tag().is_some() => true,
            200..300 => false,
            _ => return None,
        };
        let (cseq, (call_id, local_tag, remote_tag)) = (request.cseq()?, received_id(response)?);
        let (local, remote) = (request.header(Header::From)?, response.header(Header::To)?);
        let contact = request.header(Header::Contact).unwrap_or_default();
        // A peer that forgets its Contact can still be hung up on.
        let target = contact_uri(response).or(request.request_uri())?;
        Some(Self {
            texts: Texts::new(Written { call_id, local_tag, remote_tag, local, remote, contact, target }),
            routes: route_set(response),
            local_cseq: cseq.number,
            remote_cseq: None,
            invite_out: (is_early && cseq.method == Method::Invite).then_some(cseq.number),
            invite_in: None,
            is_early,
            is_caller: true,
        })
    }

    /// The dialog of a further 2xx to our INVITE. It is good for the ACK and a BYE, which need no Contact.
    pub fn unwanted(response: &Message) -> Option<Self> {
        let mut repeated = Draft::request(Method::Invite, response.address(Header::To)?.uri);
        repeated.copy(response, Header::From).copy(response, Header::CSeq);
        Self::calling(&repeated.finish(), response)
    }

    /// The early dialog of a request that we received. `contact` is the whole value of our Contact header.
    pub fn answering(request: &Message, local_tag: &str, contact: &str) -> Option<Self> {
        let (to, cseq) = (request.header(Header::To)?, request.cseq()?);
        let (call_id, remote_tag) = (request.call_id()?, request.from_tag().unwrap_or_default());
        let local = (to, request.to_tag().is_none().then_some((";tag=", local_tag))).to_text();
        let (local_tag, remote) = (request.to_tag().unwrap_or(local_tag), request.header(Header::From)?);
        let target = contact_uri(request).or(request.address(Header::From).map(|from| from.uri))?;
        Some(Self {
            texts: Texts::new(Written { call_id, local_tag, remote_tag, local: &local, remote, contact, target }),
            routes: route_set(request),
            local_cseq: 0,
            remote_cseq: Some(cseq.number),
            invite_out: None,
            invite_in: (cseq.method == Method::Invite).then_some(cseq.number),
            is_early: true,
            is_caller: false,
        })
    }

    /// The dialog that a NOTIFY makes when it overtakes the 2xx to our SUBSCRIBE (RFC 6665 4.4.1).
    pub fn notified(subscribe: &Message, notify: &Message) -> Option<Self> {
        let tag = subscribe
            .from_tag()
            .filter(|&tag| notify.to_tag() == Some(tag) && notify.call_id() == subscribe.call_id())?;
        let dialog = Self::answering(notify, tag, subscribe.header(Header::Contact).unwrap_or_default())?;
        Some(Self { local_cseq: subscribe.cseq()?.number, is_early: false, is_caller: true, ..dialog })
    }

    pub fn call_id(&self) -> &str {
        self.texts.call_id()
    }

    pub fn local_tag(&self) -> &str {
        self.texts.local_tag()
    }

    /// Empty if the peer gave none.
    pub fn remote_tag(&self) -> &str {
        self.texts.remote_tag()
    }

    /// Whether a message from the peer belongs here, by Call-ID and both tags.
    pub fn owns(&self, received: &Message) -> bool {
        received_id(received) == Some((self.call_id(), self.local_tag(), self.remote_tag()))
    }

    pub fn is_early(&self) -> bool {
        self.is_early
    }

    /// Whether a re-INVITE may be sent now (RFC 3261 14.1).
    pub fn can_invite(&self) -> bool {
        self.invite_out.is_none() && self.invite_in.is_none()
    }

    /// The hops that our own request recorded are proxies that we stand in for, so no request is sent to them.
    pub fn pass_hops_of(&mut self, request: &Message) {
        for own in request.values(Header::RecordRoute).filter_map(Address::parse) {
            self.routes.retain(|route| Address::parse(route).is_none_or(|route| !same_uri(route.uri, own.uri)));
        }
    }

    /// The URI that our requests are sent to: the first route, or else the peer's Contact.
    pub fn next_uri(&self) -> &str {
        self.routes.first().and_then(|route| Address::parse(route)).map_or(self.texts.target(), |route| route.uri)
    }

    pub fn next_hop(&self) -> Option<NextHop<'_>> {
        NextHop::of(self.next_uri())
    }

    /// Our next request, other than ACK and PRACK.
    pub fn request(&mut self, method: Method) -> Draft {
        let number = self.next_cseq(&method);
        let mut draft = self.draft(&method, number);
        if let Some(contact) = self.texts.contact().filter(|_| refreshes_target(&method)) {
            draft.add(Header::Contact, contact);
        }
        draft
    }

    /// Gives a request that is tried again the dialog's next CSeq.
    pub fn renumber(&mut self, draft: &mut Draft) {
        if let Some(method) = draft.method().cloned() {
            draft.set(Header::CSeq, format_args!("{} {method}", self.next_cseq(&method)));
        }
    }

    /// The ACK for a 2xx, after [`on_response`](Self::on_response).
    pub fn ack(&self, response: &Message) -> Draft {
        self.draft(&Method::Ack, response.cseq().map_or(self.local_cseq, |cseq| cseq.number))
    }

    /// The PRACK, if the response asks for one.
    pub fn prack(&mut self, response: &Message) -> Option<Draft> {
        let (rseq, cseq) = (reliable_sequence(response)?, response.cseq()?);
        let mut draft = self.request(Method::Prack);
        draft.add(Header::RAck, (rseq, " ", cseq));
        Some(draft)
    }

    /// Our response to a request of this dialog, the first one included. It must then be sent.
    pub fn response(&mut self, request: &Message, status: u16) -> Draft {
        let mut draft = Draft::response_to(request, status, (status > 100).then_some(self.texts.local_tag()));
        let is_initial = request.to_tag().is_none();
        if (101..300).contains(&status) {
            if is_initial || request.method() == Some(&Method::Notify) {
                draft.copy(request, Header::RecordRoute);
            }
            if (is_initial || request.method().is_some_and(refreshes_target))
                && let Some(contact) = self.texts.contact()
            {
                draft.add(Header::Contact, contact);
            }
        }
        self.is_early &= !(is_initial && (200..300).contains(&status));
        if status >= 200 && request.method() == Some(&Method::Invite) {
            self.invite_in.take_if(|pending| request.cseq().is_some_and(|cseq| cseq.number == *pending));
        }
        draft
    }

    /// Takes in a new request from the peer. Answer it with [`response`](Self::response) or the rejection's.
    pub fn on_request(&mut self, request: &Message) -> Result<(), Rejection> {
        let (Some(method), Some(cseq)) = (request.method(), request.cseq()) else { return Ok(()) };
        if matches!(method, Method::Ack | Method::Cancel) {
            return Ok(());
        }
        if self.remote_cseq.is_some_and(|last| cseq.number < last) {
            return Err(Rejection::OutOfOrder);
        }
        self.remote_cseq = Some(cseq.number);
        if *method == Method::Invite {
            match (self.invite_out, self.invite_in) {
                (Some(_), _) => return Err(Rejection::Glare),
                (_, Some(_)) => return Err(Rejection::Overlap),
                (None, None) => self.invite_in = Some(cseq.number),
            }
        }
        self.refresh_target(method, request);
        Ok(())
    }

    /// Takes in a new response to one of our requests.
    pub fn on_response(&mut self, response: &Message) {
        let (Some(status), Some(cseq)) = (response.status(), response.cseq()) else { return };
        let is_invite = cseq.method == Method::Invite;
        if is_invite && status >= 200 {
            self.invite_out.take_if(|pending| *pending == cseq.number);
        }
        let is_success = (200..300).contains(&status);
        if is_success || reliable_sequence(response).is_some() {
            self.refresh_target(&cseq.method, response);
        }
        if is_success && is_invite && self.is_early && self.is_caller {
            // RFC 3261 13.2.2.4: the 2xx decides the route set; later messages never change it.
            (self.routes, self.is_early) = (route_set(response), false);
        }
    }

    /// Our request timed out or could not be delivered.
    pub fn on_failure(&mut self, request: &Message) {
        self.invite_out.take_if(|pending| request.cseq().is_some_and(|cseq| cseq.number == *pending));
    }

    /// How long to wait after a 491 before trying again (RFC 3261 14.1).
    pub fn glare_delay(&self) -> Duration {
        let hundredths = if self.is_caller { 210 + token::number() % 191 } else { token::number() % 201 };
        Duration::from_millis(hundredths * 10)
    }

    fn next_cseq(&mut self, method: &Method) -> u32 {
        self.local_cseq = self.local_cseq.saturating_add(1);
        if *method == Method::Invite {
            self.invite_out = Some(self.local_cseq);
        }
        self.local_cseq
    }

    fn refresh_target(&mut self, method: &Method, received: &Message) {
        if refreshes_target(method)
            && let Some(uri) = contact_uri(received).filter(|&uri| uri != self.texts.target())
        {
            self.texts.set_target(uri);
        }
    }

    /// RFC 3261 12.2.1.1.
    fn draft(&self, method: &Method, cseq: u32) -> Draft {
        let first = self.routes.first().and_then(|route| Address::parse(route));
        let strict =
            first.map(|route| route.uri).filter(|uri| Uri::parse(uri).is_some_and(|uri| !uri.params.has("lr")));
        let mut draft = Draft::request(method.clone(), without_headers(strict.unwrap_or(self.texts.target())));
        draft.add(Header::MaxForwards, 70);
        for route in self.routes.iter().skip(usize::from(strict.is_some())) {
            draft.add(Header::Route, route);
        }
        if strict.is_some() {
            draft.add(Header::Route, ("<", self.texts.target(), ">"));
        }
        draft
            .add(Header::From, self.texts.local())
            .add(Header::To, self.texts.remote())
            .add(Header::CallId, self.texts.call_id());
        draft.add(Header::CSeq, (cseq, " ", method));
        draft
    }
}

fn contact_uri(message: &Message) -> Option<&str> {
    message.address(Header::Contact).map(|contact| contact.uri)
}

/// The receiver of a request keeps the order of Record-Route; its sender reverses it.
fn route_set(received: &Message) -> ThinVec<Box<str>> {
    let mut routes: ThinVec<Box<str>> = received.values(Header::RecordRoute).map(Box::from).collect();
    if !received.is_request() {
        routes.reverse();
    }
    routes
}

fn refreshes_target(method: &Method) -> bool {
    matches!(method, Method::Invite | Method::Update | Method::Subscribe | Method::Notify | Method::Refer)
}

/// A Request-URI cannot have the `?` part.
fn without_headers(uri: &str) -> &str {
    let headers = position(uri, b'?').and_then(|_| Uri::parse(uri)?.headers);
    headers.map_or(uri, |headers| &uri[..uri.len() - headers.len() - 1])
}

#[cfg(test)]
#[path = "dialog_tests.rs"]
mod tests;
