//! Which calls a step is about.

use super::{MediaPlane, Obstacle};
use crate::audio::Codec;
use crate::engine::halt::{BadCase, Halt, Undecided};
use crate::engine::peers::Peers;
use crate::event::LegId;
use crate::net::Channel;
use crate::suite::case::Place;

/// Where a party is on the media plane.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Seat {
    /// In a call that the device controls.
    Wire(LegId),
    /// At one of the harness's floor control servers.
    Local(usize),
}

impl Peers<'_> {
    fn seat(&self, place: Place) -> Option<Seat> {
        let (legs, media) = (self.sip.legs(), &self.media);
        if let Some(conference) = media.conferences.iter().position(|known| known.group == Some(place.party)) {
            return Some(Seat::Local(conference));
        }
        let leg = match place.call {
            Some(name) => legs.named(name)?,
            None => match legs.latest_call(place.party) {
                Some(leg) => leg,
                None if media.scene.cast[place.party].is_group => return None,
                None => return media.conferences.len().checked_sub(1).map(Seat::Local),
            },
        };
        Some(media.flow(leg)?.conference.map_or(Seat::Wire(leg), Seat::Local))
    }

    /// The calls that reach the place: the one it names, or all of a server's.
    pub fn legs_at(&self, place: Place) -> Vec<LegId> {
        let named = place.call.and_then(|name| self.media.flow(self.sip.legs().named(name)?));
        match named {
            Some(flow) => vec![flow.leg],
            None => self.seat(place).map(|seat| self.media.legs_of(seat)).unwrap_or_default(),
        }
    }

    /// The seat, if the channel can be used there.
    pub fn usable_seat(&self, place: Place, channel: Channel) -> Result<Seat, Halt> {
        let name = || self.media.scene.name(place.party).to_owned();
        let seat = self.seat(place).ok_or_else(|| BadCase::NoMedia(name()))?;
        let legs = self.legs_at(place);
        let obstacles = legs.iter().filter_map(|leg| self.media.flow(*leg)?.call.terms.obstacle(channel));
        // Before the answer and on hold, the device can send though we cannot.
        let is_one_way = |obstacle: &Obstacle| {
            matches!((obstacle, channel), (Obstacle::NoDescription, _) | (Obstacle::Held, Channel::Speech))
        };
        let obstacles: Vec<_> = obstacles.filter(|obstacle| !is_one_way(obstacle)).collect();
        let is_blocked = |obstacle: &&&Obstacle| obstacles.len() == legs.len() || matches!(obstacle, Obstacle::Host(_));
        match obstacles.iter().find(is_blocked) {
            Some(obstacle) => Err(Undecided::MediaBlocked(name(), (*obstacle).clone()).into()),
            None => Ok(seat),
        }
    }
}

impl MediaPlane<'_> {
    pub(super) fn legs_of(&self, seat: Seat) -> Vec<LegId> {
        let there = self.flows.iter().filter(|flow| match seat {
            Seat::Wire(leg) => flow.leg == leg,
            Seat::Local(conference) => flow.conference == Some(conference),
        });
        there.map(|flow| flow.leg).collect()
    }

    /// What speech from this seat is to be coded in.
    pub fn codecs_at(&self, seat: Seat) -> Vec<Codec> {
        let formats = self.legs_of(seat).into_iter().filter_map(|leg| self.flow(leg)?.call.terms.speech.as_ref().ok());
        formats.map(|(_, format)| format.codec).collect()
    }
}
