//! Joins the shards of one run.

use std::collections::HashMap;

use super::{
    run::{Device, Header, MergedPart, Run},
    text::{counted, distinct},
};
use crate::{result::CaseResult, suite::Origin};

type Property = (&'static str, fn(&Header) -> String);

/// What must be the same in every run of a campaign, or its verdicts would describe no one product.
pub(super) const SAME_ITEM: [Property; 4] = [
    ("version of iwftest", |header| header.tool_version.clone()),
    ("kind of device", |header| if header.device.reference { "the reference IWF" } else { "a real device" }.into()),
    ("vendor", |header| or_none(&header.device.vendor)),
    ("model", |header| or_none(&header.device.model)),
];

/// Shards must agree in these as well.
const SAME_TEST: [Property; 4] = [
    ("suite", |header| header.cases_digest.clone()),
    ("dialect", |header| header.dialect.clone()),
    ("fault", |header| or_none(&header.device.fault)),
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
    #[error("{0} is a campaign, which only another campaign can take in")]
    IsCampaign(String),
    #[error("{} and {} hold the very same attempt at {case}", .runs[0], .runs[1])]
    SameAttempt { runs: [String; 2], case: String },
    #[error("{} and {} have {case} from different suites, so one is no retest of the other", .runs[0], .runs[1])]
    OtherCase { runs: [String; 2], case: String },
    #[error("--mended is about a retest, and these runs add none")]
    NothingRetested,
}

impl MergeError {
    pub fn could_be_campaign(&self) -> bool {
        match self {
            Self::Disagree { property, .. } => SAME_TEST.iter().any(|(name, _)| name == property),
            other => matches!(other, Self::Overlap { .. } | Self::IsCampaign(_)),
        }
    }
}

/// Each run comes with its name, for messages. A missing shard gives an incomplete run, not an error.
pub fn merge(runs: &[(String, &Run)]) -> Result<Run, MergeError> {
    check_agreement(runs, &SAME_ITEM)?;
    check_agreement(runs, &SAME_TEST)?;
    let header = joined_header(runs)?;
    check_shards(runs)?;
    let cases = runs.iter().flat_map(|(_, run)| run.cases.iter().cloned()).collect();
    Ok(joined(runs, header, cases, |_, _, _| true))
}

/// `is_open` says whether it still matters that a part, counted from 1, was cut short. It is given the cases, and how
/// many have no result.
pub(super) fn joined(
    runs: &[(String, &Run)],
    header: Header,
    cases: Vec<CaseResult>,
    is_open: fn(usize, &[CaseResult], usize) -> bool,
) -> Run {
    let finished = runs.iter().map(|(_, run)| run.finished).fold(header.started, Ord::max);
    let lacking = header.planned.len().saturating_sub(cases.len());
    let cut_short = gaps(&header, lacking, |number| is_open(number, &cases, lacking));
    let lost = runs.iter().flat_map(|(_, run)| run.lost.iter().cloned()).collect();
    Run { lost, ..Run::new(header, cases, finished, cut_short) }
}

pub(super) fn joined_header(runs: &[(String, &Run)]) -> Result<Header, MergeError> {
    let Some((_, first)) = runs.first() else { return Err(MergeError::NoRun) };
    let headers = || runs.iter().map(|(_, run)| &run.header);
    let parts: Vec<_> = runs.iter().flat_map(|(_, run)| parts(run, &first.header.profile)).collect();
    let of_devices =
        |value: fn(&Device) -> Option<&String>| listed(parts.iter().filter_map(|part| value(&part.device)));
    let selected = distinct(headers().flat_map(|header| header.selected.iter().cloned()));
    let mut header = Header {
        started: headers().map(|header| header.started).fold(first.header.started, Ord::min),
        device: Device {
            name: of_devices(|device| Some(&device.name)).unwrap_or_default(),
            firmware: of_devices(|device| device.firmware.as_ref()),
            serial: of_devices(|device| device.serial.as_ref()),
            address: of_devices(|device| device.address.as_ref()),
            fault: of_devices(|device| device.fault.as_ref()),
            ..first.header.device.clone()
        },
        lab: listed(headers().filter_map(|header| header.lab.as_ref())),
        operator: listed(parts.iter().filter_map(|part| part.operator.as_ref())),
        dialect: listed(headers().map(|header| &header.dialect)).unwrap_or_default(),
        options: first.header.options.clone().filter(|_| headers().all(|it| it.options == first.header.options)),
        shard: None,
        shuffle_seed: None,
        planned: selected.clone(),
        selected,
        // It was issued for other results.
        cover: None,
        parts,
        ..first.header.clone()
    };
    for other in headers() {
        take_new(&mut header.suites, &other.suites, |ours, theirs| ours.digest == theirs.digest);
        take_new(&mut header.scopes, &other.scopes, PartialEq::eq);
        take_new(&mut header.catalogue, &other.catalogue, |ours, theirs| ours.id == theirs.id);
        take_new(&mut header.rules, &other.rules, |ours, theirs| ours.id == theirs.id);
        take_new(&mut header.gate.waivers, &other.gate.waivers, PartialEq::eq);
        if let (Some(ours), Some(theirs)) = (&mut header.claims, &other.claims) {
            take_new(ours, theirs, |ours, theirs| ours.id == theirs.id);
        }
        header.complete_standards.extend(other.complete_standards.iter().cloned());
        header.gate.complete |= other.gate.complete;
    }
    let unnamed = headers().filter(|header| header.suites.is_empty()).map(|header| &header.cases_digest);
    header.cases_digest = Origin::joint_digest(header.suites.iter().map(|suite| &suite.digest).chain(unnamed));
    for rule in &mut header.rules {
        rule.off = headers().flat_map(|header| &header.rules).any(|theirs| theirs.id == rule.id && theirs.off);
    }
    for claims in header.claims.iter_mut().flatten() {
        let theirs = headers().filter_map(|header| header.claims.as_ref()?.iter().find(|other| other.id == claims.id));
        theirs.collect::<Vec<_>>().into_iter().for_each(|other| claims.widen(other));
    }
    Ok(header)
}

fn take_new<T: Clone>(ours: &mut Vec<T>, theirs: &[T], is_same: impl Fn(&T, &T) -> bool) {
    let new: Vec<_> = theirs.iter().filter(|item| !ours.iter().any(|own| is_same(own, item))).cloned().collect();
    ours.extend(new);
}

pub(super) fn check_agreement(runs: &[(String, &Run)], properties: &[Property]) -> Result<(), MergeError> {
    let Some((first_name, first)) = runs.first() else { return Err(MergeError::NoRun) };
    for (name, run) in runs {
        for (property, value) in properties {
            let values = [value(&first.header), value(&run.header)];
            if values[0] != values[1] {
                return Err(MergeError::Disagree { runs: [first_name.clone(), name.clone()], property, values });
            }
        }
    }
    Ok(())
}

fn check_shards(runs: &[(String, &Run)]) -> Result<(), MergeError> {
    let (first_name, first) = &runs[0];
    let mut sources = HashMap::new();
    for (name, run) in runs {
        let beside = |other: &String| [other.clone(), name.clone()];
        if run.is_campaign() {
            return Err(MergeError::IsCampaign(name.clone()));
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
fn gaps(merged: &Header, lacking: usize, is_open: impl Fn(usize) -> bool) -> Option<String> {
    let mut gaps = Vec::new();
    let shards: Vec<_> = merged.parts.iter().filter_map(|part| part.shard).collect();
    if let Some(count) = shards.first().map(|shard| shard.count) {
        let absent =
            (1..=count.min(merged.planned.len())).filter(|&index| shards.iter().all(|shard| shard.index != index));
        gaps.extend(absent.filter(|_| lacking > 0).map(|index| format!("shard {index}/{count} is missing")));
    }
    let open = merged.parts.iter().zip(1..).filter(|(_, number)| is_open(*number));
    gaps.extend(open.filter_map(|(part, _)| Some(format!("in one part, {}", part.cut_short.as_ref()?))));
    gaps.extend((lacking > 0).then(|| format!("there is no result for {}", counted(lacking, "case"))));
    gaps.dedup();
    (!gaps.is_empty()).then(|| gaps.join("; "))
}

pub(super) fn parts(run: &Run, merged_profile: &serde_json::Value) -> Vec<MergedPart> {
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
            retest: false,
            mended: None,
        });
    }
    for part in &mut parts {
        part.profile =
            part.profile.take().or_else(|| Some(header.profile.clone())).filter(|profile| profile != merged_profile);
    }
    parts
}

fn listed<'a>(values: impl Iterator<Item = &'a String>) -> Option<String> {
    Some(distinct(values.map(String::as_str)).join(", ")).filter(|text| !text.is_empty())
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
