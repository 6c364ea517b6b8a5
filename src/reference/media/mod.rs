//! The reference's media plane: SDP, floor control, speech and the radios' air interface.
//!
//! Call control opens a [`Session`] for each call and tells it of legs and radios. Nothing here knows SIP.
//!
//! | The call | The reference |
//! |---|---|
//! | Its own group, or a radio's private call | Is the server. Its radios are members like the clients, who get both talkers of a dual floor unless their `hears` is set. An answer grants an implicit request if the offer has `mc_granted` |
//! | A group of the MCPTT system, or a private call to a radio | Is a participant, for one radio of a leg at a time, and names that radio in User ID. It asks with no more than the negotiated priority, and in its INVITE if the radio calls with its key down |
//! | A regrouped group | Relays as a non-controlling function, with a Track Info reference for each member. A talker keeps the floor when the call is merged or split. Queued requests go to the temporary group in a merge, and are lost in a split |
//!
//! RTP passes untouched between legs with the same codec, is repacked between the AMR-WB layouts, and is transcoded
//! otherwise. A radio's air interface is G.711. An `unstoppable` radio shows `talking` for as long as its key is down
//! and learns of no refusal: the reference gives up the floor for it when revoked, and asks again when the floor is
//! idle.

mod call;
mod control;
mod edge;
mod leg;
mod offer;
mod packer;
mod ports;
mod radio;
mod relay;
mod security;
mod session;
mod speech;
#[cfg(test)]
mod tests;

use std::collections::HashMap;
use std::net::IpAddr;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError, Weak};
use std::time::Duration;

pub use edge::{Coded, MediaCommand, MediaEdge, MediaPassage, MediaWay};
pub use offer::Offer;
pub use packer::Packing;
pub use radio::Radio;
pub use security::Lapse;
pub use session::Session;

use crate::clock::now;
use crate::media_keys::MediaKeyring;
use crate::net::{MediaPorts, Network};
use crate::stack::floor::{self, Hears, MemberKind, Timers};
use crate::wire::floor::Indicator;
use crate::wire::srtp::SpeechKeys;
use ports::PortPool;

#[derive(Clone)]
pub struct MediaSettings {
    pub network: Network,
    pub bind: IpAddr,
    pub announce: IpAddr,
    pub timers: Timers,
    /// Its descriptions have `mc_floor_ssrc`.
    pub multiplexes: bool,
}

/// The IWF's part in the floor control of a call.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Role {
    /// It is the floor control server (TS 29.380 6.3).
    #[default]
    Arbiter,
    /// The MCPTT system is, and the IWF asks it on behalf of the radios.
    Participant,
    /// It is a non-controlling function between its members and a temporary group (TS 24.380 6.5).
    Relay,
    NoFloorControl,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum CallType {
    #[default]
    Normal,
    Emergency,
    ImminentPeril,
}

impl CallType {
    fn indicator(self) -> Indicator {
        match self {
            Self::Normal => Indicator::NORMAL,
            Self::Emergency => Indicator::EMERGENCY,
            Self::ImminentPeril => Indicator::IMMINENT_PERIL,
        }
    }
}

#[derive(Clone, Debug)]
pub struct SessionSettings {
    pub role: Role,
    /// Encoding names, the preferred one first.
    pub codecs: Vec<String>,
    pub queueing: bool,
    /// A request at this priority or above displaces a talker of lower priority.
    pub pre_emptive_priority: u8,
    /// The displaced talker goes on talking.
    pub dual_floor: bool,
    pub radios_hear: Hears,
    /// Every request displaces the talker.
    pub cut_in: bool,
    /// T3, where the call has its own.
    pub grace: Option<Duration>,
    /// No higher `mc_priority` is agreed in an answer.
    pub priority_levels: Option<u8>,
    /// In a broadcast call, the MCPTT ID of the only one who may talk.
    pub broadcaster: Option<String>,
    /// The IWF hosts it for a temporary group, and grants nothing until [`Session::finish_start`].
    pub temporary_group: bool,
    pub hang_time: Option<Duration>,
    pub call_type: CallType,
    pub speech_held: bool,
    /// The ID of the group whose GMK protects the speech, where that is protected.
    pub key_group: Option<String>,
}

impl Default for SessionSettings {
    fn default() -> Self {
        Self {
            role: Role::default(),
            codecs: vec!["AMR-WB".into()],
            queueing: false,
            pre_emptive_priority: 10,
            dual_floor: false,
            radios_hear: Hears::default(),
            cut_in: false,
            grace: None,
            priority_levels: None,
            broadcaster: None,
            temporary_group: false,
            hang_time: None,
            call_type: CallType::default(),
            speech_held: false,
            key_group: None,
        }
    }
}

impl SessionSettings {
    /// For the messages of the IWF as floor control server.
    fn server_indicator(&self) -> Indicator {
        let kind = match (&self.broadcaster, self.call_type) {
            (Some(_), CallType::Normal) => Indicator::BROADCAST,
            (Some(_), urgent) => Indicator::BROADCAST | urgent.indicator(),
            (None, call_type) => call_type.indicator(),
        };
        kind | if self.temporary_group { Indicator::TEMPORARY_GROUP } else { Indicator::NONE }
    }

