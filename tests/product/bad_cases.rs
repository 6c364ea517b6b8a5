//! A bad case file stops a run before any socket opens. What is said about each is in `outputs/bad-*`.

use crate::support::{device::Device, ran};

#[test]
fn nothing_is_sent_or_written() {
    let (device, folder) = (Device::start(|_| {}), tempfile::tempdir().unwrap());
    let case = "steps:\n  - { send: OPTIONS, from: alice, to: fire }\n  - { expct: 200, at: alice }";
    ran(&mut device.command(case, folder.path())).exits(2).says("case.yaml:5:");
    assert!(device.heard("").is_empty() && !folder.path().join("out").exists());
}

#[cfg(unix)]
#[test]
fn a_case_cannot_read_outside_its_folders_through_a_link() {
    let (folder, elsewhere) = (tempfile::tempdir().unwrap(), tempfile::NamedTempFile::new().unwrap());
    std::os::unix::fs::symlink(elsewhere.path(), folder.path().join("link")).unwrap();
    let case = "steps:\n  - { send: MESSAGE, from: alice, to: fire, parts: { type: text/plain, file: link } }";
    ran(&mut Device::start(|_| {}).command(case, folder.path())).exits(2).says("outside the case and fixture");
}
