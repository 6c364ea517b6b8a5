//! Imperfect TCP streams, WebSocket and SCTP.

use super::*;
use crate::result::Carrier;

fn one() -> (Vec<u8>, u32) {
    (invite().bytes().to_vec(), invite().bytes().len() as u32)
}

fn ack(number: u32) -> Vec<u8> {
    let mut packet = Vec::new();
    PacketBuilder::ipv4(B, A, 64).tcp(5070, 40_000, 1, 1000).ack(number).write(&mut packet, b"").unwrap();
    packet
}

#[test]
fn a_message_is_found_behind_a_body_that_has_no_last_line_break() {
    let (one, _) = one();
    for tail in [&b"</mcpttinfo>"[..], b"text", b"VITE sip:a SIP/2.0\r\nTo: a\r\n\r\n", b"SIP/2.0 200 OK\r\n"] {
        let stream = [tail, &one, &one].concat();
        assert_eq!(outline(&[tcp(7, false, &stream)]), invites(2, &[Blind::LateStart]), "{}", tail.escape_ascii());
    }
}

#[test]
fn segments_that_overtake_each_other_at_the_start_of_a_capture_are_all_read() {
    let (one, len) = one();
    assert_eq!(outline(&[tcp(500, false, &one[500..]), tcp(0, false, &one[..500])]), invites(1, &[]));
    assert_eq!(outline(&[tcp(len, false, &one), tcp(0, false, &one), tcp(0, false, &one)]), invites(2, &[]));
    assert_eq!(
        outline(&[tcp(501, false, &one[500..]), tcp(0, true, b""), tcp(1, false, &one[..500])]),
        invites(1, &[])
    );
}

#[test]
fn keep_alives_are_no_loss_and_no_fault() {
    let (one, len) = one();
    let probe = |due: u32| tcp(due - 1, false, b"\0");
    let frames = [probe(10), tcp(10, false, &one), probe(10 + len), tcp(10 + len, false, b"\r\n\r\n"), ack(14 + len)];
    assert_eq!(outline(&[&frames[..], &[tcp(14 + len, false, &one)]].concat()), invites(2, &[]));
}

#[test]
fn a_loss_is_told_wherever_it_is() {
    let (one, len) = one();
    assert_eq!(outline(&[tcp(0, false, &one), ack(len + 1)]), invites(1, &[]));
    assert_eq!(outline(&[tcp(0, false, &one), ack(2 * len)]), invites(1, &[Blind::Gap]));
    assert_eq!(outline(&[tcp(0, false, &one), tcp(2 * len, false, b"")]), invites(1, &[Blind::Gap]));
    assert_eq!(outline(&[tcp(0, true, b""), tcp(1 + len, false, &one)]), invites(1, &[Blind::Gap]));
    assert_eq!(outline(&[tcp(40, false, &one[40..])]), invites(0, &[Blind::LateStart]));
    assert_eq!(
        outline(&[tcp(0, false, &one[..one.iter().position(|byte| *byte == b'\r').unwrap()])]).1,
        [Blind::Unfinished]
    );
}

#[test]
fn a_port_that_is_used_again_begins_a_new_stream_with_or_without_its_handshake() {
    let (one, _) = one();
    let connection = [tcp(7, true, b""), tcp(7, true, b""), tcp(8, false, &one)];
    assert_eq!(outline(&[connection.clone(), connection.clone()].concat()), invites(2, &[]));
    for sequence in [1 << 30, 3 << 30, 0] {
        assert_eq!(outline(&[&connection[..], &[tcp(sequence, false, &one)]].concat()), invites(2, &[]), "{sequence}");
    }
}

#[test]
fn a_gap_is_given_up_when_too_much_waits_behind_it() {
    let ((one, len), padding) = (one(), vec![b'x'; 60_000]);
    let mut frames = vec![tcp(0, false, &one), tcp(2 * len, false, &one)];
    frames.extend((0..20).map(|index| tcp(4 * len + index * 60_000, false, &padding)));
    frames.push(udp(A, B, 5060, &one));
    let (messages, blind) = read(&pcap(DataLink::RAW, &frames));
    let numbers: Vec<_> = messages.iter().map(|message| message.place.unwrap().frame).collect();
    assert_eq!((numbers, blind), (vec![1, 2, 23], vec![Blind::Gap]));
}

#[test]
fn sip_that_another_protocol_quotes_is_named_and_is_no_fault() {
    let quoted = [&b"HEP3\0\x10"[..], invite().bytes()].concat().repeat(2);
    assert_eq!(outline(&[tcp(0, true, b""), tcp(1, false, &quoted)]), invites(0, &[Blind::Wrapped]));
    assert_eq!(outline(&[tcp(1, false, &quoted)]), invites(1, &[Blind::Wrapped, Blind::LateStart]));
    assert_eq!(
        outline(&[tcp(0, false, b"\x9c the end of a record"), tcp(21, false, b"\x17\x03\x03\0\x01a")]).1,
        [Blind::Tls]
    );
}

fn websocket_frame(flags: u8, payload: &[u8]) -> Vec<u8> {
    let masked: Vec<u8> = payload.iter().zip(b"mask".iter().cycle()).map(|(byte, mask)| byte ^ mask).collect();
    [&[flags, 0xfe][..], &(payload.len() as u16).to_be_bytes(), b"mask", &masked].concat()
}

