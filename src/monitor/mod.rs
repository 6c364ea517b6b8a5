//! The judges that follow the stream of events, whatever a case's steps expect. They send nothing and read no clock.

mod standing;
#[cfg(test)]
mod tests;

use crate::check::Finding;
use crate::event::Event;
use crate::suite::cast::Cast;
use standing::StandingRules;

/// A state machine over the events of one case or capture, in their order.
trait Monitor {
    /// Adds what the event breaks. `cast` gives the names of the parties, where events have any.
    fn observe(&mut self, event: &Event, cast: Option<&Cast>, findings: &mut Vec<Finding>);
}

/// Every monitor. Each call of a load holds one of these, so a monitor allocates only when it has something to keep.
#[derive(Default)]
pub struct Monitors {
    standing: StandingRules,
}

impl Monitors {
    /// What the event breaks.
    pub fn observe(&mut self, event: &Event, cast: Option<&Cast>) -> Vec<Finding> {
        let (Self { standing }, mut findings) = (self, Vec::new());
        standing.observe(event, cast, &mut findings);
        findings
    }
}
