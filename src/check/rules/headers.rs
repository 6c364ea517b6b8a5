//! Which headers a message has, and what they say together.

use super::findings::{Findings, Quoted};
use super::syntax::is_echo_of_bad_request;
use crate::rule::Rule;
use crate::wire::mcptt::{ICSI_TAG, has_icsi_tag, has_mcptt_tag};
use crate::wire::sip::grammar::{find_outside, number, split, split_params};
use crate::wire::sip::{BRANCH_COOKIE, Field, Header, HeaderSet, Message, Method, Warning};

/// RFC 4028 4.
const SHORTEST_SESSION_SECONDS: u32 = 90;
/// RFC 4412, RFC 5478 and RFC 7135 register others, which MCPTT does not use.
const PRIORITY_NAMESPACES: [&str; 2] = ["mcpttp", "mcpttq"];
const MAX_PRIORITIES: usize = 32;

pub(super) fn check(message: &Message, findings: &mut Findings) {
    let mut present = HeaderSet::default();
    for field in message.fields() {
        let Some(header) = field.header else { continue };
        if header.is_single() && present.has(header) && !is_echo_of_bad_request(message, field.header) {
            findings.error(Rule::SIP_HEADER_REPEATED, field.offset, format_args!("{header} appears more than once"));
        }
        present.add(header);
        match header {
            Header::AcceptContact | Header::Contact => feature_tags(&field, findings),
            Header::Warning => warnings(&field, findings),
            Header::SessionExpires => session_interval(&field, findings),
            _ => {}
        }
    }
    for &header in required(message).into_iter().flatten() {
        if !present.has(header) && !is_echo_of_bad_request(message, Some(header)) {
            findings.error(Rule::SIP_HEADER_MISSING, None, format_args!("the message has no {header}"));
        }
    }
    let end = message.body_offset() + message.body().len();
    if !message.bytes()[end..].trim_ascii().is_empty() {
        findings.warning(
            Rule::SIP_BODY_TRAILING,
            end,
            "more follows the body than Content-Length says, and is ignored",
        );
    }
    if present.has(Header::ResourcePriority) {
        priorities(message, findings);
    }
    if let Some(status) = message.status() {
        if status > 100 && present.has(Header::To) && status != 400 && message.to_tag().is_none() {
            findings.error(Rule::SIP_TAG, None, "the response has no tag in To (RFC 3261 8.2.6.2)");
        }
    } else {
        request_identifiers(message, findings);
    }
}

fn required(message: &Message) -> [&'static [Header]; 4] {
    use Header::*;
    let particular: &[Header] = match (message.method(), message.status()) {
        (Some(Method::Invite | Method::Update), _) => &[Contact],
        (Some(Method::Subscribe), _) => &[Contact, Event],
        (Some(Method::Notify), _) => &[Event, SubscriptionState],
        (Some(Method::Publish), _) => &[Event],
        (Some(Method::Prack), _) => &[RAck],
        (Some(Method::Refer), _) => &[ReferTo],
        (_, Some(101..200)) if message.has_token(Require, "100rel") => &[RSeq],
        (_, Some(401)) => &[WwwAuthenticate],
        (_, Some(405)) => &[Allow],
        (_, Some(407)) => &[ProxyAuthenticate],
        (_, Some(420)) => &[Unsupported],
        (_, Some(422)) => &[MinSe],
        (_, Some(423)) => &[MinExpires],
        _ => &[],
    };
    [
        &[Via, From, To, CallId, CSeq],
        if message.is_request() { &[MaxForwards] } else { &[] },
        if message.body().is_empty() { &[] } else { &[ContentType] },
        particular,
    ]
}

fn request_identifiers(message: &Message, findings: &mut Findings) {
    let is_unique = |branch: &str| branch.strip_prefix(BRANCH_COOKIE).is_some_and(|rest| !rest.is_empty());
    if message.top_via().is_some_and(|via| !via.branch().is_some_and(is_unique)) {
        let text =
            format_args!("the top Via has no branch that starts with {BRANCH_COOKIE} and goes on (RFC 3261 8.1.1.7)");
        findings.error(Rule::SIP_BRANCH, None, text);
    }
    if message.address(Header::From).is_some_and(|from| from.tag().is_none()) {
        findings.error(Rule::SIP_TAG, None, "the request has no tag in From (RFC 3261 8.1.1.3)");
    }
}

