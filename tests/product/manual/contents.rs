//! Every page can be found, and whatever names a page names one that exists.

use std::collections::BTreeSet;
use std::fs;

use regex_lite::Regex;

use super::{files_in, prose, text_of};
use crate::support::project;

const CONTENTS: &str = "docs/README.md";

fn pages() -> Vec<String> {
    files_in("docs").into_iter().filter(|path| path.ends_with(".md")).collect()
}

/// Where the links of a page lead within the project, from its root.
fn links(page: &str) -> Vec<String> {
    let folder = page.rfind('/').map_or("", |end| &page[..=end]);
    let outside_code: String = prose(&text_of(page)).split('`').step_by(2).collect();
    let targets = outside_code.split("](").skip(1).map(|rest| rest.split(')').next().unwrap());
    let local = targets.filter(|target| !target.contains("://"));
    local.map(|target| format!("{}{target}", if target.starts_with('#') { page } else { folder })).collect()
}

/// As GitHub makes them.
fn anchors(page: &str) -> Vec<String> {
    let anchor = |heading: &str| {
        let kept = heading.trim().chars().filter(|letter| letter.is_alphanumeric() || " -_".contains(*letter));
        kept.collect::<String>().to_lowercase().replace(' ', "-")
    };
    prose(&text_of(page))
        .lines()
        .filter(|line| line.starts_with('#'))
        .map(|line| anchor(line.trim_matches('#')))
        .collect()
}

fn resolves(target: &str) -> bool {
    let (path, anchor) = target.split_once('#').map_or((target, None), |(path, anchor)| (path, Some(anchor)));
    project(path).exists() && anchor.is_none_or(|anchor| anchors(path).iter().any(|known| known == anchor))
}

#[test]
fn every_page_is_in_the_contents() {
    let listed = BTreeSet::from_iter(links(CONTENTS));
    let unlisted: Vec<_> = pages().into_iter().filter(|page| page != CONTENTS && !listed.contains(page)).collect();
    assert_eq!(unlisted, [""; 0], "{CONTENTS} has no link to these");
}

#[test]
fn every_link_and_anchor_resolves() {
    assert!(resolves("docs/ci.md#waivers") && !resolves("docs/ci.md#waiver") && !resolves("docs/none.md"));
    let mut broken = Vec::new();
    for page in pages().iter().map(String::as_str).chain(["README.md", "reports/README.md"]) {
        broken.extend(links(page).iter().filter(|link| !resolves(link)).map(|link| format!("{page}: {link}")));
    }
    assert!(broken.is_empty(), "{broken:#?}");
}

#[test]
fn every_page_that_the_source_names_exists() {
    let mention = Regex::new(r"^docs/[a-z/-]+\.md(#[a-z0-9-]+)?").unwrap();
    let folders = ["src", "templates", "fixtures", "testcases", "benches", "tests/product/outputs", "tests/support"];
    let (mut named, mut broken) = (0, Vec::new());
    for file in folders.into_iter().flat_map(files_in).chain(["Cargo.toml".to_owned()]) {
        let text = fs::read_to_string(project(&file)).unwrap_or_default();
        for page in text.match_indices("docs/").filter_map(|(start, _)| mention.find(&text[start..])) {
            named += 1;
            broken.extend((!resolves(page.as_str())).then(|| format!("{file}: {}", page.as_str())));
        }
    }
    assert!(named > 10 && broken.is_empty(), "{broken:#?}");
}
