//! `iwftest verify`.

use std::path::PathBuf;

use super::exit::{Exit, Outcome};
use crate::report::{self, visible_line};
use crate::result::LostFile;

#[derive(clap::Args)]
pub struct Args {
    /// The run's folder
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// The digest of SHA256SUMS as it was noted or signed; without it, a rewritten manifest goes unseen
    #[arg(long, value_name = "SHA256")]
    digest: Option<String>,
}

impl Args {
    pub fn execute(self) -> Outcome {
        let verified = report::verify(&self.folder)?;
        let mut flaws: Vec<_> = verified.flaws.iter().map(ToString::to_string).collect();
        if self.digest.as_ref().is_some_and(|wanted| !wanted.eq_ignore_ascii_case(&verified.digest)) {
            flaws.push(format!("SHA256SUMS has another digest: {}", verified.digest));
        }
        if flaws.is_empty() {
            report::print(&format!(
                "All {} files match SHA256SUMS, whose digest is {}\n",
                verified.files, verified.digest
            ));
            return self.tell_losses();
        }
        report::print(&format!("{}\nThe evidence is not as it was written.\n", flaws.join("\n")));
        Ok(Exit::Failed)
    }

    fn tell_losses(&self) -> Outcome {
        let lost = report::lost_evidence(&self.folder)?;
        if lost.is_empty() {
            return Ok(Exit::Passed);
        }
        for LostFile { file, cause } in lost {
            report::print(&(visible_line(&format!("{file} could not be written: {cause}")) + "\n"));
        }
        report::print("The evidence is incomplete.\n");
        Ok(Exit::Undecided)
    }
}
