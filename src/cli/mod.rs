//! The command line: one file for each command.

mod exit;
mod report;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// Conformance tests for 3GPP Interworking Functions between MCPTT and land mobile radio.
#[derive(Parser)]
#[command(name = "iwftest", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {}

/// Runs the `iwftest` program with this process's arguments.
pub fn main() -> ExitCode {
    let outcome: exit::Outcome = Cli::parse().command.execute();
    outcome.unwrap_or_else(exit::Failure::report).into()
}

impl Command {
    fn execute(self) -> exit::Outcome {
        match self {}
    }
}
