//! The reference's call control, with messages and time as arguments.
//!
//! Call a method, then take what came of it from [`Iwf::poll`], and call [`Iwf::advance`] at [`Iwf::next_deadline`].
//! [`Iwf`] only holds the parts, which docs/architecture.md describes.
//!
//! # Where the specification leaves a choice
//!
//! A device may choose otherwise in each of these.
//!
//! | Subject | The reference |
//! |---|---|
//! | Unauthorised emergency private call from a radio | Sends an ordinary call. An unauthorised emergency group call is refused |
//! | `Answer-Mode: Auto` to a radio that is set to manual | Rings. Only `Priv-Answer-Mode: Auto` overrides the setting |
//! | Answer-Mode in a group call | Goes by the radio's `acknowledges` alone |
//! | A radio that is in a call | Answers a second call with 486, and is missing from a second group call |
//! | Group call with no conditions | Answers the caller at once, with `P-Answer-State: Unconfirmed` if nobody has joined |
//! | Group call that waits for members | Answers the caller when it proceeds, or at once if the profile does not claim `held-answer` |
//! | Radios in a group of the MCPTT system | Affiliates each, or once for all under the group's `affiliates-as`. Counts a radio as affiliated from the 200, and then fetches its status once |
//! | Required member who is not affiliated | The call goes on without that member, unless the group has `temporary-affiliation` |
//! | Timeout before the minimum number is met | Acts at once, unless there are also required members: then it waits for that number |
//! | Call continuation | Speech is held when the priority changes. Members confirm by accepting the re-INVITE, radios as they acknowledge a setup |
//! | Affiliation during a prearranged call | Invites the member. De-affiliation releases the member's leg |
//! | Implicit affiliation | Lasts until the call has ended and the user has no alert |
//! | After the call | Alerts, an emergency and imminent peril stay until they are cancelled, or the emergency times out |
//! | A full call | Refuses the joiner, and removes nobody |
//! | Dynamic data | Tells the affiliations alone |
//! | Conference events | Sends the whole list each time, radios included, and ends the subscription of one who leaves |
//! | Emergency cancel without an alert cancel | Takes a MESSAGE with `emergency-ind` false as well as a re-INVITE |
//! | 112.1.3.2, step 1b | Sends the receipt that step vi would skip |
//! | 112.1.3.2, the canceller | Is notified like any other member outside the call, and gets no re-INVITE |
//! | 112.1.3.2, emergency cancel when there is none | Treats the request as an alert cancel alone |
//! | A cancel while no call runs | Follows 112.1.3.2, not TS 24.379 12.1.3.3 |
//! | 110.1.1.5.5, refusals | 403 with warning 119 for a non-member, and with 120 for a member who is not affiliated. The session type is not checked |
//! | Invitations as non-controlling function | `mcptt-calling-group-id` names the constituent group, unless that has `called-as: temporary-group` |
//! | The temporary group's INVITE | Gets a 183 at once, and the 200 when a member is in the call. A required member's refusal is passed on, unless the group has `on-timeout: proceed` |
//! | Removal of a regroup | Ends its call, if the IWF hosts it |
//! | Wrong Resource-Priority on an urgent INVITE or re-INVITE | In a chat group, corrects it by 183, PRACK and UPDATE if the caller supports `100rel`. Otherwise lets it pass |
//! | Congestion | 500 with Retry-After, except for emergency calls |

mod actions;
mod affiliations;
mod calls;
mod directory;
mod displays;
mod group_keys;
mod groups;
mod keys;
mod participating;
mod priorities;
mod private;
mod router;
mod sip;
mod site;
mod subscriptions;
#[cfg(test)]
mod tests;
mod timers;
mod turn;

use std::io;
use std::sync::Arc;
use std::time::Instant;

use super::media::{Media, MediaEvent, MediaEventKind};
use crate::population::Population;
use crate::stack::Peer;
use crate::wire::group_document::GroupDocument;
use crate::wire::protection::Stage;
use crate::wire::sip::Message;
use calls::{Calls, EndCause};
use directory::Directory;
use displays::Displays;
use group_keys::GroupKeys;
use groups::Groups;
pub use groups::Inquiry;
use keys::CallKey;
use participating::Publications;
use private::PrivateCalls;
use router::Router;
use sip::{Endpoint, SipRefusal, Warning};
pub use site::Site;
use timers::Timers;
use turn::Turn;

