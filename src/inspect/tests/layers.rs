//! Links, tags and tunnels.

use super::*;
use crate::inspect::packets::MAX_LAYERS;

const OUTER: [u8; 4] = [198, 51, 100, 1];

fn sip() -> Vec<u8> {
    udp(A, B, 5060, invite().bytes())
}

fn after(header: &[u8], payload: &[u8]) -> Vec<u8> {
    [header, payload].concat()
}

fn in_ip(protocol: u8, header: &[u8], payload: &[u8]) -> Vec<u8> {
    let mut packet = ipv4(protocol, &after(header, payload));
    packet[12..16].copy_from_slice(&OUTER);
    ethernet(0x0800, &packet)
}

fn in_udp(port: u16, header: &[u8], payload: &[u8]) -> Vec<u8> {
    ethernet(0x0800, &udp(OUTER, OUTER, port, &after(header, payload)))
}

fn vxlan(frame: &[u8]) -> Vec<u8> {
    in_udp(4789, b"\x08\0\0\0\0\0\x01\0", frame)
}

fn gtp(flags: u8, options: &[u8], packet: &[u8]) -> Vec<u8> {
    let [high, low] = ((options.len() + packet.len()) as u16).to_be_bytes();
    in_udp(2152, &after(&[flags, 0xff, high, low, 0, 0, 0, 1], options), packet)
}

fn ipv6(next_header: u8, payload: &[u8]) -> Vec<u8> {
    let (payload_length, next_header) = (payload.len() as u16, IpNumber(next_header));
    let (source, destination) = (Ipv6Addr::LOCALHOST.octets(), Ipv6Addr::LOCALHOST.octets());
    after(&Ipv6Header { payload_length, next_header, source, destination, ..Default::default() }.to_bytes(), payload)
}

/// Of an IPv4 packet.
fn fragments(packet: &[u8], id: u8) -> Vec<Vec<u8>> {
    let piece = |(index, piece): (usize, &[u8])| {
        let (mut fragment, has_more) = (after(&packet[..20], piece), 20 + (index + 1) * 400 < packet.len());
        fragment[2..4].copy_from_slice(&(20 + piece.len() as u16).to_be_bytes());
        fragment[5] = id;
        fragment[6..8].copy_from_slice(&(u16::from(has_more) << 13 | (index as u16 * 50)).to_be_bytes());
        fragment
    };
    packet[20..].chunks(400).enumerate().map(piece).collect()
}

/// Ethernet frames with one INVITE each.
fn tunnels() -> Vec<(&'static str, Vec<u8>)> {
    let (ip, frame) = (sip(), ethernet(0x0800, &sip()));
    let [high, low] = (ip.len() as u16 + 2).to_be_bytes();
    let padding = vec![1, 2, 3][..(6 - ip.len() % 4) % 4].to_vec();
    let esp_trailer = [&padding[..], &[padding.len() as u8, 4], &[0xee; 12]].concat();
    let erspan_3 = b"\x10\0\x22\xeb\0\0\0\x01\x20\x01\0\x01\0\0\0\0\0\0\0\x01platform";
    vec![
        ("three tags", ethernet(0x9100, &after(b"\0\x01\x88\xa8\0\x02\x81\0\0\x03\x08\0", &ip))),
        ("SNAP", ethernet(0x8870, &after(b"\xaa\xaa\x03\0\0\0\x08\0", &ip))),
        ("backbone", ethernet(0x88e7, &after(b"\0\0\0\x01", &frame))),
        ("PPPoE", ethernet(0x8864, &after(&[0x11, 0, 0, 1, high, low, 0, 0x21], &ip))),
        ("MPLS", ethernet(0x8847, &after(b"\0\x01\0\x40\0\x02\x01\x40", &ip))),
        ("pseudowire", ethernet(0x8847, &after(b"\0\x02\x01\x40\0\0\0\0", &frame))),
        ("IP in IP", in_ip(4, b"", &ip)),
        ("IP in IPv6", ethernet(0x86dd, &ipv6(4, &ip))),
        ("IP in IPv6 in IP", in_ip(41, b"", &ipv6(60, &after(b"\x04\0\x01\x04\0\0\0\0", &ip)))),
        ("AH", in_ip(51, b"\x04\x04\0\0\0\0\x01\0\0\0\0\x01twelve bytes", &ip)),
        ("ESP in the clear", in_ip(50, b"\0\0\x01\0\0\0\0\x01", &after(&ip, &esp_trailer))),
        ("GRE", in_ip(47, b"\0\0\x08\0", &ip)),
        ("GRE with all options", in_ip(47, b"\xb0\0\x08\0\0\0\0\0key!\0\0\0\x01", &ip)),
        ("NVGRE", in_ip(47, b"\x20\0\x65\x58key!", &frame)),
        ("ERSPAN I", in_ip(47, b"\0\0\x88\xbe", &frame)),
        ("ERSPAN II", in_ip(47, b"\x10\0\x88\xbe\0\0\0\x01\x10\x01\0\x01\0\0\0\0", &frame)),
        ("ERSPAN III", in_ip(47, erspan_3, &frame)),
        ("EtherIP", in_ip(97, b"\x30\0", &frame)),
        ("VXLAN", vxlan(&frame)),
        ("VXLAN of Linux", in_udp(8472, b"\x08\0\0\0\0\0\x01\0", &frame)),
        ("VXLAN-GPE", in_udp(4790, b"\x0c\0\0\x01\0\0\x01\0", &ip)),
        ("Geneve", in_udp(6081, b"\x01\0\x65\x58\0\0\x01\0\x01\x02\x03\0", &frame)),
        ("GTP-U", gtp(0x30, b"", &ip)),
        ("GTP-U of 5G", gtp(0x34, b"\0\0\0\x85\x01\x10\x01\0", &ip)),
        ("L2TP", in_udp(1701, b"\0\x02\0\x01\0\x01\xff\x03\0\x21", &ip)),
        ("MPLS in UDP", in_udp(6635, b"\0\x02\x01\x40", &ip)),
        ("TZSP", in_udp(37_008, b"\x01\0\0\x01\0\x01", &frame)),
        ("nested", in_ip(47, b"\0\0\x88\xbe", &vxlan(&gtp(0x30, b"", &ip)))),
    ]
}

