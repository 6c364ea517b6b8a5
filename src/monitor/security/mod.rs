//! The Security monitor: what the device does with SRTP and SRTCP. Events tell it how each packet was keyed.

mod rows;
mod rules;
mod talkers;

use std::collections::HashMap;

pub(super) use rules::RULES;

use self::talkers::{Attribution, Talkers};
use super::{Monitor, MonitorRule, Rulings, Sight, Sighting};
use crate::event::{MediaSeal, RtpEvent, UnopenedMedia, What};
use crate::lmr::Action;
use crate::media_keys::MediaKind;
use crate::wire::rtp::RtpError;
use crate::wire::srtp::{KeyId, Opened, Unopened};

/// In each of two generations, of which the older is forgotten: five minutes of one talker.
const MOST_NONCES: usize = 1 << 14;
const KEY_IDENTIFIER: &str = "29.380/13.2/key-identifier";

#[derive(Default)]
pub(super) struct Security(Option<Box<State>>);

#[derive(Default)]
struct State {
    nonces: [HashMap<Nonce, Use>; 2],
    talkers: Talkers,
}

#[derive(PartialEq, Eq, Hash)]
struct Nonce {
    /// Key ID, CSB-ID and CS-ID.
    master: (KeyId, KeyId, u8),
    ssrc: u32,
    index: u64,
}

struct Use {
    tag: [u8; 16],
    number: Option<usize>,
}

impl Monitor for Security {
    fn observe(&mut self, seen: &Sighting, rulings: &mut Rulings) {
        let (kind, seal) = match &seen.event.what {
            What::Floor(floor) => (MediaKind::Floor, &floor.seal),
            What::Rtp(RtpEvent { packet: Err(RtpError::Rtcp), seal, .. }) => (MediaKind::Reports, seal),
            What::Rtp(rtp) => (MediaKind::Speech, &rtp.seal),
            What::LmrRequest(action) if seen.around.profile.protection.speech => return self.note_action(action, seen),
            _ => return,
        };
        if seal.is_none() && self.0.is_none() && !seen.around.profile.protection.speech {
            return;
        }
        let state = self.0.get_or_insert_default();
        if let (What::Floor(floor), Some(leg), true) = (&seen.event.what, seen.event.leg, seen.is_from_device()) {
            floor.decoded.messages.iter().for_each(|message| state.talkers.note_floor(leg, message, seen.number));
        }
        match (seal.as_deref(), &seen.event.what) {
            (Some(MediaSeal::Sealed(keying)), What::Rtp(rtp)) if kind == MediaKind::Speech => {
                state.talkers.note_sent(&rtp.bytes, keying, rtp.is_relayed, seen);
            }
            _ if !seen.is_from_device() => {}
            (Some(MediaSeal::Opened(opened)), What::Rtp(rtp)) if kind == MediaKind::Speech => {
                state.judge_speech(opened, &rtp.bytes, seen, rulings);
            }
            (Some(MediaSeal::Opened(opened)), _) => state.judge_control(kind, opened, seen, rulings),
            (Some(MediaSeal::Unopened(unopened)), _) => state.judge_unopened(unopened, seen, rulings),
            _ => {}
        }
    }
}

impl Security {
    pub fn is_blank(&self) -> bool {
        self.0.is_none()
    }

    fn note_action(&mut self, action: &Action, seen: &Sighting) {
        if let Action::Press { user, .. } | Action::Play { user, .. } = action
            && let Some(cast) = seen.around.cast.filter(|_| seen.around.sight == Sight::Whole)
            && let Some(radio) = cast.named(user)
        {
            self.0.get_or_insert_default().talkers.note_radio(&cast[radio].id);
        }
    }
}

fn rule_against_clear(kind: MediaKind) -> &'static MonitorRule {
    match kind {
        MediaKind::Floor => &rules::CLEAR_FLOOR,
        MediaKind::Reports => &rules::CLEAR_REPORT,
        MediaKind::Speech => &rules::CLEAR_SPEECH,
    }
}

