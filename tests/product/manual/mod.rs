//! The README and docs/ say what the product does.

mod contents;
mod reader;
mod reference;
mod schema;
mod walks;

use std::fs;

use crate::support::project;

fn text_of(path: &str) -> String {
    fs::read_to_string(project(path)).unwrap_or_else(|error| panic!("{path}: {error}")).replace("\r\n", "\n")
}

/// The files in a folder of the project and below it, in order, by their paths from the project's root.
fn files_in(folder: &str) -> Vec<String> {
    let entries = fs::read_dir(project(folder)).unwrap().map(Result::unwrap);
    let mut paths: Vec<_> = entries.map(|entry| format!("{folder}/{}", entry.file_name().display())).collect();
    paths.sort();
    paths.into_iter().flat_map(|path| if project(&path).is_dir() { files_in(&path) } else { vec![path] }).collect()
}

enum Part<'a> {
    Prose(&'a str),
    Code { language: &'a str, text: &'a str },
}

fn parts(page: &str) -> impl Iterator<Item = Part<'_>> {
    page.split("```").enumerate().map(|(place, text)| match text.split_once('\n') {
        Some((language, text)) if place % 2 == 1 => Part::Code { language, text },
        _ => Part::Prose(text),
    })
}

/// The page without its blocks of code.
fn prose(page: &str) -> String {
    parts(page).filter_map(|part| if let Part::Prose(text) = part { Some(text) } else { None }).collect()
}
