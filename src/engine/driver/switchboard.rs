//! Shares one socket and one timer among many running cases: each message goes to the case whose call it belongs to.

use std::{
    cmp::Reverse,
    collections::{BinaryHeap, VecDeque},
    hash::BuildHasher,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    task::{Context, Poll, Waker},
    time::Instant,
};

use foldhash::quality::RandomState;
use nohash_hasher::IntMap;
use smallvec::SmallVec;

use crate::{
    net::{Failure, Naming, NetEvent, Sender, Sink},
    ordinal::Ordinal,
    wire::sip::Message,
};

/// Events that wait for one case. Past it they are dropped, as by a full socket.
const MOST_QUEUED: usize = 1024;
const USUAL_QUEUED: usize = 4;
/// Later slots give their buffer back whenever it is empty, since thousands of held calls would each keep one.
const SLOTS_WITH_BUFFER: usize = 256;
/// Takes what belongs to no running case.
const UNCLAIMED: usize = 0;

#[derive(Clone)]
pub struct Switchboard(Arc<Mutex<Board>>);

struct Board {
    slots: Vec<Slot>,
    free: Vec<usize>,
    /// A keyed hash of a Call-ID, to its slot.
    calls: IntMap<u64, usize>,
    hasher: RandomState,
    /// A set of identities, to the slot of the case that has it now.
    holders: IntMap<usize, usize>,
    /// Tells the copies in the pool apart. Without a pool there is one set of identities.
    naming: Option<Naming>,
    /// When to wake which slot. An entry counts only while its slot's `alarm` has that time.
    alarms: BinaryHeap<Reverse<(Instant, u32)>>,
    /// Every alarm up to then has rung.
    rung_until: Option<Instant>,
    last_heard: Option<Instant>,
}

#[derive(Default)]
struct Slot {
    queue: VecDeque<NetEvent>,
    waker: Option<Waker>,
    /// Most cases of a load make one call.
    calls: SmallVec<[u64; 1]>,
    alarm: Option<Instant>,
}

/// One case's connection to the switchboard.
pub struct Tap {
    board: Switchboard,
    slot: u32,
    identities: Option<Ordinal>,
}

impl Switchboard {
    /// Also returns the tap for everything that no case is there for.
    pub fn new(naming: Option<Naming>) -> (Self, Tap) {
        let (slots, free, calls, hasher, holders, alarms, rung_until, last_heard) = Default::default();
        let board = Board { slots, free, calls, hasher, holders, naming, alarms, rung_until, last_heard };
        let board = Self(Arc::new(Mutex::new(board)));
        let unclaimed = board.connect(None);
        (board, unclaimed)
    }

    /// The system backs only what is used of the room, whereas a list that grows leaves its earlier room behind.
    pub fn make_room(&self, cases: usize) {
        let board = &mut *self.lock();
        board.slots.reserve(cases);
        board.free.reserve(cases);
        board.alarms.reserve(cases);
    }

    pub fn sink(&self) -> Sink {
        let board = self.clone();
        Sink::call(move |event| board.lock().deliver(event))
    }

    /// A tap that also gets the new requests for this set of identities.
    pub fn connect(&self, identities: Option<usize>) -> Tap {
        let mut board = self.lock();
        let slot = board.free.pop().unwrap_or_else(|| {
            board.slots.push(Slot::default());
            board.slots.len() - 1
        });
        board.holders.extend(identities.map(|identities| (identities, slot)));
        Tap { board: self.clone(), slot: slot as u32, identities: identities.map(Ordinal::of) }
    }

    /// Lets every case look whether it has been interrupted.
    pub fn wake_all(&self) {
        self.lock().slots.iter_mut().for_each(Slot::wake);
    }

    /// Tells every case that a peer cannot be reached.
    pub fn broadcast(&self, failure: &Failure) {
        for slot in self.lock().slots.iter_mut().skip(UNCLAIMED + 1).filter(|slot| slot.waker.is_some()) {
            slot.put(NetEvent::Failure(failure.clone()));
        }
    }

    /// Wakes the cases whose time has come, and says when the next one's will.
    pub fn ring(&self, now: Instant) -> Option<Instant> {
        let board = &mut *self.lock();
        board.rung_until = Some(now);
        while let Some(&Reverse((at, slot))) = board.alarms.peek() {
            let slot = &mut board.slots[slot as usize];
            if slot.alarm == Some(at) {
                if at > now {
                    return Some(at);
                }
                slot.alarm = None;
                slot.wake();
            }
            board.alarms.pop();
        }
        None
    }

    /// When the latest message came, for whichever case.
    pub fn last_heard(&self) -> Option<Instant> {
        self.lock().last_heard
    }

