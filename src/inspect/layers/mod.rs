//! The headers around a message. Each function takes one off, and says what is inside.

mod ethernet;
pub(super) mod fragments;
pub(super) mod ip;
pub(super) mod links;
pub(super) mod tunnels;

use super::skipped::Skipped;
use super::{Blind, Unrelated};

/// What the bytes at hand begin with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Layer {
    /// The header of a `LINKTYPE_`.
    Link(u16),
    Ethernet,
    /// What follows an EtherType.
    Typed(u16),
    Ppp,
    /// Of either version.
    Ip,
    /// What follows an IP protocol number.
    Protocol(u8),
}

pub(super) type Inside<'a> = Result<(Layer, &'a [u8]), Skipped>;

const MALFORMED: Skipped = Skipped::Blind(Blind::Malformed);
const UPKEEP: Skipped = Skipped::Unrelated(Unrelated::Upkeep);

pub(super) use ethernet::{ethernet, ppp, typed};

/// Fields in network byte order. A header that ends before one is malformed.
pub(super) trait Fields {
    fn array_at<const N: usize>(&self, at: usize) -> Result<[u8; N], Skipped>;
    fn after(&self, header_len: usize) -> Result<&[u8], Skipped>;

    fn u8_at(&self, at: usize) -> Result<u8, Skipped> {
        self.array_at(at).map(u8::from_be_bytes)
    }

    fn u16_at(&self, at: usize) -> Result<u16, Skipped> {
        self.array_at(at).map(u16::from_be_bytes)
    }

    fn u32_at(&self, at: usize) -> Result<u32, Skipped> {
        self.array_at(at).map(u32::from_be_bytes)
    }
}

impl Fields for [u8] {
    fn array_at<const N: usize>(&self, at: usize) -> Result<[u8; N], Skipped> {
        self.after(at)?.first_chunk().copied().ok_or(MALFORMED)
    }

    fn after(&self, header_len: usize) -> Result<&[u8], Skipped> {
        self.get(header_len..).ok_or(MALFORMED)
    }
}
