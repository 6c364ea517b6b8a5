//! A case as the engine runs it: fragments expanded, conditions settled, names resolved.

use std::{sync::Arc, time::Duration};

use bytes::Bytes;

use super::{
    checks::Check,
    contract::Contract,
    matcher::Matcher,
    media_plan::{MediaStep, Sample},
    template::Template,
};
use crate::ordinal::Ordinal;
use crate::{
    lmr,
    population::{Safeguard, Tamper},
    suite::{Severity, SourceLine, cast::PartyId, profile::Feature},
    wire::{
        mikey::Forgery,
        sip::{Message, Method},
    },
};

#[derive(Debug)]
pub struct Case {
    pub id: String,
    /// As its file has it, before the rows of a matrix are added.
    pub written_id: String,
    pub purpose: String,
    pub source: SourceLine,
    /// Why the profile rules the case out.
    pub not_applicable: Option<String>,
    pub given: Vec<Step>,
    pub steps: Vec<Step>,
    pub index: Index,
    /// Those of its suite, which hold whatever the steps check.
    pub contracts: Arc<[Contract]>,
}

/// What the steps refer to by number, and what the engine must know before the first one.
#[derive(Debug, Default)]
pub struct Index {
    pub requirements: Vec<Claimed>,
    pub needs: Vec<Feature>,
    /// Its own `if` or `unless` says that it is for a device that is set up otherwise.
    pub is_for_other_settings: bool,
    /// Why it would still not apply if the profile claimed what it needs.
    pub next_obstacle: Option<String>,
    pub labels: Vec<String>,
    pub captures: Vec<String>,
    pub calls: Vec<String>,
    pub parties: Vec<PartyId>,
    /// Those whose identity is in a text, such as a body, whether or not they take part.
    pub mentioned: Vec<PartyId>,
    /// Requests that a step answers, so the engine must not.
    pub held: Vec<Held>,
    /// The case cannot run without LMR control.
    pub needs_lmr: bool,
    pub uses_lmr: bool,
    pub uses_media: bool,
    /// The users whom the harness plays as clients, not from behind a server.
    pub clients: Vec<PartyId>,
    /// The case is about protection, and needs a link that has this.
    pub protection: Option<Safeguard>,
    /// It says that it changes the whole device, so no other case may run beside it.
    pub is_alone: bool,
    /// It spells out an identity of the profile, and so cannot run with a copy from the pool.
    pub has_written_identity: bool,
    /// One for each `talk` step so far, other than those with a sample.
    pub talkers: Vec<PartyId>,
    /// With whether the harness has to code it, as it does unless a radio talks.
    pub samples: Vec<(Sample, bool)>,
    /// Why the case's speech cannot be scored.
    pub missing_tool: Option<&'static str>,
}

impl Index {
    pub fn is_about_xml_protection(&self) -> bool {
        matches!(self.protection, Some(Safeguard::Confidentiality | Safeguard::Integrity))
    }

    pub fn has_speech(&self) -> bool {
        !self.talkers.is_empty() || !self.samples.is_empty()
    }
}

#[derive(Debug)]
pub struct Claimed {
    pub id: String,
    /// How many checks claim it. A case that is cut short proves it only if all of them ran.
    pub sites: usize,
}

