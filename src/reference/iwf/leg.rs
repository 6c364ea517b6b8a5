//! The life of one dialog of a call: how it is set up in either direction, and how it is closed.

use super::compose::{Enclosures, INFO_PACKAGE};
use super::dispatch::{ALLOW, OPTION_TAGS, Request};
use super::refusal::{SipRefusal, Warning};
use super::{CallKey, Iwf, Pending, Timer, UserKey};
use crate::population::{Id, Priority};
use crate::reference::media::{MediaLegId, Offer};
use crate::stack::{Dialog, Peer, SessionPolicy, SessionTimer, Side, TxId, retry_with_longer_session};
use crate::wire::body;
use crate::wire::mcptt::{Info, content_type};
use crate::wire::sip::{Draft, Header, Message, Method};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LegKey(u64);

/// Who is at the other end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Far {
    /// A user, for whom the IWF is the focus.
    Member(UserKey),
    Controller,
}

impl Far {
    pub fn member(self) -> Option<UserKey> {
        if let Self::Member(user) = self { Some(user) } else { None }
    }

    /// The caller refreshes a session with a focus, and the callee one that a focus began (TS 24.379 6.3.3.2.3.2).
    pub fn session_policy(self) -> SessionPolicy {
        SessionPolicy::new(if self == Self::Controller { Side::Uas } else { Side::Uac })
    }
}

pub enum Stage {
    /// Our INVITE has no final response.
    Inviting(TxId),
    /// Their INVITE has none.
    Offered(Box<Offered>),
    /// Our 200 has no ACK.
    Accepted,
    Confirmed,
    /// After BYE, while a re-INVITE of ours may still need its ACK.
    Closed,
}

pub struct Offered {
    pub request: Request,
    offer: Offer,
    /// The SDP answer, once a reliable 183 has carried it.
    early_answer: Option<String>,
    /// The Resource-Priority that an UPDATE has to set before the 200 (TS 24.379 6.3.3.1.8).
    pub correction: Option<Priority>,
    /// The call would have accepted the leg, but for the correction.
    is_due: bool,
    pub answer_state: Option<&'static str>,
}

pub struct CallLeg {
    /// `None` once the leg is being closed.
    pub call: Option<CallKey>,
    pub far: Far,
    pub stage: Stage,
    tag: Box<str>,
    pub dialog: Option<Dialog>,
    /// The hop of the first request.
    pub peer: Peer,
    pub media: Option<MediaLegId>,
    pub session: Option<SessionTimer>,
    /// For our next 200.
    pub warnings: Vec<Warning>,
    /// To go in INFO requests after the next ACK.
    pub infos: Vec<Info>,
    /// The re-INVITE that waits for its turn. A later one says all that an earlier one would have.
    pub queued: Option<Enclosures>,
    /// Our re-INVITE that has no final response.
    pub reinvite: Option<Enclosures>,
    /// Our 200 carried an offer, so the ACK has the answer.
    pub awaits_answer: bool,
    /// The Reason for our BYE.
    pub reason: Option<&'static str>,
}

impl CallLeg {
    fn new(call: CallKey, far: Far, stage: Stage, tag: &str, peer: Peer) -> Self {
        Self {
            call: Some(call),
            far,
            stage,
            tag: tag.into(),
            dialog: None,
            peer,
            media: None,
            session: None,
            warnings: Vec::new(),
            infos: Vec::new(),
            queued: None,
            reinvite: None,
            awaits_answer: false,
            reason: None,
        }
    }

    pub fn is_joined(&self) -> bool {
        matches!(self.stage, Stage::Accepted | Stage::Confirmed)
    }

    pub fn offered(&mut self) -> Option<&mut Offered> {
        if let Stage::Offered(offered) = &mut self.stage { Some(offered) } else { None }
    }

    /// Announces an INFO in the next 200, and sends it after the ACK.
    pub fn follow_with(&mut self, info: Info) {
        self.warnings.push(Warning::INFO_PENDING);
        self.infos.push(info);
    }
}

