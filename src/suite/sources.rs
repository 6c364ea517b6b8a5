//! Finds the files of a suite: on disk, or built into the program.

use std::path::{Path, PathBuf};

use include_dir::{Dir, include_dir};

use super::requirements::COLUMNS;
use super::table::Table;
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
    /// Why it could not be decoded. Its text is then a guess, good only for telling what kind of file it is.
    pub flaw: Option<Problem>,
}

impl SuiteFile {
    fn sound(mut self) -> Result<Self, Problem> {
        self.flaw.take().map_or(Ok(self), Err)
    }

    pub(super) fn decoded(&self) -> Result<&str, Problem> {
        self.flaw.clone().map_or(Ok(&self.text), Err)
    }

    pub fn is_catalogue(&self) -> bool {
        is_catalogue(Path::new(&self.name))
    }

    /// The name of the fragment in it. Told without parsing, so that it holds for a broken one too.
    pub(super) fn fragment_name(&self) -> Option<&str> {
        let depth = |line: &str| line.len() - line.trim_start_matches([' ', '{']).len();
        let is_content = |line: &&str| line.contains(':') && !line.trim_start().starts_with('#');
        let lines = || self.text.lines().filter(is_content);
        let top = lines().map(depth).min()?;
        let value = |key| {
            let entries = lines().filter(|line| depth(line) == top).filter_map(|line| line[top..].split_once(':'));
            entries.into_iter().find(|(name, _)| name.trim_matches([' ', '"', '\'']) == key).map(|(_, value)| value)
        };
        let name = value("fragment").filter(|_| value("id").is_none())?;
        name.split([',', '#', '}']).next().map(|name| name.trim().trim_matches(['"', '\'']))
    }
}

fn lower_case_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().to_lowercase()
}

pub(super) fn is_catalogue(path: &Path) -> bool {
    let name = lower_case_name(path);
    name.starts_with("requirements") && [".tsv", ".csv", ".txt"].iter().any(|ending| name.ends_with(ending))
}

/// Other programs have a `requirements.txt` too, so only a `.tsv` is taken on its name alone.
fn is_foreign_table(source: &SuiteFile) -> bool {
    let is_tsv = source.name.to_lowercase().ends_with(".tsv");
    source.is_catalogue() && !is_tsv && !Table::read("", &source.text, &COLUMNS).is_ok_and(|table| table.is_some())
}

/// Such as `case.yaml.txt` from Notepad, or `case.yam`. An editor's backup is not.
fn is_nearly_suite_file(path: &Path) -> bool {
    let name = lower_case_name(path);
    let ending = name.rsplit_once('.').map_or("", |(_, ending)| ending);
    let is_near = strsim::osa_distance(ending, "yaml") == 1 && !ending.ends_with('~') && ending != "xaml";
    !is_suite_file(path) && (is_near || name.strip_suffix(".txt").is_some_and(|name| is_suite_file(name.as_ref())))
}

fn is_suite_file(path: &Path) -> bool {
    let name = lower_case_name(path);
    [".yaml", ".yml"].iter().any(|ending| name.ends_with(ending)) || is_catalogue(path)
}

pub(super) fn files_under(folder: &'static Dir) -> Vec<&'static include_dir::File<'static>> {
    folder.files().chain(folder.dirs().flat_map(files_under)).collect()
}

pub fn built_in() -> Vec<SuiteFile> {
    read_built_in(files_under(&BUILT_IN))
}

/// It looks at no other folder, whose pages of the program then need not be loaded.
pub(super) fn built_in_under(folders: &[&str]) -> Vec<SuiteFile> {
    let wanted = BUILT_IN.dirs().filter(|folder| folders.iter().any(|name| folder.path().as_os_str() == *name));
    read_built_in(wanted.flat_map(files_under).collect())
}

fn read_built_in(mut files: Vec<&include_dir::File>) -> Vec<SuiteFile> {
    files.retain(|file| is_suite_file(file.path()));
    files.sort_by_key(|file| file.path());
    let source = |file: &include_dir::File| {
        let name = slashed(file.path());
        SuiteFile { path: format!("testcases/{name}"), name, text: text_of(file), flaw: None }
    };
    files.into_iter().map(source).collect()
}

