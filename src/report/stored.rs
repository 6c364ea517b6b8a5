//! Makes reports from runs that are already stored, without ever sealing evidence that was altered.

use std::{
    fs::{self, File, TryLockError},
    path::{Path, PathBuf},
};

use super::{
    evidence,
    folder::{self, HTML, JOURNAL, JUNIT, RESULTS, StoreError},
    manifest::{self, Alteration, MANIFEST},
    run::Run,
};

pub struct Stored {
    pub run: Run,
    /// A results file by another name has no folder, and so no evidence.
    pub folder: Option<PathBuf>,
}

impl Stored {
    /// Like `load`, but holds the results and the evidence against the manifest, if there is one.
    pub fn open(path: &Path) -> Result<Self, StoreError> {
        let folder = match path.parent() {
            _ if path.is_dir() => Some(path.to_owned()),
            Some(parent) if path.ends_with(RESULTS) => Some(Path::new(".").join(parent)),
            _ => None,
        };
        if let Some(folder) = folder.as_ref().filter(|folder| folder.join(MANIFEST).exists()) {
            let remade = |flaw: &Alteration| matches!(flaw, Alteration::Changed(file) | Alteration::Missing(file) if file == HTML || file == JUNIT);
            if let Some(flaw) = manifest::verify(folder)?.flaws.into_iter().find(|flaw| !remade(flaw)) {
                return Err(StoreError::Altered { folder: folder.clone(), flaw });
            }
        }
        Ok(Self { run: folder::load(path)?, folder })
    }
}

/// Writes the reports of the run that `folder` holds again. Results that are already there are left as they are.
pub fn render_again(folder: &Path, run: &Run) -> Result<(), StoreError> {
    let journal = File::open(folder.join(JOURNAL));
    if journal.is_ok_and(|journal| matches!(journal.try_lock_shared(), Err(TryLockError::WouldBlock))) {
        return Err(StoreError::StillRunning(folder.into()));
    }
    if folder.join(RESULTS).exists() { folder::render(folder, run) } else { folder::seal(folder, run) }
}

/// Stores a run that was made from `sources` in a folder of its own, with copies of their evidence.
pub fn store_derived(out: Option<&Path>, run: &Run, sources: &[Stored]) -> Result<PathBuf, StoreError> {
    let (target, _claim) = folder::claim(out, jiff::Timestamp::now())?;
    for Stored { run, folder } in sources {
        let Some(folder) = folder else { continue };
        for file in run.cases.iter().flat_map(evidence::files).filter(|file| folder.join(file).is_file()) {
            let copy = target.join(&file);
            fs::create_dir_all(copy.parent().unwrap_or(&target))
                .and_then(|()| fs::copy(folder.join(&file), &copy))
                .map_err(StoreError::writing(&copy))?;
        }
    }
    folder::seal(&target, run)?;
    Ok(target)
}
