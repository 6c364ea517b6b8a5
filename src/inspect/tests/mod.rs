mod files;
mod keys;
mod layers;
mod transports;

use std::borrow::Cow;
use std::net::Ipv6Addr;

use etherparse::{IpFragOffset, IpNumber, Ipv4Header, Ipv6FragmentHeader, Ipv6Header, PacketBuilder, UdpHeader};
use pcap_file::DataLink;
use pcap_file::pcap::{PcapHeader, PcapPacket, PcapWriter};
use pcap_file::pcapng::PcapNgWriter;
use pcap_file::pcapng::blocks::enhanced_packet::EnhancedPacketBlock;
use pcap_file::pcapng::blocks::interface_description::InterfaceDescriptionBlock;
use proptest::prelude::*;

use super::*;
use crate::wire::examples::{invite, seeded};
use crate::wire::sip::{Draft, Header};

const A: [u8; 4] = [192, 0, 2, 10];
const B: [u8; 4] = [192, 0, 2, 20];

fn udp(from: [u8; 4], to: [u8; 4], port: u16, payload: &[u8]) -> Vec<u8> {
    let mut packet = Vec::new();
    PacketBuilder::ipv4(from, to, 64).udp(port, port).write(&mut packet, payload).unwrap();
    packet
}

fn tcp(sequence: u32, syn: bool, payload: &[u8]) -> Vec<u8> {
    let builder = PacketBuilder::ipv4(A, B, 64).tcp(40_000, 5070, sequence, 1000);
    let mut packet = Vec::new();
    if syn { builder.syn() } else { builder }.write(&mut packet, payload).unwrap();
    packet
}

fn pcap(datalink: DataLink, frames: &[Vec<u8>]) -> Vec<u8> {
    let mut writer = PcapWriter::with_header(Vec::new(), PcapHeader { datalink, ..PcapHeader::default() }).unwrap();
    for (frame, second) in frames.iter().zip(100..) {
        writer
            .write_packet(&PcapPacket::new(Duration::from_secs(second), frame.len() as u32, &frame[..]).unwrap())
            .unwrap();
    }
    writer.into_inner()
}

fn read(file: &[u8]) -> (Vec<Inspected>, Vec<Blind>) {
    let mut messages = Vec::new();
    let blind = inspect(file, &Viewpoint::default(), &mut |message| messages.push(message)).unwrap().blind;
    (messages, blind.into_keys().collect())
}

fn unjudged(file: &[u8]) -> Unjudged {
    inspect(file, &Viewpoint::default(), &mut drop).unwrap()
}

fn invites(count: usize, blind: &[Blind]) -> (Vec<String>, Vec<Blind>) {
    (vec!["INVITE".into(); count], blind.to_vec())
}

fn ipv4(protocol: u8, payload: &[u8]) -> Vec<u8> {
    [&Ipv4Header::new(payload.len() as u16, 64, IpNumber(protocol), A, B).unwrap().to_bytes()[..], payload].concat()
}

fn ethernet(ether_type: u16, payload: &[u8]) -> Vec<u8> {
    [&b"\x02aaaaa\x02bbbbb"[..], &ether_type.to_be_bytes(), payload].concat()
}

/// What one of Wireshark's programs prints, run in a folder. A tilde stands for a space inside an argument.
fn wireshark(folder: &std::path::Path, line: &str) -> String {
    let mut words = line.split(' ').map(|word| word.replace('~', " "));
    let output = std::process::Command::new(words.next().unwrap()).args(words).current_dir(folder).output().unwrap();
    assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// Checks that tshark finds SIP in the same frames, and returns their number.
fn agrees_with_tshark(file: &[u8], name: &str) -> usize {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("in"), file).unwrap();
    let options = "-o esp.enable_null_encryption_decode_heuristic:TRUE -o tcp.reassemble_out_of_order:TRUE \
                   -o sctp.reassembly:TRUE -d udp.port==8472,vxlan";
    let theirs = wireshark(folder.path(), &format!("tshark -r in {options} -Y sip -T fields -e frame.number"));
    let ours: Vec<_> = read(file).0.iter().map(|message| message.place.unwrap().frame.to_string()).collect();
    assert_eq!(ours, theirs.lines().collect::<Vec<_>>(), "{name}");
    ours.len()
}

/// Each message's summary, followed by the rules that it breaks.
fn outline(frames: &[Vec<u8>]) -> (Vec<String>, Vec<Blind>) {
    let (messages, blind) = read(&pcap(DataLink::RAW, frames));
    let line = |message: &Inspected| {
        message.findings.iter().fold(message.summary.clone(), |line, f| format!("{line} {}", f.rule))
    };
    (messages.iter().map(line).collect(), blind)
}

