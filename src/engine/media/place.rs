//! Which calls a step is about.

use super::StreamId;
use super::stream::{Channel, Obstacle};
use crate::engine::run::Run;
use crate::result::Verdict;
use crate::rule::Rule;
use crate::suite::case::{Claim, Place};

/// Where a party is on the media plane.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Seat {
    /// In a call that the device controls.
    Wire(StreamId),
    /// At one of the harness's floor control servers.
    Local(usize),
}

impl Run<'_> {
    pub(super) fn seat(&self, place: Place) -> Option<Seat> {
        if let Some(conference) = self.media.conferences.iter().position(|known| known.group == Some(place.party)) {
            return Some(Seat::Local(conference));
        }
        let leg = match place.call {
            Some(name) => self.legs.named(name)?,
            None => match self.legs.latest_call(place.party) {
                Some(leg) => leg,
                None if self.cast[place.party].is_group => return None,
                None => return self.media.conferences.len().checked_sub(1).map(Seat::Local),
            },
        };
        let stream = self.legs[leg].stream?;
        Some(self.media.flow(stream)?.conference.map_or(Seat::Wire(stream), Seat::Local))
    }

    /// The calls that reach the place: the one it names, or all of a server's.
    pub(super) fn streams_at(&self, place: Place) -> Vec<StreamId> {
        match (place.call.and_then(|name| self.legs[self.legs.named(name)?].stream), self.seat(place)) {
            (Some(stream), _) => vec![stream],
            (None, Some(seat)) => self.media.streams_of(seat),
            (None, None) => Vec::new(),
        }
    }

    /// The seat, if the channel can be used there. Otherwise the case ends, and the device is not blamed.
    pub(super) fn usable_seat(&mut self, place: Place, channel: Channel, claim: &Claim) -> Option<Seat> {
        let name = &self.cast[place.party].name;
        let Some(seat) = self.seat(place) else {
            let reason = format!("`{name}` is in no call for which the harness has sent SDP");
            self.tally.halt(Verdict::Error, Rule::BENCH_ERROR, reason, Some(claim));
            return None;
        };
        let streams = self.streams_at(place);
        let obstacles = streams.iter().filter_map(|stream| self.media.flow(*stream)?.peer.obstacle(channel));
        // Before the answer, the device can send though we cannot.
        let obstacles: Vec<_> = obstacles.filter(|obstacle| **obstacle != Obstacle::NoDescription).collect();
        let is_blocked =
            |obstacle: &&&Obstacle| obstacles.len() == streams.len() || matches!(obstacle, Obstacle::Host(_));
        let Some(obstacle) = obstacles.iter().find(is_blocked) else { return Some(seat) };
        let reason = format!("the media of `{name}` cannot be tested: {obstacle}");
        self.tally.halt(Verdict::Inconclusive, Rule::BENCH_UNDECIDED, reason, Some(claim));
        None
    }
}
