//! Reads faults and variations. docs/faults.md describes the files.

mod copies;
mod slips;
#[cfg(test)]
mod tests;

use std::path::Path;
use std::sync::Arc;

use include_dir::{Dir, include_dir};
use serde::Deserialize;
use serde::de::DeserializeOwned;

use self::slips::Proofreader;
use super::ReferenceSetup;
use crate::monitor::MonitorRule;
use crate::population::{Period, Population};
use crate::reference::faults::{Gate, Operation, Script};
use crate::suite::case::{Resolver, Scope, duration};
use crate::suite::profile::Profile;
use crate::suite::requirements::Catalogue;
use crate::suite::sources;
use crate::suite::spelling::Warnings;
use crate::suite::yaml::{self, Key, Node, Position, Problem, Value, from_node};

const FORMAT: u32 = 1;
static FAULTS: Dir = include_dir!("$CARGO_MANIFEST_DIR/fixtures/faults");
static VARIATIONS: Dir = include_dir!("$CARGO_MANIFEST_DIR/fixtures/variations");

const SUBJECTS: [&str; 12] = [
    "sends",
    "receives",
    "action",
    "observation",
    "sends-floor",
    "receives-floor",
    "sends-rtp",
    "receives-rtp",
    "audio",
    "media",
    "seals",
    "opens",
];

/// A fault or variation as it is written.
pub struct FaultEntry {
    pub name: String,
    /// The requirements that a fault breaks, or rules of monitors. A variation has none.
    pub breaks: Vec<String>,
    pub description: String,
    /// Beginnings of the IDs of the cases to try it on.
    pub cases: Vec<String>,
    pub at: Position,
    node: Node,
}

/// A fault or variation, ready to be applied.
pub struct Deviation {
    /// What the harness is told, if that changes too.
    pub harness: Option<Profile>,
    pub setup: ReferenceSetup,
    /// What may keep it from acting as it was meant to.
    pub warnings: Vec<Problem>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Heading {
    name: String,
    breaks: Option<serde::de::IgnoredAny>,
    description: String,
    #[serde(default)]
    cases: Vec<String>,
}

/// The faults and variations in a folder; without one, the built-in ones.
pub fn load(folder: Option<&Path>) -> Result<Vec<FaultEntry>, Problem> {
    let mut entries: Vec<FaultEntry> = Vec::new();
    for (path, text) in texts(folder)? {
        for entry in read_file(&yaml::parse(&path, &text)?)? {
            if let Some(earlier) = entries.iter().find(|earlier| earlier.name == entry.name) {
                return Err(Problem::new(&entry.at, format!("`{}` is also defined at {}", entry.name, earlier.at)));
            }
            entries.push(entry);
        }
    }
    Ok(entries)
}

/// The fault or variation that is named `at` an option or a call.
pub fn named(name: &str, at: &Position, folder: Option<&Path>, profile: &Profile) -> Result<Deviation, Problem> {
    let entries = load(folder)?;
    let known = entries.iter().map(|entry| &entry.name);
    let found = entries.iter().find(|entry| entry.name == name);
    found.ok_or_else(|| Problem::unknown(at, "fault", name, known))?.prepare(profile)
}

/// The reference with one operation that a program has written.
pub fn of_operation(operation: &serde_json::Value, profile: &Profile) -> Result<ReferenceSetup, Problem> {
    let mut script = Script::default();
    add_operation(&mut script, 0, &yaml::parse("operation", &operation.to_string())?, &profile.population)?;
    Ok(ReferenceSetup { fault: Some((operation.to_string(), Arc::new(script))), ..ReferenceSetup::plain(profile) })
}

fn texts(folder: Option<&Path>) -> Result<Vec<(String, String)>, Problem> {
    let Some(folder) = folder else {
        let built_in = [("faults", &FAULTS), ("variations", &VARIATIONS)].into_iter().flat_map(|(name, folder)| {
            folder.files().map(move |file| (format!("fixtures/{name}/{}", file.path().display()), file.contents()))
        });
        return built_in.map(|(path, bytes)| yaml::decode(&path, bytes).map(|text| (path, text))).collect();
    };
    let sources = if folder.is_dir() { sources::in_folder(folder)? } else { vec![sources::read(folder, folder)?] };
    Ok(sources.into_iter().filter(|source| !source.is_catalogue()).map(|source| (source.path, source.text)).collect())
}

fn read_file(file: &Node) -> Result<Vec<FaultEntry>, Problem> {
    file.check_format(FORMAT)?;
    let mut found = Vec::new();
    for (key, list) in entries(file)? {
        match key.name.as_str() {
            "format" => {}
            "faults" | "variations" => {
                for node in items(list) {
                    found.push(FaultEntry::read(node, key.name == "faults")?);
                }
            }
            other => return Err(Problem::unknown(&key.at, "key", other, ["format", "faults", "variations"])),
        }
    }
    Ok(found)
}

impl FaultEntry {
    pub fn changes_settings(&self) -> bool {
        ["configure", "profile"].iter().any(|key| self.node.get(key).is_some())
    }

