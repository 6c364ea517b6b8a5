//! What speech adds to a case's result: packets, recordings and measurements.

use std::time::Instant;

use bytes::Bytes;

use crate::result::{CaseResult, Hop, Measurement, Packet, Recording};

pub const MOST_PACKETS: usize = 100_000;
pub const MOST_PACKET_BYTES: usize = 32 << 20;
const MOST_RECORDINGS: usize = 64;
const MOST_MEASUREMENTS: usize = 1000;

/// Most calls of a load have none.
#[derive(Default)]
pub struct Evidence(Option<Box<Kept>>);

#[derive(Default)]
struct Kept {
    packets: Vec<(Instant, Hop, Bytes)>,
    packet_bytes: usize,
    recordings: Vec<Recording>,
    measurements: Vec<Measurement>,
}

impl Evidence {
    pub fn is_full(&self) -> bool {
        self.0.as_ref().is_some_and(|kept| kept.packets.len() >= MOST_PACKETS || kept.packet_bytes >= MOST_PACKET_BYTES)
    }

    /// Returns its place among the packets, if it is kept.
    pub fn packet(&mut self, at: Instant, hop: Hop, bytes: Bytes) -> Option<usize> {
        (!self.is_full()).then(|| {
            let kept = self.0.get_or_insert_default();
            kept.packet_bytes += bytes.len();
            kept.packets.push((at, hop, bytes));
            kept.packets.len() - 1
        })
    }

    pub fn recording(&mut self, label: String, wav: Bytes) {
        let recordings = &mut self.0.get_or_insert_default().recordings;
        if recordings.len() < MOST_RECORDINGS {
            recordings.push(Recording { label, file: String::new(), wav });
        }
    }

    pub fn measurement(&mut self, name: String, value: f64, unit: &str) {
        let measurements = &mut self.0.get_or_insert_default().measurements;
        if measurements.len() < MOST_MEASUREMENTS {
            measurements.push(Measurement { name, value: (value * 100.0).round() / 100.0, unit: unit.into() });
        }
    }

    pub fn measurements(&self) -> &[Measurement] {
        self.0.as_ref().map_or(&[], |kept| &kept.measurements)
    }

    pub fn finish(self, started: Instant, result: &mut CaseResult) {
        let Some(kept) = self.0 else { return };
        let packet = |(at, hop, bytes): (Instant, Hop, Bytes)| Packet {
            micros: at.saturating_duration_since(started).as_micros() as u64,
            hop,
            bytes,
        };
        result.packets.extend(kept.packets.into_iter().map(packet));
        result.recordings.extend(kept.recordings);
        result.measurements.extend(kept.measurements);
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
        let kept = evidence.0.unwrap();
        assert_eq!((kept.recordings.len(), kept.measurements.len()), (64, 1000));
    }
}
