//! Groups and the conditions under which their calls start and end.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::{Changes, Domains, Home, Id, Limit, Period, Services};

/// A group. Its lists hold the names of users.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case", deny_unknown_fields, default)]
pub struct Group {
    pub home: Home,
    /// The MCPTT group ID; by default the group's name in the domain of its home.
    pub id: Id,
    /// The service identity that hosts the group; by default that of its home.
    pub controlling: Id,
    /// Whether members are invited to a call, or join it by themselves.
    pub kind: GroupKind,
    /// Every call to the group is refused.
    pub disabled: bool,
    /// The users and radios that belong to it.
    pub members: Vec<String>,
    /// Members who are affiliated from the start, for a device without affiliation by PUBLISH or by LMR control. Such
    /// radios can keep a call alive into the next case, unless LMR control has `reset`.
    pub affiliated: Vec<String>,
    /// In a group of the MCPTT system, the one MCPTT ID under which the device affiliates for all its radios. The
    /// harness invites that ID, once.
    pub affiliates_as: Option<Id>,
    /// Members who hear calls and never get the floor.
    pub receive_only: Vec<String>,
    pub allows: Allows,
    /// The most participants in one call.
    pub max_participants: Option<u32>,
    /// No call starts while fewer members than this are affiliated.
    pub minimum_affiliated: u32,
    /// No call starts while one of these members is not affiliated.
    pub must_be_affiliated: Vec<String>,
    /// Members who may subscribe to the group's dynamic data, and to the conference events of its call.
    pub subscribers: Vec<String>,

    /// Members who must acknowledge a call before it starts.
    pub required: Vec<String>,
    /// A required member who is not affiliated is affiliated for the call.
    pub temporary_affiliation: bool,
    /// Affiliated members in this area must acknowledge too.
    pub required_area: Option<String>,
    /// How many members besides the caller must acknowledge.
    pub minimum_to_start: u32,
    /// A member's presence counts as an acknowledgement.
    pub presence_counts: bool,
    /// The conditions apply again when the call's priority changes.
    pub continuation: bool,
    /// TNG1: how long a call waits for acknowledgements.
    pub acknowledgement_timeout: Limit,
    pub on_timeout: OnTimeout,

    /// TNG3: the longest call.
    pub max_duration: Limit,
    /// How long before `max-duration` the participants are warned.
    pub duration_warning: Option<Period>,
    /// T4: the time without speech after which a prearranged call ends.
    pub hang_time: Limit,
    /// TNG2: how long the group stays in emergency.
    pub emergency_time_limit: Limit,
    /// Any of these ends the call. Under `lone-participant` and `administration`, a case sets `last-leaves` itself.
    pub ends_when: Vec<Ending>,
    /// The call ends when someone leaves and fewer participants than this remain.
    pub minimum_to_remain: u32,
    pub on_pre_emption: OnPreEmption,

    /// The encoding name that offers put first, such as `AMR-WB` or `PCMU`.
    pub preferred_codec: String,
    /// Only members in this area can use the group.
    pub area: Option<String>,
    /// Floor requests can wait in a queue.
    pub queueing: bool,
    pub on_override: Override,
    pub override_listening: Listening,
    /// Every floor request displaces the talker.
    pub audio_cut_in: bool,
    /// T3, where the group has its own.
    pub grace: Option<Period>,

    /// The temporary group that this one is part of.
    pub regrouped_into: Option<String>,
    pub called_as: CalledAs,
    pub invite_policy: InvitePolicy,
    /// A `template` only lends its settings to regroups. A `regroup` is not provisioned, and neither is a `regrouped-into` that names it: a MESSAGE creates it.
    pub preconfigured: Option<Preconfigured>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum GroupKind {
    Prearranged,
    Chat,
}

/// What the group permits to users who have the right.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case", deny_unknown_fields, default)]
pub struct Allows {
    /// Emergency calls.
    pub emergency_call: bool,
    /// Imminent peril calls.
    pub imminent_peril_call: bool,
    /// Emergency alerts.
    pub alert: bool,
}

/// What becomes of a call whose acknowledgements do not come in time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum OnTimeout {
    Proceed,
    Abandon,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[expect(clippy::enum_variant_names, reason = "the names are the profile's words")]
pub enum Ending {
    LastLeaves,
    SecondLastLeaves,
    InitiatorLeaves,
}

/// What becomes of a call when a participant is pre-empted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum OnPreEmption {
    Continue,
    End,
}

/// What a floor request of higher priority does to the talker.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Override {
    Revoke,
    DualFloor,
}

