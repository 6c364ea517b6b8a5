//! What any SIP server does with a message (RFC 3261 8.2), and which procedure takes it from there.

use super::compose::{ASSOCIATED_GROUP, REQUEST_URI, SESSION_PREFIX};
use super::directory::Service;
use super::refusal::SipRefusal;
use super::{CallKey, Iwf, Output, Pending};
use crate::stack::{Peer, TxEvent, TxId, token};
use crate::wire::Text;
use crate::wire::body;
use crate::wire::mcptt::{Info, content_type};
use crate::wire::sip::{Draft, Header, Message, Method, Uri};

pub const ALLOW: &str = "INVITE, ACK, CANCEL, BYE, OPTIONS, UPDATE, PRACK, INFO, MESSAGE, PUBLISH, SUBSCRIBE, NOTIFY";
/// The last four are for a focus to announce (TS 24.379 6.3.3.2.3.2).
pub const OPTION_TAGS: [&str; 7] =
    ["timer", "100rel", "resource-priority", "tdialog", "norefersub", "explicitsub", "nosub"];
const ACCEPT: &str = "application/sdp, multipart/mixed, application/vnd.3gpp.mcptt-info+xml, application/pidf+xml";

/// A request that we have to answer.
#[derive(Clone)]
pub struct Request {
    pub id: TxId,
    pub message: Message,
    /// Where its sender takes requests.
    pub sender: Peer,
    /// Empty if there is no mcptt-info.
    pub info: Info,
}

impl Request {
    /// The text of an mcptt-info element; empty if it is missing.
    pub fn element(&self, name: &str) -> &str {
        self.info.get(name).unwrap_or_default()
    }

    pub fn response(&self, status: u16) -> Draft {
        Draft::response_to(&self.message, status, Some(&self.id.tag()))
    }
}

impl Iwf {
    pub(super) fn on_event(&mut self, event: TxEvent) {
        match event {
            TxEvent::Request { transaction, request, source, invite } => {
                let sender = sender(&request, source);
                if let Some(stage) = self.unreadable {
                    return self.refuse(transaction, &SipRefusal::warning(403, stage.into()));
                }
                if !self.is_from_client(&request) {
                    self.last_heard = Some(sender);
                }
                let mut request = Request { id: transaction, message: request, sender, info: Info::default() };
                if let Err(refusal) = inspect(&mut request).and_then(|()| self.on_request(&request, invite)) {
                    self.refuse(transaction, &refusal);
                }
            }
            TxEvent::Ack { request, accepted: true, .. } => self.on_ack(&request),
            TxEvent::Unacknowledged { response, .. } => self.on_missing_ack(&response),
            TxEvent::Response { transaction, request, response } => self.on_response(transaction, &request, &response),
            // RFC 3261 8.1.3.1.
            TxEvent::Timeout { transaction, request } => self.on_no_response(transaction, &request, 408),
            TxEvent::Undelivered { transaction, request } => self.on_no_response(transaction, &request, 503),
            TxEvent::Stray { message, source } => self.on_stray(&message, source),
            TxEvent::Ack { .. }
            | TxEvent::RepeatedRequest { .. }
            | TxEvent::RepeatedResponse { .. }
            | TxEvent::LateResponse { .. } => {}
        }
    }

    pub(super) fn refuse(&mut self, transaction: TxId, refusal: &SipRefusal) {
        if let Some(mut draft) = self.transactions.response(transaction, refusal.status) {
            refusal.fill(&mut draft, self.host());
            self.transactions.respond(transaction, draft, self.now);
        }
    }

    pub(super) fn reply(&mut self, request: &Request, status: u16) {
        self.transactions.reply(request.id, status, self.now);
    }

    /// `invite` is the transaction that a CANCEL or PRACK belongs to.
    fn on_request(&mut self, request: &Request, invite: Option<TxId>) -> Result<(), SipRefusal> {
        let Some(method) = request.message.method() else { return Ok(()) };
        match (method, request.message.to_tag(), invite) {
            (Method::Cancel | Method::Prack, _, None) => Err(SipRefusal::new(481)),
            (Method::Cancel, _, Some(invite)) => {
                self.reply(request, 200);
                self.on_cancel(invite);
                Ok(())
            }
            (Method::Subscribe, Some(tag), _) => self.on_resubscribe(request, tag),
            (Method::Notify, Some(tag), _) => self.on_status(request, tag),
            (_, Some(_), _) => self.on_dialog_request(request, method),
            (Method::Register, ..) => self.on_register(request),
            (Method::Options, ..) => {
                self.describe_capabilities(request);
                Ok(())
            }
            (Method::Invite | Method::Message | Method::Publish | Method::Subscribe, ..) => {
                self.on_service_request(request, method)
            }
            _ => Err(SipRefusal::new(481)),
        }
    }

    /// TS 24.379 6.3.1.
    fn on_service_request(&mut self, request: &Request, method: &Method) -> Result<(), SipRefusal> {
        let uri = request.message.request_uri().unwrap_or_default();
        let service = match self.directory.service(uri) {
            Some(service) => service,
            None if self.is_client_service(uri) => return self.on_client_request(request, method),
            None => return self.on_session_request(request, method, uri),
        };
        let named = request.element(REQUEST_URI);
        // One identity may serve both functions; then the party that is named decides.
        let is_for_radio = service == Service::Participating || self.directory.radio(named).is_some();
        match (method, service) {
            // TR 24.883 111.1.1.4.1 leaves the terminating procedures of this function open.
            (_, Service::Private) => Err(SipRefusal::new(403)),
            (Method::Invite, _) if is_for_radio => self.on_invite_for_radio(request),
            (Method::Message, _) if is_for_radio => self.on_message_for_radio(request),
            (Method::Invite, _) => {
                let group = request.info.get(ASSOCIATED_GROUP).unwrap_or(named);
                self.on_group_invite(request, self.directory.own_group(group))
            }
            (Method::Message, _) => self.on_group_message(request),
            (Method::Publish, Service::Groups) => self.on_publish(request),
            (Method::Subscribe, Service::Groups) => self.on_subscribe(request),
            _ => Err(SipRefusal::new(403)),
        }
    }

