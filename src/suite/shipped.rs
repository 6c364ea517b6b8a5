//! The files that are built into the program, as `export` hands them out, and how a copy of them is known again.

use std::path::Path;

use include_dir::{Dir, include_dir};

use super::sources::{self, BUILT_IN, SuiteFile};
use super::yaml::{Position, Problem};

pub const CASES: &str = "testcases";
const FIXTURES: &str = "fixtures";
/// Only the project's own tests read it.
const VECTORS: &str = "vectors";

static BUILT_IN_FIXTURES: Dir = include_dir!("$CARGO_MANIFEST_DIR/fixtures");

pub struct ShippedFile {
    /// As messages, reports and the manual name it.
    pub name: String,
    pub content: &'static [u8],
}

pub fn files() -> Vec<ShippedFile> {
    let of = |top: &'static str, folder| {
        let files = sources::files_under(folder).into_iter().filter(|file| !file.path().starts_with(VECTORS));
        files.map(move |file| ShippedFile {
            name: format!("{top}/{}", sources::slashed(file.path())),
            content: file.contents(),
        })
    };
    of(CASES, &BUILT_IN).chain(of(FIXTURES, &BUILT_IN_FIXTURES)).collect()
}

pub(super) fn fixture(name: &str) -> Option<&'static [u8]> {
    BUILT_IN_FIXTURES.get_file(name).map(include_dir::File::contents)
}

pub fn is_copy_at(path: &Path) -> bool {
    sources::read(path, path).is_ok_and(|file| sources::is_built_in(&file.text))
}

/// Whether these are all the files of the built-in suite, unchanged, and no others.
pub(super) fn is_whole_suite(files: &[SuiteFile]) -> bool {
    let built_in = sources::built_in();
    files.len() == built_in.len() && files.iter().zip(&built_in).all(|(file, ours)| file.text == ours.text)
}

/// For one folder of an export: a warning for each built-in fragment that was changed above it, and so is not used.
pub(super) fn changed_fragments_above(folder: &Path) -> Vec<Problem> {
    let changed = sources::built_in_under(&["fragments"]).into_iter().filter_map(|ours| {
        let theirs = sources::read(&folder.join("..").join(&ours.name), folder).ok()?;
        (theirs.text != ours.text).then_some(theirs.path)
    });
    let warning = |path: String| {
        Problem::new(&Position::whole_file(&path), "this fragment is not read, and the built-in one is used")
            .hint("give --cases the folder that holds `fragments`, and choose the cases with a filter")
    };
    if folder.join("fragments").exists() || folder.ends_with("fragments") {
        Vec::new()
    } else {
        changed.map(warning).collect()
    }
}

/// The first built-in file that the text gives a line of, unless the user has a file by that name.
pub fn named_in(text: &str) -> Option<&str> {
    let names = text.split([' ', '\n', '(']).filter_map(|word| Some(word.split_once(':')?.0));
    let is_ours = |name: &str| match name.split_once('/') {
        Some((CASES, rest)) => BUILT_IN.get_file(rest).is_some(),
        Some((FIXTURES, rest)) => fixture(rest).is_some(),
        _ => fixture(name).is_some(),
    };
    names.into_iter().find(|name| is_ours(name) && !Path::new(name).exists())
}
