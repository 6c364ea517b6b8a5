//! A run's folder: how it is claimed, sealed and read.

use std::{
    fs::{self, File},
    io::{self, BufWriter, Read, Write},
    path::{Path, PathBuf},
};

use jiff::{SignedDuration, Timestamp};
use serde::{Deserialize, Serialize};

use super::{
    causes::causes,
    customer, evidence, html, junit,
    manifest::{self, Alteration, MANIFEST},
    run::{FORMAT, Header, Run},
    skips::{Skip, skips},
    standards::Standards,
    visible::visible_line,
};
use crate::result::{CaseResult, LostFile};

pub const RESULTS: &str = "results.json";
pub const JUNIT: &str = "junit.xml";
pub const HTML: &str = "report.html";
pub const CUSTOMER: &str = "customer.html";
pub const JOURNAL: &str = "journal.jsonl";
/// Marks a journal that lacks finished cases. It is empty, so a full disk usually takes it.
pub const JOURNAL_BEHIND: &str = "journal.behind";
/// A load has these two in place of the results and the evidence.
pub const LOAD: &str = "load.json";
pub const FAILURES: &str = "failures";
const LARGEST_RESULTS: u64 = 2 << 30;
const DEFAULT_PARENT: &str = "reports";

#[derive(Debug, thiserror::Error)]
pub enum StoreError {
    #[error("{} is there from an earlier run, which is never overwritten; name another folder with --out, or remove that run", .0.display())]
    Occupied(PathBuf),
    #[error("the run in {} is not as it was written, so it is not used: {flaw}", .folder.display())]
    Altered { folder: PathBuf, flaw: Alteration },
    #[error("the run in {} is still going on; use --out to render what it has so far", .0.display())]
    StillRunning(PathBuf),
    #[error("cannot read {}: {}", .path.display(), visible_line(&.cause.to_string()))]
    Unreadable { path: PathBuf, cause: ReadError },
    #[error("cannot write {}: {cause}", .path.display())]
    Unwritable { path: PathBuf, cause: io::Error },
}

#[derive(Debug, thiserror::Error)]
pub enum ReadError {
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error("it is larger than the limit of {} GiB", LARGEST_RESULTS >> 30)]
    TooLarge,
    #[error("it is not in UTF-8, and has no byte-order mark")]
    NotUtf8,
    #[error("it holds a load, not a run; the calls in its `failures` are one")]
    HoldsLoad,
    #[error("{0} is not in the run's evidence folder")]
    StrayEvidence(String),
    #[error("entry {number}: {cause}")]
    JournalEntry { number: usize, cause: serde_json::Error },
    #[error("not the results of a run: {0}")]
    NotResults(#[from] serde_json::Error),
    #[error("it has format {0}, and this version of iwftest reads format {FORMAT}")]
    OtherFormat(u32),
}

impl StoreError {
    pub(super) fn reading<E: Into<ReadError>>(path: &Path) -> impl Fn(E) -> Self {
        move |cause| Self::Unreadable { path: path.into(), cause: cause.into() }
    }

    pub(super) fn writing(path: &Path) -> impl Fn(io::Error) -> Self {
        move |cause| Self::Unwritable { path: path.into(), cause }
    }
}

/// The journal's first line.
#[derive(Serialize, Deserialize)]
pub(super) struct JournalHead<H> {
    pub format: u32,
    pub run: H,
}

/// Reads a run from its folder or its results file. A run that never finished is read from its journal.
pub fn load(path: &Path) -> Result<Run, StoreError> {
    let (results, journal) = (path.join(RESULTS), path.join(JOURNAL));
    let run = match path.is_dir() {
        true if path.join(LOAD).exists() => {
            return Err(StoreError::reading(path)(ReadError::HoldsLoad));
        }
        true if !results.exists() && journal.exists() => read_journal(&journal)?,
        true => read_results(&results)?,
        false => read_results(path)?,
    };
    let stray = run.cases.iter().flat_map(evidence::files).find(|file| !evidence::is_inside(file));
    match stray {
        Some(file) => Err(StoreError::reading(path)(ReadError::StrayEvidence(file))),
        None => Ok(run),
    }
}

