//! The formats of capture files, and their compression.

use std::io::Write;

use super::*;
use crate::inspect::file::MAX_INTERFACES;

fn frame() -> Vec<u8> {
    ethernet(0x0800, &udp(A, B, 5060, invite().bytes()))
}

fn two_frames() -> Vec<u8> {
    pcap(DataLink::ETHERNET, &[frame(), frame()])
}

/// The number and the milliseconds of each message, and what was not judged.
fn places(file: &[u8]) -> (Vec<(u64, u128)>, Vec<Blind>) {
    let (messages, blind) = read(file);
    (messages.iter().filter_map(|message| message.place).map(|at| (at.frame, at.time.as_millis())).collect(), blind)
}

fn refusal(file: &[u8]) -> String {
    inspect(file, &Viewpoint::default(), &mut drop).unwrap_err().to_string()
}

/// Writes numbers in one byte order.
#[derive(Clone, Copy)]
struct Writer {
    is_big: bool,
}

const WRITERS: [Writer; 2] = [Writer { is_big: false }, Writer { is_big: true }];

impl Writer {
    fn words(self, words: &[u32]) -> Vec<u8> {
        words.iter().flat_map(|word| if self.is_big { word.to_be_bytes() } else { word.to_le_bytes() }).collect()
    }

    /// Two half words as one.
    fn pair(self, first: u32, second: u32) -> u32 {
        if self.is_big { first << 16 | second } else { second << 16 | first }
    }

    fn option(self, code: u32, value: &[u8]) -> Vec<u8> {
        [self.words(&[self.pair(code, value.len() as u32)]), padded(value)].concat()
    }

    fn block(self, kind: u32, words: &[u32], rest: &[u8]) -> Vec<u8> {
        let length = (12 + 4 * words.len() + padded(rest).len()) as u32;
        [self.words(&[kind, length]), self.words(words), padded(rest), self.words(&[length])].concat()
    }

    fn section(self, options: &[u8]) -> Vec<u8> {
        self.block(0x0a0d_0d0a, &[0x1a2b_3c4d, self.pair(1, 0), !0, !0], options)
    }

    fn interface(self, link: u32, options: &[u8]) -> Vec<u8> {
        self.block(1, &[self.pair(link, 0), 0], options)
    }

    fn packet(self, interface: u32, ticks: u32, data: &[u8], options: &[u8]) -> Vec<u8> {
        let length = data.len() as u32;
        self.block(6, &[interface, 0, ticks, length, length], &[&padded(data), options].concat())
    }
}

fn padded(bytes: &[u8]) -> Vec<u8> {
    [bytes, &[0; 3][..(4 - bytes.len() % 4) % 4]].concat()
}

#[test]
fn every_variant_of_pcap_is_read_in_both_byte_orders_and_when_files_are_joined() {
    let length = frame().len() as u32;
    for writer in WRITERS {
        for (magic, ticks_per_milli, file_extra, record_extra) in [
            (0xa1b2_c3d4, 1000, 0, 0),
            (0xa1b2_c3d4, 1000, 0, 4),
            (0xa1b2_c3d4, 1000, 0, 8),
            (0xa1b2_3c4d, 1_000_000, 0, 0),
            (0xa1b2_cd34, 1000, 0, 8),
            (0xa1b2_cd34, 1000, 0, 12),
            (0x1c00_01ab, 1000, 4, 0),
            (0x1c00_01ac, 1_000_000, 4, 0),
        ] {
            let header = [writer.words(&[magic, writer.pair(2, 4), 0, 0, 65_535, 0x2400_0001]), vec![0; file_extra]];
            let record = |millis: u32| {
                [writer.words(&[9, millis * ticks_per_milli, length, length]), vec![0; record_extra], frame()].concat()
            };
            let file = [header.concat(), record(0), record(250)].concat();
            assert_eq!(places(&file), (vec![(1, 0), (2, 250)], vec![]), "{magic:x} with {record_extra}");
            if record_extra == 0 {
                assert_eq!(read(&file.repeat(2)).0.len(), 4, "{magic:x}");
            }
        }
    }
}

/// Two sections in opposite byte orders, with Latin-1 texts and every kind of packet block.
fn mixed_pcapng() -> Vec<u8> {
    let ([little, big], length) = (WRITERS, frame().len() as u32);
    let latin = |writer: Writer, code| writer.option(code, b"r\xe9seau");
    [
        little.section(&latin(little, 3)),
        little.interface(1, &latin(little, 3)),
        little.interface(101, &little.option(9, &[0x80 | 10])),
        little.packet(0, 0, &frame(), &latin(little, 1)),
        little.block(0xbad, &[32_473], b"custom"),
        little.packet(1, 512, &frame()[14..], b""),
        little.block(0x1234, &[], b"unknown"),
        big.section(b""),
        big.interface(1, &[big.option(9, &[3]), big.option(14, &2_u64.to_be_bytes())].concat()),
        big.block(2, &[0, 0, 7, length, length], &frame()),
        big.block(3, &[length], &frame()),
        big.block(5, &[0, 0, 0], &big.option(5, &3_u64.to_be_bytes())),
        big.block(5, &[0, 0, 0], &big.option(5, &4_u64.to_be_bytes())),
    ]
    .concat()
}

