//! Speech through whole paths: coded, carried, rebuilt, recognised and scored.

mod quality;
mod recognise;
mod track;

use bytes::Bytes;

use super::track::{TimedPacket, Track, tracks};
use super::*;
use crate::wire::rtp::RtpSource;

const SILENCE: Damage = Damage::Gain(i8::MIN);

/// One packet for each payload, arriving on time from `start`.
fn arrivals(payloads: &[Bytes], codec: Codec, ssrc: u32, start: Duration) -> Vec<TimedPacket> {
    let mut source = RtpSource::new(ssrc);
    let arrival = |(payload, frame): (&Bytes, u32)| TimedPacket {
        at: start + FRAME * frame,
        packet: source.packet(97, frame * codec.frame_ticks(), frame == 0, payload.clone()),
        codec: Some(codec),
    };
    payloads.iter().zip(0..).map(arrival).collect()
}

fn decoded(payloads: &[Bytes], codec: Codec) -> Vec<i16> {
    mix_of(&arrivals(payloads, codec, 1, Duration::ZERO))
}

fn mix_of(arrivals: &[TimedPacket]) -> Vec<i16> {
    super::track::mix(&tracks(arrivals))
}

fn through(codec: Codec, sound: &[i16]) -> Vec<i16> {
    let mut encoder = Encoder::new(codec);
    decoded(&sound.chunks(FRAME_SAMPLES).map(|frame| encoder.encode(frame)).collect::<Vec<_>>(), codec)
}

/// With the programs of the Debian package codec2.
fn through_codec2(bit_rate: &str, sound: &[i16]) -> Vec<i16> {
    let folder = tempfile::tempdir().unwrap();
    let narrow: Vec<u8> = resample(sound, RATE, NARROW_RATE).iter().flat_map(|sample| sample.to_le_bytes()).collect();
    std::fs::write(folder.path().join("in.raw"), narrow).unwrap();
    for (tool, from, to) in [("c2enc", "in.raw", "coded.bin"), ("c2dec", "coded.bin", "out.raw")] {
        let output = std::process::Command::new(tool).args([bit_rate, from, to]).current_dir(&folder).output().unwrap();
        assert!(output.status.success());
    }
    let bytes = std::fs::read(folder.path().join("out.raw")).unwrap();
    let narrow: Vec<i16> = bytes.chunks(2).map(|pair| i16::from_le_bytes([pair[0], pair[1]])).collect();
    resample(&narrow, NARROW_RATE, RATE)
}

fn damaged(damage: Damage, sound: &[i16]) -> Vec<i16> {
    let mut sound = sound.to_vec();
    Damager::new(damage).apply(&mut sound);
    sound
}

fn lose(percent: u8, mut arrivals: Vec<TimedPacket>) -> Vec<TimedPacket> {
    let mut random = fastrand::Rng::with_seed(862);
    arrivals.retain(|_| random.u8(..100) >= percent);
    arrivals
}

fn track_of(sound: &[i16]) -> [Track; 1] {
    [Track { sound: sound.to_vec(), ..Track::default() }]
}

fn ms(milliseconds: u64) -> Duration {
    Duration::from_millis(milliseconds)
}
