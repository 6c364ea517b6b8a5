//! `iwftest merge`.

use std::path::PathBuf;

use super::exit::{Failure, Outcome};
use crate::report::{self, Console, Stored, visible_line};

#[derive(clap::Args)]
pub struct Args {
    /// The folders of the shards
    #[arg(required = true, value_name = "RUN")]
    runs: Vec<PathBuf>,
    /// Where the merged run goes [default: a new folder under reports/]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

impl Args {
    pub fn execute(self) -> Outcome {
        let parts: Vec<_> = self.runs.iter().map(|path| Stored::open(path)).collect::<Result<_, _>>()?;
        let named: Vec<_> =
            self.runs.iter().zip(&parts).map(|(path, part)| (path.display().to_string(), &part.run)).collect();
        let run = report::merge(&named).map_err(|refusal| Failure::usage(visible_line(&refusal.to_string())))?;
        let folder = report::store_derived(self.out.as_deref(), &run, &parts)?;
        Console::new().summary(&run, &folder);
        Ok(run.status().into())
    }
}
