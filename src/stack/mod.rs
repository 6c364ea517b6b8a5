//! Protocol state machines, with bytes and time as arguments.

mod peer;
pub mod token;

pub use peer::{Peer, Transport};
