//! SIP's own rules on transactions, dialogs, offers and answers, session timers, subscriptions and publications.
//!
//! It matches messages by itself, since what the harness's stack forgives is what it has to find.
//!
//! | Where | The monitor |
//! |---|---|
//! | A response, ACK, PRACK or NOTIFY is missing | Objects at the end of the case, and only if the device was still heard `timers.message` after the duty arose. On a stream it has to be heard on the same connection |
//! | Messages can cross, or a first copy can be lost | Allows `timers.tolerance` and `timers.t1` after the end of a dialog, a new Contact or a shorter subscription. A lower CSeq counts only if it is in use, or below the INVITE's |
//! | An offer is refused, or overtakes an answer | Takes the device's next description as it comes |
//! | Several ends respond to one request | Takes another To tag for another end, unless the response is the repeat that a retransmitted INVITE has asked for. Says nothing of CSeq, target and route, and after a second 2xx nothing of that Call-ID |
//! | The harness sends a request that is malformed, or has wrong tags | Lets it change nothing, and demands no response to a malformed one |
//! | It sees only part of the traffic, as in a capture of a live network | Says nothing of a call whose start it missed, of anything that did not come, or of targets and routes |

mod acknowledgement;
mod branches;
mod conversation;
mod description;
mod dialog;
mod digest;
mod negotiation;
mod omissions;
mod passing;
mod reliable;
mod routing;
mod rules;
mod session_timer;
mod subscription;
#[cfg(test)]
mod tests;
mod transaction;

use std::collections::BTreeMap;
use std::time::Instant;

pub(super) use rules::RULES;

use super::calls::Calls;
use super::{Monitor, Rulings, Sight, Sighting, Surroundings};
use crate::event::What;
use crate::result::Carrier;
use branches::Branches;
use conversation::Conversation;
use digest::Digest;
use omissions::LastHeard;
use passing::{Kind, Passing, Side, Stamp};

/// At this number the older half is forgotten, and no more is said of it.
const MOST_CONVERSATIONS: usize = 20_000;

#[derive(Default)]
pub(super) struct Dialogs(Option<Box<Followed>>);

/// A held call of a load needs this one allocation and no other.
struct Followed {
    origin: Instant,
    heard: Option<LastHeard>,
    first: Conversation,
    more: Option<Box<More>>,
}

#[derive(Default)]
struct More {
    conversations: BTreeMap<u64, Conversation>,
    branches: Branches,
}

impl Monitor for Dialogs {
    fn observe(&mut self, seen: &Sighting, rulings: &mut Rulings) {
        let What::Sip(sip) = &seen.event.what else { return };
        let (event, message) = (seen.event, sip.plain());
        let (Some(call_id), Some(cseq)) = (message.call_id(), message.cseq()) else { return };
        let origin = self.0.as_ref().map_or(event.at, |followed| followed.origin);
        let passing = Passing {
            sip,
            message,
            sender: if seen.is_from_device() { Side::Device } else { Side::Harness },
            kind: Kind::of(message.method().unwrap_or(&cseq.method)),
            cseq: cseq.number,
            branch: Digest::of_token(message.branch()),
            link: Digest::of_link(event.hop),
            is_on_stream: event.hop.is_some_and(|hop| hop.transport != Carrier::Udp),
            stamp: Stamp::new(event.at, origin, seen.number),
            around: seen.around,
        };
        let key = digest::key(call_id);
        match &mut self.0 {
            Some(followed) => followed.follow(key, &passing, rulings),
            None => {
                let first = Conversation::begun_by(key, &passing, rulings);
                self.0 = first.map(|first| Box::new(Followed { origin, heard: None, first, more: None }));
            }
        }
        let Some(followed) = self.0.as_mut().filter(|_| passing.is_from_device()) else { return };
        followed.heard = LastHeard::of(&passing).or(followed.heard);
        if message.is_request() {
            followed.more.get_or_insert_default().branches.judge(key, &passing, rulings);
            // Tools that trace SIP often store every message as a datagram.
            if event.hop.is_some() && passing.sees_all() {
                branches::judge_transport(&passing, rulings);
            }
        }
    }

    fn end(&mut self, at: Instant, _: &Calls, around: &Surroundings, rulings: &mut Rulings) {
        let Some(followed) = self.0.as_deref().filter(|_| around.sight == Sight::Whole) else { return };
        let Some(heard) = followed.heard else { return };
        let (others, known) =
            (followed.more.iter().flat_map(|more| more.conversations.values()), rulings.findings.len());
        for conversation in std::iter::once(&followed.first).chain(others) {
            omissions::judge(conversation, heard, around, rulings);
            session_timer::judge_lapse(conversation, Stamp::new(at, followed.origin, None), around, rulings);
        }
        rulings.findings[known..].sort_by_key(|finding| finding.message);
    }
}

impl Followed {
    fn follow(&mut self, key: u64, passing: &Passing, rulings: &mut Rulings) {
        if self.first.key == key {
            return self.first.follow(passing, rulings);
        }
        let conversations = &mut self.more.get_or_insert_default().conversations;
        if let Some(conversation) = conversations.get_mut(&key) {
            conversation.follow(passing, rulings);
        } else if let Some(conversation) = Conversation::begun_by(key, passing, rulings) {
            if conversations.len() >= MOST_CONVERSATIONS {
                let mut starts: Vec<_> = conversations.values().map(|known| known.opening.sent.millis()).collect();
                let median = *starts.select_nth_unstable(MOST_CONVERSATIONS / 2).1;
                conversations.retain(|_, known| known.opening.sent.millis() > median);
            }
            conversations.insert(key, conversation);
        }
    }
}
