//! The verdict by standard, as text.

use super::markdown::one_line;
use crate::report::standards::{Standard, Standards, Tally};
use crate::suite::profile::Declaration;

/// One indented line for each statement, and then what is wrong with it.
pub fn declaration_text(declaration: &Declaration) -> String {
    let lines =
        declaration.statements().into_iter().map(|(name, value)| format!("  {name:<21} {}\n", one_line(&value)));
    lines.chain(declaration.defect().map(|defect| format!("  {defect}\n"))).collect()
}

/// The clauses of every standard, and at the end, where a terminal leaves them in sight, the standards and roles.
pub fn standards_text(standards: &Standards) -> String {
    let (clauses, wholes): (String, String) = standards.0.iter().map(|one| (clauses(one), whole(one))).unzip();
    format!("By clause:\n{clauses}\nBy standard and role:\n{wholes}")
}

fn clauses(standard: &Standard) -> String {
    let mut text = String::new();
    for clause in &standard.clauses {
        let name = one_line(&format!("{}/{}", standard.specification, clause.clause));
        let roles = clause.roles_in_brief().map(|roles| format!(" [{roles}]")).unwrap_or_default();
        text += &format!("  {name:<22} {}{roles}\n", counts(&clause.verdicts.whole));
        for row in standard.exceptions(clause) {
            let reason = row.whole.reason.as_deref().unwrap_or_default();
            text += &format!("      {}\n", one_line(&format!("{} {}: {reason}", row.id, row.whole.verdict)));
        }
    }
    text
}

fn whole(standard: &Standard) -> String {
    let line = |name: &str, tally: &Tally| {
        let reason = tally.reason.as_deref().map(|reason| format!(": {}", one_line(reason))).unwrap_or_default();
        format!("  {name:<22} {}{reason}\n", counts(tally))
    };
    let name = one_line(standard.specification) + if standard.complete { "" } else { " (excerpt)" };
    let roles = standard.verdicts.roles.iter().map(|(role, tally)| line(&format!("  {role}"), tally));
    line(&name, &standard.verdicts.whole) + &roles.collect::<String>()
}

fn counts(tally: &Tally) -> String {
    format!("{} ({})", tally.verdict, tally.counted())
}
