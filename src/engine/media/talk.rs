//! Talk bursts: speech sent in real time, or played into a radio.

use std::sync::Arc;
use std::time::{Duration, Instant};

use bytes::Bytes;

use super::StreamId;
use super::floor::local_member;
use super::job::Job;
use super::place::Seat;
use super::radio::Errand;
use super::stream::Channel;
use crate::audio::speech::{self, Speech};
use crate::audio::{Codec, Encoder, FRAME, FRAME_SAMPLES, duration_of, samples_in, wav};
use crate::engine::run::Run;
use crate::engine::sequence::Progress;
use crate::engine::trace::Entry;
use crate::lmr::{Action, Wav};
use crate::result::{Direction, TraceKind};
use crate::suite::case::{Claim, Place, Sample, Step, Talk};
use crate::suite::cast::PartyId;
use crate::wire::rtp::RtpSource;

/// How long a radio talks if no step says.
const RADIO_BURST: Duration = Duration::from_secs(15);
/// A packet this late may have missed the device's jitter buffer.
const LATE: Duration = Duration::from_millis(60);

pub(super) struct Burst {
    pub talker: PartyId,
    pub speech: Arc<Speech>,
    pub started: Instant,
    /// `None` until someone stops it.
    pub ends: Option<Instant>,
    /// The time that the harness had lost when the burst began.
    lag_at_start: Duration,
    /// A radio's burst has none.
    pub sender: Option<Sender>,
}

pub(super) struct Sender {
    client: usize,
    /// Frames that were due so far.
    pub frames: u32,
    pub late_frames: u32,
    pub worst_lateness: Duration,
    codings: Vec<(Codec, Coding)>,
    /// The calls that have had packets, each with its entry in the trace and its count.
    entries: Vec<(StreamId, usize, usize)>,
}

enum Coding {
    Cached(Arc<[Bytes]>),
    /// For a call that joined or changed its codec during the burst.
    Live(Encoder),
}

impl Burst {
    pub fn is_over(&self, now: Instant) -> bool {
        self.ends.is_some_and(|end| end <= now)
    }

    /// Whether the harness had nowhere to send it, or its own server did not let it through.
    pub fn was_never_sent(&self) -> bool {
        self.sender.as_ref().is_some_and(|sender| sender.entries.is_empty())
    }

    /// Whether a radio has played all that it was given, by then.
    pub fn has_run_out(&self, by: Instant) -> bool {
        self.sender.is_none() && self.ends == Some(self.started + RADIO_BURST) && self.is_over(by)
    }

    pub fn next_frame(&self) -> Option<Instant> {
        let due = self.started + FRAME * self.sender.as_ref()?.frames;
        (!self.is_over(due)).then_some(due)
    }
}

impl Sender {
    fn payload(&mut self, speech: &Speech, codec: Codec) -> Bytes {
        let frame = self.frames as usize % (speech.sound().len() / FRAME_SAMPLES);
        let index = self.codings.iter().position(|(known, _)| *known == codec).unwrap_or_else(|| {
            self.codings.push((codec, Coding::Live(Encoder::new(codec))));
            self.codings.len() - 1
        });
        match &mut self.codings[index].1 {
            Coding::Cached(payloads) => payloads[frame].clone(),
            Coding::Live(encoder) => encoder.encode(&speech.sound()[frame * FRAME_SAMPLES..][..FRAME_SAMPLES]),
        }
    }
}

/// What a burst says.
#[derive(Clone)]
pub(super) enum Words {
    Voice { length: Option<Duration> },
    Sample(Sample),
}

pub(super) struct Prepared {
    speech: Arc<Speech>,
    length: Option<Duration>,
    codings: Vec<(Codec, Coding)>,
    recording: Bytes,
    /// When the step asked for the burst.
    asked: Instant,
}

/// A burst on its way to starting.
#[derive(Default)]
pub(super) enum Starting {
    #[default]
    New,
    Preparing(Job<(Prepared, Option<Wav>)>),
    Playing(Option<Prepared>, Box<Errand>),
    Started(usize),
}

