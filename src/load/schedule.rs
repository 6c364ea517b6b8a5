//! When each call is due. That never depends on how the device answers, so a slow one cannot hide its latency.

use std::time::Duration;

#[derive(Clone, Copy, Debug)]
pub enum Length {
    Count(u64),
    Time(Duration),
}

/// A rate that goes evenly from `first` to `last` calls a second.
#[derive(Clone, Copy, Debug)]
pub struct Schedule {
    pub first: f64,
    pub last: f64,
    pub count: u64,
    seconds: f64,
}

impl Schedule {
    pub fn new(first: f64, last: f64, length: Length) -> Self {
        let mean = first.midpoint(last);
        let (count, seconds) = match length {
            Length::Count(count) => (count, count as f64 / mean),
            Length::Time(time) => (((time.as_secs_f64() * mean).round() as u64).max(1), time.as_secs_f64()),
        };
        Self { first, last, count, seconds }
    }

    pub fn highest_rate(&self) -> f64 {
        self.first.max(self.last)
    }

    /// The time from the start until call `number`, counted from 0.
    pub fn due(&self, number: u64) -> Duration {
        let (calls, growth) = (number as f64, (self.last - self.first) / self.seconds);
        // The root of calls = first * t + growth * t² / 2, in the form that also holds for no growth.
        let reached = (self.first.powi(2) + 2.0 * growth * calls).max(0.0).sqrt();
        Duration::try_from_secs_f64(2.0 * calls / (self.first + reached)).unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fixed_rate_spaces_calls_evenly() {
        let schedule = Schedule::new(200.0, 200.0, Length::Time(Duration::from_secs(3)));
        assert_eq!(
            (schedule.count, schedule.due(0), schedule.due(500)),
            (600, Duration::ZERO, Duration::from_millis(2500))
        );
    }

    #[test]
    fn a_ramp_ends_on_time_up_and_down() {
        let up = Schedule::new(100.0, 300.0, Length::Count(2000));
        let down = Schedule::new(300.0, 100.0, Length::Count(2000));
        assert_eq!([up.due(750), up.due(2000)], [5, 10].map(Duration::from_secs));
        assert_eq!([down.due(1250), down.due(2000)], [5, 10].map(Duration::from_secs));
    }
}
