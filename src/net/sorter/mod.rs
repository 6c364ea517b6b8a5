//! Shares the SIP address among cases that run side by side, each with a set of identities of its own. Nothing is
//! dropped: what cannot be sorted goes to some case to be judged, and every case that may have caused it is told.

mod naming;
mod sets;
#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, HashMap, VecDeque};
use std::hash::{BuildHasher, RandomState};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use tokio::sync::mpsc;

pub use naming::Naming;
pub use sets::{IdentitySet, PoolIndex};

use super::{Arrival, Cause, Guard, NetEvent, Sink};
use crate::stack::Peer;
use crate::wire::sip::{Message, Method};

/// Events that wait for one case. Past it they are dropped, as by a full socket.
const MOST_QUEUED: usize = 4096;
/// Calls and requests whose owners are remembered. Past it the oldest is forgotten.
const MOST_KNOWN: usize = 1 << 17;
/// Of one kind, for one case.
const MOST_REMARKS: usize = 4;

const NOT_SIP: Remark = Remark { oddity: Oddity::Fostered, message: None, sets: Vec::new() };

#[derive(Clone)]
pub struct Sorter(Arc<Mutex<Desk>>);

/// Something that a case cannot tell from its own messages.
#[derive(Clone, Debug)]
pub struct Remark {
    pub oddity: Oddity,
    /// `None` for bytes that are no message.
    pub message: Option<Message>,
    /// The sets that it names, or whose call it is in.
    pub sets: Vec<IdentitySet>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Oddity {
    /// The case has got a message that mixes several sets.
    Crossed,
    /// Another has got one that names this case's set too.
    CrossedElsewhere,
    /// The case has got a message that belongs to no running case.
    Fostered,
    /// Such a message has gone to another, or has been turned away.
    Ownerless,
    /// A request has come in a call of a case that is over, and has been turned away.
    Late,
}

/// One set's connection to the sorter.
pub struct Pigeonhole {
    sorter: Sorter,
    set: IdentitySet,
    pub events: mpsc::Receiver<NetEvent>,
}

struct Desk {
    naming: Naming,
    /// Known once the rig is bound, which is before anything is read.
    guard: Option<Arc<Guard>>,
    trays: BTreeMap<IdentitySet, Tray>,
    /// By a hash of a Call-ID, or of that and a request's branch.
    owners: HashMap<u64, IdentitySet>,
    oldest_first: VecDeque<u64>,
    hasher: RandomState,
    /// Goes up with every request that a case sends, and every message that it gets.
    activity: u64,
    /// For the next case to end, since none was running.
    untold: Vec<Remark>,
}

struct Tray {
    events: mpsc::Sender<NetEvent>,
    occupancy: Occupancy,
    last_active: u64,
    remarks: Vec<Remark>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Occupancy {
    Unused,
    Running,
    /// Until then, a slow device may still send what the latest case has set off.
    RestingUntil(Instant),
}

impl Sorter {
    pub fn new(naming: Naming) -> Self {
        let (guard, trays, owners, oldest_first, hasher, activity, untold) = Default::default();
        Self(Arc::new(Mutex::new(Desk { naming, guard, trays, owners, oldest_first, hasher, activity, untold })))
    }

    pub fn sink(&self) -> Sink {
        let sorter = self.clone();
        Sink::call(move |event| sorter.lock().sort(event))
    }

    pub fn heed(&self, guard: Arc<Guard>) {
        self.lock().guard = Some(guard);
    }

    pub fn connect(&self, set: IdentitySet) -> Pigeonhole {
        let (sender, events) = mpsc::channel(MOST_QUEUED);
        let tray = Tray { events: sender, occupancy: Occupancy::Unused, last_active: 0, remarks: Vec::new() };
        self.lock().trays.insert(set, tray);
        Pigeonhole { sorter: self.clone(), set, events }
    }

    /// A case begins with this set.
    pub fn occupy(&self, set: IdentitySet) {
        self.lock().trays.entry(set).and_modify(|tray| tray.occupancy = Occupancy::Running);
    }

    /// Its case is over. What comes for it until `calm` is merely late.
    pub fn vacate(&self, set: IdentitySet, calm: Instant) -> Vec<Remark> {
        let desk = &mut *self.lock();
        let mut remarks = std::mem::take(&mut desk.untold);
        if let Some(tray) = desk.trays.get_mut(&set) {
            tray.occupancy = Occupancy::RestingUntil(calm);
            remarks.append(&mut tray.remarks);
        }
        remarks
    }

    fn lock(&self) -> MutexGuard<'_, Desk> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Pigeonhole {
    /// From now on, what has this request's Call-ID comes here.
    pub fn adopt(&self, request: &Message) {
        let desk = &mut *self.sorter.lock();
        desk.remember(desk.hasher.hash_one(request.call_id()), self.set);
        desk.note_activity(self.set);
    }
}

impl Desk {
    fn sort(&mut self, event: NetEvent) {
        let is_stranger = |peer: &Peer| self.guard.as_ref().is_some_and(|guard| guard.check(peer.address).is_err());
        let owner = match &event {
            NetEvent::Message(arrival) if is_stranger(&arrival.source) => self.likeliest(),
            NetEvent::Message(arrival) => self.sort_message(arrival),
            NetEvent::Unreadable(bytes) if is_stranger(&bytes.source) => return,
            NetEvent::Unreadable(_) => self.foster(NOT_SIP),
            NetEvent::Failure(failure) if matches!(failure.cause, Cause::Framing(_)) => self.foster(NOT_SIP),
            NetEvent::Failure(_) => {
                return self.trays.values().for_each(|tray| drop(tray.events.try_send(event.clone())));
            }
        };
        if let Some(tray) = self.trays.get(&owner) {
            drop(tray.events.try_send(event));
        }
    }