    const EFFECTS: [&str; 3] = ["configure", "profile", "do"];

    fn read(node: &Node, is_fault: bool) -> Result<Self, Problem> {
        let (effects, heading) = split(node, &Self::EFFECTS)?;
        let Heading { name, breaks, description, cases } = read_beside(&heading, &Self::EFFECTS)?;
        let problem = |cause| Err(Problem::new(&node.at, cause));
        let written = breaks.and(node.get("breaks")).map(items).unwrap_or_default();
        let breaks = written.iter().map(from_node).collect::<Result<Vec<String>, _>>()?;
        match (is_fault, breaks.first()) {
            (true, None) => problem("a fault needs `breaks`, the requirement that it breaks"),
            (false, Some(_)) => problem("a variation is legal, so it has no `breaks`"),
            _ if entries(&effects)?.is_empty() => {
                problem("this changes nothing: it needs `do`, `configure` or `profile`")
            }
            _ => Ok(Self { name, breaks, description, cases, at: node.at.clone(), node: node.clone() }),
        }
    }

    pub fn is_fault(&self) -> bool {
        !self.breaks.is_empty()
    }

    pub fn check_breaks(&self, catalogue: &Catalogue, rules: &[MonitorRule]) -> Result<(), Problem> {
        let written = self.node.get("breaks").map(items).unwrap_or_default();
        self.breaks.iter().zip(written).try_for_each(|(id, written)| self.check_duty(id, written, catalogue, rules))
    }

    fn check_duty(
        &self,
        id: &str,
        written: &Node,
        catalogue: &Catalogue,
        rules: &[MonitorRule],
    ) -> Result<(), Problem> {
        let rule_ids = || rules.iter().map(|rule| rule.id.as_str());
        if id.contains('/') || catalogue.get(id).is_some() {
            catalogue.find(id, &written.at).map(drop)
        } else if !rule_ids().any(|known| known == id) {
            Err(Problem::unknown(&written.at, "rule", id, rule_ids()))
        } else if self.cases.is_empty() {
            let problem = Problem::new(&self.at, "a fault that breaks a monitor's rule needs `cases`");
            Err(problem.hint("name one or two cases in which the rule comes up"))
        } else {
            Ok(())
        }
    }

    pub fn is_for(&self, case: &str) -> bool {
        self.cases.is_empty() || self.cases.iter().any(|prefix| case.starts_with(prefix))
    }

