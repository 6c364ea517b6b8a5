//! The harness's media plane: floor control and speech in the calls that the SIP agent has described.

mod burst;
mod datagrams;
mod floor;
mod on_demand;
mod place;
mod remote_source;
mod repeats;
mod reports;
mod security;
mod talk;
mod terms;
mod written;

use std::net::{IpAddr, SocketAddr};
use std::time::{Duration, Instant};

use thin_vec::ThinVec;

pub use burst::{Burst, Utterance};
pub use on_demand::MediaOnDemand;
pub use place::Seat;
pub use repeats::Repeats;
pub use security::{MediaReader, has_group_key};
pub use terms::{MediaTerms, Obstacle, coded};

use self::floor::{Conference, FloorClient, call_member};
use self::reports::Reporter;
use self::security::{CallSecurity, KeyScope};
use super::Turn;
use crate::engine::Scene;
use crate::event::LegId;
use crate::net::Channel;
use crate::suite::case::ConfigureFloor;
use crate::suite::cast::PartyId;
use crate::wire::floor::Message;
use crate::wire::rtp::RtpSource;
use crate::wire::rtp::amr::ModeRequest;
use crate::wire::srtp::SpeechKeys;

pub struct MediaPlane<'c> {
    scene: &'c Scene<'c>,
    /// What RTP timestamps count from.
    origin: Instant,
    flows: ThinVec<MediaFlow>,
    conferences: ThinVec<Conference>,
    clients: ThinVec<FloorClient>,
    floor_changes: ThinVec<ConfigureFloor>,
    precedents: written::Precedents,
    bursts: ThinVec<Burst>,
    /// Those that the case has given in place of the profile's, the latest last.
    speech_keys: ThinVec<(KeyScope, SpeechKeys)>,
}

/// The addresses that our SDP gives for one call.
#[derive(Clone, Copy)]
pub struct MediaAddresses {
    pub host: IpAddr,
    pub speech: u16,
    pub floor: u16,
    /// The port above speech is ours too, for RTCP.
    pub has_report_port: bool,
}

pub enum CallChange {
    /// For the first time, or again.
    Described(Box<CallMedia>),
    /// The keys of its speech from now on, as the harness holds them. They may come before the description.
    Keyed(Box<SpeechKeys>),
    /// Whoever is talking goes on, so that a case can show that nothing flows any more.
    Ended,
}

pub struct CallMedia {
    /// Whom the harness plays in the call, and whom the call is with.
    pub party: Option<PartyId>,
    pub target: Option<PartyId>,
    pub is_focus: bool,
    pub own: MediaAddresses,
    pub terms: MediaTerms,
}

/// A call whose media is in use.
struct MediaFlow {
    leg: LegId,
    call: CallMedia,
    life: Life,
    /// The floor control server that the call is part of, where the harness is its focus.
    conference: Option<usize>,
    /// One for each of our talkers.
    sources: Vec<RtpSource>,
    /// The device's latest, which holds until its next.
    mode_request: ModeRequest,
    reporter: Reporter,
    repeats: Repeats,
    /// Floor messages that overtook the answer which opened the call.
    early: Vec<Message>,
    /// Our floor messages that wait for the next one, to share its datagram.
    withheld: ThinVec<u8>,
    security: Option<Box<CallSecurity>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Life {
    Unconfirmed,
    Live,
    Ended,
}

impl MediaAddresses {
    fn on(&self, channel: Channel) -> SocketAddr {
        let port = match channel {
            Channel::Speech => self.speech,
            Channel::Floor => self.floor,
            Channel::Reports => self.speech + u16::from(self.has_report_port),
        };
        SocketAddr::new(self.host, port)
    }
}

impl<'c> MediaPlane<'c> {
    pub fn new(scene: &'c Scene<'c>, origin: Instant) -> Self {
        let (flows, conferences, clients, floor_changes, precedents, bursts, speech_keys) = Default::default();
        Self { scene, origin, flows, conferences, clients, floor_changes, precedents, bursts, speech_keys }
    }

    pub fn is_in_use(&self) -> bool {
        !self.flows.is_empty()
    }

    /// The time as tracks and RTP timestamps count it.
    pub fn clock(&self, at: Instant) -> Duration {
        at.saturating_duration_since(self.origin)
    }

    pub fn on_call(&mut self, leg: LegId, change: CallChange, turn: &mut Turn) {
        match (change, self.flow_mut(leg)) {
            (CallChange::Described(call), Some(flow)) => flow.call = *call,
            (CallChange::Described(call), None) => self.open(leg, *call, turn),
            (CallChange::Keyed(keys), _) => self.set_speech_keys(KeyScope::Call(leg), *keys),
            (CallChange::Ended, Some(flow)) => {
                (flow.life, flow.reporter.due) = (Life::Ended, None);
                if let Some(conference) = flow.conference {
                    self.conferences[conference].server.leave(call_member(leg), turn.now);
                    self.run_floor(turn);
                }
            }
            (CallChange::Ended, None) => {}
        }
    }

    pub(super) fn begin_calls(&mut self, is_confirmed: impl Fn(LegId) -> bool, turn: &mut Turn) {
        while let Some(flow) =
            self.flows.iter_mut().find(|flow| flow.life == Life::Unconfirmed && is_confirmed(flow.leg))
        {
            flow.life = Life::Live;
            flow.reporter.start(turn.now);
            let (leg, early) = (flow.leg, std::mem::take(&mut flow.early));
            self.join_floor(leg, &early, turn);
        }
    }

    pub(super) fn advance(&mut self, turn: &mut Turn) {
        if self.is_in_use() {
            self.send_speech(turn);
            self.send_reports(turn);
            self.clients.iter_mut().for_each(|client| client.participant.advance(turn.now));
            self.conferences.iter_mut().for_each(|conference| conference.server.advance(turn.now));
            self.run_floor(turn);
        }
    }

    pub(super) fn next_deadline(&self) -> Option<Instant> {
        let clients = self.clients.iter().filter_map(|client| client.participant.deadline());
        let servers = self.conferences.iter().filter_map(|conference| conference.server.deadline());
        let reports = self.flows.iter().filter_map(|flow| flow.reporter.due);
        clients.chain(servers).chain(reports).chain(self.bursts.iter().filter_map(Burst::next_frame)).min()
    }

    fn open(&mut self, leg: LegId, call: CallMedia, turn: &mut Turn) {
        let conference = call.is_focus.then(|| self.conference_for(&call));
        let (party, asks_for_floor) = (call.party, conference.is_none() && call.terms.our_floor.implicit_request);
        let (sources, mode_request, reporter, repeats, early) = Default::default();
        self.flows.reserve_exact(1);
        self.flows.push(MediaFlow {
            leg,
            call,
            life: Life::Unconfirmed,
            conference,
            sources,
            mode_request,
            reporter,
            repeats,
            early,
            withheld: ThinVec::new(),
            security: None,
        });
        self.secure_new_call();
        // TS 24.380 14.2.5.
        if asks_for_floor {
            let client = self.client(party, Seat::Wire(leg), turn);
            self.clients[client].participant.pressed_implicitly();
        }
    }

    fn flow(&self, leg: LegId) -> Option<&MediaFlow> {
        self.flows.iter().find(|flow| flow.leg == leg)
    }

    fn flow_mut(&mut self, leg: LegId) -> Option<&mut MediaFlow> {
        self.flows.iter_mut().find(|flow| flow.leg == leg)
    }
}
