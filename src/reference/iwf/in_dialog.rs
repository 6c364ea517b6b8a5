//! Requests within a leg's dialog, in both directions.

use super::call::CallKind;
use super::compose::{Enclosures, INFO_PACKAGE};
use super::dispatch::{OPTION_TAGS, Request};
use super::leg::{CallLeg, Far, Stage};
use super::refusal::SipRefusal;
use super::urgency::Change;
use super::{CallKey, Iwf, LegKey, Pending, Timer};
use crate::stack::{SessionDue, SessionTimer, TxId};
use crate::wire::body;
use crate::wire::mcptt::{Info, content_type};
use crate::wire::sip::grammar::split_params;
use crate::wire::sip::{Draft, Header, Message, Method};

impl Iwf {
    pub(super) fn on_dialog_request(&mut self, request: &Request, method: &Method) -> Result<(), SipRefusal> {
        let key = self.leg_of(&request.message).ok_or(SipRefusal::new(481))?;
        let Some(dialog) = self.legs.get_mut(&key).and_then(|leg| leg.dialog.as_mut()) else { return Ok(()) };
        if let Err(rejection) = dialog.on_request(&request.message) {
            self.transactions.respond(request.id, rejection.response(&request.message), self.now);
            return Ok(());
        }
        let outcome = match method {
            Method::Invite | Method::Update => self.on_session_change(key, request),
            Method::Info => self.on_info(key, request),
            Method::Bye => {
                self.reply(request, 200);
                self.on_bye(key);
                Ok(())
            }
            Method::Prack => {
                self.reply(request, 200);
                self.send_priority_correction(key);
                Ok(())
            }
            Method::Options => {
                self.describe_capabilities(request);
                Ok(())
            }
            _ => Err(SipRefusal::new(403)),
        };
        // The dialog has to learn that the request is over.
        if let (Err(refusal), Some(dialog)) = (&outcome, self.legs.get_mut(&key).and_then(|leg| leg.dialog.as_mut())) {
            dialog.response(&request.message, refusal.status);
        }
        outcome
    }

    pub(super) fn on_cancel(&mut self, invite: TxId) {
        if self.transactions.pending(invite).is_some() {
            match self.dialogs.get(invite.tag().as_str()) {
                Some(&leg) => self.drop_leg(leg, &SipRefusal::new(487)),
                None => self.refuse(invite, &SipRefusal::new(487)),
            }
        }
    }

    pub(super) fn on_ack(&mut self, ack: &Message) {
        let Some(key) = self.leg_of(ack) else { return };
        let Some(leg) = self.legs.get_mut(&key) else { return };
        leg.stage = Stage::Confirmed;
        let (is_closing, awaits_answer) = (leg.call.is_none(), std::mem::take(&mut leg.awaits_answer));
        let infos = std::mem::take(&mut leg.infos);
        if is_closing || awaits_answer && self.take_answer(key, ack) != Some(true) {
            return self.drop_leg(key, &SipRefusal::new(488));
        }
        for info in infos {
            self.send_info(key, info);
        }
        self.send_queued(key);
    }

    /// A 2xx had no ACK, or a reliable provisional response no PRACK.
    pub(super) fn on_missing_ack(&mut self, response: &Message) {
        let key = response.to_tag().filter(|_| response.status() < Some(300)).and_then(|tag| self.dialogs.get(tag));
        let Some(&key) = key else { return };
        if let Some(leg) = self.legs.get_mut(&key).filter(|leg| leg.is_joined()) {
            leg.stage = Stage::Confirmed;
        }
        self.drop_leg(key, &SipRefusal::new(504));
    }

    fn leg_of(&self, request: &Message) -> Option<LegKey> {
        let key = *self.dialogs.get(request.to_tag()?)?;
        self.legs.get(&key)?.dialog.as_ref()?.owns(request).then_some(key)
    }

    fn on_bye(&mut self, key: LegKey) {
        let Some(leg) = self.legs.get(&key) else { return };
        if !leg.is_joined() {
            return self.drop_leg(key, &SipRefusal::new(487));
        }
        let (call, far) = (leg.call, leg.far);
        self.forget_leg(key);
        call.inspect(|&call| self.on_departure(call, far));
    }

    /// RFC 6086.
    fn on_info(&mut self, key: LegKey, request: &Request) -> Result<(), SipRefusal> {
        let package = request.message.header(Header::InfoPackage).map(|value| split_params(value).0);
        if package.is_some_and(|package| !package.eq_ignore_ascii_case(INFO_PACKAGE)) {
            return Err(SipRefusal::new(469).with_header(Header::RecvInfo, INFO_PACKAGE));
        }
        self.reply(request, 200);
        if let Some(&CallLeg { call: Some(call), far: Far::Controller, .. }) = self.legs.get(&key) {
            self.on_controller_info(call, &request.info);
        }
        Ok(())
    }

