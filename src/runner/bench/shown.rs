//! What a device has shown of its bench in the cases so far.

use std::collections::{HashMap, HashSet};
use std::fmt;

use super::BenchFault;
use crate::engine::Rig;
use crate::event::refusal_text;
use crate::population::{Home, lookup_key};
use crate::result::{CaseResult, Direction, TraceEntry, TraceKind};
use crate::suite::case::RequestKind;
use crate::suite::cast::Cast;
use crate::wire::mcptt::Info;
use crate::wire::sdp::Sdp;
use crate::wire::sip::{Header, Message, Method};
use crate::wire::srtp::named_spk;

/// These are the warnings of TS 24.379 4.4.2 that tell of provisioning.
const UNKNOWN_USER: u16 = 141;
const UNKNOWN_GROUP: [u16; 3] = [113, 114, 163];
const NO_ROUTE: [u16; 4] = [142, 145, 179, 180];
const NOT_A_MEMBER: u16 = 116;
const NOT_AFFILIATED: u16 = 120;

/// How a request of the device finds the harness.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Way {
    /// By the address that the device is provisioned with.
    NextHop,
    /// By the address that the harness gave in a dialog.
    Contact,
}

/// Something that only a working bench lets a device do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sign {
    Request(Way),
    /// It has made or accepted an offer of speech without SRTP, or with the profile's keys.
    PlainMedia,
    /// It has described speech with SRTP alone, for which the profile has no key.
    SecureMedia,
    /// It has sent floor control as SRTCP.
    SecureFloor,
}

/// A part of the provisioning, with parties by name.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Acquaintance {
    Service(String),
    Party(String),
    Member { user: String, group: String },
}

/// It grows only by what the harness itself has sent, so a device cannot fill it.
#[derive(Default)]
pub struct Shown {
    signs: HashSet<Sign>,
    known: HashSet<Acquaintance>,
}

impl Way {
    pub const ALL: [Self; 2] = [Self::NextHop, Self::Contact];

    pub(super) fn of(kind: &RequestKind) -> Self {
        use Method::{Ack, Bye, Info, Notify, Prack, Update};
        match kind {
            RequestKind::ReInvite | RequestKind::Method(Ack | Bye | Info | Notify | Prack | Update) => Self::Contact,
            RequestKind::Method(_) => Self::NextHop,
        }
    }
}

impl Shown {
    pub fn has(&self, sign: Sign) -> bool {
        self.signs.contains(&sign)
    }

    /// Whether it has accepted a request that names a party.
    pub fn knows_anyone(&self) -> bool {
        !self.known.is_empty()
    }

    /// From a case that had this cast, which may be a copy from the pool.
    pub fn learn(&mut self, result: &CaseResult, cast: &Cast, rig: &Rig) {
        let floor = result
            .trace
            .iter()
            .filter(|entry| (entry.kind, entry.direction) == (TraceKind::Floor, Direction::Received));
        self.signs.extend(floor.filter_map(|entry| named_spk(&entry.bytes)).map(|_| Sign::SecureFloor));
        let (protection, mut private_calls) = (&rig.wiring.profile.protection, HashSet::new());
        let (mut asked, mut invitations) = (HashMap::new(), HashSet::new());
        for (&TraceEntry { direction, .. }, message) in result.exchanged() {
            let branch = message.branch().unwrap_or_default().to_owned();
            let call_id = message.call_id().unwrap_or_default();
            let is_invite = message.method() == Some(&Method::Invite);
            if is_invite && info_of(&message, direction, rig).get("session-type") == Some("private") {
                private_calls.insert(call_id.to_owned());
            }
            let has_keys = if private_calls.contains(call_id) { protection.private_speech } else { protection.speech };
            match Sdp::of(&message).filter(|_| direction == Direction::Received) {
                Some(sdp) if sdp.needs_other_keys(has_keys) => drop(self.signs.insert(Sign::SecureMedia)),
                Some(sdp) if sdp.usable_speech(has_keys).is_some() && message.status() < Some(300) => {
                    self.signs.insert(Sign::PlainMedia);
                }
                _ => {}
            }
            match (direction, message.method(), message.to_tag()) {
                (Direction::Sent, Some(_), None) => drop(asked.insert(branch, message)),
                (Direction::Sent, ..) => {}
                (_, Some(_), None) => {
                    self.signs.insert(Sign::Request(Way::NextHop));
                    invitations.insert(branch);
                }
                // The ACK of a refusal goes the way of its INVITE.
                (_, Some(Method::Ack), _) if invitations.contains(&branch) => {}
                (_, Some(_), _) => drop(self.signs.insert(Sign::Request(Way::Contact))),
                (_, None, _) if matches!(message.status(), Some(101..300)) => {
                    self.known.extend(asked.get(&branch).into_iter().flat_map(|request| named(request, cast, rig)));
                }
                (_, None, _) => {}
            }
        }
    }

