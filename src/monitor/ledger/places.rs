//! Where in a request a finding of Audience or Priority lies. A step can find the same value there, and the step's
//! waiver then covers both.

use crate::check::Mismatch;
use crate::check::matching::ABSENT;
use crate::event::What;
use crate::monitor::sighting::Sighting;
use crate::monitor::{MonitorRule, Rulings};

#[derive(Clone, Copy)]
pub enum Place {
    Info(&'static str),
    Header(&'static str),
}

impl Place {
    /// Points each finding of this rule, about the event at hand, to this place.
    pub fn mark(self, rule: &MonitorRule, seen: &Sighting, rulings: &mut Rulings) {
        let What::Sip(sip) = &seen.event.what else { return };
        for finding in rulings.findings.iter_mut().filter(|finding| finding.rule == rule.id) {
            let (at, got) = match self {
                Self::Info(name) => (format!("info {name}"), seen.info.and_then(|info| info.get(name))),
                Self::Header(name) => (format!("header {name}"), sip.plain().header(name)),
            };
            finding.mismatches.push(Mismatch::new(at, "a value that fits what was asked for", got.unwrap_or(ABSENT)));
        }
    }
}
