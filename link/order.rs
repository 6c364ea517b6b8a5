//! Has the linker put the functions of a load side by side.
//!
//! Linux maps 64 KiB or more around each page of code that runs, so scattered functions take three times their size in memory.

use std::env;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

/// A name that no longer fits any function does no harm. `link/renew` writes the list anew.
const FUNCTIONS: &str = include_str!("load-functions.txt");

/// The argument for the linker, unless that one cannot follow the script, as gold and mold cannot.
pub fn argument() -> Option<String> {
    let folder = PathBuf::from(env::var_os("OUT_DIR")?);
    let (script, sections) = (folder.join("order.ld"), String::from_iter(FUNCTIONS.lines().map(sections_of)));
    fs::write(&script, format!("SECTIONS {{ .text.load : {{ *(\n{sections}) }} }} INSERT BEFORE .text;\n")).ok()?;
    let argument = format!("-T{}", script.to_str()?);
    can_link_with(&argument, &folder)?.then_some(argument)
}

fn sections_of(function: &str) -> String {
    format!(".text.{function}* .text.unlikely.{function}*\n")
}

fn can_link_with(argument: &str, folder: &Path) -> Option<bool> {
    fs::write(folder.join("trial.rs"), "fn main() {}").ok()?;
    let flags = env::var("CARGO_ENCODED_RUSTFLAGS").ok()?;
    let mut rustc = Command::new(env::var_os("RUSTC")?);
    rustc.arg(folder.join("trial.rs")).arg("--out-dir").arg(folder).args(["--target", &env::var("TARGET").ok()?]);
    rustc.args(env::var("RUSTC_LINKER").map(|linker| format!("-Clinker={linker}")));
    rustc.args(flags.split_terminator('\x1f')).arg(format!("-Clink-arg={argument}"));
    Some(rustc.output().ok()?.status.success())
}