    /// What the refusal says is missing, if the profile has it and no accepted request has shown it.
    pub(super) fn not_provisioned(
        &self,
        (request, refusal): &(Message, Message),
        result: &CaseResult,
        cast: &Cast,
        rig: &Rig,
    ) -> Option<BenchFault> {
        let warns = |numbers: &[u16]| {
            refusal.warnings().filter_map(|warning| warning.mcptt_number()).any(|number| numbers.contains(&number))
        };
        let has_core = rig.wiring.profile.network.sip_core.is_some();
        let is_meant = |acquaintance: &Acquaintance| match acquaintance {
            Acquaintance::Member { user, group } => {
                let is_always_affiliated = cast.population.groups[group].affiliated.contains(user);
                warns(&[NOT_A_MEMBER]) || warns(&[NOT_AFFILIATED]) && is_always_affiliated
            }
            Acquaintance::Party(name) if warns(&[UNKNOWN_USER]) => cast.population.users.contains_key(name),
            Acquaintance::Party(name) if warns(&UNKNOWN_GROUP) => cast.population.groups.contains_key(name),
            _ if warns(&[UNKNOWN_USER]) || warns(&UNKNOWN_GROUP) => false,
            // A SIP core may have no route to it, but the device has to know an address that it gave.
            Acquaintance::Service(uri) if !has_core && has_given(result, uri) => false,
            _ => matches!(refusal.status(), Some(404 | 604)) || warns(&NO_ROUTE),
        };
        let unknown =
            named(request, cast, rig).into_iter().find(|named| is_meant(named) && !self.known.contains(named))?;
        Some(BenchFault::NotProvisioned { said: refusal_text(refusal), unknown })
    }
}

/// Whether it is how a device refuses a user, a group or a member that it does not have.
pub fn tells_of_provisioning(refusal: &Message) -> bool {
    let mut numbers = refusal.warnings().filter_map(|warning| warning.mcptt_number());
    let telling = [&[UNKNOWN_USER, NOT_A_MEMBER][..], &UNKNOWN_GROUP, &NO_ROUTE].concat();
    matches!(refusal.status(), Some(404 | 604)) || numbers.any(|number| telling.contains(&number))
}

/// What the device has to know in order to accept the request, the likeliest to be missing first. Nothing, if it is
/// for someone whom the profile does not have either.
fn named(request: &Message, cast: &Cast, rig: &Rig) -> Vec<Acquaintance> {
    let (info, population) = (info_of(request, Direction::Sent, rig), &cast.population);
    let name = |element| population.name_of(info.get(element)?).map(str::to_owned);
    let Some(target) = name("mcptt-request-uri") else { return Vec::new() };
    let caller = name("mcptt-calling-user-id");
    let is_member = |user: &String| population.groups.get(&target).is_some_and(|group| group.has_member(user));
    let member = caller.clone().filter(is_member).map(|user| Acquaintance::Member { user, group: target.clone() });
    let parties = [Some(target), name("mcptt-calling-group-id"), caller].into_iter().flatten();
    let service = request.request_uri().map(|uri| Acquaintance::Service(lookup_key(uri)));
    parties.map(Acquaintance::Party).chain(member).chain(service).collect()
}

/// Whether the URI, such as a session identity, was the device's Contact in this case.
fn has_given(result: &CaseResult, key: &str) -> bool {
    let mut of_dialogs = received(result).filter(|message| message.status() < Some(300));
    of_dialogs.any(|message| message.address(Header::Contact).is_some_and(|given| lookup_key(given.uri) == key))
}

/// Decrypted, and empty if the message has none.
fn info_of(message: &Message, direction: Direction, rig: &Rig) -> Info {
    let sender = if direction == Direction::Sent { Home::Mcptt } else { Home::Iwf };
    let opened = rig.wiring.keyring.as_ref().map(|keyring| keyring.open(message, sender).plain);
    Info::of(opened.as_ref().unwrap_or(message)).unwrap_or_default()
}

pub fn received(result: &CaseResult) -> impl DoubleEndedIterator<Item = Message> {
    result.exchanged().filter(|(entry, _)| entry.direction == Direction::Received).map(|(_, message)| message)
}

impl fmt::Display for Acquaintance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Service(uri) => write!(f, "the service {uri}"),
            Self::Party(name) => write!(f, "`{name}`"),
            Self::Member { user, group } => write!(f, "`{user}` as a member of `{group}`"),
        }
    }
}
