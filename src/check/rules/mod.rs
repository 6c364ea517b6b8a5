//! Standing rules: the form of every message from the device. `crate::rule` lists them.

mod answer;
mod findings;
pub mod floor;
mod floor_stream;
mod headers;
mod info;
mod protection;
mod response;
pub mod rtp;
mod sdp;
mod syntax;
#[cfg(test)]
mod tests;
mod xml;

pub use answer::answer;
pub use protection::{SeenIvs, protected};
pub use response::response;

use findings::Findings;

use super::{Finding, Severity};
use crate::rule::Rule;
use crate::wire::body::{Body, Part, is_encoded};
use crate::wire::mcptt::{body_kind, content_type};
use crate::wire::sip::{Header, Message, Method};
use crate::wire::{Fault, offset_in};

/// Every rule that one message can break by itself.
pub fn sip(message: &Message) -> Vec<Finding> {
    let mut findings = head(message);
    findings.extend(body(message));
    findings
}

/// The start line and headers. Give it the message as it travelled.
pub fn head(message: &Message) -> Vec<Finding> {
    check_head(message, None)
}

/// Like [`sip`], for a response to a request that the harness wrote.
pub fn sip_answering(request: &Message, response: &Message) -> Vec<Finding> {
    let mut findings = check_head(response, Some(request));
    findings.extend(body(response));
    findings
}

fn check_head(message: &Message, own_request: Option<&Message>) -> Vec<Finding> {
    let mut findings = Findings::default();
    findings.faults(message.faults());
    syntax::check(message, own_request, &mut findings);
    headers::check(message, &mut findings);
    findings.finish()
}

/// The body and its parts.
pub fn body(message: &Message) -> Vec<Finding> {
    let mut findings = Findings::default();
    check_body(message, &mut findings);
    findings.finish()
}

/// A session description on its own.
pub fn sdp(bytes: &[u8]) -> Vec<Finding> {
    let mut findings = Findings::default();
    sdp::check(bytes, &mut findings);
    findings.finish()
}

/// An XML document on its own, of the kind that its root element names.
pub fn xml(bytes: &[u8]) -> Vec<Finding> {
    let mut findings = Findings::default();
    xml::check(bytes, None, &mut findings);
    findings.finish()
}

/// The finding for bytes that could not be read as a message at all.
pub fn unreadable(fault: &Fault) -> Finding {
    findings::at(fault.rule.clone(), Severity::Error, fault.offset, &fault.text)
}

fn check_body(message: &Message, findings: &mut Findings) {
    let Some(whole) = Part::whole(message) else { return };
    findings.base = message.body_offset();
    if is_encoded(message) {
        return findings.warning(Rule::SIP_BODY_ENCODED, 0, "the body has a Content-Encoding, so it was not read");
    }
    if !whole.is_multipart() {
        return check_part(message, &whole, findings);
    }
    let body = Body::of(message);
    findings.faults(&body.faults);
    for (index, part) in body.parts.iter().enumerate() {
        findings.base = offset_in(message.bytes(), part.body);
        if part.is(content_type::INFO) && body.parts[..index].iter().any(|earlier| earlier.is(content_type::INFO)) {
            findings.warning(Rule::MULTIPART_REPEATED, 0, "the body has a second mcptt-info part, which is not read");
        }
        if index > 0 && part.is(content_type::SDP) && body.parts.iter().any(|other| other.is(content_type::INFO)) {
            findings.warning(Rule::MULTIPART_SDP_FIRST, 0, "the SDP is not the first part of the body");
        }
        check_part(message, part, findings);
    }
}

fn check_part(message: &Message, part: &Part<'_>, findings: &mut Findings) {
    if part.is(content_type::SDP) {
        sdp::check(part.body, findings);
    } else if part.is_xml() {
        xml::check(part.body, body_kind(part.media_type()), findings);
    }
    if part.is(content_type::INFO) {
        headers::check_mcptt_request(message, findings);
    } else if part.is(content_type::RESOURCE_LISTS)
        && message.method() == Some(&Method::Invite)
        && part.header("Content-Disposition").is_none()
        && message.header(Header::ContentDisposition).is_none()
    {
        let text = "the resource list has no `Content-Disposition: recipient-list` (RFC 5366)";
        findings.warning(Rule::RESOURCE_LISTS_DISPOSITION, 0, text);
    } else if part.is(content_type::FLOOR_REQUEST) && message.method() == Some(&Method::Info) {
        let disposition =
            part.header("Content-Disposition").or(message.header(Header::ContentDisposition).map(Into::into));
        if !disposition.is_some_and(|value| value.to_ascii_lowercase().starts_with("info-package")) {
            let text = "the floor request has no `Content-Disposition: Info-Package` (RFC 6086 4.3.1)";
            findings.error(Rule::INFO_DISPOSITION, 0, text);
        }
    }
}