impl Iwf {
    /// Sends an INVITE to the service `to` (TS 24.379 6.3.3.1.2). Returns whether that was possible.
    pub(super) fn invite(&mut self, key: CallKey, far: Far, to: &Id, content: &Enclosures) -> bool {
        let Some(call) = self.calls.get(&key) else { return false };
        let mut draft = self.service_request(Method::Invite, &call.identity, to);
        let Some(peer) = self.reach(far.member(), &mut draft) else { return false };
        let Ok((media, sdp)) = call.media.offer(self.media_peer(call, far)) else { return false };
        // A non-controlling function is a focus towards the temporary group too (TS 24.379 6.3.4.1.4).
        let is_focus = far != Far::Controller || call.kind.hosted_group().is_some();
        draft.add(Header::Contact, self.session_contact(key, peer.transport, is_focus));
        draft
            .add(Header::Allow, ALLOW)
            .add(Header::Supported, OPTION_TAGS.join(", "))
            .add(Header::RecvInfo, INFO_PACKAGE);
        draft.add(Header::SessionExpires, far.session_policy().seconds);
        content.fill(&mut draft, Some(sdp));
        let transaction = self.transactions.request(draft, peer, self.now);
        let tag = self.transactions.pending(transaction).and_then(Message::from_tag).unwrap_or_default();
        let leg = CallLeg { media: Some(media), ..CallLeg::new(key, far, Stage::Inviting(transaction), tag, peer) };
        let leg = self.add_leg(key, leg);
        self.awaited.insert(transaction, Pending::Invitation(leg));
        true
    }

    pub(super) fn on_invitation_response(&mut self, key: LegKey, id: TxId, request: &Message, response: &Message) {
        let Some(leg) = self.legs.get_mut(&key) else { return };
        let (call, far, status) = (leg.call, leg.far, response.status().unwrap_or_default());
        match &mut leg.dialog {
            Some(dialog) if dialog.owns(response) => dialog.on_response(response),
            dialog => *dialog = Dialog::calling(request, response).or(dialog.take()),
        }
        if status < 200 {
            if let Some(prack) = leg.dialog.as_mut().and_then(|dialog| dialog.prack(response)) {
                self.take_answer(key, response);
                self.send_in_dialog(key, prack);
            }
            if let (180, Some(call)) = (status, call) {
                self.on_ringing(call);
            }
        } else if status < 300 {
            leg.stage = Stage::Confirmed;
            self.acknowledge(key, id, response);
            let has_answer = self.take_answer(key, response);
            match call {
                Some(call) if has_answer != Some(false) => {
                    self.start_media(key);
                    self.on_answered(call, far, request, response);
                    self.send_queued(key);
                }
                _ => {
                    self.close_leg(key, &SipRefusal::new(488));
                    call.inspect(|&call| self.on_refused(call, far, 488, None));
                }
            }
        } else if let Some(retry) = retry_with_longer_session(request, response).filter(|_| call.is_some()) {
            let retry = self.transactions.request(retry, leg.peer, self.now);
            (leg.stage, leg.dialog) = (Stage::Inviting(retry), None);
            self.awaited.insert(retry, Pending::Invitation(key));
        } else {
            self.forget_leg(key);
            call.inspect(|&call| self.on_refused(call, far, status, Some(response)));
        }
    }

    /// Sends the ACK for a 2xx, which also sets the session timer.
    pub(super) fn acknowledge(&mut self, key: LegKey, invite: TxId, response: &Message) {
        if let Some(CallLeg { dialog: Some(dialog), peer, .. }) = self.legs.get(&key) {
            self.transactions.acknowledge(invite, dialog.ack(response), self.hop(dialog, *peer));
        }
        self.set_session_timer(key, SessionTimer::of(response, Side::Uac, self.now));
    }

    /// Whether the SDP answer in a message is usable; `None` if it has none.
    pub(super) fn take_answer(&mut self, key: LegKey, message: &Message) -> Option<bool> {
        let (leg, sdp) = (self.legs.get(&key)?, body::find(message, content_type::SDP)?);
        Some(self.calls.get(&leg.call?)?.media.accept_answer(leg.media?, sdp).is_ok())
    }

