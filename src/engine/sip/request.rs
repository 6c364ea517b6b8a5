//! The requests that steps send, filled in as a correct MCPTT server would.

use std::time::{Duration, Instant};

use super::{
    LegId, Sent, content,
    legs::{Leg, LegState},
};
use crate::{
    check::{Finding, Severity},
    engine::{
        result::{TraceKind, Verdict},
        run::Run,
        sequence::{Progress, Start},
        tally::rule,
        trace::{Content, Other},
    },
    population::{GroupKind, Id},
    stack::{self, Peer, TxId, new_request, token},
    suite::{
        case::{self, Destination, Edit, Label, Payload, RequestKind, SendRequest, Step},
        cast::PartyId,
    },
    wire::{
        mcptt::{self, Info, resource_list},
        sdp::Sdp,
        sip::{Draft, Header, Message, Method},
    },
};

const ALLOWED_METHODS: &str =
    "INVITE, ACK, BYE, CANCEL, OPTIONS, PRACK, UPDATE, INFO, MESSAGE, SUBSCRIBE, NOTIFY, PUBLISH";

impl<'c> Run<'c> {
    pub(in crate::engine) fn send_request(
        &mut self,
        step: &Step,
        send: &SendRequest,
        start: Start,
        now: Instant,
    ) -> Progress {
        let sent = match &send.to {
            Some(to) => Some(self.send_outside_dialog(send, to, now)),
            None => {
                let Some(leg) = self.leg_for(send) else {
                    let reason = format!(
                        "the case sends {} in a call that {} does not have",
                        send.kind, self.cast[send.from].name
                    );
                    self.tally.halt(Verdict::Error, rule::BENCH, reason, Some(&step.claim));
                    return Progress::Stopped;
                };
                if let Some(waiting) = self.await_turn(step, leg, send, start, now) {
                    return waiting;
                }
                self.send_in_call(leg, send, now)
            }
        };
        if let Some(sent) =
            sent.and_then(|transaction| self.sent.iter_mut().find(|sent| sent.transaction == transaction))
        {
            (sent.awaited, sent.label, sent.acknowledge) = (true, step.label, send.acknowledge);
        }
        self.mark(step.label, now);
        self.flush();
        Progress::Done
    }

    fn leg_for(&self, send: &SendRequest) -> Option<LegId> {
        match (send.call, &send.kind) {
            (Some(call), _) => self.legs.named(call),
            (None, RequestKind::Method(Method::Subscribe | Method::Notify)) => self.legs.latest_subscription(send.from),
            (None, _) => self.legs.latest_call(send.from),
        }
    }

    /// RFC 3261 14.1 and 15: no re-INVITE and no BYE while an INVITE of the device is unfinished.
    fn await_turn(
        &mut self,
        step: &Step,
        leg: LegId,
        send: &SendRequest,
        start: Start,
        now: Instant,
    ) -> Option<Progress> {
        let leg = &self.legs[leg];
        let must_wait = leg.state == LegState::Established
            && match send.kind {
                RequestKind::ReInvite => {
                    leg.awaiting_ack.is_some() || leg.dialog.as_ref().is_some_and(|dialog| !dialog.can_invite())
                }
                RequestKind::Method(Method::Bye) => leg.awaiting_ack.is_some(),
                _ => false,
            };
        let deadline = must_wait.then(|| self.deadline(start, None, self.rig.message_timeout(), now))?;
        if deadline.is_none_or(|deadline| now < deadline) {
            return Some(Progress::Waiting(deadline));
        }
        let text = format!("{} cannot be sent, because the device has not completed the INVITE before it", send.kind);
        self.tally.broken(&step.claim, Finding::new(rule::MISSING, Severity::Error, text));
        Some(Progress::Stopped)
    }

