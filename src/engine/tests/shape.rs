//! The boundaries of docs/architecture.md that the compiler cannot hold.

use crate::reference::source_text::files_with;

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
