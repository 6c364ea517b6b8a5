//! Steps create situations by commanding the peers, and wait for events. Nothing here blocks: a step is polled, and
//! says what it is waiting for.

mod clean_up;
mod context;
mod course;
mod expect;
mod floor;
mod inbox;
mod limits;
mod never;
mod observe;
mod overtaking;
mod radio;
mod rekey;
mod report;
mod send;
mod sequence;
mod sip;
mod sip_miss;
mod speech;

use std::task::{Context, Poll};
use std::time::{Duration, Instant};

use thin_vec::ThinVec;

pub use context::StepContext;
pub use course::Course;
pub use speech::{NoScore, UnusableRecording};

use self::context::Labelled;
use self::expect::Background;
use self::inbox::Inbox;
use self::limits::FloorWait;
use self::radio::RadioRequests;
use self::speech::SpeechMemory;
use super::halt::Undecided;
use super::record::Entered;
use crate::check::Severity;
use crate::event::{Event, What};
use crate::suite::case::{Case, Step};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Progress {
    Done,
    /// A step has ended. What it set off is carried out before the next one begins.
    Advanced,
    /// Until something happens, or at most until then.
    Waiting(Option<Instant>),
    /// The steps that follow cannot run.
    Stopped,
}

/// When something began.
#[derive(Clone, Copy)]
struct Start {
    at: Instant,
    /// The time that the harness had lost by then.
    lag: Duration,
}

/// What the steps of a case share. A load holds thousands of these, so what few cases need is behind one word.
pub struct StepMemory<'c> {
    inbox: Inbox,
    background: ThinVec<Background<'c>>,
    undo: ThinVec<&'c [Step]>,
    marks: ThinVec<Option<Labelled>>,
    /// The latest request, floor message or LMR action of a step.
    stimulated: Instant,
    has_stimulated_in_steps: bool,
    /// When the latest SIP message came.
    last_heard: Instant,
    /// Trouble of the bench that would explain a message which does not come.
    pub(super) excuse: Option<Box<Undecided>>,
    floor: Option<Box<FloorMemory>>,
    radio: Option<Box<RadioRequests<'c>>>,
    speech: Option<Box<SpeechMemory>>,
}

#[derive(Default)]
struct FloorMemory {
    /// The latest floor message of a step, or press or release of a radio.
    stimulated: Option<Instant>,
    waits: Vec<FloorWait>,
}

impl Progress {
    /// After a message that did not come, only a step that merely warns lets the case go on.
    fn after_miss(severity: Severity) -> Self {
        if severity == Severity::Error { Self::Stopped } else { Self::Done }
    }

    /// For a step that is over once it has its result.
    fn done_once<T>(result: Option<T>) -> Self {
        result.map_or(Self::Waiting(None), |_| Self::Done)
    }
}

impl StepMemory<'_> {
    pub fn new(case: &Case, now: Instant) -> Self {
        let (inbox, background, undo, floor, radio, speech) = Default::default();
        Self {
            marks: case.index.labels.iter().map(|_| None).collect(),
            stimulated: now,
            has_stimulated_in_steps: false,
            last_heard: now,
            excuse: None,
            inbox,
            background,
            undo,
            floor,
            radio,
            speech,
        }
    }

    /// Ready when speech that was being coded, recognised or scored is done.
    pub fn poll_jobs(&mut self, context: &mut Context<'_>) -> Poll<()> {
        self.speech.as_mut().map_or(Poll::Pending, |speech| speech.jobs.poll_ended(context))
    }

    /// Gives back the memory that it can do without while it waits.
    pub fn shrink(&mut self) {
        self.inbox.shrink();
    }

    /// A flood goes on through the clean-up, which needs only final responses.
    pub fn drop_backlog(&mut self) {
        self.inbox.keep_final_responses();
    }
}

/// Gives the steps what has come from the device or the radio side.
pub fn take_event(event: Event, entered: Entered, cx: &mut StepContext) {
    match &event.what {
        What::Sip(_) => cx.memory.last_heard = event.at,
        What::Floor(floor) => limits::time_floor_access(&event, floor, cx),
        _ => {}
    }
    match event.what {
        What::LmrAnswer(answer) => radio::take_answer(*answer, entered.number, cx),
        _ => cx.memory.inbox.file(event, entered, cx.scene),
    }
}
