//! The harness's responses.

use std::time::Instant;

use super::{LegId, legs::LegState};
use crate::{
    engine::run::Run,
    result::Verdict,
    rule::Rule,
    stack::{SessionPolicy, Side, TxId},
    suite::case::{Content, Edit, Reply, SendResponse, Step},
    wire::{
        sdp::Sdp,
        sip::{Draft, Header, Message, Method},
    },
};

impl Run<'_> {
    pub(in crate::engine) fn send_response(&mut self, step: &Step, send: &SendResponse, now: Instant) {
        let call = send.call.map(|call| self.legs.named(call));
        let own = || {
            self.taken
                .iter()
                .rev()
                .filter(|taken| taken.party == Some(send.from) && call.is_none_or(|leg| taken.leg == leg))
        };
        let open = own().find(|taken| self.line.transactions.pending(taken.transaction).is_some());
        match open.map(|taken| (taken.transaction, taken.leg)) {
            Some((transaction, leg)) => self.reply(transaction, leg, &send.reply, now),
            // The device got there first, with a CANCEL for instance. The steps that follow will say what that means.
            None if own().next().is_some() => {
                self.trace.note(format!("{} is not sent: the request has had its answer", send.reply.status))
            }
            None => self.tally.halt(
                Verdict::Error,
                Rule::BENCH_ERROR,
                "the case answers a request that no step has expected",
                Some(&step.claim),
            ),
        }
        self.mark(step.label, now);
    }

    pub(super) fn answer(&mut self, transaction: TxId, leg: Option<LegId>, status: u16, now: Instant) {
        self.reply(transaction, leg, &Reply { status, content: Content::default() }, now);
    }

    /// Does nothing if the request already has its final response.
    pub(in crate::engine) fn reply(&mut self, transaction: TxId, leg: Option<LegId>, reply: &Reply, now: Instant) {
        let Some(request) = self.line.transactions.pending(transaction).cloned() else { return };
        let Reply { status, content } = reply;
        let taker = || self.taken.iter().find(|taken| taken.transaction == transaction)?.party;
        let party = leg.map_or_else(taker, |leg| self.legs[leg].party);
        let dialog =
            leg.filter(|_| request.method() != Some(&Method::Cancel)).and_then(|leg| self.legs[leg].dialog.as_mut());
        let draft = dialog.map(|dialog| dialog.response(&request, *status));
        let Some(mut draft) = draft.or_else(|| self.line.transactions.response(transaction, *status)) else { return };
        let session = leg.filter(|_| matches!(request.method(), Some(Method::Invite | Method::Update)));
        let sdp = session.and_then(|leg| self.describe_session(leg, &request, reply));
        match (session, status) {
            (Some(leg), 200..300) => self.accept(leg, transaction, &request, &mut draft, now),
            (Some(leg), 300..) if self.legs[leg].state == LegState::Ringing(transaction) => self.end_leg(leg, now),
            (None, 200..300) => confirm_expiry(&request, transaction, &mut draft),
            _ => {}
        }
        self.fill(&mut draft, party, content, sdp, None, Vec::new());
        self.line.transactions.respond(transaction, draft, now);
        self.flush();
    }

    /// The answer to the request's offer, or an offer if an INVITE had none.
    fn describe_session(&mut self, leg: LegId, request: &Message, Reply { status, content }: &Reply) -> Option<String> {
        let options = match &content.sdp {
            Edit::Change(options) => Some(options),
            Edit::Keep if (200..300).contains(status) => None,
            Edit::Keep | Edit::Remove => return None,
        };
        match Sdp::of(request) {
            Some(offer) => self.answer_sdp(leg, &offer, options),
            None if request.method() == Some(&Method::Invite) => self.offer_sdp(leg, options),
            None => None,
        }
    }

    fn accept(&mut self, leg: LegId, transaction: TxId, request: &Message, response: &mut Draft, now: Instant) {
        // TS 24.379 leaves the refreshing to the end that is not the controlling function.
        let refresher = if self.legs[leg].focus { Side::Uac } else { Side::Uas };
        let policy = SessionPolicy { seconds: self.session_seconds(), ..SessionPolicy::new(refresher) };
        self.legs[leg].session = Some(policy.accept(request, response, now));
        if request.method() == Some(&Method::Invite) {
            self.legs[leg].awaiting_ack = Some(transaction);
        }
        if self.legs[leg].state == LegState::Ringing(transaction) {
            if self.as_client(self.legs[leg].party).is_none() {
                response.add(
                    "P-Asserted-Identity",
                    format_args!("<{}>", self.service_of(self.legs[leg].party, self.legs[leg].focus)),
                );
            }
            self.establish_leg(leg);
        }
    }
}

/// A 2xx to PUBLISH or SUBSCRIBE has to say for how long (RFC 3903 6, RFC 6665 4.2.1.1).
fn confirm_expiry(request: &Message, transaction: TxId, response: &mut Draft) {
    if matches!(request.method(), Some(Method::Publish | Method::Subscribe)) {
        response.add(Header::Expires, request.header(Header::Expires).unwrap_or("3600"));
    }
    if request.method() == Some(&Method::Publish) {
        response.add("SIP-ETag", transaction.tag());
    }
}
