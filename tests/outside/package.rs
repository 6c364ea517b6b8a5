//! The crate that `cargo package` makes. To build it would take minutes, so it is held to what the build reads.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use regex_lite::Regex;

use crate::support::{project, ran};

const LIMIT_OF_CRATES_IO: u64 = 10_000_000;

fn files_in(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| files_in(&entry.unwrap().path())).collect(),
        Err(_) => vec![path.canonicalize().unwrap_or_else(|error| panic!("{}: {error}", path.display()))],
    }
}

/// The files and folders that one source file names. A name that is put together stands for its folder.
fn embedded_by(source: &Path) -> Vec<PathBuf> {
    let pattern = Regex::new(r#"include_(?:str|bytes|dir)!\(\s*(?:concat!\(\s*)?"([^"]+)""#).unwrap();
    let text = fs::read_to_string(source).unwrap();
    let place = |name: &str| name.strip_prefix("$CARGO_MANIFEST_DIR/").map_or(source.with_file_name(name), project);
    pattern.captures_iter(&text).map(|found| place(&found[1])).collect()
}

#[test]
#[ignore = "runs cargo and tar"]
fn the_crate_holds_all_that_the_build_reads_and_little_else() {
    let target = tempfile::tempdir().unwrap();
    let mut cargo = Command::new(env!("CARGO"));
    cargo.current_dir(project("")).args(["package", "--no-verify", "--offline", "--allow-dirty", "--target-dir"]);
    let said = ran(cargo.arg(target.path())).exits(0).stderr;
    // The project has no address yet.
    let is_warning =
        |line: &str| line.contains("warning") && !line.contains("no documentation, homepage or repository");
    assert!(!said.lines().any(is_warning), "{said}");
    let name = concat!("iwftest-", env!("CARGO_PKG_VERSION"));
    let archive = target.path().join(format!("package/{name}.crate"));
    assert!(archive.metadata().unwrap().len() < LIMIT_OF_CRATES_IO);
    let listing = ran(Command::new("tar").arg("-tzf").arg(archive)).exits(0).stdout;
    let held: BTreeSet<_> = listing.lines().map(|line| Path::new(line).strip_prefix(name).unwrap()).collect();

    let sources = files_in(&project("src")).into_iter().filter(|path| path.extension().is_some_and(|it| it == "rs"));
    let embedded: Vec<_> = sources.flat_map(|source| embedded_by(&source)).collect();
    assert!(embedded.contains(&project("testcases")) && embedded.iter().any(|path| path.ends_with("fixtures/speech")));
    let besides = ["src", "templates", "examples", "build.rs", "link", "Cargo.lock", "LICENSE-MIT", "LICENSE-APACHE"];
    let root = project("").canonicalize().unwrap();
    let needed = embedded.into_iter().chain(besides.map(project)).flat_map(|path| files_in(&path));
    let missing: Vec<_> = needed.filter(|file| !held.contains(file.strip_prefix(&root).unwrap())).collect();
    assert_eq!(missing, [] as [PathBuf; 0]);
    assert!(held.contains(Path::new("fixtures/speech/NOTICE")));
    let bulk = ["fuzz", "reports", "tests/product/outputs", "tests/support/release-0.1.0"];
    assert_eq!(held.iter().find(|file| bulk.iter().any(|folder| file.starts_with(folder))), None);
}
