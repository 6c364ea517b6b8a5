//! Voice quality: sending a sample and recording it, and scoring what was recorded.

use std::sync::Arc;
use std::time::{Duration, Instant};

use bytes::Bytes;
use regex_lite::Regex;

use super::evidence::TimeLimit;
use super::hear::Capture;
use super::job::Job;
use super::radio::Recorder;
use super::stream::Channel;
use super::talk::{Starting, Words};
use crate::audio::quality::{self, NotReceived, Received};
use crate::audio::scorer::Scorer;
use crate::audio::speech::Speech;
use crate::audio::track::{self, Reception};
use crate::audio::{RATE, duration_of, wav};
use crate::check::{Finding, Mismatch, Severity};
use crate::engine::run::Run;
use crate::engine::sequence::{Progress, Start};
use crate::result::Verdict;
use crate::rule::Rule;
use crate::suite::case::{Score, ScoreMethod, Step, TalkSample};
use crate::suite::profile::Profile;

/// About what the MOS falls by if all frames are lost, on the slope that small losses have.
const MOS_PER_LOSS: f64 = 15.0;
/// With more of its frames late than this, a sample can be beyond recognition.
const RUINOUS_LATENESS: f64 = 0.3;

/// The silence at both ends of a sample, for which a device need send nothing.
const SILENT_ENDS: Duration = Duration::from_secs(1);

/// A sample that waits for a `score` step.
pub(super) struct Recorded {
    burst: usize,
    /// Such as `alice to radio`.
    path: String,
    speech: Arc<Speech>,
    received: Result<Received, NotReceived>,
}

#[derive(Default)]
pub(super) struct Sampling {
    starting: Starting,
    recorder: Recorder,
    /// When the radio was told to record, which is the earliest that its recording can start.
    told: Option<Instant>,
    analysis: Option<Job<Result<Analysis, String>>>,
}

struct Analysis {
    received: Result<Received, NotReceived>,
    /// When the recording starts.
    start: Duration,
    reception: Reception,
    wav: Bytes,
}

pub(super) type Scoring = Option<Job<Result<Vec<f64>, String>>>;

