//! Shares one socket among many running cases: each message goes to the case whose call it belongs to.

use std::{
    collections::VecDeque,
    hash::BuildHasher,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    task::{Context, Poll, Waker},
};

use foldhash::quality::RandomState;
use nohash_hasher::IntMap;
use thin_vec::ThinVec;

use crate::{
    net::{NetEvent, Sink},
    wire::sip::Message,
};

/// Events that wait for one case. Past it they are dropped, as by a full socket.
const MOST_QUEUED: usize = 1024;
const USUAL_QUEUED: usize = 4;
/// Later slots give their buffer back whenever it is empty, since thousands of held calls would each keep one.
const SLOTS_WITH_BUFFER: usize = 256;
/// Takes what belongs to no running case.
const OPERATOR: usize = 0;

/// Says which set of identities a request outside any known call is for.
type Addressing = Box<dyn Fn(&Message) -> Option<usize> + Send>;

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
    addressing: Addressing,
}

#[derive(Default)]
struct Slot {
    queue: VecDeque<NetEvent>,
    waker: Option<Waker>,
    calls: ThinVec<u64>,
}

/// One case's connection to the switchboard.
pub struct Tap {
    board: Switchboard,
    slot: u32,
    identities: Option<u32>,
}

impl Switchboard {
    /// Also returns the tap for everything that no case is there for.
    pub fn new(addressing: impl Fn(&Message) -> Option<usize> + Send + 'static) -> (Self, Tap) {
        let (slots, free, calls, hasher, holders) = Default::default();
        let board =
            Self(Arc::new(Mutex::new(Board { slots, free, calls, hasher, holders, addressing: Box::new(addressing) })));
        let operator = board.connect(None);
        (board, operator)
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
        Tap { board: self.clone(), slot: slot as u32, identities: identities.map(|set| set as u32) }
    }

    /// Lets every case look whether it has been interrupted.
    pub fn wake_all(&self) {
        self.lock().slots.iter_mut().filter_map(|slot| slot.waker.take()).for_each(Waker::wake);
    }

    fn lock(&self) -> MutexGuard<'_, Board> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Board {
    fn deliver(&mut self, event: NetEvent) {
        let owner = if let NetEvent::Message(arrival) = &event { self.owner(&arrival.message) } else { None };
        let slot = &mut self.slots[owner.unwrap_or(OPERATOR)];
        if slot.queue.len() < MOST_QUEUED {
            slot.queue.push_back(event);
        }
        if let Some(waker) = slot.waker.take() {
            waker.wake();
        }
    }

    fn owner(&mut self, message: &Message) -> Option<usize> {
        let call = self.hasher.hash_one(message.call_id()?);
        if let Some(slot) = self.calls.get(&call) {
            return Some(*slot);
        }
        let identities = (message.is_request() && message.to_tag().is_none()).then(|| (self.addressing)(message))??;
        let slot = *self.holders.get(&identities)?;
        self.adopt(call, slot);
        Some(slot)
    }

    fn adopt(&mut self, call: u64, slot: usize) {
        let calls = &mut self.slots[slot].calls;
        if calls.len() < MOST_QUEUED && calls.last() != Some(&call) && self.calls.insert(call, slot) != Some(slot) {
            calls.reserve_exact(1);
            calls.push(call);
        }
    }
}

impl Tap {
    pub fn identities(&self) -> Option<usize> {
        self.identities.map(|set| set as usize)
    }

    fn slot(&self) -> usize {
        self.slot as usize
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
        slot.waker = None;
        for call in slot.calls.drain(..) {
            board.calls.remove(&call);
        }
        if let Some(identities) = self.identities() {
            board.holders.remove(&identities);
        }
        board.free.push(self.slot());
    }
}
