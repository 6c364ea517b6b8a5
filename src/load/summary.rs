//! What a load came to. Every output is made from this.

use std::time::Duration;

use hdrhistogram::Histogram;
use serde::Serialize;

use super::{
    Limit, Schedule,
    statistics::{CALL_SETUP, Counts, Statistics},
    strays::Strays,
};
use crate::report::Status;

const FORMAT: u32 = 1;
/// A call that starts later than this is behind the schedule.
const LATE: Duration = Duration::from_millis(500);

/// How well the schedule was kept.
#[derive(Default)]
pub struct Pace {
    late_calls: u64,
    worst: Duration,
    last_start: Duration,
    pub lacked_identities: bool,
    pub interrupted: bool,
}

impl Pace {
    pub fn record(&mut self, lateness: Duration, since_start: Duration) {
        self.late_calls += u64::from(lateness > LATE);
        (self.worst, self.last_start) = (self.worst.max(lateness), since_start);
    }
}

#[derive(Serialize)]
pub struct Summary {
    format: u32,
    pub planned: u64,
    #[serde(flatten)]
    pub counts: Counts,
    pub seconds: f64,
    pub rate: Rate,
    pub latencies: Vec<Latency>,
    pub limits: Vec<Judged>,
    pub causes: Vec<Cause>,
    /// Messages that belonged to no running call, and those of them that broke a standing rule.
    pub stray_messages: u64,
    pub malformed_messages: u64,
    pub first_malformed: Option<String>,
    /// Why the result is not a clean pass, apart from failed calls and limits.
    pub cautions: Vec<String>,
    pub timeline: Vec<Slice>,
}

/// In calls a second.
#[derive(Serialize)]
pub struct Rate {
    pub first: f64,
    pub last: f64,
    pub achieved: Option<f64>,
    pub kept: bool,
    pub worst_lateness_ms: f64,
}

#[derive(Serialize)]
pub struct Latency {
    pub name: String,
    pub source: Option<String>,
    pub count: u64,
    pub p50_ms: f64,
    pub p95_ms: f64,
    pub p99_ms: f64,
    pub max_ms: f64,
}

impl Latency {
    pub fn figures(&self) -> [f64; 4] {
        [self.p50_ms, self.p95_ms, self.p99_ms, self.max_ms]
    }
}

#[derive(Serialize)]
pub struct Judged {
    pub limit: String,
    /// Missing if nothing was measured under that name.
    pub value_ms: Option<f64>,
    pub met: bool,
}

#[derive(Serialize)]
pub struct Cause {
    pub cause: String,
    pub calls: u64,
}

#[derive(Serialize)]
pub struct Slice {
    pub from_seconds: f64,
    pub seconds: f64,
    #[serde(flatten)]
    pub counts: Counts,
    pub call_setup_p50_ms: Option<f64>,
    pub call_setup_p95_ms: Option<f64>,
}

impl Summary {
    pub(super) fn new(
        statistics: &Statistics,
        schedule: Schedule,
        elapsed: Duration,
        pace: &Pace,
        strays: &Strays,
        limits: &[Limit],
    ) -> Self {
        let counts = statistics.counts;
        let rate = Rate {
            first: schedule.first,
            last: schedule.last,
            achieved: (counts.started > 1 && !pace.last_start.is_zero())
                .then(|| (counts.started - 1) as f64 / pace.last_start.as_secs_f64()),
            kept: pace.late_calls * 100 <= counts.started,
            worst_lateness_ms: pace.worst.as_secs_f64() * 1000.0,
        };
        let limits: Vec<_> = limits.iter().map(|limit| judge(limit, statistics)).collect();
        let unmeasured = limits
            .iter()
            .filter(|judged| judged.value_ms.is_none())
            .map(|judged| format!("nothing was measured for {}", judged.limit));
        let cautions = [
            (!rate.kept).then(|| behind(pace)),
            pace.interrupted.then(|| "the load was interrupted".into()),
            strays.unreachable.clone(),
        ];
        let mut causes: Vec<_> =
            statistics.causes.iter().map(|(cause, calls)| Cause { cause: cause.clone(), calls: *calls }).collect();
        causes.sort_by_key(|cause| std::cmp::Reverse(cause.calls));
        Self {
            format: FORMAT,
            planned: schedule.count,
            seconds: elapsed.as_secs_f64(),
            latencies: latencies(statistics),
            stray_messages: strays.late,
            malformed_messages: strays.malformed,
            first_malformed: strays.first_fault.clone(),
            cautions: cautions.into_iter().flatten().chain(unmeasured).collect(),
            timeline: timeline(statistics),
            counts,
            rate,
            limits,
            causes,
        }
    }

    pub fn status(&self) -> Status {
        let breaks_limit = self.limits.iter().any(|judged| judged.value_ms.is_some() && !judged.met);
        if self.counts.failed > 0 || self.malformed_messages > 0 || breaks_limit {
            Status::Failed
        } else if self.counts.undecided > 0 || !self.cautions.is_empty() {
            Status::Undecided
        } else {
            Status::Passed
        }
    }
}

fn behind(pace: &Pace) -> String {
    let cause = match pace.lacked_identities {
        true => {
            "every set of identities was in use: raise `pool.size` in the profile, or give --pool to both `load` and `sim`"
        }
        false => "the harness was short of processor time",
    };
    format!(
        "the rate was not kept: {} calls started over {LATE:?} late, the worst by {:.1?}, because {cause}",
        pace.late_calls, pace.worst
    )
}

fn percentile<T: hdrhistogram::Counter>(histogram: &Histogram<T>, percent: f64) -> f64 {
    histogram.value_at_percentile(percent) as f64 / 1000.0
}

fn latencies(statistics: &Statistics) -> Vec<Latency> {
    let latency = |measure: &super::statistics::Measure| {
        let [p50_ms, p95_ms, p99_ms, max_ms] =
            [50.0, 95.0, 99.0, 100.0].map(|percent| percentile(&measure.histogram, percent));
        Latency {
            name: measure.name.clone(),
            source: measure.source.clone(),
            count: measure.histogram.len(),
            p50_ms,
            p95_ms,
            p99_ms,
            max_ms,
        }
    };
    let mut all: Vec<_> = statistics.measures.iter().map(latency).collect();
    all.sort_by_key(|latency| (latency.source.is_some(), latency.name != CALL_SETUP));
    all
}

/// Where several steps have the name, the slowest counts.
fn judge(limit: &Limit, statistics: &Statistics) -> Judged {
    let named = statistics.measures.iter().filter(|measure| measure.name == limit.measure);
    let value_ms = named.map(|measure| percentile(&measure.histogram, limit.percent)).reduce(f64::max);
    Judged {
        limit: limit.to_string(),
        value_ms,
        met: value_ms.is_some_and(|value| value < limit.under.0.as_secs_f64() * 1000.0),
    }
}

fn timeline(statistics: &Statistics) -> Vec<Slice> {
    let seconds = statistics.interval.as_secs_f64();
    let slice = |(index, interval): (usize, &super::statistics::Interval)| {
        let at = |percent| (!interval.call_setup.is_empty()).then(|| percentile(&interval.call_setup, percent));
        Slice {
            from_seconds: index as f64 * seconds,
            seconds,
            counts: interval.counts,
            call_setup_p50_ms: at(50.0),
            call_setup_p95_ms: at(95.0),
        }
    };
    statistics.intervals.iter().enumerate().map(slice).collect()
}