    pub fn prepare(&self, profile: &Profile) -> Result<Deviation, Problem> {
        let harness = self.node.get("profile").map(|settings| changed(profile, settings)).transpose()?;
        let told = harness.as_ref().unwrap_or(profile);
        let device = self.node.get("configure").map_or_else(|| Ok(told.clone()), |settings| changed(told, settings))?;
        let mut script = Script::default();
        let warnings = Warnings::default();
        slips::check_gaps(&self.node, &warnings);
        let mut operations = self.node.get("do").map(|written| settled(written, told)).transpose()?;
        operations.iter_mut().for_each(slips::respell);
        let operations = operations.as_ref().map(items).unwrap_or_default();
        for (number, node) in operations.iter().enumerate() {
            add_operation(&mut script, number, node, &told.population)?;
            check_marks(node, operations)?;
            Proofreader { operation: node, profile: told, warnings: &warnings }.check()?;
        }
        [told, &device].iter().flat_map(|profile| profile.warnings()).for_each(|it| warnings.add(it.clone()));
        let settings = |profile| serde_json::to_value(profile).ok();
        if script.is_empty() && settings(&device) == settings(profile) && device.has_secrets_of(profile) {
            warnings.add(Problem::new(&self.at, "this has no operation, and leaves every setting as it is"));
        }
        let fault = Some((self.name.clone(), Arc::new(script)));
        let for_copies = self.node.get("do").and_then(|written| copies::rewrite(written, told));
        Ok(Deviation {
            harness,
            setup: ReferenceSetup { fault, for_copies, ..ReferenceSetup::plain(&device) },
            warnings: warnings.take(),
        })
    }
}

fn changed(profile: &Profile, settings: &Node) -> Result<Profile, Problem> {
    entries(&settled(settings, profile)?)?.iter().try_fold(profile.clone(), |changed, (key, value)| {
        let length = duration(value).ok().map(|length| text(value, Period(length)));
        changed.with_setting(&key.name, length.as_ref().unwrap_or(value))
    })
}

/// With every variable replaced, and the durations of operations worked out.
fn settled(node: &Node, profile: &Profile) -> Result<Node, Problem> {
    fn finish(node: &mut Node, profile: &Profile) -> Result<(), Problem> {
        match &mut node.value {
            Value::Null => {}
            Value::Text(written) => *written = with_identities(written, &node.at, profile)?,
            Value::List(items) => items.iter_mut().try_for_each(|item| finish(item, profile))?,
            Value::Map(entries) => {
                for (key, value) in entries {
                    finish(value, profile)?;
                    if matches!(key.name.as_str(), "delay" | "after") {
                        *value = text(value, Period(duration(value)?));
                    }
                }
            }
        }
        Ok(())
    }
    let mut node = Resolver::new(profile).resolve(node, &Scope::default())?;
    finish(&mut node, profile).map(|()| node)
}

/// The resolver leaves identities, and `$$`, for the run of a case. A fault has no such later stage.
fn with_identities(written: &str, at: &Position, profile: &Profile) -> Result<String, Problem> {
    let piece = |piece: &str| {
        let mut parts = piece.split("${");
        let start = parts.next().unwrap_or_default().to_owned();
        parts.try_fold(start, |done, part| {
            let (name, rest) = part.split_once('}').unwrap_or((part, ""));
            let value = profile.setting(name);
            let value = value.as_ref().and_then(|value| value.as_str());
            Ok(done + value.ok_or_else(|| profile.unknown_setting(name, at))? + rest)
        })
    };
    Ok(written.split("$$").map(piece).collect::<Result<Vec<_>, _>>()?.join("$"))
}

fn add_operation(script: &mut Script, number: usize, node: &Node, population: &Population) -> Result<(), Problem> {
    let subjects: Vec<_> = SUBJECTS.into_iter().filter(|subject| node.get(subject).is_some()).collect();
    let mut parties: Vec<String> = node.get("party").map(from_node).transpose()?.unwrap_or_default();
    match subjects[..] {
        ["sends" | "receives"] => {
            parties.extend(push(&mut script.sip, number, node)?.parties().map(str::to_owned));
        }
        ["action" | "observation"] => {
            parties.extend(push(&mut script.control, number, node)?.parties().map(str::to_owned));
        }
        ["sends-floor" | "receives-floor"] => {
            parties.extend(push(&mut script.floor, number, node)?.parties().map(str::to_owned));
        }
        ["sends-rtp" | "receives-rtp"] => parties.extend(push(&mut script.rtp, number, node)?.copy.clone()),
        ["audio"] => _ = push(&mut script.audio, number, node)?,
        ["seals" | "opens"] => _ = push(&mut script.seals, number, node)?,
        ["media"] => _ = push(&mut script.media, number, node)?,
        _ => {
            let hint = format!("give exactly one of `{}`", SUBJECTS.join("`, `"));
            return Err(Problem::new(&node.at, "it is not clear what this operation acts on").hint(hint));
        }
    }
    match parties.iter().find(|name| population.party(name).is_none()) {
        Some(name) => Err(Problem::unknown(&node.at, "party", name, population.parties().map(|(name, _)| name))),
        None => Ok(()),
    }
}

fn push<'a, Rule: DeserializeOwned>(
    operations: &'a mut Vec<Operation<Rule>>,
    number: usize,
    node: &Node,
) -> Result<&'a Rule, Problem> {
    let (gate, rule) = split(node, &Gate::KEYS)?;
    let mut gate: Gate = from_node(&gate)?;
    gate.number = number;
    Ok(&operations.push_mut(Operation { gate, rule: read_beside(&rule, &Gate::KEYS)? }).rule)
}

