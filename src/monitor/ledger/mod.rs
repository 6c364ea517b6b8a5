//! What the MCPTT side and the radios have asked of the device, and what it has granted: the facts by which Audience and
//! Priority judge. It judges nothing itself, and keeps nothing unless all of the device's traffic is seen.

mod cause;
mod duty;
mod group;
mod level;
mod places;
mod radios;
mod requests;
#[cfg(test)]
pub mod tests;
mod words;

use std::time::Instant;

pub use cause::{Cause, Outcome, Source, permitted, possible_levels};
pub use duty::{Duties, Duty, Owed};
pub use group::{GroupRecord, Session, Standing};
pub use level::{Flags, Levels};
pub use places::Place;
pub use radios::{Dial, may_alert_unasked};
pub use requests::{Answer, Asked};
pub use words::{Form, Word};

use super::calls::{Call, Calls, DeviceRole, Moment};
use super::{Sight, Surroundings};
use crate::event::{Event, Fit, LegId, Seal, SipEvent, What};
use crate::result::Direction;
use crate::suite::cast::{Cast, PartyId};
use crate::wire::floor::Kind;
use crate::wire::mcptt::Info;
use crate::wire::sip::{Header, Message, Method};

/// Each adds a few entries at most. Past it the ledger is closed.
const MOST_EVENTS: usize = 4_000;
/// RFC 4028 allows no shorter session, and a device may end one that has it.
const SHORTEST_SESSION_SECONDS: u32 = 90;

#[derive(Default)]
pub struct Ledger(Option<Box<Book>>);

pub struct Book {
    pub opened: Instant,
    pub groups: Vec<GroupRecord>,
    pub dials: Vec<Dial>,
    /// Otherwise radios act unseen.
    pub has_lmr_control: bool,
    /// What the event at hand was.
    pub latest: Entry,
    /// The group and index of a cause that the event at hand has shown to be granted.
    pub granted: Option<(PartyId, usize)>,
    awaited: Vec<requests::Awaited>,
    /// The causes of the LMR action that is under way.
    acting: Vec<(PartyId, usize)>,
    events: usize,
    /// Something has happened whose effect cannot be told.
    is_closed: bool,
}

#[derive(Clone, Copy)]
pub enum Entry {
    Other,
    Answer(Answer),
    Word(Word),
}

/// An event, with what is needed to enter it.
struct Posting<'a> {
    event: &'a Event,
    now: Moment,
    info: Option<&'a Info>,
    call: Option<&'a Call>,
    calls: &'a Calls,
    cast: &'a Cast,
    around: &'a Surroundings<'a>,
}

impl Ledger {
    pub fn is_blank(&self) -> bool {
        self.0.is_none()
    }

    pub fn book(&self) -> Option<&Book> {
        self.0.as_deref().filter(|book| !book.is_closed)
    }

    pub fn follow(&mut self, event: &Event, now: Moment, info: Option<&Info>, calls: &Calls, around: &Surroundings) {
        let Some(cast) = around.cast.filter(|_| around.sight == Sight::Whole) else { return };
        let call = event.leg.and_then(|leg| calls.get(leg));
        let posting = Posting { event, now, info, call, calls, cast, around };
        if self.0.is_none() && !posting.opens_book() {
            return;
        }
        let book = self.0.get_or_insert_with(|| Box::new(Book::new(now.at)));
        (book.latest, book.granted) = (Entry::Other, None);
        if !book.is_closed {
            book.enter(&posting);
        }
    }
}

impl Posting<'_> {
    /// A call to a radio, which is what most loads make, concerns nobody else.
    fn opens_book(&self) -> bool {
        match &self.event.what {
            What::Sip(sip) => {
                let is_to_radio =
                    self.call.is_some_and(|call| call.role == DeviceRole::Participating && !call.is_begun_by_device);
                sip.message.is_request()
                    && !is_to_radio
                    && (self.info.is_some() || matches!(sip.protection, Seal::Unopened))
            }
            What::LmrRequest(_) | What::NotSip(..) => true,
            _ => false,
        }
    }

    fn is_sent(&self) -> bool {
        self.event.direction == Direction::Sent
    }

    fn named(&self, element: &str) -> Option<PartyId> {
        self.cast.with_id(self.info?.get(element)?)
    }

    /// The group of the device that this party is, or that is regrouped into it.
    fn own_group(&self, party: Option<PartyId>) -> Option<PartyId> {
        let named = &self.cast[party?];
        if !named.is_group || named.in_iwf {
            return party.filter(|_| named.is_group);
        }
        let mut constituents = self.cast.population.constituents(&named.name);
        let (name, _) = constituents.next().filter(|_| constituents.next().is_none())?;
        self.cast.named(name).filter(|group| self.cast[*group].in_iwf)
    }
}

