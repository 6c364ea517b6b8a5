//! What travels inside IP or UDP and holds further headers.

use super::ethernet::{MPLS, looks_like_ethernet, next_protocol};
use super::ip::{self, ROUTING, SCTP, TCP, UDP};
use super::{Fields, Inside, Layer, MALFORMED, UPKEEP};
use crate::inspect::{Blind, Cipher, Unrelated};

const IPV4: u8 = 4;
const IPV6: u8 = 41;
const GRE: u8 = 47;
const ESP: u8 = 50;
const AUTHENTICATION: u8 = 51;
const L2TP: u8 = 115;

const L2TP_PORT: u16 = 1701;
const GTP_PORT: u16 = 2152;
const ESP_PORT: u16 = 4500;
const GRE_PORT: u16 = 4754;
/// The last is the default of Linux.
const VXLAN_PORTS: [u16; 3] = [4789, 4790, 8472];
const GENEVE_PORT: u16 = 6081;
const MPLS_PORT: u16 = 6635;
const SCTP_PORT: u16 = 9899;
const TZSP_PORT: u16 = 37_008;

/// For any protocol but the transports and the fragment header.
pub fn in_ip(protocol: u8, data: &[u8]) -> Inside<'_> {
    let extension = |unit: usize, first: usize| -> Inside<'_> {
        Ok((Layer::Protocol(data.u8_at(0)?), data.after(unit * usize::from(data.u8_at(1)?) + first)?))
    };
    match protocol {
        // Hop-by-hop and destination options, and Shim6.
        0 | 60 | 140 | ROUTING => extension(8, 8),
        AUTHENTICATION => extension(4, 8),
        IPV4 | IPV6 => Ok((Layer::Ip, data)),
        GRE => gre(data),
        ESP => esp(data),
        // EtherIP, then MPLS, then Ethernet as segment routing carries it.
        97 => Ok((Layer::Ethernet, data.after(2)?)),
        137 => Ok((Layer::Typed(MPLS), data)),
        143 => Ok((Layer::Ethernet, data)),
        L2TP if data.u32_at(0)? == 0 => Err(UPKEEP),
        L2TP => pseudowire(data.after(4)?).unwrap_or(Err(Blind::IpProtocol(L2TP).into())),
        1 | 58 => Err(Unrelated::Icmp.into()),
        // IGMP, RSVP, "no next header", EIGRP, OSPF, PIM and VRRP.
        2 | 46 | 59 | 88 | 89 | 103 | 112 => Err(UPKEEP),
        other => Err(Blind::IpProtocol(other).into()),
    }
}

/// `None` for a datagram that is no tunnel. VXLAN and GTP-U are plain enough to be told on any port.
pub fn in_udp((from, to): (u16, u16), data: &[u8]) -> Option<Inside<'_>> {
    let is_at = |port| from == port || to == port;
    let is_whole_gtp = data.u16_at(2).is_ok_and(|length| usize::from(length) + 8 == data.len());
    Some(match *data {
        [flags, _, _, next, _, _, _, _, ref inside @ ..] if flags & 0x78 == 0x08 && VXLAN_PORTS.contains(&to) => {
            let layer = if flags & 0x04 == 0 { Some(Layer::Ethernet) } else { next_protocol(next) };
            layer.map(|layer| (layer, inside)).ok_or(UPKEEP)
        }
        [0x08, 0, 0, 0, _, _, _, 0, ref inside @ ..] if looks_like_ethernet(inside) => Ok((Layer::Ethernet, inside)),
        [0x30..=0x37, 0xff, ..] if is_whole_gtp || is_at(GTP_PORT) => gtp(data),
        [0x30..=0x37, ..] if is_whole_gtp && is_at(GTP_PORT) => Err(UPKEEP),
        [options @ ..=0x3f, _, high, low, ..] if to == GENEVE_PORT => {
            Ok((Layer::Typed(u16::from_be_bytes([high, low])), data.get(8 + 4 * usize::from(options)..)?))
        }
        [_, 2 | 3, ..] if is_at(L2TP_PORT) => l2tp(data)?,
        [1, 0 | 1, 0, 1, ref tags @ ..] if to == TZSP_PORT => tzsp(tags),
        [_, 0, _, _, ..] if to == GRE_PORT => gre(data),
        [_, _, _, _, _, ..] if to == MPLS_PORT => Ok((Layer::Typed(MPLS), data)),
        [_, _, _, _, _, ..] if is_at(SCTP_PORT) => Ok((Layer::Protocol(SCTP), data)),
        // Key exchange, and a keep-alive.
        [0, 0, 0, 0, ..] | [0xff] if is_at(ESP_PORT) => Err(UPKEEP),
        [_, _, _, _, _, _, _, _, ..] if is_at(ESP_PORT) => esp(data),
        [4, 0, 0, 0, ..] if data.len() >= 32 && data.len().is_multiple_of(16) => {
            Err(Blind::Encrypted(Cipher::WireGuard).into())
        }
        [20..=25, 0xfe, 0xfc..=0xff, ..] => Err(Blind::Encrypted(Cipher::Dtls).into()),
        _ => return None,
    })
}

