//! Protocol state machines, with bytes and time as arguments.

mod dialog;
mod dialog_texts;
pub mod digest;
pub mod floor;
mod peer;
mod request;
mod session_timer;
pub mod token;
mod transaction;
mod twins;

pub use dialog::{Dialog, Rejection};
pub use peer::{Peer, Transport};
pub use request::{NextHop, new_request, reliable_sequence, retry};
pub use session_timer::{SessionDue, SessionPolicy, SessionTimer, Side, retry_with_longer_session};
pub use transaction::{LargeRequests, Settings, Timers, Transactions, Transmit, TxEvent, TxId, TxOutput};
pub use twins::Twins;
