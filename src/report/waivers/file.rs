//! Reads a waivers file, and refuses what would let more through than was meant.

use std::path::Path;

use serde::Deserialize;

use super::{Day, Lapse, Waiver};
use crate::report::causes::is_unrepeatable;
use crate::{
    monitor::check_rule_name,
    rule::Rule,
    suite::yaml::{self, Node, Position, Problem, Value},
};

pub(super) const FORMAT: u32 = 1;

const STEP_RULES: [Rule; 5] =
    [Rule::STEP_FORBIDDEN, Rule::STEP_LMR, Rule::STEP_MISMATCH, Rule::STEP_MISSING, Rule::STEP_TIMING];
/// Left out, each of these makes a waiver wider.
const NARROWING_KEYS: [&str; 6] = ["requirements", "mismatches", "got", "elements", "until", "firmware"];

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Written {
    #[serde(default, rename = "format")]
    _format: Option<u32>,
    waivers: Vec<Waiver>,
}

pub struct WaiverFile {
    pub waivers: Vec<Waiver>,
    /// One for each waiver.
    nodes: Vec<Node>,
}

impl WaiverFile {
    pub fn read(path: &Path) -> Result<Self, Problem> {
        Self::of(&yaml::read(path)?)
    }

    pub(super) fn of(document: &Node) -> Result<Self, Problem> {
        document.check_format(FORMAT)?;
        let nodes = document.get("waivers").map_or(&[][..], items).to_vec();
        let is_blank = |reason: &&Node| match &reason.value {
            Value::Text(text) => text.trim().is_empty(),
            other => matches!(other, Value::Null),
        };
        if let Some(reason) = nodes.iter().filter_map(|node| node.get("reason")).find(is_blank) {
            return Err(Problem::new(&reason.at, "a waiver needs a reason").hint("say why, or name the ticket"));
        }
        let Written { waivers, .. } = yaml::from_node(document)?;
        let file = Self { waivers, nodes };
        file.each().try_for_each(|(waiver, node)| check(waiver, node))?;
        Ok(file)
    }

    fn each(&self) -> impl Iterator<Item = (&Waiver, &Node)> {
        self.waivers.iter().zip(&self.nodes)
    }

    /// One for each ID or pattern that no case of the suite has.
    pub fn unknown_cases(&self, suite: &[String]) -> Vec<Problem> {
        let unknown = self.each().flat_map(|(waiver, node)| {
            waiver.unknown_cases(suite).into_iter().map(move |case| (case, place(node, ["case", "cases"], case)))
        });
        let problem = |(case, at): (&str, _)| match case.contains(super::ANY) {
            true => Problem::new(at, format!("no case fits `{case}`")),
            false => Problem::unknown(at, "case", case, suite),
        };
        unknown.map(problem).collect()
    }

    /// A waiver for a whole rule has to name one of the monitors' `rules`.
    pub fn check_rules(&self, rules: &[Rule]) -> Result<(), Problem> {
        for (waiver, node) in self.each().filter(|(waiver, _)| waiver.is_for_whole_rule()) {
            for name in waiver.rules.iter().map(Rule::as_str) {
                check_rule_name(name, place(node, ["rule", "rules"], name), rules)?;
            }
        }
        Ok(())
    }

    /// One for each value that the next run would not repeat, so that its waiver would not cover it.
    pub fn unrepeatable(&self) -> Vec<Problem> {
        let known = self
            .each()
            .flat_map(|(waiver, node)| waiver.mismatches.iter().zip(node.get("mismatches").map_or(&[][..], items)));
        let varying = known.filter(|(known, _)| known.got.as_ref().is_some_and(|got| is_unrepeatable(&known.at, got)));
        let problem = |(_, node): (_, &Node)| {
            Problem::new(&node.at, "this value is likely to differ in the next run").hint("leave out `got`")
        };
        varying.map(problem).collect()
    }

    /// One for each waiver that would not hold in a run on that day. Without `firmware` only dates count.
    pub fn lapsed(&self, day: Day, firmware: Option<&str>) -> Vec<Problem> {
        let lapsed = self.each().filter_map(|(waiver, node)| {
            let lapse = waiver.lapse(day, firmware)?;
            let key = match lapse {
                Lapse::Expired(_) => "until",
                Lapse::OtherFirmware { .. } => firmware.map(|_| "firmware")?,
            };
            Some(Problem::new(&node.get(key)?.at, format!("this waiver no longer holds: {lapse}")))
        });
        lapsed.collect()
    }
}

