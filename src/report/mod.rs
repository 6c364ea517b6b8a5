//! Stored results, and everything that is made from them: console text, JUnit, HTML and captures.

mod capture;
mod console;
mod evidence;
mod folder;
mod gate;
mod junit;
mod manifest;
mod run;
mod standing;
mod summary;
mod text;
mod visible;
mod waivers;

#[cfg(test)]
mod examples;

pub use console::Console;
pub use folder::{Recorder, StoreError, load};
pub use gate::{Gate, Status};
pub use run::{Device, Header, Requirement, Run, Shard};
pub use text::case_text;
pub use visible::{visible, visible_line};
