//! Tests of the `iwftest` program as users run it.

#[path = "../support/mod.rs"]
mod support;

mod inspect;
mod sim;