    /// A member can enter a running call by its MCPTT session identity (TS 24.379 10.1.1.4.5).
    fn on_session_request(&mut self, request: &Request, method: &Method, uri: &str) -> Result<(), SipRefusal> {
        let number = Uri::parse(uri).and_then(|uri| uri.user?.strip_prefix(SESSION_PREFIX)?.parse().ok());
        match number.and_then(|number| self.calls.get(&CallKey(number))?.kind.hosted_group()) {
            Some(group) if *method == Method::Invite => self.on_group_invite(request, Some(group)),
            _ => Err(SipRefusal::new(404)),
        }
    }

    pub(super) fn describe_capabilities(&mut self, request: &Request) {
        let mut draft = request.response(200);
        draft.add(Header::Allow, ALLOW).add(Header::Accept, ACCEPT).add(Header::Supported, OPTION_TAGS.join(", "));
        draft.add(Header::Server, concat!("iwftest-reference/", env!("CARGO_PKG_VERSION")));
        self.transactions.respond(request.id, draft, self.now);
    }

    fn on_response(&mut self, transaction: TxId, request: &Message, response: &Message) {
        let status = response.status().unwrap_or_default();
        let awaited =
            if status < 200 { self.awaited.get(&transaction).copied() } else { self.awaited.remove(&transaction) };
        match awaited {
            Some(Pending::Invitation(leg)) => self.on_invitation_response(leg, transaction, request, response),
            _ if status < 200 => {}
            Some(Pending::Reinvite(leg)) => self.on_reinvite_response(leg, transaction, request, response),
            Some(Pending::PriorityCorrection(leg)) => self.on_priority_corrected(leg),
            Some(Pending::Publication { radio, group, affiliate }) if status < 300 => {
                self.on_published(radio, group, affiliate);
                if affiliate {
                    self.fetch_status(radio, group, request);
                }
            }
            Some(Pending::Notification { user, group }) if status >= 300 => {
                self.on_notify_refused(group, user, request)
            }
            Some(Pending::Alert(group)) if status < 300 => {
                self.mirror(group, None, &Info::of(request).unwrap_or_default())
            }
            _ => {}
        }
    }

    fn on_no_response(&mut self, transaction: TxId, request: &Message, status: u16) {
        self.on_response(transaction, request, &Draft::response_to(request, status, None).finish());
    }

    /// A request that lacks what a transaction needs can still be refused, if it has a Via.
    fn on_stray(&mut self, message: &Message, source: Peer) {
        let is_answerable =
            message.method().is_some_and(|method| *method != Method::Ack) && message.top_via().is_some();
        if is_answerable && (message.call_id().is_none() || message.cseq().is_none()) {
            let peer = if source.transport.is_reliable() { source } else { sender(message, source) };
            self.outputs
                .push_back(Output::Sip(Draft::response_to(message, 400, Some(&token::tag().to_text())).finish(), peer));
        }
    }
}

/// The checks that come before a request's meaning. Reads its mcptt-info.
fn inspect(request: &mut Request) -> Result<(), SipRefusal> {
    let message = &request.message;
    let has_parties = [Header::From, Header::To].into_iter().all(|header| message.address(header).is_some());
    if !message.faults().is_empty()
        || !has_parties
        || message.cseq().map(|cseq| cseq.method).as_ref() != message.method()
    {
        return Err(SipRefusal::new(400));
    }
    match message.method() {
        Some(Method::Other(_)) => return Err(SipRefusal::new(501).with_header(Header::Allow, ALLOW)),
        Some(Method::Refer) => return Err(SipRefusal::new(405).with_header(Header::Allow, ALLOW)),
        Some(Method::Cancel) => return Ok(()),
        _ => {}
    }
    let uri = message.request_uri().and_then(Uri::parse).ok_or(SipRefusal::new(400))?;
    if !uri.is_sip() && !uri.has_scheme("tel") && !uri.has_scheme("urn") {
        return Err(SipRefusal::new(416));
    }
    let is_unknown = |tag: &&str| !OPTION_TAGS.iter().any(|ours| ours.eq_ignore_ascii_case(tag));
    let unknown: Vec<_> = message.values(Header::Require).filter(is_unknown).collect();
    if !unknown.is_empty() {
        return Err(SipRefusal::new(420).with_header(Header::Unsupported, unknown.join(", ")));
    }
    if let Some(document) = body::find(message, content_type::INFO) {
        request.info = Info::parse(document).map_err(|_| SipRefusal::new(400))?;
    }
    Ok(())
}

/// The source host, at the port on which it listens.
fn sender(request: &Message, source: Peer) -> Peer {
    let mut peer = Peer::new(source.transport, source.address);
    if let Some(via) = request.top_via().filter(|via| source.transport.is_reliable() || !via.params.has("rport")) {
        peer.address.set_port(via.sent_by.port.unwrap_or(source.transport.default_port()));
    }
    peer
}