/// With ERSPAN of types I to III, NVGRE and PPTP.
fn gre(data: &[u8]) -> Inside<'_> {
    const CHECKSUM: u16 = 0x8000;
    const KEY: u16 = 0x2000;
    const SEQUENCE: u16 = 0x1000;
    const ACKNOWLEDGEMENT: u16 = 0x0080;
    let flags = data.u16_at(0)?;
    let inside = data.after(4 + 4 * (flags & (CHECKSUM | KEY | SEQUENCE | ACKNOWLEDGEMENT)).count_ones() as usize)?;
    match data.u16_at(2)? {
        _ if inside.is_empty() => Err(UPKEEP),
        0x88be => Ok((Layer::Ethernet, inside.after(if flags & SEQUENCE == 0 { 0 } else { 8 })?)),
        0x22eb => {
            let details = inside.u16_at(10)?;
            let layer = if details >> 10 & 0x1f == 2 { Layer::Ip } else { Layer::Ethernet };
            Ok((layer, inside.after(if details & 1 == 0 { 12 } else { 20 })?))
        }
        ether_type => Ok((Layer::Typed(ether_type), inside)),
    }
}

/// With the extension headers that 5G puts on every packet (TS 29.281 5.2).
fn gtp(data: &[u8]) -> Inside<'_> {
    let flags = data.u8_at(0)?;
    let mut at = if flags & 0x07 == 0 { 8 } else { 12 };
    while flags & 0x04 != 0 && data.u8_at(at - 1)? != 0 {
        at += 4 * usize::from(Some(data.u8_at(at)?).filter(|length| *length > 0).ok_or(MALFORMED)?);
    }
    let inside = data.after(at)?;
    Ok((if looks_like_ethernet(inside) && !ip::fills(inside) { Layer::Ethernet } else { Layer::Ip }, inside))
}

fn l2tp(data: &[u8]) -> Option<Inside<'_>> {
    let [flags, version] = data.array_at(0).ok()?;
    if flags & 0x80 != 0 {
        return Some(Err(UPKEEP));
    } else if version == 3 {
        return pseudowire(data.get(8..)?);
    }
    let mut at = 6 + if flags & 0x40 == 0 { 0 } else { 2 } + if flags & 0x08 == 0 { 0 } else { 4 };
    if flags & 0x02 != 0 {
        at += 2 + usize::from(data.u16_at(at).ok()?);
    }
    Some(Ok((Layer::Ppp, data.get(at..)?)))
}

/// Only the two ends of L2TPv3 know how long the cookie and the sublayer before the frame are.
fn pseudowire(data: &[u8]) -> Option<Inside<'_>> {
    let mut frames = [0, 4, 8, 12].into_iter().filter_map(|at| data.get(at..));
    frames.find(|frame| looks_like_ethernet(frame)).map(|frame| Ok((Layer::Ethernet, frame)))
}

/// The remote sniffer of MikroTik and others.
fn tzsp(mut tags: &[u8]) -> Inside<'_> {
    loop {
        tags = match tags.u8_at(0)? {
            0 => tags.after(1)?,
            1 => return Ok((Layer::Ethernet, tags.after(1)?)),
            _ => tags.after(2 + usize::from(tags.u8_at(1)?))?,
        }
    }
}

/// IMS labs often run it without encryption, which shows in the trailer before the check value (RFC 5879).
fn esp(data: &[u8]) -> Inside<'_> {
    let in_clear = |check_len: usize| {
        let &[ref padded @ .., pad_len, protocol] = data.get(8..data.len().checked_sub(check_len)?)? else {
            return None;
        };
        let (inside, padding) = padded.split_at(padded.len().checked_sub(pad_len.into())?);
        let is_plausible = match protocol {
            UDP => inside.u16_at(4).is_ok_and(|length| usize::from(length) == inside.len()),
            // The length of the header, and no urgent pointer.
            TCP => inside.u8_at(12).is_ok_and(|word| word >= 0x50 && word & 0x0f == 0) && inside.u16_at(18) == Ok(0),
            IPV4 | IPV6 => ip::fills(inside),
            _ => false,
        };
        (is_plausible && padding.iter().copied().eq(1..=pad_len)).then_some((Layer::Protocol(protocol), inside))
    };
    [12, 16, 24, 32].into_iter().find_map(in_clear).ok_or(Blind::Encrypted(Cipher::Ipsec).into())
}
