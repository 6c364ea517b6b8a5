//! What the IWF's requests have in common.

use crate::population::{GroupKind, Priority, User};
use crate::reference::iwf::directory::Directory;
use crate::reference::media::CallType;
use crate::wire::body::NewPart;
use crate::wire::mcptt::{Info, Location, ValueForm, content_type};
use crate::wire::sip::{Draft, Header};

pub const SESSION_TYPE: &str = "session-type";
pub const REQUEST_URI: &str = "mcptt-request-uri";
pub const CALLING_USER: &str = "mcptt-calling-user-id";
pub const CALLING_GROUP: &str = "mcptt-calling-group-id";
pub const ASSOCIATED_GROUP: &str = "associated-group-id";
pub const CLIENT: &str = "mcptt-client-id";
pub const EMERGENCY: &str = "emergency-ind";
pub const ALERT: &str = "alert-ind";
pub const PERIL: &str = "imminentperil-ind";
pub const BROADCAST: &str = "broadcast-ind";
pub const ORIGINATED_BY: &str = "originated-by";
pub const ALERT_RECEIVED: &str = "alert-ind-rcvd";
pub const EMERGENCY_RECEIVED: &str = "emergency-ind-rcvd";
pub const NOT_ACKNOWLEDGED: &str = "non-acknowledged-user";

pub const INFO_PACKAGE: &str = "g.3gpp.mcptt-info";
pub const FLOOR_REQUEST_PACKAGE: &str = "g.3gpp.mcptt-floor-request";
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
    /// The indicators and priority of a request for a group call of this urgency. A normal call has none.
    pub fn urgent(urgency: CallType, directory: &Directory) -> Self {
        let content = Self { priority: Some(directory.priority(urgency).clone()), ..Self::default() };
        match urgency {
            CallType::Normal => Self::default(),
            CallType::ImminentPeril => content.with(PERIL, true),
            CallType::Emergency => content.with(EMERGENCY, true).with(ALERT, false),
        }
    }

    /// Adds a user's alert (TS 24.379 6.3.3.1.12).
    pub fn with_alert(self, user: &User, location: Option<NewPart>) -> Self {
        Self { attachment: location, ..self }.with(ALERT, true).with("mc-org", &user.organisation)
    }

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