/// As UTF-8, also after an editor or PowerShell has saved it with a byte-order mark.
fn read_text(path: &Path) -> Result<Vec<u8>, ReadError> {
    let (file, mut bytes) = (File::open(path)?, Vec::new());
    if file.metadata()?.len() > LARGEST_RESULTS
        || file.take(LARGEST_RESULTS + 1).read_to_end(&mut bytes)? as u64 > LARGEST_RESULTS
    {
        return Err(ReadError::TooLarge);
    }
    match encoding_rs::Encoding::for_bom(&bytes) {
        Some((encoding, _)) => Ok(encoding.decode(&bytes).0.into_owned().into()),
        None if bytes.iter().take(2).any(|byte| *byte == 0) => Err(ReadError::NotUtf8),
        None => Ok(bytes),
    }
}

fn read_results(path: &Path) -> Result<Run, StoreError> {
    let bytes = read_text(path).map_err(StoreError::reading(path))?;
    parse(&bytes).map_err(StoreError::reading(path))
}

fn read_journal(path: &Path) -> Result<Run, StoreError> {
    let bytes = read_text(path).map_err(StoreError::reading(path))?;
    // A line without its end was being written when the process died.
    let mut lines = bytes.split_inclusive(|&byte| byte == b'\n').filter(|line| line.ends_with(b"\n"));
    let opening: JournalHead<Header> = parse(lines.next().unwrap_or_default()).map_err(StoreError::reading(path))?;
    let cases = lines.zip(2..).map(|(line, number)| {
        serde_json::from_slice(line)
            .map_err(|cause| StoreError::reading(path)(ReadError::JournalEntry { number, cause }))
    });
    let cases: Vec<CaseResult> = cases.collect::<Result<_, _>>()?;
    let end = |case: &CaseResult| case.started.checked_add(SignedDuration::try_from_secs_f64(case.seconds).ok()?).ok();
    let finished = cases.iter().filter_map(end).max().unwrap_or(opening.run.started);
    let mut run = Run::new(opening.run, cases, finished, Some("the program did not reach its end".into()));
    if path.with_file_name(JOURNAL_BEHIND).exists() {
        run.lost.push(LostFile { file: JOURNAL.into(), cause: "it lacks cases that had finished".into() });
    }
    run.note_losses();
    Ok(run)
}

/// Looks at the format first, since a later one may differ in any other way.
fn parse<T: serde::de::DeserializeOwned>(bytes: &[u8]) -> Result<T, ReadError> {
    #[derive(Deserialize)]
    struct Versioned {
        format: u32,
    }
    match serde_json::from_slice(bytes)? {
        Versioned { format: FORMAT } => Ok(serde_json::from_slice(bytes)?),
        Versioned { format } => Err(ReadError::OtherFormat(format)),
    }
}

pub fn new_folder(parent: &Path, started: Timestamp) -> Result<PathBuf, StoreError> {
    fs::create_dir_all(parent).map_err(StoreError::writing(parent))?;
    let name = started.strftime("%Y-%m-%d-%H%M%SZ").to_string();
    let mut folder = parent.join(&name);
    for attempt in 2.. {
        match fs::create_dir(&folder) {
            Ok(()) => break,
            Err(cause) if cause.kind() == io::ErrorKind::AlreadyExists => {
                folder = parent.join(format!("{name}-{attempt}"))
            }
            Err(cause) => return Err(StoreError::writing(&folder)(cause)),
        }
    }
    Ok(folder)
}

/// `out`, or a new folder, provided that no earlier run is in it.
fn free_folder(out: Option<&Path>, now: Timestamp) -> Result<PathBuf, StoreError> {
    let folder = match out {
        Some(folder) => folder.into(),
        None => new_folder(Path::new(DEFAULT_PARENT), now)?,
    };
    fs::create_dir_all(&folder).map_err(StoreError::writing(&folder))?;
    let ours =
        [RESULTS, LOAD, JOURNAL, JUNIT, HTML, CUSTOMER, MANIFEST, evidence::FOLDER].map(|name| folder.join(name));
    if let Some(earlier) = ours.into_iter().find(|path| path.exists()) {
        return Err(StoreError::Occupied(earlier));
    }
    Ok(folder)
}

