//! The harness's responses.

use std::time::Instant;

use super::legs::LegState;
use super::subscriptions::granted_seconds;
use super::{SipAgent, Taken};
use crate::engine::peers::Turn;
use crate::event::LegId;
use crate::stack::{SessionPolicy, Side, TxId};
use crate::suite::case::{CallName, Content, Edit, Label, Reply, SendResponse};
use crate::suite::cast::PartyId;
use crate::wire::sdp::Sdp;
use crate::wire::sip::{Draft, Header, Message, Method};

/// The option tags in a server's 200 to an INVITE (TS 24.379 6.3.2.2.4.2, 6.3.3.2.3.2).
const PARTICIPATING_OPTIONS: &str = "tdialog";
const CONTROLLING_OPTIONS: &str = "tdialog, norefersub, explicitsub, nosub";

/// Why a step's response was not sent.
pub enum Unanswerable {
    /// The device got there first, with a CANCEL for instance.
    AlreadyAnswered,
    NeverTaken,
}

impl SipAgent<'_> {
    /// A step has taken this request, so later ones can answer it.
    pub fn take_request(
        &mut self,
        transaction: TxId,
        party: Option<PartyId>,
        leg: Option<LegId>,
        label: Option<Label>,
    ) {
        self.taken.push(Taken { transaction, party, leg, label, copy: None });
    }

    /// A step has taken the request that began this leg, which is now its party's latest.
    pub fn claim_leg(&mut self, leg: LegId, name: Option<CallName>) {
        self.legs.claim(leg, name);
    }

    /// Answers the latest open request that a step took for this party.
    pub fn respond(&mut self, send: &SendResponse, turn: &mut Turn) -> Result<(), Unanswerable> {
        let call = send.call.map(|call| self.legs.named(call));
        let is_own = |taken: &Taken| taken.party == Some(send.from) && call.is_none_or(|leg| taken.leg == leg);
        let Some(open) = self.taken.iter().rfind(|taken| is_own(taken) && self.is_pending(taken.transaction)) else {
            return Err(if self.taken.iter().any(is_own) {
                Unanswerable::AlreadyAnswered
            } else {
                Unanswerable::NeverTaken
            });
        };
        self.reply(open.transaction, open.leg, &send.reply, turn);
        Ok(())
    }

    pub(super) fn answer(&mut self, transaction: TxId, leg: Option<LegId>, status: u16, turn: &mut Turn) {
        self.reply(transaction, leg, &Reply { status, content: Content::default() }, turn);
    }

    /// Does nothing if the request already has its final response.
    pub fn reply(&mut self, transaction: TxId, leg: Option<LegId>, reply: &Reply, turn: &mut Turn) {
        let Some(request) = self.transactions.pending(transaction).cloned() else { return };
        let Reply { status, content } = reply;
        let taker = || self.taken.iter().find(|taken| taken.transaction == transaction)?.party;
        let party = leg.map_or_else(taker, |leg| self.legs[leg].party);
        let dialog =
            leg.filter(|_| request.method() != Some(&Method::Cancel)).and_then(|leg| self.legs[leg].dialog.as_mut());
        let draft = dialog.map(|dialog| dialog.response(&request, *status));
        let Some(mut draft) = draft.or_else(|| self.transactions.response(transaction, *status)) else { return };
        let is_about_session = matches!(request.method(), Some(Method::Invite | Method::Update | Method::Prack));
        let sdp = leg.filter(|_| is_about_session).and_then(|leg| self.describe_session(leg, &request, reply, turn));
        let opening = leg.filter(|leg| self.legs[*leg].state == LegState::Ringing(transaction));
        match (request.method(), leg, status) {
            (_, Some(leg), 300..) if opening.is_some() => self.end_leg(leg, turn),
            (Some(Method::Invite), Some(leg), 101..200) => {
                // RFC 3262 3.
                if request.has_token(Header::Require, "100rel") {
                    draft.add(Header::Require, "100rel");
                }
                self.assert_identity(&mut draft, leg);
            }
            (Some(Method::Invite | Method::Update), Some(leg), 200..300) => {
                self.accept(leg, transaction, &request, &mut draft, turn.now)
            }
            (Some(Method::Subscribe), _, 200..300) => drop(draft.add(Header::Expires, granted_seconds(&request))),
            (Some(Method::Publish), _, 200..300) => {
                draft.add(Header::Expires, granted_seconds(&request)).add(Header::SipETag, transaction.tag());
            }
            _ => {}
        }
        self.fill(&mut draft, party, content, sdp.into());
        self.transactions.respond(transaction, draft, turn.now);
        if (200..300).contains(status) {
            self.follow_accepted(transaction, leg, &request, turn);
        }
        self.flush(turn);
    }

    /// The answer to the request's offer, or an offer if an INVITE had none.
    fn describe_session(
        &mut self,
        leg: LegId,
        request: &Message,
        Reply { status, content }: &Reply,
        turn: &mut Turn,
    ) -> Option<String> {
        let options = match &content.sdp {
            Edit::Change(options) => Some(options),
            Edit::Keep if (200..300).contains(status) => None,
            Edit::Keep | Edit::Remove => return None,
        };
        match Sdp::of(request) {
            Some(answer)
                if request.method() == Some(&Method::Prack) && std::mem::take(&mut self.legs[leg].awaits_answer) =>
            {
                self.take_remote_sdp(leg, &answer, turn);
                None
            }
            Some(offer) => self.answer_sdp(leg, &offer, options, turn),
            None if request.method() == Some(&Method::Invite) => {
                self.legs[leg].awaits_answer = true;
                self.offer_sdp(leg, options, turn)
            }
            None => None,
        }
    }

    fn accept(&mut self, leg: LegId, transaction: TxId, request: &Message, response: &mut Draft, now: Instant) {
        // TS 24.379 leaves the refreshing to the end that is not the controlling function.
        let refresher = if self.legs[leg].focus { Side::Uac } else { Side::Uas };
        let policy = SessionPolicy { seconds: self.composer().session_seconds(), ..SessionPolicy::new(refresher) };
        self.legs[leg].session = Some(Box::new(policy.accept(request, response, now)));
        if request.method() == Some(&Method::Invite) {
            self.legs[leg].awaiting_ack = Some(transaction);
        }
        if self.legs[leg].state == LegState::Ringing(transaction) {
            self.assert_identity(response, leg);
            if self.composer().as_client(self.legs[leg].party).is_none() {
                response.add(
                    Header::Supported,
                    if self.legs[leg].focus { CONTROLLING_OPTIONS } else { PARTICIPATING_OPTIONS },
                );
            }
            self.legs[leg].state = LegState::Established;
        }
    }
}
