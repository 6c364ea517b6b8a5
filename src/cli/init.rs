//! `iwftest init`.

use std::io::ErrorKind;
use std::path::PathBuf;

use super::exit::{Exit, Failure, Outcome};
use crate::report;

const STARTER: &str = include_str!("../../fixtures/starter-profile.yaml");

#[derive(clap::Args)]
pub struct Args {
    /// Where to write it; an existing file is never overwritten
    #[arg(default_value = "profile.yaml")]
    file: PathBuf,
}

impl Args {
    pub fn execute(self) -> Outcome {
        let name = self.file.display();
        report::write_new(&self.file, |out| out.write_all(STARTER.as_bytes())).map_err(|error| {
            Failure::usage(match error.kind() {
                ErrorKind::AlreadyExists => format!("{name} already exists and was left as it is; name another file"),
                _ => format!("cannot write {name}: {error}"),
            })
        })?;
        report::print(&format!(
            "Wrote {name}. Set `device.address` in it, and remove the `#-` before that line. Then:\n  \
             iwftest check {name}   # the roles, options and timers that it declares\n  \
             iwftest provision --profile {name}   # what to set up in the device\n  \
             iwftest doctor --profile {name}      # test the bench\n  \
             iwftest run --profile {name}\n"
        ));
        Ok(Exit::Passed)
    }
}