    fn send_outside_dialog(&mut self, send: &SendRequest, to: &Destination, now: Instant) -> TxId {
        let method = method_of(&send.kind);
        let (cast, from) = (self.cast, send.from);
        let services = &cast.population.services;
        let is_private = !cast[to.party].is_group && to.group.is_none();
        let service = match (cast[to.party].is_group, to.focus) {
            (true, _) => &services.iwf_groups,
            (false, false) if is_private => &services.iwf_private,
            (false, _) => &services.iwf_participating,
        };
        let own = self.service_of(to.group.or(Some(from)), to.focus);
        let mut draft = new_request(method.clone(), service, own, service);
        self.rig.route(&mut draft);
        self.add_service_headers(&mut draft, if is_private { &cast[from].id } else { own });
        let has_body = matches!(method, Method::Invite | Method::Message | Method::Publish | Method::Subscribe);
        let mut info = has_body.then(|| self.usual_info(from, to.party, to.group, &method));
        let mut others = Vec::new();
        if let Some(info) = info.as_mut().filter(|_| is_private && !to.focus && method == Method::Invite) {
            info.remove("mcptt-request-uri");
            others.push(resource_list::to_part([cast[to.party].id.as_str()]));
        }
        let leg = matches!(method, Method::Invite | Method::Subscribe).then(|| {
            let contact = self.new_contact(to.focus && method == Method::Invite);
            draft.add(Header::Contact, &contact);
            let leg =
                self.legs.add(Leg::new(Some(from), to.group.or(Some(to.party)), to.focus, LegState::Ended, contact));
            self.legs.claim(leg, send.call);
            leg
        });
        self.complete(&mut draft, send, leg, info, others);
        self.stimulate(now);
        let transaction = self.start(draft, self.rig.first_hop, send.kind.clone(), Some(from), leg, now);
        if let Some(leg) = leg {
            self.legs[leg].state = LegState::Calling(transaction);
            self.legs[leg].subscribe = self
                .line
                .transactions
                .pending(transaction)
                .filter(|_| method == Method::Subscribe)
                .cloned()
                .map(Box::new);
        }
        transaction
    }

    fn send_in_call(&mut self, leg: LegId, send: &SendRequest, now: Instant) -> Option<TxId> {
        let method = method_of(&send.kind);
        if method == Method::Ack {
            let (invite, response) = *self.legs[leg].unacknowledged.take()?;
            self.acknowledge(leg, invite, &response, false, Some(&send.content));
            return None;
        }
        self.stimulate(now);
        if method == Method::Cancel {
            return self
                .cancel(leg, now)
                .or_else(|| self.give_up("the INVITE was answered before the case could cancel it"));
        }
        let Some(mut draft) = self.legs[leg].dialog.as_mut().map(|dialog| dialog.request(method.clone())) else {
            return self.give_up("the device has given no dialog for the case's next request");
        };
        let target = self.legs[leg].target.filter(|_| matches!(send.content.info, Edit::Change(_)));
        let info = target.map(|target| self.usual_info(send.from, target, None, &method));
        self.complete(&mut draft, send, Some(leg), info, Vec::new());
        if send.stray {
            let to = draft.header(Header::To).and_then(crate::wire::sip::Address::parse).map(|to| to.uri.to_owned());
            draft.set(Header::To, format_args!("<{}>;tag={}", to.unwrap_or_default(), token::tag()));
            self.legs[leg].dialog.as_mut()?.on_failure(&draft.finish());
            let peer = self.next_hop(leg)?;
            return Some(self.start(draft, peer, send.kind.clone(), Some(send.from), None, now));
        }
        let ends_it =
            method == Method::Bye || (method == Method::Subscribe && draft.header(Header::Expires) == Some("0"));
        if ends_it && self.legs[leg].state == LegState::Established {
            self.begin_release(leg, now);
        }
        self.send_in_dialog(leg, draft, send.kind.clone(), now)
    }

    fn give_up(&mut self, reason: &str) -> Option<TxId> {
        self.tally.halt(Verdict::Inconclusive, rule::UNDECIDED, reason, None);
        None
    }

    /// Adds what an INVITE needs, then what the step says.
    fn complete(
        &mut self,
        draft: &mut Draft,
        send: &SendRequest,
        leg: Option<LegId>,
        info: Option<Info>,
        others: Vec<crate::wire::body::NewPart>,
    ) {
        let is_invite = draft.method() == Some(&Method::Invite);
        let sdp = match (&send.content.sdp, leg) {
            (Edit::Change(options), Some(leg)) => self.offer_sdp(leg, Some(options)),
            (Edit::Keep, Some(leg)) if is_invite => self.offer_sdp(leg, None),
            _ => None,
        };
        if is_invite {
            draft.add(Header::Allow, ALLOWED_METHODS).add(Header::Supported, "timer, 100rel");
            draft.add(Header::SessionExpires, self.session_seconds());
            if let Some(priority) = self.priority_for(&send.content, send.to.is_none(), leg) {
                draft.add(Header::ResourcePriority, priority);
            }
        }
        if let Some(uri) = &send.uri {
            draft.set_uri(uri.render(&self.values()));
        }
        self.fill(draft, &send.content, sdp, info, others);
    }

