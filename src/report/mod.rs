//! Stored results, and everything that is made from them: console text, JUnit, HTML and captures.

mod account;
mod again;
mod breaches;
mod campaign;
mod capture;
mod causes;
mod compare;
mod conditions;
mod console;
pub mod cover;
mod customer;
mod day;
mod evidence;
mod folder;
mod gate;
mod header;
mod html;
mod junit;
mod load_folder;
mod manifest;
mod matrix;
mod merge;
mod origin;
mod output;
mod recap;
mod recorder;
mod rules;
mod run;
mod skips;
pub mod standards;
mod stored;
mod summary;
mod text;
mod visible;
pub mod waivers;

#[cfg(test)]
pub mod examples;
#[cfg(test)]
mod tests;

pub use account::account;
pub use again::{bench_options, for_shell};
pub use campaign::campaign;
#[cfg(test)]
pub use capture::write as write_capture;
pub use compare::Comparison;
pub use conditions::Departure;
pub use console::Console;
pub use day::Day;
pub use folder::{CUSTOMER, HTML, JUNIT, LOAD, StoreError, load, new_folder, write_new};
pub use gate::{Gate, Status};
pub use html::ladder_page;
pub use load_folder::LoadFolder;
pub use manifest::verify;
pub use merge::merge;
pub use origin::Scope;
pub use output::{has_lost_output, print, printed, tell, tell_in_place};
pub use recorder::Recorder;
pub use rules::{RuleRow, RuleStanding, WatchedRule, off_notice, rule_counts, rule_rows};
pub use run::{Device, Header, Run, Shard};
pub use stored::{Stored, lost_evidence, render_again, store_derived};
pub use text::{case_text, counted, gravest_first, some_of, verdict_name};
pub use visible::{visible, visible_line};
