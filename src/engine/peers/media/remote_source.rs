//! How one of the device's RTP sources is being received (RFC 3550 A.1, A.3 and A.8).

use std::time::Duration;

use crate::wire::rtp::rtcp::ReportBlock;
use crate::wire::rtp::{RtpPacket, ticks_in};

/// A sequence number further ahead or behind than this means that the source has restarted.
const IN_SEQUENCE: std::ops::Range<i64> = -100..3000;

/// Times are those of the media plane's clock.
#[derive(Default)]
pub(super) struct RemoteSource {
    pub ssrc: u32,
    /// Sequence numbers that do not wrap.
    first: i64,
    highest: i64,
    received: i64,
    /// How many were expected and received at the previous report.
    reported: (i64, i64),
    transit: Option<u32>,
    jitter: f64,
    last_report: Option<(u32, Duration)>,
}

impl RemoteSource {
    pub fn new(ssrc: u32) -> Self {
        Self { ssrc, ..Self::default() }
    }

    /// Only speech has a `clock_rate`, and timestamps that tell the jitter.
    pub fn count(&mut self, packet: &RtpPacket, clock_rate: Option<u32>, now: Duration) {
        let ahead = i64::from(packet.sequence.wrapping_sub(self.highest as u16).cast_signed());
        if self.received > 0 && IN_SEQUENCE.contains(&ahead) {
            self.highest += ahead.max(0);
        } else {
            let first = packet.sequence.into();
            *self = Self { first, highest: first, last_report: self.last_report, ..Self::new(self.ssrc) };
        }
        self.received += 1;
        let Some(transit) = clock_rate.map(|rate| ticks_in(now, rate).wrapping_sub(packet.timestamp)) else { return };
        if let Some(before) = self.transit.replace(transit) {
            self.jitter += (f64::from(transit.wrapping_sub(before).cast_signed()).abs() - self.jitter) / 16.0;
        }
    }

    pub fn note_report(&mut self, stamp: u32, now: Duration) {
        self.last_report = Some((stamp, now));
    }

    /// `None` if nothing has come since the previous one.
    pub fn next_block(&mut self, now: Duration) -> Option<ReportBlock> {
        if self.received == self.reported.1 {
            return None;
        }
        let expected = self.highest - self.first + 1;
        let before = std::mem::replace(&mut self.reported, (expected, self.received));
        let (newly_expected, newly_received) = (expected - before.0, self.received - before.1);
        Some(ReportBlock {
            ssrc: self.ssrc,
            fraction_lost: ((newly_expected - newly_received).max(0) * 256 / newly_expected.max(1)) as u8,
            lost: expected - self.received,
            highest_sequence: self.highest as u32,
            jitter: self.jitter as u32,
            last_report: self.last_report.map(|(stamp, at)| (stamp, now.saturating_sub(at))),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::audio::FRAME;

    #[test]
    fn loss_is_counted_across_a_wrap_and_anew_after_a_restart() {
        let mut source = RemoteSource::new(1);
        let mut block_after = |sequences: &[u16]| {
            for &sequence in sequences {
                let frame = u32::from(sequence.wrapping_add(2));
                let (timestamp, payload) = (frame * 320, Default::default());
                let packet = RtpPacket { marker: false, payload_type: 97, sequence, timestamp, ssrc: 1, payload };
                source.count(&packet, Some(16_000), FRAME * frame);
            }
            let block = source.next_block(Duration::ZERO)?;
            Some((block.lost, block.fraction_lost, block.highest_sequence, block.jitter))
        };
        assert_eq!(block_after(&[65_534, 65_535, 1]), Some((1, 64, 0x1_0001, 0)));
        assert_eq!(block_after(&[]), None);
        assert_eq!(block_after(&[0, 2]), Some((0, 0, 0x1_0002, 0)));
        assert_eq!(block_after(&[9000, 9001]), Some((0, 0, 9001, 0)));
    }
}
