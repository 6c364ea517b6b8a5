//! From frames to UDP datagrams and TCP segments, through link layers and IP fragments.

use std::collections::VecDeque;
use std::hash::{BuildHasher, RandomState};
use std::net::{IpAddr, SocketAddr};
use std::time::Duration;

use etherparse::defrag::IpDefragPool;
use etherparse::{EtherType, IpNumber, Ipv6ExtensionSlice, NetSlice, SlicedPacket, TcpSlice, UdpSlice};
use pcap_file::DataLink;

use super::capture::CapturedFrame;
use super::streams::Streams;
use super::traffic::Traffic;
use super::{Blind, FramePlace, Unjudged};
use crate::result::{Carrier, Hop};

/// A packet is given up when this many other fragments have passed since its latest.
const MAX_INTERLEAVED_FRAGMENTS: u64 = 512;

pub(super) struct Packets<'a> {
    traffic: Traffic<'a>,
    streams: Streams,
    fragments: IpDefragPool<u64>,
    fragments_seen: u64,
    /// Hashes of the latest fragments. A mirror port shows each one twice.
    recent_fragments: VecDeque<u64>,
    hasher: RandomState,
    /// Bytes that came in fragments and are not yet part of a whole packet.
    fragment_bytes: usize,
    frames: u64,
    started: Option<Duration>,
}

impl<'a> Packets<'a> {
    pub fn new(traffic: Traffic<'a>) -> Self {
        let (streams, fragments) = (Streams::default(), IpDefragPool::new());
        let (recent_fragments, hasher) = Default::default();
        Self {
            traffic,
            streams,
            fragments,
            recent_fragments,
            hasher,
            fragments_seen: 0,
            fragment_bytes: 0,
            frames: 0,
            started: None,
        }
    }

    pub fn add(&mut self, frame: CapturedFrame<'_>) {
        self.frames += 1;
        let time = frame.time.saturating_sub(*self.started.get_or_insert(frame.time));
        let packet = match slice(frame.link, frame.data) {
            Ok(Some(packet)) => packet,
            Ok(None) if frame.data.len() < frame.original_len as usize => return self.traffic.missed(Blind::Snapped),
            Ok(None) => return,
            Err(blind) => return self.traffic.missed(blind),
        };
        let (from, to, payload): (IpAddr, IpAddr, _) = match &packet.net {
            Some(NetSlice::Ipv4(ip)) => {
                (ip.header().source_addr().into(), ip.header().destination_addr().into(), ip.payload())
            }
            Some(NetSlice::Ipv6(ip)) => {
                (ip.header().source_addr().into(), ip.header().destination_addr().into(), ip.payload())
            }
            _ => return,
        };
        if !payload.fragmented {
            return self.transport(time, (from, to), payload.ip_number, payload.payload, frame.footnotes);
        }
        let fragment = self.hasher.hash_one((from, to, place_in_packet(&packet), payload.payload));
        if self.recent_fragments.contains(&fragment) {
            return;
        }
        self.recent_fragments.truncate(MAX_INTERLEAVED_FRAGMENTS as usize);
        self.recent_fragments.push_front(fragment);
        self.fragments_seen += 1;
        self.fragment_bytes += payload.payload.len();
        let now = self.fragments_seen;
        if now.is_multiple_of(MAX_INTERLEAVED_FRAGMENTS) {
            self.fragments.retain(|latest| now - latest < MAX_INTERLEAVED_FRAGMENTS);
        }
        if let Ok(Some(whole)) = self.fragments.process_sliced_packet(&packet, now, ()) {
            self.fragment_bytes = self.fragment_bytes.saturating_sub(whole.payload.len());
            self.transport(time, (from, to), whole.ip_number, &whole.payload, &[]);
            self.fragments.return_buf(whole);
        }
    }

    fn transport(
        &mut self,
        time: Duration,
        (from, to): (IpAddr, IpAddr),
        protocol: IpNumber,
        payload: &[u8],
        footnotes: &[&str],
    ) {
        let frame = self.frames;
        let place = |transport, from_port, to_port| FramePlace {
            frame,
            time,
            hop: Hop { transport, from: SocketAddr::new(from, from_port), to: SocketAddr::new(to, to_port) },
        };
        if protocol == IpNumber::UDP
            && let Ok(udp) = UdpSlice::from_slice(payload)
        {
            let place = place(Carrier::Udp, udp.source_port(), udp.destination_port());
            self.traffic.watch.frame(place, udp.payload(), footnotes);
            self.traffic.datagram(place, udp.payload());
            self.traffic.tell_the_rest(Some(place), "media");
        } else if protocol == IpNumber::TCP
            && let Ok(tcp) = TcpSlice::from_slice(payload)
        {
            let place = place(Carrier::Tcp, tcp.source_port(), tcp.destination_port());
            self.traffic.watch.frame(place, tcp.payload(), footnotes);
            self.streams.add(place, &tcp, &mut self.traffic);
            self.traffic.tell_the_rest(Some(place), "TCP segment");
        }
    }

    pub fn finish(mut self) -> Unjudged {
        self.streams.finish(&mut self.traffic);
        if self.fragment_bytes > 0 {
            self.traffic.missed(Blind::Fragments);
        }
        self.traffic.watch.finish();
        self.traffic.tell_the_rest(None, "at the end of the capture");
        Unjudged { blind: self.traffic.blind, caveats: self.traffic.watch.caveats }
    }
}

/// The ID of a fragment's packet, and its offset there.
fn place_in_packet(packet: &SlicedPacket<'_>) -> Option<(u32, u16)> {
    match packet.net.as_ref()? {
        NetSlice::Ipv4(ip) => Some((ip.header().identification().into(), ip.header().fragments_offset().value())),
        NetSlice::Ipv6(ip) => ip.extensions().clone().into_iter().find_map(|extension| match extension {
            Ipv6ExtensionSlice::Fragment(header) => Some((header.identification(), header.fragment_offset().value())),
            _ => None,
        }),
        NetSlice::Arp(_) => None,
    }
}

/// `None` for a frame whose headers do not add up.
fn slice(link: DataLink, data: &[u8]) -> Result<Option<SlicedPacket<'_>>, Blind> {
    let cooked = |type_at: usize, header_len: usize| {
        let ether_type = EtherType(u16::from_be_bytes(*data.get(type_at..)?.first_chunk()?));
        SlicedPacket::from_ether_type(ether_type, data.get(header_len..)?).ok()
    };
    Ok(match link {
        DataLink::ETHERNET => SlicedPacket::from_ethernet(data).ok(),
        DataLink::LINUX_SLL => cooked(14, 16),
        DataLink::LINUX_SLL2 => cooked(0, 20),
        // Older files have raw IP under 12 or 14.
        DataLink::RAW | DataLink::IPV4 | DataLink::IPV6 | DataLink::Unknown(12 | 14) => {
            SlicedPacket::from_ip(data).ok()
        }
        DataLink::NULL | DataLink::LOOP => data.get(4..).and_then(|packet| SlicedPacket::from_ip(packet).ok()),
        other => return Err(Blind::LinkType(other.into())),
    })
}
