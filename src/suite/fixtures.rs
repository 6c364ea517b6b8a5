//! The files that cases may read.

use std::{
    cell::RefCell,
    collections::BTreeMap,
    fs::File,
    io::Read,
    path::{Component, Path, PathBuf},
};

use bytes::Bytes;

use super::shipped;
use super::yaml::{self, Position, Problem};

const LARGEST_FILE: u64 = 1 << 20;

#[derive(Default)]
pub struct Fixtures {
    roots: Vec<PathBuf>,
    /// By the name that cases gave.
    used: RefCell<BTreeMap<String, Bytes>>,
}

impl Fixtures {
    /// The case folder itself, and the nearest `fixtures` folder in it, beside it or further up.
    pub fn for_cases_in(folder: &Path) -> Self {
        let folder = folder.canonicalize().unwrap_or_else(|_| folder.to_owned());
        let nearest = folder.ancestors().take(4).map(|above| above.join("fixtures")).find(|fixtures| fixtures.is_dir());
        let roots = nearest.and_then(|path| path.canonicalize().ok()).into_iter().chain([folder]).collect();
        Self { roots, used: RefCell::default() }
    }

    /// The file's name for messages, and its bytes.
    pub fn read(&self, name: &str, at: &Position) -> Result<(String, Bytes), Problem> {
        self.find(name, at).inspect(|(_, bytes)| drop(self.used.borrow_mut().insert(name.to_owned(), bytes.clone())))
    }

    /// Whether each one that was read has the text of the built-in one.
    pub fn are_as_shipped(&self) -> bool {
        let is_same =
            |ours: &[u8], theirs: &[u8]| ours == theirs || as_text(ours).is_some_and(|it| Some(it) == as_text(theirs));
        self.used.borrow().iter().all(|(name, bytes)| shipped::fixture(name).is_some_and(|ours| is_same(ours, bytes)))
    }

    /// Text is as a case gets it, whatever its encoding and line ends.
    pub fn into_used(self) -> impl Iterator<Item = (String, Bytes)> {
        self.used.into_inner().into_iter().map(|(name, bytes)| (name, as_text(&bytes).map_or(bytes, Bytes::from)))
    }

    fn find(&self, name: &str, at: &Position) -> Result<(String, Bytes), Problem> {
        let outside = || {
            Problem::new(at, format!("`{name}` is outside the case and fixture folders"))
                .hint("copy the file into `fixtures/`, and name it relative to that folder")
        };
        if !Path::new(name).components().all(|part| matches!(part, Component::Normal(_) | Component::CurDir)) {
            return Err(outside());
        }
        for root in &self.roots {
            let Ok(path) = root.join(name).canonicalize() else { continue };
            if !self.roots.iter().any(|root| path.starts_with(root)) {
                return Err(outside());
            }
            let bytes =
                read_bounded(&path).map_err(|cause| Problem::new(at, format!("`{name}` cannot be read: {cause}")))?;
            return Ok((path.display().to_string(), bytes.into()));
        }
        let built_in = shipped::fixture(name).filter(|_| name.starts_with("bodies/"));
        built_in.map(|content| (format!("fixtures/{name}"), Bytes::from_static(content))).ok_or_else(|| {
            let searched: Vec<_> = self.roots.iter().map(|root| root.display().to_string()).collect();
            Problem::new(at, format!("there is no fixture `{name}`"))
                .hint(format!("looked in: {}", searched.join(", ")))
        })
    }
}

/// `None` for a file that is sent byte for byte.
pub fn as_text(bytes: &[u8]) -> Option<String> {
    yaml::decode("", bytes).ok().filter(|text| !text.chars().any(|c| c.is_control() && !c.is_whitespace()))
}

#[derive(Debug, thiserror::Error)]
enum FixtureError {
    #[error("it is not a file")]
    NotAFile,
    #[error("it is larger than the limit of {} MiB", LARGEST_FILE >> 20)]
    TooLarge,
    #[error(transparent)]
    Io(#[from] std::io::Error),
}

fn read_bounded(path: &Path) -> Result<Vec<u8>, FixtureError> {
    if !path.is_file() {
        return Err(FixtureError::NotAFile);
    }
    let mut bytes = Vec::new();
    File::open(path)?.take(LARGEST_FILE + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > LARGEST_FILE {
        return Err(FixtureError::TooLarge);
    }
    Ok(bytes)
}
