//! What the media plane adds to a case's result: packets, recordings and measurements.

use std::time::{Duration, Instant};

use bytes::Bytes;
use thin_vec::ThinVec;

use crate::audio::track::Reception;
use crate::check::{Finding, Mismatch, Severity};
use crate::engine::run::Run;
use crate::population::Period;
use crate::result::{CaseResult, Hop, Measurement, Packet, Recording, Verdict};
use crate::rule::Rule;

pub(super) const MOST_PACKETS: usize = 100_000;
pub(super) const MOST_PACKET_BYTES: usize = 32 << 20;
const MOST_RECORDINGS: usize = 64;
const MOST_MEASUREMENTS: usize = 1000;

#[derive(Default)]
pub(super) struct Evidence {
    packets: ThinVec<(Instant, Hop, Bytes)>,
    packet_bytes: usize,
    recordings: ThinVec<Recording>,
    pub measurements: ThinVec<Measurement>,
}

impl Evidence {
    pub fn is_full(&self) -> bool {
        self.packets.len() >= MOST_PACKETS || self.packet_bytes >= MOST_PACKET_BYTES
    }

    pub fn packet(&mut self, at: Instant, hop: Hop, bytes: Bytes) {
        if !self.is_full() {
            self.packet_bytes += bytes.len();
            self.packets.push((at, hop, bytes));
        }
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

/// A bound in the profile's `limits`.
#[derive(Clone, Copy)]
pub(super) enum TimeLimit {
    FloorAccess,
    MouthToEar,
    Jitter,
}

impl Run<'_> {
    /// `doubt` is the time that the harness lost meanwhile, and which may be part of the value.
    pub(super) fn measure_time(&mut self, limit: TimeLimit, subject: &str, value: Duration, doubt: Duration) {
        let limits = &self.rig.profile.limits;
        let (name, setting, bound) = match limit {
            TimeLimit::FloorAccess => ("floor access time", "floor-access", limits.floor_access),
            TimeLimit::MouthToEar => ("mouth-to-ear delay", "mouth-to-ear", limits.mouth_to_ear),
            TimeLimit::Jitter => ("jitter", "jitter", limits.jitter),
        };
        let name = format!("{name}, {subject}");
        self.media.evidence.measurement(name.clone(), value.as_secs_f64() * 1000.0, "ms");
        match bound.map(Duration::from).filter(|bound| value > *bound) {
            Some(bound) if value <= bound + doubt => self.fell_behind(doubt, &name, None),
            Some(bound) => self.past_limit(setting, name, Period(bound).to_string(), format!("{value:.1?}")),
            None => {}
        }
    }

    pub(super) fn measure_reception(&mut self, subject: &str, reception: Reception, doubt: Duration) {
        let loss = 100.0 * reception.lost as f64 / (reception.received + reception.lost).max(1) as f64;
        let name = format!("loss, {subject}");
        self.media.evidence.measurement(name.clone(), loss, "%");
        if let Some(bound) = self.rig.profile.limits.loss_percent.filter(|bound| loss > *bound) {
            self.past_limit("loss-percent", name, format!("{bound}%"), format!("{loss:.1}%"));
        }
        self.measure_time(TimeLimit::Jitter, subject, reception.jitter, doubt);
    }

    fn past_limit(&mut self, setting: &str, name: String, bound: String, got: String) {
        let text = format!("past the profile's `limits.{setting}`: {name}");
        let mismatches = vec![Mismatch { at: name, wanted: format!("at most {bound}"), got }];
        self.tally.standing(
            [Finding {
                mismatches,
                ..Finding::new(
                    match setting {
                        "jitter" => Rule::LIMIT_JITTER,
                        "floor-access" => Rule::LIMIT_FLOOR_ACCESS,
                        "mouth-to-ear" => Rule::LIMIT_MOUTH_TO_EAR,
                        _ => Rule::LIMIT_LOSS_PERCENT,
                    },
                    Severity::Error,
                    text,
                )
            }],
            None,
        );
    }

    pub(super) fn fell_behind(&mut self, by: Duration, what: &str, claim: Option<&crate::suite::case::Claim>) {
        let reason = format!("the harness itself fell behind by {} ms, so it cannot judge {what}", by.as_millis());
        self.tally.halt(Verdict::Inconclusive, Rule::BENCH_OVERLOADED, reason, claim);
    }
}
