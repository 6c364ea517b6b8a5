//! `iwftest list`.

use super::bench_args::{BenchArgs, SuiteArgs};
use super::exit::{Exit, Failure, Outcome};
use crate::describe::{Listing, rules_text};
use crate::report::{WatchedRule, print};
use crate::runner::Selection;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    suite: SuiteArgs,
    #[command(flatten)]
    bench: BenchArgs,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Print a test specification in Markdown, with every step in words
    #[arg(long, conflicts_with = "json")]
    spec: bool,
    /// List the rules of the monitors, which watch every case; a FILTER is then a part of a rule's ID
    #[arg(long, conflicts_with = "spec")]
    rules: bool,
}

impl Args {
    pub fn execute(self) -> Outcome {
        let profile = self.bench.profile()?;
        let suite = self.suite.load(&profile)?;
        if self.rules {
            return self.list_rules(WatchedRule::all(&suite, &profile));
        }
        let cases = self.suite.selection().apply(&suite).map_err(Failure::usage)?;
        let listing = Listing::of(&cases, |case| self.bench.obstacle(case, &profile));
        print(&match self {
            Self { json: true, .. } => format!("{:#}\n", listing.to_json()),
            Self { spec: true, .. } => profile.mask().text(&listing.to_specification(&suite, &profile)).into_owned(),
            _ => listing.to_text(),
        });
        Ok(Exit::Passed)
    }

    fn list_rules(&self, mut rules: Vec<WatchedRule>) -> Outcome {
        let Selection { filters, requirements } = self.suite.selection();
        rules.retain(|rule| {
            let names = |start: &String| rule.requirements.iter().any(|id| id.starts_with(start));
            (filters.is_empty() || filters.iter().any(|part| rule.id.as_str().contains(part)))
                && (requirements.is_empty() || requirements.iter().any(names))
        });
        if rules.is_empty() {
            return Err(Failure::usage("no rule fits the filters"));
        }
        print(&if self.json {
            format!("{:#}\n", serde_json::json!({ "format": 1, "rules": rules }))
        } else {
            rules_text(&rules)
        });
        Ok(Exit::Passed)
    }
}
