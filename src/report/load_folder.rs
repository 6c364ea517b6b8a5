//! The folder of a load, which is claimed and sealed like that of a run.

use std::{
    fs,
    path::{Path, PathBuf},
};

use super::{
    Header, Recorder,
    folder::{FAILURES, JOURNAL, StoreError, claim},
    manifest,
};
use crate::result::CaseResult;

pub struct LoadFolder {
    path: PathBuf,
    /// The user did not name it, so it goes away again if nothing is stored in it.
    is_ours: bool,
}

impl LoadFolder {
    /// Claims `out`, or without it a new folder under `reports/`.
    pub fn claim(out: Option<&Path>) -> Result<Self, StoreError> {
        claim(out, jiff::Timestamp::now()).map(|(path, _)| Self { path, is_ours: out.is_none() })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Stores the files, and the examples as a run of their own.
    pub fn store(
        &self,
        files: &[(&str, Vec<u8>)],
        header: Header,
        examples: Vec<CaseResult>,
    ) -> Result<(), StoreError> {
        for (name, content) in files {
            let path = self.path.join(name);
            fs::write(&path, content).map_err(StoreError::writing(&path))?;
        }
        if !examples.is_empty() {
            let mut recorder = Recorder::create(Some(&self.path.join(FAILURES)), header)?;
            examples.into_iter().try_for_each(|example| recorder.record(example))?;
            recorder.finish(None)?;
        }
        manifest::write(&self.path)
    }
}

impl Drop for LoadFolder {
    fn drop(&mut self) {
        let _ = fs::remove_file(self.path.join(JOURNAL));
        if self.is_ours {
            let _ = fs::remove_dir(&self.path);
        }
    }
}
