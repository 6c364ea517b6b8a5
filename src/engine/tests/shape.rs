//! The boundaries of docs/architecture.md that the compiler cannot hold.

use std::fs;
use std::path::Path;

/// The files in this folder of `src/`, tests aside, that hold any of the words.
fn files_with(folder: &str, words: &[&str]) -> Vec<String> {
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
        if words.iter().any(|word| product.contains(word)) {
            found.push(path.strip_prefix(&source).unwrap().to_string_lossy().replace('\\', "/"));
        }
    }
    found.sort();
    found
}

#[test]
fn only_the_driver_reads_the_clock_and_touches_sockets() {
    let readings = ["Instant::now", "Timestamp::now", "SystemTime", ".elapsed()", "clock::"];
    assert_eq!(
        files_with("engine", &readings),
        ["engine/driver/lag.rs", "engine/driver/mod.rs", "engine/driver/probe.rs"]
    );
    let sockets = files_with("engine", &["SipSocket", "MediaSocket", "MediaPorts", "tokio::net", "tokio::time"]);
    assert!(!sockets.is_empty() && sockets.iter().all(|file| file.starts_with("engine/driver/")), "{sockets:?}");
    assert_eq!(files_with("monitor", &[&readings[..], &["tokio", "net::"]].concat()), [""; 0]);
}

#[test]
fn peers_judge_nothing_and_judges_share_nothing_with_what_they_judge() {
    assert_eq!(files_with("engine/peers", &["check::", "Finding", "Tally", "steps::"]), [""; 0]);
    assert_eq!(files_with("monitor", &["engine::", "reference::", "stack::floor"]), [""; 0]);
    assert_eq!(files_with("report", &["engine::"]), [""; 0]);
}
