//! The floor control server and the floor participant of TS 24.380 clause 6.
//!
//! Feed either one messages and the time, call `advance` at its `deadline`, and drain `poll` after every call.
//!
//! | The floor is | Event | The server |
//! |---|---|---|
//! | idle | Floor Request | Grants it, and sends Floor Taken to the others. A member who is alone gets cause 3, unless the INVITE made the request |
//! | idle | T7 after a burst | Sends Floor Idle again, up to C7. Only the reference does |
//! | any | Request of a receive-only member, or of a listener in a broadcast | Denies it with cause 5 |
//! | taken | Request of the talker | Grants again, with the time left |
//! | taken | Request at or above `floor.pre-emptive-priority`, while neither the talker nor a waiting request is | Revokes with cause 4, and grants after the release or `floor.grace`. With dual floor it grants at once, beside the talker |
//! | taken | Implicit request of an upgrade | Revokes any talker, and puts the request ahead of the queue |
//! | taken | Implicit request of a joiner | Queues it below the pre-emptive priority, or sends Floor Taken alone |
//! | taken | Request in a group with `audio-cut-in` | Revokes with cause 4, and grants at once |
//! | taken | Another request | Queues it by priority if `mc_queueing` was agreed, or denies it with cause 1 |
//! | taken | Release, or no RTP for `floor.end-of-rtp` | Grants to the head of the queue, or sends Floor Idle |
//! | taken | Speech for `floor.stop-talking` | Revokes with cause 2 |
//! | any | RTP without permission | Drops it, and revokes with cause 3 every T8: a client until it releases, ten times at most, and an IWF while it sends. The 500 ms after a burst are tolerated |
//! | dual | One talker stops | Sends those who heard that talker Floor Idle with the dual floor bit, then Floor Taken naming the other, who gets no new grant |
//! | starting | A temporary group's last constituent group has answered | Grants to the highest of the reported talkers and the caller, and revokes the other talkers |
//!
//! A priority is lowered to the negotiated `mc_priority`; without either it is 0 (TS 24.380 8.2.3.2). Users behind one
//! leg are told apart by Track Info, else by User ID, else by SSRC. Answers echo Track Info and User ID, and that leg
//! gets no Floor Taken for its own talker.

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