    /// The Resource-Priority that goes with the indicators in the body.
    fn priority_for(&self, content: &case::Content, in_call: bool, leg: Option<LegId>) -> Option<&str> {
        let (info, priority) = (self.info(content, None)?, &self.cast.population.priority);
        let is_private = leg.and_then(|leg| self.legs[leg].target).is_some_and(|target| !self.cast[target].is_group);
        let priority = match (info.flag("emergency-ind"), info.flag("imminentperil-ind")) {
            (Some(true), _) if is_private => &priority.emergency_private,
            (Some(true), _) => &priority.emergency,
            (_, Some(true)) => &priority.imminent_peril,
            (Some(false), _) | (_, Some(false)) if in_call => &priority.normal,
            _ => return None,
        };
        Some(priority.as_str())
    }

    fn usual_info(&self, from: PartyId, to: PartyId, group: Option<PartyId>, method: &Method) -> Info {
        let mut info = Info::default();
        if *method == Method::Invite {
            let kind = self.cast.group(group.unwrap_or(to)).map(|group| group.kind);
            info.set(
                "session-type",
                kind.map_or("private", |kind| if kind == GroupKind::Chat { "chat" } else { "prearranged" }),
            );
        }
        info.set("mcptt-request-uri", &self.cast[to].id);
        if let Some(user) = self.cast.user(from) {
            info.set("mcptt-calling-user-id", &user.id);
            if self.cast[to].is_group && matches!(method, Method::Invite | Method::Message) {
                info.set("mcptt-client-id", &user.client);
            }
        }
        if let Some(group) = group {
            info.set("mcptt-calling-group-id", &self.cast[group].id);
        }
        info
    }

    fn add_service_headers(&self, draft: &mut Draft, identity: &Id) {
        let [tag, service] = mcptt::ACCEPT_CONTACT;
        match self.rig.profile.dialect.joined_accept_contact {
            true => draft.add(Header::AcceptContact, format_args!("*{};require;explicit", mcptt::CONTACT_TAGS)),
            false => draft.add(Header::AcceptContact, tag).add(Header::AcceptContact, service),
        };
        draft.add("P-Asserted-Service", mcptt::ICSI).add("P-Asserted-Identity", format_args!("<{identity}>"));
    }

    pub(super) fn new_contact(&self, focus: bool) -> String {
        let (address, transport) = (self.rig.socket.announced(), self.rig.first_hop.transport.uri_param());
        format!(
            "<sip:{}@{address}{transport}>{}{}",
            token::tag(),
            mcptt::CONTACT_TAGS,
            if focus { ";isfocus" } else { "" }
        )
    }

