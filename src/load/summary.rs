//! What a load came to. Every output is made from this.

use std::time::Duration;

use hdrhistogram::Histogram;
use serde::Serialize;

use super::{
    Limit, LoadOrder,
    refusals::RefusedCopies,
    stage::MOST_RUNNING,
    statistics::{CALL_SETUP, Counts, Interval, Measure, Statistics},
    strays::Strays,
};
use crate::{
    mask::Mask,
    net::BEAT,
    population::Pool,
    report::{Status, counted},
};

const FORMAT: u32 = 1;
/// A call that starts later than this is behind the schedule.
const LATE: Duration = Duration::from_millis(500);

/// How well the schedule was kept.
#[derive(Default)]
pub struct Pace {
    late_calls: u64,
    worst: Duration,
    last_start: Duration,
    /// What has held calls back since one last started in time.
    pub shortage: Shortage,
    /// The same, at the worst lateness.
    worst_shortage: Shortage,
    pub interrupted: bool,
}

#[derive(Clone, Copy, Default)]
pub enum Shortage {
    #[default]
    Processor,
    Identities,
    Room,
}

impl Pace {
    pub fn record(&mut self, lateness: Duration, since_start: Duration) {
        self.late_calls += u64::from(lateness > LATE);
        self.last_start = since_start;
        if lateness > self.worst {
            (self.worst, self.worst_shortage) = (lateness, self.shortage);
        }
        if lateness <= 2 * BEAT {
            self.shortage = Shortage::Processor;
        }
    }
}

#[derive(Serialize)]
pub struct LoadSummary {
    format: u32,
    pub planned: u64,
    #[serde(flatten)]
    pub counts: Counts,
    pub seconds: f64,
    pub rate: Rate,
    pub latencies: Vec<Latency>,
    pub limits: Vec<Judged>,
    pub causes: Vec<CountedCause>,
    pub warnings: Vec<CountedWarning>,
    /// The numbers of the copies in the pool that the device does not seem to have.
    pub refused_copies: Vec<u64>,
    /// Messages that belonged to no running call, and those of them that broke a standing rule.
    pub stray_messages: u64,
    pub malformed_messages: u64,
    pub first_malformed: Option<String>,
    /// Why the result is not a clean pass, apart from failed calls and limits.
    pub cautions: Vec<String>,
    /// What else a reader must know, such as the rules that were turned off.
    pub notices: Vec<String>,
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
pub struct CountedCause {
    pub cause: String,
    pub calls: u64,
}

#[derive(Serialize)]
pub struct CountedWarning {
    pub warning: String,
    pub calls: u64,
    /// Its text in the first of those calls.
    pub example: String,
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

impl LoadSummary {
    /// In whatever may quote the device or the LMR adapter.
    pub(super) fn hide_secrets(&mut self, mask: &Mask) {
        let causes = self.causes.iter_mut().map(|counted| &mut counted.cause);
        let examples = self.warnings.iter_mut().map(|counted| &mut counted.example);
        causes
            .chain(examples)
            .chain(&mut self.first_malformed)
            .chain(&mut self.cautions)
            .for_each(|text| mask.hide(text));
    }

    pub(super) fn name_refused_copies(&mut self, refusals: &RefusedCopies, pool: &Pool) {
        self.refused_copies = refusals.numbers(pool);
        self.cautions.extend(refusals.caution(pool));
    }

    /// `absence`: what shows that the device is not there.
    pub(super) fn new(
        statistics: &Statistics,
        job: &LoadOrder,
        pace: &Pace,
        strays: &Strays,
        absence: Option<String>,
    ) -> Self {
        let (counts, LoadOrder { schedule, limits, .. }) = (statistics.counts, job);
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
        let cautions =
            [(!rate.kept).then(|| behind(pace)), pace.interrupted.then(|| "the load was interrupted".into()), absence];
        let mut causes: Vec<_> = statistics
            .causes
            .iter()
            .map(|(cause, calls)| CountedCause { cause: cause.clone(), calls: *calls })
            .collect();
        causes.sort_by_key(|cause| std::cmp::Reverse(cause.calls));
        let warning = |(kind, (calls, example)): (&String, &(u64, String))| CountedWarning {
            warning: kind.clone(),
            calls: *calls,
            example: example.clone(),
        };
        Self {
            warnings: statistics.warnings.iter().map(warning).collect(),
            format: FORMAT,
            planned: schedule.count,
            seconds: statistics.began.elapsed().as_secs_f64(),
            latencies: latencies(statistics),
            stray_messages: strays.count,
            malformed_messages: strays.malformed,
            first_malformed: strays.first_fault.clone(),
            cautions: cautions.into_iter().flatten().chain(unmeasured).collect(),
            notices: Vec::new(),
            refused_copies: Vec::new(),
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
    let cause = match pace.worst_shortage {
        Shortage::Processor => "the harness was short of processor time".into(),
        Shortage::Identities => "every set of identities was in use: raise `pool.size` in the profile, or give --pool to both `load` and `sim`".into(),
        Shortage::Room => format!("{MOST_RUNNING} calls, the limit, were running at once"),
    };
    let late = counted(pace.late_calls as usize, "call");
    format!(
        "the rate was not kept: {late} started over {LATE:?} late, the worst by {:.1?}, because {cause}",
        pace.worst
    )
}

fn percentile<T: hdrhistogram::Counter>(histogram: &Histogram<T>, percent: f64) -> f64 {
    histogram.value_at_percentile(percent) as f64 / 1000.0
}

/// One row for each name and place, whichever variant or use of a fragment its steps are from.
fn latencies(statistics: &Statistics) -> Vec<Latency> {
    let mut rows: Vec<(&Measure, Histogram<u64>)> = Vec::new();
    for measure in &statistics.measures {
        match rows.iter_mut().find(|(row, _)| (&row.name, &row.source) == (&measure.name, &measure.source)) {
            Some((_, histogram)) => *histogram += &measure.histogram,
            None => rows.push((measure, measure.histogram.clone())),
        }
    }
    rows.sort_by_key(|(row, _)| (row.source.is_some(), row.name != CALL_SETUP));
    let latency = |(Measure { name, source, .. }, histogram): (&Measure, Histogram<u64>)| {
        let [p50_ms, p95_ms, p99_ms, max_ms] = [50.0, 95.0, 99.0, 100.0].map(|percent| percentile(&histogram, percent));
        Latency { name: name.clone(), source: source.clone(), count: histogram.len(), p50_ms, p95_ms, p99_ms, max_ms }
    };
    rows.into_iter().map(latency).collect()
}

/// Where several steps have the name, the slowest counts.
fn judge(limit: &Limit, statistics: &Statistics) -> Judged {
    let named = statistics.measures.iter().filter(|measure| measure.name == limit.measure);
    let value_ms = named.map(|measure| percentile(&measure.histogram, limit.percent)).reduce(f64::max);
    Judged {
        limit: limit.to_string(),
        value_ms,
        met: value_ms.is_some_and(|value| value < limit.under.as_secs_f64() * 1000.0),
    }
}

fn timeline(statistics: &Statistics) -> Vec<Slice> {
    let seconds = statistics.interval.as_secs_f64();
    let slice = |(index, interval): (usize, &Interval)| {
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