fn links() -> Vec<(u32, Vec<u8>)> {
    let wifi = b"\x88\x01\0\0aaaaaabbbbbbcccccc\0\0\0\0\xaa\xaa\x03\0\0\0\x08\0";
    let [high, low] = (sip().len() as u16 + 4).to_be_bytes();
    let headers: [(u32, &[u8]); 12] = [
        (9, b"\xff\x03\0\x21"),
        (50, b"\xff\x03\0\x21"),
        (104, b"\x0f\0\x08\0"),
        (105, wifi),
        (108, b"\0\0\0\x02"),
        (109, b"\x02\0\0\0\0\0\x01\0\0\0\0\0"),
        (117, &after(b"\x3d\x02", &[0; 62])),
        (127, &after(b"\0\0\x08\0\0\0\0\0", wifi)),
        (192, &after(b"\0\0\x08\0\x01\0\0\0", &ethernet(0x0800, b""))),
        (219, b"\0\x02\x01\x40"),
        (239, &[2, 0, 0, 1, 8, 0, 1, 0, 8, 0, 1, 0, low, high, 9, 0]),
        (258, &[&b"\x6c\0\0\0\x01\0\0\0\x01\0\0\0"[..], &[0; 96], &ethernet(0x0800, b"")].concat()),
    ];
    let padded =
        |link, header| after(&after(header, &sip()), &[0; 3][..(4 - sip().len() % 4) % 4 * usize::from(link == 239)]);
    headers.into_iter().map(|(link, header)| (link, padded(link, header))).collect()
}

fn on_ethernet(frames: &[Vec<u8>]) -> (usize, Vec<Blind>) {
    let (messages, blind) = read(&pcap(DataLink::ETHERNET, frames));
    (messages.len(), blind)
}

#[test]
fn sip_is_read_in_every_tunnel_and_on_every_link_with_its_own_addresses() {
    let tunnels = tunnels().into_iter().map(|(name, frame)| (name.to_owned(), 1, frame));
    for (name, link, frame) in tunnels.chain(links().into_iter().map(|(link, frame)| (link.to_string(), link, frame))) {
        let (messages, blind) = read(&pcap(link.into(), &[frame]));
        assert_eq!((messages.len(), blind), (1, vec![]), "{name}");
        assert_eq!(messages[0].bytes, invite().bytes(), "{name}");
        assert_eq!(messages[0].place.unwrap().hop.from.to_string(), "192.0.2.10:5060", "{name}");
    }
}

