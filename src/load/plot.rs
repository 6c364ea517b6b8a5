//! Line plots over the time of a load, as the numbers that an SVG needs.

use super::summary::Slice;

pub const WIDTH: f64 = 800.0;
pub const HEIGHT: f64 = 180.0;

pub struct Plot {
    pub title: &'static str,
    pub lines: Vec<Curve>,
    /// The values at the top and at the right end.
    pub top: f64,
    pub seconds: f64,
}

pub struct Curve {
    pub name: &'static str,
    pub colour: &'static str,
    pub points: String,
}

type Series = (&'static str, &'static str, fn(&Slice) -> Option<f64>);

pub fn plots(timeline: &[Slice]) -> Vec<Plot> {
    let calls: [Series; 4] = [
        ("started", "#1552a3", |slice| Some(slice.counts.started as f64 / slice.seconds)),
        ("passed", "#1a6b3a", |slice| Some(slice.counts.passed as f64 / slice.seconds)),
        ("undecided", "#b98500", |slice| Some(slice.counts.undecided as f64 / slice.seconds)),
        ("failed", "#b3261e", |slice| Some(slice.counts.failed as f64 / slice.seconds)),
    ];
    let setup: [Series; 2] =
        [("median", "#1552a3", |slice| slice.call_setup_p50_ms), ("95%", "#b3261e", |slice| slice.call_setup_p95_ms)];
    [plot("Calls a second", &calls, timeline), plot("Call setup, in milliseconds", &setup, timeline)]
        .into_iter()
        .flatten()
        .collect()
}

/// Each interval is a level step, so that a load of one second shows too.
fn plot(title: &'static str, series: &[Series], timeline: &[Slice]) -> Option<Plot> {
    let highest = series
        .iter()
        .flat_map(|(.., value)| timeline.iter().filter_map(value))
        .reduce(f64::max)
        .filter(|highest| *highest > 0.0)?;
    let (top, seconds) = (round_up(highest), timeline.last().map(|last| last.from_seconds + last.seconds)?);
    let line = |(name, colour, value): &Series| {
        let step = |slice: &Slice| {
            let y = HEIGHT * (1.0 - value(slice)? / top);
            let [left, right] =
                [slice.from_seconds, slice.from_seconds + slice.seconds].map(|time| WIDTH * time / seconds);
            Some(format!("{left:.1},{y:.1} {right:.1},{y:.1} "))
        };
        Curve { name, colour, points: timeline.iter().filter_map(step).collect() }
    };
    Some(Plot { title, lines: series.iter().map(line).collect(), top, seconds })
}

/// To a number that reads well on an axis.
fn round_up(value: f64) -> f64 {
    let power = 10_f64.powf(value.log10().floor());
    let top = [1.2, 1.5, 2.0, 3.0, 5.0, 8.0, 10.0].into_iter().map(|factor| factor * power).find(|top| *top > value);
    (top.unwrap_or(value) * 1e6).round() / 1e6
}
