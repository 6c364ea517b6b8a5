//! The command line: one file for each command.

mod bench_args;
mod check;
mod compare;
mod completions;
mod coverage;
mod doctor;
mod exit;
mod export;
mod fault_args;
mod init;
mod inspect;
mod list;
mod load;
mod merge;
mod provision;
mod report;
mod run;
mod schema;
mod selftest;
mod shell;
mod sim;
mod suite_args;
mod verify;

use std::{borrow::Cow, process::ExitCode};

use clap::{Parser, Subcommand};

use self::exit::{Exit, Failure};
use crate::mask::Mask;
use crate::report::{has_lost_output, printed, tell};
use crate::runner;

const FIRST_STEPS: &str = "\
To see it work, `iwftest run` tests the built-in reference IWF. For a device, use the first four commands in turn.
Exit status: 0 passed, 1 the device failed, 2 bad usage or a bad file, 3 undecided.";

/// Conformance tests for 3GPP Interworking Functions between MCPTT and land mobile radio.
#[derive(Parser)]
#[command(name = "iwftest", version, after_help = FIRST_STEPS)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Write a commented profile to start from
    Init(init::Args),
    /// Print what to set up in the device and the firewall
    Provision(provision::Args),
    /// Test the bench (ports, device, keys, LMR control) and say what to fix
    Doctor(doctor::Args),
    /// Run the cases against a device, or against the built-in reference IWF
    Run(Box<run::Args>),
    /// List the cases: which will run, about how long they take, or as a test specification
    List(list::Args),
    /// Show which cases claim each requirement, and the verdict by standard, clause and role
    Coverage(coverage::Args),
    /// Write a stored run's reports again, with waivers or a cover sheet, or draft those
    Report(report::Args),
    /// Show what changed between two runs; exits with 1 on a regression
    Compare(compare::Args),
    /// Join the shards of a run, or a run and its retests, into one set of reports
    Merge(merge::Args),
    /// Check a run's files against their SHA-256 digests
    Verify(verify::Args),
    /// Write the built-in cases, fragments and fixtures into a folder, to read, copy and change
    Export(export::Args),
    /// Validate cases, profiles, waivers and cover sheets without opening a socket
    Check(check::Args),
    /// Run one case many times at a rate, with all of its checks
    Load(Box<load::Args>),
    /// Judge captures, SIP messages, XML or SDP without a device
    Inspect(inspect::Args),
    /// Serve the reference IWF as a process of its own
    Sim(sim::Args),
    /// Show that the suite catches faults of the reference IWF, and accepts legal variations
    Selftest(selftest::Args),
    /// Print the JSON Schema of cases, contracts, profiles or faults, for an editor
    Schema(schema::Args),
    /// Print a shell's completion script
    Completions(completions::Args),
}

/// Runs the `iwftest` program with this process's arguments.
pub fn main() -> ExitCode {
    // Each call leg holds two sockets, and the usual soft limit is 1,024. Where it cannot rise, binding says so.
    rlimit::increase_nofile_limit(u64::MAX).ok();
    runner::outlive_file_size_limit();
    // Its older console would print the codes for colours and the status line.
    #[cfg(windows)]
    anstyle_query::windows::enable_ansi_colors();
    let exit = match Cli::try_parse() {
        Ok(cli) => cli.command.execute().unwrap_or_else(Failure::report),
        Err(answer) => answer_usage(&answer),
    };
    if exit == Exit::Passed && has_lost_output() { Exit::Undecided } else { exit }.into()
}

/// The help, the version, or a refusal of the arguments, which quotes them.
fn answer_usage(answer: &clap::Error) -> Exit {
    if !answer.use_stderr() {
        printed(answer.print());
        return Exit::Passed;
    }
    match Mask::default().text(&answer.to_string()) {
        Cow::Owned(masked) => tell(&masked),
        Cow::Borrowed(_) => drop(answer.print()),
    }
    Exit::Usage
}

impl Command {
    fn execute(self) -> exit::Outcome {
        match self {
            Self::Inspect(args) => args.execute(),
            Self::Run(args) => args.execute(),
            Self::Load(args) => args.execute(),
            Self::Check(args) => args.execute(),
            Self::Sim(args) => args.execute(),
            Self::List(args) => args.execute(),
            Self::Coverage(args) => args.execute(),
            Self::Init(args) => args.execute(),
            Self::Export(args) => args.execute(),
            Self::Provision(args) => args.execute(),
            Self::Completions(args) => args.execute(),
            Self::Doctor(args) => args.execute(),
            Self::Selftest(args) => args.execute(),
            Self::Schema(args) => args.execute(),
            Self::Report(args) => args.execute(),
            Self::Compare(args) => args.execute(),
            Self::Merge(args) => args.execute(),
            Self::Verify(args) => args.execute(),
        }
    }
}
