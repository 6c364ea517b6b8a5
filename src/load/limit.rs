//! Bounds on latency, such as `call-setup:95%<300ms`.

use std::{fmt, str::FromStr};

use crate::population::Period;

#[derive(Clone, Debug, PartialEq)]
pub struct Limit {
    pub measure: String,
    pub percent: f64,
    pub under: Period,
}

impl FromStr for Limit {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let form = || "a limit is NAME:PERCENT:TIME, such as call-setup:95%:300ms".to_owned();
        let (measure, rest) = text.split_once(':').ok_or_else(form)?;
        let (percent, under) = rest.split_once([':', '<']).ok_or_else(form)?;
        let percent =
            percent.trim().trim_end_matches('%').parse().ok().filter(|percent| *percent > 0.0 && *percent <= 100.0);
        Ok(Self { measure: measure.trim().to_owned(), percent: percent.ok_or_else(form)?, under: under.parse()? })
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}% under {}", self.measure, self.percent, self.under)
    }
}
