//! The Floor monitor: who asked for the floor, who has it and who waits.
//!
//! | It says nothing | Why |
//! |---|---|
//! | For the profile's tolerance after a call, a request or a burst has ended | Messages cross, and overtake each other on different sockets |
//! | Of who has the floor, once the talker has paused for half of `floor.end-of-rtp` | The server need not tell a talker whom it has timed out |
//! | Of who is told what, once a call has had a dual floor | Local policy decides who hears which talker |
//! | Of priorities in an emergency, in imminent peril, or against a radio | Local policy decides them |
//! | Of a missing name, where a SIP message has `Privacy` or the profile sets `floor.radio-privacy` | The talker may stay unnamed |
//! | Of a Floor Idle within the tolerance of a grant, unless one counter numbers it after the Floor Taken | It may have been overtaken |
//! | Of a relay's sequence number that the server above has just used | A relay may pass that number on, or use its own |
//! | Of an emergency bit in a radio's request, once any radio has raised an alert or changed a priority | The radio's own state can show in every call |
//! | Of which radio is named, while nobody is known to have asked | A radio can act without LMR control |
//! | Of a missing message, or of a name, where only part of the traffic is seen | The message or the talker may be elsewhere |
//! | Of the call to a constituent group of the device's temporary group, and of who else may be talking there | Several users share that call |
//! | Of arbitration, where the profile does not show that the group is the device's own | The device may be passing on another server's decisions |

mod answers;
mod bursts;
mod call_type;
mod causes;
mod descriptions;
mod dues;
mod fidelity;
mod notices;
mod participant;
mod relay;
mod rules;
mod sources;
mod talkers;
#[cfg(test)]
mod tests;

use std::time::{Duration, Instant};

pub(super) use descriptions::judge_description;
pub(super) use rules::RULES;

use self::bursts::Bursts;
use self::dues::{Due, Dues, Owed};
use self::sources::Sources;
use self::talkers::Talkers;
use super::calls::DeviceRole;
use super::media::{Control, Leg, Sessions, Usage, View};
use super::{MonitorRule, Rulings, Surroundings};
use crate::wire::floor::{Field, FieldId, Kind, Message, Source};
use crate::wire::sip::{self, Method};

#[derive(Default)]
pub(super) struct Floor {
    dues: Dues,
    sources: Sources,
    bursts: Bursts,
    talkers: Talkers,
}

/// One floor message, and where what is found about it goes.
struct Hearing<'h> {
    view: &'h View<'h>,
    message: &'h Message,
    dues: &'h mut Dues,
    rulings: &'h mut Rulings,
}

impl Floor {
    pub fn pass_time(&mut self, at: Instant, sessions: &Sessions, around: &Surroundings, rulings: &mut Rulings) {
        self.dues.settle(at, false, sessions, around, rulings);
    }

    pub fn end(&mut self, at: Instant, sessions: &Sessions, around: &Surroundings, rulings: &mut Rulings) {
        self.dues.settle(at, true, sessions, around, rulings);
    }

    pub fn awaits(&self, sessions: &Sessions, around: &Surroundings) -> Option<Instant> {
        self.dues.last_deadline(sessions, around)
    }

    pub fn judge_sip(&mut self, view: &View, message: &sip::Message, rulings: &mut Rulings) {
        self.talkers.judge(view, message, rulings);
        if !view.is_by_device && message.method() == Some(&Method::Bye) {
            notices::await_free_floor(view, &mut self.dues, "left the call");
        }
    }

    pub fn judge_speech(&mut self, view: &View, ssrc: u32, rulings: &mut Rulings) {
        self.sources.judge_speech(view, ssrc, rulings);
        self.bursts.judge_speech(view, ssrc, rulings);
        self.talkers.follow_speech(view, ssrc);
    }

    pub fn judge(&mut self, view: &View, message: &Message, rulings: &mut Rulings) {
        self.sources.judge(view, message, rulings);
        self.talkers.follow(view, message);
        let mut hearing = Hearing { view, message, dues: &mut self.dues, rulings };
        if view.is_by_device && !hearing.is_in_call() || view.leg.leaving.is_some() || view.leg.used().is_role_in_doubt
        {
            return;
        }
        if view.is_by_device {
            hearing.judge_role();
            hearing.judge_ack();
        } else {
            hearing.await_ack();
        }
        match (view.leg.role, view.is_by_device) {
            (DeviceRole::Focus, true) => {
                let earlier = hearing.rulings.findings.len();
                hearing.judge_answer();
                hearing.judge_cause();
                hearing.judge_notice();
                hearing.judge_call_type();
                // These rules hold for a relay too, but their rows bind only a floor control server.
                for finding in hearing.rulings.findings[earlier..].iter_mut().filter(|_| !view.is_arbiter()) {
                    finding.requirements.retain(|row| !row.starts_with("29.380/6.3."));
                }
            }
            (DeviceRole::Focus, false) => hearing.await_answer(),
            (_, true) => hearing.judge_participant(),
            (_, false) => hearing.await_release(),
        }
        if let Control::Relay(above) = view.control() {
            hearing.judge_relay(above);
        }
    }
}

