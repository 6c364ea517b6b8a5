//! The Speech monitor: who may be heard, and in which call.
//!
//! It decodes only packets that should not be there, and reports them once 400 ms of them vary in loudness and pitch as
//! speech does. So silence, comfort noise, tones and keep-alives are never a fault, and neither is a tail that is
//! shorter than the profile's tolerance.
//!
//! It also follows the sequence numbers, timestamps and marker bits of each source, and objects after ten wrong packets
//! in a row. Loss, copies, overtaking, pauses and a jump to unused numbers are no fault.

mod breach;
mod ear;
mod origins;
mod rules;
mod streams;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

pub(super) use rules::RULES;

use self::breach::Breach;
use self::ear::Ear;
use self::origins::{Origins, Right};
use self::streams::Streams;
use super::Rulings;
use super::media::{Leg, Stage, View};
use crate::audio::Codec;
use crate::event::{LegId, RtpEvent};
use crate::wire::floor::Kind;
use crate::wire::rtp::RtpPacket;

/// After such a pause, packets that should not be there are counted anew.
const LONGEST_PAUSE: Duration = Duration::from_secs(1);
/// The frames that are decoded for one call, 20 s in all, since a device may send silence without end.
const MOST_FRAMES: usize = 1000;
/// Past these the oldest is forgotten.
const MOST_CALLS: usize = 256;
const MOST_STRETCHES: usize = 4;
/// Enough speech that a breach would have shown. It is odd, so that it falls on each of two talkers in turn.
const TEMPTING_PACKETS: u32 = 25;

#[derive(Default)]
pub(super) struct Speech {
    origins: Origins,
    /// Of the peers.
    packets: u32,
    suspects: BTreeMap<LegId, Suspect>,
    streams: Streams,
}

/// A call that has had packets which should not hold speech.
#[derive(Default)]
struct Suspect {
    stretches: Vec<Stretch>,
    decoded_frames: usize,
}

/// Such packets of one source, one after the other and for one reason.
struct Stretch {
    of: (Breach, Codec, u32),
    began: Instant,
    latest: (Instant, u16),
    /// `None` once it has been reported.
    ear: Option<Ear>,
}

impl Speech {
    pub fn judge(&mut self, view: &View, rtp: &RtpEvent, rulings: &mut Rulings) {
        // Comfort noise, telephone events and keep-alives have payload types of their own, or no payload.
        let (Ok(packet), Some(codec)) = (&rtp.packet, rtp.format.codec()) else { return };
        if !view.is_by_device {
            if view.sees_all() && !rtp.is_relayed {
                self.origins.note(&packet.payload, codec, view.leg.id, right_to_talk(view));
                self.packets = self.packets.wrapping_add(1);
                if self.packets.is_multiple_of(TEMPTING_PACKETS) {
                    held_under_speech(view, rulings);
                }
            }
            return;
        }
        self.streams.judge(view.leg.id, codec, packet, view.at(), rulings);
        match Breach::of(view, codec, self.origins.of(&packet.payload, codec)) {
            Some(breach) => self.listen(view, breach, codec, packet, rulings),
            None if view.leg.used().device_spoke.is_none() && view.leg.is_up() => held_by_first_speech(view, rulings),
            None => {}
        }
    }

    fn listen(&mut self, view: &View, breach: Breach, codec: Codec, packet: &RtpPacket, rulings: &mut Rulings) {
        if self.suspects.len() == MOST_CALLS && !self.suspects.contains_key(&view.leg.id) {
            self.suspects.pop_first();
        }
        let Suspect { stretches, decoded_frames } = self.suspects.entry(view.leg.id).or_default();
        let (of, at) = ((breach, codec, packet.ssrc), view.at());
        stretches.retain(|stretch| at <= stretch.latest.0 + LONGEST_PAUSE);
        let stretch = match stretches.iter().position(|stretch| stretch.of == of) {
            Some(index) => &mut stretches[index],
            None if stretches.len() == MOST_STRETCHES || *decoded_frames >= MOST_FRAMES => return,
            None => {
                let latest = (at, packet.sequence.wrapping_sub(1));
                stretches.push_mut(Stretch { of, began: at, latest, ear: Some(Ear::new(codec)) })
            }
        };
        let is_copy = std::mem::replace(&mut stretch.latest, (at, packet.sequence)).1 == packet.sequence;
        let Some(ear) = stretch.ear.as_mut().filter(|_| !is_copy && *decoded_frames < MOST_FRAMES) else { return };
        *decoded_frames += ear.listen(&packet.payload).max(1);
        if at >= stretch.began + breach.shortest(view) && ear.has_heard_speech() {
            let (text, related) = breach.describe(view);
            rulings.broken(breach.rule(), text, [related]);
            stretch.ear = None;
        }
    }
}

fn right_to_talk(view: &View) -> Right {
    let leg = view.leg;
    let is_governed = leg.is_to_member() && leg.terms.has_floor() && !leg.used().is_role_in_doubt;
    match view.standing_claim(leg).map(|claim| claim.stage) {
        _ if leg.over.is_some() => Right::None,
        Some(Stage::Queued) if is_governed => Right::Queued,
        None if is_governed => Right::None,
        _ => Right::Possible,
    }
}

/// The rules that any speech in its right place shows to hold.
fn held_by_first_speech(view: &View, rulings: &mut Rulings) {
    rulings.held(&rules::CODEC);
    if !view.leg.is_to_member() && view.leg.used().permit.is_some() {
        rulings.held(&rules::WITHOUT_FLOOR);
    } else if view.radios().may_be_playing(view.at()) && view.leg.used().is_told(Kind::Taken) {
        rulings.held(&rules::IDLE_FLOOR);
    }
}

/// The rules that the device could break by passing on what a peer is saying.
fn held_under_speech(view: &View, rulings: &mut Rulings) {
    let has_ended = |leg: &Leg| leg.over.is_some_and(|over| view.at() > over.at + view.around.slack());
    let is_deaf = |leg: &Leg| leg.terms.firm().is_some_and(|agreed| !agreed.peer.receives);
    for (rule, is_tempted) in [
        (&rules::ECHO, view.leg.is_up()),
        (&rules::INTRUDER, right_to_talk(view) != Right::Possible),
        (&rules::AFTER_RELEASE, view.legs().any(has_ended)),
        (&rules::NOT_RECEIVING, view.others().any(is_deaf)),
        (
            &rules::BEFORE_ANSWER,
            view.others().any(|leg| leg.is_begun_by_device && !leg.is_answered && leg.leaving.is_none()),
        ),
        (&rules::OTHER_CALL, view.has_other_session()),
    ] {
        if is_tempted {
            rulings.held(rule);
        }
    }
}