#[test]
fn pcapng_is_read_whatever_its_sections_interfaces_and_texts() {
    assert_eq!(places(&mixed_pcapng()).0, [(1, 0), (3, 500), (4, 2007), (5, 2007)]);
    let Unjudged { blind, unrelated, .. } = unjudged(&mixed_pcapng());
    assert_eq!(
        (Vec::from_iter(blind), Vec::from_iter(unrelated)),
        (vec![(Blind::Dropped, 4)], vec![(Unrelated::Record, 1)])
    );
}

#[test]
fn past_a_limit_of_the_format_the_reading_ends_and_names_it() {
    let writer = WRITERS[0];
    let start = [writer.section(b""), writer.interface(1, b""), writer.packet(0, 0, &frame(), b"")].concat();
    let then = |rest: &[u8]| read(&[&start, rest].concat()).1;
    assert_eq!(then(&writer.words(&[6, u32::MAX - 3])), [Blind::OversizedAfter(1)]);
    assert_eq!(then(&writer.block(10, &[], &vec![0; 2 << 20])), []);
    assert_eq!(then(&writer.interface(1, b"").repeat(MAX_INTERFACES)), [Blind::InterfacesAfter(1)]);
    assert_eq!(then(&writer.packet(1, 0, &frame(), b"")), [Blind::DamagedAfter(1)]);
    assert_eq!(read(&[two_frames(), vec![0x7f; 16]].concat()).1, [Blind::OversizedAfter(2)]);
    assert_eq!(refusal(&two_frames()[..20]), "the capture's header cannot be read: it is cut short");
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn lz4(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = lz4_flex::frame::FrameEncoder::new(Vec::new());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn zstd(bytes: &[u8]) -> Vec<u8> {
    let frame = ruzstd::encoding::compress_to_vec(bytes, ruzstd::encoding::CompressionLevel::Fastest);
    [&b"\x50\x2a\x4d\x18\x04\0\0\0skip"[..], &frame].concat()
}

#[test]
fn compressed_files_are_read_in_one_piece_or_several_and_as_far_as_they_go() {
    let file = two_frames();
    let (start, rest) = file.split_at(24 + 16 + frame().len());
    for pack in [gzip, lz4, zstd] {
        assert_eq!(places(&pack(&file)), places(&file));
        assert_eq!(places(&[pack(start), pack(rest)].concat()), places(&file));
        assert_eq!(places(&[&pack(start), &pack(rest)[..60]].concat()), (vec![(1, 0)], vec![Blind::DamagedAfter(1)]));
        assert_eq!(read(&pack(invite().bytes())).0[0].summary, "INVITE");
    }
    assert_eq!(places(&gzip(&lz4(&zstd(&file)))), places(&file));
    assert!(refusal(&gzip(&gzip(&gzip(&gzip(&file))))).contains("limit of 3 times over"));
    assert!(refusal(b"\x1f\x8b and no more of gzip").starts_with("it cannot be unpacked"));
}

#[test]
fn a_file_that_unpacks_without_end_is_given_up() {
    let writer = WRITERS[0];
    let start = [writer.section(b""), writer.interface(1, b""), writer.packet(0, 0, &frame(), b"")].concat();
    let blank = gzip(&writer.block(0x1234, &[], &vec![0; 1 << 18]));
    assert_eq!(places(&[gzip(&start), blank.repeat(4000)].concat()), (vec![(1, 0)], vec![Blind::ExpansionAfter(1)]));
    assert!(refusal(&blank.repeat(4000)).contains("larger than the limit"));
}

#[test]
fn other_containers_are_refused_by_name_and_never_judged_as_a_message() {
    for (start, name) in [
        (&b"\xfd7zXZ\0"[..], "xz"),
        (b"BZh9", "bzip2"),
        (b"PK\x03\x04", "zip"),
        (b"snoop\0\0\0", "snoop; `editcap"),
        (b"GMBU", "Network Monitor"),
        (b"\x01\x02\0\0 of no known kind ", "none of pcap"),
    ] {
        let said = refusal(&[start, invite().bytes()].concat());
        assert!(said.contains(name), "{said}");
    }
}

#[test]
#[ignore = "needs tshark and editcap"]
fn what_wireshark_writes_is_read_as_it_reads_it() {
    assert_eq!(agrees_with_tshark(&mixed_pcapng(), "mixed pcapng"), 4);
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("in"), two_frames()).unwrap();
    let formats = ["pcap", "nsecpcap", "modpcap", "nokiapcap", "rh6_1pcap", "suse6_3pcap", "pcapng"];
    let conversions = formats.map(|format| format!("editcap -F {format} in out"));
    for line in conversions.iter().map(String::as_str).chain(["tshark -r in -U OSI~layer~7 -w out"]) {
        wireshark(folder.path(), line);
        let file = std::fs::read(folder.path().join("out")).unwrap();
        assert_eq!(places(&file), places(&two_frames()), "{line}");
        assert_eq!(read(&file).0[0].place, read(&two_frames()).0[0].place, "{line}");
    }
}

#[test]
fn sip_that_wireshark_has_exported_is_read() {
    let tags = b"\0\x0c\0\x04sip\0\0\x14\0\x04\xc0\0\x02\x0a\0\x18\0\x04\0\0\0\x02\0\x19\0\x04\0\0\x13\xc5\0\0\0\0";
    let (messages, blind) = read(&pcap(252.into(), &[[tags, invite().bytes()].concat(), b"\0\0\0\0".to_vec()]));
    assert_eq!(messages[0].place.unwrap().hop.from.to_string(), "192.0.2.10:5061");
    assert_eq!((messages.len(), blind), (1, vec![Blind::LinkType(252)]));
}
