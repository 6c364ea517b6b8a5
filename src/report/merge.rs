//! Joins the shards of one run.

use std::collections::{HashMap, HashSet};

use super::{
    run::{Device, Header, MergedPart, Run},
    text::counted,
};

type Property = fn(&Header) -> String;

/// What must be the same in every part, or the merged verdicts would describe no one device and suite.
const MUST_AGREE: [(&str, Property); 8] = [
    ("suite", |header| header.cases_digest.clone()),
    ("version of iwftest", |header| header.tool_version.clone()),
    ("dialect", |header| header.dialect.clone()),
    ("kind of device", |header| if header.device.reference { "the reference IWF" } else { "a real device" }.into()),
    ("fault", |header| or_none(&header.device.fault)),
    ("vendor", |header| or_none(&header.device.vendor)),
    ("model", |header| or_none(&header.device.model)),
    ("firmware", |header| or_none(&header.device.firmware)),
];

/// Why runs do not belong together. Its values are as the files have them, control codes included.
#[derive(Debug, thiserror::Error)]
pub enum MergeError {
    #[error("there is no run to merge")]
    NoRun,
    #[error("{} and {} differ in their {property}: {} against {}", .runs[0], .runs[1], .values[0], .values[1])]
    Disagree { runs: [String; 2], property: &'static str, values: [String; 2] },
    #[error("{} and {} are not shards of the same selection of cases", .runs[0], .runs[1])]
    OtherSelection { runs: [String; 2] },
    #[error("{} and {} both have a result for {case}, and neither may hide the other", .runs[0], .runs[1])]
    Overlap { runs: [String; 2], case: String },
}

/// Each run comes with its name, for messages. A missing shard gives an incomplete run, not an error.
pub fn merge(runs: &[(String, &Run)]) -> Result<Run, MergeError> {
    let Some((_, first)) = runs.first() else { return Err(MergeError::NoRun) };
    check(runs)?;
    let headers = || runs.iter().map(|(_, run)| &run.header);
    let joined = |value: fn(&Header) -> Option<&String>| {
        Some(distinct(headers().filter_map(value)).join(", ")).filter(|text| !text.is_empty())
    };
    let selected = distinct(headers().flat_map(|header| &header.selected));
    let mut header = Header {
        started: headers().map(|header| header.started).fold(first.header.started, Ord::min),
        device: Device {
            name: joined(|header| Some(&header.device.name)).unwrap_or_default(),
            serial: joined(|header| header.device.serial.as_ref()),
            address: joined(|header| header.device.address.as_ref()),
            ..first.header.device.clone()
        },
        lab: joined(|header| header.lab.as_ref()),
        operator: joined(|header| header.operator.as_ref()),
        shard: None,
        shuffle_seed: None,
        planned: selected.clone(),
        selected,
        parts: runs.iter().flat_map(|(_, run)| parts(run, &first.header.profile)).collect(),
        ..first.header.clone()
    };
    for rule in &mut header.rules {
        rule.off = headers().flat_map(|header| &header.rules).any(|theirs| theirs.id == rule.id && theirs.off);
    }
    for claims in header.claims.iter_mut().flatten() {
        let theirs = headers().filter_map(|header| header.claims.as_ref()?.iter().find(|other| other.id == claims.id));
        theirs.collect::<Vec<_>>().into_iter().for_each(|other| claims.widen(other));
    }
    for gate in headers().map(|header| &header.gate) {
        header.gate.complete |= gate.complete;
        let new: Vec<_> = gate.waivers.iter().filter(|waiver| !header.gate.waivers.contains(waiver)).cloned().collect();
        header.gate.waivers.extend(new);
    }
    let cases: Vec<_> = runs.iter().flat_map(|(_, run)| run.cases.iter().cloned()).collect();
    let finished = runs.iter().map(|(_, run)| run.finished).fold(first.finished, Ord::max);
    let cut_short = gaps(&header, cases.len());
    let lost = runs.iter().flat_map(|(_, run)| run.lost.iter().cloned()).collect();
    Ok(Run { lost, ..Run::new(header, cases, finished, cut_short) })
}

fn check(runs: &[(String, &Run)]) -> Result<(), MergeError> {
    let (first_name, first) = &runs[0];
    let mut sources = HashMap::new();
    for (name, run) in runs {
        let beside = |other: &String| [other.clone(), name.clone()];
        for (property, value) in MUST_AGREE {
            let values = [value(&first.header), value(&run.header)];
            if values[0] != values[1] {
                return Err(MergeError::Disagree { runs: beside(first_name), property, values });
            }
        }
        if let (Some(theirs), Some(its)) = (shard_count(first), shard_count(run))
            && (theirs != its || first.header.selected != run.header.selected)
        {
            return Err(MergeError::OtherSelection { runs: beside(first_name) });
        }
        for case in &run.cases {
            if let Some(other) = sources.insert(&case.id, name) {
                return Err(MergeError::Overlap { runs: beside(other), case: case.id.clone() });
            }
        }
    }
    Ok(())
}

/// Into how many shards its selection was dealt, also if it is itself merged from some of them.
fn shard_count(run: &Run) -> Option<usize> {
    run.header.shard.or(run.header.parts.iter().find_map(|part| part.shard)).map(|shard| shard.count)
}

/// Why the merged run is incomplete, if it is.
fn gaps(merged: &Header, results: usize) -> Option<String> {
    let mut gaps = Vec::new();
    let lacking = merged.planned.len().saturating_sub(results);
    let shards: Vec<_> = merged.parts.iter().filter_map(|part| part.shard).collect();
    if let Some(count) = shards.first().map(|shard| shard.count) {
        let absent =
            (1..=count.min(merged.planned.len())).filter(|&index| shards.iter().all(|shard| shard.index != index));
        gaps.extend(absent.filter(|_| lacking > 0).map(|index| format!("shard {index}/{count} is missing")));
    }
    gaps.extend(merged.parts.iter().filter_map(|part| Some(format!("in one part, {}", part.cut_short.as_ref()?))));
    gaps.extend((lacking > 0).then(|| format!("there is no result for {}", counted(lacking, "case"))));
    gaps.dedup();
    (!gaps.is_empty()).then(|| gaps.join("; "))
}

fn parts(run: &Run, merged_profile: &serde_json::Value) -> Vec<MergedPart> {
    let header = &run.header;
    let mut parts = header.parts.clone();
    if parts.is_empty() {
        parts.push(MergedPart {
            started: header.started,
            shard: header.shard,
            shuffle_seed: header.shuffle_seed,
            device: header.device.clone(),
            operator: header.operator.clone(),
            profile: None,
            cut_short: run.cut_short.clone(),
            cases: run.cases.iter().map(|case| case.id.clone()).collect(),
        });
    }
    for part in &mut parts {
        part.profile =
            part.profile.take().or_else(|| Some(header.profile.clone())).filter(|profile| profile != merged_profile);
    }
    parts
}

fn distinct<'a>(values: impl Iterator<Item = &'a String>) -> Vec<String> {
    let mut seen = HashSet::new();
    values.filter(|value| seen.insert(*value)).cloned().collect()
}

