//! Makes reports from runs that are already stored, without ever sealing evidence that was altered.

use std::{
    collections::HashMap,
    fs::{self, File},
    path::{Path, PathBuf},
};

use super::{
    capture, evidence,
    folder::{self, CUSTOMER, FAILURES, HTML, JUNIT, LOAD, RESULTS, StoreError},
    manifest::{self, Alteration, MANIFEST},
    run::Run,
};
use crate::result::LostFile;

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
            let remade = |flaw: &Alteration| matches!(flaw, Alteration::Changed(file) | Alteration::Missing(file) if [HTML, CUSTOMER, JUNIT].contains(&file.as_str()));
            if let Some(flaw) = manifest::verify(folder)?.flaws.into_iter().find(|flaw| !remade(flaw)) {
                return Err(StoreError::Altered { folder: folder.clone(), flaw });
            }
        }
        let mut run = folder::load(path)?;
        folder.iter().for_each(|folder| note_empty_evidence(folder, &mut run));
        Ok(Self { run, folder })
    }

    /// For a run that may have lost files on its way here. Where there is a manifest, `open` has held it to that.
    pub fn note_absent_evidence(&mut self) {
        let Some(folder) = self.folder.as_ref().filter(|folder| !folder.join(MANIFEST).exists()) else { return };
        let is_noted = self.run.losses().next().is_some();
        for case in self.run.cases.iter_mut().filter(|case| case.lost.is_empty() && capture::has_traffic(case)) {
            let absent = evidence::files_of((case, evidence::capture_file(&case.id)));
            let absent = absent.filter(|file| !folder.join(file).is_file());
            case.lost = absent.map(|file| LostFile { file, cause: "it is not with its results".into() }).collect();
        }
        if !is_noted {
            self.run.note_losses();
        }
    }

    /// To where `derived` wants each attempt's files.
    fn copy_evidence(&self, derived: &Run, target: &Path) -> Result<(), StoreError> {
        let Some(folder) = &self.folder else { return Ok(()) };
        let places = derived.cases.iter().flat_map(evidence::captures);
        let mut places: HashMap<_, _> = places.map(|place| ((&place.0.id, place.0.started), place)).collect();
        let pairs = self.run.cases.iter().flat_map(evidence::captures).filter_map(|own| {
            let theirs = places.remove(&(&own.0.id, own.0.started))?;
            Some(evidence::files_of(own).zip(evidence::files_of(theirs)))
        });
        for (file, new_name) in pairs.flatten().filter(|(file, _)| folder.join(file).is_file()) {
            let (original, copy) = (folder.join(&file), target.join(&new_name));
            let mut original = File::open(&original).map_err(StoreError::reading(&original))?;
            fs::create_dir_all(copy.parent().unwrap_or(target)).map_err(StoreError::writing(&copy))?;
            folder::replace_file(&copy, |out| std::io::copy(&mut original, out).map(drop))?;
        }
        Ok(())
    }
}

/// Writes the reports of the run that `folder` holds again. Results that are already there are left as they are.
pub fn render_again(folder: &Path, run: &Run) -> Result<(), StoreError> {
    if folder::is_claimed(folder) {
        return Err(StoreError::StillRunning(folder.into()));
    }
    if folder.join(RESULTS).exists() { folder::render(folder, run) } else { folder::seal(folder, run) }
}

/// Stores a run that was made from `sources` in a folder of its own, with copies of their evidence. It is stored whole
/// or not at all.
pub fn store_derived(out: Option<&Path>, run: &Run, sources: &[Stored]) -> Result<PathBuf, StoreError> {
    let (target, _claim) = folder::claim(out, jiff::Timestamp::now())?;
    let mut run = run.clone();
    run.header.folder = Some(target.display().to_string());
    let stored = sources.iter().try_for_each(|source| source.copy_evidence(&run, &target));
    stored.and_then(|()| folder::seal(&target, &run)).inspect_err(|_| folder::give_up(&target, out))?;
    Ok(target)
}

/// What the results in a sealed folder, of a run or a load, say could not be written.
pub fn lost_evidence(folder: &Path) -> Result<Vec<LostFile>, StoreError> {
    let folder = if folder.join(LOAD).exists() { folder.join(FAILURES) } else { folder.to_owned() };
    if !folder.exists() {
        return Ok(Vec::new());
    }
    let mut run = folder::load(&folder)?;
    note_empty_evidence(&folder, &mut run);
    Ok(run.losses().cloned().collect())
}

/// Version 0.1.0 sealed the empty files that a full disk had left.
fn note_empty_evidence(folder: &Path, run: &mut Run) {
    let is_noted = run.losses().next().is_some();
    for case in run.cases.iter_mut().filter(|case| case.lost.is_empty()) {
        let empty = evidence::files(case).filter(|file| folder.join(file).metadata().is_ok_and(|it| it.len() == 0));
        case.lost = empty.map(|file| LostFile { file, cause: "it is empty".into() }).collect();
    }
    if !is_noted {
        run.note_losses();
    }
}