    fn lock(&self) -> MutexGuard<'_, Board> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Board {
    fn deliver(&mut self, event: NetEvent) {
        let mut owner = None;
        if let NetEvent::Message(arrival) = &event {
            (owner, self.last_heard) = (self.owner(&arrival.message), Some(arrival.at));
        }
        self.slots[owner.unwrap_or(UNCLAIMED)].put(event);
    }

    fn owner(&mut self, message: &Message) -> Option<usize> {
        let call = self.hasher.hash_one(message.call_id()?);
        if let Some(slot) = self.calls.get(&call) {
            return Some(*slot);
        }
        if !message.is_request() || message.to_tag().is_some() {
            return None;
        }
        let holder = |set: usize| self.holders.get(&set).copied();
        let slot = match &self.naming {
            Some(naming) => naming.sets_in(message, false).into_iter().find_map(|set| holder(set.copy()? as usize)),
            None => holder(0),
        }?;
        self.adopt(call, slot);
        Some(slot)
    }

    fn adopt(&mut self, call: u64, slot: usize) {
        let calls = &mut self.slots[slot].calls;
        if calls.len() < MOST_QUEUED && calls.last() != Some(&call) && self.calls.insert(call, slot) != Some(slot) {
            calls.push(call);
        }
    }
}

impl Slot {
    fn put(&mut self, event: NetEvent) {
        if self.queue.len() < MOST_QUEUED {
            self.queue.push_back(event);
        }
        self.wake();
    }

    fn wake(&mut self) {
        if let Some(waker) = self.waker.take() {
            waker.wake();
        }
    }
}

impl Tap {
    fn identities(&self) -> Option<usize> {
        self.identities.map(Ordinal::index)
    }

    fn slot(&self) -> usize {
        self.slot as usize
    }

    pub fn sender(&self) -> Sender {
        self.identities().map_or(Sender::Call(self.slot), |set| Sender::Identities(set as u32))
    }

    /// From now on, messages with this Call-ID come here.
    pub fn adopt(&self, call_id: &str) {
        let mut board = self.board.lock();
        let call = board.hasher.hash_one(call_id);
        board.adopt(call, self.slot());
    }

    pub fn poll_next(&self, context: &mut Context<'_>) -> Poll<NetEvent> {
        let slot = &mut self.board.lock().slots[self.slot()];
        let Some(event) = slot.queue.pop_front() else {
            if self.slot() >= SLOTS_WITH_BUFFER {
                slot.queue = VecDeque::new();
            }
            slot.waker = Some(context.waker().clone());
            return Poll::Pending;
        };
        Poll::Ready(event)
    }

    /// Ready when there is an event, which stays where it is.
    pub fn poll_ready(&self, context: &mut Context<'_>) -> Poll<()> {
        let slot = &mut self.board.lock().slots[self.slot()];
        slot.waker = Some(context.waker().clone());
        if slot.queue.is_empty() { Poll::Pending } else { Poll::Ready(()) }
    }

    /// Call it after [`poll_next`](Self::poll_next), which says whom to wake. An alarm that is set for sooner stays.
    pub fn poll_until(&self, deadline: Instant) -> Poll<()> {
        let board = &mut *self.board.lock();
        if Some(deadline) <= board.rung_until {
            return Poll::Ready(());
        }
        let alarm = &mut board.slots[self.slot()].alarm;
        if alarm.is_none_or(|alarm| deadline < alarm) {
            *alarm = Some(deadline);
            board.alarms.push(Reverse((deadline, self.slot)));
        }
        Poll::Pending
    }

    pub fn try_next(&self) -> Option<NetEvent> {
        self.board.lock().slots[self.slot()].queue.pop_front()
    }
}

impl Drop for Tap {
    fn drop(&mut self) {
        let board = &mut *self.board.lock();
        let slot = &mut board.slots[self.slot()];
        slot.queue.clear();
        slot.queue.shrink_to(if self.slot() < SLOTS_WITH_BUFFER { USUAL_QUEUED } else { 0 });
        (slot.waker, slot.alarm) = (None, None);
        for call in slot.calls.drain(..) {
            board.calls.remove(&call);
        }
        if let Some(identities) = self.identities() {
            board.holders.remove(&identities);
        }
        board.free.push(self.slot());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn events_past_the_bound_of_a_case_are_dropped() {
        let peer = crate::stack::Peer::new(crate::stack::Transport::Udp, ([127, 0, 0, 1], 9).into());
        let failure = crate::net::Failure { peer, cause: crate::net::Cause::Refused };
        let mut slot = Slot::default();
        (0..2000).for_each(|_| slot.put(NetEvent::Failure(failure.clone())));
        assert_eq!(slot.queue.len(), 1024);
    }
}
