//! The keys that every operation takes: when it acts, and the effects that need no knowledge of the message.

use std::collections::{HashMap, HashSet};
use std::num::NonZeroU64;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use schemars::JsonSchema;
use serde::Deserialize;

use crate::population::Period;

#[derive(Debug, Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
#[schemars(title = "Keys of any operation")]
pub struct Gate {
    /// The operation's place in its script.
    #[serde(skip)]
    pub number: usize,
    /// One name or a list. For SIP, floor and RTP it is the party at the MCPTT end: `mcptt-request-uri` if the
    /// reference began the transaction or call, and otherwise `mcptt-calling-user-id`. For LMR control it is the `user`
    /// or `group`.
    pub party: Vec<String>,
    /// Only the nth of what fits, counted from 1.
    nth: Option<NonZeroU64>,
    /// All that fits after the first n.
    skip: u64,
    /// Each nth of what fits.
    every: Option<NonZeroU64>,
    /// The operation is active once another has set this mark.
    pub once: Option<String>,
    /// The operation is active until another has set this mark.
    pub until: Option<String>,
    /// Sets a mark, for a fault with a memory.
    pub mark: Option<String>,
    /// It goes no further. A dropped action is reported as done, and dropped audio is silence.
    pub drop: bool,
    /// It goes on later, and others can overtake it. A delayed action is reported as done at once. Audio from a radio
    /// cannot be delayed.
    delay: Period,
    #[serde(skip)]
    acted: AtomicBool,
}

impl Gate {
    pub const KEYS: [&str; 9] = ["party", "nth", "skip", "every", "once", "until", "mark", "drop", "delay"];

    pub fn delay(&self) -> Duration {
        self.delay.0
    }

    pub(super) fn concerns(&self, parties: &[&str]) -> bool {
        self.party.is_empty() || self.party.iter().any(|party| parties.contains(&party.as_str()))
    }

    pub fn has_acted(&self) -> bool {
        self.acted.load(Ordering::Relaxed)
    }
}

#[derive(Default)]
pub(super) struct GateMemory {
    /// By operation and copy of the pool.
    counts: HashMap<(usize, Option<u32>), u64>,
    marks: HashMap<Option<u32>, HashSet<String>>,
}

impl GateMemory {
    /// `parties` are the names of those whom the message concerns.
    pub fn admits(&mut self, gate: &Gate, parties: &[&str], copy: Option<u32>) -> bool {
        let marks = self.marks.entry(copy).or_default();
        let begun = gate.once.as_ref().is_none_or(|mark| marks.contains(mark));
        let ended = gate.until.as_ref().is_some_and(|mark| marks.contains(mark));
        if !gate.concerns(parties) || !begun || ended {
            return false;
        }
        // An operation that names no party counts all copies as one, so that it can spoil every nth call of a load.
        let counted = copy.map(|copy| if gate.party.is_empty() { 0 } else { copy });
        let count = self.counts.entry((gate.number, counted)).or_default();
        *count += 1;
        let due = *count > gate.skip
            && gate.nth.is_none_or(|nth| nth.get() == *count)
            && gate.every.is_none_or(|every| count.is_multiple_of(every.get()));
        if due {
            gate.acted.store(true, Ordering::Relaxed);
            marks.extend(gate.mark.clone());
        }
        due
    }
}
