//! The reference's call control, with messages and time as arguments.
//!
//! Call a method, then take what came of it from [`Iwf::poll`], and call [`Iwf::advance`] at [`Iwf::next_deadline`].

mod actions;
mod administration;
mod admission;
mod affiliation;
mod alerts;
mod call;
mod clients;
mod commencement;
mod compose;
mod directory;
mod dispatch;
mod documents;
mod in_dialog;
mod leg;
mod non_controlling;
mod participating;
mod private;
mod refusal;
mod termination;
#[cfg(test)]
mod tests;
mod timers;
mod urgency;

use std::collections::{BTreeMap, HashMap, HashSet, VecDeque};
use std::sync::Arc;
use std::time::Instant;

use super::media::{Media, MediaEvent, MediaEventKind};
use crate::net::Guard;
use crate::population::{Credentials, Population};
use crate::stack::{self, Peer, Transactions, TxId};
use crate::wire::protection::Stage;
use crate::wire::sip::Message;
use affiliation::Subscription;
use call::{Call, CallKey};
use directory::{Directory, GroupKey, UserKey};
pub use documents::Inquiry;
use leg::{CallLeg, LegKey};
use termination::EndCause;
use timers::{Timer, Timers};

/// Where the IWF stands in the network.
pub struct Site {
    pub transactions: stack::Settings,
    pub guard: Arc<Guard>,
    /// Where new requests go. Without it, to the server that was last heard from.
    pub server: Option<Peer>,
    /// The URI of a SIP core, if `server` is one.
    pub route: Option<String>,
    /// Group documents come from a group management server.
    pub fetches_documents: bool,
    /// The caller of a group call that waits for members is answered only when it proceeds.
    pub holds_answer: bool,
    /// The users whose clients may register, by name.
    pub clients: BTreeMap<String, Credentials>,
}

pub enum Output {
    Sip(Message, Peer),
    /// Answer it with [`Iwf::on_document`].
    Fetch(Box<Inquiry>),
}

/// What the answer to one of our requests bears on.
#[derive(Clone, Copy)]
enum Pending {
    Invitation(LegKey),
    Reinvite(LegKey),
    PriorityCorrection(LegKey),
    Publication {
        radio: UserKey,
        group: GroupKey,
        affiliate: bool,
    },
    Notification {
        user: UserKey,
        group: GroupKey,
    },
    /// A radio's alert or cancel in a group of the MCPTT system.
    Alert(GroupKey),
}

pub struct Iwf {
    now: Instant,
    site: Site,
    last_heard: Option<Peer>,
    transactions: Transactions,
    timers: Timers,
    outputs: VecDeque<Output>,
    media: Media,
    directory: Directory,
    congested: bool,
    clients: HashMap<UserKey, clients::Client>,
    /// The protection of the request that is being taken in has failed.
    unreadable: Option<Stage>,
    /// Numbers calls and legs.
    serial: u64,
    calls: HashMap<CallKey, Call>,
    legs: HashMap<LegKey, CallLeg>,
    /// Legs by our tag in their dialog.
    dialogs: HashMap<Box<str>, LegKey>,
    awaited: HashMap<TxId, Pending>,
    subscriptions: HashMap<(GroupKey, UserKey), Subscription>,
    /// Subscriptions by our tag in their dialog.
    subscription_dialogs: HashMap<Box<str>, (GroupKey, UserKey)>,
    /// Our tag in the latest SUBSCRIBE for a radio.
    fetches: HashMap<(GroupKey, UserKey), Box<str>>,
    /// Radios and the users with whom they are in the emergency private call state. It outlasts a call.
    private_emergencies: HashSet<(UserKey, UserKey)>,
}

impl Iwf {
    pub fn new(population: Arc<Population>, site: Site, media: Media, now: Instant) -> Self {
        let clients = site.clients.clone();
        let mut iwf = Self {
            now,
            transactions: Transactions::new(Arc::new(site.transactions.clone())),
            site,
            last_heard: None,
            timers: Timers::default(),
            outputs: VecDeque::new(),
            media,
            directory: Directory::new(population),
            congested: false,
            clients: HashMap::new(),
            unreadable: None,
            serial: 0,
            calls: HashMap::new(),
            legs: HashMap::new(),
            dialogs: HashMap::new(),
            awaited: HashMap::new(),
            subscriptions: HashMap::new(),
            subscription_dialogs: HashMap::new(),
            fetches: HashMap::new(),
            private_emergencies: HashSet::new(),
        };
        iwf.provision_clients(&clients);
        iwf
    }

    pub fn receive(&mut self, message: Message, source: Peer, now: Instant) {
        self.turn(now, |iwf| iwf.transactions.receive(message, source, now));
    }

    /// Takes in a request whose protection did not hold, only to refuse it (TS 24.379 6.6.2.4, 6.6.3.4).
    pub fn receive_unreadable(&mut self, request: Message, source: Peer, stage: Stage, now: Instant) {
        self.unreadable = Some(stage);
        self.receive(request, source, now);
        self.unreadable = None;
    }

    pub fn transport_failed(&mut self, peer: Peer, now: Instant) {
        self.turn(now, |iwf| iwf.transactions.transport_failed(peer, now));
    }

    pub fn on_media(&mut self, event: MediaEvent, now: Instant) {
        if event.kind == MediaEventKind::Inactive {
            self.turn(now, |iwf| iwf.end_call(CallKey(event.call), EndCause::Released));
        }
    }

    pub fn advance(&mut self, now: Instant) {
        self.turn(now, |iwf| {
            iwf.transactions.advance(now);
            while let Some(timer) = iwf.timers.take_due(now) {
                iwf.on_timer(timer);
            }
        });
    }

    pub fn next_deadline(&self) -> Option<Instant> {
        self.transactions.next_deadline().into_iter().chain(self.timers.next_deadline()).min()
    }

    pub fn poll(&mut self) -> Option<Output> {
        self.outputs.pop_front()
    }

    /// Takes one input, and works off all that follows from it.
    fn turn<T>(&mut self, now: Instant, input: impl FnOnce(&mut Self) -> T) -> T {
        self.now = now;
        let result = input(self);
        while let Some(output) = self.transactions.poll() {
            match output {
                stack::TxOutput::Transmit(transmit) => {
                    self.outputs.push_back(Output::Sip(transmit.message, transmit.peer))
                }
                stack::TxOutput::Event(event) => self.on_event(event),
            }
        }
        result
    }

    fn on_timer(&mut self, timer: Timer) {
        match timer {
            Timer::Acknowledgement(call) => self.on_acknowledgement_timeout(call),
            Timer::Emergency(group) => self.on_emergency_timeout(group),
            Timer::DurationWarning(call) => self.warn_of_time_limit(call),
            Timer::Duration(call) => self.end_call(call, EndCause::TimeLimit),
            Timer::Session(leg) => self.on_session_timer(leg),
            Timer::Glare(leg) => self.send_queued(leg),
        }
    }

    fn next_serial(&mut self) -> u64 {
        self.serial += 1;
        self.serial
    }
}
