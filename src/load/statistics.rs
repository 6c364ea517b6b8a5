//! Counts and latencies, in memory that does not grow with the number of calls.

use std::{
    cell::RefCell,
    collections::{BTreeMap, btree_map},
    rc::Rc,
    time::{Duration, Instant},
};

use hdrhistogram::Histogram;

use crate::{
    engine::Stopwatch,
    result::Verdict,
    suite::case::{Case, Step, StepKind},
};

pub const CALL_SETUP: &str = "call-setup";
/// Measures that the media plane takes, with the words that its measurements begin with.
pub const MEDIA_MEASURES: [(&str, &str); 3] =
    [("floor-access", "floor access time"), ("mouth-to-ear", "mouth-to-ear delay"), ("jitter", "jitter")];

/// When there are more, two neighbours become one.
const MOST_INTERVALS: usize = 240;
const MOST_CAUSES: usize = 50;

/// The names under which a load of this case can measure something.
pub fn measures_of(case: &Case) -> impl Iterator<Item = &str> {
    let media = MEDIA_MEASURES.into_iter().filter(|_| case.index.uses_media).map(|(name, _)| name);
    let labels =
        case.every_step().filter(|step| matches!(step.kind, StepKind::Expect(_))).filter_map(|step| step.label);
    [CALL_SETUP].into_iter().chain(media).chain(labels.map(|label| case.index.labels[label.0.index()].as_str()))
}

#[derive(Clone, Copy, Debug, Default, serde::Serialize)]
pub struct Counts {
    pub started: u64,
    pub passed: u64,
    pub failed: u64,
    /// Inconclusive, stopped by the bench, or interrupted.
    pub undecided: u64,
}

pub struct Interval {
    pub counts: Counts,
    pub call_setup: Histogram<u32>,
}

pub struct Measure {
    pub name: String,
    /// The step's file and line.
    pub source: Option<String>,
    /// In microseconds.
    pub histogram: Histogram<u64>,
    step: *const Step,
}

pub struct Statistics {
    pub began: Instant,
    /// A step's address, to its label.
    labels: Vec<(*const Step, Rc<str>)>,
    pub counts: Counts,
    pub measures: Vec<Measure>,
    pub intervals: Vec<Interval>,
    pub interval: Duration,
    /// Why calls did not pass, and how many for each reason.
    pub causes: BTreeMap<String, u64>,
    /// By kind of warning: how many calls had it, and its text in the first.
    pub warnings: BTreeMap<String, (u64, String)>,
}

impl Counts {
    fn count(&mut self, verdict: Verdict) {
        *match verdict {
            Verdict::Pass => &mut self.passed,
            Verdict::Fail => &mut self.failed,
            _ => &mut self.undecided,
        } += 1;
    }

    pub fn running(self) -> u64 {
        self.started - self.passed - self.failed - self.undecided
    }
}

