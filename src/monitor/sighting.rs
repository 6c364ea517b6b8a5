//! An event as a monitor is shown it, with what is known around it.

use std::time::Duration;

use super::calls::{Call, Calls};
use super::ledger::Ledger;
use crate::check::Witness;
use crate::event::{Event, Seal, What};
use crate::result::Direction;
use crate::suite::Suite;
use crate::suite::case::Contract;
use crate::suite::cast::Cast;
use crate::suite::profile::Profile;
use crate::wire::body;
use crate::wire::mcptt::{Info, content_type};

/// How much of the device's traffic the events show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sight {
    /// All that concerns these users and groups, from a time when none of them was in a call.
    Whole,
    /// Calls may have begun earlier, or be seen elsewhere: a capture of a live network, or a load on shared identities.
    Partial,
}

/// What a monitor may know besides the events.
#[derive(Clone, Copy)]
pub struct Surroundings<'a> {
    pub profile: &'a Profile,
    /// `None` where the device's users and groups are not known.
    pub cast: Option<&'a Cast>,
    pub sight: Sight,
    /// For how long the harness has been starved so far, which makes events seem later than they were.
    pub lag: Duration,
    pub contracts: &'a [Contract],
    pub witness: Option<&'a dyn Witness>,
}

impl<'a> Surroundings<'a> {
    /// For messages of unknown parties, which may be in the middle of anything.
    pub fn unknown(profile: &'a Profile) -> Self {
        let contracts = Suite::built_in_contracts(profile);
        Self { profile, cast: None, sight: Sight::Partial, lag: Duration::ZERO, contracts, witness: None }
    }

    /// For how long messages may cross, or overtake each other on different sockets.
    pub(super) fn slack(&self) -> Duration {
        Duration::from(self.profile.timers.tolerance) + self.lag
    }

    /// For how long the device may leave something undone.
    pub(super) fn patience(&self) -> Duration {
        Duration::from(self.profile.timers.message) + self.lag
    }
}

pub(super) struct Sighting<'a> {
    pub event: &'a Event,
    pub number: Option<usize>,
    /// The mcptt-info of a SIP message, decrypted.
    pub info: Option<&'a Info>,
    /// The MCPTT call that the event is in, as the event has left it.
    pub call: Option<&'a Call>,
    pub calls: &'a Calls,
    pub ledger: &'a Ledger,
    pub around: &'a Surroundings<'a>,
}

impl Sighting<'_> {
    pub fn is_from_device(&self) -> bool {
        self.event.direction == Direction::Received
    }
}

/// Whether something is said here that the monitors cannot read: compressed, malformed, or under another key.
pub(super) fn is_illegible(event: &Event, info: Option<&Info>) -> bool {
    let What::Sip(sip) = &event.what else { return false };
    if event.direction == Direction::Sent {
        return info.is_some_and(Info::has_ciphertext);
    }
    let has_unread_info = || body::find(sip.plain(), content_type::INFO).is_some();
    body::is_encoded(sip.plain())
        || matches!(&sip.protection, Seal::Opened(opening) if opening.opened.failure.is_some())
        || info.map_or_else(has_unread_info, Info::has_ciphertext)
}
