//! The files that back a case's verdict: its capture and its recordings.

use std::{
    fs,
    io::{self, Write},
    path::Path,
};

use super::{
    capture,
    folder::{StoreError, write_whole},
    manifest::sha256,
    text::counted,
};
use crate::result::{CaseResult, LostFile};

pub const FOLDER: &str = "evidence";

/// Longest part of a file name that is taken from a case's ID or a recording's label.
const MAX_NAME: usize = 100;

/// Writes the case's files, and frees the packets and samples that only they hold. A file is whole, or it is absent
/// and among the case's `lost`.
pub fn write(folder: &Path, case: &mut CaseResult) -> Vec<StoreError> {
    let mut errors = write_attempt(folder, case_folder(&case.id), case);
    for (own, attempt) in other_folders(case).into_iter().zip(&mut case.other_attempts) {
        errors.extend(write_attempt(folder, own, attempt));
        case.lost.append(&mut attempt.lost);
    }
    errors
}

fn write_attempt(folder: &Path, own: String, case: &mut CaseResult) -> Vec<StoreError> {
    let (mut lost, mut errors) = (Vec::new(), Vec::new());
    let mut store = |file: &str, fill: &dyn Fn(&mut dyn Write) -> io::Result<()>| {
        let path = folder.join(file);
        let Err(cause) = fs::create_dir_all(folder.join(&own)).and_then(|()| write_whole(&path, fill)) else {
            return true;
        };
        lost.push(LostFile { file: file.to_owned(), cause: cause.to_string() });
        errors.push(StoreError::Unwritable { path, cause });
        false
    };
    if capture::has_traffic(case) {
        // In memory first, since the writer of pcapng does not pass on the cause of a failure.
        store(&capture_in(&own), &|out| {
            let mut bytes = Vec::new();
            capture::write(case, &mut bytes).and_then(|()| out.write_all(&bytes))
        });
    }
    (case.packets, case.journal) = (Vec::new(), None);
    let mut number = 0;
    case.recordings.retain_mut(|recording| {
        number += 1;
        recording.file = format!("{own}/{number}-{}.wav", plain_name(&recording.label));
        let wav = std::mem::take(&mut recording.wav);
        store(&recording.file, &|out| out.write_all(&wav))
    });
    case.lost = lost;
    errors
}

/// Completes "This run is incomplete: ", if any evidence was lost.
pub fn losses<'r>(mut lost: impl Iterator<Item = &'r LostFile>) -> Option<String> {
    let LostFile { file, cause } = lost.next()?;
    let others = match lost.count() {
        0 => String::new(),
        count => format!(" and {}", counted(count, "other file")),
    };
    Some(format!("{file}{others} could not be written: {cause}"))
}

pub fn capture_file(id: &str) -> String {
    capture_in(&case_folder(id))
}

fn capture_in(folder: &str) -> String {
    format!("{folder}/capture.pcapng")
}

/// One for each of the other attempts, by its number among them all.
fn other_folders(case: &CaseResult) -> Vec<String> {
    let numbers = (1..=case.other_attempts.len() + 1).filter(|number| *number != case.attempts_before() + 1);
    numbers.map(|number| format!("{}/attempt-{number}", case_folder(&case.id))).collect()
}

/// Each attempt with the name of its capture, beginning with the one that gave the verdict.
pub fn captures(case: &CaseResult) -> impl Iterator<Item = (&CaseResult, String)> {
    let others = case.other_attempts.iter().zip(other_folders(case)).map(|(attempt, own)| (attempt, capture_in(&own)));
    [(case, capture_file(&case.id))].into_iter().chain(others)
}

/// The files of one attempt, given its capture.
pub fn files_of((attempt, capture): (&CaseResult, String)) -> impl Iterator<Item = String> {
    [capture].into_iter().chain(attempt.recordings.iter().map(|recording| recording.file.clone()))
}

/// The case's files, relative to the run's folder.
pub fn files(case: &CaseResult) -> impl Iterator<Item = String> {
    captures(case).flat_map(files_of)
}

/// Gives each recording its place, after the attempts have been put in a new order.
pub fn rename_recordings(case: &mut CaseResult) {
    let rename = |attempt: &mut CaseResult, own: String| {
        for recording in &mut attempt.recordings {
            recording.file = format!("{own}/{}", recording.file.rsplit('/').next().unwrap_or_default());
        }
    };
    other_folders(case).into_iter().zip(&mut case.other_attempts).for_each(|(own, attempt)| rename(attempt, own));
    let own = case_folder(&case.id);
    rename(case, own);
}

/// Whether a path from a stored file stays within the evidence folder.
pub fn is_inside(path: &str) -> bool {
    let plain =
        |name: &str| !name.starts_with('.') && !name.is_empty() && name.chars().all(|c| is_plain(c) || c == '.');
    path.split_once('/').is_some_and(|(top, rest)| top == FOLDER && rest.split('/').all(plain))
}

fn case_folder(id: &str) -> String {
    format!("{FOLDER}/{}", case_name(id))
}

/// A name for files and links. No two IDs share one, even where file names ignore case.
pub fn case_name(id: &str) -> String {
    let levels: Vec<_> = id.split('/').collect();
    let is_refused = cfg!(windows) && is_device_on_windows(levels[0]);
    if !is_refused
        && id.len() <= MAX_NAME
        && levels.iter().all(|level| !level.is_empty() && level.chars().all(is_plain))
    {
        levels.join(".")
    } else {
        format!("{}-{}", plain_name(id), &sha256(id.as_bytes())[..12])
    }
}

/// Windows gives no file such a name, whatever follows it after a dot.
fn is_device_on_windows(name: &str) -> bool {
    let is_numbered = |kind| name.strip_prefix(kind).is_some_and(|rest| matches!(rest.as_bytes(), [b'0'..=b'9']));
    ["con", "prn", "aux", "nul"].contains(&name) || is_numbered("com") || is_numbered("lpt")
}

fn plain_name(text: &str) -> String {
    let lower = text.chars().take(MAX_NAME).map(|character| character.to_ascii_lowercase());
    lower.map(|character| if is_plain(character) { character } else { '-' }).collect()
}

fn is_plain(character: char) -> bool {
    matches!(character, 'a'..='z' | '0'..='9' | '-' | '_')
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn every_id_gets_a_folder_of_its_own_inside_the_evidence() {
        let ids = ["a/b", "a.b", "A/b", "a-b", "../b", "/a/b", "a//b", "", "é", &"a".repeat(400)];
        let files: HashSet<_> = ids.iter().map(|id| capture_file(id)).collect();
        assert_eq!(files.len(), ids.len());
        assert!(files.iter().all(|file| is_inside(file) && file.len() < 200), "{files:?}");
        assert_eq!(capture_file("a/b"), "evidence/a.b/capture.pcapng");
    }

    #[test]
    fn the_names_that_windows_keeps_are_known() {
        assert!(["aux", "com1", "lpt9"].into_iter().all(is_device_on_windows));
        assert!(!["auxiliary", "com", "com12", "commencement"].into_iter().any(is_device_on_windows));
    }

    #[test]
    fn a_stored_path_cannot_lead_elsewhere() {
        for path in ["evidence/../x", "/evidence/x", "x.wav", "evidence//x", "evidence/a\\..\\x", "https://a/x"] {
            assert!(!is_inside(path), "{path}");
        }
    }
}