/// Whether a built-in file has just this text. Only those of about its length are read.
pub(super) fn is_built_in(text: &str) -> bool {
    // The program may have been built from files with CRLF.
    let lengths = text.len()..=text.len() + text.matches('\n').count();
    let mut near = files_under(&BUILT_IN).into_iter().filter(|file| lengths.contains(&file.contents().len()));
    near.any(|file| is_suite_file(file.path()) && text_of(file) == text)
}

fn text_of(file: &include_dir::File) -> String {
    let text = file.contents_utf8().unwrap_or_default();
    if text.contains('\r') { text.replace("\r\n", "\n") } else { text.to_owned() }
}

/// The suite files in and under `folder`, in order of name. Hidden folders and `fixtures` are left out.
pub fn in_folder(folder: &Path) -> Result<Vec<SuiteFile>, Problem> {
    Folder::read(folder)?.files.into_iter().map(SuiteFile::sound).collect()
}

pub(super) struct Folder {
    pub files: Vec<SuiteFile>,
    /// A warning for each file that was probably meant to be among them.
    pub passed_over: Vec<Problem>,
}

impl Folder {
    pub fn read(folder: &Path) -> Result<Self, Problem> {
        let mut paths = Vec::new();
        list(folder, 0, &mut paths)?;
        paths.sort();
        let warning = |path: &PathBuf| {
            Problem::new(&Position::whole_file(&path.display().to_string()), "this file is not read")
                .hint("the name of a case ends in `.yaml`")
        };
        let files = paths.iter().filter(|path| is_suite_file(path)).map(|path| read_anyhow(path, folder));
        Ok(Self {
            files: files.filter(|source| !is_foreign_table(source)).collect(),
            passed_over: paths.iter().filter(|path| is_nearly_suite_file(path)).map(warning).collect(),
        })
    }
}

/// The tables of requirements in the top of a folder.
pub(super) fn tables_in(folder: &Path) -> Vec<SuiteFile> {
    let paths = folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
    let tables = paths.filter(|path| is_catalogue(path)).map(|path| read_anyhow(&path, folder));
    tables.filter(|source| !is_foreign_table(source)).collect()
}

/// What may hold the fragments of a lone case file: its neighbours, and a `fragments` folder beside it or one level up.
/// They were not asked for, so one that does not look like a fragment is passed over.
pub fn fragments_beside(file: &Path, folder: &Path) -> Vec<SuiteFile> {
    let folders = [folder.to_owned(), folder.join("fragments"), folder.join("../fragments")];
    let entries = folders.iter().filter_map(|folder| folder.read_dir().ok()).flatten().flatten();
    let paths = entries.map(|entry| entry.path()).filter(|path| path != file && path.is_file() && is_suite_file(path));
    let mut found: Vec<_> =
        paths.map(|path| read_anyhow(&path, folder)).filter(|source| source.fragment_name().is_some()).collect();
    // The digest follows this order, and each file system lists a folder in its own.
    found.sort_by(|one, other| one.name.cmp(&other.name));
    found
}

pub fn read(path: &Path, folder: &Path) -> Result<SuiteFile, Problem> {
    read_anyhow(path, folder).sound()
}

fn read_anyhow(path: &Path, folder: &Path) -> SuiteFile {
    let (shown, name) = (path.display().to_string(), slashed(path.strip_prefix(folder).unwrap_or(path)));
    let bytes = yaml::read_bytes(path);
    let (text, flaw) = match bytes.clone().and_then(|bytes| yaml::decode(&shown, &bytes)) {
        Ok(text) => (text, None),
        Err(flaw) => (String::from_utf8_lossy(&bytes.unwrap_or_default()).into_owned(), Some(flaw)),
    };
    SuiteFile { path: shown, name, text, flaw }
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
        } else {
            paths.push(path);
        }
    }
    Ok(())
}

pub(super) fn slashed(path: &Path) -> String {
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
