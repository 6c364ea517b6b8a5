//! `iwftest export`.

use std::path::PathBuf;

use super::exit::{Exit, Failure, Outcome};
use super::shell::word;
use crate::describe::export;
use crate::report::{counted, print, visible_line};
use crate::suite::shipped;

const EXAMPLE: &str = "alert-cancel/alert-only.yaml";

#[derive(clap::Args)]
#[command(after_help = "A file that is there already and differs is never overwritten: nothing is written then.")]
pub struct Args {
    /// The folder that gets testcases/ and fixtures/; it is made if need be
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

impl Args {
    pub fn execute(self) -> Outcome {
        let files = shipped::files();
        let written = export(&files, &self.folder).map_err(Failure::usage)?;
        let name = visible_line(&self.folder.to_string_lossy());
        let outcome = match files.len() - written {
            0 => format!("Wrote {} to {name}", counted(written, "file")),
            _ if written == 0 => format!("Every file is in {name} already"),
            kept => format!("Wrote {} to {name}, which had the other {kept} already", counted(written, "file")),
        };
        let cases = self.folder.join(shipped::CASES);
        let (suite, example) = (word(&cases), word(&cases.join(EXAMPLE)));
        print(&format!(
            "{outcome}:\n  \
             testcases/  the cases, with their fragments, contracts and tables of requirements\n  \
             fixtures/   bodies, speech, faults, examples, an LMR adapter, and the built-in profile\n\n\
             To run this copy of the suite:\n  \
             iwftest run --cases {suite}\n\
             To write a case of your own, copy one, give it another `id`, and change it:\n  \
             cp {example} my-case.yaml\n  \
             iwftest run --cases my-case.yaml\n"
        ));
        Ok(Exit::Passed)
    }
}
