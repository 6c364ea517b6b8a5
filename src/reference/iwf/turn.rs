//! What a part is lent while it takes one input: the time, the settings to read, and the ways out.

use std::time::Instant;

use super::directory::{Directory, UserKey};
use super::displays::Displays;
use super::sip::Endpoint;
use super::timers::Timers;
use crate::lmr::Notice;
use crate::reference::media::CallType;

/// It holds nothing about calls, affiliations or priorities. A part that needs those names them.
pub struct Turn<'a> {
    pub now: Instant,
    pub directory: &'a Directory,
    pub sip: &'a mut Endpoint,
    pub timers: &'a mut Timers,
    pub displays: &'a mut Displays,
}

impl Turn<'_> {
    pub fn lend(&mut self) -> Turn<'_> {
        Turn { now: self.now, directory: self.directory, sip: self.sip, timers: self.timers, displays: self.displays }
    }

    /// Only a radio has a display.
    pub fn tell(&mut self, user: UserKey, notice: Notice) {
        if self.directory[user].is_radio() {
            self.displays.show(user, notice);
        }
    }

    /// The notice can be turned off for normal calls only (TS 22.179 6.2.1.1).
    pub fn tell_of_setup(&mut self, radio: UserKey, urgency: CallType) {
        if self.directory[radio].setup_notice || urgency != CallType::Normal {
            self.tell(radio, Notice::CallSetUp);
        }
    }
}
