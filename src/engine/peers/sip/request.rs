//! The requests that steps send, filled in as a correct MCPTT server or client would.

use super::compose::{UsualBody, rendered};
use super::entity_tags::Subject;
use super::legs::{Leg, LegState};
use super::owners::Owner;
use super::{OwnRequest, SipAgent, SipOutput, SipPayload};
use crate::engine::halt::{BadCase, Undecided};
use crate::engine::peers::{Output, Turn};
use crate::event::LegId;
use crate::stack::{TxId, token};
use crate::suite::case::{Destination, Edit, Label, Payload, RequestKind, SendRequest};
use crate::suite::cast::PartyId;
use crate::wire::sip::{Address, Draft, Header, Message, Method};
use crate::wire::{body, sdp};

const ALLOWED_METHODS: &str =
    "INVITE, ACK, BYE, CANCEL, OPTIONS, PRACK, UPDATE, INFO, MESSAGE, SUBSCRIBE, NOTIFY, PUBLISH";

impl SipAgent<'_> {
    /// The call or subscription that a request without a destination belongs to.
    pub fn leg_for(&self, send: &SendRequest) -> Option<LegId> {
        match (send.call, &send.kind) {
            (Some(call), _) => self.legs.named(call),
            (None, RequestKind::Method(Method::Subscribe | Method::Notify)) => self.legs.latest_subscription(send.from),
            (None, _) => self.legs.latest_call(send.from),
        }
    }

    /// RFC 3261 14.1 and 15: no re-INVITE and no BYE while an INVITE of the device is unfinished. A case that expects
    /// 491 means its re-INVITE to cross.
    pub fn must_wait(&self, leg: LegId, kind: &RequestKind) -> bool {
        let leg = &self.legs[leg];
        leg.state == LegState::Established
            && match kind {
                RequestKind::ReInvite => {
                    let would_cross = leg.dialog.as_ref().is_some_and(|dialog| !dialog.can_invite());
                    leg.awaiting_ack.is_some() || would_cross && !self.scene.case.expects_status(491)
                }
                RequestKind::Method(Method::Bye) => leg.awaiting_ack.is_some(),
                _ => false,
            }
    }

    /// Returns the request if a response to it is due. With a label it can be sent again.
    pub fn send(&mut self, send: &SendRequest, label: Option<Label>, turn: &mut Turn) -> Option<OwnRequest> {
        let transaction = match &send.to {
            Some(to) => Some(self.send_outside_dialog(send, to, turn)),
            None => self.send_in_call(self.leg_for(send)?, send, turn),
        };
        self.hand_over(transaction, label, Some(send), turn)
    }

    /// Sends the bytes as they are. If they read as a request they get a transaction, and a response is due.
    pub fn send_raw(
        &mut self,
        party: Option<PartyId>,
        payload: &Payload,
        label: Option<Label>,
        turn: &mut Turn,
    ) -> Option<OwnRequest> {
        let (bytes, peer) = (rendered(payload, "", &self.values()), self.composer().first_hop(party));
        let request = Message::parse(&bytes).ok().and_then(|message| Some((message.method()?.clone(), message)));
        let Some((method, request)) = request.filter(|(method, _)| *method != Method::Ack) else {
            turn.outputs.push(Output::Sip(SipOutput { payload: SipPayload::Raw(bytes), peer, party, leg: None }));
            return None;
        };
        let transaction = self.transactions.request_verbatim(request, peer, turn.now);
        let leg = (method == Method::Invite)
            .then(|| self.legs.add(Leg::new(party, None, false, LegState::Calling(transaction), None)));
        leg.inspect(|leg| self.legs.claim(*leg, None));
        self.remember(OwnRequest { transaction, kind: RequestKind::Method(method), party, leg });
        self.hand_over(Some(transaction), label, None, turn)
    }

    /// Repeats the harness's request with this label, or its final response to the device's.
    pub fn resend(&mut self, label: Label, turn: &mut Turn) -> Result<(), BadCase> {
        if let Some(taken) = self.taken.iter().rfind(|taken| taken.label == Some(label)) {
            let (message, peer) = *taken.copy.clone().ok_or(BadCase::NothingToResend)?;
            self.emit(message, taken.transaction, true, peer, Owner { party: taken.party, leg: taken.leg }, turn);
            return Ok(());
        }
        let index = self.sent.iter().rposition(|sent| sent.label == Some(label)).ok_or(BadCase::NothingToResend)?;
        let (message, peer) = *self.sent[index].copy.clone().ok_or(BadCase::NothingToResend)?;
        self.emit(message, self.sent[index].request.transaction, true, peer, self.owner_of(index), turn);
        Ok(())
    }

    fn hand_over(
        &mut self,
        transaction: Option<TxId>,
        label: Option<Label>,
        send: Option<&SendRequest>,
        turn: &mut Turn,
    ) -> Option<OwnRequest> {
        let request = transaction.and_then(|transaction| self.position_of(transaction)).map(|index| {
            let sent = &mut self.sent[index];
            (sent.label, sent.acknowledge) = (label, send.is_none_or(|send| send.acknowledge));
            sent.has_written_expiry = send.is_none_or(|send| is_written(Header::Expires, send));
            let invite =
                self.transactions.pending(sent.current).filter(|_| method_of(&sent.request.kind) == Method::Invite);
            sent.owes_answer = send.is_none_or(|send| matches!(send.content.sdp, Edit::Remove))
                && invite.is_some_and(|invite| body::find(invite, sdp::CONTENT_TYPE).is_none());
            sent.request.clone()
        });
        self.flush(turn);
        request
    }

    fn send_outside_dialog(&mut self, send: &SendRequest, to: &Destination, turn: &mut Turn) -> TxId {
        let (method, from, composer) = (method_of(&send.kind), send.from, self.composer());
        let (mut draft, body) = match composer.as_client(Some(from)) {
            Some(client) => {
                let routes = self.granted.as_ref().map_or(&[][..], |granted| &granted.service_routes);
                composer.client_request(client, &method, to.party, routes)
            }
            None => composer.server_request(from, method.clone(), to, &send.content),
        };
        let leg = matches!(method, Method::Invite | Method::Subscribe).then(|| {
            let target = to.group.or(Some(to.party));
            let (user, contact) = self.new_contact(Some(from), target, to.focus && method == Method::Invite);
            draft.add(Header::Contact, contact);
            let leg = self.legs.add(Leg::new(Some(from), target, to.focus, LegState::Ended, Some(user)));
            self.legs[leg].member = to.group.map(|_| to.party);
            self.legs.claim(leg, send.call);
            leg
        });
        if let Some(leg) = leg.filter(|_| method == Method::Invite) {
            self.make_pck(leg, &send.content, turn);
        }
        self.complete(&mut draft, send, leg, body, turn);
        let subject = (method == Method::Publish).then(|| self.continue_publication(&mut draft, send, to));
        let transaction = self.start(draft, composer.first_hop(Some(from)), send.kind.clone(), Some(from), leg, turn);
        if let Some(subject) = subject {
            self.granted.get_or_insert_default().entity_tags.on_request(subject, transaction);
        }
        if let Some(leg) = leg {
            self.legs[leg].state = LegState::Calling(transaction);
            self.legs[leg].subscribe =
                self.transactions.pending(transaction).filter(|_| method == Method::Subscribe).cloned();
        }
        transaction
    }

    /// Names the publication that a PUBLISH changes, unless its step says otherwise.
    fn continue_publication(&self, publish: &mut Draft, send: &SendRequest, to: &Destination) -> Subject {
        let event = publish.header(Header::Event).unwrap_or_default().into();
        let subject = Subject { publisher: send.from, target: to.party, event };
        let tag = self.granted.as_ref().and_then(|granted| granted.entity_tags.of(&subject));
        if let Some(tag) = tag.filter(|_| !is_written(Header::SipIfMatch, send)) {
            publish.add(Header::SipIfMatch, tag);
        }
        subject
    }

    fn send_in_call(&mut self, leg: LegId, send: &SendRequest, turn: &mut Turn) -> Option<TxId> {
        let (method, composer) = (method_of(&send.kind), self.composer());
        if method == Method::Ack {
            let (invite, response) = *self.legs[leg].unacknowledged.take()?;
            self.acknowledge(leg, (invite, &response), false, Some(&send.content), turn);
            return None;
        }
        if method == Method::Cancel {
            let cancel = self.cancel(leg, turn);
            if cancel.is_none() {
                turn.halt(Undecided::TooLateToCancel);
            }
            return cancel;
        }
        let Some(mut draft) = self.legs[leg].dialog.as_mut().map(|dialog| dialog.request(method.clone())) else {
            turn.halt(Undecided::NoDialog);
            return None;
        };
        if method == Method::Bye {
            self.assert_identity(&mut draft, leg);
        }
        let target = self.legs[leg].target.filter(|_| matches!(send.content.info, Edit::Change(_)));
        let mut info = target.map(|target| composer.usual_info(send.from, target, None, &method));
        if let Some(info) = info.as_mut().filter(|_| composer.as_client(Some(send.from)).is_some()) {
            info.remove("mcptt-calling-user-id");
        }
        self.complete(&mut draft, send, Some(leg), UsualBody { info, ..UsualBody::default() }, turn);
        if send.stray {
            let to = draft.header(Header::To).and_then(Address::parse).map(|to| to.uri.to_owned());
            draft.set(Header::To, format_args!("<{}>;tag={}", to.unwrap_or_default(), token::tag()));
            self.legs[leg].dialog.as_mut()?.on_failure(&draft.finish());
            let peer = self.next_hop(leg, turn)?;
            return Some(self.start(draft, peer, send.kind.clone(), Some(send.from), None, turn));
        }
        let ends_it =
            method == Method::Bye || (method == Method::Subscribe && draft.header(Header::Expires) == Some("0"));
        if ends_it && self.legs[leg].state == LegState::Established {
            self.begin_release(leg, turn);
        }
        self.send_in_dialog(leg, draft, send.kind.clone(), turn)
    }

    /// Adds what an INVITE needs, then what the step says.
    fn complete(
        &mut self,
        draft: &mut Draft,
        send: &SendRequest,
        leg: Option<LegId>,
        mut body: UsualBody,
        turn: &mut Turn,
    ) {
        let (is_invite, composer) = (draft.method() == Some(&Method::Invite), self.composer());
        body.sdp = match (&send.content.sdp, leg) {
            (Edit::Change(options), Some(leg)) => self.offer_sdp(leg, Some(options), turn),
            (Edit::Keep, Some(leg)) if is_invite => self.offer_sdp(leg, None, turn),
            _ => None,
        };
        if is_invite {
            draft.add(Header::Allow, ALLOWED_METHODS).add(Header::Supported, "timer, 100rel");
            draft.add(Header::SessionExpires, composer.session_seconds());
            let target = leg.and_then(|leg| self.legs[leg].target);
            if let Some(priority) = composer.priority_for(send, target, &self.values()) {
                draft.add(Header::ResourcePriority, priority);
            }
        }
        if let Some(uri) = &send.uri {
            draft.set_uri(uri.render(&self.values()));
        }
        self.fill(draft, Some(send.from), &send.content, body);
    }
}

fn is_written(header: Header, send: &SendRequest) -> bool {
    send.content.headers.iter().any(|(name, _)| name.eq_ignore_ascii_case(header.as_str()))
}

fn method_of(kind: &RequestKind) -> Method {
    match kind {
        RequestKind::ReInvite => Method::Invite,
        RequestKind::Method(method) => method.clone(),
    }
}
