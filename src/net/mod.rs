//! Sockets and framing.

pub mod http;