fn items(node: &Node) -> &[Node] {
    match &node.value {
        Value::List(nodes) => nodes,
        _ => std::slice::from_ref(node),
    }
}

/// Where `text` stands under either spelling of a key.
fn place<'a>(waiver: &'a Node, keys: [&str; 2], text: &str) -> &'a Position {
    let list = keys.into_iter().find_map(|key| waiver.get(key)).unwrap_or(waiver);
    &items(list).iter().find(|item| item.as_text() == Some(text)).unwrap_or(list).at
}

fn check(waiver: &Waiver, node: &Node) -> Result<(), Problem> {
    let at = |key| &node.get(key).unwrap_or(node).at;
    check_left_empty(node, super::released::has_form_of(waiver))?;
    if let Some(key) =
        ["elements", "firmware"].into_iter().find(|key| node.get(key).is_some_and(|it| items(it).is_empty()))
    {
        return Err(Problem::new(at(key), format!("`{key}` is an empty list")).hint("name one, or remove the key"));
    }
    if !waiver.mismatches.is_empty() && !waiver.elements.is_empty() {
        let cause = "`elements` is for a rule that finds no `mismatches`, so a waiver has only one of the two";
        return Err(Problem::new(at("elements"), cause));
    }
    for rule in &waiver.rules {
        let at = place(node, ["rule", "rules"], rule.as_str());
        check_spelling(rule.as_str(), at)?;
        if waiver.is_for_whole_rule() && STEP_RULES.iter().any(|step| step.is_named_by(rule.as_str())) {
            return Err(Problem::new(at, format!("this would waive every `{rule}` in those cases"))
                .hint("name the element in `mismatches`, or the check in `requirements`"));
        }
    }
    Ok(())
}

/// A waiver must not come to cover any value, or to hold for ever, by a slip. For a waiver of one case and rule an
/// empty list is the narrowest there is.
fn check_left_empty(node: &Node, is_single: bool) -> Result<(), Problem> {
    let widens = |name: &&str| !(is_single && matches!(*name, "requirements" | "mismatches"));
    let entries = NARROWING_KEYS.into_iter().filter(widens).filter_map(|name| node.entry(name));
    if let Some((key, _)) = entries.into_iter().find(|(key, value)| key.is_left_empty(value)) {
        return Err(key.left_empty());
    }
    node.get("mismatches").map_or(&[][..], items).iter().try_for_each(|item| check_left_empty(item, is_single))
}

fn check_spelling(rule: &str, at: &Position) -> Result<(), Problem> {
    let lower = rule.to_lowercase();
    let is_slip = |meant: &&str| *meant != rule && strsim::osa_distance(meant, &lower) <= 2;
    let has_capitals = lower != rule && rule.chars().all(|c| c.is_alphanumeric() || ".-".contains(c));
    let steps = STEP_RULES;
    match steps.iter().map(Rule::as_str).find(is_slip).or(has_capitals.then_some(&lower)) {
        Some(meant) => Err(Problem::new(at, format!("unknown rule `{rule}`")).did_you_mean(meant)),
        None => Ok(()),
    }
}

/// One name stays a string in stored results, as version 0.1.0 wrote it.
pub(super) mod one_or_more {
    use std::fmt;

    use serde::{Deserializer, Serialize, Serializer, de};

    pub fn serialize<S: Serializer>(names: &[impl Serialize], serializer: S) -> Result<S::Ok, S::Error> {
        match names {
            [only] => only.serialize(serializer),
            _ => names.serialize(serializer),
        }
    }

    pub fn deserialize<'de, D: Deserializer<'de>, T: for<'a> From<&'a str>>(reader: D) -> Result<Vec<T>, D::Error> {
        Ok(reader.deserialize_any(Names)?.iter().map(|name| name.as_str().into()).collect())
    }

    struct Names;

    impl<'de> de::Visitor<'de> for Names {
        type Value = Vec<String>;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("a name or a list of names")
        }

        fn visit_str<E>(self, name: &str) -> Result<Self::Value, E> {
            Ok(vec![name.into()])
        }

        fn visit_seq<A: de::SeqAccess<'de>>(self, mut list: A) -> Result<Self::Value, A::Error> {
            let names: Vec<_> = std::iter::from_fn(|| list.next_element().transpose()).collect::<Result<_, _>>()?;
            if names.is_empty() { Err(de::Error::custom("this list is empty")) } else { Ok(names) }
        }
    }
}
