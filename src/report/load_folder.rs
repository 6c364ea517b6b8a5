//! The folder of a load, which is claimed and sealed like that of a run.

use std::{
    fs,
    path::{Path, PathBuf},
};

use super::{
    Header, Recorder,
    folder::{FAILURES, JOURNAL, StoreError, claim, replace_file},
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
    pub fn store(&self, files: &[(&str, Vec<u8>)], header: &Header, examples: &[CaseResult]) -> Result<(), StoreError> {
        for (name, content) in files {
            replace_file(&self.path.join(name), |out| out.write_all(content))?;
        }
        let mut errors = Vec::new();
        if !examples.is_empty() {
            let mut recorder = Recorder::create(Some(&self.path.join(FAILURES)), header.clone())?;
            errors.extend(examples.iter().flat_map(|example| recorder.record(example.clone())));
            recorder.finish(None).1?;
        }
        manifest::write(&self.path)?;
        errors.into_iter().next().map_or(Ok(()), Err)
    }

    /// Stores the same in the system's temporary folder, which is often on another disk.
    pub fn rescue(files: &[(&str, Vec<u8>)], header: &Header, examples: &[CaseResult]) -> Option<PathBuf> {
        let spare = tempfile::Builder::new().prefix("iwftest-load-").tempdir().ok()?;
        Self::claim(Some(spare.path())).ok()?.store(files, header, examples).ok()?;
        Some(spare.keep())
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