#[test]
#[ignore = "needs tshark"]
fn tshark_finds_sip_in_the_same_tunnels_and_links() {
    let frames: Vec<_> = tunnels().into_iter().map(|(_, frame)| frame).collect();
    assert_eq!(agrees_with_tshark(&pcap(DataLink::ETHERNET, &frames), "tunnels"), frames.len());
    assert_eq!(agrees_with_tshark(&pcap(DataLink::ETHERNET, &fragments_of_fragments()), "fragments"), 1);
    // It does not read bare MPLS.
    for (link, frame) in links().into_iter().filter(|(link, _)| *link != 219) {
        assert_eq!(agrees_with_tshark(&pcap(link.into(), &[frame]), &format!("link type {link}")), 1);
    }
}

#[test]
fn no_frame_is_lost_in_silence_wherever_it_is_cut() {
    for (name, frame) in tunnels() {
        let cuts: Vec<_> = (0..200).map(|length| frame[..length].to_vec()).collect();
        let Unjudged { blind, .. } = unjudged(&pcap(DataLink::ETHERNET, &cuts));
        assert_eq!(Vec::from_iter(blind), [(Blind::Malformed, 200)], "{name}");
    }
}

#[test]
fn a_tunnel_on_another_port_is_read_and_a_call_on_the_port_of_a_tunnel_is_not_taken_for_one() {
    assert_eq!(on_ethernet(&[in_udp(9999, b"\x08\0\0\0\0\0\x01\0", &ethernet(0x0800, &sip()))]), (1, vec![]));
    for port in [1701, 2152, 4500, 4754, 4789, 6081, 6635, 9899] {
        assert_eq!(outline(&[udp(A, B, port, invite().bytes())]), invites(1, &[]), "{port}");
    }
}

fn fragments_of_fragments() -> Vec<Vec<u8>> {
    let outer = |(inner, id): (&Vec<u8>, u8)| fragments(&vxlan(&ethernet(0x0800, inner))[14..], id);
    fragments(&sip(), 1).iter().zip(2..).flat_map(outer).map(|packet| ethernet(0x0800, &packet)).collect()
}

#[test]
fn fragments_are_joined_inside_a_tunnel_and_around_it() {
    assert_eq!(on_ethernet(&fragments_of_fragments()), (1, vec![]));
}

#[test]
fn an_id_that_is_used_again_joins_no_two_packets() {
    let other = String::from_utf8_lossy(invite().bytes()).replacen("INVITE", "UPDATE", 1);
    let (first, second) = (fragments(&sip(), 1), fragments(&udp(A, B, 5060, other.as_bytes()), 1));
    let summaries = |frames: &[Vec<u8>]| {
        let (messages, blind) = read(&pcap(DataLink::RAW, frames));
        (messages.into_iter().map(|message| message.summary).collect::<Vec<_>>().join(" "), blind)
    };
    assert_eq!(summaries(&[&first[..], &second].concat()), ("INVITE UPDATE".into(), vec![]));
    assert_eq!(summaries(&[&first[..1], &second].concat()), ("UPDATE".into(), vec![Blind::Fragments]));
    // One frame passes each second.
    let late = [&first[..1], &vec![udp(A, B, 53, b"\r\n"); 61], &first[1..]].concat();
    assert_eq!(summaries(&late), (String::new(), vec![Blind::Fragments]));
}

#[test]
fn ipv6_extension_headers_are_read_and_a_route_ends_at_its_last_segment() {
    let last_stop: Ipv6Addr = "2001:db8::20".parse().unwrap();
    let headers =
        [&b"\x2b\0\x01\x04\0\0\0\0\x2c\x02\x04\x01\0\0\0\0"[..], &last_stop.octets(), b"\x3c\0\0\0\0\0\0\x07"];
    let packet = ipv6(0, &[&headers.concat()[..], b"\x11\0\x01\x04\0\0\0\0", &sip()[20..]].concat());
    let (messages, blind) = read(&pcap(DataLink::RAW, &[packet]));
    assert_eq!((messages[0].place.unwrap().hop.to.ip(), blind), (last_stop.into(), vec![]));
}

#[test]
fn a_length_that_is_left_to_the_network_card_is_that_of_the_frame_unless_that_is_cut() {
    let segment = tcp(0, false, invite().bytes());
    let (mut v4, mut v6) = (segment.clone(), ipv6(6, &segment[20..]));
    v4[2..4].fill(0);
    v6[4..6].fill(0);
    for packet in [v4, v6] {
        let mut file = pcap(DataLink::RAW, &[packet]);
        assert_eq!((read(&file).0.len(), read(&file).1), (1, vec![]));
        file[24 + 12..24 + 16].copy_from_slice(b"\0\x01\x01\0");
        assert_eq!((read(&file).0.len(), read(&file).1), (0, vec![Blind::Snapped]));
    }
}

