//! The requests that steps send, filled in as a correct MCPTT server would.

use std::time::Instant;

use super::{
    LegId,
    legs::{Leg, LegState},
};
use crate::{
    check::{Finding, Severity},
    engine::{
        run::Run,
        sequence::{Progress, Start},
    },
    result::Verdict,
    rule::Rule,
    stack::{TxId, token},
    suite::case::{Destination, Edit, RequestKind, SendRequest, Step},
    wire::{
        body::NewPart,
        mcptt::Info,
        sip::{Draft, Header, Method},
    },
};

const ALLOWED_METHODS: &str =
    "INVITE, ACK, BYE, CANCEL, OPTIONS, PRACK, UPDATE, INFO, MESSAGE, SUBSCRIBE, NOTIFY, PUBLISH";

impl Run<'_> {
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
                    self.tally.halt(Verdict::Error, Rule::BENCH_ERROR, reason, Some(&step.claim));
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
        self.tally.broken(&step.claim, Finding::new(Rule::STEP_MISSING, Severity::Error, text));
        Some(Progress::Stopped)
    }

    fn send_outside_dialog(&mut self, send: &SendRequest, to: &Destination, now: Instant) -> TxId {
        let (method, from) = (method_of(&send.kind), send.from);
        let (mut draft, info, others) = match self.as_client(Some(from)) {
            Some(client) => self.client_request(client, &method, to.party),
            None => self.server_request(from, method.clone(), to, &send.content),
        };
        let leg = matches!(method, Method::Invite | Method::Subscribe).then(|| {
            let contact = self.new_contact(Some(from), to.focus && method == Method::Invite);
            draft.add(Header::Contact, &contact);
            let leg =
                self.legs.add(Leg::new(Some(from), to.group.or(Some(to.party)), to.focus, LegState::Ended, &contact));
            self.legs.claim(leg, send.call);
            leg
        });
        self.complete(&mut draft, send, leg, info, others);
        self.stimulate(now);
        let transaction = self.start(draft, self.first_hop(Some(from)), send.kind.clone(), Some(from), leg, now);
        if let Some(leg) = leg {
            self.legs[leg].state = LegState::Calling(transaction);
            self.legs[leg].subscribe =
                self.line.transactions.pending(transaction).filter(|_| method == Method::Subscribe).cloned();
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
        let mut info = target.map(|target| self.usual_info(send.from, target, None, &method));
        if let Some(info) = info.as_mut().filter(|_| self.as_client(Some(send.from)).is_some()) {
            info.remove("mcptt-calling-user-id");
        }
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

    /// Adds what an INVITE needs, then what the step says.
    fn complete(
        &mut self,
        draft: &mut Draft,
        send: &SendRequest,
        leg: Option<LegId>,
        info: Option<Info>,
        others: Vec<NewPart>,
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
        self.fill(draft, Some(send.from), &send.content, sdp, info, others);
    }
}

fn method_of(kind: &RequestKind) -> Method {
    match kind {
        RequestKind::ReInvite => Method::Invite,
        RequestKind::Method(method) => method.clone(),
    }
}
