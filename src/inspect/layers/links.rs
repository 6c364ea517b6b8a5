//! The first header of a frame, by the `LINKTYPE_` of its interface.

use std::net::{IpAddr, Ipv4Addr, SocketAddr};

use super::ethernet::{LLC, MPLS, PPPOE};
use super::{Fields, Inside, Layer, MALFORMED, UPKEEP};
use crate::inspect::skipped::Skipped;
use crate::inspect::{Blind, Cipher, Unrelated};
use crate::result::{Carrier, Hop};

const NULL: u16 = 0;
const ETHERNET: u16 = 1;
const PPP: u16 = 9;
const PPP_HDLC: u16 = 50;
const PPP_ETHER: u16 = 51;
const RAW: u16 = 101;
const C_HDLC: u16 = 104;
const IEEE802_11: u16 = 105;
const LOOP: u16 = 108;
const ENC: u16 = 109;
const LINUX_SLL: u16 = 113;
const PFLOG: u16 = 117;
const RADIOTAP: u16 = 127;
const PPI: u16 = 192;
const PPP_WITH_DIR: u16 = 204;
const BARE_MPLS: u16 = 219;
const IPNET: u16 = 226;
const IPV4: u16 = 228;
const IPV6: u16 = 229;
const NFLOG: u16 = 239;
pub const EXPORTED_PDU: u16 = 252;
const PKTAP: u16 = 258;
const LINUX_SLL2: u16 = 276;

const ARPHRD_NETLINK: u16 = 824;

pub fn link(link_type: u16, frame: &[u8]) -> Inside<'_> {
    let little = |at| frame.array_at(at).map(u16::from_le_bytes);
    let cooked = |hardware_at, type_at, length| match frame.u16_at(hardware_at)? {
        ARPHRD_NETLINK => Err(Skipped::from(Unrelated::Record)),
        _ => Ok((Layer::Typed(frame.u16_at(type_at)?), length)),
    };
    let (layer, header_len) = match link_type {
        ETHERNET => (Layer::Ethernet, 0),
        LINUX_SLL => cooked(2, 14, 16)?,
        LINUX_SLL2 => cooked(8, 0, 20)?,
        // Older files have raw IP under 12 or 14.
        RAW | IPV4 | IPV6 | 12 | 14 => (Layer::Ip, 0),
        NULL | LOOP => (Layer::Ip, 4),
        ENC => (Layer::Ip, 12),
        IPNET => (Layer::Ip, 24),
        PFLOG => (Layer::Ip, usize::from(frame.u8_at(0)?).next_multiple_of(4)),
        NFLOG => return netfilter_log(frame),
        PPP | PPP_HDLC | C_HDLC if matches!(frame, [0x0f | 0x8f, 0, ..]) => (Layer::Typed(frame.u16_at(2)?), 4),
        PPP | PPP_HDLC | C_HDLC => (Layer::Ppp, 0),
        PPP_WITH_DIR => (Layer::Ppp, 1),
        PPP_ETHER => (Layer::Typed(PPPOE), 0),
        BARE_MPLS => (Layer::Typed(MPLS), 0),
        IEEE802_11 => return wifi(frame),
        RADIOTAP => (Layer::Link(IEEE802_11), little(2)?.into()),
        PPI => (Layer::Link(little(4)?), little(2)?.into()),
        // macOS writes it under 149, a number for private use. Its header has 108 bytes or more.
        PKTAP | 149 if matches!(frame, [108..=255, 0, 0, 0, ..]) => (Layer::Link(little(8)?), frame[0].into()),
        other => return Err(Blind::LinkType(other.into()).into()),
    };
    Ok((layer, frame.after(header_len)?))
}

/// The attributes are in the byte order of the machine, which the small number of each one's type gives away.
fn netfilter_log(frame: &[u8]) -> Inside<'_> {
    const PAYLOAD: u8 = 9;
    let mut rest = frame.after(4)?;
    while !rest.is_empty() {
        let (length, kind) = match rest.array_at(0)? {
            [low, high, kind, 0] | [high, low, _, kind] => (usize::from(u16::from_be_bytes([high, low])), kind),
        };
        if kind == PAYLOAD {
            return Ok((Layer::Ip, rest.get(4..length).ok_or(MALFORMED)?));
        }
        rest = rest.after(length.max(4).next_multiple_of(4))?;
    }
    Err(Unrelated::Record.into())
}

fn wifi(frame: &[u8]) -> Inside<'_> {
    let [kind, flags] = frame.array_at(0)?;
    let (is_data, has_qos) = (kind & 0x4c == 0x08, kind & 0x80 != 0);
    if !is_data {
        return Err(UPKEEP);
    } else if flags & 0x40 != 0 {
        return Err(Blind::Encrypted(Cipher::WiFi).into());
    }
    let optional = [(flags & 3 == 3, 6), (has_qos, 2), (has_qos && flags & 0x80 != 0, 4)];
    let header_len = 24 + optional.iter().filter(|(is_there, _)| *is_there).map(|(_, length)| length).sum::<usize>();
    // Some drivers pad the header.
    let mut bodies = [header_len, header_len.next_multiple_of(4)].into_iter().filter_map(|at| frame.get(at..));
    let body = bodies.find(|body| body.starts_with(b"\xaa\xaa\x03")).ok_or(Blind::LinkType(IEEE802_11.into()))?;
    Ok((Layer::Typed(LLC), body))
}

/// A message from Wireshark's "Export PDUs", which is how it saves what it has decrypted.
pub fn exported_sip(mut frame: &[u8]) -> Result<(Hop, &[u8]), Skipped> {
    let nowhere = SocketAddr::new(Ipv4Addr::UNSPECIFIED.into(), 0);
    let (mut hop, mut is_sip) = (Hop { transport: Carrier::Udp, from: nowhere, to: nowhere }, false);
    loop {
        let (tag, length) = (frame.u16_at(0)?, usize::from(frame.u16_at(2)?));
        let value = frame.get(4..4 + length).ok_or(MALFORMED)?;
        frame = frame.after(4 + length)?;
        match tag {
            0 if is_sip => return Ok((hop, frame)),
            0 => return Err(Blind::LinkType(EXPORTED_PDU.into()).into()),
            12 => is_sip = value.starts_with(b"sip"),
            20 => hop.from.set_ip(IpAddr::from(value.array_at::<4>(0)?)),
            21 => hop.to.set_ip(IpAddr::from(value.array_at::<4>(0)?)),
            22 => hop.from.set_ip(IpAddr::from(value.array_at::<16>(0)?)),
            23 => hop.to.set_ip(IpAddr::from(value.array_at::<16>(0)?)),
            24 if value.u32_at(0)? == 1 => hop.transport = Carrier::Sctp,
            24 if value.u32_at(0)? == 2 => hop.transport = Carrier::Tcp,
            25 => hop.from.set_port(value.u16_at(2)?),
            26 => hop.to.set_port(value.u16_at(2)?),
            _ => {}
        }
    }
}
