//! The peers play the MCPTT system. They take bytes, commands and the time, behave correctly without being told, and
//! judge nothing. All that comes of it is left in a [`Turn`], for the driver to carry out.

mod media;
mod radio;
mod sip;

use std::io;
use std::net::SocketAddr;
use std::time::Instant;

use bytes::Bytes;

pub use media::{
    Burst, CallChange, MediaAddresses, MediaOnDemand, MediaPlane, MediaReader, Obstacle, Repeats, Seat, Utterance,
    coded,
};
pub use radio::{RadioLink, RadioSide};
pub use sip::{KeySubscription, OwnRequest, SipAgent, SipOutput, SipPayload, Unanswerable};

use super::halt::{Caveat, Halt, Undecided};
use crate::event::{Event, LegId, What};
use crate::lmr::Action;
use crate::net::Channel;
use crate::result::Direction;

pub struct Peers<'c> {
    pub sip: SipAgent<'c>,
    pub media: MediaOnDemand<'c>,
    pub radio: RadioLink<'c>,
}

/// What a peer needs while it handles one input or command.
pub struct Turn<'a> {
    pub now: Instant,
    pub ports: &'a mut dyn PortSource,
    pub outputs: &'a mut Vec<Output>,
}

/// SDP has to name its ports at once, so they are asked for and not waited for.
pub trait PortSource {
    fn open(&mut self, leg: LegId) -> io::Result<MediaAddresses>;
}

pub enum Output {
    Event(Event),
    /// It becomes an event once it has left.
    Sip(SipOutput),
    Datagram {
        leg: LegId,
        channel: Channel,
        bytes: Bytes,
        to: SocketAddr,
    },
    /// From now on the leg's media ports are to be read.
    Listen(LegId),
    /// From the SIP agent to the media plane.
    Call(LegId, CallChange),
    /// With parties by their IDs.
    AskRadio(Box<Action>),
    AbandonRadio,
    Halt(Box<Halt>),
    Caveat(Caveat),
    /// The steps go on, but if one then misses its message, this is the likelier cause.
    Excuse(Box<Undecided>),
}

impl Peers<'_> {
    /// A call's media begins with its ACK: before that, the device may not know where our floor messages belong.
    pub fn begin_confirmed_calls(&mut self, turn: &mut Turn) {
        self.media.begin_calls(|leg| self.sip.is_confirmed(leg), turn);
    }

    pub fn advance(&mut self, turn: &mut Turn) {
        self.sip.advance(turn);
        if let Some(media) = self.media.if_made_mut() {
            media.advance(turn);
        }
    }

    /// `since`, or the end of the latest wait that is not the device's if that is later; `None` during such a wait.
    pub fn settled_since(&self, since: Instant) -> Option<Instant> {
        self.sip.settled_since(self.radio.settled_since(since)?)
    }

    pub fn next_deadline(&self) -> Option<Instant> {
        self.sip.next_deadline().into_iter().chain(self.media.if_made().and_then(MediaPlane::next_deadline)).min()
    }
}

impl Turn<'_> {
    pub fn note(&mut self, text: impl Into<String>) {
        self.announce(Event::new(self.now, Direction::Sent, What::Note(text.into())));
    }

    fn announce(&mut self, event: Event) {
        self.outputs.push(Output::Event(event));
    }

    fn halt(&mut self, halt: impl Into<Halt>) {
        self.outputs.push(Output::Halt(Box::new(halt.into())));
    }

    fn excuse(&mut self, excuse: Undecided) {
        self.outputs.push(Output::Excuse(Box::new(excuse)));
    }

    fn caveat(&mut self, caveat: Caveat) {
        self.outputs.push(Output::Caveat(caveat));
    }
}
