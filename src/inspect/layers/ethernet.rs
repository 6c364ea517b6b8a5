//! Ethernet and PPP, and the tags and labels between them and IP.

use super::{Fields, Inside, Layer, UPKEEP, ip};
use crate::inspect::{Blind, Cipher};

pub(super) const IPV4: u16 = 0x0800;
pub(super) const IPV6: u16 = 0x86dd;
pub(super) const MPLS: u16 = 0x8847;
pub(super) const PPPOE: u16 = 0x8864;
/// Ethernet inside a tunnel.
pub(super) const BRIDGED: u16 = 0x6558;
pub(super) const NSH: u16 = 0x894f;
/// Any value up to 1500 is a length, which an LLC header follows.
pub(super) const LLC: u16 = 4;
const ARP: u16 = 0x0806;
const VLAN: u16 = 0x8100;
const OUTER_VLAN: u16 = 0x88a8;

pub fn ethernet(frame: &[u8]) -> Inside<'_> {
    Ok((Layer::Typed(frame.u16_at(12)?), frame.after(14)?))
}

/// For a tunnel that does not say what it holds.
pub(super) fn looks_like_ethernet(frame: &[u8]) -> bool {
    matches!(frame.u16_at(12), Ok(IPV4 | IPV6 | ARP | VLAN | OUTER_VLAN | MPLS | PPPOE))
}

pub fn typed(ether_type: u16, data: &[u8]) -> Inside<'_> {
    let tag = |length: usize| -> Inside<'_> { Ok((Layer::Typed(data.u16_at(length - 2)?), data.after(length)?)) };
    match ether_type {
        IPV4 | IPV6 => Ok((Layer::Ip, data)),
        VLAN | OUTER_VLAN | 0x9100 | 0x9200 | 0x9300 => tag(4),
        // VN-Tag, and the tag of 802.1CB.
        0x8926 | 0xf1c1 => tag(6),
        // The tag of 802.1BR.
        0x893f => tag(8),
        // Provider backbone bridging.
        0x88e7 => Ok((Layer::Ethernet, data.after(4)?)),
        BRIDGED => Ok((Layer::Ethernet, data)),
        MPLS | 0x8848 => mpls(data),
        PPPOE => Ok((Layer::Ppp, data.after(6)?)),
        // PPP inside GRE.
        0x880b => Ok((Layer::Ppp, data)),
        NSH => Ok((next_protocol(data.u8_at(3)?).ok_or(UPKEEP)?, data.after(4 * usize::from(data.u8_at(1)? & 0x3f))?)),
        0x88e5 => macsec(data),
        // SNAP in a jumbo frame, and in any other.
        0x8870 => tag(8),
        ..=1500 if matches!(data, [0xaa, 0xaa, 3, 0, 0, 0 | 0xf8, ..]) => tag(8),
        // Spanning tree and its like, ARP and RARP, wake-on-LAN, flow control, link aggregation, PPPoE discovery,
        // 802.1X, LLDP, PTP, fault management and loop tests.
        ..=1500 | ARP | 0x8035 | 0x0842 | 0x8808 | 0x8809 | 0x8863 | 0x888e | 0x88cc | 0x88f7 | 0x8902 | 0x9000 => {
            Err(UPKEEP)
        }
        other => Err(Blind::EtherType(other).into()),
    }
}

/// The numbers that NSH and VXLAN-GPE share.
pub(super) fn next_protocol(number: u8) -> Option<Layer> {
    match number {
        1 | 2 => Some(Layer::Ip),
        3 => Some(Layer::Ethernet),
        4 => Some(Layer::Typed(NSH)),
        5 => Some(Layer::Typed(MPLS)),
        _ => None,
    }
}

/// Nothing says what follows the last label: IP, or Ethernet with or without a control word.
fn mpls(mut data: &[u8]) -> Inside<'_> {
    while data.u8_at(2)? & 1 == 0 {
        data = data.after(4)?;
    }
    let data = data.after(4)?;
    match data.u8_at(0)? >> 4 {
        4 | 6 if ip::fills(data) || !looks_like_ethernet(data) => Ok((Layer::Ip, data)),
        0 if looks_like_ethernet(data.after(4)?) || !looks_like_ethernet(data) => Ok((Layer::Ethernet, data.after(4)?)),
        1 if !looks_like_ethernet(data) => Err(UPKEEP),
        _ => Ok((Layer::Ethernet, data)),
    }
}

/// It may only sign.
fn macsec(data: &[u8]) -> Inside<'_> {
    let flags = data.u8_at(0)?;
    if flags & 0x0c != 0 {
        return Err(Blind::Encrypted(Cipher::Macsec).into());
    }
    let data = data.after(if flags & 0x20 == 0 { 6 } else { 14 })?;
    Ok((Layer::Typed(data.u16_at(0)?), data.after(2)?))
}

/// The address and control fields may be left out, and the protocol cut to one byte (RFC 1661 6.5, 6.6).
pub fn ppp(data: &[u8]) -> Inside<'_> {
    let data = data.strip_prefix(b"\xff\x03").unwrap_or(data);
    let (protocol, inside) = match data.u8_at(0)? {
        short if short & 1 == 1 => (short.into(), data.after(1)?),
        _ => (data.u16_at(0)?, data.after(2)?),
    };
    match protocol {
        0x21 | 0x57 => Ok((Layer::Ip, inside)),
        0x0281 | 0x0283 => Ok((Layer::Typed(MPLS), inside)),
        0x8000.. => Err(UPKEEP),
        other => Err(Blind::PppProtocol(other).into()),
    }
}
