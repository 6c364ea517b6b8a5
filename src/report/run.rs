//! One run, as `results.json` stores it.

use std::{
    collections::{BTreeMap, BTreeSet, HashSet},
    fmt,
    str::FromStr,
};

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::{
    cover::Cover,
    gate::Gate,
    origin::{self, Scope},
    rules::WatchedRule,
    standards::CaseClaims,
};
use crate::result::{CaseResult, LostFile, Verdict};
use crate::suite::Origin;
pub use crate::suite::requirements::Requirement;

pub const FORMAT: u32 = 1;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Run {
    pub format: u32,
    /// False if the run was cut short, a planned case has no result, or evidence was lost.
    pub complete: bool,
    /// Why it is not complete.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cut_short: Option<String>,
    /// The journal, if the run was read from one that could not be written to its end.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub lost: Vec<LostFile>,
    pub finished: Timestamp,
    #[serde(rename = "run")]
    pub header: Header,
    pub cases: Vec<CaseResult>,
}

/// What is known before the first case starts.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Header {
    pub tool_version: String,
    pub started: Timestamp,
    pub device: Device,
    pub lab: Option<String>,
    pub operator: Option<String>,
    /// SHA-256 of the whole suite, whatever was selected from it.
    pub cases_digest: String,
    /// The suites behind that digest. The first release did not keep them, nor the next three.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub suites: Vec<Origin>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub scopes: Vec<Scope>,
    /// Of the texts that the requirements are from.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub editions: BTreeMap<String, String>,
    /// Where the run was stored, as the user named it. JUnit's attachments keep to it, wherever it is rendered again.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub folder: Option<String>,
    /// The options of `run` that named the bench and the suite, without secrets. The first release did not keep them.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub options: Option<Vec<String>>,
    /// What the laboratory says of itself, the customer and the item.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cover: Option<Box<Cover>>,
    /// The profile without its secrets.
    pub profile: serde_json::Value,
    /// The dialect that the harness sent.
    pub dialect: String,
    pub shard: Option<Shard>,
    pub shuffle_seed: Option<u64>,
    /// The cases that the filters chose, in the suite's order, before they were dealt to shards.
    pub selected: Vec<String>,
    /// The cases that this run is to give a verdict on.
    pub planned: Vec<String>,
    #[serde(default)]
    pub gate: Gate,
    /// The requirements as they stood at the time of the run.
    pub catalogue: Vec<Requirement>,
    /// Likewise the rules of the monitors.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub rules: Vec<WatchedRule>,
    /// The specifications that the catalogue covers whole.
    #[serde(default, skip_serializing_if = "BTreeSet::is_empty")]
    pub complete_standards: BTreeSet<String>,
    /// Of every case of the suite, selected or not. The first release did not keep them.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub claims: Option<Vec<CaseClaims>>,
    /// The runs that this one was merged from.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub parts: Vec<MergedPart>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Device {
    pub name: String,
    pub vendor: Option<String>,
    pub model: Option<String>,
    pub firmware: Option<String>,
    pub serial: Option<String>,
    /// Such as `192.0.2.7:5060 over UDP`.
    pub address: Option<String>,
    /// Whether this is the harness's own reference IWF.
    pub reference: bool,
    /// The fault or variation applied to the reference IWF.
    pub fault: Option<String>,
    /// The values of its Server and User-Agent headers.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub calls_itself: Vec<String>,
}

/// Share `index` (from 1) of `count`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Shard {
    pub index: usize,
    pub count: usize,
}

/// One of the runs behind a merged run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct MergedPart {
    pub started: Timestamp,
    pub shard: Option<Shard>,
    pub shuffle_seed: Option<u64>,
    pub device: Device,
    pub operator: Option<String>,
    /// Present where it differs from the merged run's.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub profile: Option<serde_json::Value>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cut_short: Option<String>,
    pub cases: Vec<String>,
    /// An earlier part has one of its cases too.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub retest: bool,
    /// What the user says was put right before it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub mended: Option<String>,
}

impl Header {
    /// A header for a run of all of `selected` that starts now. The caller fills in the rest.
    pub fn new(device: Device, selected: Vec<String>) -> Self {
        Self {
            tool_version: env!("CARGO_PKG_VERSION").into(),
            started: Timestamp::now(),
            device,
            lab: None,
            operator: None,
            cases_digest: String::new(),
            suites: Vec::new(),
            scopes: Vec::new(),
            editions: BTreeMap::new(),
            folder: None,
            options: None,
            cover: None,
            profile: serde_json::Value::Null,
            dialect: "standard".into(),
            shard: None,
            shuffle_seed: None,
            planned: selected.clone(),
            selected,
            gate: Gate::default(),
            catalogue: Vec::new(),
            rules: Vec::new(),
            complete_standards: BTreeSet::new(),
            claims: None,
            parts: Vec::new(),
        }
    }

