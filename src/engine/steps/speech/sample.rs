//! The `talk` step with a voice quality sample: send it, record it, and find it in the recording.

use std::ops::Range;
use std::sync::Arc;
use std::time::{Duration, Instant};

use bytes::Bytes;

use super::capture::{Capture, RadioRecorder, UnusableRecording};
use super::talk::{Starting, Words};
use super::{Job, burst, doubt_about, memory};
use crate::audio::quality::{self, NotReceived, Received};
use crate::audio::speech::Speech;
use crate::audio::track::{self, Reception};
use crate::audio::{FRAME, RATE, duration_of, wav};
use crate::check::{Finding, Severity};
use crate::engine::halt::{BrokenBench, FellBehind};
use crate::engine::steps::limits::{TimeLimit, measure_reception, measure_time};
use crate::engine::steps::{Progress, Start, StepContext};
use crate::net::Channel;
use crate::rule::Rule;
use crate::suite::case::{Step, TalkSample};

/// With more of its frames late than this, a sample can be beyond recognition.
const RUINOUS_LATENESS: f64 = 0.3;
/// The silence at both ends of a sample, for which a device need send nothing.
const SILENT_ENDS: Duration = Duration::from_secs(1);
/// If LMR control leaves the delay more uncertain than this, only its lowest value is reported.
const MOST_VAGUENESS: Duration = Duration::from_millis(200);

/// A sample that waits for a `score` step.
pub(super) struct Recorded {
    pub burst: usize,
    /// Such as `alice to radio`.
    pub path: String,
    pub speech: Arc<Speech>,
    pub received: Result<Received, NotReceived>,
}

#[derive(Default)]
pub struct Sampling {
    /// Other words, which are lost in its place while the radios get a channel.
    lead_in: Starting,
    starting: Starting,
    recorder: RadioRecorder,
    analysis: Option<Job<Result<Analysis, UnusableRecording>>>,
}

struct Analysis {
    received: Result<Received, NotReceived>,
    /// The earliest and the latest time at which the recording starts.
    start: Range<Duration>,
    reception: Reception,
    wav: Bytes,
}

impl Sampling {
    pub(in crate::engine::steps) fn poll(
        &mut self,
        step: &Step,
        talk: &TalkSample,
        start: Start,
        cx: &mut StepContext,
    ) -> Progress {
        let allowance = allowance(talk, cx);
        let number = match self.start_talking(step, talk, allowance, cx) {
            Ok(number) => number,
            Err(deadline) => return Progress::Waiting(deadline),
        };
        if let Some(job) = &mut self.analysis {
            return match job.result(cx) {
                None => Progress::Waiting(None),
                Some(Ok(analysis)) => judge(step, talk, number, analysis, self.starting.vagueness(), cx),
                Some(Err(cause)) => cx.halt(BrokenBench::from(cause), &step.claim),
            };
        }
        let (speech, started, ends) =
            (burst(number, cx).speech.clone(), burst(number, cx).started, burst(number, cx).ends);
        // The end of the sample is still on its way. Lost time is made up for, but not so long that the floor times out.
        let tail = cx.scene.tolerance();
        let due = ends.map(|end| end + allowance + tail + cx.lag_since(start).min(tail));
        if due.is_some_and(|due| cx.now() < due) {
            return Progress::Waiting(due);
        }
        let capture = match cx.scene.is_radio(talk.listener.party) {
            true => self.recorder.stop(talk.listener.party, &step.claim, cx),
            false => Some(Capture::packets(talk.listener, started, cx)),
        };
        // Packets that were held up are waited for, but again only while the floor lasts.
        let last_call = ends.map(|end| end + Duration::from(cx.scene.cast.population.floor.end_of_rtp) * 3 / 4);
        if let Some(Capture::Packets(arrivals)) = &capture
            && track::extent(arrivals) + SILENT_ENDS < duration_of(speech.sound().len())
            && last_call.is_some_and(|last_call| cx.now() < last_call)
        {
            return Progress::Waiting(last_call);
        }
        self.analysis = capture.map(|capture| memory(cx).jobs.compute(move || analyse(&speech, &capture)));
        Progress::Waiting(None)
    }

