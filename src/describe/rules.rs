//! The monitors' rules as a list, alone or with what some cases showed of each.

use serde_json::{Value, json};

use super::markdown::one_line;
use crate::report::{RuleRow, RuleStanding, WatchedRule, counted, rule_counts};

pub fn rules_text(rules: &[WatchedRule]) -> String {
    let entry = |WatchedRule { id, severity, clause, text, requirements, off }: &WatchedRule| {
        let proves: String = requirements.iter().map(|id| format!(", {id}")).collect();
        let off = if *off { ", turned off" } else { "" };
        format!("{}\n    {}\n", one_line(&format!("{id} ({severity}, {clause}{proves}{off})")), one_line(text))
    };
    format!("{}\n{}\n", rules.iter().map(entry).collect::<String>(), counted(rules.len(), "rule"))
}

pub fn rule_coverage_text(rows: &[RuleRow]) -> String {
    let width = rows.iter().map(|row| row.rule.id.as_str().chars().count()).max().unwrap_or_default();
    let line = |row: &RuleRow| {
        let shown = match (row.standing, &row.broken_in[..]) {
            (_, [only]) => format!("BROKEN in {}", only.id),
            (_, [first, others @ ..]) => format!("BROKEN in {} and {} more", first.id, others.len()),
            (RuleStanding::Held, _) => format!("held in {}", counted(row.held_in, "case")),
            (standing, _) => standing.name().to_uppercase(),
        };
        format!("{:width$}  {}\n", one_line(row.rule.id.as_str()), one_line(&shown))
    };
    format!("{}\nRules: {}.\n", rows.iter().map(line).collect::<String>(), rule_counts(rows))
}

pub fn rule_coverage_json(rows: &[RuleRow]) -> Value {
    let entry = |row: &RuleRow| {
        let mut entry = json!(row.rule);
        entry["result"] = json!(row.standing);
        entry["broken_in"] = row.broken_in.iter().map(|case| case.id.as_str()).collect();
        entry["held_in"] = row.held_in.into();
        entry
    };
    json!({ "format": 1, "rules": rows.iter().map(entry).collect::<Value>() })
}