impl Run<'_> {
    pub(super) fn talk_sample(
        &mut self,
        step: &Step,
        talk: &TalkSample,
        state: &mut Sampling,
        start: Start,
        now: Instant,
    ) -> Progress {
        let (listener, claim) = (talk.listener, &step.claim);
        let is_radio = self.cast[listener.party].in_iwf;
        if is_radio && matches!(state.starting, Starting::New) && matches!(state.recorder, Recorder::Off) {
            state.told = Some(now);
        }
        let is_listening = match state.starting {
            Starting::New if is_radio => {
                self.start_recording(&mut state.recorder, listener.party, claim, now).is_some()
            }
            Starting::New => self.usable_seat(listener, Channel::Speech, claim).is_some(),
            _ => true,
        };
        let words = Words::Sample(talk.sample.clone());
        let Some(burst) =
            is_listening.then(|| self.start_burst(step, talk.talker, words, &mut state.starting, now)).flatten()
        else {
            return Progress::Waiting(None);
        };
        if let Some(job) = &mut state.analysis {
            return match self.result_of(job) {
                None => Progress::Waiting(None),
                Some(Ok(analysis)) => self.judge_sample(step, talk, burst, analysis, now),
                Some(Err(cause)) => {
                    self.tally.halt(Verdict::Error, Rule::BENCH_ERROR, cause, Some(claim));
                    Progress::Stopped
                }
            };
        }
        let (speech, started, ends) =
            (self.media.bursts[burst].speech.clone(), self.media.bursts[burst].started, self.media.bursts[burst].ends);
        // The end of the sample is still on its way. Lost time is made up for, but not so long that the floor times out.
        let tail = Duration::from(self.rig.profile.timers.tolerance);
        let due = ends.map(|end| end + tail + self.lag(now).saturating_sub(start.lag).min(tail));
        if due.is_some_and(|due| now < due) {
            return Progress::Waiting(due);
        }
        let capture = match is_radio {
            true => self.stop_recording(&mut state.recorder, listener.party, claim).map(Capture::Recording),
            false => Some(self.packets_at(listener, started)),
        };
        // Packets that were held up are waited for, but again only while the floor lasts.
        let last_call = ends.map(|end| end + Duration::from(self.cast.population.floor.end_of_rtp) * 3 / 4);
        if let Some(Capture::Packets(arrivals)) = &capture
            && track::extent(arrivals) + SILENT_ENDS < duration_of(speech.sound().len())
            && last_call.is_some_and(|last_call| now < last_call)
        {
            return Progress::Waiting(last_call);
        }
        let origin = state.told.map(|told| self.media.clock(told)).unwrap_or_default();
        state.analysis = capture.map(|capture| {
            self.compute(move || {
                let tracks = capture.tracks()?;
                let sound = track::mix(&tracks);
                let start = origin + tracks.iter().map(|track| track.start).min().unwrap_or_default();
                Ok(Analysis {
                    received: quality::locate(speech.sound(), &sound),
                    start,
                    reception: track::reception(&tracks),
                    wav: wav::write(&sound),
                })
            })
        });
        Progress::Waiting(None)
    }

    fn judge_sample(
        &mut self,
        step: &Step,
        talk: &TalkSample,
        index: usize,
        analysis: Analysis,
        now: Instant,
    ) -> Progress {
        let burst = &self.media.bursts[index];
        let (speech, doubt, started) =
            (burst.speech.clone(), self.doubt_about(burst, now), self.media.clock(burst.started));
        let (talker, listener) = (&self.cast[talk.talker.party], &self.cast[talk.listener.party]);
        let path = format!("{} to {}", talker.name, listener.name);
        let subject = format!("{path}, {}", speech.name);
        self.media.evidence.recording(format!("{} as heard at {}", speech.name, listener.name), analysis.wav);
        if !listener.in_iwf && analysis.reception.received > 0 {
            self.measure_reception(&subject, analysis.reception, doubt);
        }
        let progress = match &analysis.received {
            Ok(received) => {
                self.media.evidence.measurement(format!("level change, {subject}"), received.gain.into(), "dB");

                let delay =
                    analysis.start.as_secs_f64() + received.offset as f64 / f64::from(RATE) - started.as_secs_f64();
                self.measure_time(TimeLimit::MouthToEar, &subject, Duration::from_secs_f64(delay.max(0.0)), doubt);
                self.tally.held(&step.claim);
                Progress::Done
            }
            Err(_) if self.late_share(&[index]) > RUINOUS_LATENESS => {
                self.fell_behind(doubt, "whether the sample arrived", Some(&step.claim));
                Progress::Stopped
            }
            Err(cause) => {
                self.tally.broken(
                    &step.claim,
                    Finding::new(Rule::STEP_MISSING, Severity::Error, format!("{subject}: {cause}")),
                );
                Progress::after_miss(step.claim.severity)
            }
        };
        self.media.samples.push(Recorded { burst: index, path, speech, received: analysis.received });
        progress
    }

    /// The share of these bursts' frames that the harness sent late.
    fn late_share(&self, bursts: &[usize]) -> f64 {
        let senders = bursts.iter().filter_map(|burst| self.media.bursts[*burst].sender.as_ref());
        let (late, all) = senders.fold((0, 0), |(late, all), sender| (late + sender.late_frames, all + sender.frames));
        f64::from(late) / f64::from(all.max(1))
    }

    pub(super) fn score(&mut self, step: &Step, score: &Score, state: &mut Scoring, now: Instant) -> Progress {
        let Some(job) = state else {
            let pair = |sample: &Recorded| Some((sample.speech.clone(), sample.received.clone().ok()?));
            let Some(pairs) = self.media.samples.iter().map(pair).collect::<Option<Vec<_>>>() else {
                self.media.samples.clear();
                self.tally.broken(
                    &step.claim,
                    Finding::new(Rule::STEP_MISSING, Severity::Error, "speech not received, so there is no score"),
                );
                return Progress::after_miss(step.claim.severity);
            };
            *state = Some(match score.method {
                ScoreMethod::Pesq => self.compute(move || {
                    pairs.iter().map(|(speech, received)| quality::pesq(speech.sound(), received)).collect()
                }),
                ScoreMethod::Polqa => self.begin(polqa(self.rig.profile.clone(), pairs)),
            });
            return Progress::Waiting(None);
        };
        let (verdict, cause) = match self.result_of(job) {
            None => return Progress::Waiting(None),
            Some(Ok(scores)) if !scores.is_empty() => return self.judge_scores(step, score, &scores, now),
            Some(Ok(_)) => (Verdict::Error, "no sample was sent since the last `score`".to_owned()),
            Some(Err(cause)) => (Verdict::NotRun, cause),
        };
        self.tally.halt(verdict, Rule::BENCH_UNDECIDED, cause, Some(&step.claim));
        Progress::Stopped
    }

    fn judge_scores(&mut self, step: &Step, score: &Score, scores: &[f64], now: Instant) -> Progress {
        let (samples, method) = (std::mem::take(&mut self.media.samples), score.method);
        for (sample, value) in samples.iter().zip(scores) {
            self.media.evidence.measurement(
                format!("{method}, {}, {}", sample.path, sample.speech.name),
                *value,
                "MOS-LQO",
            );
        }
        let mean = scores.iter().sum::<f64>() / scores.len() as f64;
        self.media.evidence.measurement(format!("{method}, mean"), mean, "MOS-LQO");
        self.mark(step.label, now);
        let bursts: Vec<_> = samples.iter().map(|sample| sample.burst).collect();
        if mean >= score.at_least {
            self.tally.held(&step.claim);
        } else if mean + MOS_PER_LOSS * self.late_share(&bursts) >= score.at_least {
            let senders = bursts.iter().filter_map(|burst| self.media.bursts[*burst].sender.as_ref());
            let worst = senders.map(|sender| sender.worst_lateness).max().unwrap_or_default();
            self.fell_behind(worst, "the voice quality", Some(&step.claim));
        } else {
            let mismatches = vec![Mismatch {
                at: "mean MOS-LQO".into(),
                wanted: format!("{} or more", score.at_least),
                got: format!("{mean:.3}"),
            }];
            let finding =
                Finding::new(Rule::STEP_MISMATCH, Severity::Error, format!("the voice quality by {method} is too low"));
            self.tally.broken(&step.claim, Finding { mismatches, ..finding });
        }
        Progress::Done
    }
}

async fn polqa(profile: Arc<Profile>, pairs: Vec<(Arc<Speech>, Received)>) -> Option<Result<Vec<f64>, String>> {
    let settings = &profile.voice.polqa;
    let scorer =
        Scorer::new(&settings.command, profile.folder(), Regex::new(&settings.pattern).ok()?, settings.timeout.into())?;
    let mut scores = Vec::new();
    for (speech, received) in pairs {
        let files = tokio::task::spawn_blocking(move || (wav::write(speech.sound()), wav::write(&received.sound)))
            .await
            .ok()?;
        match scorer.score(&files.0, &files.1).await {
            Ok(score) => scores.push(score),
            Err(error) => return Some(Err(format!("the POLQA tool `{}` gave no score: {error}", settings.command[0]))),
        }
    }
    Some(Ok(scores))
}