#[derive(Debug)]
pub struct Held {
    pub kind: RequestKind,
    pub at: Option<PartyId>,
    /// Not even 100 is sent.
    pub silent: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RequirementId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Label(pub Ordinal);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CaptureId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CallName(pub Ordinal);

/// What a check stands for, and where it is written.
#[derive(Clone, Debug)]
pub struct Claim {
    pub requirements: Vec<RequirementId>,
    pub severity: Severity,
    /// The step, then the `use` steps that led to it.
    pub source: Vec<SourceLine>,
}

impl Claim {
    /// Takes in another's requirements, and its severity if that is graver.
    pub fn join(&mut self, other: &Self) {
        self.severity = self.severity.max(other.severity);
        for requirement in &other.requirements {
            if !self.requirements.contains(requirement) {
                self.requirements.push(*requirement);
            }
        }
    }
}

#[derive(Debug)]
pub struct Step {
    pub claim: Claim,
    pub label: Option<Label>,
    pub kind: StepKind,
}

#[derive(Debug)]
pub enum StepKind {
    Request(Box<SendRequest>),
    Respond(Box<SendResponse>),
    Raw { from: Option<PartyId>, bytes: Payload },
    Resend(Label),
    Rekey(super::Rekey),
    Expect(Box<Expect>),
    Never(Box<Never>),
    Wait { length: Duration, since: Option<Label> },
    AnyOrder(Vec<Vec<Step>>),
    OneOf { branches: Vec<Vec<Step>>, within: Duration, otherwise: Option<Vec<Step>> },
    Undo(Vec<Step>),
    Inconclusive(String),
    Act(Box<Act>),
    Observe(Box<Observe>),
    Media(Box<MediaStep>),
}

/// A method, with the INVITE that starts a call told apart from one inside it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum RequestKind {
    ReInvite,
    Method(Method),
}

impl RequestKind {
    /// `None` for a response.
    pub fn of(message: &Message) -> Option<Self> {
        Some(match message.method()? {
            Method::Invite if message.to_tag().is_some() => Self::ReInvite,
            method => Self::Method(method.clone()),
        })
    }
}

impl std::fmt::Display for RequestKind {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::ReInvite => f.write_str("re-INVITE"),
            Self::Method(method) => method.fmt(f),
        }
    }
}

#[derive(Debug)]
pub struct SendRequest {
    pub kind: RequestKind,
    pub from: PartyId,
    /// Without one, the request belongs to a dialog.
    pub to: Option<Destination>,
    pub call: Option<CallName>,
    pub uri: Option<Template>,
    pub content: Content,
    pub acknowledge: bool,
    pub stray: bool,
}

#[derive(Debug)]
pub struct Destination {
    pub party: PartyId,
    /// The group whose controlling function the harness plays.
    pub group: Option<PartyId>,
    pub focus: bool,
}

#[derive(Debug)]
pub struct SendResponse {
    pub from: PartyId,
    pub call: Option<CallName>,
    pub reply: Reply,
}

#[derive(Debug)]
pub struct Reply {
    pub status: u16,
    pub content: Content,
}

/// How a message differs from the one that the engine would send by itself.
#[derive(Debug, Default)]
pub struct Content {
    /// No values means that the header is removed.
    pub headers: Vec<(String, Vec<Template>)>,
    pub info: Edit<Vec<(String, Option<Template>)>>,
    pub sdp: Edit<SdpOptions>,
    pub parts: Vec<PlannedPart>,
    pub tamper: Option<Tamper>,
}

#[derive(Debug, Default)]
pub enum Edit<T> {
    #[default]
    Keep,
    Remove,
    Change(T),
}

#[derive(Debug, Default)]
pub struct SdpOptions {
    /// Encoding names, each with an optional `/rate`.
    pub codecs: Option<Vec<String>>,
    /// What an offer announces for its speech.
    pub ssrc: Option<u32>,
    pub floor: Option<bool>,
    pub floor_params: Option<String>,
    /// An offer gives new ports.
    pub is_moved: bool,
    /// What is wrong with the signature on a private call's key.
    pub forgery: Option<Forgery>,
}

#[derive(Debug)]
pub struct PlannedPart {
    pub content_type: String,
    pub headers: Vec<(String, Template)>,
    pub payload: Payload,
}

#[derive(Debug)]
pub enum Payload {
    Text(Template),
    Binary(Bytes),
}

