//! SIP messages (RFC 3261): read without loss, written, and framed on a stream.
//!
//! Readers here take the meaning from anything that has one. Judging the form is left to the standing rules.

mod address;
mod draft;
mod framer;
pub mod grammar;
mod index;
mod message;
mod names;
mod parse;
#[cfg(test)]
mod tests;
mod uri;
mod values;

pub use address::Address;
pub use draft::Draft;
pub(super) use draft::write_header;
pub use framer::{Frame, Framer, is_keep_alive};
pub use grammar::{Param, Params};
pub use message::{Field, Message};
pub use names::{Header, HeaderSet, Method, Name, reason_phrase};
pub use parse::MAX_MESSAGE_BYTES;
pub use uri::{HostPort, Uri, same_uri, without_port};
pub use values::{BRANCH_COOKIE, CSeq, Via, Warning};
