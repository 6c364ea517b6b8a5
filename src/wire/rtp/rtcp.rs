//! RTCP reports (RFC 3550 6.4).

use std::time::Duration;

use bytes::{BufMut, Bytes};

/// The count in a header has five bits.
pub const MAX_BLOCKS: usize = 31;

const SENDER_REPORT: u8 = 200;
const RECEIVER_REPORT: u8 = 201;
const SOURCE_DESCRIPTION: u8 = 202;
const CNAME: u8 = 1;

pub struct RtcpReport<'a> {
    pub ssrc: u32,
    /// Without it, this is a receiver report.
    pub sent: Option<SenderInfo>,
    /// At most [`MAX_BLOCKS`].
    pub blocks: &'a [ReportBlock],
    pub cname: &'a str,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SenderInfo {
    /// From any fixed origin, which a sender without a wall clock may choose.
    pub time: Duration,
    pub timestamp: u32,
    pub packets: u32,
    pub octets: u32,
}

/// How one source is being received.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ReportBlock {
    pub ssrc: u32,
    /// Of 256, since the previous report.
    pub fraction_lost: u8,
    /// Duplicates can make it negative.
    pub lost: i64,
    pub highest_sequence: u32,
    /// In timestamp units.
    pub jitter: u32,
    /// The stamp of the source's latest sender report, and how long ago that came.
    pub last_report: Option<(u32, Duration)>,
}

impl RtcpReport<'_> {
    /// The compound packet: the report, and the name of its source.
    pub fn to_bytes(&self) -> Bytes {
        let mut report = self.ssrc.to_be_bytes().to_vec();
        if let Some(SenderInfo { time, timestamp, packets, octets }) = self.sent {
            report.put_u64(fixed_point(time, 32) as u64);
            [timestamp, packets, octets].into_iter().for_each(|word| report.put_u32(word));
        }
        for block in self.blocks {
            let (stamp, age) = block.last_report.unwrap_or_default();
            report.put_u32(block.ssrc);
            report.put_u8(block.fraction_lost);
            report.put_int(block.lost.clamp(-0x80_0000, 0x7f_ffff), 3);
            let words = [block.highest_sequence, block.jitter, stamp, fixed_point(age, 16) as u32];
            words.into_iter().for_each(|word| report.put_u32(word));
        }
        let mut name = [&self.ssrc.to_be_bytes()[..], &[CNAME, self.cname.len() as u8], self.cname.as_bytes()].concat();
        name.resize((name.len() + 1).next_multiple_of(4), 0);

        let kind = if self.sent.is_some() { SENDER_REPORT } else { RECEIVER_REPORT };
        let mut bytes = Vec::new();
        for (count, kind, body) in [(self.blocks.len() as u8, kind, report), (1, SOURCE_DESCRIPTION, name)] {
            bytes.put_slice(&[0x80 | count, kind]);
            bytes.put_u16((body.len() / 4) as u16);
            bytes.put_slice(&body);
        }
        bytes.into()
    }
}

/// If the datagram begins with a sender report: its source, and the middle of its NTP time, which stamps it.
pub fn sender_stamp(datagram: &[u8]) -> Option<(u32, u32)> {
    let word = |at: usize| Some(u32::from_be_bytes(*datagram.get(at..)?.first_chunk()?));
    word(4).zip(word(10)).filter(|_| datagram[1] == SENDER_REPORT)
}

/// In seconds, with this many bits after the point.
fn fixed_point(time: Duration, bits: u32) -> u128 {
    (time.as_nanos() << bits) / 1_000_000_000
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sender_report_has_the_layout_of_the_rfc() {
        let sent = Some(SenderInfo { time: Duration::from_millis(2500), timestamp: 3, packets: 4, octets: 5 });
        let last_report = Some((9, Duration::from_millis(1250)));
        let blocks =
            &[ReportBlock { ssrc: 6, fraction_lost: 64, lost: -1, highest_sequence: 7, jitter: 8, last_report }];
        let bytes = RtcpReport { ssrc: 1, sent, blocks, cname: "ab" }.to_bytes();
        let words: Vec<_> = bytes.as_chunks().0.iter().map(|word| u32::from_be_bytes(*word)).collect();
        assert_eq!(words[..7], [0x81c8_000c, 1, 2, 0x8000_0000, 3, 4, 5]);
        assert_eq!(words[7..13], [6, 0x40ff_ffff, 7, 8, 9, 0x1_4000]);
        assert_eq!(words[13..], [0x81ca_0003, 1, 0x0102_6162, 0]);
        assert_eq!(sender_stamp(&bytes), Some((1, 0x2_8000)));
        assert!((0..14).all(|length| sender_stamp(&bytes[..length]).is_none()));
    }
}