#[test]
fn websocket_is_read_with_or_without_its_handshake() {
    let ((one, _), frame) = (one(), websocket_frame);
    let head = b"GET / HTTP/1.1\r\nUpgrade: websocket\r\nSec-WebSocket-Protocol: sip\r\n\r\n".to_vec();
    let frames = [frame(0x81, &one), frame(0x01, &one[..300]), frame(0x89, b"ping"), frame(0x80, &one[300..])].concat();
    let stream = [head.clone(), frames.clone()].concat();
    let mut segments = vec![tcp(0, true, b"")];
    segments.extend(stream.chunks(97).zip((1..).step_by(97)).map(|(piece, sequence)| tcp(sequence, false, piece)));
    assert_eq!(outline(&segments), invites(2, &[]));
    assert_eq!(outline(&[tcp(0, false, &frames)]), invites(2, &[]));

    let after_head = |rest: &[u8]| outline(&[tcp(0, true, b""), tcp(1, false, &[&head, rest].concat())]);
    assert_eq!(after_head(&[frame(0xc1, b"deflated"), frame(0x81, &one)].concat()), invites(1, &[Blind::WebSocket]));
    assert_eq!(after_head(b"\x81\x7f\xff\xff\xff\xff\xff\xff\xff\xff"), invites(0, &[Blind::WebSocket]));
    assert_eq!(after_head(&frames[..100]), invites(0, &[Blind::Unfinished]));
}

/// With the number, flags and bytes of each DATA chunk.
fn sctp(port: u16, chunks: &[(u32, u8, &[u8])]) -> Vec<u8> {
    let mut packet = [&port.to_be_bytes()[..], &port.to_be_bytes(), b"tag!\0\0\0\0"].concat();
    for (number, flags, data) in chunks {
        let length = (16 + data.len() as u16).to_be_bytes();
        packet.extend([&[0, *flags][..], &length, &number.to_be_bytes(), &[0; 8], data].concat());
        packet.resize(packet.len().next_multiple_of(4), 0);
    }
    ipv4(132, &packet)
}

#[test]
fn sctp_is_read_in_any_order_and_with_repeats_and_its_gaps_are_told() {
    let (one, _) = one();
    let (whole, start, end) = ((u32::MAX, 3, &one[..]), (0, 2, &one[..301]), (1, 1, &one[301..]));
    let frames = [sctp(5070, &[end]), sctp(5070, &[whole, start]), sctp(5070, &[whole, start, end])];
    assert_eq!(outline(&frames), invites(2, &[]));
    assert_eq!(read(&pcap(DataLink::RAW, &frames)).0[0].place.unwrap().hop.transport, Carrier::Sctp);
    assert_eq!(outline(&[sctp(5070, &[whole, end])]), invites(1, &[Blind::SctpGap]));
    assert_eq!(outline(&[sctp(5070, &[whole, (5, 3, &one)])]), invites(2, &[Blind::SctpGap]));
    let other = unjudged(&pcap(DataLink::RAW, &[sctp(3868, &[(0, 3, b"Diameter")])]));
    assert_eq!(Vec::from_iter(other.unrelated), [(Unrelated::Sctp, 1)]);

    let endless: Vec<_> =
        (0..20).map(|number| sctp(5060, &[(number, 2 * u8::from(number == 0), &[b'x'; 60_000])])).collect();
    assert_eq!(outline(&[&endless[..], &[sctp(5060, &[(20, 1, b"x")])]].concat()), invites(0, &[Blind::SctpGap]));
}

#[test]
fn an_sctp_message_is_given_up_past_the_bound_on_chunks() {
    let (one, _) = one();
    let with_end_after = |waiting: u32| {
        let middle = (1..waiting).map(|number| sctp(5060, &[(number, 0, &one[300..301])]));
        let (start, end) = (sctp(5060, &[(0, 2, &one[..300])]), sctp(5060, &[(waiting, 1, &one[301..])]));
        let frames: Vec<_> = [start].into_iter().chain(middle).chain([end]).collect();
        let (messages, blind) = outline(&frames);
        (messages.len(), blind)
    };
    assert_eq!([1024, 1025].map(with_end_after), [(1, vec![]), (0, vec![Blind::SctpGap])]);
}

#[test]
#[ignore = "needs tshark"]
fn tshark_finds_sip_in_the_same_segments() {
    let (one, len) = one();
    let sctp = [sctp(5060, &[(1, 3, &one)]), sctp(5060, &[(2, 2, &one[..300])]), sctp(5060, &[(3, 1, &one[300..])])];
    assert_eq!(agrees_with_tshark(&pcap(DataLink::RAW, &sctp), "SCTP"), 2);
    let mut offloaded = tcp(1 + len, false, &one);
    offloaded[2..4].fill(0);
    let stream = [tcp(0, true, b""), tcp(1, false, &one[..300]), tcp(301, false, &one[300..]), offloaded];
    assert_eq!(agrees_with_tshark(&pcap(DataLink::RAW, &stream), "TCP"), 2);
}