    /// A re-INVITE or UPDATE: a refresh, new media, or a change of urgency.
    fn on_session_change(&mut self, key: LegKey, request: &Request) -> Result<(), SipRefusal> {
        let message = &request.message;
        let Some(&CallLeg { call: Some(call), far, media, .. }) = self.legs.get(&key) else {
            return Err(SipRefusal::new(481));
        };
        let Some(kind) = self.calls.get(&call).map(|call| call.kind) else { return Err(SipRefusal::new(481)) };
        check_session_interval(request, far)?;
        let has_offer = body::find(message, content_type::SDP).is_some();
        let offer = has_offer.then(|| self.read_offer(message, kind.group())).transpose()?;
        let is_invite = message.method() == Some(&Method::Invite);
        let mut change = if is_invite { self.judge_reinvite(kind, far, request)? } else { Change::default() };

        let (Some(leg), Some(session)) = (self.legs.get_mut(&key), self.calls.get(&call).map(|call| &call.media))
        else {
            return Ok(());
        };
        let sdp = match (offer, media) {
            (Some(offer), Some(media)) => Some(session.reanswer(media, &offer)?),
            // RFC 3311 5.2: the first offer has no answer yet.
            (Some(_), None) => return Err(SipRefusal::new(500).with_header(Header::RetryAfter, 1)),
            (None, _) => media.filter(|_| is_invite).map(|media| session.reoffer(media)),
        };
        let Some(mut draft) = leg.dialog.as_mut().map(|dialog| dialog.response(message, 200)) else { return Ok(()) };
        draft.add(Header::Supported, OPTION_TAGS.join(", "));
        leg.awaits_answer |= is_invite && !has_offer;
        if let Some(sdp) = sdp {
            draft.body(content_type::SDP, sdp);
        }
        if let Some(info) = change.correction.take() {
            leg.follow_with(info);
        }
        if leg.is_joined() {
            self.send_success(key, request.id, message, draft);
        } else {
            self.transactions.respond(request.id, draft, self.now);
        }
        if is_invite {
            self.apply_reinvite(call, kind, far, request, change);
        }
        Ok(())
    }

    fn judge_reinvite(&self, kind: CallKind, far: Far, request: &Request) -> Result<Change, SipRefusal> {
        match (kind, far) {
            (CallKind::Controlling(group) | CallKind::NonControlling(group), Far::Member(user)) => {
                self.judge_request(group, user, request)
            }
            (CallKind::NonControlling(group), Far::Controller) => Ok(self.dictated_change(group, &request.info)),
            (CallKind::PrivateFromRadio { callee, .. }, _) => {
                self.check_private_upgrade(callee, &request.info).map(|()| Change::default())
            }
            _ => Ok(Change::default()),
        }
    }

    fn apply_reinvite(&mut self, call: CallKey, kind: CallKind, far: Far, request: &Request, change: Change) {
        match kind {
            CallKind::Controlling(group) | CallKind::NonControlling(group) => {
                self.apply_change(group, Some(far), change)
            }
            CallKind::Participating(group) => self.mirror(group, Some(call), &request.info),
            CallKind::PrivateFromRadio { .. } | CallKind::PrivateToRadio => {
                self.set_private_urgency(call, &request.info)
            }
        }
    }

    /// Sends a re-INVITE with the established SDP, as soon as the dialog allows.
    pub(super) fn reinvite(&mut self, key: LegKey, content: Enclosures) {
        self.legs.entry(key).and_modify(|leg| leg.queued = Some(content));
        self.send_queued(key);
    }

    pub(super) fn send_queued(&mut self, key: LegKey) {
        let Some(leg) = self.legs.get_mut(&key).filter(|leg| leg.queued.is_some()) else { return };
        let (Stage::Confirmed, Some(dialog), Some(media)) = (&leg.stage, &mut leg.dialog, leg.media) else { return };
        let Some(call) = leg.call.and_then(|call| self.calls.get(&call)) else { return };
        let is_free = dialog.can_invite() && !leg.awaits_answer && !self.timers.is_running(Timer::Glare(key));
        let Some(content) = leg.queued.take_if(|_| is_free) else { return };
        let mut draft = dialog.request(Method::Invite);
        draft.add(Header::PAssertedIdentity, format_args!("<{}>", call.identity));
        leg.session.inspect(|session| session.refresh(&mut draft));
        content.fill(&mut draft, Some(call.media.reoffer(media)));
        leg.reinvite = Some(content);
        if let Some(transaction) = self.send_in_dialog(key, draft) {
            self.awaited.insert(transaction, Pending::Reinvite(key));
        }
    }

