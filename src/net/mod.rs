//! Sockets and framing.
