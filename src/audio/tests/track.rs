use codec_core::codecs::amr::AmrCodec;
use codec_core::types::{CodecConfig, FrameKind, VariableRateCodec};

use super::*;
use crate::audio::level::rms;
use crate::audio::speech::voice;
use crate::audio::track::MAX_TRACKS;
use crate::wire::rtp::amr::{self, AmrFrame, FrameType, Layout, Mode};

fn second_of_speech() -> Vec<TimedPacket> {
    arrivals(&voice(0).payloads(Codec::AMR_WB)[..50], Codec::AMR_WB, 1, ms(100))
}

#[test]
fn reordering_duplicates_and_wrapping_numbers_change_nothing() {
    let orderly = second_of_speech();
    let mut disorderly = orderly.clone();
    for (arrival, frame) in disorderly.iter_mut().zip(0u16..) {
        arrival.packet.sequence = frame.wrapping_sub(20);
        arrival.packet.timestamp = (u32::from(frame) * 320).wrapping_sub(3200);
    }
    disorderly.swap(0, 1);
    disorderly.swap(19, 22);
    disorderly.insert(31, disorderly[29].clone());
    let [track] = &tracks(&disorderly)[..] else { panic!("one track") };
    assert_eq!(track.sound, mix_of(&orderly));
    assert_eq!((track.reception.received, track.reception.lost), (50, 0));
    assert!(track.start.abs_diff(ms(100)) < ms(1));
}

#[test]
fn lost_packets_are_counted_and_keep_their_place() {
    let mut packets = second_of_speech();
    packets.drain(10..15);
    let track = &tracks(&packets)[0];
    assert_eq!((track.sound.len(), track.reception.received, track.reception.lost), (16_000, 45, 5));
}

#[test]
fn packets_of_other_payload_types_are_not_loss_and_hide_none() {
    let mut packets = second_of_speech();
    for event in [0, 20, 21, 22, 49] {
        packets[event].codec = None;
    }
    let counts = |packets: &[TimedPacket]| {
        let [track] = &tracks(packets)[..] else { panic!("one track") };
        (track.reception.received, track.reception.lost)
    };
    assert_eq!(counts(&packets), (48, 0));
    packets[20].packet.ssrc += 1;
    packets[21] = packets[22].clone();
    assert_eq!(counts(&packets), (46, 2));
}

#[test]
fn jitter_approaches_the_variation_in_delay() {
    let mut packets = second_of_speech();
    assert!(tracks(&packets)[0].reception.jitter < ms(1));
    packets.iter_mut().step_by(2).for_each(|arrival| arrival.at += ms(10));
    assert!((ms(9)..ms(10)).contains(&tracks(&packets)[0].reception.jitter));
}

#[test]
fn several_frames_in_a_packet_give_the_same_sound() {
    let single = second_of_speech();
    let bundle = |group: &[TimedPacket]| {
        let unpack = |arrival: &TimedPacket| amr::unpack(&arrival.packet.payload, Layout::BandwidthEfficient).unwrap();
        let mut first = group[0].clone();
        first.packet.payload =
            amr::pack(&group.iter().flat_map(unpack).collect::<Vec<_>>(), Layout::BandwidthEfficient);
        first
    };
    assert_eq!(mix_of(&single.chunks(12).map(bundle).collect::<Vec<_>>()), mix_of(&single));
}

#[test]
fn packets_that_are_not_full_distort_neither_delay_nor_jitter() {
    let single = arrivals(&voice(0).payloads(Codec::AMR_WB), Codec::AMR_WB, 1, ms(100));
    let spurts = [0..12, 12..24, 24..25, 32..33, 47..48, 48..60, 60..72, 72..75, 96..108, 108..109];
    for waits_for_its_turn in [false, true] {
        let bundle = |(frames, sequence): (&std::ops::Range<usize>, u16)| {
            let unpack = |one: &TimedPacket| amr::unpack(&one.packet.payload, Layout::BandwidthEfficient).unwrap();
            let content: Vec<_> = single[frames.clone()].iter().flat_map(unpack).collect();
            let leaves = if waits_for_its_turn { frames.end.next_multiple_of(12) } else { frames.end };
            let mut bundle = TimedPacket { at: single[leaves - 1].at, ..single[frames.start].clone() };
            (bundle.packet.sequence, bundle.packet.marker) = (sequence, [0, 47, 96].contains(&frames.start));
            bundle.packet.payload = amr::pack(&content, Layout::BandwidthEfficient);
            bundle
        };
        let packets: Vec<_> = spurts.iter().zip(0..).map(bundle).collect();
        let [track] = &tracks(&packets)[..] else { panic!("one track") };
        // The first frame of a full packet waits for eleven more.
        assert!(track.start.abs_diff(ms(320)) < ms(1), "{:?}", track.start);
        assert!(track.reception.jitter < ms(1) && track.reception.lost == 0, "{:?}", track.reception);
        assert_eq!(track.sound.len(), 109 * FRAME_SAMPLES);
    }
}

#[test]
fn a_pause_without_packets_is_quiet_and_keeps_its_length() {
    let words = &voice(0).sound()[..8_000];
    let sound = [words, &[0; 16_000], words].concat();
    let mut coder = AmrCodec::new(&CodecConfig::amr_wb().with_amr_mode_set(&[2]).with_amr_dtx(true)).unwrap();
    let code = |frame: &[i16]| {
        let coded = coder.encode_frame(frame).unwrap();
        let kind = match coded.kind {
            FrameKind::Speech => FrameType::Speech(Mode::USUAL),
            FrameKind::ComfortNoise => FrameType::Sid,
            _ => return Bytes::new(),
        };
        amr::pack(&[AmrFrame { kind, good: true, data: coded.data }], Layout::BandwidthEfficient)
    };
    let mut packets = arrivals(&sound.chunks(FRAME_SAMPLES).map(code).collect::<Vec<_>>(), Codec::AMR_WB, 1, ms(0));
    packets.retain(|arrival| !arrival.packet.payload.is_empty());
    assert!(packets.len() < 75);
    let rebuilt = mix_of(&packets);
    assert_eq!(rebuilt.len(), sound.len());
    let (pause, resumed) = (rms(&rebuilt[14_000..22_000]), rms(&rebuilt[24_000..]));
    assert!(pause < 30.0 && resumed > 0.7 * rms(words), "{pause} {resumed}");
}

#[test]
fn packets_that_were_held_up_keep_their_place() {
    let mut packets = second_of_speech();
    packets[25..].iter_mut().for_each(|arrival| arrival.at = ms(3_000));
    assert_eq!(mix_of(&packets), mix_of(&second_of_speech()));
    assert_eq!(crate::audio::track::extent(&packets), ms(980));
}

#[test]
fn a_restarted_clock_is_placed_by_arrival() {
    let mut packets = second_of_speech();
    packets[25..].iter_mut().for_each(|arrival| arrival.packet.timestamp ^= 1 << 30);
    let starts: Vec<_> = tracks(&packets).iter().map(|track| (track.start + ms(1)).as_millis() / 10).collect();
    assert_eq!(starts, [10, 60]);
}

#[test]
fn a_new_source_in_every_packet_meets_the_limit() {
    let mut packets = [second_of_speech(), second_of_speech()].concat();
    packets.iter_mut().zip(0..).for_each(|(arrival, ssrc)| arrival.packet.ssrc = ssrc);
    assert_eq!(tracks(&packets).len(), MAX_TRACKS);
}