fn check_marks(operation: &Node, all: &[Node]) -> Result<(), Problem> {
    let marks = || all.iter().filter_map(|other| other.get("mark")?.as_text());
    let is_own_alone = |name| {
        operation.get("mark").and_then(Node::as_text) == Some(name) && marks().filter(|mark| *mark == name).count() == 1
    };
    if let Some(once) = operation.get("once").filter(|once| once.as_text().is_some_and(is_own_alone)) {
        return Err(Problem::new(&once.at, "this operation never acts: it waits for its own mark"));
    }
    for awaited in ["once", "until"].into_iter().filter_map(|key| operation.get(key)) {
        if let Some(name) = awaited.as_text().filter(|name| !marks().any(|mark| mark == *name)) {
            return Err(Problem::unknown(&awaited.at, "mark", name, marks()));
        }
    }
    Ok(())
}

/// Reads a mapping from which `others` were taken out; a misspelt key may have meant one of those.
fn read_beside<T: DeserializeOwned>(node: &Node, others: &[&str]) -> Result<T, Problem> {
    from_node(node).map_err(|problem| {
        let key = entries(node).unwrap_or_default().iter().find(|(key, _)| key.at == problem.at);
        let guess = key.and_then(|(key, _)| yaml::suggest(&key.name, others)).filter(|hint| hint.ends_with('?'));
        Problem { hint: guess.or(problem.hint.clone()), ..problem }
    })
}

/// The entries with these keys, and the others.
fn split(node: &Node, keys: &[&str]) -> Result<(Node, Node), Problem> {
    let (chosen, others) = entries(node)?.iter().cloned().partition(|(key, _)| keys.contains(&key.name.as_str()));
    let mapping = |entries| Node { at: node.at.clone(), value: Value::Map(entries) };
    Ok((mapping(chosen), mapping(others)))
}

fn entries(node: &Node) -> Result<&[(Key, Node)], Problem> {
    match &node.value {
        Value::Map(entries) => Ok(entries),
        other => Err(Problem::new(&node.at, format!("expected a mapping, found {}", other.kind()))),
    }
}

fn items(node: &Node) -> &[Node] {
    match &node.value {
        Value::Null => &[],
        Value::List(items) => items,
        Value::Text(_) | Value::Map(_) => std::slice::from_ref(node),
    }
}

fn text(place: &Node, value: impl ToString) -> Node {
    Node { at: place.at.clone(), value: Value::Text(value.to_string()) }
}
