//! What speech adds to a case's result: packets, recordings and measurements.

use std::time::Instant;

use bytes::Bytes;
use thin_vec::ThinVec;

use crate::result::{CaseResult, Hop, Measurement, Packet, Recording};

pub const MOST_PACKETS: usize = 100_000;
pub const MOST_PACKET_BYTES: usize = 32 << 20;
const MOST_RECORDINGS: usize = 64;
const MOST_MEASUREMENTS: usize = 1000;

#[derive(Default)]
pub struct Evidence {
    packets: ThinVec<(Instant, Hop, Bytes)>,
    packet_bytes: usize,
    recordings: ThinVec<Recording>,
    pub measurements: ThinVec<Measurement>,
}

impl Evidence {
    pub fn is_full(&self) -> bool {
        self.packets.len() >= MOST_PACKETS || self.packet_bytes >= MOST_PACKET_BYTES
    }

    /// Returns its place among the packets, if it is kept.
    pub fn packet(&mut self, at: Instant, hop: Hop, bytes: Bytes) -> Option<usize> {
        (!self.is_full()).then(|| {
            self.packet_bytes += bytes.len();
            self.packets.push((at, hop, bytes));
            self.packets.len() - 1
        })
    }

    pub fn recording(&mut self, label: String, wav: Bytes) {
        if self.recordings.len() < MOST_RECORDINGS {
            self.recordings.push(Recording { label, file: String::new(), wav });
        }
    }

    pub fn measurement(&mut self, name: String, value: f64, unit: &str) {
        if self.measurements.len() < MOST_MEASUREMENTS {
            self.measurements.push(Measurement { name, value: (value * 100.0).round() / 100.0, unit: unit.into() });
        }
    }

    pub fn finish(self, started: Instant, result: &mut CaseResult) {
        let packet = |(at, hop, bytes): (Instant, Hop, Bytes)| Packet {
            micros: at.saturating_duration_since(started).as_micros() as u64,
            hop,
            bytes,
        };
        result.packets.extend(self.packets.into_iter().map(packet));
        result.recordings.extend(self.recordings);
        result.measurements.extend(self.measurements);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nothing_is_kept_past_a_bound() {
        let address = ([127, 0, 0, 1], 9).into();
        let hop = Hop { transport: crate::result::Carrier::Udp, from: address, to: address };
        let kept = |size: usize| {
            let (mut evidence, packet, now) = (Evidence::default(), Bytes::from(vec![0; size]), Instant::now());
            (0..100_001).filter_map(|_| evidence.packet(now, hop, packet.clone())).count()
        };
        assert_eq!((kept(12), kept(1 << 20)), (100_000, 32));
        let mut evidence = Evidence::default();
        for _ in 0..1001 {
            evidence.recording(String::new(), Bytes::new());
            evidence.measurement(String::new(), 1.0, "ms");
        }
        assert_eq!((evidence.recordings.len(), evidence.measurements.len()), (64, 1000));
    }
}
