//! The judges that follow the stream of events, whatever a case's steps expect. They send nothing and read no clock.

mod audience;
mod calls;
mod contracts;
mod dialogs;
mod floor;
mod ledger;
mod media;
mod off;
mod priority;
mod private_keys;
mod ruling;
mod security;
mod sighting;
mod speech;
mod standing;
mod standing_rows;
#[cfg(test)]
mod tests;

use std::time::Instant;

pub use off::{check_rule_name, check_rules_off};
pub use ruling::{MonitorRule, Rulings};
pub use sighting::{Sight, Surroundings};
pub use standing::StandingRules;
pub use standing_rows::row_of;

use crate::event::{Event, What};
use crate::suite::Suite;
use crate::wire::mcptt::Info;
use audience::Audience;
use calls::{Calls, Moment};
use contracts::Contracts;
use dialogs::Dialogs;
use ledger::Ledger;
use media::MediaMonitors;
use priority::Priority;
use private_keys::PrivateKeys;
use security::Security;
use sighting::{Sighting, is_illegible};

/// A state machine over the events of one case or capture, in their order.
trait Monitor {
    fn observe(&mut self, seen: &Sighting, rulings: &mut Rulings);

    /// No more events come. What the device still had time for is not held against it.
    fn end(&mut self, _at: Instant, _calls: &Calls, _around: &Surroundings, _rulings: &mut Rulings) {}

    /// Until when the device has time for something that it surely owes.
    fn awaits(&self, _ledger: &Ledger, _around: &Surroundings) -> Option<Instant> {
        None
    }
}

/// Every monitor. Each call of a load holds one of these, so a monitor allocates only when it has something to keep.
#[derive(Default)]
pub struct Monitors {
    /// The device has sent a body that could not be read, so that nothing is known of the state after it.
    is_blind: bool,
    standing: StandingRules,
    dialogs: Dialogs,
    mcptt: Option<Box<McpttMonitors>>,
}

/// Those that have nothing to keep of a plain SIP call.
#[derive(Default)]
struct McpttMonitors {
    calls: Calls,
    ledger: Ledger,
    contracts: Contracts,
    audience: Audience,
    priority: Priority,
    private_keys: PrivateKeys,
    media: MediaMonitors,
    security: Security,
}

impl Monitors {
    /// `number` is that of the event's trace entry or frame, by which later findings can point back to it.
    pub fn observe(&mut self, event: &Event, number: Option<usize>, around: &Surroundings, rulings: &mut Rulings) {
        let info = if let What::Sip(sip) = &event.what { Info::of(sip.plain()) } else { None };
        self.is_blind |= is_illegible(event, info.as_ref());
        if self.is_blind {
            return self.standing.judge(event, around.cast, &mut rulings.findings);
        }
        self.with_parts(|calls, ledger, monitors| {
            calls.follow(event, number, info.as_ref(), around);
            ledger.follow(event, Moment { at: event.at, number }, info.as_ref(), calls, around);
            let call = event.leg.and_then(|leg| calls.get(leg));
            let seen = Sighting { event, number, info: info.as_ref(), call, calls, ledger, around };
            monitors.iter_mut().for_each(|monitor| monitor.observe(&seen, rulings));
        });
        rulings.settle(around.profile, !event.shows_device_alive());
    }

    pub fn is_blind(&self) -> bool {
        self.is_blind
    }

    pub fn end(&mut self, at: Instant, around: &Surroundings, rulings: &mut Rulings) {
        if self.is_blind {
            return;
        }
        self.with_parts(|calls, _, monitors| {
            monitors.iter_mut().for_each(|monitor| monitor.end(at, calls, around, rulings));
        });
        rulings.settle(around.profile, true);
    }

    /// A case that ended earlier would let the device off what it still owes to members whom no step names.
    pub fn awaits(&mut self, around: &Surroundings) -> Option<Instant> {
        if self.is_blind {
            return None;
        }
        self.with_parts(|_, ledger, monitors| {
            monitors.iter().filter_map(|monitor| monitor.awaits(ledger, around)).max()
        })
    }

    fn with_parts<T>(&mut self, act: impl FnOnce(&mut Calls, &mut Ledger, &mut [&mut dyn Monitor]) -> T) -> T {
        let (Self { standing, dialogs, mcptt, is_blind: _ }, mut fresh) = (self, McpttMonitors::default());
        let McpttMonitors { calls, ledger, contracts, audience, priority, private_keys, media, security } =
            mcptt.as_deref_mut().unwrap_or(&mut fresh);
        let monitors: &mut [&mut dyn Monitor] =
            &mut [standing, dialogs, contracts, audience, priority, private_keys, media, security];
        let outcome = act(calls, ledger, monitors);
        if !fresh.is_blank() {
            *mcptt = Some(Box::new(fresh));
        }
        outcome
    }
}

impl McpttMonitors {
    fn is_blank(&self) -> bool {
        let Self { calls, ledger, contracts, audience, priority, private_keys, media, security } = self;
        calls.is_blank()
            && ledger.is_blank()
            && contracts.is_blank()
            && audience.is_blank()
            && priority.is_blank()
            && private_keys.is_blank()
            && media.is_blank()
            && security.is_blank()
    }
}

/// The rules that are written in the monitors' code.
pub fn coded_rules() -> impl Iterator<Item = &'static MonitorRule> {
    let lists: [&[&MonitorRule]; _] = [
        dialogs::RULES,
        audience::RULES,
        priority::RULES,
        private_keys::RULES,
        floor::RULES,
        speech::RULES,
        security::RULES,
    ];
    lists.into_iter().flatten().copied()
}

/// Every rule that the monitors watch in a run of this suite. Whatever lists, checks or counts rules takes them from here.
pub fn rules_of(suite: &Suite) -> Vec<MonitorRule> {
    let (lines, mut seen) =
        (suite.sets_of_contracts().flat_map(|set| contracts::rules(set)), std::collections::HashSet::new());
    coded_rules().cloned().chain(lines.filter(|line| seen.insert(line.id.clone()))).collect()
}
