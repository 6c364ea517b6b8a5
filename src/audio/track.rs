//! Rebuilding what a listener heard from the RTP packets that reached it.

use std::time::Duration;

use super::wav::MAX_WAV_SECONDS;
use super::{Codec, Decoder, FRAME_SAMPLES, RATE, duration_of, samples_in};
use crate::wire::rtp::RtpPacket;

/// The most streams that one recording is rebuilt from.
pub const MAX_TRACKS: usize = 64;
const MAX_SAMPLES: usize = MAX_WAV_SECONDS * RATE as usize;
/// When timestamp and arrival time disagree by more than this many seconds, the source has restarted its clock.
const CLOCK_JUMP: f64 = 1.0;
/// Packets can be held up for longer than that, and still belong where their timestamps say.
const LONGEST_HOLD_UP: f64 = 5.0;
/// The limit at the start of a talk spurt, since some sources stop their clock between spurts.
const CLOCK_JUMP_AT_MARKER: f64 = 0.2;
/// The `maxptime` of MCPTT (TS 26.179). Packing beyond it excuses nothing.
const LONGEST_PACKET: Duration = Duration::from_millis(240);

/// A packet, and when it came.
#[derive(Clone, Debug)]
pub struct TimedPacket {
    pub at: Duration,
    pub packet: RtpPacket,
    /// `None` for what is not speech, such as a telephone event. It still takes a sequence number.
    pub codec: Option<Codec>,
}

/// Sound from one source with one steady clock.
#[derive(Clone, Debug, Default)]
pub struct Track {
    /// When the first sample could have been played: with the least delay that any packet had, and a wait for the longest.
    pub start: Duration,
    pub sound: Vec<i16>,
    pub reception: Reception,
}

impl Track {
    /// Drops the sound before that time.
    pub fn skip_to(&mut self, time: Duration) {
        self.sound.drain(..samples_in(time.saturating_sub(self.start)).min(self.sound.len()));
        self.start = self.start.max(time);
    }
}

/// The statistics of RFC 3550 6.4.1.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Reception {
    /// Without duplicates.
    pub received: usize,
    pub lost: usize,
    /// The highest value that the interarrival jitter reached.
    pub jitter: Duration,
}

/// About how much sound the packets span, by the timestamps of the first and the last.
pub fn extent(arrivals: &[TimedPacket]) -> Duration {
    let mut speech = arrivals.iter().filter_map(|arrival| Some((arrival.packet.timestamp, arrival.codec?)));
    let (Some((first, _)), Some((last, codec))) = (speech.next(), speech.next_back()) else { return Duration::ZERO };
    Duration::from_secs(last.wrapping_sub(first).into()) / codec.clock_rate()
}

/// One track for each source, with packets placed by timestamp and missing frames concealed.
pub fn tracks(arrivals: &[TimedPacket]) -> Vec<Track> {
    let mut stretches: Vec<Stretch<'_>> = Vec::new();
    for arrival in arrivals {
        let stretch =
            stretches.iter_mut().rev().find(|stretch| stretch.last().arrival.packet.ssrc == arrival.packet.ssrc);
        let Some(codec) = arrival.codec else {
            stretch.into_iter().for_each(|stretch| stretch.others.push(stretch.sequence_of(arrival)));
            continue;
        };
        if !stretch.is_some_and(|stretch| stretch.extend(arrival)) && stretches.len() < MAX_TRACKS {
            let speech = vec![Placed { arrival, sample: 0, sequence: 0, length: length_of(arrival) }];
            stretches.push(Stretch { codec, longest: length_of(arrival), speech, others: Vec::new() });
        }
    }
    let mut room = MAX_SAMPLES;
    let decode = |stretch: Stretch<'_>| {
        let track = stretch.into_track(room);
        room = room.saturating_sub(track.sound.len());
        track
    };
    stretches.into_iter().map(decode).collect()
}

/// The statistics of all the tracks together.
pub fn reception(tracks: &[Track]) -> Reception {
    tracks.iter().fold(Reception::default(), |sum, Track { reception, .. }| Reception {
        received: sum.received + reception.received,
        lost: sum.lost + reception.lost,
        jitter: sum.jitter.max(reception.jitter),
    })
}

/// The tracks as one sound, from the start of the earliest.
pub fn mix(tracks: &[Track]) -> Vec<i16> {
    let origin = tracks.iter().map(|track| track.start).min().unwrap_or_default();
    let mut mixed: Vec<i16> = Vec::new();
    for track in tracks {
        let offset = samples_in(track.start - origin).min(MAX_SAMPLES);
        mixed.resize(mixed.len().max(offset + track.sound.len()).min(MAX_SAMPLES), 0);
        for (sum, &sample) in mixed[offset..].iter_mut().zip(&track.sound) {
            *sum = sum.saturating_add(sample);
        }
    }
    mixed
}