    /// The burst's number, once the listener is ready and the burst has started; or else until when to wait.
    fn start_talking(
        &mut self,
        step: &Step,
        talk: &TalkSample,
        lead_in: Duration,
        cx: &mut StepContext,
    ) -> Result<usize, Option<Instant>> {
        if matches!(self.starting, Starting::New) {
            if cx.scene.is_radio(talk.listener.party) {
                self.recorder.start(talk.listener.party, &step.claim, cx).ok_or(None)?;
            } else {
                cx.usable_seat(talk.listener, Channel::Speech, &step.claim).ok_or(None)?;
            }
            if lead_in >= FRAME {
                let words = Words::Voice { length: Some(lead_in) };
                let words = burst(self.lead_in.poll(step, talk.talker, words, cx).ok_or(None)?, cx);
                if !words.is_over(cx.now()) {
                    return Err(words.ends);
                }
            }
        }
        self.starting.poll(step, talk.talker, Words::Sample(talk.sample.clone()), cx).ok_or(None)
    }
}

/// The time that is allowed for a channel, both before and after the sample, as far as one turn on the floor has room.
fn allowance(talk: &TalkSample, cx: &StepContext) -> Duration {
    let floor = cx.scene.cast.population.floor;
    let needed = duration_of(talk.sample.speech().sound().len()) + cx.scene.tolerance();
    let room = floor.stop_talking.0.saturating_sub(needed) / 3;
    cx.scene.channel_time().min(room).min(floor.end_of_rtp.0.saturating_sub(cx.scene.tolerance() * 2) / 2)
}

/// The share of these bursts' frames that the harness sent late.
pub(super) fn late_share(bursts: impl IntoIterator<Item = usize>, cx: &StepContext) -> f64 {
    let paces = bursts.into_iter().map(|number| burst(number, cx).punctuality());
    let (late, all) = paces.fold((0, 0), |(late, all), pace| (late + pace.late_frames, all + pace.frames));
    f64::from(late) / f64::from(all.max(1))
}

fn analyse(speech: &Speech, capture: &Capture) -> Result<Analysis, UnusableRecording> {
    let tracks = capture.tracks()?;
    let sound = track::mix(&tracks);
    let first = tracks.iter().map(|track| track.start).min().unwrap_or_default();
    Ok(Analysis {
        received: quality::locate(speech.sound(), &sound),
        start: match capture {
            Capture::Recording(_, taping) => taping.beginning(duration_of(sound.len())),
            Capture::Packets(_) => first..first,
        },
        reception: track::reception(&tracks),
        wav: wav::write(&sound),
    })
}

/// `vagueness` is that of the time at which the burst began.
fn judge(
    step: &Step,
    talk: &TalkSample,
    number: usize,
    analysis: Analysis,
    vagueness: Duration,
    cx: &mut StepContext,
) -> Progress {
    let (speech, doubt) = (burst(number, cx).speech.clone(), doubt_about(number, cx));
    let (started, listener) = (cx.peers.media.clock(burst(number, cx).started), cx.scene.name(talk.listener.party));
    let path = format!("{} to {listener}", cx.scene.name(talk.talker.party));
    let subject = format!("{path}, {}", speech.name);
    cx.evidence.recording(format!("{} as heard at {listener}", speech.name), analysis.wav);
    if !cx.scene.is_radio(talk.listener.party) && analysis.reception.received > 0 {
        measure_reception(&subject, analysis.reception, doubt, cx);
    }
    let progress = match &analysis.received {
        Ok(received) => {
            cx.evidence.measurement(format!("level change, {subject}"), received.gain.into(), "dB");
            let Range { start: earliest, end: latest } = analysis.start;
            let is_vague = vagueness + (latest - earliest) > MOST_VAGUENESS;
            let subject = if is_vague { format!("{subject}, at least") } else { subject };
            let delay = earliest.as_secs_f64() + received.offset as f64 / f64::from(RATE) - started.as_secs_f64();
            measure_time(TimeLimit::MouthToEar, &subject, Duration::from_secs_f64(delay.max(0.0)), doubt, cx);
            cx.tally.held(&step.claim);
            Progress::Done
        }
        Err(_) if late_share([number], cx) > RUINOUS_LATENESS => {
            cx.halt(FellBehind::judging("whether the sample arrived", doubt), &step.claim)
        }
        Err(cause) => {
            cx.miss(&step.claim, Finding::new(Rule::STEP_MISSING, Severity::Error, format!("{subject}: {cause}")))
        }
    };
    memory(cx).samples.push(Recorded { burst: number, path, speech, received: analysis.received });
    progress
}
