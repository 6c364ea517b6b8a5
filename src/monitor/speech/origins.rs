//! Where a payload came from, if the device passes its frames on as it got them.

use std::collections::VecDeque;
use std::hash::{DefaultHasher, Hash, Hasher};

use crate::audio::Codec;
use crate::event::LegId;
use crate::wire::rtp::amr;

/// Ten seconds of one talker.
const MOST_PACKETS: usize = 512;
const G711_FRAME_OCTETS: usize = 160;

/// What right the sender had to talk when the packet was sent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Right {
    /// The floor, a request that the device may have granted, or no need of either.
    Possible,
    /// A grant can be on its way for a short time.
    Queued,
    None,
}

#[derive(Clone, Copy)]
pub struct Origin {
    digest: u64,
    pub leg: LegId,
    pub right: Right,
}

#[derive(Default)]
pub struct Origins(VecDeque<Origin>);

/// Of the first frame, so that another layout or another number of frames in a packet changes nothing.
fn digest(payload: &[u8], codec: Codec) -> u64 {
    let mut hasher = DefaultHasher::new();
    match codec {
        Codec::AmrWb { layout, .. } if let Some(frame) = amr::unpack(payload, layout).unwrap_or_default().first() => {
            frame.data.hash(&mut hasher);
        }
        _ => payload[..payload.len().min(G711_FRAME_OCTETS)].hash(&mut hasher),
    }
    hasher.finish()
}

impl Origins {
    pub fn note(&mut self, payload: &[u8], codec: Codec, leg: LegId, right: Right) {
        if self.0.len() == MOST_PACKETS {
            self.0.pop_front();
        }
        self.0.push_back(Origin { digest: digest(payload, codec), leg, right });
    }

    /// The latest first. A pause sounds the same from everyone, so there can be several.
    pub fn of(&self, payload: &[u8], codec: Codec) -> impl Iterator<Item = Origin> {
        let wanted = if self.0.is_empty() { 0 } else { digest(payload, codec) };
        self.0.iter().rev().filter(move |origin| origin.digest == wanted).copied()
    }
}
