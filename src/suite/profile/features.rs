//! What a device claims to support.

use std::fmt;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

macro_rules! features {
    ($($variant:ident $name:literal $meaning:literal)*) => {
        /// A capability that cases can ask for in `needs`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, JsonSchema)]
        pub enum Feature {
            $(#[doc = $meaning] #[serde(rename = $name)] $variant,)*
        }

        impl Feature {
            pub const ALL: &[Feature] = &[$(Self::$variant),*];

            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }

            pub fn meaning(self) -> &'static str {
                match self {
                    $(Self::$variant => $meaning,)*
                }
            }
        }
    };
}

features! {
    ControllingRole "controlling-role" "Hosts calls of its own groups, and private calls from its radios"
    ParticipatingRole "participating-role" "Brings its radios into calls that the MCPTT system hosts"
    NonControllingRole "non-controlling-role" "Joins a regrouped group of its own to a temporary group"
    ServerProcedures "server-procedures" "Follows TS 24.379 as an MCPTT server does, also where that binds an IWF only by analogy"
    PrivateCall "private-call" "Private calls between MCPTT users and radios"
    PrivateCallWithoutFloor "private-call-without-floor" "Private calls without floor control"
    ManualCommencement "manual-commencement" "Private calls that ring until they are accepted"
    ForcedAnswer "forced-answer" "A caller with the right can force an automatic answer"
    EmergencyPrivateCall "emergency-private-call" "Emergency private calls"
    LastingPrivateEmergency "lasting-private-emergency" "The emergency state of two users outlasts their private call"
    PrivateCallRights "private-call-rights" "Is told who may call each radio in private, and who may end a private emergency"
    PrivateHangTime "private-hang-time" "Is told the hang time of a radio's private call"
    PartnerSystem "partner-system" "Reaches users of an MCPTT system in another domain"
    Affiliation "affiliation" "Affiliation by PUBLISH and SUBSCRIBE"
    AffiliationStatus "affiliation-status" "Subscribes to the status of its radios' affiliations in the MCPTT system"
    ImplicitAffiliation "implicit-affiliation" "A radio that is not affiliated can raise an emergency or join a chat group of the MCPTT system"
    SharedAffiliation "shared-affiliation" "Can affiliate under one ID for all its radios, from the first that comes until the last has left"
    ChatGroup "chat-group" "Chat groups"
    LateEntry "late-entry" "Members can enter a call that is running"
    Rejoin "rejoin" "A member can enter a running call by its session identity"
    LoneParticipant "lone-participant" "A group call can go on for one participant alone"
    EmergencyAlert "emergency-alert" "Emergency alerts and their cancellation"
    EmergencyCall "emergency-call" "Emergency group calls"
    SeparateAlert "separate-alert" "A radio can raise and end an emergency without an alert, and end an alert alone"
    RadioLocation "radio-location" "Its radios give their location with an alert"
    PriorityDisplay "priority-display" "Its radios follow and show the alerts and the priority state of the MCPTT system's groups"
    EmergencyCancelRight "emergency-cancel-right" "Any user or radio can be given the right to end a group's emergency"
    ImminentPeril "imminent-peril" "Imminent peril group calls"
    EmergencyTimer "emergency-timer" "An emergency time limit for one group alone"
    AcknowledgedSetup "acknowledged-setup" "Group calls wait for a minimum number of members, or for certain ones"
    RequiredMembers "required-members" "Group calls wait for named members, with a timeout"
    HeldAnswer "held-answer" "While a group call waits for members, its caller is not answered"
    RefusalAsTimeout "refusal-as-timeout" "A required member's refusal has the effect that the group sets for its timeout"
    MediaBuffering "media-buffering" "Buffers speech, and so answers a group call before any member has; for a temporary group, only on a member's unconfirmed 18x"
    Speech "speech" "Carries speech between MCPTT users and radios. Every case with a `talk` or `hear` step needs it"
    FloorControl "floor-control" "Floor control"
    FloorQueueing "floor-queueing" "Floor requests can be queued"
    DualFloor "dual-floor" "An overridden radio can go on talking"
    FloorPreEmption "floor-pre-emption" "A floor request of pre-emptive priority revokes the talker"
    ReceiveOnly "receive-only" "Members of a group can be receive-only"
    MediaSecurity "media-security" "Can protect speech and floor control with SRTP and SRTCP"
    GroupKeySubscription "group-key-subscription" "Takes GMKs by subscribing to a group's key document"
    DualFloorListening "dual-floor-listening" "Can be told whom each MCPTT user hears in a dual floor"
    BroadcastCall "broadcast-call" "Broadcast group calls"
    SystemCall "system-call" "System calls"
    TemporaryGroupHost "temporary-group-host" "Hosts a temporary group whose constituent groups are elsewhere"
    RegroupingInCall "regrouping-in-call" "Merges a running call into a temporary group's call, and splits it off again"
    RegroupedRequiredMembers "regrouped-required-members" "A group with required members can be part of a temporary group"
    RegroupedChatGroup "regrouped-chat-group" "A chat group can be part of a temporary group"
    PreconfiguredRegroup "preconfigured-regroup" "A MESSAGE can put its groups and radios into a regroup of the MCPTT system"
    PreconfiguredRegroupHost "preconfigured-regroup-host" "Creates and hosts a regroup of groups or users that a MESSAGE asks for"
    AudioCutIn "audio-cut-in" "A group can be set up so that each floor request cuts in"
    GroupGrace "group-grace" "A group can have a grace time T3 that is longer than T1"
    OffersImplicitRequest "offers-implicit-request" "Its INVITE for a radio can ask for the floor, by `mc_implicit_request`"
    OffersGranted "offers-granted" "Its offers have `mc_granted`, so that the answer can grant the floor"
    AnswersGranted "answers-granted" "Its answer can grant an implicit request, by `mc_granted`"
    FloorMultiplexing "floor-multiplexing" "Multiplexes floor control, and so gives `mc_floor_ssrc`"
    RtcpReports "rtcp-reports" "Sends RTCP reports on its speech streams, also while it only listens"
    XmlProtection "xml-protection" "XML confidentiality and integrity under the SPK"
    TemporaryAffiliation "temporary-affiliation" "Affiliates a required member for one call"
    AreaAcknowledgement "area-acknowledgement" "Group calls wait for the members in an area"
    Presence "presence" "Presence can stand in for an acknowledgement"
    LastingGroupPriority "lasting-group-priority" "A group's emergency outlasts its call"
    LastingImminentPeril "lasting-imminent-peril" "A group's imminent peril outlasts its call"
    SeveralClients "several-clients" "Takes client IDs that it is not provisioned with, and keeps an affiliation for each"
    CallRestrictions "call-restrictions" "A user can be barred from joining calls, and a group from emergencies, imminent peril and alerts"
    AttendanceRules "attendance-rules" "A group can demand affiliations, and a minimum number as well as required members"
    ParticipantLimit "participant-limit" "A group can limit the participants of its call"
    GroupDynamicData "group-dynamic-data" "Tells subscribers who is affiliated to a group"
    ConferenceEvents "conference-events" "Tells subscribers who is in a group's call, by the conference event package"
    Continuation "continuation" "Applies the setup conditions again during a call"
    Conversion "conversion" "A radio can stop waiting for acknowledgements"
    CallNotices "call-notices" "Tells radios of call setup, missing members and time limits"
    Administration "administration" "Settings can be changed while the device runs"
    PreEmption "pre-emption" "Removes participants for lack of capacity"
    Congestion "congestion" "Refuses calls when congested"
    GroupArea "group-area" "Confines a group to an area"
    ClientAccess "client-access" "Includes an MCPTT server that clients register with"
    TokenCheck "token-check" "That server checks access tokens; on a bench it may be set to take any"
}