#[test]
fn what_is_not_read_is_named() {
    let (noise, encrypted) = (b"\x01\x02\x03\x04 thirty-six bytes of ciphertext", Blind::Encrypted);
    for (frame, wanted) in [
        (ethernet(0x1234, noise), vec![Blind::EtherType(0x1234)]),
        (ethernet(0x1234, &sip()), vec![Blind::Wrapped, Blind::EtherType(0x1234)]),
        (ethernet(0x88e5, &after(b"\x2c", noise)), vec![encrypted(Cipher::Macsec)]),
        (ethernet(0x8864, &after(b"\x11\0\0\x01\0\x20\0\xfd", noise)), vec![Blind::PppProtocol(0xfd)]),
        (in_ip(108, b"", noise), vec![Blind::IpProtocol(108)]),
        (in_ip(50, b"", noise), vec![encrypted(Cipher::Ipsec)]),
        (in_udp(4500, b"", noise), vec![encrypted(Cipher::Ipsec)]),
        (in_udp(40_000, b"\x17\xfe\xfd", noise), vec![encrypted(Cipher::Dtls)]),
        (in_udp(40_000, b"\x04\0\0\0", &[7; 44]), vec![encrypted(Cipher::WireGuard)]),
        (in_udp(40_000, b"\x80\xc9\0\x01ssrc", &[7; 14]), vec![encrypted(Cipher::Srtp)]),
        (in_udp(9060, b"HEP3\0\x10", invite().bytes()), vec![Blind::Wrapped]),
        (in_udp(5060, b"\xf8", noise), vec![Blind::NotSip]),
    ] {
        assert_eq!(on_ethernet(&[frame]), (0, wanted));
    }
    let harmless =
        [ethernet(0x0806, noise), in_ip(1, b"\x03\x03\0\0\0\0\0\0", &sip()), in_udp(40_000, b"\x80\0", noise)];
    let Unjudged { blind, unrelated, .. } = unjudged(&pcap(DataLink::ETHERNET, &harmless));
    assert!(blind.is_empty(), "{blind:?}");
    assert_eq!(Vec::from_iter(unrelated), [(Unrelated::Rtp, 1), (Unrelated::Icmp, 1), (Unrelated::Upkeep, 1)]);
}

#[test]
fn media_that_an_sdp_says_is_encrypted_is_counted_as_srtp() {
    let sdp = "v=0\r\no=- 1 1 IN IP4 192.0.2.10\r\ns=-\r\nc=IN IP4 192.0.2.10\r\nt=0 0\r\nm=audio 9000 RTP/SAVP 0\r\n";
    let offer = Draft::from(&invite()).body("application/sdp", sdp).finish();
    let frames = [udp(A, B, 5060, offer.bytes()), udp(B, A, 9000, &[0x80; 40]), udp(A, B, 9000, &[0x80; 40])];
    assert_eq!(Vec::from_iter(unjudged(&pcap(DataLink::RAW, &frames)).blind), [(Blind::Encrypted(Cipher::Srtp), 2)]);
}

#[test]
fn nesting_is_read_up_to_its_limit_and_named_past_it() {
    let nested = |depth| (0..depth).fold(sip(), |packet, _| ipv4(4, &packet));
    // The link, then two steps for each IP header.
    let most = (MAX_LAYERS - 3) / 2;
    assert_eq!(outline(&[nested(most)]), invites(1, &[]));
    assert_eq!(outline(&[nested(most + 1), nested(2000)]), invites(0, &[Blind::TooDeep]));
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn a_frame_with_changed_headers_is_read_or_counted(seed: u64) {
        let mut random = fastrand::Rng::with_seed(seed);
        for (name, mut frame) in tunnels() {
            frame[random.usize(12..100)] = random.u8(..);
            let mut messages = 0;
            let file = pcap(DataLink::ETHERNET, &[frame]);
            let told = inspect(&file[..], &Viewpoint::default(), &mut |_| messages += 1).unwrap();
            prop_assert!(messages + told.blind.len() + told.unrelated.len() > 0, "{}", name);
        }
    }
}
