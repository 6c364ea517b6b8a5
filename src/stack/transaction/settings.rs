//! What the transactions on one socket share.

use std::time::Duration;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

const MAX_TRANSACTIONS: usize = 4096;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Timers {
    /// The first wait before a retransmission.
    pub t1: Duration,
    /// The longest wait between retransmissions, except those of an INVITE.
    pub t2: Duration,
    /// How long a message may stay in the network.
    pub t4: Duration,
}

impl Default for Timers {
    fn default() -> Self {
        Self { t1: Duration::from_millis(500), t2: Duration::from_secs(4), t4: Duration::from_secs(5) }
    }
}

impl Timers {
    /// How long a transaction tries before it gives up.
    pub fn patience(self) -> Duration {
        self.t1 * 64
    }
}

/// What carries a request of over 1300 bytes when the transport is UDP.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum LargeRequests {
    /// It stays on UDP, in fragments if need be.
    #[default]
    Udp,
    /// It goes over TCP (RFC 3261 18.1.1), and back to UDP if that is refused.
    Tcp,
}

#[derive(Clone, Debug)]
pub struct Settings {
    /// The announced `host:port`, for Via.
    pub sent_by: String,
    /// The same for further sockets, from [`Peer::socket`](crate::stack::Peer) 1 on.
    pub others_sent_by: Vec<String>,
    pub timers: Timers,
    pub large_requests: LargeRequests,
    /// Past it, finished transactions are forgotten early; if there are none, a new request gets 503.
    pub max_transactions: usize,
}

impl Settings {
    pub fn new(sent_by: impl Into<String>) -> Self {
        let (timers, large_requests) = Default::default();
        Self {
            sent_by: sent_by.into(),
            others_sent_by: Vec::new(),
            timers,
            large_requests,
            max_transactions: MAX_TRANSACTIONS,
        }
    }
}
