//! The headers of IPv4, IPv6 and UDP, with the lengths that a network card has yet to fill in.

use std::net::IpAddr;

use etherparse::{Ipv4HeaderSlice, Ipv6FragmentHeaderSlice, Ipv6HeaderSlice};

use super::fragments::Fragment;
use super::{Fields, MALFORMED};
use crate::inspect::skipped::Skipped;

pub const TCP: u8 = 6;
pub const UDP: u8 = 17;
pub const SCTP: u8 = 132;
pub const ROUTING: u8 = 43;
pub const FRAGMENT: u8 = 44;
const NO_NEXT_HEADER: u8 = 59;

/// Sender and receiver.
pub type Ends = (IpAddr, IpAddr);

pub struct Packet<'a> {
    pub ends: Ends,
    pub protocol: u8,
    pub payload: &'a [u8],
    pub fragment: Option<Fragment>,
}

/// With segmentation offload the length is 0, and the packet is all of the frame, unless that `is_snapped`.
pub fn packet(data: &[u8], is_snapped: bool) -> Result<Packet<'_>, Skipped> {
    let payload = |start: usize, end: Option<usize>| {
        end.or((!is_snapped).then_some(data.len())).and_then(|end| data.get(start..end)).ok_or(MALFORMED)
    };
    if let Ok(ip) = Ipv4HeaderSlice::from_slice(data) {
        let fragment = ip.is_fragmenting_payload().then(|| Fragment {
            id: ip.identification().into(),
            offset: ip.fragments_offset(),
            has_more: ip.more_fragments(),
        });
        let payload = payload(ip.slice().len(), Some(usize::from(ip.total_len())).filter(|length| *length > 0))?;
        let ends = (ip.source_addr().into(), ip.destination_addr().into());
        return Ok(Packet { ends, protocol: ip.protocol().0, payload, fragment });
    }
    let ip = Ipv6HeaderSlice::from_slice(data).or(Err(MALFORMED))?;
    let (protocol, length) = (ip.next_header().0, usize::from(ip.payload_length()));
    let payload = payload(40, (length > 0 || protocol == NO_NEXT_HEADER).then_some(40 + length))?;
    Ok(Packet { ends: (ip.source_addr().into(), ip.destination_addr().into()), protocol, payload, fragment: None })
}

/// Whether the bytes are an IP packet, with no more behind it than padding or a check sequence.
pub(super) fn fills(data: &[u8]) -> bool {
    let length = match data.first() {
        Some(0x45..=0x4f) => data.u16_at(2).map(usize::from),
        Some(0x60..=0x6f) => data.u16_at(4).map(|length| 40 + usize::from(length)),
        _ => return false,
    };
    length.is_ok_and(|length| (length..length + 32).contains(&data.len()))
}

/// What follows the fragment header of IPv6.
pub fn fragment(ends: Ends, data: &[u8]) -> Result<Packet<'_>, Skipped> {
    let header = Ipv6FragmentHeaderSlice::from_slice(data).or(Err(MALFORMED))?;
    let fragment =
        Fragment { id: header.identification(), offset: header.fragment_offset(), has_more: header.more_fragments() };
    Ok(Packet { ends, protocol: header.next_header().0, payload: data.after(8)?, fragment: Some(fragment) })
}

/// The receiver of a packet that a routing header of Mobile IPv6 or segment routing has yet to take there.
pub fn last_stop(routing: &[u8]) -> Option<IpAddr> {
    matches!(routing, [_, _, 2 | 4, 1..=255, ..]).then(|| routing.array_at::<16>(8).ok().map(IpAddr::from))?
}

/// The two ports, and the payload.
pub fn udp(data: &[u8]) -> Result<((u16, u16), &[u8]), Skipped> {
    let end = match data.u16_at(4)? {
        0 => data.len(),
        length => length.into(),
    };
    Ok(((data.u16_at(0)?, data.u16_at(2)?), data.get(8..end).ok_or(MALFORMED)?))
}
