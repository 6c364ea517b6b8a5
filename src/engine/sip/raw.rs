//! Requests that go out byte for byte.

use std::time::Instant;

use super::{
    content,
    legs::{Leg, LegState},
};
use crate::{
    engine::{
        run::Run,
        trace::{Content, Other},
    },
    result::{TraceKind, Verdict},
    rule::Rule,
    suite::{
        case::{Label, Payload, RequestKind, Step},
        cast::PartyId,
    },
    wire::sip::{Message, Method},
};

impl Run<'_> {
    /// Bytes that read as a request get a transaction, so that a step can expect the response.
    pub(in crate::engine) fn send_raw(&mut self, step: &Step, from: Option<PartyId>, payload: &Payload, now: Instant) {
        let (bytes, peer) = (content::bytes(payload, "", &self.values()), self.first_hop(from));
        self.stimulate(now);
        self.mark(step.label, now);
        let request = Message::parse(&bytes).ok().and_then(|message| Some((message.method()?.clone(), message)));
        let Some((method, request)) = request.filter(|(method, _)| *method != Method::Ack) else {
            let other =
                Other { kind: TraceKind::Sip, summary: "raw bytes".into(), bytes: bytes.clone(), decoded: None };
            return self.emit(&bytes, Content::Other(Box::new(other)), peer, from, false);
        };
        let transaction = self.line.transactions.request_verbatim(request, peer, now);
        let leg = (method == Method::Invite)
            .then(|| self.legs.add(Leg::new(from, None, false, LegState::Calling(transaction), "")));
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
                Rule::BENCH_ERROR,
                "`resend` names a step that sent no request",
                Some(&step.claim),
            );
        };
        self.stimulate(now);
        self.mark(step.label, now);
        self.emit(message.bytes(), Content::Sip(message.clone()), peer, party, true);
    }
}
