//! Tests of the `iwftest` program as users run it.

#[path = "../support/mod.rs"]
mod support;

mod bad_cases;
mod broken_devices;
mod inspect;
mod sim;
mod steps;
