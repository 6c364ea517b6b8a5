//! Bounds on latency, such as `call-setup:95%:300ms`.

use std::{fmt, str::FromStr, time::Duration};

use crate::population::Period;

#[derive(Clone, Debug, PartialEq)]
pub struct Limit {
    pub measure: String,
    pub percent: f64,
    pub under: Duration,
    /// `under`, as it was typed.
    written: String,
}

impl FromStr for Limit {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let form = || "a limit is NAME:PERCENT:TIME, such as call-setup:95%:300ms".to_owned();
        let (measure, rest) = text.split_once(':').ok_or_else(form)?;
        let (percent, under) = rest.split_once(':').ok_or_else(form)?;
        let percent: f64 = percent.trim().trim_end_matches('%').parse().map_err(|_| form())?;
        if !(percent > 0.0 && percent <= 100.0) {
            return Err("the percentage has to be above 0, and at most 100".into());
        }
        Ok(Self { measure: measure.trim().into(), percent, under: Period::exact(under)?, written: under.trim().into() })
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}% under {}", self.measure, self.percent, self.written)
    }
}
