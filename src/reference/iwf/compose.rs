//! What the IWF's requests have in common, and where they go.

use super::{CallKey, GroupKey, Iwf, UserKey};
use crate::population::{GroupKind, Id, Priority};
use crate::reference::media::CallType;
use crate::stack::{Dialog, Peer, Transport, TxId, new_request};
use crate::wire::body::NewPart;
use crate::wire::mcptt::{ACCEPT_CONTACT, CONTACT_TAGS, ICSI, Info, Location, ValueForm, content_type};
use crate::wire::sip::{Draft, Header, Method};

pub const SESSION_TYPE: &str = "session-type";
pub const REQUEST_URI: &str = "mcptt-request-uri";
pub const CALLING_USER: &str = "mcptt-calling-user-id";
pub const CALLING_GROUP: &str = "mcptt-calling-group-id";
pub const ASSOCIATED_GROUP: &str = "associated-group-id";
pub const CLIENT: &str = "mcptt-client-id";
pub const EMERGENCY: &str = "emergency-ind";
pub const ALERT: &str = "alert-ind";
pub const PERIL: &str = "imminentperil-ind";
pub const ORIGINATED_BY: &str = "originated-by";
pub const ALERT_RECEIVED: &str = "alert-ind-rcvd";
pub const EMERGENCY_RECEIVED: &str = "emergency-ind-rcvd";
pub const NOT_ACKNOWLEDGED: &str = "non-acknowledged-user";

pub const INFO_PACKAGE: &str = "g.3gpp.mcptt-info";
/// What the user part of an MCPTT session identity begins with.
pub const SESSION_PREFIX: &str = "session-";

/// What a request says, apart from its SDP.
#[derive(Clone, Default)]
pub struct Enclosures {
    pub info: Info,
    pub priority: Option<Priority>,
    pub answer_mode: Option<(Header, &'static str)>,
    /// A location or a presence document.
    pub attachment: Option<NewPart>,
}

impl Enclosures {
    pub fn with(mut self, element: &str, value: impl std::fmt::Display) -> Self {
        self.info.set(element, value);
        self
    }

    pub fn fill(&self, draft: &mut Draft, sdp: Option<String>) {
        if let Some(priority) = &self.priority {
            draft.add(Header::ResourcePriority, priority.as_str());
        }
        if let Some((header, value)) = self.answer_mode {
            draft.add(header, value);
        }
        let sdp = sdp.map(|sdp| NewPart::new(content_type::SDP, sdp));
        let info = (!self.info.is_empty()).then(|| self.info.to_part(ValueForm::Wrapped));
        draft.parts(&[sdp, info, self.attachment.clone()].into_iter().flatten().collect::<Vec<_>>());
    }
}

pub fn session_type(kind: GroupKind) -> &'static str {
    match kind {
        GroupKind::Prearranged => "prearranged",
        GroupKind::Chat => "chat",
    }
}

/// Simulated radios know their area by name only, so they all report the origin.
pub fn radio_location() -> NewPart {
    Location { emergency: true, longitude: 0, latitude: 0 }.to_part()
}

impl Iwf {
    /// The first hop of a new request.
    pub fn server(&self) -> Option<Peer> {
        self.site.server.or(self.last_heard)
    }

    /// The next hop within a dialog. A name that cannot be resolved leaves `known`, the hop of its first request.
    pub(super) fn hop(&self, dialog: &Dialog, known: Peer) -> Peer {
        dialog.next_hop().and_then(|hop| self.site.guard.peer(&hop, known.transport).ok()).unwrap_or(known)
    }

    /// A request from one function to another.
    pub(super) fn service_request(&self, method: Method, from: &Id, to: &Id) -> Draft {
        let mut draft = new_request(method, to, from, to);
        if let Some(route) = &self.site.route {
            draft.add(Header::Route, format_args!("<{route}>"));
        }
        for value in ACCEPT_CONTACT {
            draft.add(Header::AcceptContact, value);
        }
        draft.add(Header::PAssertedService, ICSI).add(Header::PAssertedIdentity, format_args!("<{from}>"));
        draft
    }

    pub(super) fn send_new(&mut self, mut draft: Draft, content: &Enclosures) -> Option<TxId> {
        content.fill(&mut draft, None);
        Some(self.transactions.request(draft, self.server()?, self.now))
    }

    /// A MESSAGE from a group's controlling function to a user's participating function (TS 24.379 6.3.3.1.11, .20).
    pub(super) fn message_user(&mut self, group: GroupKey, user: UserKey, content: Enclosures) {
        let (from, to) = (&self.directory[group].controlling, &self.directory[user]);
        let mut draft = self.service_request(Method::Message, from, &to.participating);
        content.with(REQUEST_URI, &to.id).fill(&mut draft, None);
        if let Some(peer) = self.reach(Some(user), &mut draft) {
            self.transactions.request(draft, peer, self.now);
        }
    }

    pub(super) fn session_contact(&self, call: CallKey, transport: Transport, is_focus: bool) -> String {
        let (host, focus) = (self.host(), if is_focus { ";isfocus" } else { "" });
        format!("<sip:{SESSION_PREFIX}{}@{host}{}>{CONTACT_TAGS}{focus}", call.0, transport.uri_param())
    }

    /// Our `host:port`.
    pub(super) fn host(&self) -> &str {
        &self.site.transactions.sent_by
    }

    /// The Resource-Priority of a group call (TS 24.379 6.3.3.1.19).
    pub(super) fn priority(&self, urgency: CallType) -> &Priority {
        let priorities = &self.directory.population.priority;
        match urgency {
            CallType::Normal => &priorities.normal,
            CallType::ImminentPeril => &priorities.imminent_peril,
            CallType::Emergency => &priorities.emergency,
        }
    }

    /// The indicators and priority of a request for a group call of this urgency. A normal call has none.
    pub(super) fn urgent_content(&self, urgency: CallType) -> Enclosures {
        let content = Enclosures { priority: Some(self.priority(urgency).clone()), ..Enclosures::default() };
        match urgency {
            CallType::Normal => Enclosures::default(),
            CallType::ImminentPeril => content.with(PERIL, true),
            CallType::Emergency => content.with(EMERGENCY, true).with(ALERT, false),
        }
    }

    /// Adds a user's alert (TS 24.379 6.3.3.1.12).
    pub(super) fn with_alert(&self, content: Enclosures, user: UserKey, location: Option<NewPart>) -> Enclosures {
        Enclosures { attachment: location, ..content }
            .with(ALERT, true)
            .with("mc-org", &self.directory[user].organisation)
    }
}