    /// The member as this call treats it: in a broadcast all but one can only listen.
    fn seated(&self, member: floor::Member) -> floor::Member {
        let only_listens = self.broadcaster.as_ref().is_some_and(|broadcaster| *broadcaster != member.user);
        floor::Member { receive_only: member.receive_only || only_listens, ..member }
    }
}

/// A user in a call, on a leg or on a radio.
#[derive(Clone, Debug)]
pub struct Member {
    /// The MCPTT ID.
    pub id: String,
    /// The highest floor priority that the user may ask for.
    pub priority: u8,
    pub receive_only: bool,
    /// What a leg gets in a dual floor. With both talkers, a client mixes or chooses for itself.
    pub hears: Hears,
    pub kind: MemberKind,
}

impl Member {
    pub fn new(id: impl Into<String>) -> Self {
        Self { id: id.into(), priority: 1, receive_only: false, hears: Hears::Both, kind: MemberKind::Client }
    }

    /// A temporary group's constituent group, whose own function limits its users' priorities.
    pub fn constituent(id: impl Into<String>) -> Self {
        Self { priority: leg::HIGHEST_OFFERED, kind: MemberKind::Constituent, ..Self::new(id) }
    }
}

/// Who is at the far end of a leg.
#[derive(Clone, Debug)]
pub enum Peer {
    Member(Member),
    /// The controlling function, with the MCPTT ID of the group, or of the other user in a private call.
    Controller(String),
}

impl Peer {
    fn id(&self) -> &str {
        match self {
            Self::Member(Member { id, .. }) | Self::Controller(id) => id,
        }
    }
}

/// Names a leg within its session.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct MediaLegId(u32);

#[derive(Debug, thiserror::Error)]
pub enum MediaError {
    #[error("the media description is not acceptable: {0}")]
    Unacceptable(&'static str),
    #[error("no media ports: {0}")]
    NoPorts(#[from] std::io::Error),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MediaEvent {
    /// The key that was given to [`Media::open`].
    pub call: u64,
    pub kind: MediaEventKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MediaEventKind {
    /// The hang time has passed with nobody talking.
    Inactive,
    /// The floor has become idle.
    BurstEnded,
}

/// The media plane of one IWF. It must be used inside a tokio runtime.
#[derive(Clone)]
pub struct Media(Arc<Plane>);

struct Plane {
    multiplexes: bool,
    timers: Timers,
    ports: Arc<PortPool>,
    radios: Mutex<HashMap<String, Arc<Radio>>>,
    edge: OnceLock<Arc<dyn MediaEdge>>,
    keyring: OnceLock<MediaKeyring>,
    /// By group ID, in place of those in the keyring.
    group_keys: Mutex<HashMap<String, SpeechKeys>>,
    /// By MCPTT ID, for the edge alone.
    latest_legs: Mutex<HashMap<String, (Weak<session::SharedCall>, MediaLegId)>>,
    events: Box<dyn Fn(MediaEvent) + Send + Sync>,
}

impl Media {
    /// `events` must not call back into a session.
    pub fn new(settings: MediaSettings, events: impl Fn(MediaEvent) + Send + Sync + 'static) -> Self {
        Self(Arc::new(Plane {
            multiplexes: settings.multiplexes,
            timers: settings.timers,
            ports: PortPool::new(MediaPorts::new(settings.network, settings.bind, settings.announce, None)),
            radios: Mutex::default(),
            edge: OnceLock::new(),
            keyring: OnceLock::new(),
            group_keys: Mutex::default(),
            latest_legs: Mutex::default(),
            events: Box::new(events),
        }))
    }

    /// Only the first edge counts.
    pub fn set_edge(&self, edge: Arc<dyn MediaEdge>) {
        self.0.edge.get_or_init(|| edge);
    }

    /// Turns media protection on. Only the first keyring counts.
    pub fn set_keyring(&self, keyring: MediaKeyring) {
        self.0.keyring.get_or_init(|| keyring);
    }

    pub fn has_keys(&self) -> bool {
        self.0.keyring.get().is_some()
    }

    /// For the running and later calls that the GMK of the group with this ID protects.
    pub fn set_group_keys(&self, group: &str, keys: SpeechKeys) {
        lock(&self.0.group_keys).insert(group.to_owned(), keys);
    }

    pub fn open(&self, call: u64, settings: SessionSettings) -> Session {
        Session::open(self.clone(), call, settings)
    }

    /// The radio of a user that call control knows.
    pub fn radio(&self, id: &str) -> Arc<Radio> {
        let mut radios = lock(&self.0.radios);
        match radios.get(id) {
            Some(radio) => radio.clone(),
            None => radios.entry(id.to_owned()).or_insert(Radio::new(id)).clone(),
        }
    }

    /// The radio lets go of its button, and stops playing and recording.
    pub fn reset_radio(&self, id: &str) {
        let radio = lock(&self.0.radios).get(id).cloned();
        if let Some(radio) = radio {
            radio.reset();
        }
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