impl Statistics {
    pub fn new<'c>(cases: impl Iterator<Item = &'c Case>, began: Instant) -> Self {
        let labelled = |case: &'c Case| {
            case.every_step()
                .filter_map(|step| Some((&raw const *step, case.index.labels[step.label?.0.index()].as_str().into())))
        };
        let (counts, measures, intervals, causes, warnings) = Default::default();
        Self {
            began,
            labels: cases.flat_map(labelled).collect(),
            counts,
            measures,
            intervals,
            interval: Duration::from_secs(1),
            causes,
            warnings,
        }
    }

    pub fn start(&mut self, now: Instant) {
        self.counts.started += 1;
        self.interval_at(now).counts.started += 1;
    }

    pub fn finish(&mut self, verdict: Verdict, now: Instant) {
        self.counts.count(verdict);
        self.interval_at(now).counts.count(verdict);
    }

    pub fn blame(&mut self, cause: String) {
        *bounded(&mut self.causes, cause, "other causes").or_default() += 1;
    }

    /// The warnings of one call, each with its kind.
    pub fn warn<'t>(&mut self, warnings: impl Iterator<Item = (String, &'t str)>) {
        for (kind, text) in warnings.collect::<BTreeMap<_, _>>() {
            bounded(&mut self.warnings, kind, "other warnings").or_insert_with(|| (0, text.to_owned())).0 += 1;
        }
    }

    /// Adds to a measure that belongs to no one step.
    pub fn measure(&mut self, name: &str, took: Duration) {
        self.record(std::ptr::null(), |measure| measure.name == name, || (name.to_owned(), None), took);
    }

    fn record(
        &mut self,
        step: *const Step,
        fits: impl Fn(&Measure) -> bool,
        name: impl FnOnce() -> (String, Option<String>),
        took: Duration,
    ) {
        let position =
            self.measures.iter().position(|measure| measure.step == step && fits(measure)).unwrap_or_else(|| {
                let (name, source) = name();
                self.measures.push(Measure { name, source, histogram: histogram(3), step });
                self.measures.len() - 1
            });
        self.measures[position].histogram += micros(took);
    }

    fn interval_at(&mut self, now: Instant) -> &mut Interval {
        loop {
            let index = now.saturating_duration_since(self.began).div_duration_f64(self.interval) as usize;
            if index < MOST_INTERVALS {
                let length = self.intervals.len().max(index + 1);
                self.intervals.resize_with(length, || Interval { counts: Counts::default(), call_setup: histogram(2) });
                return &mut self.intervals[index];
            }
            self.interval *= 2;
            let mut old = std::mem::take(&mut self.intervals).into_iter();
            while let Some(first) = old.next() {
                self.intervals.push(old.next().into_iter().fold(first, Interval::joined));
            }
        }
    }
}

impl Interval {
    fn joined(mut self, next: Self) -> Self {
        let (sum, more) = (&mut self.counts, next.counts);
        *sum = Counts {
            started: sum.started + more.started,
            passed: sum.passed + more.passed,
            failed: sum.failed + more.failed,
            undecided: sum.undecided + more.undecided,
        };
        self.call_setup += next.call_setup;
        self
    }
}

impl Stopwatch for RefCell<Statistics> {
    fn record(&self, step: &Step, name: &dyn Fn() -> String, took: Duration, is_call_setup: bool) {
        let statistics = &mut *self.borrow_mut();
        let address = &raw const *step;
        let label = statistics.labels.iter().find(|(known, _)| *known == address).map(|(_, label)| label.clone());
        let source = || step.claim.source.first().map(|line| format!("{}:{}", line.file, line.line));
        statistics.record(address, |_| true, || (label.map_or_else(name, |label| label.to_string()), source()), took);
        if is_call_setup {
            statistics.measure(CALL_SETUP, took);
            statistics.interval_at(Instant::now()).call_setup += micros(took);
        }
    }
}

/// The key's entry, or that of the `rest` once the map is full.
fn bounded<'m, V>(map: &'m mut BTreeMap<String, V>, key: String, rest: &str) -> btree_map::Entry<'m, String, V> {
    let is_room = map.len() < MOST_CAUSES || map.contains_key(&key);
    map.entry(if is_room { key } else { rest.to_owned() })
}

/// It grows to hold its largest value.
fn histogram<T: hdrhistogram::Counter>(digits: u8) -> Histogram<T> {
    Histogram::new(digits).expect("up to five digits are supported")
}

fn micros(took: Duration) -> u64 {
    took.as_micros() as u64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn causes_and_intervals_stay_within_their_bounds() {
        let began = Instant::now();
        let mut statistics = Statistics::new([].into_iter(), began);
        for number in 0..241 {
            statistics.blame(format!("cause {number}"));
            statistics.start(began + Duration::from_secs(number));
        }
        assert_eq!((statistics.causes.len(), statistics.causes["other causes"]), (51, 191));
        let started: u64 = statistics.intervals.iter().map(|interval| interval.counts.started).sum();
        assert_eq!((statistics.intervals.len(), statistics.interval.as_secs(), started), (121, 2, 241));
    }
}