    pub fn requirement(&self, id: &str) -> Option<&Requirement> {
        self.catalogue.iter().find(|requirement| requirement.id == id)
    }

    pub fn suite_of(&self, case: &String) -> Option<&Origin> {
        self.suites.iter().find(|suite| suite.cases.contains(case))
    }

    /// Of a campaign, the run in which the attempt was made.
    pub fn part_of(&self, attempt: &CaseResult) -> Option<&MergedPart> {
        self.parts.get(attempt.part?.checked_sub(1)?)
    }

    pub fn device_in(&self, attempt: &CaseResult) -> &Device {
        self.part_of(attempt).map_or(&self.device, |part| &part.device)
    }

    pub fn firmware_in(&self, attempt: &CaseResult) -> Option<&str> {
        self.device_in(attempt).firmware.as_deref()
    }

    pub fn profile_in(&self, attempt: &CaseResult) -> &serde_json::Value {
        let part = self.part_of(attempt).or_else(|| self.parts.iter().find(|part| part.cases.contains(&attempt.id)));
        part.and_then(|part| part.profile.as_ref()).unwrap_or(&self.profile)
    }
}

impl Run {
    /// Puts the cases in the suite's order, so that neither timing nor shuffling shows in a report.
    pub fn new(mut header: Header, mut cases: Vec<CaseResult>, finished: Timestamp, cut_short: Option<String>) -> Self {
        let places: std::collections::HashMap<_, _> = header.selected.iter().zip(0usize..).collect();
        cases.sort_by_cached_key(|case| places.get(&case.id).copied().unwrap_or(usize::MAX));
        header.device.calls_itself = origin::names_of_device(&cases);
        let mut run = Self { format: FORMAT, complete: false, cut_short, lost: Vec::new(), finished, header, cases };
        if run.cut_short.is_none() && !run.unfinished().is_empty() {
            run.cut_short = Some("it ended early".into());
        }
        run.complete = run.cut_short.is_none();
        run
    }

    pub fn losses(&self) -> impl Iterator<Item = &LostFile> {
        self.lost.iter().chain(self.cases.iter().flat_map(|case| &case.lost))
    }

    /// A run that lacks some of its evidence is not complete.
    pub(super) fn note_losses(&mut self) {
        if let Some(losses) = super::evidence::losses(self.losses()) {
            let causes: Vec<_> = self.cut_short.take().into_iter().chain([losses]).collect();
            (self.complete, self.cut_short) = (false, Some(causes.join("; ")));
        }
    }

    /// The planned cases that have no result.
    pub fn unfinished(&self) -> Vec<&str> {
        let finished: HashSet<&str> = self.cases.iter().map(|case| case.id.as_str()).collect();
        self.header.planned.iter().map(String::as_str).filter(|id| !finished.contains(id)).collect()
    }

    /// What `run --rerun-failed` runs: the cases that failed, were not decided, lost evidence, or were never reached.
    pub fn cases_to_rerun(&self) -> Vec<&str> {
        let again = self.cases.iter().filter(|case| match case.verdict {
            _ if !case.lost.is_empty() => true,
            Verdict::Fail | Verdict::Inconclusive | Verdict::Error => true,
            Verdict::NotRun => !self.complete,
            Verdict::Pass | Verdict::NotApplicable => false,
        });
        again.map(|case| case.id.as_str()).chain(self.unfinished()).collect()
    }

    pub fn count(&self, verdict: Verdict) -> usize {
        self.cases.iter().filter(|case| case.verdict == verdict).count()
    }

    pub fn seconds(&self) -> f64 {
        self.finished.duration_since(self.header.started).as_secs_f64().max(0.0)
    }
}

impl Device {
    /// The name that leads every summary. It never lets the reference IWF pass for a real device.
    pub fn title(&self) -> String {
        match &self.fault {
            Some(fault) => format!("{} with {fault} applied", self.short_title()),
            None => self.short_title(),
        }
    }

    pub fn short_title(&self) -> String {
        match (self.reference, self.is_sim()) {
            (true, _) => "Reference IWF (built in, not a real device)".into(),
            (_, true) => format!("{} (iwftest sim, not a real device)", self.name),
            _ => self.name.clone(),
        }
    }

    /// Whether the reference IWF answered at the address of a device.
    pub fn is_sim(&self) -> bool {
        !self.reference && self.calls_itself.iter().any(|name| origin::is_name_of_sim(name))
    }
}

#[derive(Debug, thiserror::Error)]
#[error("a shard is I/N with I from 1 to N, such as 2/3")]
pub struct NotAShard;

impl FromStr for Shard {
    type Err = NotAShard;

    fn from_str(text: &str) -> Result<Self, NotAShard> {
        text.split_once('/')
            .and_then(|(index, count)| Some(Self { index: index.parse().ok()?, count: count.parse().ok()? }))
            .filter(|shard| (1..=shard.count).contains(&shard.index))
            .ok_or(NotAShard)
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}
