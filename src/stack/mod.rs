//! Protocol state machines, with bytes and time as arguments.

pub mod floor;
mod peer;
pub mod token;

pub use peer::{Peer, Transport};
