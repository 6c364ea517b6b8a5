//! What differs between a case that has the device to itself and one of the thousands of a load.

use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

use super::MediaAddresses;
use crate::check::Witness;
use crate::monitor::Sight;
use crate::suite::case::Step;

#[derive(Clone)]
pub struct Policy {
    /// How long the device has to be silent after the clean-up before the next case may start.
    pub settle_time: Duration,
    /// A reset would end the other calls of a load too.
    pub resets_radios: bool,
    /// Other cases run meanwhile, so a reset names this one's parties, and only its own group documents are noted.
    pub has_neighbours: bool,
    /// Otherwise an ACK that its dialog can write again is written again when its 2xx is repeated.
    pub keeps_acks: bool,
    /// The trace forgets its past for as long as nothing is wrong, and a waiting case gives back memory.
    pub is_lean: bool,
    /// Every call announces these ports, and what the device sends there is not read.
    pub shared_media: Option<MediaAddresses>,
    pub sight: Sight,
    /// The result tells which of the monitors' rules held.
    pub keeps_proofs: bool,
    /// A refusal for lack of resources leaves the case undecided. A load is there to count those.
    pub excuses_congestion: bool,
    pub stopwatch: Option<Rc<dyn Stopwatch>>,
    pub witness: Option<Arc<dyn Witness>>,
}

pub trait Stopwatch {
    /// A step has taken a message, which came this long after the request or stimulus that caused it.
    fn record(&self, step: &Step, name: &dyn Fn() -> String, took: Duration, is_call_setup: bool);
}

impl Policy {
    /// For cases that follow each other on one device.
    pub fn on_device() -> Self {
        Self { settle_time: Duration::from_millis(150), ..Self::default() }
    }
}

/// For a case that has the device to itself.
impl Default for Policy {
    fn default() -> Self {
        Self {
            settle_time: Duration::ZERO,
            resets_radios: true,
            has_neighbours: false,
            keeps_acks: true,
            is_lean: false,
            shared_media: None,
            sight: Sight::Whole,
            keeps_proofs: true,
            excuses_congestion: true,
            stopwatch: None,
            witness: None,
        }
    }
}
