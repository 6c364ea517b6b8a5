//! `iwftest doctor`.

use super::bench_args::BenchArgs;
use super::exit::{Exit, Failure, Outcome};
use super::suite_args::{Demand, SuiteArgs};
use crate::doctor::{self, Diagnosis, Health};
use crate::report::{counted, print};
use crate::{clock, runner};

#[derive(clap::Args)]
#[command(
    after_help = "It sends OPTIONS, looks for calls and alerts that an earlier run has left, makes an ordinary call, and tries\n\
                        LMR observations. It affiliates and de-affiliates members, and then restores what it found. If the\n\
                        device does not notify who is affiliated, members are left de-affiliated, and it says so.\n\
                        It asks only for what `provision` lists for the same choice of cases.\n\
                        It exits with 3 if something has to be fixed."
)]
pub struct Args {
    #[command(flatten)]
    bench: BenchArgs,
    #[command(flatten)]
    suite: SuiteArgs,
}

impl Args {
    pub fn execute(self) -> Outcome {
        let profile = self.bench.profile()?;
        let device = self.bench.device(&profile)?;
        let Demand { cases, needs, .. } = self.suite.demand(&profile)?;
        if device.is_none() {
            print("No --profile or --device was given, so this examines the built-in reference IWF.\n");
        }
        let mut broken = 0;
        let mut tell = |diagnosis: Diagnosis| {
            broken += usize::from(diagnosis.health == Health::Broken);
            print(&diagnosis.to_string());
        };
        let interrupt = runner::on_signal();
        clock::in_real_time(doctor::examine(needs.provisioned(), &cases, device, interrupt.clone(), &mut tell))
            .map_err(Failure::bench)?
            .map_err(Failure::bench)?;
        if *interrupt.borrow() {
            return Err(Failure::bench("the examination was interrupted"));
        }
        if broken > 0 {
            print(&format!("\nFix {} before a run.\n", counted(broken, "problem")));
            return Ok(Exit::Undecided);
        }
        print("\nThe bench is ready.\n");
        Ok(Exit::Passed)
    }
}