#[test]
fn reads_every_link_layer() {
    let ip = udp(A, B, 5060, invite().bytes());
    let links: [(_, &[u8]); 7] = [
        (DataLink::RAW, b""),
        (DataLink::NULL, b"\x02\0\0\0"),
        (DataLink::ETHERNET, b"aaaaaabbbbbb\x08\0"),
        (DataLink::ETHERNET, b"aaaaaabbbbbb\x81\0\0\x07\x08\0"),
        (DataLink::ETHERNET, b"aaaaaabbbbbb\x88\xa8\0\x01\x81\0\0\x07\x08\0"),
        (DataLink::LINUX_SLL, b"\0\0\x03\x04\0\x06aaaaaa\0\0\x08\0"),
        (DataLink::LINUX_SLL2, b"\x08\0\0\0\0\0\0\x01\x03\x04\0\x06aaaaaa\0\0"),
    ];
    let mut writer = PcapNgWriter::new(Vec::new()).unwrap();
    for ((link, header), interface_id) in links.into_iter().zip(0..) {
        let frame = [header, &ip].concat();
        let (messages, blind) = read(&pcap(link, std::slice::from_ref(&frame)));
        assert_eq!((&messages[0].bytes[..], blind), (invite().bytes(), vec![]), "{link:?}");
        assert_eq!(messages[0].place.unwrap().hop.to.to_string(), "192.0.2.20:5060");
        writer.write_pcapng_block(InterfaceDescriptionBlock::new(link, 0)).unwrap();
        let packet = EnhancedPacketBlock {
            interface_id,
            original_len: frame.len() as u32,
            data: Cow::Owned(frame),
            ..Default::default()
        };
        writer.write_pcapng_block(packet).unwrap();
    }
    let frames: Vec<_> = read(&writer.into_inner()).0.iter().map(|message| message.place.unwrap().frame).collect();
    assert_eq!(frames, [1, 2, 3, 4, 5, 6, 7]);
    assert_eq!(read(&pcap(DataLink::FDDI, &[ip])).1, [Blind::LinkType(10)]);
}

#[test]
fn joins_fragments_of_both_ip_versions_in_any_order() {
    let header = UdpHeader::without_ipv4_checksum(5060, 5060, invite().bytes().len()).unwrap();
    let datagram = [&header.to_bytes()[..], invite().bytes()].concat();
    let (mut v4, mut v6) = (Vec::new(), Vec::new());
    for (index, piece) in datagram.chunks(400).enumerate().rev() {
        let (offset, more) = (IpFragOffset::try_new(index as u16 * 50).unwrap(), (index + 1) * 400 < datagram.len());
        let mut ip = Ipv4Header::new(piece.len() as u16, 64, IpNumber::UDP, A, B).unwrap();
        (ip.fragment_offset, ip.more_fragments, ip.dont_fragment) = (offset, more, false);
        v4.push([&ip.to_bytes()[..], piece].concat());
        let (source, destination) = (Ipv6Addr::LOCALHOST.octets(), Ipv6Addr::LOCALHOST.octets());
        let (payload_length, next_header) = (piece.len() as u16 + 8, IpNumber::IPV6_FRAGMENTATION_HEADER);
        let ip = Ipv6Header { payload_length, next_header, source, destination, ..Default::default() };
        v6.push(
            [&ip.to_bytes()[..], &Ipv6FragmentHeader::new(IpNumber::UDP, offset, more, 7).to_bytes(), piece].concat(),
        );
    }
    for fragments in [v4, v6] {
        assert_eq!(outline(&fragments), (vec!["INVITE".into()], vec![]));
        let mirrored: Vec<_> = fragments.iter().flat_map(|fragment| [fragment.clone(), fragment.clone()]).collect();
        assert_eq!(outline(&mirrored), (vec!["INVITE".into()], vec![]));
        assert_eq!(outline(&fragments[1..]), (vec![], vec![Blind::Fragments]));
    }
}

#[test]
fn finds_the_next_message_after_a_late_start_or_a_gap() {
    let one = invite().bytes().to_vec();
    let len = one.len() as u32;
    let late = [tcp(100, false, &one[100..]), tcp(len, false, &one)];
    assert_eq!(outline(&late), (vec!["INVITE".into()], vec![Blind::LateStart]));
    let gap = [tcp(0, false, &one), tcp(len + 100, false, &one[100..]), tcp(2 * len, false, &one)];
    assert_eq!(outline(&gap), (vec!["INVITE".into(); 2], vec![Blind::Gap]));
    assert_eq!(outline(&[tcp(0, false, &one[..500])]), (vec![], vec![Blind::Unfinished]));
    let reused_port = [tcp(7, true, b""), tcp(8, false, &one), tcp(3, true, b""), tcp(4, false, &one)];
    assert_eq!(outline(&reused_port), (vec!["INVITE".into(); 2], vec![]));
}