    /// Makes a leg of an INVITE that has passed its checks.
    pub(super) fn take_invite(&mut self, key: CallKey, far: Far, request: &Request, offer: Offer) -> LegKey {
        let (tag, peer) = (request.id.tag(), request.sender);
        let contact = self.session_contact(key, peer.transport, far != Far::Controller);
        let dialog = Dialog::answering(&request.message, &tag, &contact);
        let offered = Offered {
            request: request.clone(),
            offer,
            early_answer: None,
            correction: None,
            is_due: false,
            answer_state: None,
        };
        self.add_leg(key, CallLeg { dialog, ..CallLeg::new(key, far, Stage::Offered(Box::new(offered)), &tag, peer) })
    }

    /// Sends a provisional response on a leg that is offered.
    pub(super) fn progress(&mut self, key: LegKey, status: u16, fill: impl FnOnce(&mut Draft)) {
        let Some((id, mut draft)) = self.initial_response(key, status) else { return };
        let demands_reliable =
            self.transactions.pending(id).is_some_and(|invite| invite.has_token(Header::Require, "100rel"));
        if demands_reliable {
            draft.add(Header::Require, "100rel");
        }
        fill(&mut draft);
        self.transactions.respond(id, draft, self.now);
    }

    /// Holds the 200 back until a reliable 183, its PRACK and an UPDATE have set the right Resource-Priority.
    pub(super) fn correct_priority(&mut self, key: LegKey, priority: Priority) {
        let Ok(sdp) = self.answer_offer(key) else { return };
        let Some(offered) = self.legs.get_mut(&key).and_then(CallLeg::offered) else { return };
        (offered.correction, offered.early_answer) = (Some(priority), Some(sdp.clone()));
        self.progress(key, 183, |draft| _ = draft.set(Header::Require, "100rel").body(content_type::SDP, sdp));
    }

    pub(super) fn on_priority_corrected(&mut self, key: LegKey) {
        let Some(offered) = self.legs.get_mut(&key).and_then(CallLeg::offered) else { return };
        offered.correction = None;
        if offered.is_due {
            self.accept(key);
        }
    }

    /// Sends the 200 on a leg that is offered (TS 24.379 6.3.3.2.3.2).
    pub(super) fn accept(&mut self, key: LegKey) {
        let Some(offered) = self.legs.get_mut(&key).and_then(CallLeg::offered) else { return };
        offered.is_due = true;
        if offered.correction.is_some() {
            return;
        }
        let sdp = match offered.early_answer.take().map_or_else(|| self.answer_offer(key), Ok) {
            Ok(sdp) => sdp,
            Err(refusal) => return self.drop_leg(key, &refusal),
        };
        let Some((id, mut draft)) = self.initial_response(key, 200) else { return };
        let content = self.state_for_temporary_group(key).unwrap_or_default();
        let Some(leg) = self.legs.get_mut(&key) else { return };
        let Stage::Offered(offered) = std::mem::replace(&mut leg.stage, Stage::Accepted) else { return };
        draft
            .add(Header::Allow, ALLOW)
            .add(Header::Supported, OPTION_TAGS.join(", "))
            .add(Header::RecvInfo, INFO_PACKAGE);
        if let Some(state) = offered.answer_state {
            draft.add(Header::PAnswerState, state);
        }
        content.fill(&mut draft, Some(sdp));
        self.send_success(key, id, &offered.request.message, draft);
        self.start_media(key);
    }

    /// Completes and sends a 2xx to an INVITE or UPDATE.
    pub(super) fn send_success(&mut self, key: LegKey, id: TxId, request: &Message, mut draft: Draft) {
        let Some(leg) = self.legs.get_mut(&key) else { return };
        // Towards the temporary group, a non-controlling function answers as a focus does (TS 24.379 6.3.4.2.2.2).
        let hosts_group = leg.call.and_then(|call| self.calls.get(&call)?.kind.hosted_group()).is_some();
        let policy = if hosts_group { SessionPolicy::new(Side::Uac) } else { leg.far.session_policy() };
        let session = policy.accept(request, &mut draft, self.now);
        for warning in std::mem::take(&mut leg.warnings) {
            warning.add_to(&mut draft, self.host());
        }
        self.transactions.respond(id, draft, self.now);
        self.set_session_timer(key, Some(session));
    }

