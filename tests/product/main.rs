//! Tests of the `iwftest` program as users run it.

#[path = "../support/mod.rs"]
mod support;

mod bad_cases;
mod bench_faults;
mod benches;
mod blame;
mod broken_devices;
mod causes;
mod choosing;
mod export;
mod first_contact;
mod inspect;
mod ipv6;
mod key_management;
mod leftovers;
mod library;
mod listing;
mod load;
mod losses;
mod manual;
mod media;
mod media_peer;
mod media_security;
mod monitors;
mod outputs;
mod peer_duties;
mod pipelines;
mod saved_files;
mod secrets;
mod selftest;
mod shipped_files;
mod signatures;
mod silence;
mod sim;
mod standards;
mod steps;
mod stored_runs;
mod subscriptions;
