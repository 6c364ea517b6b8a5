//! The 500 by which a server may turn a request away for lack of resources, in step 1 of most procedures of TS 24.379.

use super::SipAgent;
use super::legs::{Leg, LegState};
use crate::suite::case::RequestKind;
use crate::wire::mcptt::Info;
use crate::wire::sip::{Message, Method};

impl SipAgent<'_> {
    /// Whether the response is such a refusal. One that gives another reason, or follows the request's effects, is not.
    pub(super) fn is_congestion(&self, index: usize, response: &Message) -> bool {
        response.status() == Some(500)
            && self.scene.policy.excuses_congestion
            && !self.is_closing
            && !self.sent[index].has_had_effect
            && response.warnings().all(|warning| warning.mcptt_number().is_none())
            && Info::of(response).is_none()
            && !self.scene.case.expects_status(500)
            && self.may_be_turned_away(index)
    }

    /// The device has called or told someone, so it has gone past step 1 of what it was asked.
    pub(super) fn note_effect(&mut self, request: &Message) {
        if matches!(request.method(), Some(Method::Invite | Method::Message)) {
            self.sent.iter_mut().for_each(|sent| sent.has_had_effect = true);
        }
    }

    fn may_be_turned_away(&self, index: usize) -> bool {
        let request = &self.sent[index].request;
        let Some(leg) = request.leg.map(|leg| &self.legs[leg]) else {
            return request.kind == RequestKind::Method(Method::Message);
        };
        let is_of_group = leg.target.is_some_and(|target| self.scene.cast[target].is_group);
        match request.kind {
            RequestKind::Method(Method::Invite) => !self.is_merge(leg),
            // For a group's controlling function (10.1.1.4.7), and for a called radio's participating one (11.1.1.3.3).
            RequestKind::ReInvite => is_of_group != leg.focus,
            RequestKind::Method(_) => false,
        }
    }

    /// A temporary group takes in a running call (10.1.1.5.2.3), which has no such step.
    fn is_merge(&self, leg: &Leg) -> bool {
        let is_running =
            |other: &Leg| !other.focus && other.target == leg.member && other.state == LegState::Established;
        leg.focus && leg.member.is_some() && self.legs.find(is_running).is_some()
    }
}