/// Whom listening radios hear while two talk at once.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Listening {
    Overriding,
    Overridden,
    Both,
}

/// Which group a caller asks for while this one is regrouped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum CalledAs {
    /// As in TR 24.883.
    Itself,
    /// With this one in `associated-group-id`, as in Release 18 of TS 24.379.
    TemporaryGroup,
}

/// Whom the LMR system's policy lets the IWF invite in the non-controlling role.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum InvitePolicy {
    Affiliated,
    RadiosOnly,
}

/// A group's part in regrouping by MESSAGE (TS 24.379 clause 16).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Preconfigured {
    Template,
    Regroup,
}

impl Group {
    /// The keys whose values are parties.
    pub const PARTY_KEYS: [&str; 7] =
        ["members", "affiliated", "receive-only", "required", "must-be-affiliated", "subscribers", "regrouped-into"];

    /// Every party that these changes to a group mention.
    pub fn parties_in(changes: &mut Changes) -> impl Iterator<Item = &mut String> {
        let values = changes.iter_mut().filter(|(key, _)| Self::PARTY_KEYS.contains(&key.as_str()));
        values
            .flat_map(|(_, value)| match value {
                Value::Array(items) => items.as_mut_slice(),
                single => std::slice::from_mut(single),
            })
            .filter_map(|value| if let Value::String(party) = value { Some(party) } else { None })
    }

    pub fn has_member(&self, name: &str) -> bool {
        self.members.iter().any(|member| member == name)
    }

    /// Whether it exists only from one MESSAGE to another.
    pub fn is_regroup(&self) -> bool {
        self.preconfigured == Some(Preconfigured::Regroup)
    }

    /// The temporary group, if callers ask for that one in place of this.
    pub fn called_through(&self) -> Option<&str> {
        self.regrouped_into.as_deref().filter(|_| self.called_as == CalledAs::TemporaryGroup)
    }

    pub fn user_lists_mut(&mut self) -> [&mut Vec<String>; 6] {
        let Self { members, affiliated, receive_only, required, must_be_affiliated, subscribers, .. } = self;
        [members, affiliated, receive_only, required, must_be_affiliated, subscribers]
    }

    pub(super) fn parties_mut(&mut self) -> impl Iterator<Item = &mut String> {
        let Self {
            members, affiliated, receive_only, required, must_be_affiliated, subscribers, regrouped_into, ..
        } = self;
        [members, affiliated, receive_only, required, must_be_affiliated, subscribers]
            .into_iter()
            .flatten()
            .chain(regrouped_into)
    }

    pub(super) fn complete(&mut self, name: &str, domains: &Domains, services: &Services) {
        self.id.complete(name, domains.of(self.home));
        self.affiliates_as.iter_mut().for_each(|id| id.complete(name, &domains.iwf));
        self.controlling.or(match self.home {
            Home::Iwf => &services.iwf_groups,
            Home::Mcptt => &services.controlling,
        });
        self.controlling.complete(name, domains.of(self.home));
    }
}

impl Default for Group {
    fn default() -> Self {
        Self {
            home: Home::Iwf,
            id: Id::default(),
            controlling: Id::default(),
            kind: GroupKind::Prearranged,
            disabled: false,
            members: Vec::new(),
            affiliated: Vec::new(),
            affiliates_as: None,
            receive_only: Vec::new(),
            allows: Allows::default(),
            max_participants: None,
            minimum_affiliated: 0,
            must_be_affiliated: Vec::new(),
            subscribers: Vec::new(),
            required: Vec::new(),
            temporary_affiliation: false,
            required_area: None,
            minimum_to_start: 0,
            presence_counts: false,
            continuation: false,
            acknowledgement_timeout: Limit::Unlimited,
            on_timeout: OnTimeout::Abandon,
            max_duration: Limit::Unlimited,
            duration_warning: None,
            hang_time: Limit::After(Period::from_secs(30)),
            emergency_time_limit: Limit::Unlimited,
            ends_when: vec![Ending::SecondLastLeaves],
            minimum_to_remain: 0,
            on_pre_emption: OnPreEmption::Continue,
            preferred_codec: "AMR-WB".to_owned(),
            area: None,
            queueing: true,
            on_override: Override::Revoke,
            override_listening: Listening::Overriding,
            audio_cut_in: false,
            grace: None,
            regrouped_into: None,
            called_as: CalledAs::Itself,
            invite_policy: InvitePolicy::Affiliated,
            preconfigured: None,
        }
    }
}

impl Default for Allows {
    fn default() -> Self {
        Self { emergency_call: true, imminent_peril_call: true, alert: true }
    }
}