fn or_none(value: &Option<String>) -> String {
    value.clone().unwrap_or_else(|| "none".into())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        report::{
            Shard, Status,
            examples::{case, run_of},
        },
        result::Verdict,
    };

    fn shards() -> Vec<Run> {
        let whole = run_of(["a", "b", "c"].map(|id| case(id, Verdict::Pass)).into());
        let shard = |(case, index): (&crate::result::CaseResult, usize)| {
            let shard = Some(Shard { index, count: 3 });
            Run::new(
                Header { shard, planned: vec![case.id.clone()], ..whole.header.clone() },
                vec![case.clone()],
                whole.finished,
                None,
            )
        };
        whole.cases.iter().zip(1..).map(shard).collect()
    }

    fn merged<'a>(runs: impl IntoIterator<Item = &'a Run>) -> Result<Run, MergeError> {
        merge(&runs.into_iter().map(|run| ("run".into(), run)).collect::<Vec<_>>())
    }

    #[test]
    fn a_missing_shard_is_named_and_can_be_added_later() {
        let shards = shards();
        let partial = merged([&shards[2], &shards[0]]).unwrap();
        assert_eq!(partial.cut_short.as_deref(), Some("shard 2/3 is missing; there is no result for 1 case"));
        assert_eq!(partial.status(), Status::Undecided);
        let whole = merged([&partial, &shards[1]]).unwrap();
        assert_eq!(whole.cases.iter().map(|case| &case.id).collect::<Vec<_>>(), ["a", "b", "c"]);
        assert_eq!((whole.status(), whole.header.parts.len()), (Status::Passed, 3));
    }

    #[test]
    fn a_part_that_was_cut_short_keeps_every_merge_incomplete() {
        let mut shards = shards();
        (shards[1].complete, shards[1].cut_short) = (false, Some("it was interrupted".into()));
        let once = merged(&shards).unwrap();
        assert_eq!(merged([&once]).unwrap().cut_short.as_deref(), Some("in one part, it was interrupted"));
    }

    #[test]
    fn runs_that_do_not_belong_together_are_refused() {
        let refusal = |change: fn(&mut Run)| {
            let mut shards = shards();
            change(&mut shards[1]);
            merged(&shards).unwrap_err().to_string()
        };
        assert!(refusal(|run| run.header.cases_digest = "cd".into()).contains("differ in their suite"));
        assert!(refusal(|run| run.header.device.reference = true).contains("kind of device"));
        assert!(refusal(|run| run.header.device.firmware = Some("2".into())).contains("firmware: none against 2"));
        assert!(refusal(|run| run.header.selected.truncate(2)).contains("same selection"));
        assert!(refusal(|run| run.cases[0].id = "a".into()).contains("both have a result for a"));
    }

    #[test]
    fn units_of_one_model_share_a_run() {
        let mut shards = shards();
        for (run, serial) in shards.iter_mut().zip(["17", "18", "17"]) {
            run.header.device.serial = Some(serial.into());
            run.header.profile = serde_json::json!({ "serial": serial });
        }
        let header = merged(&shards).unwrap().header;
        assert_eq!(header.device.serial.as_deref(), Some("17, 18"));
        assert_eq!(header.parts.iter().map(|part| part.profile.is_some()).collect::<Vec<_>>(), [false, true, false]);
    }
}