#[test]
fn other_protocols_are_passed_over_but_garbage_among_sip_is_not() {
    let others = [
        udp(A, B, 53, b"\x12\x34 query"),
        udp(A, B, 514, b"<13>got BYE sip:a SIP/2.0 at noon"),
        tcp(0, false, b"GET / HTTP/1.1\r\n\r\n"),
    ];
    assert_eq!(outline(&others), (vec![], vec![]));
    let counted = unjudged(&pcap(DataLink::RAW, &others)).unrelated;
    assert_eq!(Vec::from_iter(counted), [(Unrelated::Udp, 2), (Unrelated::Tcp, 1)]);
    assert_eq!(outline(&[tcp(0, false, b"\x16\x03\x01\0\x05hello")]), (vec![], vec![Blind::Tls]));
    let wanted = (vec!["INVITE".into(), "unreadable SIP sip.syntax.start-line".into()], vec![]);
    assert_eq!(
        outline(&[udp(A, B, 5060, invite().bytes()), udp(A, B, 5060, b"\r\n\r\n"), udp(A, B, 5060, b"junk")]),
        wanted
    );
    assert_eq!(outline(&[udp(A, B, 5060, invite().bytes()), udp(B, A, 5060, b"junk")]), wanted);
    assert_eq!(outline(&[tcp(0, false, &[invite().bytes(), &b"junk\r\nmore\r\n"[..]].concat())]), wanted);
}

#[test]
fn floor_control_is_found_by_its_name_or_by_the_port_in_the_sdp() {
    let request = udp(B, A, 40_002, &floor::Message::new(floor::Kind::Request, 1).encode());
    let broken = udp(B, A, 40_002, b"\x80\xcc\x00\x09 no name");
    assert_eq!(outline(&[request, broken.clone()]).0, ["Floor Request"]);
    assert_eq!(
        outline(&[udp(A, B, 5060, invite().bytes()), broken]).0,
        ["INVITE", "unreadable floor control floor.syntax.length"]
    );
}

#[test]
fn a_response_is_judged_against_its_request() {
    let sdp = "v=0\r\no=- 1 1 IN IP4 192.0.2.20\r\ns=-\r\nc=IN IP4 192.0.2.20\r\nt=0 0\r\nm=audio 9000 RTP/AVP 0\r\n";
    let response = Draft::response_to(&invite(), 200, Some("b"))
        .set(Header::CallId, "other")
        .body("application/sdp", sdp)
        .finish();
    let (lines, _) = outline(&[udp(A, B, 5060, invite().bytes()), udp(B, A, 5060, response.bytes())]);
    assert_eq!(lines[1], "200 OK (INVITE) sip.response.echo sip.response.contact sdp.answer.streams sdp.answer.codec");
}

#[test]
fn a_cut_capture_keeps_its_whole_frames_and_says_so() {
    let frame = udp(A, B, 5060, invite().bytes());
    let file = pcap(DataLink::RAW, &[frame.clone(), frame.clone()]);
    let (messages, blind) = read(&file[..file.len() - 10]);
    assert_eq!((messages.len(), blind), (1, vec![Blind::DamagedAfter(1)]));

    let mut writer =
        PcapWriter::with_header(Vec::new(), PcapHeader { datalink: DataLink::RAW, ..Default::default() }).unwrap();
    writer.write_packet(&PcapPacket::new(Duration::ZERO, frame.len() as u32, &frame[..96]).unwrap()).unwrap();
    let (messages, blind) = read(&writer.into_inner());
    assert_eq!((messages.len(), blind), (0, vec![Blind::Snapped]));
}

#[test]
fn files_as_editors_save_them_give_the_same_result() {
    let texts = [str::from_utf8(invite().bytes()).unwrap().to_owned(), "v=0\r\ns=-\r\n".into(), "<mcpttinfo/>".into()];
    for (text, kind) in texts.iter().zip([MessageKind::Sip, MessageKind::Sdp, MessageKind::Xml]) {
        let marked = format!("\u{feff}{text}");
        let plain = read(text.as_bytes()).0.remove(0);
        assert_eq!(plain.kind, kind);
        for saved in [marked.clone().into_bytes(), marked.encode_utf16().flat_map(u16::to_le_bytes).collect()] {
            let message = read(&saved).0.remove(0);
            assert_eq!((message.kind, &message.findings), (kind, &plain.findings));
        }
    }
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn tcp_segments_in_any_order_and_repeated_give_the_same_messages(size in 20..900_usize, seed: u64, first in u32::MAX - 3000..) {
        let stream = [invite().bytes(), &b"\r\n\r\n"[..], invite().bytes()].concat();
        let segment = |(index, piece): (usize, &[u8])| tcp(first.wrapping_add(1 + (index * size) as u32), false, piece);
        let mut segments: Vec<_> = stream.chunks(size).enumerate().map(segment).collect();
        segments.extend_from_within(..2);
        segments.push(tcp(first.wrapping_add(11), false, &stream[10..1000]));
        fastrand::Rng::with_seed(seed).shuffle(&mut segments);
        segments.insert(0, tcp(first, true, b""));
        prop_assert_eq!(outline(&segments), (vec!["INVITE".into(); 2], vec![]));
    }
}