impl Book {
    fn new(opened: Instant) -> Self {
        let (groups, dials, awaited, acting) = Default::default();
        let (latest, granted, has_lmr_control) = (Entry::Other, None, false);
        Self { opened, groups, dials, has_lmr_control, latest, granted, awaited, acting, events: 0, is_closed: false }
    }

    pub fn group(&self, id: PartyId) -> Option<&GroupRecord> {
        self.groups.iter().find(|record| record.id == id)
    }

    pub fn group_of(&self, leg: LegId) -> Option<&GroupRecord> {
        self.groups.iter().find(|record| record.seat(leg).is_some())
    }

    fn record(&mut self, id: PartyId, cast: &Cast) -> Option<&mut GroupRecord> {
        if self.group(id).is_none() {
            self.groups.push(GroupRecord::new(id, cast.group(id)?, cast));
        }
        self.groups.iter_mut().find(|record| record.id == id)
    }

    fn seated(&mut self, leg: Option<LegId>) -> Option<&mut GroupRecord> {
        let leg = leg?;
        self.groups.iter_mut().find(|record| record.seat(leg).is_some())
    }

    fn enter(&mut self, posting: &Posting) {
        match &posting.event.what {
            What::Sip(sip) => self.enter_sip(sip, posting),
            What::LmrRequest(action) => self.enter_action(action, posting),
            What::LmrAnswer(answer) => self.enter_lmr_answer(answer, posting),
            What::NotSip(..) if posting.is_sent() => self.is_closed = true,
            // A server may release a participant who does not heed it.
            What::Floor(floor) if floor.decoded.messages.iter().any(|message| message.kind == Kind::Revoke) => {
                self.seated(posting.event.leg).into_iter().for_each(GroupRecord::trouble);
            }
            _ => return,
        }
        self.events += 1;
        self.is_closed |= self.events > MOST_EVENTS;
    }

    fn enter_sip(&mut self, sip: &SipEvent, posting: &Posting) {
        let message = sip.plain();
        match (&sip.fit, message.is_request()) {
            _ if matches!(sip.protection, Seal::Unopened) => self.is_closed = true,
            (Fit::Own, true) => _ = self.enter_request(message, posting),
            (Fit::Request(None), true) => _ = self.enter_word(message, posting),
            (Fit::Response(_), _) if !posting.is_sent() => _ = self.enter_answer(message, posting),
            (Fit::Own | Fit::Response(_), false) => {}
            _ => return,
        }
        let Some((record, call)) = self.seated(posting.event.leg).zip(posting.call) else { return };
        if let Some(seat) = record.seats.iter_mut().rfind(|seat| seat.leg == call.leg) {
            match message.method() {
                Some(Method::Invite) => seat.idle_since = None,
                Some(Method::Ack) => seat.idle_since = Some(posting.now.at),
                _ => {}
            }
        }
        // Such a call may end as soon as its caller has spoken (TS 24.379 4.12).
        let is_broadcast = posting.info.is_some_and(|info| info.flag("broadcast-ind") == Some(true));
        if call.ended.is_some_and(|(end, _)| end.at == posting.now.at && end.number == posting.now.number) {
            record.on_call_ended(call, posting.now, posting.calls);
        } else if is_broadcast || posting.is_sent() && gives_cause_to_release(message, call) {
            record.trouble();
        }
    }
}

/// Whether a device may answer this message of the other end with a BYE.
fn gives_cause_to_release(message: &Message, call: &Call) -> bool {
    let has = |text: &[u8]| message.body().windows(text.len()).any(|window| window.eq_ignore_ascii_case(text));
    let has_usable_sdp = || has(b"AMR-WB") && has(b"m=application") && !has(b"m=application 0") && !has(b"m=audio 0");
    let interval =
        message.header(Header::SessionExpires).and_then(|value| value.split(';').next()?.trim().parse().ok());
    let is_invite = || message.cseq().is_some_and(|cseq| cseq.method == Method::Invite);
    match message.status() {
        _ if interval.is_some_and(|seconds: u32| seconds < SHORTEST_SESSION_SECONDS) => true,
        Some(300..) => call.ended.is_none(),
        Some(200..) | None => is_invite() && !has_usable_sdp(),
        Some(_) => false,
    }
}