impl<'h> Hearing<'h> {
    /// Whom this call stands for.
    fn name(&self) -> &'h str {
        self.view.name(self.view.leg)
    }

    /// For an answer to the peer.
    fn patience(&self) -> Duration {
        self.view.around.profile.timers.message.into()
    }

    /// For what the device sends together with a message that has been seen.
    fn soon(&self) -> Duration {
        let timers = &self.view.around.profile.timers;
        let tolerance = Duration::from(timers.tolerance);
        tolerance + tolerance.max(timers.channel.into())
    }

    /// For a rule that judges several rows, of which a breach here breaks only `row`.
    fn judge_row(
        &mut self,
        rule: &MonitorRule,
        row: &str,
        holds: bool,
        text: impl FnOnce() -> String,
        related: Option<usize>,
    ) {
        if holds {
            self.rulings.held(rule);
        } else {
            self.rulings.broken(rule, text(), [related]).requirements.retain(|named| named == row);
        }
    }

    fn owes(&mut self, rule: &'static MonitorRule, leg: &Leg, owed: Owed, within: Duration, text: String) {
        self.dues.add(self.view, within, Due { rule, leg: leg.id, owed, since: self.view.at(), text, related: None });
    }

    /// Whether the message has a call with floor control around it.
    fn is_in_call(&mut self) -> bool {
        let (view, kind, name) = (self.view, self.message.kind, self.name());
        let is_past = |since: Instant| view.at() > since + view.around.slack();
        if let Some(over) = view.leg.over {
            if is_past(over.at) {
                let text = format!("{kind} came in the call for {name} after that call had ended");
                self.rulings.broken(&rules::AFTER_RELEASE, text, [over.number]);
            }
            return false;
        }
        match view.leg.terms.firm() {
            Some(agreed) if agreed.floor().is_none() => {
                if !view.leg.terms.has_changed || is_past(agreed.at) {
                    let text = format!("{kind} came in the call for {name}, which has no floor control");
                    self.rulings.broken(&rules::NOT_AGREED, text, [agreed.number]);
                }
                false
            }
            Some(_) => {
                self.rulings.held(&rules::NOT_AGREED);
                if matches!(kind, Kind::Idle | Kind::Taken) && view.others().any(|other| other.over.is_some()) {
                    self.rulings.held(&rules::AFTER_RELEASE);
                }
                true
            }
            None => true,
        }
    }

    fn judge_role(&mut self) {
        use Kind::*;
        let (leg, kind, name) = (self.view.leg, self.message.kind, self.name());
        let (is_foreign, role) = match leg.is_to_member() {
            true => (matches!(kind, Request | Release | QueuePositionRequest), "server"),
            false => (matches!(kind, Granted | Taken | Deny | Idle | Revoke | QueuePositionInfo), "participant"),
        };
        // The INVITE does not always show the roles, but a peer that has played its own does.
        let of_peer: &[Kind] = if leg.is_to_member() { &[Request, Release] } else { &[Idle, Taken, Granted] };
        if of_peer.iter().any(|kind| leg.used().of_peer.of(*kind).is_some()) {
            let text = || format!("the device sent {kind} in the call for {name}, in which it is the floor {role}");
            self.rulings.judge(&rules::WRONG_ROLE, !is_foreign, text, []);
        }
    }

    fn await_ack(&mut self) {
        use Kind::*;
        let (view, kind) = (self.view, self.message.kind);
        let is_owed = match view.leg.role {
            DeviceRole::Focus => kind == Release && view.is_arbiter() && view.leg.used().of_device.has_any(),
            DeviceRole::Participating => matches!(kind, Idle | Taken | Granted | Deny | QueuePositionInfo),
            // A relay may wait for a member's own acknowledgement.
            DeviceRole::Constituent => false,
        };
        if is_owed && self.message.ack_required && view.leg.is_up() {
            let text = format!("{kind} in the call for {} asked for a Floor Ack, and got none", self.name());
            self.owes(&rules::ACK_MISSING, view.leg, Owed::Ack(kind), self.patience(), text);
        }
    }

    fn judge_ack(&mut self) {
        let (view, name) = (self.view, self.name());
        // The text has a relay send a Floor Ack to ask for a radio's place in the queue (TS 29.380 6.5.4.4A).
        if self.message.kind != Kind::Ack || view.leg.role == DeviceRole::Constituent {
            return;
        }
        if self.message.field(FieldId::MESSAGE_TYPE).is_some() {
            let named = Usage::acknowledged(self.message);
            let was_asked = named.is_some_and(|kind| view.leg.used().acks_asked.of(kind).is_some());
            let named = named.map_or("message of that type", Kind::name);
            let text = || format!("a Floor Ack came in the call for {name}, where no {named} has asked for one");
            self.rulings.judge(&rules::ACK_UNASKED, was_asked, text, []);
        }
        let wanted = match view.leg.is_to_member() {
            true => view.is_arbiter().then_some(Source::CONTROLLING),
            false => view.members().next().is_none().then_some(Source::PARTICIPANT),
        };
        if let (Some(wanted), Some(Field::Source(source))) = (wanted, self.message.field(FieldId::SOURCE)) {
            let text = || format!("the Floor Ack in the call for {name} has Source {}, not {}", source.0, wanted.0);
            self.rulings.judge(&rules::ACK_SOURCE, *source == wanted, text, []);
        }
    }
}
