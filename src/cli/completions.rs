//! `iwftest completions`.

use clap::CommandFactory;

use super::exit::{Exit, Outcome};
use crate::report;

#[derive(clap::Args)]
pub struct Args {
    shell: clap_complete::Shell,
}

impl Args {
    pub fn execute(self) -> Outcome {
        // Written straight to a closed pipe, the generator would panic.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut super::Cli::command(), "iwftest", &mut script);
        report::print(&String::from_utf8_lossy(&script));
        Ok(Exit::Passed)
    }
}
