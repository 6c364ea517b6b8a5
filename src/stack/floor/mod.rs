//! The floor control server and the floor participant of TS 24.380 clause 6.
//!
//! Feed either one messages and the time, call `advance` at its `deadline`, and drain `poll` after every call.

mod claim;
mod participant;
mod permit;
mod server;
mod settings;
#[cfg(test)]
mod tests;

pub use participant::{Participant, Procedures, State};
pub use server::{FloorOutput, Server};
pub use settings::{Hears, Member, MemberId, MemberKind, Repetition, Settings, Stream, Timers};
