//! Lengths of time as people write them.

use std::fmt;
use std::str::FromStr;
use std::time::Duration;

const UNITS: [(&str, u64); 4] = [("h", 3_600_000), ("m", 60_000), ("s", 1000), ("ms", 1)];
/// Keeps every sum with an instant far from overflow.
const MAX_HOURS: u64 = 24 * 365;

/// A duration written with its unit: `500ms`, `1.5s`, `1m` or `2h`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Period(pub Duration);

#[derive(Debug, thiserror::Error)]
pub enum PeriodError {
    #[error("`{0}` is not a duration such as `500ms`, `1.5s`, `1m` or `2h`")]
    Malformed(String),
    #[error("the duration `{0}` has no unit: write `{0}ms` or `{0}s`")]
    NoUnit(String),
    #[error("the duration `{0}` is longer than the limit of {MAX_HOURS}h")]
    TooLong(String),
}

impl Period {
    pub const fn from_millis(millis: u64) -> Self {
        Self(Duration::from_millis(millis))
    }

    pub const fn from_secs(seconds: u64) -> Self {
        Self(Duration::from_secs(seconds))
    }

    /// Reads one to the microsecond, where a period is rounded to the millisecond.
    pub fn exact(text: &str) -> Result<Duration, PeriodError> {
        let text = text.trim();
        let (number, unit) = text.split_at(text.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(text.len()));
        let not_a_duration = || PeriodError::Malformed(text.into());
        let number: f64 = number.parse().map_err(|_| not_a_duration())?;
        if unit.is_empty() {
            return Err(PeriodError::NoUnit(text.into()));
        }
        let (_, unit_millis) = UNITS.iter().find(|(name, _)| *name == unit.trim()).ok_or_else(not_a_duration)?;
        let millis = number * *unit_millis as f64;
        if millis > (MAX_HOURS * UNITS[0].1) as f64 {
            return Err(PeriodError::TooLong(text.into()));
        }
        Ok(Duration::from_micros((millis * 1000.0).round() as u64))
    }
}

impl From<Period> for Duration {
    fn from(period: Period) -> Self {
        period.0
    }
}

impl FromStr for Period {
    type Err = PeriodError;

    fn from_str(text: &str) -> Result<Self, PeriodError> {
        Self::exact(text).map(|exact| Self::from_millis((exact.as_secs_f64() * 1000.0).round() as u64))
    }
}

impl fmt::Display for Period {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let millis = self.0.as_millis() as u64;
        match UNITS.iter().find(|(_, unit)| millis >= *unit && millis.is_multiple_of(*unit)) {
            Some((name, unit)) => write!(f, "{}{name}", millis / unit),
            None => f.write_str("0s"),
        }
    }
}

super::stored_as_text!(Period, "A duration with its unit, such as `500ms`, `2s` or `1m`");

/// A timer that can be turned off: a duration, or `unlimited`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Limit {
    #[default]
    Unlimited,
    After(Period),
}

impl Limit {
    pub fn duration(self) -> Option<Duration> {
        match self {
            Self::Unlimited => None,
            Self::After(period) => Some(period.0),
        }
    }
}

#[derive(Debug, thiserror::Error)]
#[error("{0}; `unlimited` turns the timer off")]
pub struct NotATimer(PeriodError);

impl FromStr for Limit {
    type Err = NotATimer;

    fn from_str(text: &str) -> Result<Self, NotATimer> {
        match text {
            "unlimited" => Ok(Self::Unlimited),
            _ => text.parse().map(Self::After).map_err(NotATimer),
        }
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unlimited => f.write_str("unlimited"),
            Self::After(period) => period.fmt(f),
        }
    }
}

super::stored_as_text!(Limit, "A duration with its unit, such as `2s`, or `unlimited`");