/// A packet with its timestamp (in samples) and sequence number counted from the first of its stretch, so they never wrap.
struct Placed<'a> {
    arrival: &'a TimedPacket,
    sample: i64,
    sequence: i64,
    /// Of its sound, in seconds.
    length: f64,
}

fn length_of(arrival: &TimedPacket) -> f64 {
    let samples = arrival.codec.and_then(|codec| codec.samples_in(&arrival.packet.payload));
    duration_of(samples.unwrap_or(FRAME_SAMPLES)).min(LONGEST_PACKET).as_secs_f64()
}

impl Placed<'_> {
    /// Arrival time less timestamp, in seconds.
    fn transit(&self) -> f64 {
        self.arrival.at.as_secs_f64() - self.sample as f64 / f64::from(RATE)
    }
}

/// The packets of a track.
struct Stretch<'a> {
    codec: Codec,
    /// In order of arrival. Never empty.
    speech: Vec<Placed<'a>>,
    /// The sequence numbers of the source's other packets.
    others: Vec<i64>,
    /// The most sound in one packet, in seconds.
    longest: f64,
}

impl<'a> Stretch<'a> {
    fn last(&self) -> &Placed<'a> {
        &self.speech[self.speech.len() - 1]
    }

    fn sequence_of(&self, arrival: &TimedPacket) -> i64 {
        let last = self.last();
        last.sequence + i64::from(arrival.packet.sequence.wrapping_sub(last.arrival.packet.sequence).cast_signed())
    }

    /// Without what the packing explains: a packet that is not full, as around a pause, may leave at once or in its turn.
    fn change_in_transit(&self, earlier: &Placed, later: &Placed) -> f64 {
        let change = later.transit() - earlier.transit();
        let slack = self.longest.max(later.length) - earlier.length.min(later.length);
        change - change.clamp(-slack, slack)
    }

    /// Adds the packet if it continues this stretch.
    fn extend(&mut self, arrival: &'a TimedPacket) -> bool {
        let last = self.last();
        let ticks = arrival.packet.timestamp.wrapping_sub(last.arrival.packet.timestamp).cast_signed();
        let placed = Placed {
            arrival,
            sample: last.sample + i64::from(ticks) * i64::from(RATE / self.codec.clock_rate()),
            sequence: self.sequence_of(arrival),
            length: length_of(arrival),
        };
        let allowed = match arrival.packet.marker {
            true => -CLOCK_JUMP_AT_MARKER..=CLOCK_JUMP_AT_MARKER,
            false => -CLOCK_JUMP..=LONGEST_HOLD_UP,
        };
        let went_back = placed.sequence > last.sequence && ticks < 0;
        let continues = arrival.codec == last.arrival.codec
            && !went_back
            && allowed.contains(&self.change_in_transit(last, &placed));
        if continues {
            self.longest = self.longest.max(placed.length);
            self.speech.push(placed);
        }
        continues
    }

    fn into_track(mut self, room: usize) -> Track {
        let reception = self.reception();
        let least_transit = self
            .speech
            .iter()
            .map(|placed| placed.transit() + self.longest - placed.length)
            .fold(f64::INFINITY, f64::min);
        self.speech.sort_by_key(|placed| placed.sample);
        let first = self.speech[0].sample;
        let mut decoder = Decoder::new(self.codec);
        let mut sound = Vec::new();
        for placed in &self.speech {
            let position = (placed.sample - first) as usize;
            if position >= room {
                break;
            }
            // A duplicate must not pass through the decoder, whose state it would spoil.
            if position < sound.len() && sound.len() - position >= FRAME_SAMPLES / 2 {
                continue;
            }
            while sound.len() < position {
                sound.extend(decoder.conceal());
            }
            sound.truncate(position);
            sound.extend(decoder.decode(&placed.arrival.packet.payload).unwrap_or_default());
        }
        let start = Duration::from_secs_f64((least_transit + first as f64 / f64::from(RATE)).max(0.0));
        Track { start, sound, reception }
    }

    fn reception(&self) -> Reception {
        let (mut jitter, mut highest) = (0.0, 0.0_f64);
        for pair in self.speech.windows(2) {
            jitter += (self.change_in_transit(&pair[0], &pair[1]).abs() - jitter) / 16.0;
            highest = highest.max(jitter);
        }
        let mut numbers: Vec<i64> = self.speech.iter().map(|placed| placed.sequence).collect();
        numbers.sort_unstable();
        let (first, last) = (numbers[0], numbers[numbers.len() - 1]);
        numbers.extend(self.others.iter().filter(|number| (first..last).contains(number)));
        numbers.sort_unstable();
        numbers.dedup();
        let expected = (last - first + 1) as usize;
        Reception { received: numbers.len(), lost: expected - numbers.len(), jitter: Duration::from_secs_f64(highest) }
    }
}