    fn answer_offer(&mut self, key: LegKey) -> Result<String, SipRefusal> {
        let leg = self.legs.get(&key).ok_or(SipRefusal::new(500))?;
        let (Some(call), Stage::Offered(offered)) = (leg.call.and_then(|call| self.calls.get(&call)), &leg.stage)
        else {
            return Err(SipRefusal::new(500));
        };
        let (media, sdp) = call.media.answer(self.media_peer(call, leg.far), &offered.offer)?;
        self.legs.entry(key).and_modify(|leg| leg.media = Some(media));
        Ok(sdp)
    }

    fn initial_response(&mut self, key: LegKey, status: u16) -> Option<(TxId, Draft)> {
        let leg = self.legs.get_mut(&key)?;
        let (Stage::Offered(offered), Some(dialog)) = (&leg.stage, &mut leg.dialog) else { return None };
        let mut draft = dialog.response(&offered.request.message, status);
        draft.add(Header::PAssertedIdentity, format_args!("<{}>", self.calls.get(&leg.call?)?.identity));
        Some((offered.request.id, draft))
    }

    fn start_media(&self, key: LegKey) {
        if let Some(CallLeg { call: Some(call), media: Some(media), .. }) = self.legs.get(&key)
            && let Some(call) = self.calls.get(call)
        {
            call.media.start(*media);
        }
    }

    /// Takes a leg out of its call and ends it in the way that its stage allows. `refusal` is for an open INVITE.
    pub(super) fn close_leg(&mut self, key: LegKey, refusal: &SipRefusal) {
        self.detach_leg(key);
        let Some(leg) = self.legs.get_mut(&key) else { return };
        match &leg.stage {
            Stage::Inviting(invite) => drop(self.transactions.cancel(*invite, self.now)),
            Stage::Offered(offered) => {
                let invite = offered.request.id;
                self.refuse(invite, refusal);
                self.forget_leg(key);
            }
            // RFC 3261 15: the BYE waits for the ACK.
            Stage::Accepted | Stage::Closed => {}
            Stage::Confirmed => {
                if let Some(mut bye) = leg.dialog.as_mut().map(|dialog| dialog.request(Method::Bye)) {
                    if let Some(reason) = leg.reason {
                        bye.add(Header::Reason, reason);
                    }
                    self.send_in_dialog(key, bye);
                }
                self.forget_leg(key);
            }
        }
    }

    /// Closes a leg, and lets its call draw the consequences.
    pub(super) fn drop_leg(&mut self, key: LegKey, refusal: &SipRefusal) {
        let Some(&CallLeg { call, far, .. }) = self.legs.get(&key) else { return };
        self.close_leg(key, refusal);
        call.inspect(|&call| self.on_departure(call, far));
    }

    /// The dialog is over.
    pub(super) fn forget_leg(&mut self, key: LegKey) {
        self.detach_leg(key);
        self.timers.stop(Timer::Session(key));
        self.timers.stop(Timer::Glare(key));
        let Some(leg) = self.legs.get_mut(&key) else { return };
        self.dialogs.remove(&leg.tag);
        leg.stage = Stage::Closed;
        if leg.reinvite.is_none() {
            self.legs.remove(&key);
        }
    }

    fn add_leg(&mut self, call: CallKey, leg: CallLeg) -> LegKey {
        let key = LegKey(self.next_serial());
        self.calls.entry(call).and_modify(|call| call.legs.push(key));
        self.dialogs.insert(leg.tag.clone(), key);
        self.legs.insert(key, leg);
        key
    }

    fn detach_leg(&mut self, key: LegKey) {
        let Some(leg) = self.legs.get_mut(&key) else { return };
        if let Some(call) = leg.call.take().and_then(|call| self.calls.get_mut(&call)) {
            call.legs.retain(|&other| other != key);
            leg.media.inspect(|&media| call.media.remove_leg(media));
        }
    }
}