    pub(super) fn on_reinvite_response(&mut self, key: LegKey, id: TxId, request: &Message, response: &Message) {
        let Some(leg) = self.legs.get_mut(&key) else { return };
        let (call, far, status) = (leg.call, leg.far, response.status().unwrap_or_default());
        let (Some(dialog), Some(content)) = (&mut leg.dialog, leg.reinvite.take()) else { return };
        dialog.on_response(response);
        if status == 491 && call.is_some() {
            self.timers.set(Timer::Glare(key), Some(self.now + dialog.glare_delay()));
            leg.queued.get_or_insert(content);
            return;
        }
        if status < 300 {
            self.acknowledge(key, id, response);
        }
        let Some(call) = call else { return self.forget_leg(key) };
        match status {
            481 => self.on_bye(key),
            // RFC 3261 12.2.1.2.
            408 => self.drop_leg(key, &SipRefusal::new(status)),
            200..300 if self.take_answer(key, response) == Some(false) => self.drop_leg(key, &SipRefusal::new(488)),
            _ => {
                if !content.info.is_empty() {
                    self.on_change_answered(call, far, request, status);
                }
                self.send_queued(key);
            }
        }
    }

    fn on_change_answered(&mut self, key: CallKey, far: Far, request: &Message, status: u16) {
        let Some(kind) = self.calls.get(&key).map(|call| call.kind) else { return };
        let asked = || Info::of(request).unwrap_or_default();
        match (kind, far, status < 300) {
            (CallKind::Controlling(_), Far::Member(user), true) => self.on_acknowledged(key, user),
            (CallKind::Controlling(_), Far::Member(user), false) => self.on_withheld(key, user, status),
            (CallKind::Participating(group), _, true) => self.mirror(group, Some(key), &asked()),
            (CallKind::PrivateToRadio, _, true) => self.set_private_urgency(key, &asked()),
            _ => {}
        }
    }

    fn send_priority_correction(&mut self, key: LegKey) {
        let Some(leg) = self.legs.get_mut(&key) else { return };
        let Some(priority) = leg.offered().and_then(|offered| offered.correction.clone()) else { return };
        let Some(mut update) = leg.dialog.as_mut().map(|dialog| dialog.request(Method::Update)) else { return };
        update.add(Header::ResourcePriority, priority.as_str());
        if let Some(transaction) = self.send_in_dialog(key, update) {
            self.awaited.insert(transaction, Pending::PriorityCorrection(key));
        }
    }

    fn send_info(&mut self, key: LegKey, info: Info) {
        let Some(dialog) = self.legs.get_mut(&key).and_then(|leg| leg.dialog.as_mut()) else { return };
        let mut draft = dialog.request(Method::Info);
        draft.add(Header::InfoPackage, INFO_PACKAGE).add(Header::ContentDisposition, "Info-Package");
        Enclosures { info, ..Enclosures::default() }.fill(&mut draft, None);
        self.send_in_dialog(key, draft);
    }

    pub(super) fn send_in_dialog(&mut self, key: LegKey, draft: Draft) -> Option<TxId> {
        let leg = self.legs.get(&key)?;
        let peer = self.hop(leg.dialog.as_ref()?, leg.peer);
        Some(self.transactions.request(draft, peer, self.now))
    }

    pub(super) fn set_session_timer(&mut self, key: LegKey, session: Option<SessionTimer>) {
        self.legs.entry(key).and_modify(|leg| leg.session = session);
        self.timers.set(Timer::Session(key), session.map(|session| session.deadline()));
    }

    pub(super) fn on_session_timer(&mut self, key: LegKey) {
        let Some(leg) = self.legs.get_mut(&key) else { return };
        let Some(session) = &mut leg.session else { return };
        if session.advance(self.now) == Some(SessionDue::Expired) {
            return self.drop_leg(key, &SipRefusal::new(408));
        }
        self.timers.set(Timer::Session(key), Some(session.deadline()));
        leg.queued.get_or_insert_default();
        self.send_queued(key);
    }
}

/// RFC 4028 9.
pub fn check_session_interval(request: &Request, far: Far) -> Result<(), SipRefusal> {
    let policy = far.session_policy();
    match policy.refusal(&request.message, "") {
        Some(_) => Err(SipRefusal::new(422).with_header(Header::MinSe, policy.min_seconds)),
        None => Ok(()),
    }
}