    /// The public service identity of the function that the harness plays for this party.
    pub(super) fn service_of(&self, party: Option<PartyId>, focus: bool) -> &'c Id {
        let services = &self.cast.population.services;
        match (party.and_then(|party| self.cast.group(party)), party.and_then(|party| self.cast.user(party))) {
            (Some(group), _) => &group.controlling,
            _ if focus => &services.controlling,
            (_, Some(user)) => &user.participating,
            _ => &services.participating,
        }
    }

    pub(super) fn session_seconds(&self) -> u32 {
        Duration::from(self.rig.profile.timers.session_expires).as_secs() as u32
    }

    fn start(
        &mut self,
        draft: Draft,
        peer: Peer,
        kind: RequestKind,
        party: Option<PartyId>,
        leg: Option<LegId>,
        now: Instant,
    ) -> TxId {
        let transaction = self.line.transactions.request(draft, peer, now);
        self.remember(transaction, kind, party, leg);
        transaction
    }

    pub(super) fn remember(
        &mut self,
        transaction: TxId,
        kind: RequestKind,
        party: Option<PartyId>,
        leg: Option<LegId>,
    ) {
        self.sent.push(Sent {
            transaction,
            kind,
            party,
            leg,
            label: None,
            awaited: false,
            is_answered: false,
            acknowledge: true,
            copy: None,
        });
    }

    pub(super) fn send_in_dialog(&mut self, leg: LegId, draft: Draft, kind: RequestKind, now: Instant) -> Option<TxId> {
        let peer = self.next_hop(leg)?;
        Some(self.start(draft, peer, kind, self.legs[leg].party, Some(leg), now))
    }

    /// Where the dialog's requests go. If the profile does not allow that host, the case ends and the call is dropped.
    pub(super) fn next_hop(&mut self, leg: LegId) -> Option<Peer> {
        let dialog = self.legs[leg].dialog.as_ref()?;
        let peer = dialog
            .next_hop()
            .map(|hop: stack::NextHop| self.rig.socket.guard().peer(&hop, self.rig.first_hop.transport));
        let reason = match peer {
            Some(Ok(peer)) => return Some(peer),
            Some(Err(refusal)) => refusal.to_string(),
            None => format!(
                "the device gave `{}` as its address in the call, which the harness cannot send to",
                dialog.next_uri()
            ),
        };
        self.end_leg(leg, Instant::now());
        self.give_up(&reason);
        None
    }

    /// `must_answer`: the INVITE had no offer, so the 2xx has one.
    pub(super) fn acknowledge(
        &mut self,
        leg: LegId,
        invite: TxId,
        response: &Message,
        must_answer: bool,
        content: Option<&case::Content>,
    ) {
        let Some(mut ack) = self.legs[leg].dialog.as_ref().map(|dialog| dialog.ack(response)) else { return };
        let sdp = must_answer.then(|| self.answer_sdp(leg, &Sdp::of(response)?, None)).flatten();
        self.fill(&mut ack, content.unwrap_or(&case::Content::default()), sdp, None, Vec::new());
        if let Some(peer) = self.next_hop(leg) {
            self.line.transactions.acknowledge(invite, ack, peer);
        }
    }

    /// Bytes that read as a request get a transaction, so that a step can expect the response.
    pub(in crate::engine) fn send_raw(&mut self, step: &Step, from: Option<PartyId>, payload: &Payload, now: Instant) {
        let (bytes, peer) = (content::bytes(payload, "", &self.values()), self.rig.first_hop);
        self.stimulate(now);
        self.mark(step.label, now);
        let request = Message::parse(bytes.clone()).ok().and_then(|message| Some((message.method()?.clone(), message)));
        let Some((method, request)) = request.filter(|(method, _)| *method != Method::Ack) else {
            let other =
                Other { kind: TraceKind::Sip, summary: "raw bytes".into(), bytes: bytes.clone(), decoded: None };
            return self.emit(&bytes, Content::Other(Box::new(other)), peer, from, false);
        };
        let transaction = self.line.transactions.request_verbatim(request, peer, now);
        let leg = (method == Method::Invite)
            .then(|| self.legs.add(Leg::new(from, None, false, LegState::Calling(transaction), String::new())));
        leg.inspect(|leg| self.legs.claim(*leg, None));
        self.remember(transaction, RequestKind::Method(method), from, leg);
        if let Some(sent) = self.sent.last_mut() {
            (sent.awaited, sent.label) = (true, step.label);
        }
        self.flush();
    }

    pub(in crate::engine) fn resend(&mut self, step: &Step, label: Label, now: Instant) {
        let sent = self.sent.iter().rev().find(|sent| sent.label == Some(label));
        let Some((party, (message, peer))) = sent.and_then(|sent| Some((sent.party, *sent.copy.clone()?))) else {
            return self.tally.halt(
                Verdict::Error,
                rule::BENCH,
                "`resend` names a step that sent no request",
                Some(&step.claim),
            );
        };
        self.stimulate(now);
        self.mark(step.label, now);
        self.emit(&message.bytes().clone(), Content::Sip(message), peer, party, true);
    }
}

fn method_of(kind: &RequestKind) -> Method {
    match kind {
        RequestKind::ReInvite => Method::Invite,
        RequestKind::Method(method) => method.clone(),
    }
}
