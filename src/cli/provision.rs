//! `iwftest provision`.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use super::bench_args::{BenchArgs, PoolArgs};
use super::exit::{Exit, Failure, Outcome};
use super::suite_args::{Demand, SuiteArgs};
use crate::describe::{KeyFiles, Provision};
use crate::report::{print, tell, write_new};
use crate::wire::mikey::NtpTime;

#[derive(clap::Args)]
#[command(after_help = "It lists what the chosen cases and the profile's features need, with what `doctor` needs.")]
pub struct Args {
    /// Print JSON instead of Markdown
    #[arg(long)]
    json: bool,
    /// Also write the test KMS's certificates, and the private keys for the device, into this new folder
    #[arg(long, value_name = "DIR")]
    keys: Option<PathBuf>,
    #[command(flatten)]
    suite: SuiteArgs,
    #[command(flatten)]
    bench: BenchArgs,
    #[command(flatten)]
    pool: PoolArgs,
}

impl Args {
    pub fn execute(self) -> Outcome {
        let profile = self.pool.apply(self.bench.profile()?)?;
        let Demand { cases, is_whole_suite, needs } = self.suite.demand(&profile)?;
        let chosen = (!is_whole_suite).then(|| cases.iter().map(|case| case.id.clone()).collect());
        let profile = needs.provisioned();
        if let Some(folder) = &self.keys {
            let name = folder.display();
            let count = write_keys(&KeyFiles::of(&profile), folder).map_err(|error| {
                Failure::usage(match error.kind() {
                    ErrorKind::AlreadyExists => {
                        format!("{name} already exists and was left as it is; name a new folder")
                    }
                    _ => format!("cannot write the keys to {name}: {error}"),
                })
            })?;
            tell(&format!("Files of the test KMS written to {name}: {count}. They are for a test bench only.\n"));
        }
        let provision = Provision::of(&profile, &needs, chosen);
        print(&if self.json { format!("{:#}\n", provision.to_json()) } else { provision.to_markdown() });
        Ok(Exit::Passed)
    }
}

/// Leaves no folder if it cannot write every file.
fn write_keys(keys: &KeyFiles, folder: &Path) -> io::Result<usize> {
    #[cfg_attr(not(unix), expect(unused_mut))]
    let mut builder = std::fs::DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    builder.create(folder)?;
    let files = keys.at(NtpTime::now());
    let mut writes =
        files.iter().map(|(name, text)| write_new(&folder.join(name), |out| out.write_all(text.as_bytes())));
    writes.try_for_each(|written| written).inspect_err(|_| drop(std::fs::remove_dir_all(folder)))?;
    Ok(files.len())
}