    fn sort_message(&mut self, arrival: &Arrival) -> IdentitySet {
        let message = &arrival.message;
        let call = self.hasher.hash_one(message.call_id());
        let request = message.is_request().then(|| self.hasher.hash_one((call, message.branch(), message.from_tag())));
        // A retransmission, a CANCEL and the ACK of a refusal follow their request.
        if let Some(owner) = request.and_then(|request| self.owners.get(&request)) {
            return *owner;
        }
        let is_new = message.is_request() && message.to_tag().is_none();
        let owner = if is_new && matches!(message.method(), Some(Method::Options | Method::Register)) {
            self.likeliest()
        } else {
            self.find_owner(arrival, self.owners.get(&call).copied(), is_new)
        };
        request.into_iter().for_each(|request| self.remember(request, owner));
        if is_new {
            self.remember(call, owner);
        }
        owner
    }

    fn find_owner(&mut self, arrival: &Arrival, of_call: Option<IdentitySet>, is_new: bool) -> IdentitySet {
        let message = &arrival.message;
        let mut sets = self.naming.sets_in(message, is_new && of_call.is_none());
        // Only the profile's own users are clients. And a device may use one Call-ID for unrelated requests.
        let of_call = of_call.filter(|_| !is_new || sets.is_empty());
        if let Some(first) = (arrival.source.socket != 0).then_some(IdentitySet::Original).or(of_call) {
            sets.retain(|set| *set != first);
            sets.insert(0, first);
        }
        let candidates = &sets[..if of_call.is_some() { 1 } else { sets.len() }];
        let occupancy = |set: &IdentitySet| self.trays.get(set).map_or(Occupancy::Unused, |tray| tray.occupancy);
        let running = candidates.iter().copied().find(|set| occupancy(set) == Occupancy::Running);
        let resting = candidates.iter().copied().find(|set| match occupancy(set) {
            Occupancy::RestingUntil(calm) => of_call.is_some() || arrival.at < calm,
            Occupancy::Unused | Occupancy::Running => false,
        });
        let remark = |oddity| Remark { oddity, message: Some(message.clone()), sets: sets.clone() };
        match (running, resting) {
            (Some(owner), _) => {
                self.note_activity(owner);
                for set in sets.iter().filter(|_| sets.len() > 1) {
                    self.tell(*set, remark(if *set == owner { Oddity::Crossed } else { Oddity::CrossedElsewhere }));
                }
                owner
            }
            (None, Some(owner)) => {
                if is_new || sets.len() > 1 {
                    self.tell_all(&remark(Oddity::Ownerless), None);
                } else if message.is_request() {
                    keep(&mut self.untold, remark(Oddity::Late));
                }
                owner
            }
            (None, None) => self.foster(remark(Oddity::Fostered)),
        }
    }

    /// The case that is likeliest to have caused it answers it and judges it, as it would if it ran alone.
    fn foster(&mut self, remark: Remark) -> IdentitySet {
        let host = self.likeliest();
        self.tell_all(&Remark { oddity: Oddity::Ownerless, ..remark.clone() }, Some(host));
        self.tell(host, remark);
        host
    }

    /// The running case that was active last.
    fn likeliest(&self) -> IdentitySet {
        self.running().max_by_key(|(_, tray)| tray.last_active).map_or(IdentitySet::Original, |(set, _)| *set)
    }

    fn running(&self) -> impl Iterator<Item = (&IdentitySet, &Tray)> {
        self.trays.iter().filter(|(_, tray)| tray.occupancy == Occupancy::Running)
    }

    fn tell_all(&mut self, remark: &Remark, but: Option<IdentitySet>) {
        let running: Vec<_> = self.running().map(|(set, _)| *set).collect();
        if running.is_empty() {
            keep(&mut self.untold, remark.clone());
        }
        running.into_iter().filter(|set| Some(*set) != but).for_each(|set| self.tell(set, remark.clone()));
    }

    fn tell(&mut self, set: IdentitySet, remark: Remark) {
        if let Some(tray) = self.trays.get_mut(&set).filter(|tray| tray.occupancy == Occupancy::Running) {
            keep(&mut tray.remarks, remark);
        }
    }

    fn note_activity(&mut self, set: IdentitySet) {
        self.activity += 1;
        self.trays.entry(set).and_modify(|tray| tray.last_active = self.activity);
    }

    fn remember(&mut self, key: u64, owner: IdentitySet) {
        if self.owners.insert(key, owner).is_none() {
            self.oldest_first.push_back(key);
        }
        if self.oldest_first.len() > MOST_KNOWN {
            self.oldest_first.pop_front().map(|oldest| self.owners.remove(&oldest));
        }
    }
}

fn keep(remarks: &mut Vec<Remark>, remark: Remark) {
    let alike = remarks.iter().filter(|kept| kept.oddity == remark.oddity);
    if alike.count() < MOST_REMARKS {
        remarks.push(remark);
    }
}
