//! Faults and variations: data that changes what crosses the reference's edge, and nothing behind it.

mod added;
mod agenda;
mod calls;
mod control;
mod copies;
mod edit;
mod forms;
mod gate;
mod media;
mod media_rules;
mod sip;
mod sip_rules;
mod values;

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Duration;

pub use agenda::{Agenda, Chore};
pub use control::{ControlRule, Handling};
pub use copies::Rewrite;
pub use gate::Gate;
pub use media_rules::{AudioRule, FloorRule, MediaRule, RtpRule, SealRule};
pub use sip_rules::{Delivery, SipRule};

use crate::audio::Damager;
use crate::lmr::Action;
use crate::population::Population;
use crate::wire::sip::Message;

/// The operations of one fault or variation, by what they act on.
#[derive(Debug, Default)]
pub struct Script {
    pub sip: Vec<Operation<SipRule>>,
    pub control: Vec<Operation<ControlRule>>,
    pub floor: Vec<Operation<FloorRule>>,
    pub rtp: Vec<Operation<RtpRule>>,
    pub audio: Vec<Operation<AudioRule>>,
    pub media: Vec<Operation<MediaRule>>,
    pub seals: Vec<Operation<SealRule>>,
}

impl Script {
    pub fn is_empty(&self) -> bool {
        self.gates().next().is_none()
    }

    pub fn acts_on_media(&self) -> bool {
        self.gates().count() > self.sip.len() + self.control.len()
    }

    /// Whether some operation has found something to act on, in any instance of the reference.
    pub fn has_acted(&self) -> bool {
        self.gates().any(Gate::has_acted)
    }

    fn gates(&self) -> impl Iterator<Item = &Gate> {
        fn of<Rule>(operations: &[Operation<Rule>]) -> impl Iterator<Item = &Gate> {
            operations.iter().map(|operation| &operation.gate)
        }
        let media =
            of(&self.floor).chain(of(&self.rtp)).chain(of(&self.audio)).chain(of(&self.media)).chain(of(&self.seals));
        of(&self.sip).chain(of(&self.control)).chain(media)
    }
}

#[derive(Debug)]
pub struct Operation<Rule> {
    pub gate: Gate,
    pub rule: Rule,
}

/// Seen from the reference.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Way {
    Out,
    In,
}

/// Something that the reference's edge has to do, after a delay.
#[derive(Clone, Debug)]
pub struct Passage {
    pub after: Duration,
    pub item: Item,
}

#[derive(Clone, Debug)]
pub enum Item {
    /// Goes on the way that the message was going.
    Onward(Message, Delivery),
    /// Is sent to the peer that the message came from or was going to.
    Response(Message),
    /// Is sent to the MCPTT system.
    Request(Message),
    Act(Action),
}

/// A script at work on one instance of the reference. Clones share their memory.
#[derive(Clone)]
pub struct Edge(Arc<Shared>);

struct Shared {
    script: Arc<Script>,
    population: Arc<Population>,
    memory: Arc<Mutex<Memory>>,
    outlet: Arc<OnceLock<Outlet>>,
    /// The copy of the pool that the script and the population are of.
    copy: Option<u32>,
    copies: Option<copies::PoolCopies>,
}

type Outlet = Box<dyn Fn(Passage) + Send + Sync>;

#[derive(Default)]
struct Memory {
    gates: gate::GateMemory,
    calls: calls::Calls,
    decisions: sip::Decisions,
    /// By operation, direction, radio and talker.
    damagers: HashMap<(usize, super::media::MediaWay, String, u32), Vec<Damager>>,
    /// The start of a Via of the reference, such as `SIP/2.0/UDP 127.0.0.1:5060`.
    via: String,
}

impl Edge {
    /// With `for_copies`, the script acts on the copies in the pool too.
    pub fn new(script: Arc<Script>, population: Arc<Population>, for_copies: Option<Rewrite>) -> Self {
        let copies = for_copies.map(|rewrite| copies::PoolCopies::new(&population, rewrite));
        Self(Arc::new(Shared {
            script,
            population,
            memory: Arc::default(),
            outlet: Arc::default(),
            copy: None,
            copies,
        }))
    }

    /// Says who carries out what an operation on floor control adds.
    pub fn hand_additions_to(&self, outlet: impl Fn(Passage) + Send + Sync + 'static) {
        self.0.outlet.get_or_init(|| Box::new(outlet));
    }

    /// Says where the responses to added requests are to go.
    pub fn listen_at(&self, transport: impl std::fmt::Display, sent_by: &str) {
        self.memory().via = format!("SIP/2.0/{} {sent_by}", transport.to_string().to_uppercase());
    }

    pub fn script(&self) -> &Script {
        &self.0.script
    }

    /// For something that fits an operation's rule and concerns the party with this ID: whether the operation acts.
    /// It is counted, and the operation's mark is set.
    pub fn admits(&self, gate: &Gate, party: Option<&str>) -> bool {
        let name = party.and_then(|id| self.0.population.name_of(id));
        self.memory().gates.admits(gate, name.as_slice(), self.0.copy)
    }

    fn memory(&self) -> MutexGuard<'_, Memory> {
        self.0.memory.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
