//! The top of the report: who tested what, what was left out, and the requirement matrix.

use std::collections::BTreeMap;

use jiff::Timestamp;
use serde_json::Value;

use super::anchor;
use crate::{
    report::{
        matrix::{self, Standing},
        run::{Device, MergedPart, Run},
        text::{counted, verdict_name},
        visible::{visible, visible_line},
    },
    result::{CaseResult, Verdict},
    suite::requirements::{Needs, Weight},
};

pub struct Fact {
    pub name: String,
    pub value: String,
}

/// Cases or requirements that were not tested, for one reason.
pub struct Untested {
    pub what: String,
    pub why: String,
    pub ids: Vec<String>,
}

pub struct MatrixRow {
    pub id: String,
    pub text: String,
    /// What is special about its weight or what it needs.
    pub remarks: Vec<&'static str>,
    pub tone: &'static str,
    pub standing: &'static str,
    pub cases: Vec<CaseLink>,
    /// In how many cases a monitor's rule for it held.
    pub held_in: usize,
}

pub struct CaseLink {
    pub anchor: String,
    pub id: String,
    pub tone: &'static str,
    pub standing: &'static str,
    pub operator: bool,
}

fn facts<const N: usize>(rows: [(&str, Option<String>); N]) -> Vec<Fact> {
    let known = rows.into_iter().filter_map(|(name, value)| Some((name, value?)));
    known.map(|(name, value)| Fact { name: name.into(), value: visible_line(&value) }).collect()
}

/// A blank that a lab should have filled in is shown, not dropped.
fn stated(value: &Option<String>) -> Option<String> {
    Some(value.clone().unwrap_or_else(|| "not stated".into()))
}

fn time(timestamp: Timestamp) -> String {
    timestamp.strftime("%Y-%m-%d %H:%M:%S UTC").to_string()
}

pub fn device_facts(device: &Device) -> Vec<Fact> {
    if device.reference {
        return facts([
            ("Device", Some("The reference IWF that is part of iwftest".into())),
            ("Fault applied", Some(device.fault.clone().unwrap_or_else(|| "none".into()))),
            ("Address", device.address.clone()),
        ]);
    }
    facts([
        ("Vendor", stated(&device.vendor)),
        ("Model", stated(&device.model)),
        ("Firmware", stated(&device.firmware)),
        ("Serial number", stated(&device.serial)),
        ("Address", device.address.clone()),
        ("Called itself", Some(device.calls_itself.join(", ")).filter(|names| !names.is_empty())),
    ])
}

pub fn run_facts(run: &Run) -> Vec<Fact> {
    let header = &run.header;
    let scopes: Vec<_> = header.scopes.iter().map(|scope| scope.in_words()).collect();
    let suites: Vec<_> = header.suites.iter().map(|suite| format!("{} {}", suite.name, suite.digest)).collect();
    facts([
        ("Laboratory", header.lab.clone()),
        ("Operator", stated(&header.operator)),
        ("Started", Some(format!("{}, took {:.1} s", time(header.started), run.seconds()))),
        ("Scope", Some(scopes.join(" ")).filter(|_| !scopes.is_empty())),
        ("Suites", Some(suites.join("; ")).filter(|_| suites.len() > 1)),
        ("Tool", Some(format!("iwftest {}", header.tool_version))),
        ("Dialect sent", Some(header.dialect.clone())),
        ("Shard", header.shard.map(|shard| shard.to_string())),
        ("Shuffle seed", header.shuffle_seed.map(|seed| seed.to_string())),
        ("Digest of cases", Some(header.cases_digest.clone())),
    ])
}

pub fn parts(run: &Run) -> Vec<Fact> {
    let described = |(part, number): (&MergedPart, usize)| {
        let details = [
            part.retest.then(|| "retest".into()),
            part.shard.map(|shard| format!("shard {shard}")),
            Some(counted(part.cases.len(), "case")),
            Some(time(part.started)),
            Some(part.device.title()),
            part.device.firmware.as_ref().map(|firmware| format!("firmware {firmware}")),
            part.device.serial.as_ref().map(|serial| format!("serial number {serial}")),
            part.device.address.clone(),
            part.operator.as_ref().map(|operator| format!("operator {operator}")),
            part.shuffle_seed.map(|seed| format!("shuffle seed {seed}")),
        ];
        let details: Vec<_> = details.into_iter().flatten().collect();
        Fact { name: format!("Part {number}"), value: visible_line(&details.join(", ")) }
    };
    run.header.parts.iter().zip(1..).map(described).collect()
}

/// Each profile's title and settings.
pub fn profiles(run: &Run) -> Vec<(String, Vec<Fact>)> {
    let parts = run.header.parts.iter().zip(1..);
    let differing =
        parts.filter_map(|(part, number)| Some((format!("Profile of part {number}"), part.profile.as_ref()?)));
    let profiles = [("Profile".to_owned(), &run.header.profile)].into_iter().chain(differing);
    profiles.map(|(title, profile)| (title, settings("", profile))).collect()
}

