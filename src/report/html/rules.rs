//! The table of the monitors' rules.

use super::anchor;
use crate::{
    check::Severity,
    report::{
        rules::{RuleRow, RuleStanding, rule_counts, rule_rows},
        run::Run,
        visible::visible_line,
    },
};

/// A rule about every call can be broken in hundreds of cases.
const MOST_LINKS: usize = 5;

pub struct RuleTable {
    pub counts: String,
    /// Those that were broken or turned off.
    pub notable: Vec<RuleView>,
    pub others: Vec<RuleView>,
}

pub struct RuleView {
    pub id: String,
    pub clause: String,
    pub text: String,
    pub tone: &'static str,
    pub standing: &'static str,
    /// Anchor and ID of the first cases that broke it.
    pub broken_in: Vec<(String, String)>,
    pub more_broken: usize,
    pub held_in: usize,
}

impl RuleTable {
    pub fn of(run: &Run) -> Option<Self> {
        let mut rows = rule_rows(&run.header.rules, &run.cases);
        rows.sort_by_key(|row| row.standing);
        let (notable, others) = rows.split_at(rows.partition_point(|row| row.standing < RuleStanding::Held));
        let views = |rows: &[RuleRow]| rows.iter().map(view).collect();
        (!rows.is_empty()).then(|| Self { counts: rule_counts(&rows), notable: views(notable), others: views(others) })
    }
}

fn view(RuleRow { rule, standing, broken_in, held_in }: &RuleRow) -> RuleView {
    RuleView {
        id: visible_line(rule.id.as_str()),
        clause: visible_line(&rule.clause),
        text: visible_line(&rule.text),
        tone: match standing {
            RuleStanding::Broken if rule.severity == Severity::Error => "fail",
            RuleStanding::Broken => "warned",
            RuleStanding::Held => "pass",
            RuleStanding::Off | RuleStanding::NeverCameUp => "untested",
        },
        standing: standing.name(),
        broken_in: broken_in.iter().take(MOST_LINKS).map(|case| (anchor(&case.id), visible_line(&case.id))).collect(),
        more_broken: broken_in.len().saturating_sub(MOST_LINKS),
        held_in: *held_in,
    }
}
