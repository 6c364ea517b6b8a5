//! What goes wrong with the bench or the case. None of it is held against the device.

use std::io;
use std::net::{IpAddr, SocketAddr};
use std::time::Duration;

use super::peers::Obstacle;
use super::record::{MOST_ENTRIES, MOST_PACKET_BYTES, MOST_PACKETS, MOST_TRACE_BYTES};
use super::steps::{NoScore, UnusableRecording};
use crate::check::{Finding, Severity};
use crate::event::UnopenedMedia;
use crate::lmr::{Action, ControlError, Reply};
use crate::net::{Cause, Refusal};
use crate::population::Period;
use crate::result::Verdict;
use crate::rule::Rule;
use crate::stack::{Peer, digest};
use crate::suite::case::RequestKind;
use crate::wire::floor::TextError;
use crate::wire::mikey;
use crate::wire::protection::{self, KeyId, Stage};

/// Why the steps cannot go on. Parties are given by name.
#[derive(Debug, thiserror::Error)]
pub enum Halt {
    #[error("the run was interrupted")]
    Interrupted,
    #[error(transparent)]
    Case(#[from] BadCase),
    #[error(transparent)]
    Bench(#[from] BrokenBench),
    #[error("cannot reach {0}: {1}")]
    Unreachable(Peer, Cause),
    #[error(transparent)]
    Undecided(#[from] Undecided),
    #[error(transparent)]
    Behind(#[from] FellBehind),
    #[error("LMR control could not `{0}`: {1}")]
    Unsupported(Box<Action>, Reply),
    #[error(transparent)]
    NoScore(#[from] NoScore),
    #[error("no sample was sent since the last `score`")]
    NothingToScore,
}

/// The case asks for what cannot be done.
#[derive(Debug, thiserror::Error)]
pub enum BadCase {
    #[error("the case expects a response, but no request of this party awaits one")]
    NoRequestAwaits,
    #[error("the case answers a request that no step has expected")]
    AnswersUnexpected,
    #[error("`resend` names a step that neither sent a request nor had one answered")]
    NothingToResend,
    #[error("the case sends {kind} in a call that {party} does not have")]
    NoSuchCall { kind: RequestKind, party: String },
    #[error("`{0}` is in no call for which the harness has sent SDP")]
    NoMedia(String),
    #[error("the case revokes a key of `{0}`, and no step has given that group one")]
    NothingToRevoke(String),
    #[error(transparent)]
    FloorField(TextError),
}

#[derive(Debug, thiserror::Error)]
pub enum BrokenBench {
    #[error("cannot open media ports: {0}")]
    OpenPorts(io::Error),
    #[error("cannot watch media ports: {0}")]
    WatchPorts(io::Error),
    #[error("cannot send media to {0}: {1}")]
    SendMedia(SocketAddr, io::Error),
    #[error("{cause}; check `clients.{client}`")]
    Login { client: String, cause: LoginError },
    #[error("{0}; check `network.login`")]
    ServerLogin(digest::DigestError),
    #[error("LMR control could not `{0}`: {1}")]
    LmrReply(Box<Action>, Reply),
    #[error("LMR control could not `{0}`: {1}")]
    LmrControl(Box<Action>, ControlError),
    #[error(transparent)]
    Recording(#[from] UnusableRecording),
    #[error("the harness broke while it was processing speech")]
    SpeechJob,
}

#[derive(Debug, thiserror::Error)]
pub enum LoginError {
    #[error("a password is asked for, and the profile has none")]
    NoPassword,
    #[error("the registrar answers 403 to the password of `{0}`")]
    Refused(String),
    #[error(transparent)]
    Challenge(#[from] digest::DigestError),
}

/// The situation that the case is about cannot be had with this device and profile.
#[derive(Debug, thiserror::Error)]
pub enum Undecided {
    /// By an `inconclusive` step, in the case's words.
    #[error("{0}")]
    Declared(String),
    #[error("the trace reached its limit of {MOST_ENTRIES} messages or {} MiB", MOST_TRACE_BYTES >> 20)]
    TraceFull,
    #[error("the speech reached its limit of {MOST_PACKETS} packets or {} MiB", MOST_PACKET_BYTES >> 20)]
    SpeechFull,
    #[error(transparent)]
    ForeignHost(Refusal),
    #[error("the device gave `{0}` as its address in the call, which the harness cannot send to")]
    UnusableAddress(String),
    #[error("the device answers {0}, and the profile has no password for a server; set `network.login`")]
    Challenged(String),
    #[error("the connection to {0} was reset while a request awaited its response")]
    ConnectionReset(Peer),
    #[error("the device subscribes to group documents, and the harness serves none; set `group-management.serve`")]
    WantsDocuments,
    #[error("the device answers 500, as it may when it is short of resources; run the case again when it is not")]
    Congested,
    #[error("the INVITE was answered before the case could cancel it")]
    TooLateToCancel,
    #[error("the device has given no dialog for the case's next request")]
    NoDialog,
    #[error("the device sent a body with a Content-Encoding, which the harness cannot read; turn its compression off")]
    EncodedBody,
    #[error("the device sent XML that depends on its DTD, which the harness does not process")]
    XmlWithDtd,
    #[error("the device encrypts its XML; turn on `protection.confidentiality` and give its key")]
    UnexpectedEncryption,
    #[error("the device's protected XML cannot be read: {0}; check `protection.keys`")]
    UnreadableXml(Box<protection::Failure>),
    #[error("the device's signature cannot be verified: {0}")]
    UnverifiableSignature(protection::Cause),
    #[error(
        "the device answers \"{} {}\": its key with the ID {key} is not the one in `protection.keys`, or it derives it differently",
        stage.warning().0, stage.warning().1
    )]
    OtherKey { stage: Stage, key: KeyId },
    #[error(
        "the device answers \"{} {}\": it wants protected XML, and `protection` is off in the profile",
        stage.warning().0, stage.warning().1
    )]
    WantsProtection { stage: Stage },
    #[error("the device protects its floor control, under the key ID {0}; turn on `protection.floor-control`")]
    UnexpectedSrtcp(KeyId),
    #[error(
        "a floor message did not come, and the device has not yet shown that it has the SPK with the ID {0}; check the keys in `protection`"
    )]
    SpkUnconfirmed(KeyId),
    #[error("the device's protected media cannot be read: {0}; check the keys in `protection`")]
    UnreadableMedia(Box<UnopenedMedia>),
    #[error("the device's private call offers no key; turn its protection on, or `protection.private-speech` off")]
    NoPck,
    #[error("the key of the device's private call cannot be taken: {0}; check `key-management`")]
    UnreadablePck(Box<mikey::Refusal>),
    #[error(
        "the device answers \"{} {}\"; load the files of `provision --keys`, and check `key-management`",
        mikey::WARNING.0, mikey::WARNING.1
    )]
    RefusedPck,
    #[error("{}", Obstacle::Srtp)]
    SrtpOnly,
    #[error("the media of `{0}` cannot be tested: {1}")]
    MediaBlocked(String, Obstacle),
    #[error("the radio side answered `{0}` with: {1}")]
    RadioAnswer(Box<Action>, Reply),
    #[error("the talker had stopped before the radio was recorded")]
    TalkerHadStopped,
    #[error("a talker of this step has not begun to talk")]
    TalkerHasNotBegun,
    #[error("the speech that {0} was given to play ran out during the step")]
    SpeechRanOut(String),
    #[error("no speech of {0} went to the device, for lack of the floor or of an address")]
    SpeechNeverSent(String),
}

