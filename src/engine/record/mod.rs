//! What is kept of a case: every event goes to the trace and the monitors, and what anyone finds goes to the tally.

mod ending;
mod evidence;
mod jottings;
mod secrets;
mod tally;
mod trace;

pub use ending::CaseEnd;
pub use evidence::{Evidence, MOST_PACKET_BYTES, MOST_PACKETS};
pub use tally::{Phase, Tally};
pub use trace::{MOST_ENTRIES, MOST_TRACE_BYTES, Trace};

use std::time::{Duration, Instant};

use self::jottings::Jottings;
use super::Scene;
use crate::check::Finding;
use crate::event::{Event, What};
use crate::monitor::{Monitors, Rulings};
use crate::result::{Verdict, journal::Carried};

pub struct Record<'c> {
    pub tally: Tally<'c>,
    pub trace: Trace,
    pub evidence: Evidence,
    pub monitors: Monitors,
    jottings: Jottings,
}

/// What the record made of an event.
pub struct Entered {
    /// In the trace, if it is there.
    pub number: Option<usize>,
    pub findings: Vec<Finding>,
}

impl<'c> Record<'c> {
    pub fn new(scene: &Scene<'c>) -> Self {
        let (trace, evidence, monitors, jottings) = Default::default();
        Self { tally: Tally::new(&scene.case.index.requirements), trace, evidence, monitors, jottings }
    }

    pub fn enter(&mut self, event: &Event, scene: &Scene, lag: Duration) -> Entered {
        // A device may drop the connection over whatever has ended the case.
        if self.tally.halted && matches!(event.what, What::BrokenStream(_)) {
            return Entered { number: None, findings: Vec::new() };
        }
        self.tally.ends_in_silence &= !event.shows_device_alive();
        let has_journal = self.has_journal(scene);
        let packet = match (&event.what, event.hop) {
            (What::Rtp(rtp), Some(hop)) => self.evidence.packet(event.at, hop, rtp.bytes.clone()),
            _ => None,
        };
        let (number, mut rulings) = (self.trace.enter(event), blank_rulings(scene));
        if has_journal {
            let entry = number.filter(|_| event.hop.is_some()).map(|number| Carried::Entry(number - 1));
            self.jottings.note(event, packet.map(Carried::Packet).or(entry), lag);
        }
        self.monitors.observe(event, number, &scene.surroundings(lag), &mut rulings);
        Entered { number, findings: self.count(rulings, number, scene) }
    }

    /// Lets the monitors judge what the device has left undone, unless the case itself could not be decided.
    pub fn close(&mut self, now: Instant, scene: &Scene, lag: Duration) {
        if matches!(self.tally.verdict, Verdict::Pass | Verdict::Fail) && !self.trace.is_full() {
            let mut rulings = blank_rulings(scene);
            self.monitors.end(now, &scene.surroundings(lag), &mut rulings);
            self.count(rulings, None, scene);
            if self.has_journal(scene) {
                self.jottings.note_end(now, lag);
            }
        }
    }

    /// Only while the bytes of every event are kept.
    fn has_journal(&self, scene: &Scene) -> bool {
        !(scene.policy.is_lean || self.trace.is_full() || self.evidence.is_full())
    }

    fn count(&mut self, Rulings { mut findings, held }: Rulings, number: Option<usize>, scene: &Scene) -> Vec<Finding> {
        if scene.policy.shared_media.is_some() {
            findings.retain(|finding| !finding.rule.is_about_media());
        }
        self.tally.standing(&findings, number);
        held.into_iter().flatten().for_each(|rule| self.tally.rule_held(rule));
        findings
    }
}

fn blank_rulings(scene: &Scene) -> Rulings {
    if scene.policy.keeps_proofs { Rulings::with_proofs() } else { Rulings::default() }
}
