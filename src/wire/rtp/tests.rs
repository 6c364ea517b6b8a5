use codec_core::codecs::amr::{AmrPayloadCodec, AmrPayloadConfig, AmrVariant};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::amr::{self, AmrError, AmrFrame, FrameType, Layout, Mode};
use super::*;

const EFFICIENT: &str = "f16f7e71e1cfc260134fd662d8e7e23b385ba38a7a136ffaf2fffe4f272fd5a944";
const ALIGNED: &str = "f014bdf9c7873f09804d3f598b639f88ece16e8e29e84dbfebcbfff93c9cbf56a510";

fn hex(text: &str) -> Bytes {
    (0..text.len()).step_by(2).map(|at| u8::from_str_radix(&text[at..at + 2], 16).unwrap()).collect()
}

#[test]
fn sources_extension_and_padding_are_not_payload() {
    let packet = RtpPacket::parse(hex("b1e10102000000030000000400000005bede000111223344aabb0002")).unwrap();
    let wanted =
        RtpPacket { marker: true, payload_type: 97, sequence: 258, timestamp: 3, ssrc: 4, payload: hex("aabb") };
    assert_eq!(packet, wanted);
}

#[test]
fn what_is_not_rtp_is_named() {
    for (bytes, error) in [
        ("", RtpError::Truncated),
        ("8061000100000001000000", RtpError::Truncated),
        ("906100010000000100000001bede0009", RtpError::Truncated),
        ("006100010000000100000001", RtpError::Version(0)),
        ("a0610001000000010000000109", RtpError::Padding),
        ("80c9000100000001", RtpError::Rtcp),
    ] {
        assert_eq!(RtpPacket::parse(hex(bytes)), Err(error), "{bytes}");
    }
}

#[test]
fn one_frame_reads_the_same_in_both_layouts() {
    let frames = amr::unpack(&hex(EFFICIENT), Layout::BandwidthEfficient).unwrap();
    assert_eq!(
        frames,
        [AmrFrame { kind: FrameType::Speech(Mode::USUAL), good: true, data: hex(&ALIGNED[4..]).into() }]
    );
    assert_eq!(amr::pack(&frames, Layout::OctetAligned), hex(ALIGNED));
    assert_eq!(amr::pack(&frames, Layout::BandwidthEfficient), hex(EFFICIENT));
}

#[test]
fn a_faulty_payload_is_refused() {
    assert_eq!(amr::unpack(&hex(ALIGNED), Layout::BandwidthEfficient), Err(AmrError::Trailing(16)));
    assert!(amr::unpack(&hex(EFFICIENT), Layout::OctetAligned).is_err());
    assert_eq!(amr::unpack(&hex(&ALIGNED[..40]), Layout::OctetAligned), Err(AmrError::Truncated));
    assert_eq!(amr::unpack(&hex("f054"), Layout::OctetAligned), Err(AmrError::FrameType(10)));
    assert_eq!(amr::unpack(&[0xfc; 200], Layout::OctetAligned), Err(AmrError::TooManyFrames));
}

fn frame() -> impl Strategy<Value = AmrFrame> {
    let kind = (0u8..16).prop_filter_map("reserved", FrameType::from_index);
    (kind, any::<bool>(), vec(any::<u8>(), 60)).prop_map(|(kind, good, mut data)| {
        data.truncate(kind.bits().div_ceil(8));
        if let Some(last) = data.last_mut() {
            *last &= 0xff << (kind.bits().next_multiple_of(8) - kind.bits());
        }
        AmrFrame { kind, good, data }
    })
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(4867), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn packets_round_trip(marker: bool, payload_type in 96u8..128, ssrc: u32, ticks: u32, payload: Vec<u8>) {
        let packet = RtpSource::new(ssrc).packet(payload_type, ticks, marker, payload.into());
        prop_assert_eq!(RtpPacket::parse(packet.to_bytes()), Ok(packet));
    }

    #[test]
    fn payloads_round_trip_and_another_reader_agrees(frames in vec(frame(), 1..13), aligned: bool) {
        let (layout, config) = match aligned {
            true => (Layout::OctetAligned, AmrPayloadConfig::octet_aligned(AmrVariant::WideBand)),
            false => (Layout::BandwidthEfficient, AmrPayloadConfig::bandwidth_efficient(AmrVariant::WideBand)),
        };
        let payload = amr::pack(&frames, layout);
        let theirs = AmrPayloadCodec::new(config).unwrap().unpack(&payload).unwrap();
        prop_assert!(theirs.frames.iter().map(|frame| &frame.data).eq(frames.iter().map(|frame| &frame.data)));
        prop_assert_eq!(amr::unpack(&payload, layout), Ok(frames));
    }

    #[test]
    fn whatever_is_read_from_random_bytes_fits_inside_them(mut bytes in vec(any::<u8>(), 1..80)) {
        for layout in [Layout::OctetAligned, Layout::BandwidthEfficient] {
            if let Ok(frames) = amr::unpack(&bytes, layout) {
                prop_assert_eq!(amr::pack(&frames, layout).len(), bytes.len());
            }
        }
        bytes[0] = bytes[0] & 0x3f | 0x80;
        if let Ok(packet) = RtpPacket::parse(bytes.clone().into()) {
            prop_assert!(packet.payload.len() + HEADER_BYTES <= bytes.len());
        }
    }
}

#[test]
fn keep_alives_are_told_from_rtp() {
    assert!(is_keep_alive(&[]) && is_keep_alive(&[0, 1, 0, 0, 0x21, 0x12, 0xa4, 0x42]));
    assert!(!is_keep_alive(&[0x80, 1, 0, 0, 0x21, 0x12, 0xa4, 0x42]));
}
