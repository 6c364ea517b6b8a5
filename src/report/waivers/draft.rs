//! Writes one waiver for each defect that a run has shown.

use std::collections::BTreeSet;

use super::{Waiver, element_of, file::FORMAT};
use crate::{
    check::{Finding, Mismatch},
    report::{
        causes::{Cause, causes, is_unrepeatable},
        gate::errors,
        run::Run,
        text::distinct,
        visible::visible_line,
    },
    result::{CaseResult, Verdict},
    rule::Rule,
};

/// What makes two errors the same defect.
#[derive(PartialEq)]
enum Symptom<'a> {
    /// A wrong element, by the place of its cause among the run's.
    Element(Option<usize>),
    /// A step that names no requirement is known by its case alone.
    Check { rule: &'a Rule, requirements: &'a [String], case: Option<&'a str> },
}

#[derive(Clone, Copy)]
struct Sighting<'a> {
    case: &'a CaseResult,
    finding: &'a Finding,
    mismatch: Option<&'a Mismatch>,
}

/// A waivers file for every failure of the run. It is refused until someone has filled in the reasons.
pub fn draft(run: &Run) -> String {
    let entries = defects(run).into_iter().map(|sightings| entry(run, &sightings));
    format!("format: {FORMAT}\nwaivers:\n{}", entries.collect::<String>())
}

fn defects(run: &Run) -> Vec<Vec<Sighting<'_>>> {
    let (mut symptoms, causes) = (Vec::new(), causes(run));
    for case in run.cases.iter().filter(|case| case.verdict == Verdict::Fail) {
        for finding in errors(case) {
            let whole = finding.mismatches.is_empty().then_some(None);
            for mismatch in finding.mismatches.iter().map(Some).chain(whole) {
                let sighting = Sighting { case, finding, mismatch };
                gather(&mut symptoms, sighting.symptom(&causes), [sighting]);
            }
        }
    }
    // Elements that are wrong in the very same messages, and nowhere else, have one cause.
    let mut defects = Vec::new();
    for (number, (symptom, sightings)) in symptoms.into_iter().enumerate() {
        let messages: BTreeSet<_> = sightings.iter().map(|it| (&it.case.id, it.finding.message)).collect();
        let apart = matches!(symptom, Symptom::Check { .. }).then_some(number);
        gather(&mut defects, (apart, messages), sightings);
    }
    defects.into_iter().map(|(_, sightings)| sightings).collect()
}

fn gather<K: PartialEq, T>(groups: &mut Vec<(K, Vec<T>)>, key: K, items: impl IntoIterator<Item = T>) {
    match groups.iter_mut().find(|(known, _)| *known == key) {
        Some((_, group)) => group.extend(items),
        None => groups.push((key, items.into_iter().collect())),
    }
}

impl<'a> Sighting<'a> {
    fn symptom(self, causes: &[Cause]) -> Symptom<'a> {
        let Self { case, finding, mismatch } = self;
        let is_nameless_step = finding.requirements.is_empty() && !finding.source.is_empty();
        match mismatch {
            Some(_) => Symptom::Element(causes.iter().position(|cause| cause.is_shown_by(finding, mismatch))),
            None => Symptom::Check {
                rule: &finding.rule,
                requirements: &finding.requirements,
                case: is_nameless_step.then_some(&case.id),
            },
        }
    }

    /// A word with a digit may be a tag or a number, which the next run would not repeat.
    fn element(self) -> Option<&'a str> {
        let is_name =
            |word: &&str| !word.is_empty() && word.chars().all(|c| c.is_ascii_alphabetic() || "-_".contains(c));
        element_of(self.finding).filter(is_name).filter(|_| self.mismatch.is_none() && self.finding.source.is_empty())
    }
}

fn entry(run: &Run, sightings: &[Sighting]) -> String {
    let findings = || sightings.iter().map(|it| it.finding);
    let has_step = findings().any(|finding| finding.rule == Rule::STEP_MISMATCH);
    let rules = findings().filter(|finding| !(has_step && finding.may_echo_a_step())).map(|it| it.rule.as_str());
    let is_for_it = |waiver: &&Waiver| sightings.iter().any(|it| waiver.touches(&it.case.id, it.finding));
    let known = run.header.gate.waivers.iter().find(is_for_it);

    let mut text = format!("  # {}\n  - case:", visible_line(&sightings[0].finding.text));
    match &distinct(sightings.iter().map(|it| quoted(&it.case.id)))[..] {
        [only] => text += &format!(" {only}"),
        cases => text.extend(cases.iter().map(|case| format!("\n      - {case}"))),
    }
    text += &format!("\n    reason: {}\n", quoted(known.map_or("", |waiver| &waiver.reason)));
    text += &match &distinct(rules.map(quoted))[..] {
        [only] => format!("    rule: {only}\n"),
        rules => format!("    rule: [{}]\n", rules.join(", ")),
    };
    text += &list("requirements", findings().flat_map(|finding| &finding.requirements).map(String::as_str));
    let line = |Mismatch { at, got, .. }: &Mismatch| match is_unrepeatable(at, got) {
        true => format!("      - {{ at: {} }}\n", quoted(at)),
        false => format!("      - {{ at: {}, got: {} }}\n", quoted(at), quoted(got)),
    };
    let mismatches = distinct(sightings.iter().filter_map(|it| it.mismatch).map(line));
    text.extend((!mismatches.is_empty()).then(|| format!("    mismatches:\n{}", mismatches.concat())));
    let elements: Option<Vec<_>> = sightings.iter().map(|it| it.element()).collect();
    text.extend(elements.map(|elements| list("elements", elements)));
    let firmware: Option<Vec<_>> = sightings.iter().map(|it| run.header.firmware_in(it.case)).collect();
    text.extend(firmware.map(|firmware| list("firmware", firmware)));
    text + &match known.and_then(|waiver| waiver.until) {
        Some(day) => format!("    until: {day}\n"),
        None => "    # until: YYYY-MM-DD\n".into(),
    }
}

fn list<'a>(key: &str, items: impl IntoIterator<Item = &'a str>) -> String {
    format!("    {key}: [{}]\n", distinct(items.into_iter().map(quoted)).join(", "))
}

/// A YAML string in printable ASCII alone.
pub fn quoted(text: &str) -> String {
    let escaped = text.chars().map(|character| match character {
        '"' | '\\' => format!("\\{character}"),
        ' '..='~' => character.into(),
        '\0'..='\u{ffff}' => format!("\\u{:04x}", u32::from(character)),
        _ => format!("\\U{:08x}", u32::from(character)),
    });
    format!("\"{}\"", escaped.collect::<String>())
}
