//! Figures from one measure that was taken several times.

use std::fmt;

/// Sorted.
pub struct Series(Vec<f64>);

/// How many times to measure: `IWFTEST_PAIRS`, or else the usual number.
pub fn rounds(usual: usize) -> usize {
    std::env::var("IWFTEST_PAIRS").map_or(usual, |pairs| pairs.parse().expect("IWFTEST_PAIRS is a number")).max(1)
}

impl Series {
    pub fn of(values: impl Iterator<Item = f64>) -> Self {
        let mut values = Vec::from_iter(values);
        values.sort_by(f64::total_cmp);
        Self(values)
    }

    pub fn median(&self) -> f64 {
        self.0[(self.0.len() - 1) / 2].midpoint(self.0[self.0.len() / 2])
    }
}

/// The median, with the least and the most.
impl fmt::Display for Series {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (digits, least, most) = (f.precision().unwrap_or(2), self.0[0], self.0[self.0.len() - 1]);
        write!(f, "{:.digits$} ({least:.digits$} to {most:.digits$})", self.median())
    }
}
