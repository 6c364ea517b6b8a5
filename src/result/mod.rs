//! The outcome of one case. Every report is a function of these values.

mod attempts;
pub mod journal;
mod secrets;
mod stored_bytes;

use std::net::SocketAddr;

use bytes::Bytes;
use serde::{Deserialize, Serialize};

pub use attempts::{Company, Repetition};

use self::journal::Journal;
use crate::check::{Finding, SourceLine};
use crate::rule::Rule;
use crate::suite::case::Case;
use crate::wire::sip::Message;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    Pass,
    /// The device broke a requirement.
    Fail,
    /// The preconditions were not reached.
    Inconclusive,
    /// The bench broke.
    Error,
    /// The profile does not claim the feature.
    NotApplicable,
    /// No LMR control, no scoring tool, or interrupted.
    NotRun,
}

impl Verdict {
    /// Within a case a verdict only gets worse, and nothing hides a failure.
    pub fn worst(self, other: Self) -> Self {
        let rank = |verdict| match verdict {
            Self::Pass => 0,
            Self::NotApplicable => 1,
            Self::NotRun => 2,
            Self::Inconclusive => 3,
            Self::Error => 4,
            Self::Fail => 5,
        };
        if rank(other) > rank(self) { other } else { self }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct CaseResult {
    pub id: String,
    pub purpose: String,
    pub source: SourceLine,
    pub verdict: Verdict,
    /// Why the case was not a plain pass or fail.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// What the case claims.
    pub requirements: Vec<String>,
    /// The claims whose checks all ran and held.
    pub proved: Vec<String>,
    /// The monitors' rules that came up, and were never broken.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub held: Vec<Rule>,
    pub findings: Vec<Finding>,
    pub started: jiff::Timestamp,
    pub seconds: f64,
    /// Whether an operator's answer went into the verdict.
    #[serde(default)]
    pub operator: bool,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub measurements: Vec<Measurement>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub recordings: Vec<Recording>,
    /// Evidence that could not be stored.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub lost: Vec<LostFile>,
    #[serde(default)]
    pub trace: Vec<TraceEntry>,
    /// In a campaign, the run that it is from: one of the header's `parts`, counted from 1.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub part: Option<usize>,
    /// For both attempts at a case that was repeated alone.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub company: Option<Company>,
    /// For each attempt at a case that `--repeat` ran several times.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub repetition: Option<Repetition>,
    /// Those that did not give the verdict, in the order in which they were made.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub other_attempts: Vec<CaseResult>,
    /// RTP, kept for the capture file alone; the trace has one entry for each talk burst.
    #[serde(skip)]
    pub packets: Vec<Packet>,
    /// Likewise for the capture file alone.
    #[serde(skip)]
    pub journal: Option<Journal>,
    /// A check held that a dead device would pass too, and the device has sent nothing since.
    #[serde(skip)]
    pub ends_in_silence: bool,
}

impl CaseResult {
    /// With nothing found, proved or traced.
    pub fn blank(case: &Case, verdict: Verdict, started: jiff::Timestamp) -> Self {
        Self {
            id: case.id.clone(),
            purpose: case.purpose.clone(),
            source: case.source.clone(),
            verdict,
            reason: None,
            requirements: case.index.requirements.iter().map(|claimed| claimed.id.clone()).collect(),
            proved: Vec::new(),
            held: Vec::new(),
            findings: Vec::new(),
            started,
            seconds: 0.0,
            operator: false,
            measurements: Vec::new(),
            recordings: Vec::new(),
            lost: Vec::new(),
            trace: Vec::new(),
            part: None,
            company: None,
            repetition: None,
            other_attempts: Vec::new(),
            packets: Vec::new(),
            journal: None,
            ends_in_silence: false,
        }
    }

    /// The SIP messages of the trace that can be read, each with its entry.
    pub fn exchanged(&self) -> impl DoubleEndedIterator<Item = (&TraceEntry, Message)> {
        self.trace.iter().filter_map(|entry| Some((entry, entry.sip()?)))
    }

    /// The SIP message that a finding is about.
    pub fn message_of(&self, finding: &Finding) -> Option<Message> {
        self.trace.get(finding.message?.checked_sub(1)?)?.sip()
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct LostFile {
    /// Its path within the report folder.
    pub file: String,
    pub cause: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Measurement {
    pub name: String,
    pub value: f64,
    pub unit: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Recording {
    /// Such as `sent by alice`.
    pub label: String,
    /// Path of the WAV file within the report folder, set when it is written.
    #[serde(default)]
    pub file: String,
    #[serde(skip)]
    pub wav: Bytes,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Direction {
    Sent,
    Received,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum TraceKind {
    Sip,
    Floor,
    Speech,
    /// An action or observation of LMR control, or its answer.
    Lmr,
    /// Something that the harness did or saw which is not a message, such as the start of clean-up.
    Note,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Carrier {
    Udp,
    Tcp,
    Tls,
    /// Only in the captures that `inspect` reads.
    Sctp,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Hop {
    pub transport: Carrier,
    pub from: SocketAddr,
    pub to: SocketAddr,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct TraceEntry {
    /// Time since the case started.
    pub micros: u64,
    pub kind: TraceKind,
    pub direction: Direction,
    /// The user or group at the harness's end, where one is known.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub party: Option<String>,
    /// The arrow's label, such as `INVITE` or `200 OK (BYE)`.
    pub summary: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub hop: Option<Hop>,
    /// The message as on the wire, with secrets masked.
    #[serde(default, with = "stored_bytes")]
    pub bytes: Bytes,
    /// A readable form, where the bytes are not one: floor fields, decrypted XML.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub decoded: Option<String>,
    /// A retransmission.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub repeat: bool,
}

impl TraceEntry {
    pub fn sip(&self) -> Option<Message> {
        (self.kind == TraceKind::Sip).then(|| Message::parse(&self.bytes).ok())?
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Packet {
    pub micros: u64,
    pub hop: Hop,
    pub bytes: Bytes,
}
