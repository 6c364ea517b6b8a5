//! Sockets and framing.

mod address;
#[cfg(target_os = "linux")]
mod batched;
mod batching;
mod beat;
mod certificate;
mod connections;
mod datagram;
mod event;
mod guard;
pub mod http;
mod icmp;
mod media_ports;
mod media_socket;
mod memory;
mod network;
mod socket;
mod sorter;
mod stream;
#[cfg(test)]
mod tests;
mod tls;
pub mod xcap;

pub use address::own_address;
pub use batching::{Batching, Sender};
pub use beat::{BEAT, next_beat};
pub use event::{Arrival, Cause, Failure, NetEvent, Sink, Unreadable};
pub use guard::{Guard, Refusal, Unresolved};
pub use media_ports::{MediaPorts, MediaSockets};
pub use media_socket::{Channel, MediaSocket};
pub use memory::MemoryNetwork;
pub use network::{Listener, Network};
pub use socket::{BindError, SipSocket, SocketConfig};
pub use sorter::{IdentitySet, Naming, Oddity, Pigeonhole, PoolIndex, Remark, Sorter};
pub use tls::{Tls, TlsSettings, TlsSetupError};
