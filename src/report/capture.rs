//! A case's traffic as pcapng. The payloads are the bytes that passed; IP, UDP and TCP headers are rebuilt.

use std::{
    collections::HashMap,
    io::{self, Write},
    net::{IpAddr, SocketAddr},
    time::Duration,
};

use etherparse::{IpHeaders, PacketBuilder, PacketBuilderStep};
use pcap_file::{
    DataLink,
    pcapng::{
        PcapNgWriter,
        blocks::{
            enhanced_packet::{EnhancedPacketBlock, EnhancedPacketOption},
            interface_description::InterfaceDescriptionBlock,
            opt_common::CommonOption,
        },
    },
};

use crate::engine::result::{Carrier, CaseResult, Hop, TraceKind};

const HOP_LIMIT: u8 = 64;
const MAX_SEGMENT: usize = 32_000;
const MAX_DATAGRAM: usize = 65_507;
const SIP_PORT: u16 = 5060;
const SIP_TLS_PORT: u16 = 5061;

struct Payload<'a> {
    micros: u64,
    hop: Hop,
    bytes: &'a [u8],
    /// Its number in the trace; RTP has none.
    number: Option<usize>,
}

pub fn has_traffic(case: &CaseResult) -> bool {
    payloads(case).next().is_some()
}

pub fn write(case: &CaseResult, out: impl Write) -> io::Result<()> {
    let mut payloads: Vec<_> = payloads(case).collect();
    payloads.sort_by_key(|payload| payload.micros);
    let started = Duration::try_from(case.started.as_duration()).unwrap_or_default();

    let mut file = PcapNgWriter::new(out).map_err(io::Error::other)?;
    file.write_pcapng_block(InterfaceDescriptionBlock::new(DataLink::RAW, 0)).map_err(io::Error::other)?;
    let mut streams = Streams::default();
    for payload in payloads {
        let packets = match payload.hop.transport {
            Carrier::Udp => vec![datagram(payload.hop, payload.bytes)?],
            Carrier::Tcp | Carrier::Tls => streams.segments(payload.hop, payload.bytes)?,
        };
        for packet in packets {
            let comment =
                comment(&payload).map(|text| EnhancedPacketOption::Common(CommonOption::Comment(text.into())));
            let block = EnhancedPacketBlock {
                interface_id: 0,
                timestamp: started + Duration::from_micros(payload.micros),
                original_len: packet.len() as u32,
                data: packet.into(),
                options: Vec::from_iter(comment),
            };
            file.write_pcapng_block(block).map_err(io::Error::other)?;
        }
    }
    Ok(())
}

fn payloads(case: &CaseResult) -> impl Iterator<Item = Payload<'_>> {
    let on_the_wire =
        case.trace.iter().zip(1..).filter(|(entry, _)| matches!(entry.kind, TraceKind::Sip | TraceKind::Floor));
    let messages = on_the_wire.filter_map(|(entry, number)| {
        Some(Payload { micros: entry.micros, hop: entry.hop?, bytes: &entry.bytes, number: Some(number) })
    });
    let speech = case.packets.iter().map(|packet| Payload {
        micros: packet.micros,
        hop: packet.hop,
        bytes: &packet.bytes,
        number: None,
    });
    messages.chain(speech)
}

fn comment(payload: &Payload) -> Option<String> {
    let (number, Hop { transport, from, to }) = (payload.number?, payload.hop);
    Some(match transport {
        Carrier::Tls => format!("message {number}, the plain text of TLS from {from} to {to}"),
        Carrier::Udp | Carrier::Tcp => format!("message {number}"),
    })
}

fn datagram(hop: Hop, bytes: &[u8]) -> io::Result<Vec<u8>> {
    let most = if hop.from.is_ipv6() { MAX_DATAGRAM + 20 } else { MAX_DATAGRAM };
    let mut packet = Vec::new();
    let builder = ip(hop).udp(hop.from.port(), hop.to.port());
    builder.write(&mut packet, &bytes[..bytes.len().min(most)]).map_err(io::Error::other)?;
    Ok(packet)
}

/// The next sequence number in each direction of each connection.
#[derive(Default)]
struct Streams(HashMap<(SocketAddr, SocketAddr), u32>);

impl Streams {
    fn segments(&mut self, hop: Hop, bytes: &[u8]) -> io::Result<Vec<Vec<u8>>> {
        // Wireshark takes anything on the TLS port for TLS. The packet's comment keeps the real port.
        let port = |address: SocketAddr| match (hop.transport, address.port()) {
            (Carrier::Tls, SIP_TLS_PORT) => SIP_PORT,
            (_, port) => port,
        };
        let acknowledged = *self.0.entry((hop.to, hop.from)).or_insert(1);
        let next = self.0.entry((hop.from, hop.to)).or_insert(1);
        let segments = bytes.chunks(MAX_SEGMENT).map(|chunk| {
            let mut packet = Vec::new();
            let builder = ip(hop).tcp(port(hop.from), port(hop.to), *next, u16::MAX).ack(acknowledged).psh();
            builder.write(&mut packet, chunk).map_err(io::Error::other)?;
            *next = next.wrapping_add(chunk.len() as u32);
            Ok(packet)
        });
        segments.collect()
    }
}

fn ip(hop: Hop) -> PacketBuilderStep<IpHeaders> {
    let six = |address| match address {
        IpAddr::V4(four) => four.to_ipv6_mapped().octets(),
        IpAddr::V6(six) => six.octets(),
    };
    match (hop.from.ip(), hop.to.ip()) {
        (IpAddr::V4(from), IpAddr::V4(to)) => PacketBuilder::ipv4(from.octets(), to.octets(), HOP_LIMIT),
        (from, to) => PacketBuilder::ipv6(six(from), six(to), HOP_LIMIT),
    }
}
