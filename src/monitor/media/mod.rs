//! The media plane as the events show it. It judges nothing, and is shown to the Floor and Speech monitors.

mod claim;
mod leg;
mod permit;
mod radios;
mod sessions;
mod terms;
#[cfg(test)]
pub(super) mod tests;
mod usage;
mod view;

use std::time::Instant;

pub(super) use claim::{Claim, Origin, Stage};
pub(super) use leg::Leg;
pub(super) use sessions::Sessions;
pub(super) use usage::{Notice, Usage};
pub(super) use view::{Control, View};

use super::calls::Calls;
use super::floor::{Floor, judge_description};
use super::ledger::Ledger;
use super::speech::Speech;
use super::{Monitor, Rulings, Sighting, Surroundings};
use crate::event::{Fit, What};

#[derive(Default)]
pub(super) struct MediaMonitors(Option<Box<Parts>>);

#[derive(Default)]
struct Parts {
    sessions: Sessions,
    floor: Floor,
    speech: Speech,
}

impl MediaMonitors {
    pub fn is_blank(&self) -> bool {
        self.0.is_none()
    }
}

impl Monitor for MediaMonitors {
    fn observe(&mut self, seen: &Sighting, rulings: &mut Rulings) {
        let is_of_radios = matches!(seen.event.what, What::LmrRequest(_) | What::LmrAnswer(_));
        if self.0.is_none() && seen.call.is_none() && !is_of_radios {
            return;
        }
        let Parts { sessions, floor, speech } = &mut **self.0.get_or_insert_default();
        floor.pass_time(seen.event.at, sessions, seen.around, rulings);
        match &seen.event.what {
            What::Sip(sip) if !matches!(sip.fit, Fit::Repeat | Fit::Leftover | Fit::Stray | Fit::Fork | Fit::Late) => {
                if let Some(view) = sessions.view(seen) {
                    floor.judge_sip(&view, sip.plain(), rulings);
                }
                sessions.follow_sip(seen, sip.plain());
                if let Some(view) = sessions.view(seen).filter(|view| view.is_by_device) {
                    judge_description(&view, rulings);
                }
            }
            What::Floor(datagram) => {
                for message in &datagram.decoded.messages {
                    let Some(view) = sessions.view(seen) else { return };
                    floor.judge(&view, message, rulings);
                    sessions.follow_floor(seen, message);
                }
            }
            What::Rtp(rtp) if let Ok(packet) = &rtp.packet => {
                let Some(view) = sessions.view(seen) else { return };
                speech.judge(&view, rtp, rulings);
                if rtp.format.codec().is_some() {
                    floor.judge_speech(&view, packet.ssrc, rulings);
                }
                sessions.follow_speech(seen);
            }
            What::LmrRequest(action) => sessions.radios.asked(action, seen),
            What::LmrAnswer(answer) => sessions.radios.answered(&answer.action, seen),
            _ => {}
        }
    }

    fn awaits(&self, _ledger: &Ledger, around: &Surroundings) -> Option<Instant> {
        self.0.as_ref().and_then(|parts| parts.floor.awaits(&parts.sessions, around))
    }

    fn end(&mut self, at: Instant, _calls: &Calls, around: &Surroundings, rulings: &mut Rulings) {
        if let Some(parts) = &mut self.0 {
            parts.floor.end(at, &parts.sessions, around, rulings);
        }
    }
}
