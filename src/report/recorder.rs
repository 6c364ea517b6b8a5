//! Stores a run while it goes on. Cases go to a journal as they finish; the reports replace it at the end.

use std::{
    fs::File,
    io::{self, Seek, SeekFrom, Write},
    path::{Path, PathBuf},
};

use jiff::Timestamp;
use serde::Serialize;

use super::{
    evidence,
    folder::{JOURNAL, JournalHead, StoreError, claim, give_up, seal},
    run::{FORMAT, Header, Run},
};
use crate::result::CaseResult;

pub struct Recorder {
    folder: PathBuf,
    journal: File,
    header: Header,
    cases: Vec<CaseResult>,
    /// How many of the cases the journal has.
    journalled: usize,
}

impl Recorder {
    /// Claims `out`, or without it a new folder under `reports/`.
    pub fn create(out: Option<&Path>, header: Header) -> Result<Self, StoreError> {
        let (folder, mut journal) = claim(out, header.started)?;
        append(&mut journal, &JournalHead { format: FORMAT, run: &header })
            .map_err(StoreError::writing(&folder.join(JOURNAL)))
            .inspect_err(|_| give_up(&folder, out))?;
        Ok(Self { folder, journal, header, cases: Vec::new(), journalled: 0 })
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    pub fn header(&self) -> &Header {
        &self.header
    }

    /// Writes the case and its evidence, so that they outlive the process, and returns what could not be written.
    /// The run has the case whatever happens, and names the evidence that it lacks.
    #[must_use]
    pub fn record(&mut self, mut case: CaseResult) -> Vec<StoreError> {
        let mut errors = evidence::write(&self.folder, &mut case);
        // JSON has no way to write these, and one would make the whole file unreadable.
        case.measurements.retain(|measurement| measurement.value.is_finite());
        self.cases.push(case);
        errors.extend(self.catch_up().map_err(StoreError::writing(&self.folder.join(JOURNAL))).err());
        errors
    }

    /// The disk may have room again for cases that it refused.
    fn catch_up(&mut self) -> io::Result<()> {
        for case in &self.cases[self.journalled..] {
            append(&mut self.journal, case)?;
            self.journalled += 1;
        }
        Ok(())
    }

    /// The run, and whether its reports could be written. `cut_short` completes "This run is incomplete: ", as in
    /// `it was interrupted`.
    pub fn finish(self, cut_short: Option<String>) -> (Run, Result<(), StoreError>) {
        let mut run = Run::new(self.header, self.cases, Timestamp::now(), cut_short);
        run.note_losses();
        let sealed = seal(&self.folder, &run);
        (run, sealed)
    }
}

/// A whole line or nothing, since half of one would spoil the next.
fn append(journal: &mut File, entry: &impl Serialize) -> io::Result<()> {
    let mut line = serde_json::to_vec(entry)?;
    line.push(b'\n');
    let end = journal.stream_position()?;
    journal.write_all(&line).inspect_err(|_| {
        let _ = journal.set_len(end).and_then(|()| journal.seek(SeekFrom::Start(end)));
    })
}
