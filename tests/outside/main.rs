//! Tests against outside tools and other people's data. All are ignored by default; `.ci/run` runs them.

#[path = "../support/mod.rs"]
mod support;

mod browser;
mod campaign;
mod independent_iwf;
mod inspect;
mod kamailio;
mod libsrtp;
mod media_capture;
mod mikey;
mod package;
mod reports;
mod sipp;
