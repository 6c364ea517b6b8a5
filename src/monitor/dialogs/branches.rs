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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::event::{Fit, Seal, SipEvent};
    use crate::monitor::Surroundings;
    use crate::monitor::dialogs::passing::Side;
    use crate::suite::profile::Profile;
    use crate::wire::sip::Message;

    #[test]
    fn at_the_bound_all_branches_are_forgotten() {
        let message = Message::parse("MESSAGE sip:h SIP/2.0\r\nVia: SIP/2.0/UDP h;branch=z9hG4bK1\r\n\r\n").unwrap();
        let sip = SipEvent { message, protection: Seal::Off, transaction: None, fit: Fit::Stray };
        let profile = Profile::default();
        let request = Passing {
            sip: &sip,
            message: &sip.message,
            sender: Side::Device,
            kind: Kind::Message,
            cseq: 1,
            branch: None,
            link: Digest::of_link(None),
            is_on_stream: false,
            stamp: Stamp::default(),
            around: &Surroundings::unknown(&profile),
        };
        let used_again_among = |known: u64| {
            let (mut branches, mut rulings) = (Branches::default(), Rulings::default());
            branches.judge(1, &request, &mut rulings);
            branches.0.extend((1..known).map(|key| (key, (request.link, request.stamp))));
            branches.judge(2, &request, &mut rulings);
            (rulings.findings.len(), branches.0.len())
        };
        assert_eq!([49_999, 50_000].map(used_again_among), [(1, 49_999), (0, 1)]);
    }
}
