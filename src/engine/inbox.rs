//! The device's messages that no step has taken yet.

use std::time::Instant;

use super::{
    run::Run,
    sip::{LegId, Sent},
};
use crate::{
    check::{Reading, mismatches},
    stack::TxId,
    suite::{
        case::{Awaited, RequestKind, Selector, SentRequest},
        cast::PartyId,
    },
    wire::sip::Method,
};

pub(super) struct Arrival {
    pub reading: Reading,
    pub at: Instant,
    /// In the trace.
    pub number: usize,
    pub party: Option<PartyId>,
    pub leg: Option<LegId>,
    /// For an ACK, that of its INVITE.
    pub transaction: TxId,
    pub what: What,
}

#[derive(Debug, PartialEq, Eq)]
pub(super) enum What {
    Request(RequestKind),
    Response(u16),
    Repeat,
}

/// Whether a final response has to have the wanted status in order to fit.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fit {
    /// A step that must be met takes a wrong status, to report it.
    AnyFinalStatus,
    Exact,
}

impl Arrival {
    pub fn is(&self, method: Method) -> bool {
        self.what == What::Request(RequestKind::Method(method))
    }
}

impl Run<'_> {
    /// The position of the oldest arrival that fits.
    pub(super) fn find(&self, selector: &Selector, fit: Fit, since: Option<Instant>) -> Option<usize> {
        let request = self.awaiting(selector).map(|sent| sent.transaction);
        self.inbox.iter().position(|arrival| {
            since.is_none_or(|since| arrival.at >= since)
                && self.is_awaited(selector, arrival, request, fit)
                && mismatches(&selector.filter, &arrival.reading, &self.values()).is_empty()
        })
    }

    fn is_awaited(&self, selector: &Selector, arrival: &Arrival, request: Option<TxId>, fit: Fit) -> bool {
        match (&selector.awaited, &arrival.what) {
            (Awaited::Request(kinds), What::Request(kind)) => {
                let names_the_call = *kind == RequestKind::Method(Method::Invite);
                (kinds.is_empty() || kinds.contains(kind))
                    && selector.at.is_none_or(|party| arrival.party == Some(party))
                    && (names_the_call
                        || selector
                            .call
                            .is_none_or(|call| arrival.leg.is_some() && arrival.leg == self.legs.named(call)))
            }
            (Awaited::Response { statuses, .. }, What::Response(status)) => {
                let takes_any =
                    fit == Fit::AnyFinalStatus && *status >= 200 && statuses.iter().any(|range| range.high >= 200);
                request == Some(arrival.transaction)
                    && (takes_any || statuses.iter().any(|range| range.contains(*status)))
            }
            (Awaited::Repeat(label), What::Repeat) => {
                self.marks[label.0].as_ref().and_then(|mark| mark.transaction) == Some(arrival.transaction)
            }
            _ => false,
        }
    }

    /// The request whose response the selector is about.
    pub(super) fn awaiting(&self, selector: &Selector) -> Option<&Sent> {
        let Awaited::Response { to, .. } = &selector.awaited else { return None };
        self.sent.iter().rev().filter(|sent| sent.awaited).find(|sent| {
            selector.at.is_none_or(|party| sent.party == Some(party))
                && selector.call.is_none_or(|call| sent.leg.is_some() && sent.leg == self.legs.named(call))
                && match to {
                    None => true,
                    Some(SentRequest::Kind(kind)) => sent.kind == *kind,
                    Some(SentRequest::Labelled(label)) => sent.label == Some(*label),
                }
        })
    }

    /// What the preconditions set off and left untaken must not pass for the device's reaction to the first step.
    pub(super) fn forget_leftovers(&mut self) {
        self.inbox.retain(|arrival| match &arrival.what {
            What::Request(RequestKind::Method(Method::Invite | Method::Ack | Method::Bye | Method::Cancel)) => true,
            What::Request(_) => self.line.transactions.pending(arrival.transaction).is_some(),
            What::Response(_) | What::Repeat => true,
        });
    }
}
