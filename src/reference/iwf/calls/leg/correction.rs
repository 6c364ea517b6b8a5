//! Holding a 200 back until a reliable 183, its PRACK and an UPDATE have set the right Resource-Priority (TS 24.379
//! 6.3.3.1.8).

use super::{Leg, News};
use crate::population::Priority;
use crate::reference::iwf::sip::{Pending, Request, SipRefusal};
use crate::reference::media::Offer;
use crate::wire::mcptt::{Info, content_type};
use crate::wire::sip::{Header, Message, Method};

/// A re-INVITE whose 200 waits.
pub(super) struct HeldChange {
    request: Request,
    priority: Priority,
    /// For an INFO after the 200.
    info: Option<Info>,
}

impl Leg<'_> {
    /// For the INVITE of a leg that is offered.
    pub fn correct_priority(&mut self, priority: Priority) {
        let Ok(sdp) = self.answer_offer() else { return };
        let Some(offered) = self.state.open_offer() else { return };
        (offered.correction, offered.early_answer) = (Some(priority), Some(sdp.clone()));
        self.progress(183, |draft| _ = draft.set(Header::Require, "100rel").body(content_type::SDP, sdp));
    }

    /// For a re-INVITE, in place of [`Self::accept_change`].
    pub fn hold_change(
        &mut self,
        request: &Request,
        offer: &Offer,
        priority: Priority,
        info: Option<Info>,
    ) -> Result<(), SipRefusal> {
        let (Some(call), Some(dialog), Some(media)) = (&self.call, &mut self.state.dialog, self.state.media) else {
            return Err(SipRefusal::new(481));
        };
        let sdp = call.media().reanswer(media, offer)?;
        let mut draft = dialog.response(&request.message, 183);
        draft.add(Header::PAssertedIdentity, format_args!("<{}>", call.identity()));
        draft.add(Header::Require, "100rel").body(content_type::SDP, sdp);
        self.turn.sip.respond(request.id, draft);
        self.state.held_change = Some(Box::new(HeldChange { request: request.clone(), priority, info }));
        Ok(())
    }

    /// RFC 3261 15.1.2.
    pub(super) fn refuse_held_change(&mut self) {
        if let Some(held) = self.state.held_change.take() {
            self.turn.sip.refuse(held.request.id, &SipRefusal::new(487));
        }
    }

    pub fn on_prack(&mut self) {
        let held = self.state.held_change.as_ref().map(|held| held.priority.clone());
        let Some(priority) = held.or_else(|| self.state.open_offer()?.correction.clone()) else { return };
        let (Some(call), Some(dialog), Some(media)) = (&self.call, &mut self.state.dialog, self.state.media) else {
            return;
        };
        let mut update = dialog.request(Method::Update);
        update.add(Header::ResourcePriority, priority.as_str()).body(content_type::SDP, call.media().reoffer(media));
        if let Some(transaction) = self.send(update) {
            self.turn.sip.await_response(transaction, Pending::PriorityCorrection(self.key));
        }
    }

    pub fn on_priority_corrected(&mut self, response: &Message) -> Option<News<'static>> {
        if response.status() < Some(300) && self.take_answer(response) == Some(false) {
            return self.give_up(&SipRefusal::new(488));
        }
        if let Some(held) = self.state.held_change.take() {
            self.confirm_change(&held.request, None, held.info);
            return None;
        }
        let offered = self.state.open_offer()?;
        offered.correction = None;
        if offered.is_due { self.accept() } else { None }
    }
}
