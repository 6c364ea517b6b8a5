//! Takes each frame down through its headers, to a datagram or a piece of a stream.

use std::net::{Ipv4Addr, SocketAddr};
use std::time::Duration;

use etherparse::TcpSlice;

use super::file::CapturedFrame;
use super::layers::fragments::Fragments;
use super::layers::ip::{self, Ends};
use super::layers::{self, Fields, Layer, links, tunnels};
use super::signs::holds_message;
use super::skipped::Skipped;
use super::traffic::Traffic;
use super::transport::{Associations, Streams};
use super::{Blind, FramePlace, Unjudged, Unrelated};
use crate::result::{Carrier, Hop};

/// SIP in GTP-U in VXLAN in ERSPAN, with tags on each link, has about 25.
pub(super) const MAX_LAYERS: usize = 64;

pub(super) struct Packets<'a> {
    traffic: Traffic<'a>,
    streams: Streams,
    associations: Associations,
    fragments: Fragments,
    frames: u64,
    started: Option<Duration>,
}

/// What is known of a frame on the way down.
struct Descent<'a> {
    number: u64,
    time: Duration,
    /// Those of the innermost IP header so far.
    ends: Ends,
    layers: usize,
    is_snapped: bool,
    footnotes: &'a [&'a str],
}

impl Descent<'_> {
    fn place(&self, transport: Carrier, (from, to): (u16, u16)) -> FramePlace {
        let hop = Hop { transport, from: SocketAddr::new(self.ends.0, from), to: SocketAddr::new(self.ends.1, to) };
        FramePlace { frame: self.number, time: self.time, hop }
    }
}

impl<'a> Packets<'a> {
    pub fn new(traffic: Traffic<'a>) -> Self {
        let (streams, associations, fragments) = Default::default();
        Self { traffic, streams, associations, fragments, frames: 0, started: None }
    }

    pub fn add(&mut self, frame: CapturedFrame<'_>) {
        self.frames += 1;
        let Some(link) = frame.link else { return self.traffic.passed_over(Unrelated::Record) };
        let mut descent = Descent {
            number: self.frames,
            time: frame.time.saturating_sub(*self.started.get_or_insert(frame.time)),
            ends: (Ipv4Addr::UNSPECIFIED.into(), Ipv4Addr::UNSPECIFIED.into()),
            layers: 0,
            is_snapped: frame.data.len() < frame.original_len as usize,
            footnotes: frame.footnotes,
        };
        let Err(skipped) = self.descend(Layer::Link(link), frame.data, &mut descent) else { return };
        let is_told = match skipped {
            Skipped::Blind(blind) => {
                let is_snapped = blind == Blind::Malformed && descent.is_snapped;
                self.traffic.missed(if is_snapped { Blind::Snapped } else { blind });
                blind.leaves_undecided()
            }
            Skipped::Unrelated(unrelated) => {
                self.traffic.passed_over(unrelated);
                // ICMP quotes packets that have been judged already.
                unrelated == Unrelated::Icmp
            }
        };
        if !is_told && holds_message(frame.data) {
            self.traffic.missed(Blind::Wrapped);
        }
    }

    fn descend(&mut self, mut layer: Layer, mut data: &[u8], descent: &mut Descent<'_>) -> Result<(), Skipped> {
        while descent.layers < MAX_LAYERS {
            descent.layers += 1;
            (layer, data) = match layer {
                Layer::Link(links::EXPORTED_PDU) if descent.is_snapped => return Err(Blind::Snapped.into()),
                Layer::Link(links::EXPORTED_PDU) => {
                    let (hop, message) = links::exported_sip(data)?;
                    self.traffic.whole_sip(FramePlace { frame: descent.number, time: descent.time, hop }, message);
                    return Ok(());
                }
                Layer::Link(link) => links::link(link, data)?,
                Layer::Ethernet => layers::ethernet(data)?,
                Layer::Typed(ether_type) => layers::typed(ether_type, data)?,
                Layer::Ppp => layers::ppp(data)?,
                Layer::Ip | Layer::Protocol(ip::FRAGMENT) => {
                    let packet = match layer {
                        Layer::Ip => ip::packet(data, descent.is_snapped)?,
                        _ => ip::fragment(descent.ends, data)?,
                    };
                    descent.ends = packet.ends;
                    let inside = Layer::Protocol(packet.protocol);
                    if let Some(fragment) = packet.fragment {
                        let whole = self.fragments.add(descent.time, &packet, fragment);
                        self.count_lost_fragments();
                        return whole.map_or(Ok(()), |whole| self.descend(inside, &whole, descent));
                    }
                    (inside, packet.payload)
                }
                Layer::Protocol(ip::UDP) => {
                    let (ports, payload) = ip::udp(data)?;
                    let place = descent.place(Carrier::Udp, ports);
                    let may_be_tunnel = descent.footnotes.is_empty() && !self.traffic.expects(place.hop, payload);
                    let Some(inside) = tunnels::in_udp(ports, payload).filter(|_| may_be_tunnel) else {
                        self.traffic.watch.frame(place, payload, descent.footnotes);
                        self.traffic.datagram(place, payload, !descent.footnotes.is_empty());
                        self.traffic.tell_the_rest(Some(place), "media");
                        return Ok(());
                    };
                    inside?
                }
                Layer::Protocol(ip::TCP) => {
                    let tcp = TcpSlice::from_slice(data).or(Err(Blind::Malformed))?;
                    let place = descent.place(Carrier::Tcp, (tcp.source_port(), tcp.destination_port()));
                    self.traffic.watch.frame(place, tcp.payload(), descent.footnotes);
                    self.streams.add(place, &tcp, &mut self.traffic);
                    self.traffic.tell_the_rest(Some(place), "TCP segment");
                    return Ok(());
                }
                Layer::Protocol(ip::SCTP) => {
                    let place = descent.place(Carrier::Sctp, (data.u16_at(0)?, data.u16_at(2)?));
                    return self.associations.add(place, data, &mut self.traffic);
                }
                Layer::Protocol(protocol) => {
                    if let Some(receiver) = ip::last_stop(data).filter(|_| protocol == ip::ROUTING) {
                        descent.ends.1 = receiver;
                    }
                    tunnels::in_ip(protocol, data)?
                }
            };
        }
        Err(Blind::TooDeep.into())
    }

    fn count_lost_fragments(&mut self) {
        (0..std::mem::take(&mut self.fragments.lost)).for_each(|_| self.traffic.missed(Blind::Fragments));
    }

    pub fn finish(mut self) -> Unjudged {
        self.streams.finish(&mut self.traffic);
        self.associations.finish(&mut self.traffic);
        self.fragments.finish();
        self.count_lost_fragments();
        self.traffic.watch.finish();
        self.traffic.tell_the_rest(None, "at the end of the capture");
        self.traffic.into_unjudged()
    }
}
