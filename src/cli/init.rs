//! `iwftest init`.

use std::io::ErrorKind;
use std::path::PathBuf;

use super::exit::{Exit, Failure, Outcome};
use super::shell::word;
use crate::report;
use crate::suite::profile::{Feature, Profile};

const STARTER: &str = include_str!("../../fixtures/starter-profile.yaml");
const FEATURES: &str = "#-features:";

#[derive(clap::Args)]
pub struct Args {
    /// Where to write it; an existing file is never overwritten
    #[arg(default_value = "profile.yaml")]
    file: PathBuf,
}

impl Args {
    pub fn execute(self) -> Outcome {
        let name = self.file.display();
        report::write_new(&self.file, |out| out.write_all(starter().as_bytes())).map_err(|error| {
            Failure::usage(match error.kind() {
                ErrorKind::AlreadyExists => format!("{name} already exists and was left as it is; name another file"),
                _ => format!("cannot write {name}: {error}"),
            })
        })?;
        let file = word(&self.file);
        report::print(&format!(
            "Wrote {name}. Set `device.address` in it, and remove the `#-` before that line. Then:\n  \
             iwftest check {file}                 # the roles, options and timers that it declares\n  \
             iwftest provision --profile {file}   # what to set up in the device\n  \
             iwftest doctor --profile {file}      # test the bench\n  \
             iwftest run --profile {file}\n"
        ));
        Ok(Exit::Passed)
    }
}

/// With a line for every feature, since a claim that is not seen is made all the same.
fn starter() -> String {
    let defaults = Profile::default();
    let mut section = FEATURES.to_owned();
    for (is_claimed, heading) in
        [(true, "Claimed unless you say otherwise."), (false, "Not claimed unless you say so.")]
    {
        section += &format!("\n#-  # {heading}");
        for feature in Feature::ALL.iter().filter(|feature| defaults.claims(**feature) == is_claimed) {
            section += &format!("\n#-  {:34} # {}", format!("{feature}: {is_claimed}"), feature.meaning());
        }
    }
    STARTER.replacen(FEATURES, &section, 1)
}
