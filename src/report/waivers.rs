//! Known failures, each with a reason.

use std::{collections::HashSet, path::Path};

use serde::{Deserialize, Serialize};

use super::{gate::errors, moved, run::Run, visible::visible_line};
use crate::{
    check::{Finding, Mismatch},
    monitor::check_rule_name,
    result::Verdict,
    rule::Rule,
    suite::yaml::{self, Node, Position, Problem, Value},
};

const FORMAT: u32 = 1;

const EVERY_CASE: &str = "*";

/// One known failure of one case, or a monitor's rule that is waived in every case.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Waiver {
    pub case: String,
    pub reason: String,
    pub rule: Rule,
    #[serde(default)]
    pub requirements: Vec<String>,
    #[serde(default)]
    pub mismatches: Vec<KnownMismatch>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct KnownMismatch {
    pub at: String,
    /// Left out where the wrong value changes from run to run.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub got: Option<String>,
}

impl Waiver {
    pub fn is_for_every_case(&self) -> bool {
        self.case == EVERY_CASE
    }

    /// Whether everything that is wrong in the finding is written here.
    pub fn covers(&self, finding: &Finding) -> bool {
        if self.rule == Rule::STEP_MISMATCH && finding.may_echo_a_step() {
            return self.covers(&Finding { rule: Rule::STEP_MISMATCH, ..finding.clone() });
        }
        if self.is_for_every_case() {
            return finding.is_of_monitor() && finding.rule.is_named_by(self.rule.as_str());
        }
        let known = |mismatch: &Mismatch| {
            self.mismatches
                .iter()
                .any(|known| known.at == mismatch.at && known.got.as_ref().is_none_or(|got| *got == mismatch.got))
        };
        let is_same = self.rule == finding.rule && self.lists_requirements_of(finding);
        (is_same || moved::was_step(&self.rule, &self.requirements, finding)) && finding.mismatches.iter().all(known)
    }

