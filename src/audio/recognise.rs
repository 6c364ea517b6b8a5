//! Finding a talker's words in a recording, by content alone.
//!
//! Each burst repeats one of six 2.5 s pieces of speech from which the pauses were cut. Every 20 ms of the recording is
//! compared with every 20 ms of the piece, by its pitch harmonics and by how its bands between 125 and 1800 Hz rise and
//! fall, and a talker is heard where a run of frames agrees.

use std::ops::Range;
use std::time::Duration;

use super::FRAME;
use super::spectrum::fingerprints;
use super::speech::Speech;
use super::track::Track;

/// A frame more alike than this speaks for the talker, and one less alike against.
const NEUTRAL_LIKENESS: f32 = 0.2;
/// The sum over a passage that shows the talker. Clean speech reaches it in 0.2 s, and a vocoder's in 0.3 s.
const EVIDENCE: f32 = 5.5;

/// A stretch of a recording in which the talker's words run on.
#[derive(Clone, Debug, PartialEq)]
pub struct Phrase {
    /// On the clock of the tracks.
    pub time: Range<Duration>,
    /// How far into the speech the passage starts, in seconds.
    position: f64,
    longest_gap: Duration,
}

/// What a recording holds of one talker.
#[derive(Clone, Debug)]
pub struct Heard {
    /// In order of time.
    passages: Vec<Phrase>,
    /// The length of the speech, after which it repeats, in seconds.
    period: f64,
}

impl Heard {
    /// Looks for any part of `speech`, repeated end to end, in each track.
    pub fn find(speech: &Speech, tracks: &[Track]) -> Self {
        let mut passages: Vec<_> = tracks.iter().flat_map(|track| passages(speech, track)).collect();
        passages.sort_by_key(|passage| passage.time.start);
        Self { passages, period: speech.fingerprints().len() as f64 * FRAME.as_secs_f64() }
    }

    /// From the first of the talker's words to the last.
    pub fn span(&self) -> Option<Range<Duration>> {
        Some(self.passages.first()?.time.start..self.passages.iter().map(|passage| passage.time.end).max()?)
    }

    /// For how long the talker was heard.
    pub fn length(&self) -> Duration {
        let mut counted_to = Duration::ZERO;
        let new_part = |passage: &Phrase| {
            let from = counted_to.max(passage.time.start);
            counted_to = counted_to.max(passage.time.end);
            (counted_to - from.min(counted_to)).saturating_sub(passage.longest_gap)
        };
        self.passages.iter().map(new_part).sum()
    }

    /// The longest interruption: time without the talker's words, or words that were skipped.
    pub fn longest_gap(&self) -> Duration {
        let Some(mut latest) = self.passages.first() else { return Duration::ZERO };
        let mut longest = latest.longest_gap;
        for next in &self.passages[1..] {
            if next.time.end > latest.time.end {
                let paused = next.time.start.as_secs_f64() - latest.time.end.as_secs_f64();
                let jumped = self.nearest(next.lead() - latest.lead());
                let gap = Duration::from_secs_f64(paused.max(paused + jumped).max(0.0));
                longest = longest.max(gap).max(next.longest_gap);
                latest = next;
            }
        }
        longest
    }

    /// How long the words took to arrive, if the talker began at `started`. It is known only up to the period.
    pub fn delay(&self, started: Duration) -> Option<Duration> {
        let delay = -self.passages.first()?.lead() - started.as_secs_f64();
        let uncertainty = FRAME.as_secs_f64();
        Some(Duration::from_secs_f64(((delay + uncertainty).rem_euclid(self.period) - uncertainty).max(0.0)))
    }

    /// The smallest shift that equals this one in repeated speech.
    fn nearest(&self, shift: f64) -> f64 {
        shift - (shift / self.period).round() * self.period
    }
}

impl Phrase {
    /// Position in the speech less time in the recording, which is the same throughout a passage.
    fn lead(&self) -> f64 {
        self.position - self.time.start.as_secs_f64()
    }
}

fn passages(speech: &Speech, track: &Track) -> Vec<Phrase> {
    let (words, heard) = (speech.fingerprints(), fingerprints(&track.sound));
    let support_at = |shift: usize| {
        let pairs = heard.iter().zip(words.iter().cycle().skip(shift));
        pairs.map(|(heard, word)| heard.likeness(word) - NEUTRAL_LIKENESS).collect()
    };
    let support: Vec<Vec<f32>> = (0..words.len()).map(support_at).collect();

    let mut found = Vec::new();
    let mut unexplained = Vec::from_iter(Some(0..heard.len()));
    while let Some(range) = unexplained.pop() {
        let candidates = support.iter().map(|support| strongest(support, range.clone(), 1.0)).enumerate();
        let best = candidates.max_by(|(_, left), (_, right)| left.1.total_cmp(&right.1));
        let Some((shift, (frames, evidence))) = best.filter(|(_, (_, evidence))| *evidence >= EVIDENCE) else {
            continue;
        };
        let beside = |step: usize| support[(shift + step) % words.len()][frames.clone()].iter().sum::<f32>();
        let fraction = peak_offset(beside(words.len() - 1), evidence, beside(1));
        found.push(Phrase {
            time: track.start + FRAME * frames.start as u32..track.start + FRAME * frames.end as u32,
            position: ((frames.start + shift) as f64 + f64::from(fraction)) * FRAME.as_secs_f64(),
            longest_gap: FRAME * strongest(&support[shift], frames.clone(), -1.0).0.len() as u32,
        });
        unexplained.extend([range.start..frames.start, frames.end..range.end]);
    }
    found
}

/// The stretch within `range` whose values, times `sign`, have the greatest sum, and that sum.
fn strongest(values: &[f32], range: Range<usize>, sign: f32) -> (Range<usize>, f32) {
    let mut best = (range.start..range.start, 0.0);
    let (mut start, mut sum) = (range.start, 0.0);
    for at in range {
        sum += sign * values[at];
        if sum <= 0.0 {
            (start, sum) = (at + 1, 0.0);
        } else if sum > best.1 {
            best = (start..at + 1, sum);
        }
    }
    best
}

/// Where the parabola through three evenly spaced values peaks, from the middle one.
fn peak_offset(before: f32, peak: f32, after: f32) -> f32 {
    (0.5 * (after - before) / (2.0 * peak - before - after).max(f32::EPSILON)).clamp(-0.5, 0.5)
}