impl State {
    fn judge_unopened(&self, unopened: &UnopenedMedia, seen: &Sighting, rulings: &mut Rulings) {
        let row = rows::row(unopened.kind, self.talkers.is_peer_talking(seen), seen);
        let (rule, rows) = match unopened.why {
            _ if unopened.is_key_in_doubt => return,
            Unopened::Clear => (rule_against_clear(unopened.kind), vec![row]),
            _ => (&rules::KEY, vec![KEY_IDENTIFIER.to_owned(), row]),
        };
        rulings.broken(rule, unopened.to_string(), []).requirements = rows;
    }

    fn judge_control(&mut self, kind: MediaKind, opened: &Opened, seen: &Sighting, rulings: &mut Rulings) {
        rulings.held(&rules::KEY);
        self.judge_nonce(kind, opened, seen, rulings);
        if opened.is_encrypted {
            return rulings.held(rule_against_clear(kind));
        }
        let text = format!("{kind} has a tag, but its E bit is 0 and it is not encrypted");
        rulings.broken(rule_against_clear(kind), text, []).requirements = vec![rows::row(kind, false, seen)];
    }

    fn judge_speech(&mut self, opened: &Opened, datagram: &[u8], seen: &Sighting, rulings: &mut Rulings) {
        let (keying, kind) = (&opened.keying, MediaKind::Speech);
        rulings.held(&rules::KEY);
        rulings.held(&rules::CLEAR_SPEECH);
        if self.talkers.is_copy(datagram) {
            return rulings.held(&rules::UNTOUCHED);
        } else if self.talkers.is_of_peer(keying) {
            // A capture may have missed the packet on its way in.
            if seen.around.sight == Sight::Whole {
                let text = "speech of an MCPTT user was opened, changed and sealed again under that user's GUK-ID";
                let row = rows::row(kind, true, seen);
                rulings.broken(&rules::UNTOUCHED, text, []).requirements.retain(|named| *named == row);
            }
            return;
        }
        self.judge_nonce(kind, opened, seen, rulings);
        let is_group = keying.is_for_group();
        let text = || match is_group {
            true => "speech under a GMK has no rollover counter, which a late listener needs".to_owned(),
            false => "speech under a PCK ends with a rollover counter, which the other end does not expect".to_owned(),
        };
        rulings.judge(&rules::ROLLOVER, keying.has_rollover == is_group, text, []);
        match is_group.then(|| self.talkers.attribute(keying, seen)) {
            Some(Attribution::Right) => rulings.held(&rules::TALKER),
            Some(Attribution::Wrong(wanted, related)) => {
                let text = format!("speech is sealed with the GUK-ID {}, which is not {wanted}", keying.csb_id);
                let row = rows::row(kind, self.talkers.is_peer_talking(seen), seen);
                rulings.broken(&rules::TALKER, text, [related]).requirements.retain(|named| *named == row);
            }
            Some(Attribution::Unknown) | None => {}
        }
    }

    /// The same packet again, as to a second member, gives nothing away.
    fn judge_nonce(&mut self, kind: MediaKind, opened: &Opened, seen: &Sighting, rulings: &mut Rulings) {
        let Opened { keying, ssrc, index, tag, .. } = opened;
        let nonce = Nonce { master: (keying.key.id(), keying.csb_id, keying.cs_id), ssrc: *ssrc, index: *index };
        match self.nonces.iter().find_map(|known| known.get(&nonce)) {
            Some(earlier) if earlier.tag != *tag => {
                let key = keying.key.id();
                let text = format!("{kind} repeats the index of another packet of SSRC {ssrc} under the key {key}");
                rulings.broken(&rules::NONCE, text, [earlier.number]);
            }
            Some(_) => {}
            None => {
                if !self.nonces[0].is_empty() {
                    rulings.held(&rules::NONCE);
                }
                if self.nonces[0].len() == MOST_NONCES {
                    self.nonces[1] = std::mem::take(&mut self.nonces[0]);
                }
                self.nonces[0].insert(nonce, Use { tag: *tag, number: seen.number });
            }
        }
    }
}
