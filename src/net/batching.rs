//! How SIP over UDP is handed to the system.

/// Only Linux has any but the first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Batching {
    Off,
    /// Datagrams are read and sent several to a system call.
    On,
    /// Besides, those of one length are sent as one piece, which the system or the network card cuts up.
    Offloaded,
}

/// Tells whose datagram it is. One sender's keep their order, whereas those of two may change places.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sender {
    Anybody,
    /// The calls that have this set of identities in turn.
    Identities(u32),
    /// A call that shares its identities with others.
    Call(u32),
}