    /// Checks have gained rows of TS 29.380 and TS 24.379 beside their own, which a waiver written before that cannot list.
    fn lists_requirements_of(&self, finding: &Finding) -> bool {
        let is_added = |id: &String| id.starts_with("29.380/");
        let is_listed = |id: &String| self.requirements.contains(id);
        let is_older = !self.requirements.iter().any(is_added)
            && (finding.source.is_empty() || finding.requirements.iter().any(is_listed));
        let is_beside_listed = |id: &String| id.starts_with("24.379/") && finding.requirements.iter().any(is_listed);
        finding.requirements.iter().all(|id| is_listed(id) || is_older && is_added(id) || is_beside_listed(id))
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct WaiverFile {
    #[serde(default, rename = "format")]
    _format: Option<u32>,
    waivers: Vec<Waiver>,
}

/// Reads a waivers file. With `suite`, a waiver for a case that is not in it is refused, and with `rules`
/// likewise one for every case that names none of them.
pub fn read(path: &Path, suite: Option<&[String]>, rules: Option<&[Rule]>) -> Result<Vec<Waiver>, Problem> {
    from_document(&yaml::read(path)?, suite, rules)
}

fn from_document(document: &Node, suite: Option<&[String]>, rules: Option<&[Rule]>) -> Result<Vec<Waiver>, Problem> {
    document.check_format(FORMAT)?;
    let WaiverFile { waivers, .. } = yaml::from_node(document)?;
    let list = document.get("waivers").unwrap_or(document);
    let nodes = match &list.value {
        Value::List(nodes) => nodes.as_slice(),
        _ => std::slice::from_ref(list),
    };
    for (waiver, node) in waivers.iter().zip(nodes) {
        let at = |key| &node.get(key).unwrap_or(node).at;
        if waiver.reason.trim().is_empty() {
            return Err(Problem::new(at("reason"), "a waiver needs a reason").hint("say why, or name the ticket"));
        }
        check_got(node)?;
        check_step_rule(waiver.rule.as_str(), at("rule"))?;
        if waiver.is_for_every_case() {
            if let Some(key) = ["requirements", "mismatches"].into_iter().find(|key| node.get(key).is_some()) {
                return Err(Problem::new(
                    at(key),
                    format!("a waiver for every case covers its whole rule, so it has no `{key}`"),
                ));
            }
            rules.map_or(Ok(()), |rules| check_rule_name(waiver.rule.as_str(), at("rule"), rules))?;
        } else if let Some(suite) = suite.filter(|suite| !suite.contains(&waiver.case)) {
            return Err(Problem::unknown(at("case"), "case", &waiver.case, suite));
        }
    }
    Ok(waivers)
}

/// Without `got` a waiver covers any wrong value, which must not come about by a slip.
fn check_got(node: &Node) -> Result<(), Problem> {
    match (&node.value, node.entry("got")) {
        (_, Some((key, value))) if key.is_left_empty(value) => Err(key.left_empty()),
        (Value::List(items), _) => items.iter().try_for_each(check_got),
        _ => node.get("mismatches").map_or(Ok(()), check_got),
    }
}

fn check_step_rule(rule: &str, at: &Position) -> Result<(), Problem> {
    let steps = [Rule::STEP_FORBIDDEN, Rule::STEP_LMR, Rule::STEP_MISMATCH, Rule::STEP_MISSING, Rule::STEP_TIMING];
    let is_slip = |meant: &&str| *meant != rule && strsim::osa_distance(meant, &rule.to_lowercase()) <= 2;
    let lower = rule.to_lowercase();
    match steps
        .iter()
        .map(Rule::as_str)
        .find(is_slip)
        .or((lower != rule && rule.chars().all(|c| c.is_alphanumeric() || ".-".contains(c))).then_some(&lower))
    {
        Some(meant) => Err(Problem::new(at, format!("unknown rule `{rule}`")).did_you_mean(meant)),
        None => Ok(()),
    }
}

/// A waivers file for every failure of the run. It is refused until someone has filled in the reasons.
pub fn draft(run: &Run) -> String {
    let mut text = format!("format: {FORMAT}\nwaivers:\n");
    for case in run.cases.iter().filter(|case| case.verdict == Verdict::Fail) {
        let mut entries = HashSet::new();
        for finding in errors(case) {
            let known = run.header.gate.waivers_for(case).find(|waiver| waiver.covers(finding));
            let requirements: Vec<_> = finding.requirements.iter().map(|id| quoted(id)).collect();
            let mut entry = format!(
                "  - case: {}\n    reason: {}\n    rule: {}\n    requirements: [{}]\n",
                quoted(&case.id),
                quoted(known.map_or("", |waiver| &waiver.reason)),
                quoted(finding.rule.as_str()),
                requirements.join(", ")
            );
            if !finding.mismatches.is_empty() {
                entry += "    mismatches:\n";
            }
            for Mismatch { at, got, .. } in &finding.mismatches {
                entry += &format!("      - {{ at: {}, got: {} }}\n", quoted(at), quoted(got));
            }
            if entries.insert(entry.clone()) {
                text += &format!("  # {}\n{entry}", visible_line(&finding.text));
            }
        }
    }
    text
}

/// A YAML string in printable ASCII alone.
fn quoted(text: &str) -> String {
    let escaped = text.chars().map(|character| match character {
        '"' | '\\' => format!("\\{character}"),
        ' '..='~' => character.into(),
        '\0'..='\u{ffff}' => format!("\\u{:04x}", u32::from(character)),
        _ => format!("\\U{:08x}", u32::from(character)),
    });
    format!("\"{}\"", escaped.collect::<String>())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::report::{
        examples::{every_verdict, hostile},
        gate::Waived,
    };

    fn parsed(text: &str, suite: Option<&[String]>) -> Result<Vec<Waiver>, String> {
        from_document(&yaml::parse("w.yaml", text).unwrap(), suite, Some(&["dialog.cseq".into()]))
            .map_err(|problem| problem.to_string())
    }

    #[test]
    fn a_draft_covers_the_failures_once_it_has_reasons() {
        for mut run in [every_verdict(), hostile()] {
            let draft = draft(&run);
            serde_yaml::from_str::<serde_yaml::Value>(&draft).unwrap();
            assert!(parsed(&draft, None).unwrap_err().starts_with("w.yaml:5:13: a waiver needs a reason"));
            run.header.gate.waivers = parsed(&draft.replace("reason: \"\"", "reason: IWF-1"), None).unwrap();
            let failed = run.cases.iter().find(|case| case.verdict == Verdict::Fail).unwrap();
            assert!(matches!(run.header.gate.waived(failed), Waived::Known(_)));
        }
    }

    #[test]
    fn a_waiver_from_before_the_rows_of_ts_29380_still_covers_its_check() {
        let covers = |listed: &str, broken: &[&str]| {
            let text = format!("waivers:\n  - {{ case: a, reason: r, rule: step.missing, requirements: [{listed}] }}");
            let requirements = broken.iter().map(|&id| id.to_owned()).collect();
            let finding = Finding::new(Rule::STEP_MISSING, crate::check::Severity::Error, "");
            parsed(&text, None).unwrap()[0].covers(&Finding { requirements, ..finding })
        };
        assert!(covers("24.380/a", &["24.380/a", "29.380/b"]));
        assert!(covers("24.379/a", &["24.379/a", "24.379/b"]) && !covers("24.379/a", &["24.379/b"]));
        assert!(!covers("24.380/a", &["24.380/a", "24.380/b"]));
        assert!(!covers("29.380/a", &["29.380/a", "29.380/b"]));
    }

    #[test]
    fn a_slip_is_refused_with_its_line() {
        let refusal = |text| parsed(text, Some(&["call/basic".into()])).unwrap_err();
        assert_eq!(
            refusal("waivers:\n  - { case: call/basci, reason: r, rule: x }"),
            "w.yaml:2:13: unknown case `call/basci`\n  hint: did you mean `call/basic`?"
        );
        assert!(refusal("waivers:\n  - { case: call/basic, reason: r }").contains("rule"));
        assert!(
            refusal("waivers:\n  - { case: call/basic, reason: r, rule: x, requirement: y }")
                .contains("`requirements`")
        );
        assert_eq!(
            refusal("waivers:\n  - { case: '*', reason: r, rule: dialog.csq }"),
            "w.yaml:2:35: unknown monitor rule `dialog.csq`\n  hint: did you mean `dialog.cseq`?"
        );
        for (slip, wanted) in [
            ("rule: step.mising", "did you mean `step.missing`?"),
            ("rule: SIP.Tag", "did you mean `sip.tag`?"),
            ("rule: step.mismatch, mismatches: [{ at: warning, got: }]", "`got` has no value"),
        ] {
            let refusal = parsed(&format!("waivers: {{ case: a, reason: r, {slip} }}"), None).unwrap_err();
            assert!(refusal.contains(wanted), "{refusal}");
        }
        assert!(refusal("format: 2\nknown: []").contains("format 2"));
    }
}
