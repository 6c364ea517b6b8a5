//! What gives a message away among other bytes.

use std::sync::LazyLock;

use memchr::memmem::{self, Finder};

use crate::result::Hop;
use crate::wire::floor::looks_like_floor;

const SIP_PORT: u16 = 5060;
const SIP_TLS_PORT: u16 = 5061;
const METHODS: [&[u8]; 14] = [
    b"INVITE",
    b"PRACK",
    b"ACK",
    b"BYE",
    b"CANCEL",
    b"OPTIONS",
    b"REGISTER",
    b"SUBSCRIBE",
    b"NOTIFY",
    b"PUBLISH",
    b"INFO",
    b"REFER",
    b"MESSAGE",
    b"UPDATE",
];

static VIA: LazyLock<Finder> = LazyLock::new(|| Finder::new("SIP/2.0/"));
static FLOOR_NAME: LazyLock<Finder> = LazyLock::new(|| Finder::new("MCPT"));
static STATUS: LazyLock<Finder> = LazyLock::new(|| Finder::new("SIP/2.0 "));

pub(super) fn is_at_sip_port(hop: Hop) -> bool {
    [hop.from.port(), hop.to.port()].contains(&SIP_PORT)
}

pub(super) fn is_at_tls_port(hop: Hop) -> bool {
    [hop.from.port(), hop.to.port()].contains(&SIP_TLS_PORT)
}

/// Whether the first line was at least meant to be SIP. The header of a tunnel or a file before it has a zero in it.
pub(super) fn mentions_sip(bytes: &[u8]) -> bool {
    let line = &bytes[..memchr::memchr2(b'\n', 0, bytes).unwrap_or(bytes.len())];
    line.starts_with(b"SIP/") || memmem::find(line, b" SIP/").is_some()
}

/// Whether there is a Via or a floor control header anywhere.
pub(super) fn holds_message(bytes: &[u8]) -> bool {
    VIA.find(bytes).is_some() || FLOOR_NAME.find_iter(bytes).any(|at| at >= 8 && looks_like_floor(&bytes[at - 8..]))
}

/// Where a start line begins in a line. A body need not end with a line break, so the two can share one.
pub(super) fn start_in(line: &[u8]) -> Option<usize> {
    let line = line.trim_ascii_end();
    let Some(before) = line.strip_suffix(b" SIP/2.0") else {
        let is_status = |at: &usize| matches!(line[at + 8..], [b'1'..=b'6', b'0'..=b'9', b'0'..=b'9', ..]);
        return STATUS.find_iter(line).find(is_status);
    };
    let before = &before[..memchr::memrchr(b' ', before)?];
    METHODS.iter().find(|method| before.ends_with(method)).map(|method| before.len() - method.len())
}

/// Whether a line is that of a request whose method has lost its first letters.
pub(super) fn is_clipped_start(line: &[u8]) -> bool {
    let word = line.split(|byte| *byte == b' ').next().unwrap_or_default();
    !METHODS.contains(&word) && METHODS.iter().any(|method| method.ends_with(word))
}

/// Whether RTCP has what only SRTCP has: bytes behind its first packet that are no further packet (RFC 3711 3.4).
pub(super) fn is_srtcp(bytes: &[u8]) -> bool {
    /// The index, and the shortest tag.
    const TRAILER: usize = 14;
    let mut rest = bytes;
    while let [0x80..=0xbf, 200..=207, high, low, ..] = *rest {
        let Some(next) = rest.get(4 + 4 * usize::from(u16::from_be_bytes([high, low]))..) else { break };
        rest = next;
    }
    (TRAILER..bytes.len()).contains(&rest.len())
}