/// The harness was not given the processor for this long.
#[derive(Debug, thiserror::Error)]
pub enum FellBehind {
    #[error("the harness itself fell behind by {}, so the device's timing cannot be judged", Period(*.0))]
    Timing(Duration),
    #[error("the harness itself fell behind by {} ms, so it cannot judge {subject}", by.as_millis())]
    Judging { by: Duration, subject: String },
}

/// Worth a finding, though the steps go on.
#[derive(Debug, thiserror::Error)]
pub enum Caveat {
    #[error("a message from {0} was ignored; if that is the device, add it to `network.allow-hosts`")]
    Stranger(IpAddr),
    #[error("{}", Obstacle::Srtp)]
    SrtpOnly,
    #[error("media: {0}")]
    ForeignMediaHost(Refusal),
}

impl Halt {
    pub(super) fn verdict_and_rule(&self) -> (Verdict, Rule) {
        match self {
            Self::Interrupted | Self::Unsupported(..) | Self::NoScore(_) => (Verdict::NotRun, Rule::BENCH_UNDECIDED),
            Self::Case(_) | Self::Bench(_) => (Verdict::Error, Rule::BENCH_ERROR),
            Self::Unreachable(..) => (Verdict::Error, Rule::BENCH_UNREACHABLE),
            Self::NothingToScore => (Verdict::Error, Rule::BENCH_UNDECIDED),
            Self::Undecided(_) => (Verdict::Inconclusive, Rule::BENCH_UNDECIDED),
            Self::Behind(_) => (Verdict::Inconclusive, Rule::BENCH_OVERLOADED),
        }
    }
}

impl Undecided {
    /// Whether a correct device could also refuse a request because of it, and not only stay silent.
    pub(super) fn explains_a_refusal(&self) -> bool {
        matches!(self, Self::WantsDocuments | Self::Congested)
    }
}

impl FellBehind {
    pub(super) fn judging(subject: impl Into<String>, by: Duration) -> Self {
        Self::Judging { by, subject: subject.into() }
    }
}

impl Caveat {
    pub(super) fn finding(&self) -> Finding {
        let (rule, severity) = match self {
            Self::Stranger(_) => (Rule::BENCH_UNDECIDED, Severity::Warning),
            Self::SrtpOnly => (Rule::SDP_SRTP_ONLY, Severity::Note),
            Self::ForeignMediaHost(_) => (Rule::SDP_FOREIGN_HOST, Severity::Note),
        };
        Finding::new(rule, severity, self.to_string())
    }
}

impl Undecided {
    /// For a rule which says that a body is legal, but beyond the harness.
    pub fn over_unread_body(rule: &Rule) -> Option<Self> {
        if *rule == Rule::SIP_BODY_ENCODED {
            Some(Self::EncodedBody)
        } else {
            (*rule == Rule::XML_DTD).then_some(Self::XmlWithDtd)
        }
    }
}
