//! One SIP message as it passes, and when.

use std::time::{Duration, Instant};

use super::digest::Digest;
use crate::event::{SipEvent, summary};
use crate::monitor::{Sight, Surroundings};
use crate::wire::sip::grammar::{number, split_params};
use crate::wire::sip::{Header, Message, Method};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    Device,
    Harness,
}

/// The methods that the rules tell apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    Invite,
    Ack,
    Cancel,
    Bye,
    Update,
    Prack,
    Info,
    Message,
    Subscribe,
    Notify,
    Publish,
    Other,
}

/// A message's time since the monitor's first, and its number in the trace.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Stamp {
    millis: u32,
    /// 0 if it has none.
    number: u32,
}

pub(super) struct Passing<'a> {
    pub sip: &'a SipEvent,
    pub message: &'a Message,
    pub sender: Side,
    /// Of a response, that of its request.
    pub kind: Kind,
    pub cseq: u32,
    pub branch: Option<Digest>,
    pub link: Digest,
    pub is_on_stream: bool,
    pub stamp: Stamp,
    pub around: &'a Surroundings<'a>,
}

impl Kind {
    pub fn of(method: &Method) -> Self {
        match method {
            Method::Invite => Self::Invite,
            Method::Ack => Self::Ack,
            Method::Cancel => Self::Cancel,
            Method::Bye => Self::Bye,
            Method::Update => Self::Update,
            Method::Prack => Self::Prack,
            Method::Info => Self::Info,
            Method::Message => Self::Message,
            Method::Subscribe => Self::Subscribe,
            Method::Notify => Self::Notify,
            Method::Publish => Self::Publish,
            _ => Self::Other,
        }
    }

    pub fn name(self) -> String {
        if self == Self::Other { "request".to_owned() } else { format!("{self:?}").to_uppercase() }
    }

    pub fn refreshes_session(self) -> bool {
        matches!(self, Self::Invite | Self::Update)
    }

    pub fn refreshes_target(self) -> bool {
        matches!(self, Self::Invite | Self::Update | Self::Subscribe | Self::Notify)
    }
}

impl Stamp {
    pub fn new(at: Instant, origin: Instant, number: Option<usize>) -> Self {
        let millis = at.saturating_duration_since(origin).as_millis().try_into().unwrap_or(u32::MAX);
        Self { millis, number: number.and_then(|number| number.try_into().ok()).unwrap_or(0) }
    }

    pub fn millis(self) -> u32 {
        self.millis
    }

    pub fn number(self) -> Option<usize> {
        (self.number != 0).then_some(self.number as usize)
    }

    pub fn until(self, millis: u32) -> Duration {
        Duration::from_millis(millis.saturating_sub(self.millis).into())
    }
}

impl Passing<'_> {
    pub fn is_from_device(&self) -> bool {
        self.sender == Side::Device
    }

    /// Whether a message that was not seen was not sent.
    pub fn sees_all(&self) -> bool {
        self.around.sight == Sight::Whole
    }

    pub fn name(&self) -> String {
        summary(self.message)
    }

    pub fn since(&self, earlier: Stamp) -> Duration {
        earlier.until(self.stamp.millis)
    }

    /// Too long after it to have crossed it, even if the first copy of one of them was lost.
    pub fn is_well_after(&self, earlier: Stamp) -> bool {
        self.since(earlier) > self.around.slack() + self.t1()
    }

    /// Whether a transaction that began then is still far from giving up.
    pub fn is_in_time_for(&self, earlier: Stamp) -> bool {
        self.since(earlier) < self.t1() * 32
    }

    pub fn is_through_proxy(&self) -> bool {
        self.message.values(Header::Via).nth(1).is_some()
    }

    /// The number that a header such as Expires begins with.
    pub fn seconds(&self, header: Header) -> Option<u32> {
        let seconds: u64 = number(split_params(self.message.header(header)?).0)?;
        Some(seconds.try_into().unwrap_or(u32::MAX))
    }

    fn t1(&self) -> Duration {
        self.around.profile.timers.t1.into()
    }
}
