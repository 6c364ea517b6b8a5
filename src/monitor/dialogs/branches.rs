//! The Via of the device's requests.

use std::collections::BTreeMap;

use super::digest::{self, Digest};
use super::passing::{Kind, Passing, Stamp};
use super::rules::{BRANCH, VIA_TRANSPORT};
use crate::monitor::Rulings;
use crate::wire::sip::BRANCH_COOKIE;

/// At this number all are forgotten.
const MOST_BRANCHES: usize = 50_000;

/// The request that first had each branch.
#[derive(Default)]
pub(super) struct Branches(BTreeMap<u64, (Digest, Stamp)>);

impl Branches {
    /// `call` stands for the Call-ID. A branch without the cookie has a standing rule.
    pub fn judge(&mut self, call: u64, request: &Passing, rulings: &mut Rulings) {
        let Some(via) = request.message.top_via() else { return };
        // Some proxies give every ACK that they pass on the same branch.
        if request.kind == Kind::Ack && request.is_through_proxy() {
            return;
        }
        let Some(branch) = via.branch().and_then(|branch| branch.strip_prefix(BRANCH_COOKIE)) else { return };
        if self.0.len() >= MOST_BRANCHES {
            self.0.clear();
        }
        // An ACK or CANCEL may share its INVITE's, and is held to that INVITE elsewhere.
        let is_of_invite = matches!(request.kind, Kind::Ack | Kind::Cancel);
        let identity = Digest::of((call, request.cseq, if is_of_invite { Kind::Invite } else { request.kind }));
        let key = digest::key((branch, via.sent_by.host, via.sent_by.port));
        let (owner, first) = *self.0.entry(key).or_insert((identity, request.stamp));
        let text = || format!("the {} has the branch of an earlier request", request.name());
        rulings.judge(&BRANCH, owner == identity, text, [first.number()]);
    }
}

pub(super) fn judge_transport(request: &Passing, rulings: &mut Rulings) {
    let Some(via) = request.message.top_via() else { return };
    let text = || {
        let (way, named) =
            if request.is_on_stream { ("on a stream", "UDP") } else { ("over UDP", "another transport") };
        format!("the {} came {way}, and its Via names {named}", request.name())
    };
    rulings.judge(&VIA_TRANSPORT, via.transport.eq_ignore_ascii_case("UDP") != request.is_on_stream, text, []);
}
