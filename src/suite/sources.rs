//! Finds the files of a suite: on disk, or built into the program.

use std::path::{Path, PathBuf};

use include_dir::{Dir, include_dir};

use super::yaml::{self, Position, Problem};

pub(super) static BUILT_IN: Dir = include_dir!("$CARGO_MANIFEST_DIR/testcases");

/// Also ends a loop of links.
const DEEPEST_FOLDER: usize = 16;

pub struct SuiteFile {
    /// For messages.
    pub path: String,
    /// Within the suite, so that a digest does not depend on where the suite lies.
    pub name: String,
    pub text: String,
}

impl SuiteFile {
    pub fn is_catalogue(&self) -> bool {
        is_catalogue(Path::new(&self.name))
    }

    /// Told without parsing, so that it holds for a broken one too.
    fn is_fragment(&self) -> bool {
        self.text.lines().any(|line| line.trim_start_matches(['{', ' ']).starts_with("fragment:"))
    }
}

fn lower_case_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().to_lowercase()
}

pub(super) fn is_catalogue(path: &Path) -> bool {
    let name = lower_case_name(path);
    name.starts_with("requirements") && name.ends_with(".tsv")
}

fn is_suite_file(path: &Path) -> bool {
    [".yaml", ".yml"].iter().any(|ending| lower_case_name(path).ends_with(ending)) || is_catalogue(path)
}

pub fn built_in(wanted: impl Fn(&Path) -> bool) -> Vec<SuiteFile> {
    fn walk(folder: &'static Dir, files: &mut Vec<&'static include_dir::File<'static>>) {
        files.extend(folder.files());
        folder.dirs().for_each(|inner| walk(inner, files));
    }
    let mut files = Vec::new();
    walk(&BUILT_IN, &mut files);
    files.retain(|file| is_suite_file(file.path()) && wanted(file.path()));
    files.sort_by_key(|file| file.path());
    let source = |file: &include_dir::File| {
        let name = slashed(file.path());
        SuiteFile {
            path: format!("testcases/{name}"),
            name,
            text: String::from_utf8_lossy(file.contents()).replace("\r\n", "\n"),
        }
    };
    files.into_iter().map(source).collect()
}

/// The suite files in and under `folder`, in order of name. Hidden folders and `fixtures` are left out.
pub fn in_folder(folder: &Path) -> Result<Vec<SuiteFile>, Problem> {
    let mut paths = Vec::new();
    list(folder, 0, &mut paths)?;
    paths.sort();
    paths.iter().map(|path| read(path, folder)).collect()
}

/// What may hold the fragments of a lone case file: its neighbours, and a `fragments` folder beside it or one level up.
/// They were not asked for, so one that cannot be read, or does not look like a fragment, is passed over.
pub fn fragments_beside(file: &Path, folder: &Path) -> Vec<SuiteFile> {
    let folders = [folder.to_owned(), folder.join("fragments"), folder.join("../fragments")];
    let entries = folders.iter().filter_map(|folder| folder.read_dir().ok()).flatten().flatten();
    let paths = entries.map(|entry| entry.path()).filter(|path| path != file && path.is_file() && is_suite_file(path));
    let mut found: Vec<_> = paths.filter_map(|path| read(&path, folder).ok()).filter(SuiteFile::is_fragment).collect();
    // The digest follows this order, and each file system lists a folder in its own.
    found.sort_by(|one, other| one.name.cmp(&other.name));
    found
}

pub fn read(path: &Path, folder: &Path) -> Result<SuiteFile, Problem> {
    let name = slashed(path.strip_prefix(folder).unwrap_or(path));
    Ok(SuiteFile { path: path.display().to_string(), name, text: yaml::read_text(path)? })
}

fn list(folder: &Path, depth: usize, paths: &mut Vec<PathBuf>) -> Result<(), Problem> {
    let problem = |cause: String| Problem::new(&Position::whole_file(&folder.display().to_string()), cause);
    if depth > DEEPEST_FOLDER {
        return Err(problem(format!("folders are nested more than {DEEPEST_FOLDER} deep")));
    }
    let unreadable = |error| problem(format!("cannot be read: {error}"));
    for entry in folder.read_dir().map_err(unreadable)? {
        let entry = entry.map_err(unreadable)?;
        let (path, name) = (entry.path(), entry.file_name());
        if name.as_encoded_bytes().starts_with(b".") || name == "fixtures" {
            continue;
        }
        if path.is_dir() {
            list(&path, depth + 1, paths)?;
        } else if is_suite_file(&path) {
            paths.push(path);
        }
    }
    Ok(())
}

fn slashed(path: &Path) -> String {
    path.iter().map(|level| level.to_string_lossy()).collect::<Vec<_>>().join("/")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_fragments_beside_a_case_come_in_order_of_name() {
        let folder = tempfile::tempdir().unwrap();
        std::fs::create_dir(folder.path().join("fragments")).unwrap();
        for name in ["b.yaml", "z.yaml", "fragments/c.yaml", "a.yaml"] {
            std::fs::write(folder.path().join(name), "fragment: part").unwrap();
        }
        let found = fragments_beside(&folder.path().join("case.yaml"), folder.path());
        let names: Vec<_> = found.iter().map(|source| source.name.as_str()).collect();
        assert_eq!(names, ["a.yaml", "b.yaml", "fragments/c.yaml", "z.yaml"]);
    }
}
