//! A group's call as part of a temporary group's (TR 24.883 110.1.1.5).

use super::{GroupCall, Hosting};
use crate::reference::iwf::calls::{EndCause, Far};
use crate::reference::iwf::sip::compose::{CALLING_GROUP, Enclosures, REQUEST_URI, SESSION_TYPE, session_type};
use crate::reference::iwf::sip::{Request, Warning};
use crate::reference::media::Offer;

impl GroupCall<'_> {
    pub fn set_hosting(&mut self, hosting: Hosting) {
        if std::mem::replace(&mut self.state.hosting, hosting) != hosting {
            self.call().inspect(|call| call.media().set_role(hosting.floor_role()));
        }
    }

    /// 110.1.1.5.5, steps 8 and 9. Returns whether the INVITE has gone out.
    pub fn invite_temporary_group(&mut self) -> bool {
        let (Some(call), Some(temporary)) = (self.call(), self.settings.temporary_group()) else { return false };
        let (temporary, mut content) = (&self.turn.directory[temporary], self.invitation(call));
        if !self.settings.required_members().is_empty() {
            content = content.with("required", true);
        }
        let content = content
            .with(SESSION_TYPE, session_type(self.settings.kind))
            .with(REQUEST_URI, &temporary.id)
            .with(CALLING_GROUP, &self.settings.id);
        self.calls.set_controller(self.key, &temporary.id);
        self.calls.invite(self.key, Far::Controller, &temporary.controlling, &content, &mut self.turn)
    }

    pub(super) fn on_temporary_group_joined(&mut self) {
        self.warn_waiting_caller(Warning::REGROUPED);
        self.proceed(&[]);
        if self.settings.is_prearranged() {
            self.invite_members();
        }
    }

    /// Answers the INVITE of the temporary group's controlling function (TS 24.379 6.3.4.2.2.2).
    pub fn accept_temporary_group(&mut self, request: &Request, offer: Offer) {
        self.calls.set_controller(self.key, request.element(CALLING_GROUP));
        self.set_hosting(Hosting::NonControlling);
        let Some(leg) = self.calls.take_invite(self.key, Far::Controller, request, offer, &self.turn) else { return };
        let floor =
            if self.call().and_then(|call| call.media().talker()).is_some() { "floor-taken" } else { "floor-idle" };
        let content = Enclosures::default().with("mcptt-called-party-id", &self.settings.id).with("floor-state", floor);
        self.calls.with_leg(leg, &mut self.turn, |leg| leg.prepare_answer(None, content));
        self.accept(leg);
    }

    /// The temporary group has left the call, which goes on if it still has two to talk (TS 24.379 10.1.1.5.2.4).
    pub fn split(&mut self) {
        if self.state.running_since.is_none() || self.calls.participants(self.key).len() < 2 {
            return self.end(EndCause::Released);
        }
        self.set_hosting(Hosting::Controlling);
        self.apply_time_limits();
    }

    /// `is_new` says that the temporary group's INVITE began the call.
    pub fn proceed_in_temporary_group(&mut self, is_new: bool) {
        self.proceed(&[]);
        self.apply_time_limits();
        if is_new && self.settings.is_prearranged() {
            // The caller is in the temporary group's call by another way.
            self.invite_all_but(self.initiator());
        }
    }
}