/// Creating the journal is the claim, so two runs that start together cannot share a folder.
pub(super) fn claim(out: Option<&Path>, now: Timestamp) -> Result<(PathBuf, File), StoreError> {
    let folder = free_folder(out, now)?;
    let path = folder.join(JOURNAL);
    let journal = File::create_new(&path).map_err(StoreError::writing(&path))?;
    // The lock only tells `report` that the run is alive, and not every file system has locks. On Windows it would
    // keep `report` from reading.
    #[cfg(not(windows))]
    let _ = journal.try_lock();
    Ok((folder, journal))
}

/// Whether the run that claimed the folder is still going on.
#[cfg(not(windows))]
pub(super) fn is_claimed(folder: &Path) -> bool {
    let journal = File::open(folder.join(JOURNAL));
    journal.is_ok_and(|journal| matches!(journal.try_lock_shared(), Err(fs::TryLockError::WouldBlock)))
}

/// A file that is open for writing cannot be opened on terms that allow only reading.
#[cfg(windows)]
pub(super) fn is_claimed(folder: &Path) -> bool {
    use std::os::windows::fs::OpenOptionsExt;
    const FILE_SHARE_READ: u32 = 1;
    const ERROR_SHARING_VIOLATION: i32 = 32;
    let journal = File::options().read(true).share_mode(FILE_SHARE_READ).open(folder.join(JOURNAL));
    journal.is_err_and(|error| error.raw_os_error() == Some(ERROR_SHARING_VIOLATION))
}

/// A run as `results.json` has it. Reading the file works the added members out again.
#[derive(Serialize)]
struct ForScripts<'a> {
    #[serde(flatten)]
    run: &'a Run,
    declaration: serde_json::Value,
    standards: Standards<'a>,
    causes: Vec<serde_json::Value>,
    skipped: Vec<Skip<'a>>,
}

impl<'a> ForScripts<'a> {
    fn of(run: &'a Run) -> Self {
        let causes = causes(run).iter().map(|cause| cause.to_json(&run.header)).collect();
        let (declaration, standards) = (run.declaration().to_json(), Standards::of(run));
        Self { run, declaration, standards, causes, skipped: skips(run) }
    }
}

pub(super) fn seal(folder: &Path, run: &Run) -> Result<(), StoreError> {
    replace_file(&folder.join(RESULTS), |out| {
        serde_json::to_writer_pretty(&mut *out, &ForScripts::of(run))?;
        out.write_all(b"\n")
    })?;
    render(folder, run)
}

/// The results have to be in the folder.
pub(super) fn render(folder: &Path, run: &Run) -> Result<(), StoreError> {
    // First, because the reports may need its room.
    for journal in [JOURNAL, JOURNAL_BEHIND].map(|name| folder.join(name)).into_iter().filter(|path| path.exists()) {
        fs::remove_file(&journal).map_err(StoreError::writing(&journal))?;
    }
    replace_file(&folder.join(JUNIT), |out| junit::write(run, folder, out))?;
    replace_file(&folder.join(HTML), |out| html::write(run, folder, out))?;
    let digest = manifest::file_digest(&folder.join(RESULTS))?;
    replace_file(&folder.join(CUSTOMER), |out| customer::write(run, &digest, out))?;
    manifest::write(folder)
}

/// Takes all that we wrote out of a folder that `claim` gave us, so that it can be named again.
pub(super) fn give_up(folder: &Path, out: Option<&Path>) {
    let _ = fs::remove_dir_all(folder.join(evidence::FOLDER));
    for name in [RESULTS, JUNIT, HTML, CUSTOMER, JOURNAL] {
        let _ = fs::remove_file(folder.join(name));
    }
    if out.is_none() {
        let _ = fs::remove_dir(folder);
    }
}

pub(super) fn replace_file(path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), StoreError> {
    write_whole(path, fill).map_err(StoreError::writing(path))
}

/// A reader sees the whole file or none of it.
pub(super) fn write_whole(path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let partial = path.with_added_extension("partial");
    fill_or_remove(File::create(&partial)?, &partial, fill)?;
    fs::rename(&partial, path).inspect_err(|_| drop(fs::remove_file(&partial)))
}

/// Overwrites nothing, and leaves nothing if it fails.
pub fn write_new(path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    fill_or_remove(File::create_new(path)?, path, fill)
}

/// Some file systems tell of a full disk only when the file is synced.
fn fill_or_remove(file: File, path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut out = BufWriter::new(file);
    let written = fill(&mut out).and_then(|()| out.into_inner()?.sync_all());
    written.inspect_err(|_| drop(fs::remove_file(path)))
}