impl Feature {
    /// `features: all` has stood in profiles since version 0.1.0, whose sheet asked a device for none of these.
    pub const NOT_IN_ALL: &[Feature] = &[
        Self::ServerProcedures,
        Self::AffiliationStatus,
        Self::ImplicitAffiliation,
        Self::SharedAffiliation,
        Self::SeparateAlert,
        Self::PriorityDisplay,
        Self::RadioLocation,
        Self::PrivateCallRights,
        Self::PrivateHangTime,
        Self::SeveralClients,
        Self::CallRestrictions,
        Self::AttendanceRules,
        Self::ParticipantLimit,
        Self::GroupDynamicData,
        Self::ConferenceEvents,
        Self::DualFloorListening,
        Self::BroadcastCall,
        Self::SystemCall,
        Self::TemporaryGroupHost,
        Self::RegroupingInCall,
        Self::RegroupedRequiredMembers,
        Self::RegroupedChatGroup,
        Self::PreconfiguredRegroup,
        Self::PreconfiguredRegroupHost,
        Self::AudioCutIn,
        Self::GroupGrace,
        Self::OffersImplicitRequest,
        Self::OffersGranted,
        Self::AnswersGranted,
        Self::FloorMultiplexing,
        Self::RtcpReports,
        Self::GroupKeySubscription,
    ];
}

impl fmt::Display for Feature {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
