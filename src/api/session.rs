//! Runs cases for [`Run`](super::Run) and [`CargoTest`](crate::CargoTest) alike, and tells nobody.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use jiff::Timestamp;

use super::{Error, Problem, turn::Turn};
use crate::report::{self, Header, Recorder, StoreError};
use crate::result::CaseResult;
use crate::runner::{self, Progress, Repeat, Steering, Target, never_interrupted};
use crate::suite::{case::Case, profile::Profile};

pub(crate) struct Session {
    pub profile: Arc<Profile>,
    pub target: Target,
    pub jobs: usize,
    pub repeat: Repeat,
    pub warnings: Vec<Problem>,
}

pub(crate) struct Performed {
    pub run: report::Run,
    /// The first thing that could not be written.
    pub loss: Option<StoreError>,
    pub folder: Option<PathBuf>,
    pub warnings: Vec<Problem>,
}

impl Session {
    /// Waits for its turn first. Without `out` it writes nothing.
    pub fn perform(&self, mut cases: Vec<Arc<Case>>, header: Header, out: Option<&Path>) -> Result<Performed, Error> {
        let _turn = Turn::wait(&self.profile, &self.target)
            .map_err(|error| Error::bench(format!("cannot take the lock on the device: {error}"), None))?;
        let header = Header { started: Timestamp::now(), ..header };
        if self.jobs > 1 {
            runner::longest_first(&mut cases);
        }
        let warnings = Mutex::new(self.warnings.clone());
        let note = |text: &str| warnings.lock().unwrap_or_else(PoisonError::into_inner).push(Problem::nowhere(text));
        let (interrupt, progress) = (&never_interrupted(), &Progress::default());
        let steering = Steering { device_jobs: self.jobs, repeat: self.repeat, interrupt, progress, note: &note };
        let run_all = |finished: &mut dyn FnMut(CaseResult)| {
            runner::run_steered(&cases, &self.profile, &self.target, &steering, finished).map(|cause| cause.to_string())
        };
        let (run, loss) = match out {
            Some(out) => {
                let (mut recorder, mut losses) =
                    (Recorder::create(Some(out), header).map_err(Error::of_storing)?, Vec::new());
                let cut_short = run_all(&mut |result| losses.extend(recorder.record(result)));
                let (run, sealed) = recorder.finish(cut_short);
                (run, sealed.err().or(losses.into_iter().next()))
            }
            None => {
                let mut results = Vec::new();
                let cut_short = run_all(&mut |result| results.push(without_media(result)));
                (report::Run::new(header, results, Timestamp::now(), cut_short), None)
            }
        };
        let warnings = warnings.into_inner().unwrap_or_else(PoisonError::into_inner);
        Ok(Performed { run, loss, folder: out.map(Into::into), warnings })
    }
}

/// Only evidence files have a use for it, and it is most of a result's size.
fn without_media(mut result: CaseResult) -> CaseResult {
    result.other_attempts = result.other_attempts.into_iter().map(without_media).collect();
    CaseResult { packets: Vec::new(), recordings: Vec::new(), journal: None, ..result }
}
