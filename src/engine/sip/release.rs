//! How long calls live: their start, refresh and end.

use std::time::Instant;

use super::{LegId, legs::LegState};
use crate::{
    engine::run::Run,
    stack::{SessionDue, TxId},
    suite::case::{Content, RequestKind},
    wire::sip::{Header, Method},
};

impl Run<'_> {
    pub(super) fn establish_leg(&mut self, leg: LegId) {
        self.legs[leg].state = LegState::Established;
    }

    pub(super) fn begin_release(&mut self, leg: LegId, now: Instant) {
        (self.legs[leg].state, self.legs[leg].session) = (LegState::Releasing, None);
        self.on_call_ended(leg, now);
    }

    /// The dialog is kept, so that a case can show that the device has forgotten it.
    pub(super) fn end_leg(&mut self, leg: LegId, now: Instant) {
        if !matches!(self.legs[leg].state, LegState::Releasing | LegState::Ended) {
            self.begin_release(leg, now);
        }
        self.legs[leg].state = LegState::Ended;
    }

    pub(super) fn cancel(&mut self, leg: LegId, now: Instant) -> Option<TxId> {
        let LegState::Calling(invite) = self.legs[leg].state else { return None };
        let cancel = self.line.transactions.cancel(invite, now)?;
        self.legs[leg].state = LegState::Cancelling;
        self.remember(cancel, RequestKind::Method(Method::Cancel), self.legs[leg].party, Some(leg));
        Some(cancel)
    }

    /// Ends an established call or subscription.
    pub(super) fn hang_up(&mut self, leg: LegId, now: Instant) {
        if let Some((invite, response)) = self.legs[leg].unacknowledged.take().map(|pending| *pending) {
            self.acknowledge(leg, invite, &response, false, None);
        }
        let subscribe = self.legs[leg].subscribe.clone();
        let method = match (&subscribe, self.legs[leg].is_notifier) {
            (None, _) => Method::Bye,
            (Some(_), false) => Method::Subscribe,
            (Some(_), true) => Method::Notify,
        };
        let Some(mut draft) = self.legs[leg].dialog.as_mut().map(|dialog| dialog.request(method.clone())) else {
            return self.end_leg(leg, now);
        };
        if let Some(subscribe) = subscribe.as_ref().filter(|_| method == Method::Notify) {
            draft.copy(subscribe, Header::Event).add(Header::SubscriptionState, "terminated;reason=timeout");
        } else if let Some(subscribe) = subscribe {
            draft.copy(&subscribe, Header::Event).add(Header::Expires, 0);
            if let Some(content_type) = subscribe.header(Header::ContentType) {
                draft.body(content_type, subscribe.body().to_vec());
            }
        }
        self.begin_release(leg, now);
        self.send_in_dialog(leg, draft, RequestKind::Method(method), now);
    }

    /// Takes each call one step nearer its end, and answers what the steps left open. Once `is_overdue`, an ACK that has
    /// not come no longer holds back the BYE.
    pub(in crate::engine) fn end_everything(&mut self, now: Instant, is_overdue: bool) {
        for leg in self.legs.ids() {
            match self.legs[leg].state {
                LegState::Calling(_) if self.legs[leg].subscribe.is_none() => drop(self.cancel(leg, now)),
                LegState::Ringing(invite) => self.answer(invite, Some(leg), 480, now),
                LegState::Established if is_overdue || self.legs[leg].awaiting_ack.is_none() => self.hang_up(leg, now),
                _ => {}
            }
        }
        for taken in std::mem::take(&mut self.taken) {
            self.answer(taken.transaction, taken.leg, 200, now);
        }
        self.flush();
    }

    pub(in crate::engine) fn is_every_request_answered(&self) -> bool {
        self.sent.iter().all(|sent| sent.is_answered || sent.kind == RequestKind::Method(Method::Cancel))
    }

    pub(super) fn keep_sessions_alive(&mut self, now: Instant) {
        for leg in self.legs.ids() {
            match self.legs[leg].session.as_mut().and_then(|session| session.advance(now)) {
                Some(SessionDue::Refresh) => self.refresh(leg, now),
                Some(SessionDue::Expired) => self.hang_up(leg, now),
                None => continue,
            }
            self.flush();
        }
    }

    /// By re-INVITE, which unlike UPDATE every device takes. An INVITE that is under way refreshes the session itself.
    fn refresh(&mut self, leg: LegId, now: Instant) {
        let dialog = self.legs[leg].dialog.as_mut().filter(|dialog| dialog.can_invite());
        let Some(mut draft) = dialog.map(|dialog| dialog.request(Method::Invite)) else { return };
        if let Some(session) = &self.legs[leg].session {
            session.refresh(&mut draft);
        }
        let sdp = self.offer_sdp(leg, None);
        self.fill(&mut draft, self.legs[leg].party, &Content::default(), sdp, None, Vec::new());
        self.send_in_dialog(leg, draft, RequestKind::ReInvite, now);
    }
}
