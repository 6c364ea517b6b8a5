//! What is kept of a case: every event goes to the trace and the monitors, and what anyone finds goes to the tally.

mod ending;
mod evidence;
mod secrets;
mod tally;
mod trace;

pub use ending::CaseEnd;
pub use evidence::{Evidence, MOST_PACKET_BYTES, MOST_PACKETS};
pub use tally::{Phase, Tally};
pub use trace::{MOST_ENTRIES, MOST_TRACE_BYTES, Trace};

use std::time::{Duration, Instant};

use super::Scene;
use crate::check::Finding;
use crate::event::{Event, What};
use crate::monitor::{Monitors, Rulings};

pub struct Record<'c> {
    pub tally: Tally<'c>,
    pub trace: Trace,
    pub evidence: Evidence,
    monitors: Monitors,
}

/// What the record made of an event.
pub struct Entered {
    /// In the trace, if it is there.
    pub number: Option<usize>,
    pub findings: Vec<Finding>,
}

impl<'c> Record<'c> {
    pub fn new(scene: &Scene<'c>) -> Self {
        let (trace, evidence, monitors) = Default::default();
        Self { tally: Tally::new(&scene.case.index.requirements), trace, evidence, monitors }
    }

    pub fn enter(&mut self, event: &Event, scene: &Scene, lag: Duration) -> Entered {
        // A device may drop the connection over whatever has ended the case.
        if self.tally.halted && matches!(event.what, What::BrokenStream(_)) {
            return Entered { number: None, findings: Vec::new() };
        }
        if let (What::Rtp(rtp), Some(hop)) = (&event.what, event.hop) {
            self.evidence.packet(event.at, hop, rtp.bytes.clone());
        }
        let (number, mut rulings) = (self.trace.enter(event), Rulings::default());
        self.monitors.observe(event, number, &scene.surroundings(lag), &mut rulings);
        let findings = rulings.findings;
        self.tally.standing(&findings, number);
        Entered { number, findings }
    }

    /// Lets the monitors judge what the device has left undone.
    pub fn close(&mut self, now: Instant, scene: &Scene, lag: Duration) {
        let mut rulings = Rulings::default();
        self.monitors.end(now, &scene.surroundings(lag), &mut rulings);
        self.tally.standing(&rulings.findings, None);
    }
}
