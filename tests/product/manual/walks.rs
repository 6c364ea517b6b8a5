//! Does what the README and the first page of each part of the manual tell their reader to do.

use super::reader::Reader;
use super::{parts, prose, text_of};

#[test]
fn the_readme() {
    let mut reader = Reader::following("README.md");
    assert!(reader.folder.path("reports").is_dir());
    let text = prose(&text_of("README.md")).replace('\n', " ");
    let inline: Vec<_> = text.split('`').skip(1).step_by(2).filter(|code| code.starts_with("iwftest ")).collect();
    assert!(!inline.is_empty() && reader.commands >= 7);
    for command in inline {
        let status = if command.contains("--fault") { 1 } else { 0 };
        reader.types(&format!("{command} # exits with {status}"));
    }
}

#[test]
fn a_first_verdict() {
    let reader = Reader::following("docs/first-verdict.md");
    assert!(reader.folder.read("failed/report.html").contains("alert-ind"));
}

#[test]
fn from_the_bench_to_a_filed_report() {
    let reader = Reader::following("docs/lab.md");
    let is_draft = |run: &str| reader.folder.read(&format!("{run}/customer.html")).to_lowercase().contains("draft");
    assert!(is_draft("first") && !is_draft("TR-0142"));
}

#[test]
fn a_ci_job_with_a_waiver() {
    let reader = Reader::following("docs/ci-job.md");
    assert!(reader.folder.read("conformance/junit.xml").contains("IWF-212"));
}

#[test]
fn the_tutorial() {
    let reader = Reader::following("docs/tutorial.md");
    assert_eq!(reader.commands, text_of("docs/tutorial.md").matches("\n$ ").count());
    assert!(reader.folder.path("first/report.html").is_file());
}

#[test]
fn a_command_that_would_not_work_fails_the_page() {
    for command in ["make all", "iwftest runs", "cargo test --all-of-it", "cargo run --profile none -- list"] {
        let page = format!("```sh\n{command}\n```");
        let followed = std::panic::catch_unwind(|| parts(&page).for_each(|part| Reader::new().follow(&part)));
        assert!(followed.is_err(), "{command}");
    }
}