pub enum Output {
    Sip(Message, Peer),
    /// Answer it with [`Iwf::on_document`].
    Fetch(Box<Inquiry>),
}

pub struct Iwf {
    now: Instant,
    directory: Directory,
    sip: Endpoint,
    timers: Timers,
    displays: Displays,
    media: Media,
    calls: Calls,
    groups: Groups,
    group_keys: GroupKeys,
    private: PrivateCalls,
    publications: Publications,
}

impl Iwf {
    pub fn new(population: Arc<Population>, site: Site, media: Media, now: Instant) -> Self {
        let directory = Directory::new(population);
        Self {
            now,
            sip: Endpoint::new(&site, &directory, now),
            timers: Timers::default(),
            displays: Displays::default(),
            calls: Calls::new(media.clone(), site.key_service.clone().filter(|_| site.protects_private_calls)),
            group_keys: GroupKeys::new(site.key_service.clone(), media.clone()),
            groups: Groups::new(&site, &directory),
            private: PrivateCalls::default(),
            publications: Publications::default(),
            directory,
            media,
        }
    }

    pub fn receive(&mut self, message: Message, source: Peer, now: Instant) {
        self.turn(now, |iwf| iwf.sip.receive(message, source, None));
    }

    /// Takes in a request whose protection did not hold, only to refuse it.
    pub fn receive_unreadable(&mut self, request: Message, source: Peer, stage: Stage, now: Instant) {
        self.turn(now, |iwf| iwf.sip.receive(request, source, Some(stage)));
    }

    pub fn transport_failed(&mut self, peer: Peer, now: Instant) {
        self.turn(now, |iwf| iwf.sip.transport_failed(peer));
    }

    pub fn on_media(&mut self, event: MediaEvent, now: Instant) {
        if event.kind == MediaEventKind::Inactive {
            self.turn(now, |iwf| iwf.router().end_call(CallKey(event.call), EndCause::Released));
        }
    }

    pub fn on_document(&mut self, inquiry: Inquiry, fetched: io::Result<Option<GroupDocument>>, now: Instant) {
        let invite = inquiry.transaction();
        self.turn(now, |iwf| {
            let outcome = match fetched {
                // It has been cancelled meanwhile.
                _ if iwf.sip.pending(invite).is_none() => Ok(()),
                Ok(Some(document)) => {
                    iwf.directory.adopt(inquiry.group(), &document);
                    iwf.router().on_document(inquiry)
                }
                Ok(None) => Err(SipRefusal::warning(404, Warning::NO_GROUP_DOCUMENT)),
                Err(_) => Err(SipRefusal::warning(500, Warning::DOCUMENT_UNAVAILABLE)),
            };
            outcome.unwrap_or_else(|refusal| iwf.sip.refuse(invite, &refusal));
        });
    }

    pub fn advance(&mut self, now: Instant) {
        self.turn(now, |iwf| {
            iwf.sip.advance();
            while let Some(timer) = iwf.timers.take_due(now) {
                iwf.router().on_timer(timer);
            }
        });
    }

    pub fn next_deadline(&self) -> Option<Instant> {
        self.sip.next_deadline().into_iter().chain(self.timers.next_deadline()).min()
    }

    pub fn poll(&mut self) -> Option<Output> {
        let fetch = self.groups.next_inquiry().map(|inquiry| Output::Fetch(Box::new(inquiry)));
        fetch.or_else(|| self.sip.next_transmission().map(|(message, peer)| Output::Sip(message, peer)))
    }

    /// The first hop of a new request.
    pub fn server(&self) -> Option<Peer> {
        self.sip.server()
    }

    /// Whether a message of ours is for a client, which has no SPK.
    pub fn is_for_client(&self, message: &Message) -> bool {
        self.sip.registrar().is_for_client(message)
    }

    /// Takes one input, and works off all that follows from it.
    fn turn<T>(&mut self, now: Instant, input: impl FnOnce(&mut Self) -> T) -> T {
        self.now = now;
        self.sip.begin_turn(now);
        let result = input(self);
        while let Some(event) = self.sip.next_event() {
            self.router().on_sip(event);
        }
        result
    }

    fn router(&mut self) -> Router<'_> {
        let Self { now, directory, sip, timers, displays, calls, groups, group_keys, private, publications, .. } = self;
        Router::new(
            calls,
            groups,
            group_keys,
            private,
            publications,
            Turn { now: *now, directory, sip, timers, displays },
        )
    }
}