#[derive(Debug)]
pub struct Expect {
    pub selector: Selector,
    pub timing: Timing,
    pub optional: bool,
    /// Checks under the step's own claim.
    pub checks: Vec<Check>,
    pub groups: Vec<(Claim, Vec<Check>)>,
    pub captures: Vec<(CaptureId, Captured)>,
    pub replies: Vec<Reply>,
}

#[derive(Debug)]
pub enum Captured {
    Header(String),
    Address(String),
    Info(String),
}

/// Which message a step is about.
#[derive(Debug)]
pub struct Selector {
    pub awaited: Awaited,
    pub at: Option<PartyId>,
    pub call: Option<CallName>,
    pub filter: Vec<Check>,
}

#[derive(Debug)]
pub enum Awaited {
    /// An empty list stands for every request.
    Request(Vec<RequestKind>),
    Response {
        statuses: Vec<StatusRange>,
        to: Option<SentRequest>,
    },
    Repeat(Label),
}

#[derive(Debug)]
pub enum SentRequest {
    Kind(RequestKind),
    Labelled(Label),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StatusRange {
    pub low: u16,
    pub high: u16,
}

impl StatusRange {
    pub const FINAL: Self = Self { low: 200, high: 699 };

    pub fn contains(self, status: u16) -> bool {
        (self.low..=self.high).contains(&status)
    }
}

impl std::fmt::Display for StatusRange {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match *self {
            Self::FINAL => f.write_str("a final response"),
            Self { low, high } if low == high => write!(f, "{low}"),
            Self { low, .. } => write!(f, "{}xx", low / 100),
        }
    }
}

#[derive(Debug)]
pub struct Timing {
    pub since: Option<Label>,
    /// For a timer that the device starts at some time from `since` until this label. `latest` counts from here.
    pub started_by: Option<Label>,
    pub earliest: Option<Duration>,
    /// Without one, the profile's message timeout applies.
    pub latest: Option<Duration>,
}

#[derive(Debug)]
pub struct Never {
    pub selector: Selector,
    pub length: Duration,
    pub since: Option<Label>,
}

#[derive(Debug)]
pub struct Act {
    pub action: lmr::Action,
    pub party: Option<PartyId>,
    pub wanted: WantedResult,
    pub optional: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WantedResult {
    Ok,
    Refused,
    Any,
}

#[derive(Debug)]
pub struct Observe {
    pub action: lmr::Action,
    pub party: Option<PartyId>,
    pub matcher: Matcher,
    pub patience: Patience,
    pub since: Option<Label>,
    pub optional: bool,
}

#[derive(Clone, Copy, Debug)]
pub enum Patience {
    /// The matcher has to hold once in this time.
    Within(Duration),
    /// It has to hold all through this time.
    Throughout(Duration),
}

impl Case {
    /// The whole IDs that it can be asked for by.
    pub fn ids(&self) -> [&str; 2] {
        [&self.id, &self.written_id]
    }

    /// Whether a step names this very status, so that it is neither a surprise nor for the peers to deal with.
    pub fn expects_status(&self, status: u16) -> bool {
        self.every_step().any(|step| match &step.kind {
            StepKind::Expect(expect) if let Awaited::Response { statuses, .. } = &expect.selector.awaited => {
                statuses.contains(&StatusRange { low: status, high: status })
            }
            _ => false,
        })
    }

    /// Every step, those inside other steps too, in no particular order.
    pub fn every_step(&self) -> impl Iterator<Item = &Step> {
        let mut waiting: Vec<&Step> = self.given.iter().chain(&self.steps).collect();
        std::iter::from_fn(move || {
            let step = waiting.pop()?;
            match &step.kind {
                StepKind::AnyOrder(branches) => waiting.extend(branches.iter().flatten()),
                StepKind::OneOf { branches, otherwise, .. } => {
                    waiting.extend(branches.iter().chain(otherwise).flatten())
                }
                StepKind::Undo(steps) => waiting.extend(steps),
                _ => {}
            }
            Some(step)
        })
    }
}
