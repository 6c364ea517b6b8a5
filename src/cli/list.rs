//! `iwftest list`.

use super::bench_args::BenchArgs;
use super::exit::{Exit, Failure, Outcome};
use super::suite_args::SuiteArgs;
use crate::describe::{Listing, StandingRule, rules_text};
use crate::report::{Shard, WatchedRule, print};
use crate::runner;
use crate::suite::{Suite, profile::Profile};

#[derive(clap::Args)]
pub struct Args {
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Print a test specification in Markdown, with every step in words
    #[arg(long, conflicts_with = "json")]
    spec: bool,
    /// List the rules of the monitors, which watch every case; a FILTER is then a part of a rule's ID
    #[arg(long, conflicts_with = "spec")]
    rules: bool,
    /// With --rules, list the standing rules instead, and the findings of steps and of the bench
    #[arg(long, requires = "rules")]
    standing: bool,
    /// List share I of N, as `run` would take it
    #[arg(long, value_name = "I/N", conflicts_with = "rules")]
    shard: Option<Shard>,
    #[command(flatten)]
    suite: SuiteArgs,
    #[command(flatten)]
    bench: BenchArgs,
}

impl Args {
    pub fn execute(self) -> Outcome {
        let profile = self.bench.profile()?;
        if self.standing {
            return self.list_standing_rules();
        }
        if self.rules {
            return self.list_rules(&self.suite.load(&profile)?, &profile);
        }
        let (suite, selected) = self.suite.select(&profile)?;
        let (index, count) = self.shard.map_or((1, 1), |shard| (shard.index, shard.count));
        let cases = runner::shard(selected.cases, index, count);
        let listing = Listing::of(&cases, |case| self.bench.obstacle(case, &profile));
        print(&match self {
            Self { json: true, .. } => format!("{:#}\n", listing.to_json()),
            Self { spec: true, .. } => profile.mask().text(&listing.to_specification(&suite, &profile)).into_owned(),
            _ => listing.to_text(),
        });
        Ok(Exit::Passed)
    }

    fn list_standing_rules(&self) -> Outcome {
        let (mut rules, selection) = (StandingRule::all(), self.suite.selection());
        rules.retain(|rule| selection.admits(&[rule.id.as_str()]));
        self.print_rules(&rules, |rules| rules.iter().map(StandingRule::to_string).collect())
    }

    fn list_rules(&self, suite: &Suite, profile: &Profile) -> Outcome {
        let (mut rules, selection) = (WatchedRule::all(suite, profile), self.suite.selection());
        let is_asked = |id: &String| suite.catalogue.get(id).is_some_and(|row| selection.covers(row));
        rules.retain(|rule| {
            selection.admits(&[rule.id.as_str()])
                && (!selection.asks_for_requirements() || rule.requirements.iter().any(is_asked))
        });
        self.print_rules(&rules, rules_text)
    }

    fn print_rules<Rule: serde::Serialize>(&self, rules: &[Rule], as_text: fn(&[Rule]) -> String) -> Outcome {
        if rules.is_empty() {
            return Err(Failure::usage("no rule fits the filters"));
        }
        print(&if self.json {
            format!("{:#}\n", serde_json::json!({ "format": 1, "rules": rules }))
        } else {
            as_text(rules)
        });
        Ok(Exit::Passed)
    }
}
