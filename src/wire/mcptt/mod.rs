//! The names and XML bodies of MCPTT call control (TS 24.379).

mod affiliation;
mod info;
mod info_elements;
mod location;
pub mod resource_list;
#[cfg(test)]
mod tests;

pub use affiliation::{Affiliation, Presence, Tuple};
pub use info::{Info, ValueForm};
pub use info_elements::{INFO_ELEMENTS, InfoElement, Kind, info_element};
pub use location::Location;

use super::sip::{Header, Message, Params, grammar};

pub const ICSI: &str = "urn:urn-7:3gpp-service.ims.icsi.mcptt";
pub const MCPTT_TAG: &str = "+g.3gpp.mcptt";
pub const ICSI_TAG: &str = "+g.3gpp.icsi-ref";
/// What follows the address in a Contact.
pub const CONTACT_TAGS: &str = ";+g.3gpp.mcptt;+g.3gpp.icsi-ref=\"urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt\"";
/// The two Accept-Contact values of a request.
pub const ACCEPT_CONTACT: [&str; 2] = [
    "*;+g.3gpp.mcptt;require;explicit",
    "*;+g.3gpp.icsi-ref=\"urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt\";require;explicit",
];

pub mod content_type {
    pub const SDP: &str = crate::wire::sdp::CONTENT_TYPE;
    pub const INFO: &str = "application/vnd.3gpp.mcptt-info+xml";
    pub const LOCATION: &str = "application/vnd.3gpp.mcptt-location-info+xml";
    pub const RESOURCE_LISTS: &str = "application/resource-lists+xml";
    pub const PIDF: &str = "application/pidf+xml";
    pub const FILTER: &str = "application/simple-filter+xml";
    pub const CONFERENCE_INFO: &str = "application/conference-info+xml";
    pub const FLOOR_REQUEST: &str = "application/vnd.3gpp.mcptt-floor-request+xml";
    pub const SIGNED: &str = "application/vnd.3gpp.mcptt-signed+xml";
}

pub mod namespace {
    pub const INFO: &str = "urn:3gpp:ns:mcpttInfo:1.0";
    pub const LOCATION: &str = "urn:3gpp:ns:mcpttLocationInfo:1.0";
    pub const RESOURCE_LISTS: &str = "urn:ietf:params:xml:ns:resource-lists";
    pub const PIDF: &str = "urn:ietf:params:xml:ns:pidf";
    pub const PRESENCE_INFO: &str = "urn:3gpp:ns:mcpttPresInfo:1.0";
    pub const FILTER: &str = "urn:ietf:params:xml:ns:simple-filter";
    pub const CONFERENCE_INFO: &str = "urn:ietf:params:xml:ns:conference-info";
    pub const SIGNED: &str = "urn:3gpp:ns:mcpttSignedDoc:1.0";
    pub const XML_ENC: &str = "http://www.w3.org/2001/04/xmlenc#";
    pub const XML_DSIG: &str = "http://www.w3.org/2000/09/xmldsig#";
}

/// A kind of XML body, and the root element that it has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BodyKind {
    pub content_type: &'static str,
    pub namespace: &'static str,
    pub root: &'static str,
}

pub const BODY_KINDS: [BodyKind; 6] = [
    BodyKind { content_type: content_type::INFO, namespace: namespace::INFO, root: "mcpttinfo" },
    BodyKind { content_type: content_type::LOCATION, namespace: namespace::LOCATION, root: "location-info" },
    BodyKind {
        content_type: content_type::RESOURCE_LISTS,
        namespace: namespace::RESOURCE_LISTS,
        root: "resource-lists",
    },
    BodyKind { content_type: content_type::PIDF, namespace: namespace::PIDF, root: "presence" },
    BodyKind {
        content_type: content_type::CONFERENCE_INFO,
        namespace: namespace::CONFERENCE_INFO,
        root: "conference-info",
    },
    BodyKind { content_type: content_type::SIGNED, namespace: namespace::SIGNED, root: "signatures" },
];

pub fn body_kind(media_type: &str) -> Option<BodyKind> {
    BODY_KINDS.into_iter().find(|kind| kind.content_type.eq_ignore_ascii_case(media_type))
}

/// Whether some value of Accept-Contact or Contact has the MCPTT feature tag.
pub fn has_mcptt_tag(message: &Message, header: Header) -> bool {
    params(message, header).any(|params| params.has(MCPTT_TAG))
}

/// Whether some value of Accept-Contact or Contact lists the MCPTT service identifier.
pub fn has_icsi_tag(message: &Message, header: Header) -> bool {
    params(message, header).any(|params| params.has_feature(ICSI_TAG, ICSI))
}

/// Whether some value of this header has a parameter, as any feature tag is.
pub fn has_params(message: &Message, header: Header) -> bool {
    message.lines(header).any(|line| grammar::find_outside(line, b';').is_some())
}

/// Whether the Contact has `isfocus`, as that of a controlling function does.
pub fn is_from_focus(message: &Message) -> bool {
    params(message, Header::Contact).any(|params| params.has("isfocus"))
}

fn params(message: &Message, header: Header) -> impl Iterator<Item = Params<'_>> {
    message.values(header).map(|value| grammar::split_params(value).1)
}
