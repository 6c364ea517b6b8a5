//! SIP over UDP for a load, on Linux: many datagrams to a system call, and few wake-ups.

mod intake;
mod outbox;
mod runs;

pub(super) use intake::receive;
pub(super) use outbox::Outbox;
