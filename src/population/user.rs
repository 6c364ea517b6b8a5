//! MCPTT users and radios.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::{Domains, Home, Id, Limit, Listening, Period, Services};

/// An MCPTT user, or with `home: iwf` a radio.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case", deny_unknown_fields, default)]
pub struct User {
    pub home: Home,
    /// Belongs to the partner MCPTT system.
    pub partner: bool,
    /// The MCPTT ID; by default the user's name in the domain of its home.
    pub id: Id,
    /// The MCPTT client ID; by default a UUID derived from the MCPTT ID.
    pub client: Id,
    /// The index of the user profile that the user's client selects; if none, the server chooses.
    pub profile_index: Option<u8>,
    /// The service identity through which the user is reached; by default that of its system.
    pub participating: Id,
    /// Sent as `mc-org` in the user's alerts.
    pub organisation: String,
    pub may: Rights,
    /// The highest floor priority that the user can have.
    pub floor_priority: u8,
    /// Whom an MCPTT user hears in a dual floor of the IWF; if none, the device chooses.
    pub hears: Option<Listening>,
    /// The longest private call that the user can start.
    pub private_call_limit: Limit,
    /// T4 of a private call that a radio starts; if none, the device chooses. If it has one value for all, give that to
    /// `radio-brief`.
    pub private_hang_time: Option<Period>,
    /// A radio can be called in private.
    pub takes_private_calls: bool,
    /// The only users who may call a radio in private; if none, anybody may.
    pub private_callers: Vec<String>,
    /// May end the emergency of a private call. It is judged only under `private-call-rights`.
    pub ends_private_emergency: bool,
    /// How a private call commences when the caller does not say.
    pub answer_mode: Commencement,
    /// A radio that accepts a manual private or group call with no `answer` action.
    pub answers_by_itself: bool,
    /// Whether a radio acknowledges a group call setup by itself or on an `answer` action. Under `administration`, one
    /// case sets `manual` itself.
    pub acknowledges: Commencement,
    /// A radio signals the setup of a normal group call to its user.
    pub setup_notice: bool,
    /// A radio that cannot be told anything while it transmits.
    pub unstoppable: bool,
    /// The name of the area that the user is in.
    pub area: Option<String>,
    /// What the presence service says of the user.
    pub present: bool,
}

/// A user's rights (TS 24.379 6.3.3.1.13, 6.3.5).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case", deny_unknown_fields, default)]
pub struct Rights {
    /// Make a private call.
    pub private_call: bool,
    /// Make an emergency private call.
    pub emergency_private_call: bool,
    /// Make the callee of a private call answer automatically.
    pub force_answer: bool,
    /// Start a group call.
    pub start_group_call: bool,
    /// Join a group call that is running.
    pub join_group_call: bool,
    /// Raise an emergency alert.
    pub raise_alert: bool,
    /// Cancel an emergency alert.
    pub cancel_alert: bool,
    /// Make an emergency group call.
    pub emergency_group_call: bool,
    /// End a group's emergency.
    pub cancel_group_emergency: bool,
    /// Make an imminent peril call.
    pub imminent_peril_call: bool,
    /// End a group's imminent peril.
    pub cancel_imminent_peril: bool,
    /// Change the settings of groups.
    pub administer: bool,
    /// Learn which members did not acknowledge a call.
    pub see_missing_members: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Commencement {
    Automatic,
    Manual,
}

impl User {
    pub fn is_radio(&self) -> bool {
        self.home == Home::Iwf
    }

    pub(super) fn complete(&mut self, name: &str, domains: &Domains, services: &Services) {
        let (domain, participating) = match self.home {
            Home::Iwf => (&domains.iwf, &services.iwf_participating),
            Home::Mcptt if self.partner => (&domains.partner, &services.partner),
            Home::Mcptt => (&domains.mcptt, &services.participating),
        };
        self.id.complete(name, domain);
        self.participating.or(participating);
        self.participating.complete(name, domain);
        self.client.or(&client_id(&self.id));
    }
}

/// A version 8 UUID (RFC 9562), the same in every run, so that a device can be provisioned with it.
pub fn client_id(user: &Id) -> Id {
    let digest = Sha256::digest(user.as_bytes());
    let bits = digest.iter().take(16).fold(0, |bits, byte| bits << 8 | u128::from(*byte));
    let hex = format!("{:032x}", bits & !(0xF << 76 | 0x3 << 62) | 0x8 << 76 | 0x2 << 62);
    Id::from_checked(format!("urn:uuid:{}-{}-{}-{}-{}", &hex[..8], &hex[8..12], &hex[12..16], &hex[16..20], &hex[20..]))
}

impl Default for User {
    fn default() -> Self {
        Self {
            home: Home::Mcptt,
            partner: false,
            id: Id::default(),
            client: Id::default(),
            profile_index: None,
            participating: Id::default(),
            organisation: "Test Service".to_owned(),
            may: Rights::default(),
            floor_priority: 5,
            hears: None,
            private_call_limit: Limit::After(Period::from_secs(300)),
            private_hang_time: None,
            takes_private_calls: true,
            private_callers: Vec::new(),
            ends_private_emergency: true,
            answer_mode: Commencement::Automatic,
            answers_by_itself: false,
            acknowledges: Commencement::Automatic,
            setup_notice: true,
            unstoppable: false,
            area: None,
            present: true,
        }
    }
}

impl Default for Rights {
    fn default() -> Self {
        Self {
            private_call: true,
            emergency_private_call: false,
            force_answer: false,
            start_group_call: true,
            join_group_call: true,
            raise_alert: false,
            cancel_alert: false,
            emergency_group_call: false,
            cancel_group_emergency: false,
            imminent_peril_call: false,
            cancel_imminent_peril: false,
            administer: false,
            see_missing_members: false,
        }
    }
}