impl Run<'_> {
    /// Codes the case's speech before the first step, so that the device's timers do not run meanwhile.
    pub(in crate::engine) async fn prepare_speech(&mut self) {
        let index = &self.case.index;
        if index.talkers.is_empty() && index.samples.is_empty() {
            return;
        }
        let voices: Vec<_> = index.talkers.iter().map(|talker| !self.cast[*talker].in_iwf).enumerate().collect();
        let samples = index.samples.clone();
        let mut job = self.compute(move || {
            let voices = voices.into_iter().map(|(voice, is_coded)| (speech::voice(voice).clone(), is_coded));
            for (speech, is_coded) in
                voices.chain(samples.into_iter().map(|(sample, is_coded)| (sample.speech(), is_coded)))
            {
                if is_coded {
                    speech.payloads(Codec::AMR_WB);
                }
            }
        });
        while self.result_of(&mut job).is_none() && !self.tally.halted {
            self.pause(None).await;
        }
    }

    pub(super) fn talk(&mut self, step: &Step, talk: &Talk, state: &mut Starting, now: Instant) -> Progress {
        let Some(burst) = self.start_burst(step, talk.talker, Words::Voice { length: talk.length }, state, now) else {
            return Progress::Waiting(None);
        };
        let burst = &self.media.bursts[burst];
        if talk.length.is_none() || burst.is_over(now) { Progress::Done } else { Progress::Waiting(burst.ends) }
    }

    /// The burst, once it has started.
    pub(super) fn start_burst(
        &mut self,
        step: &Step,
        talker: Place,
        words: Words,
        state: &mut Starting,
        now: Instant,
    ) -> Option<usize> {
        let (prepared, client) = match state {
            Starting::Started(burst) => return Some(*burst),
            Starting::New => {
                *state = Starting::Preparing(self.prepare(talker, words, &step.claim)?);
                return None;
            }
            Starting::Preparing(job) => match self.result_of(job)? {
                (prepared, Some(wav)) => {
                    let play = Action::Play { user: self.cast[talker.party].name.clone(), wav };
                    *state = Starting::Playing(Some(prepared), Box::new(Errand::new(play, talker.party)));
                    return self.start_burst(step, talker, words, state, now);
                }
                (prepared, None) => {
                    let seat = self.usable_seat(talker, Channel::Speech, &step.claim)?;
                    (prepared, Some(self.client(Some(talker.party), seat, now)))
                }
            },
            Starting::Playing(prepared, errand) => {
                self.run_errand(errand, &step.claim).and_then(|_| prepared.take()).map(|prepared| (prepared, None))?
            }
        };
        let Prepared { speech, length, codings, recording, asked } = prepared;
        // A floor on which nothing is said is taken back.
        if now - asked > Duration::from(self.cast.population.floor.end_of_rtp) * 3 / 4 {
            self.fell_behind(now - asked, "speech that began so late", Some(&step.claim));
            return None;
        }
        self.end_bursts(|burst| burst.talker == talker.party, now);
        self.media
            .evidence
            .recording(format!("{} as sent by {}", speech.name, self.cast[talker.party].name), recording);
        let sender = client.map(|client| Sender {
            client,
            frames: 0,
            late_frames: 0,
            worst_lateness: Duration::ZERO,
            codings,
            entries: Vec::new(),
        });
        let (ends, lag_at_start) = (length.map(|length| now + length), self.lag(now));
        self.media.bursts.push(Burst { talker: talker.party, speech, started: now, ends, lag_at_start, sender });
        self.mark(step.label, now);
        *state = Starting::Started(self.media.bursts.len() - 1);
        Some(self.media.bursts.len() - 1)
    }

    fn prepare(&mut self, talker: Place, words: Words, claim: &Claim) -> Option<Job<(Prepared, Option<Wav>)>> {
        let is_radio = self.cast[talker.party].in_iwf;
        let streams = if is_radio {
            Vec::new()
        } else {
            self.usable_seat(talker, Channel::Speech, claim).map(|seat| self.media.streams_of(seat))?
        };
        let formats = streams.into_iter().filter_map(|id| self.media.flow(id)?.peer.speech.as_ref().ok());
        let codecs: Vec<_> = formats.map(|(_, format)| format.codec).collect();
        let (voice, asked) = (self.next_voice(), Instant::now());
        Some(self.compute(move || {
            let (speech, length) = match words {
                Words::Voice { length } => (speech::voice(voice).clone(), length.or(is_radio.then_some(RADIO_BURST))),
                Words::Sample(sample) => (sample.speech(), Some(duration_of(sample.speech().sound().len()))),
            };
            let played = length.filter(|_| is_radio).map(|length| {
                let mut sound = speech.sound().repeat(samples_in(length).div_ceil(speech.sound().len()));
                sound.truncate(samples_in(length));
                Wav(wav::write(&sound)[..].into())
            });
            let codings = codecs.into_iter().map(|codec| (codec, Coding::Cached(speech.payloads(codec)))).collect();
            (Prepared { recording: wav::write(speech.sound()), speech, length, codings, asked }, played)
        }))
    }

    /// Voices are taken in turn, skipping each talker's latest, which a step may still listen for.
    fn next_voice(&mut self) -> usize {
        let mut latest: Vec<&Burst> = Vec::new();
        for burst in self.media.bursts.iter().rev() {
            if latest.iter().all(|later| later.talker != burst.talker) {
                latest.push(burst);
            }
        }
        let in_use: Vec<_> = latest.iter().filter_map(|burst| burst.speech.voice).collect();
        let turn = self.media.voices_used;
        let voice =
            (turn..turn + speech::VOICES).find(|number| !in_use.contains(&(number % speech::VOICES))).unwrap_or(turn);
        self.media.voices_used = voice + 1;
        voice
    }

    pub(super) fn stop_talker(
        &mut self,
        step: &Step,
        talker: PartyId,
        errand: &mut Option<Errand>,
        now: Instant,
    ) -> Progress {
        if self.cast[talker].in_iwf {
            let nothing =
                || Action::Play { user: self.cast[talker].name.clone(), wav: Wav(wav::write(&[])[..].into()) };
            let errand = errand.get_or_insert_with(|| Errand::new(nothing(), talker));
            if self.run_errand(errand, &step.claim).is_none() {
                return Progress::Waiting(None);
            }
        }
        self.end_bursts(|burst| burst.talker == talker, now);
        self.mark(step.label, now);
        Progress::Done
    }

    pub(super) fn end_bursts_of(&mut self, client: usize, now: Instant) {
        self.end_bursts(|burst| burst.sender.as_ref().is_some_and(|sender| sender.client == client), now);
    }

    /// No frame follows, not even one that is overdue.
    pub(super) fn end_bursts(&mut self, which: impl Fn(&Burst) -> bool, now: Instant) {
        for burst in self.media.bursts.iter_mut().filter(|burst| which(burst)) {
            burst.ends = [burst.ends, burst.next_frame(), Some(now)].into_iter().flatten().min();
        }
    }

    /// The time that the harness has lost during a burst, in sending it or in anything else.
    pub(super) fn doubt_about(&self, burst: &Burst, now: Instant) -> Duration {
        let lag = self.lag(now).saturating_sub(burst.lag_at_start);
        burst.sender.as_ref().map_or(lag, |sender| lag.max(sender.worst_lateness))
    }

    /// Sends every frame that is due. After a stall that is several, so that no words are lost.
    pub(super) fn send_speech(&mut self, now: Instant) {
        for index in 0..self.media.bursts.len() {
            while let Some(due) = self.media.bursts[index].next_frame().filter(|due| *due <= now) {
                let Some(mut sender) = self.media.bursts[index].sender.take() else { break };
                self.send_frame(index, &mut sender, due, now);
                sender.frames += 1;
                sender.late_frames += u32::from(now - due > LATE);
                sender.worst_lateness = sender.worst_lateness.max(now - due);
                self.media.bursts[index].sender = Some(sender);
            }
        }
    }

    fn send_frame(&mut self, burst: usize, sender: &mut Sender, due: Instant, now: Instant) {
        let (talker, speech) = (self.media.bursts[burst].talker, self.media.bursts[burst].speech.clone());
        let (seat, ssrc) = (self.media.clients[sender.client].seat, self.media.clients[sender.client].ssrc);
        let streams = match seat {
            Seat::Wire(stream) => vec![stream],
            Seat::Local(conference) => self.audience(conference, local_member(sender.client), ssrc, now),
        };
        let slot = (self.media.clock(due).as_micros() / FRAME.as_micros()) as u32;
        for id in streams {
            let Some(flow) = self.media.flow_mut(id).filter(|flow| flow.peer.wants_speech) else { continue };
            let Ok((to, format)) = flow.peer.speech else { continue };
            let source = flow.sources.iter().position(|source| source.ssrc == ssrc).unwrap_or_else(|| {
                flow.sources.push(RtpSource::new(ssrc));
                flow.sources.len() - 1
            });
            let known = sender.entries.iter().position(|(stream, ..)| *stream == id);
            let (ticks, payload) =
                (slot.wrapping_mul(format.codec.frame_ticks()), sender.payload(&speech, format.codec));
            let packet = flow.sources[source].packet(format.payload_type, ticks, known.is_none(), payload);
            let hop = self.transmit_speech(id, &packet, to, now);
            let entry = known.unwrap_or_else(|| {
                let entry = Entry::text(TraceKind::Speech, Direction::Sent, Some(talker), String::new());
                sender.entries.push((id, self.trace.push(Entry { hop: Some(hop), ..entry }), 0));
                sender.entries.len() - 1
            });
            let (_, number, count) = &mut sender.entries[entry];
            *count += 1;
            self.summarise(*number, format!("RTP, {}, {count} packets", format.codec.name()));
        }
    }
}
