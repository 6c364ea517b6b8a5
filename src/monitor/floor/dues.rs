//! Messages that the device owes. A due is settled when its time is up, from what the call has seen by then.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use crate::event::LegId;
use crate::monitor::calls::Moment;
use crate::monitor::media::{Sessions, View};
use crate::monitor::{MonitorRule, Rulings, Sight, Surroundings};
use crate::wire::floor::Kind;

/// Past it no more are taken on.
const MOST_DUES: usize = 4096;

#[derive(Clone, Copy)]
pub enum Owed {
    /// One of these, which the peer's Floor Release makes needless.
    Answer(&'static [Kind]),
    /// One of these.
    Message(&'static [Kind]),
    /// One of these, of which a dual floor tells each member what local policy says.
    News(&'static [Kind]),
    Ack(Kind),
    /// The Floor Revoke that would explain a message, and may be on its way to another socket.
    Revoke,
}

pub struct Due {
    pub rule: &'static MonitorRule,
    pub leg: LegId,
    pub owed: Owed,
    /// Nothing before this time settles it.
    pub since: Instant,
    pub text: String,
    pub related: Option<usize>,
}

/// A due, with the message that raised it.
struct Entry {
    due: Due,
    raised: Moment,
    deadline: Instant,
}

#[derive(PartialEq)]
enum Standing {
    Met,
    /// Something else has happened, after which the device does not owe it.
    Void,
    Open,
}

#[derive(Default)]
pub struct Dues {
    /// By deadline.
    entries: BTreeMap<(Instant, u64), Entry>,
    count: u64,
}

impl Dues {
    /// In a part of the traffic, a message that is not seen may have been sent all the same.
    pub fn add(&mut self, view: &View, within: Duration, due: Due) {
        if view.around.sight == Sight::Whole && self.entries.len() < MOST_DUES {
            let deadline = view.at() + within;
            self.count += 1;
            self.entries.insert((deadline, self.count), Entry { due, raised: view.now, deadline });
        }
    }

    /// With `is_end`, those that still have time are settled too, but only in the device's favour.
    pub fn settle(
        &mut self,
        at: Instant,
        is_end: bool,
        sessions: &Sessions,
        around: &Surroundings,
        rulings: &mut Rulings,
    ) {
        while let Some(first) = self.entries.first_entry() {
            let is_up = at >= first.get().deadline + around.lag;
            if !is_up && !is_end {
                return;
            }
            let entry = first.remove();
            match entry.standing(sessions, around) {
                Standing::Met => rulings.held(entry.due.rule),
                Standing::Open if is_up => {
                    let finding = rulings.broken(entry.due.rule, entry.due.text, [entry.due.related]);
                    finding.message = entry.raised.number;
                    if let Some(row) = super::relay::row_kept_back(entry.due.rule, entry.due.owed) {
                        finding.requirements.retain(|named| named == row);
                    }
                }
                _ => {}
            }
        }
    }

    pub fn last_deadline(&self, sessions: &Sessions, around: &Surroundings) -> Option<Instant> {
        let open = self.entries.values().rfind(|entry| entry.standing(sessions, around) == Standing::Open);
        open.map(|entry| entry.deadline + around.lag)
    }
}

impl Entry {
    fn standing(&self, sessions: &Sessions, around: &Surroundings) -> Standing {
        let Some((leg, session)) = sessions.get(self.due.leg) else { return Standing::Void };
        let (used, since) = (leg.used(), self.due.since);
        let (is_met, is_void) = match self.due.owed {
            Owed::Answer(kinds) => {
                (used.of_device.has_since(kinds, since), used.of_peer.has_since(&[Kind::Release], since))
            }
            Owed::Message(kinds) => (used.of_device.has_since(kinds, since), false),
            Owed::News(kinds) => {
                // A device that buffers speech frees the floor when the buffer is empty.
                let is_playing_out = kinds.contains(&Kind::Idle)
                    && used.device_spoke.is_some_and(|spoke| spoke + around.slack() > self.deadline);
                (
                    used.of_device.has_since(kinds, since),
                    session.has_dual_floor || session.has_singled_out || is_playing_out,
                )
            }
            Owed::Ack(kind) => (used.acks.has_since(&[kind], since), false),
            Owed::Revoke => {
                let is_ending = session.last_leaving.is_some_and(|left| left + around.slack() > self.raised.at);
                (false, used.of_device.has_since(&[Kind::Revoke], since) || session.has_dual_floor || is_ending)
            }
        };
        match is_void || leg.leaving.is_some() || !leg.terms.has_floor() || used.is_role_in_doubt {
            _ if is_met => Standing::Met,
            true => Standing::Void,
            false => Standing::Open,
        }
    }
}