fn feature_tags(field: &Field<'_>, findings: &mut Findings) {
    if find_outside(field.value, b';').is_none() {
        return;
    }
    for (_, params) in split(field.value, b',').map(split_params) {
        let (mut require, mut explicit) = (0, 0);
        for param in params.iter() {
            require += usize::from(param.name.eq_ignore_ascii_case("require"));
            explicit += usize::from(param.name.eq_ignore_ascii_case("explicit"));
            let is_coded = |value: &str| value.starts_with('"') && !value.contains(':');
            if param.name.eq_ignore_ascii_case(ICSI_TAG) && !param.value.is_some_and(is_coded) {
                let text = format_args!("the value of {ICSI_TAG} is not in quotes with each colon as %3A (RFC 3840 9)");
                findings.warning(Rule::SIP_FEATURE_TAG, field.offset, text);
            } else if param.name.starts_with("g.3gpp.") {
                let text = format_args!("the feature tag {} lacks its `+` (RFC 3840 9)", Quoted(param.name));
                findings.warning(Rule::SIP_FEATURE_TAG, field.offset, text);
            }
        }
        if require.max(explicit) > 1 {
            let text = "one Accept-Contact value has `require` or `explicit` twice (RFC 3841 10)";
            findings.error(Rule::SIP_ACCEPT_CONTACT_REPEATED, field.offset, text);
        }
    }
}

fn warnings(field: &Field<'_>, findings: &mut Findings) {
    for warning in split(field.value, b',').filter_map(Warning::parse) {
        if warning.agent.is_empty() {
            findings.warning(
                Rule::SIP_WARNING_AGENT,
                field.offset,
                "a Warning names no host between its code and its text",
            );
        }
        if (100..300).contains(&warning.code) || warning.code != 399 && warning.mcptt_number().is_some() {
            let text = format_args!(
                "a Warning has the code {}; an MCPTT number goes inside the quotes, after 399",
                warning.code
            );
            findings.warning(Rule::SIP_WARNING_CODE, field.offset, text);
        }
    }
}

fn session_interval(field: &Field<'_>, findings: &mut Findings) {
    if number::<u32>(split_params(field.value).0).is_some_and(|seconds| seconds < SHORTEST_SESSION_SECONDS) {
        let text = format_args!("Session-Expires is below {SHORTEST_SESSION_SECONDS} seconds (RFC 4028 4)");
        findings.warning(Rule::SIP_SESSION_EXPIRES, field.offset, text);
    }
}

fn priorities(message: &Message, findings: &mut Findings) {
    let values = || message.values(Header::ResourcePriority).filter_map(|value| value.split_once('.'));
    for (index, (namespace, level)) in values().take(MAX_PRIORITIES).enumerate() {
        if values().take(index).any(|(earlier, _)| earlier.eq_ignore_ascii_case(namespace)) {
            let text = format_args!("Resource-Priority has the namespace {} twice (RFC 4412 3.1)", Quoted(namespace));
            findings.error(Rule::SIP_RESOURCE_PRIORITY_REPEATED, None, text);
        } else if !PRIORITY_NAMESPACES.iter().any(|known| known.eq_ignore_ascii_case(namespace)) {
            let text = format_args!(
                "the Resource-Priority namespace {} is neither mcpttp nor mcpttq (RFC 8101)",
                Quoted(namespace)
            );
            findings.note(Rule::SIP_RESOURCE_PRIORITY_NAMESPACE, None, text);
        } else if number::<u8>(level).is_none_or(|level| level > 15) {
            let text = format_args!("the Resource-Priority level {} is not from 0 to 15 (RFC 8101)", Quoted(level));
            findings.warning(Rule::SIP_RESOURCE_PRIORITY_LEVEL, None, text);
        }
    }
}

/// For a message with mcptt-info. Where a procedure demands the tags, its case fails the device for them.
pub(super) fn check_mcptt_request(message: &Message, findings: &mut Findings) {
    if message.method() != Some(&Method::Invite) || message.to_tag().is_some() {
        return;
    }
    let has_both = |header| has_mcptt_tag(message, header) && has_icsi_tag(message, header);
    if !has_both(Header::AcceptContact) {
        findings.warning(
            Rule::MCPTT_ACCEPT_CONTACT,
            None,
            "the INVITE does not have both MCPTT feature tags in Accept-Contact",
        );
    }
    if !has_both(Header::Contact) {
        findings.note(Rule::MCPTT_CONTACT, None, "the INVITE does not have both MCPTT feature tags in Contact");
    }
}
