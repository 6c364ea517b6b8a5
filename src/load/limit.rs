//! Bounds on latency, such as `call-setup:95%:300ms`.

use std::{fmt, str::FromStr, time::Duration};

use crate::population::{Period, PeriodError};

#[derive(Clone, Debug, PartialEq)]
pub struct Limit {
    pub measure: String,
    pub percent: f64,
    pub under: Duration,
    /// `under`, as it was typed.
    written: String,
}

#[derive(Debug, thiserror::Error)]
pub enum LimitError {
    #[error("a limit is NAME:PERCENT:TIME, such as call-setup:95%:300ms")]
    Form,
    #[error("the percentage has to be above 0, and at most 100")]
    Percentage,
    #[error(transparent)]
    Time(#[from] PeriodError),
}

impl FromStr for Limit {
    type Err = LimitError;

    fn from_str(text: &str) -> Result<Self, LimitError> {
        let (measure, rest) = text.split_once(':').ok_or(LimitError::Form)?;
        let (percent, under) = rest.split_once(':').ok_or(LimitError::Form)?;
        let percent: f64 = percent.trim().trim_end_matches('%').parse().map_err(|_| LimitError::Form)?;
        if !(percent > 0.0 && percent <= 100.0) {
            return Err(LimitError::Percentage);
        }
        Ok(Self { measure: measure.trim().into(), percent, under: Period::exact(under)?, written: under.trim().into() })
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}% under {}", self.measure, self.percent, self.written)
    }
}
