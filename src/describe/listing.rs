//! The cases as a list, as JSON, and as a test specification.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::sync::Arc;
use std::time::Duration;

use serde_json::{Value, json};

use super::markdown::{Markdown, code, one_line, text};
use super::procedure::{Procedure, is_told};
use crate::runner::expected_length;
use crate::suite::Suite;
use crate::suite::case::Case;
use crate::suite::cast::Cast;
use crate::suite::profile::Profile;

pub struct Listing<'a> {
    entries: Vec<ListedCase<'a>>,
}

struct ListedCase<'a> {
    case: &'a Case,
    /// Why it will not run.
    obstacle: Option<String>,
    time: Duration,
}

impl<'a> Listing<'a> {
    pub fn of(cases: &'a [Arc<Case>], obstacle: impl Fn(&Case) -> Option<String>) -> Self {
        let entry = |case: &'a Arc<Case>| ListedCase { case, obstacle: obstacle(case), time: expected_length(case) };
        Self { entries: cases.iter().map(entry).collect() }
    }

    pub fn to_text(&self) -> String {
        let width = self.entries.iter().map(|entry| entry.case.id.chars().count()).max().unwrap_or_default();
        let mut lines = String::new();
        for ListedCase { case, obstacle, time } in &self.entries {
            let _ = match obstacle {
                None => {
                    writeln!(lines, "{:width$} {:>4}s  {}", case.id, time.as_secs_f64().ceil(), one_line(&case.purpose))
                }
                Some(obstacle) => {
                    writeln!(lines, "{:width$} {:>5}  will not run: {}", case.id, "-", one_line(obstacle))
                }
            };
        }
        format!("{lines}\n{}", self.summary(one_line))
    }

    pub fn to_json(&self) -> Value {
        let case = |ListedCase { case, obstacle, time }: &ListedCase| {
            json!({
                "id": case.id,
                "purpose": case.purpose,
                "requirements": case.index.requirements.iter().map(|claimed| &claimed.id).collect::<Vec<_>>(),
                "source": case.source,
                "needs_lmr": case.index.needs_lmr,
                "runs": obstacle.is_none(),
                "reason": obstacle,
                "estimated_seconds": time.as_secs_f64(),
            })
        };
        json!({ "format": 1, "cases": self.entries.iter().map(case).collect::<Vec<_>>() })
    }

    pub fn to_specification(&self, suite: &Suite, profile: &Profile) -> String {
        let mut page = Markdown::default();
        page.block("# Test specification");
        page.block(format!(
            "Made by iwftest {} from the cases with digest {}.",
            env!("CARGO_PKG_VERSION"),
            code(&suite.digest)
        ));
        page.block(self.summary(text));
        page.block(format!(
            "The harness plays every MCPTT user and server. It waits {} for a message unless a step says otherwise, \
             judges the form of every message by its standing rules, and cleans up after each case.",
            profile.timers.message
        ));
        let cast = Cast::new(profile.population.clone());
        for ListedCase { case, obstacle, .. } in &self.entries {
            page.block(format!("## {}\n\n{}", text(&case.id), text(&case.purpose)));
            if let Some(obstacle) = obstacle {
                page.block(format!("*Will not run: {}.*", text(obstacle)));
            }
            let requirements = case.index.requirements.iter().filter_map(|claimed| suite.catalogue.get(&claimed.id));
            let rows: Vec<_> =
                requirements.map(|requirement| [text(&requirement.id), text(&requirement.text)]).collect();
            if !rows.is_empty() {
                page.table(["Requirement", "Summary"], rows);
            }
            let procedure = Procedure { index: &case.index, cast: &cast };
            for (title, steps) in [("Preconditions", &case.given), ("Steps", &case.steps)] {
                if steps.iter().any(is_told) {
                    page.block(format!("{title}:\n\n{}", procedure.markdown(steps)));
                }
            }
        }
        page.finish()
    }

    fn summary(&self, shown: fn(&str) -> String) -> String {
        let running = self.entries.iter().filter(|entry| entry.obstacle.is_none());
        let seconds = running.clone().map(|entry| entry.time).sum::<Duration>().as_secs_f64().ceil();
        let time = if seconds < 120.0 { format!("{seconds} s") } else { format!("{:.0} min", seconds / 60.0) };
        let (count, total) = (running.count(), self.entries.len());
        let mut summary = format!(
            "{count} of {total} cases will run: about {time}, one at a time, on a device that answers at once.\n"
        );
        let mut obstacles: BTreeMap<&str, usize> = BTreeMap::new();
        for obstacle in self.entries.iter().filter_map(|entry| entry.obstacle.as_deref()) {
            *obstacles.entry(obstacle).or_default() += 1;
        }
        for (obstacle, count) in obstacles {
            let _ = writeln!(summary, "- {count} will not: {}", shown(obstacle));
        }
        summary
    }
}
