//! Writes built-in files into a user's folder: all that it lacks, or none.

use std::path::{Path, PathBuf};
use std::{fs, io};

use crate::report::{counted, some_of};
use crate::suite::shipped::ShippedFile;

const MOST_NAMED: usize = 5;

#[derive(Debug, thiserror::Error)]
pub enum ExportError {
    #[error("{} is not a folder", .0.display())]
    NoFolder(PathBuf),
    #[error(
        "nothing was written, since {} has {} with other content: {}\n  hint: name a new folder; or remove what you want to have anew, and export again",
        .folder.display(), counted(.names.len(), "file"), some_of(.names, MOST_NAMED)
    )]
    Changed { folder: PathBuf, names: Vec<String> },
    #[error("cannot write to {}: {cause}; nothing was left there", .folder.display())]
    Unwritable { folder: PathBuf, cause: io::Error },
}

/// Returns how many files were not there yet.
pub fn export(files: &[ShippedFile], folder: &Path) -> Result<usize, ExportError> {
    if let Some(obstacle) = folder.ancestors().find(|path| is_taken(path)).filter(|path| !path.is_dir()) {
        return Err(ExportError::NoFolder(obstacle.into()));
    }
    let (present, absent): (Vec<_>, Vec<_>) = files.iter().partition(|file| is_taken(&folder.join(&file.name)));
    let changed = present.iter().filter(|file| !has_content(&folder.join(&file.name), file.content));
    let names: Vec<_> = changed.map(|file| file.name.clone()).collect();
    if !names.is_empty() {
        return Err(ExportError::Changed { folder: folder.into(), names });
    }
    if !absent.is_empty() {
        let new_folders: Vec<_> = folder.ancestors().take_while(|path| !is_taken(path)).collect();
        write_all(&absent, folder).map_err(|cause| {
            new_folders.iter().for_each(|path| drop(fs::remove_dir(path)));
            ExportError::Unwritable { folder: folder.into(), cause }
        })?;
    }
    Ok(absent.len())
}

/// A link that leads nowhere is the user's too.
fn is_taken(path: &Path) -> bool {
    path.symlink_metadata().is_ok()
}

/// Git may have changed the line ends, which is no change of the user's.
fn has_content(path: &Path, content: &[u8]) -> bool {
    let without_returns = |bytes: &[u8]| Vec::from_iter(bytes.iter().copied().filter(|byte| *byte != b'\r'));
    let could_be = path.metadata().is_ok_and(|it| it.is_file() && it.len() <= 2 * content.len() as u64);
    could_be && fs::read(path).is_ok_and(|theirs| without_returns(&theirs) == without_returns(content))
}

/// The files are made in a hidden folder, which no suite is read from, and then moved to their places.
fn write_all(files: &[&ShippedFile], folder: &Path) -> io::Result<()> {
    fs::create_dir_all(folder)?;
    let stage = tempfile::Builder::new().prefix(".iwftest-export-").tempdir_in(folder)?;
    for ShippedFile { name, content } in files {
        let path = stage.path().join(name);
        fs::create_dir_all(path.parent().unwrap_or(stage.path()))?;
        let mut options = fs::OpenOptions::new();
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, if content.starts_with(b"#!") { 0o777 } else { 0o666 });
        io::Write::write_all(&mut options.write(true).create_new(true).open(path)?, content)?;
    }
    let mut moved = Vec::new();
    move_into(stage.path(), folder, &mut moved).inspect_err(|_| {
        moved.iter().for_each(|(from, to)| drop(fs::rename(to, from)));
    })
}

fn move_into(source: &Path, folder: &Path, moved: &mut Vec<(PathBuf, PathBuf)>) -> io::Result<()> {
    for entry in source.read_dir()?.collect::<io::Result<Vec<_>>>()? {
        let (from, to) = (entry.path(), folder.join(entry.file_name()));
        if !is_taken(&to) {
            fs::rename(&from, &to)?;
            moved.push((from, to));
        } else if from.is_dir() && to.is_dir() {
            move_into(&from, &to, moved)?;
        } else {
            return Err(io::Error::new(io::ErrorKind::AlreadyExists, format!("{} is in the way", to.display())));
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn files() -> Vec<ShippedFile> {
        ["a/one", "a/two", "b/c/three"].map(|name| ShippedFile { name: name.into(), content: b"text\n" }).into()
    }

    fn names_in(folder: &Path) -> Vec<String> {
        let entries = folder.read_dir().unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
        std::collections::BTreeSet::from_iter(entries).into_iter().collect()
    }

    #[test]
    fn only_what_is_missing_is_written_and_a_change_stops_everything() {
        let top = tempfile::tempdir().unwrap();
        let folder = top.path().join("new/deeper");
        assert_eq!(export(&files(), &folder).unwrap(), 3);
        fs::write(folder.join("a/one"), "text\r\n").unwrap();
        fs::remove_file(folder.join("a/two")).unwrap();
        assert_eq!((export(&files(), &folder).unwrap(), names_in(&folder)), (1, vec!["a".into(), "b".into()]));

        fs::write(folder.join("a/one"), "mine\n").unwrap();
        fs::remove_dir_all(folder.join("b")).unwrap();
        assert!(export(&files(), &folder).unwrap_err().to_string().contains("1 file with other content: a/one"));
        assert_eq!((fs::read(folder.join("a/one")).unwrap(), names_in(&folder)), (b"mine\n".into(), vec!["a".into()]));
    }

    #[test]
    fn a_failure_leaves_the_folder_as_it_was() {
        for obstacle in ["a", "b"] {
            let folder = tempfile::tempdir().unwrap();
            fs::write(folder.path().join(obstacle), "").unwrap();
            assert!(export(&files(), folder.path()).unwrap_err().to_string().contains("is in the way"));
            assert!(matches!(export(&files(), &folder.path().join(obstacle).join("x")), Err(ExportError::NoFolder(_))));
            assert_eq!(names_in(folder.path()), [obstacle]);
        }
    }
}
