//! The numbers of the device's RTP streams, by which a listener orders and times what it plays.

use std::time::{Duration, Instant};

use super::rules;
use crate::audio::Codec;
use crate::event::LegId;
use crate::monitor::Rulings;
use crate::wire::rtp::RtpPacket;
use crate::wire::rtp::amr::{self, FrameType};

/// Past these the oldest is forgotten.
const MOST_STREAMS: usize = 64;
/// Packets in a row that it takes for a verdict, so that a splice or a late packet is none.
const RUN: u16 = 10;
/// No network holds a packet back for so long.
const LONGEST_OVERTAKING: Duration = Duration::from_secs(1);

#[derive(Default)]
pub(super) struct Streams(Vec<Stream>);

struct Stream {
    of: (LegId, u32, Codec),
    /// The packet with the highest sequence number.
    front: Front,
    /// How many sequence numbers before that one are used.
    span: u16,
    reused: u16,
    mistimed: u16,
    /// Packets that are marked, though no pause is before them.
    marked: u16,
}

#[derive(Clone, Copy)]
struct Front {
    at: Instant,
    sequence: u16,
    timestamp: u32,
    ticks: Option<u32>,
    marker: bool,
}

impl Streams {
    pub fn judge(&mut self, leg: LegId, codec: Codec, packet: &RtpPacket, at: Instant, rulings: &mut Rulings) {
        let ticks = speech_ticks(codec, &packet.payload).filter(|ticks| *ticks > 0);
        let &RtpPacket { sequence, timestamp, marker, ssrc, .. } = packet;
        let (of, front) = ((leg, ssrc, codec), Front { at, sequence, timestamp, ticks, marker });
        match self.0.iter_mut().find(|stream| stream.of == of) {
            Some(stream) => stream.follow(front, rulings),
            None => {
                self.0.drain(..self.0.len().saturating_sub(MOST_STREAMS - 1));
                self.0.push(Stream { of, front, span: 0, reused: 0, mistimed: 0, marked: 0 });
            }
        }
    }
}

/// How long the payload lasts, unless it ends in a pause, of which the rest may be left out.
fn speech_ticks(codec: Codec, payload: &[u8]) -> Option<u32> {
    let Codec::AmrWb { layout, .. } = codec else { return u32::try_from(payload.len()).ok() };
    let frames = amr::unpack(payload, layout).ok()?;
    matches!(frames.last()?.kind, FrameType::Speech(_))
        .then_some(u32::try_from(frames.len()).ok()? * codec.frame_ticks())
}

impl Stream {
    fn follow(&mut self, next: Front, rulings: &mut Rulings) {
        let behind = self.front.sequence.wrapping_sub(next.sequence);
        let advance = next.timestamp.wrapping_sub(self.front.timestamp).cast_signed();
        if behind <= self.span {
            // A copy or a latecomer has the timestamp of its own time.
            let is_new = advance > 0 || next.at > self.front.at + LONGEST_OVERTAKING;
            self.reused = if is_new { self.reused.saturating_add(1) } else { 0 };
            if self.reused == RUN {
                let text = "a stream of speech uses its sequence numbers again, so that a listener drops the packets";
                rulings.broken(&rules::SEQUENCE, text.to_owned(), []);
            }
            return;
        }
        let ahead = behind.wrapping_neg();
        if ahead == 1 {
            self.time(advance, rulings);
            self.mark(next.marker && self.front.ticks == u32::try_from(advance).ok(), rulings);
        }
        // After a jump the source has begun anew (RFC 3550 A.1).
        self.span = if ahead <= RUN { self.span.saturating_add(ahead).min(u16::MAX / 4) } else { 0 };
        (self.front, self.reused) = (next, 0);
        if self.span == RUN {
            rulings.held(&rules::SEQUENCE);
            if self.mistimed == 0 {
                rulings.held(&rules::CLOCK);
            }
            if self.marked == 0 {
                rulings.held(&rules::MARKER);
            }
        }
    }

