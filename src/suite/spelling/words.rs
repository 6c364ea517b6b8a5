//! The usual words of open sets. Others are legal, so only a near miss of one of these draws a warning.

use crate::wire::mcptt::{ICSI, ICSI_TAG, MCPTT_TAG, content_type};
use crate::wire::sip::Header;

pub const METHODS: &[&str] = &[
    "INVITE",
    "re-INVITE",
    "ACK",
    "BYE",
    "CANCEL",
    "OPTIONS",
    "REGISTER",
    "PRACK",
    "UPDATE",
    "INFO",
    "MESSAGE",
    "SUBSCRIBE",
    "NOTIFY",
    "PUBLISH",
    "REFER",
];

pub const CONTENT_TYPES: &[&str] = &[
    content_type::SDP,
    content_type::INFO,
    content_type::LOCATION,
    content_type::RESOURCE_LISTS,
    content_type::PIDF,
    content_type::FILTER,
    content_type::CONFERENCE_INFO,
    content_type::SIGNED,
    "application/poc-settings+xml",
    "application/xcap-diff+xml",
    "application/vnd.3gpp.mcptt-floor-request+xml",
    "application/vnd.3gpp.mcptt-affiliation-command+xml",
    "application/vnd.3gpp.mcptt-regroup+xml",
    "application/mikey",
    "application/xml",
    "multipart/mixed",
    "text/plain",
];

pub const HEADER_PARAMETERS: &[&str] = &[
    MCPTT_TAG,
    ICSI_TAG,
    "isfocus",
    "require",
    "explicit",
    "refresher",
    "expires",
    "reason",
    "retry-after",
    "cause",
    "tag",
    "branch",
    "rport",
    "received",
    "boundary",
    "handling",
];

pub const CODECS: &[&str] = &["AMR-WB", "AMR", "EVS", "PCMU", "PCMA", "telephone-event"];
pub const MEDIA_PROTOCOLS: &[&str] = &["RTP/AVP", "RTP/AVPF", "RTP/SAVP", "RTP/SAVPF", "udp"];
pub const FLOOR_FLAGS: &[&str] = &["mc_queueing", "mc_granted", "mc_implicit_request"];
pub const FLOOR_NUMBERS: &[&str] = &["mc_priority", "mc_ssrc", "mc_floor_ssrc"];

/// The names in a presence document, as a path gives them.
pub const PRESENCE_NAMES: &[&str] = &[
    "presence",
    "tuple",
    "status",
    "pres:affiliation",
    "pres:p-id",
    "@entity",
    "@id",
    "@group",
    "@client",
    "@status",
    "@expires",
];

/// Those in mcptt-info, besides its elements.
pub const INFO_NAMES: &[&str] =
    &["mcpttinfo", "mcptt-Params", "anyExt", "mcpttURI", "mcpttString", "mcpttBoolean", "@type"];

pub fn of_info_element(name: &str) -> &'static [&'static str] {
    match name {
        "session-type" => &["chat", "prearranged", "private", "first-to-answer", "ambient-listening", "adhoc"],
        "floor-state" => &["floor-idle", "floor-taken"],
        _ => &[],
    }
}

/// For a header whose standard allows extensions that MCPTT has none of.
pub fn all_of_header(header: Header) -> &'static [&'static str] {
    match header {
        Header::AnswerMode | Header::PrivAnswerMode => &["Auto", "Manual"],
        Header::PAnswerState => &["Confirmed", "Unconfirmed"],
        Header::SubscriptionState => &["active", "pending", "terminated"],
        _ => &[],
    }
}

pub fn some_of_header(header: Header) -> &'static [&'static str] {
    match header {
        Header::Require | Header::Supported | Header::Unsupported | Header::ProxyRequire => {
            &["timer", "100rel", "tdialog", "norefersub", "explicitsub", "nosub", "replaces", "resource-priority"]
        }
        Header::Event | Header::AllowEvents => &["presence", "conference", "poc-settings", "xcap-diff", "refer"],
        Header::InfoPackage | Header::RecvInfo => &["g.3gpp.mcptt-info", "g.3gpp.mcptt-floor-request"],
        Header::PAssertedService | Header::PPreferredService => &[ICSI],
        Header::Allow => METHODS,
        _ => &[],
    }
}
