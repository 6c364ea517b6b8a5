//! Protected XML at the reference's edge. Call control and faults see it plain.

use std::collections::HashMap;

use bytes::Bytes;

use crate::population::{Home, Keyring, Tamper};
use crate::wire::protection::Opened;
use crate::wire::sip::Message;

/// Messages kept for their retransmissions; a long-lived `sim` then starts afresh.
const MAX_REMEMBERED: usize = 4096;

pub struct Sealing {
    keyring: Keyring,
    /// By their plain bytes: a retransmission is the same message, not one with new IVs.
    sealed: HashMap<Bytes, Message>,
}

impl Sealing {
    pub fn new(keyring: Keyring) -> Self {
        Self { keyring, sealed: HashMap::new() }
    }

    pub fn open(&self, message: &Message) -> Opened {
        self.keyring.open(message, Home::Mcptt)
    }

    pub fn seal(&mut self, message: &Message, tamper: Option<Tamper>) -> Message {
        if message.body().is_empty() {
            return message.clone();
        }
        if self.sealed.len() >= MAX_REMEMBERED {
            self.sealed.clear();
        }
        self.sealed
            .entry(Bytes::copy_from_slice(message.bytes()))
            .or_insert_with(|| self.keyring.seal(message, Home::Iwf, tamper))
            .clone()
    }
}
