//! The crate's own source, for the tests that hold it to its shape.

use std::fs;
use std::path::Path;

/// The name and text of each file in this folder of `src/`, tests aside.
pub fn files_in(folder: &str) -> Vec<(String, String)> {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let (mut waiting, mut found) = (vec![source.join(folder)], Vec::new());
    while let Some(path) = waiting.pop() {
        if path.file_stem().is_some_and(|name| name == "tests") {
            continue;
        } else if path.is_dir() {
            waiting.extend(fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path()));
            continue;
        }
        let text = fs::read_to_string(&path).unwrap();
        let product = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
        found.push((path.strip_prefix(&source).unwrap().to_string_lossy().replace('\\', "/"), product.to_owned()));
    }
    found.sort();
    found
}

/// The names of those that hold any of the words.
pub fn files_with(folder: &str, words: &[&str]) -> Vec<String> {
    let files = files_in(folder).into_iter();
    files.filter(|(_, text)| words.iter().any(|word| text.contains(word))).map(|(name, _)| name).collect()
}