    fn mark(&mut self, is_wrong: bool, rulings: &mut Rulings) {
        self.marked = if is_wrong { self.marked.saturating_add(1) } else { 0 };
        if self.marked == RUN {
            rulings.broken(&rules::MARKER, "packet after packet has the marker bit, with no pause between them", []);
        }
    }

    fn time(&mut self, advance: i32, rulings: &mut Rulings) {
        let (Some(ticks), codec) = (self.front.ticks, self.of.2) else { return };
        let frame = codec.frame_ticks();
        let is_right = u32::try_from(advance).is_ok_and(|advance| match codec {
            _ if advance == ticks => true,
            // A packet may repeat earlier frames (RFC 4867 3.7.1).
            Codec::AmrWb { .. } => (1..ticks).contains(&advance) && advance.is_multiple_of(frame),
            Codec::G711(_) => false,
        });
        self.mistimed = if is_right { 0 } else { self.mistimed.saturating_add(1) };
        if self.mistimed == RUN {
            let text = format!("the timestamps of {} go up by {advance} for packets that last {ticks}", codec.name());
            rulings.broken(&rules::CLOCK, text, []);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::audio::Encoder;

    /// The rules that packets with these sequence numbers and timestamps break, 20 ms apart.
    fn broken(numbers: impl Iterator<Item = (u32, u32)>) -> Vec<String> {
        let (mut streams, mut rulings, start) = (Streams::default(), Rulings::default(), Instant::now());
        let payload = Encoder::new(Codec::AMR_WB).encode(&[]);
        let mut packet = crate::wire::rtp::RtpSource::new(1).packet(96, 0, false, payload);
        for (count, (sequence, timestamp)) in (0..).zip(numbers) {
            (packet.sequence, packet.timestamp) = (sequence as u16, timestamp);
            streams.judge(
                LegId::new(0),
                Codec::AMR_WB,
                &packet,
                start + Duration::from_millis(20) * count,
                &mut rulings,
            );
        }
        rulings.findings.iter().map(|finding| finding.rule.to_string()).collect()
    }

    #[test]
    fn what_a_network_or_a_pause_does_is_no_fault() {
        type Numbering = fn(u32) -> (u32, u32);
        let ways: [Numbering; _] = [
            |count| (65_500 + count, (u32::MAX - 9000).wrapping_add(count * 320)),
            |count| (count / 2, count / 2 * 320),
            |count| (count ^ 15, (count ^ 15) * 320),
            |count| (count * 3, count * 960),
            |count| (count, (count + count / 5 * 8) * 320),
            |count| (count + count / 40 * 30_000, count * 320),
        ];
        for (number, way) in ways.into_iter().enumerate() {
            assert_eq!(broken((0..100).map(way)), [""; 0], "{number}");
        }
    }

    #[test]
    fn numbers_that_start_again_or_run_at_another_rate_are() {
        assert_eq!(broken((0..80).map(|count| (count % 40, count * 320))), ["speech.sequence"]);
        assert_eq!(broken((0..80).map(|count| (7, count * 320))), ["speech.sequence"]);
        for ticks in [0, 160, 640] {
            assert_eq!(broken((0..80).map(|count| (count, count * ticks))), ["speech.clock"], "{ticks}");
        }
    }

    #[test]
    fn past_the_bound_the_oldest_stream_is_forgotten() {
        let (mut streams, payload) = (Streams::default(), Encoder::new(Codec::AMR_WB).encode(&[]));
        let mut packet = crate::wire::rtp::RtpSource::new(1).packet(96, 0, false, payload);
        for ssrc in 0..=64 {
            packet.ssrc = ssrc;
            streams.judge(LegId::new(0), Codec::AMR_WB, &packet, Instant::now(), &mut Rulings::default());
        }
        assert!(streams.0.iter().map(|stream| stream.of.1).eq(1..=64));
    }
}