/// One row for each section, and for each user and group.
fn settings(path: &str, value: &Value) -> Vec<Fact> {
    match value {
        Value::Object(members) if path.is_empty() || members.values().all(Value::is_object) => {
            members.iter().flat_map(|(key, value)| settings(format!("{path} {key}").trim_start(), value)).collect()
        }
        _ => {
            let fact = |text: String| Fact { name: visible_line(path), value: visible(text) };
            Vec::from_iter(in_brief(value).map(fact))
        }
    }
}

/// Leaves out what is not set.
fn in_brief(value: &Value) -> Option<String> {
    let nested = |value: &Value| match value {
        Value::Object(_) => in_brief(value).map(|text| format!("{{{text}}}")),
        Value::Array(_) => in_brief(value).map(|text| format!("[{text}]")),
        _ => in_brief(value),
    };
    let items: Vec<_> = match value {
        Value::Null => Vec::new(),
        Value::String(text) => vec![text.clone()],
        Value::Array(items) => items.iter().filter_map(nested).collect(),
        Value::Object(members) => {
            members.iter().filter_map(|(key, value)| Some(format!("{key}: {}", nested(value)?))).collect()
        }
        other => vec![other.to_string()],
    };
    (!items.is_empty()).then(|| items.join(", "))
}

pub fn untested(run: &Run) -> Vec<Untested> {
    let mut requirements: BTreeMap<(Standing, Option<&String>), Vec<String>> = BTreeMap::new();
    for row in matrix::matrix(run).into_iter().filter(|row| !row.standing.is_tested()) {
        let cause = (row.standing, row.requirement.applicability.untested.as_ref());
        requirements.entry(cause).or_default().push(visible_line(&row.requirement.id));
    }
    let mut cases: BTreeMap<(&str, String), Vec<String>> = BTreeMap::new();
    for case in run.cases.iter().filter(|case| matches!(case.verdict, Verdict::Inconclusive | Verdict::Error)) {
        cases
            .entry((verdict_name(case.verdict), "\"Needs attention\" has the causes.".into()))
            .or_default()
            .push(visible_line(&case.id));
    }
    for id in run.unfinished() {
        cases.entry(("with no result", "The run ended first.".into())).or_default().push(visible_line(id));
    }
    let requirements = requirements.into_iter().map(|((standing, mark), ids)| {
        let why = match standing {
            Standing::NotClaimed => "The cases do not apply to this device's profile.",
            Standing::NoCase => "Not covered by any case with a result in this run.",
            Standing::Watched => "No case checked them, and a monitor checked only a part.",
            Standing::Internal => "The device's inner state cannot be observed.",
            _ => "The cases did not run, or did not get as far as the check.",
        };
        let why = mark.map_or_else(|| why.into(), |mark| format!("The suite has no case: {}.", visible_line(mark)));
        Untested { what: counted(ids.len(), "requirement"), why, ids }
    });
    let cases = cases.into_iter().map(|((verdict, why), ids)| Untested {
        what: format!("{} {verdict}", counted(ids.len(), "case")),
        why,
        ids,
    });
    requirements.chain(cases).collect()
}

/// The requirements that some case bears on, with broken ones first, and then the others.
pub fn matrix(run: &Run) -> (Vec<MatrixRow>, Vec<MatrixRow>) {
    let mut rows = matrix::matrix(run);
    rows.sort_by_key(|row| row.standing.min(Standing::Met));
    rows.into_iter().map(matrix_row).partition(|row| !row.cases.is_empty() || row.held_in > 0)
}

fn matrix_row(mut row: matrix::RequirementRow) -> MatrixRow {
    let link = |&(case, standing): &(&CaseResult, Standing)| CaseLink {
        anchor: anchor(&case.id),
        id: visible_line(&case.id),
        tone: tone(standing),
        standing: label(standing),
        operator: case.operator,
    };
    let (warns, can_fail) =
        (row.requirement.weight == Weight::Warns, row.requirement.applicability.fails_under.is_some());
    let remarks = [
        (warns && !can_fail, "a breach only warns"),
        (warns && can_fail, "a breach fails only a device that claims to follow it"),
        (row.requirement.weight == Weight::Tool, "needs a POLQA tool"),
        (row.requirement.needs == Needs::Lmr, "needs the radio side"),
    ];
    row.cases.sort_by_key(|&(_, standing)| standing);
    MatrixRow {
        id: visible_line(&row.requirement.id),
        text: visible_line(&row.requirement.text),
        remarks: remarks.into_iter().filter_map(|(holds, remark)| holds.then_some(remark)).collect(),
        tone: tone(row.standing),
        standing: label(row.standing),
        cases: row.cases.iter().map(link).collect(),
        held_in: row.held_in,
    }
}

fn label(standing: Standing) -> &'static str {
    match standing {
        Standing::NotClaimed => "not claimed",
        Standing::Watched => "in part",
        Standing::NoCase => "no case",
        _ => standing.name(),
    }
}

pub fn tone(standing: Standing) -> &'static str {
    match standing {
        Standing::Failed => "fail",
        Standing::Warned => "warned",
        Standing::Met => "pass",
        _ => "untested",
    }
}
