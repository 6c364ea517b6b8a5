//! The permission to talk that the MCPTT system's server has given the device.

use std::time::Instant;

use crate::monitor::Surroundings;
use crate::monitor::calls::{Identity, Moment};
use crate::wire::floor::Message;

pub struct Permit {
    pub granted: Moment,
    pub is_dual: bool,
    /// With the dual floor bit of the Floor Revoke.
    pub revoked: Option<(Moment, bool)>,
    pub released: Option<Moment>,
    user: Option<Identity>,
    references: Option<Vec<u32>>,
}

impl Permit {
    /// `grant` is `None` for one that the SDP answer gives.
    pub fn new(grant: Option<&Message>, granted: Moment) -> Self {
        Self {
            granted,
            is_dual: grant.is_some_and(Message::is_dual_floor),
            revoked: None,
            released: None,
            user: grant.and_then(Message::user).map(Identity::new),
            references: grant.and_then(Message::track_info).map(|track| track.references.clone()),
        }
    }

    /// Several users can share a call. `None` if neither message says whose it is.
    pub fn concerns(&self, message: &Message) -> Option<bool> {
        match (self.references.as_ref().zip(message.track_info()), self.user.as_ref().zip(message.user())) {
            (Some((references, track)), _) => Some(*references == track.references),
            (_, Some((user, named))) => Some(*user == Identity::new(named)),
            _ => None,
        }
    }

    /// What has ended it, once the speech that was on its way has had time to arrive.
    pub fn ended_by(&self, at: Instant, around: &Surroundings) -> Option<Moment> {
        let released = self.released.filter(|released| at > released.at + around.slack());
        released.or(self.revoked.map(|(revoked, _)| revoked).filter(|revoked| at > revoked.at + around.patience()))
    }
}
