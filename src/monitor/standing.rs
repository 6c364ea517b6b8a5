//! Applies the standing rules to everything that a device sends.

use super::{Monitor, Rulings, Sighting, standing_rows};
use crate::audio::Codec;
use crate::check::{Finding, Severity, rules};
use crate::event::{Answered, Event, Fit, RtpEvent, RtpFormat, Seal, SipEvent, What, for_party, summary};
use crate::result::Direction;
use crate::rule::Rule;
use crate::stack::Rejection;
use crate::suite::cast::Cast;
use crate::wire::floor::looks_like_floor;
use crate::wire::rtp::RtpError;
use crate::wire::sdp::Sdp;
use crate::wire::sip::{Message, Method};

#[derive(Default)]
pub struct StandingRules(Option<Box<Memory>>);

#[derive(Default)]
struct Memory {
    ivs: rules::SeenIvs,
    /// A peer has sent a floor field that is not assigned, which a relay has to pass on.
    has_foreign_field: bool,
}

impl Monitor for StandingRules {
    fn observe(&mut self, seen: &Sighting, rulings: &mut Rulings) {
        self.judge(seen.event, seen.around.cast, &mut rulings.findings);
    }
}

impl StandingRules {
    pub fn judge(&mut self, event: &Event, cast: Option<&Cast>, findings: &mut Vec<Finding>) {
        let known = findings.len();
        match &event.what {
            What::Floor(floor) if event.direction == Direction::Sent => {
                let mut fields = floor.decoded.messages.iter().flat_map(|message| &message.fields);
                if fields.any(|field| !field.id().is_assigned()) {
                    self.0.get_or_insert_default().has_foreign_field = true;
                }
            }
            _ if event.direction == Direction::Sent => {}
            What::Sip(SipEvent { fit: Fit::Repeat | Fit::Leftover, .. }) => {}
            What::Sip(sip) => {
                findings.append(&mut self.form(sip));
                if let Fit::Response(answered) = &sip.fit {
                    against_request(sip.plain(), answered, event.leg.is_some(), findings);
                }
                findings.extend(misfit(event, sip, cast));
            }
            What::NotSip(_, fault) => findings.extend(fault.as_deref().map(rules::unreadable)),
            What::BrokenStream(cause) => findings.push(Finding::new(Rule::SIP_SYNTAX_FRAMING, Severity::Error, cause)),
            What::Floor(floor) => findings.append(&mut rules::floor::judge(&floor.decoded)),
            What::Rtp(rtp) => findings.extend(speech(rtp)),
            What::LmrRequest(_) | What::LmrAnswer(_) | What::Note(_) => {}
        }
        if cast.is_some() {
            let has_foreign_field = self.0.as_ref().is_some_and(|memory| memory.has_foreign_field);
            let is_own = |finding: &&mut Finding| !has_foreign_field || finding.rule != Rule::FLOOR_FIELD_UNKNOWN;
            findings[known..].iter_mut().filter(is_own).for_each(standing_rows::bind);
        }
    }

    /// What the message breaks by itself.
    fn form(&mut self, SipEvent { message, protection, fit, .. }: &SipEvent) -> Vec<Finding> {
        match (protection, fit) {
            (Seal::Opened(opening), _) if opening.is_key_in_doubt => Vec::new(),
            (Seal::Opened(opening), _) => {
                let ivs = &mut self.0.get_or_insert_default().ivs;
                rules::protected(message, &opening.opened, &opening.agreed, opening.key, ivs)
            }
            (Seal::Unopened, _) => rules::head(message),
            (Seal::Off, Fit::Response(Answered { request, is_by_harness: true, .. })) => {
                rules::sip_answering(request, message)
            }
            (Seal::Off, _) => rules::sip(message),
        }
    }
}

fn against_request(
    response: &Message,
    Answered { request, is_by_harness, .. }: &Answered,
    is_in_call: bool,
    findings: &mut Vec<Finding>,
) {
    findings.append(&mut rules::response(request, response));
    // Outside its calls the harness negotiates nothing, and the SDP in its PRACK is an answer.
    let may_hold_offer = match request.method() {
        Some(Method::Invite | Method::Update) => is_in_call || !is_by_harness,
        method => method == Some(&Method::Prack) && !is_by_harness,
    };
    if may_hold_offer
        && matches!(response.status(), Some(101..300))
        // A device has the right to insist on SRTP, which the harness does not offer.
        && let Some(answer) = Sdp::of(response).filter(|answer| !(*is_by_harness && answer.is_srtp_only()))
        && let Some(offer) = Sdp::of(request)
    {
        findings.append(&mut rules::answer(&offer, &answer));
    }
}

/// These only warn, since on UDP one message can overtake another.
fn misfit(event: &Event, SipEvent { message, fit, .. }: &SipEvent, cast: Option<&Cast>) -> Option<Finding> {
    let (rule, text) = match (fit, message.status()) {
        (Fit::Request(Some(rejection @ Rejection::OutOfOrder)), _) => {
            let party = cast.map(|cast| for_party(event.party, cast)).unwrap_or_default();
            (Rule::SIP_CSEQ_ORDER, format!("the {}{party} was refused: {rejection}", summary(message)))
        }
        (Fit::Late, Some(status @ 200..)) => {
            (Rule::SIP_SECOND_FINAL_RESPONSE, format!("a request that had its final response got another: {status}"))
        }
        // One of no known call may be a late one of an earlier case.
        (Fit::Stray, Some(_)) if event.party.is_some() => {
            let text = "a response fits no request: its Via branch or CSeq method is not the request's";
            (Rule::SIP_STRAY_RESPONSE, text.to_owned())
        }
        _ => return None,
    };
    Some(Finding::new(rule, Severity::Warning, text))
}

fn speech(RtpEvent { bytes, packet, format, .. }: &RtpEvent) -> Option<Finding> {
    match (packet, format) {
        (Err(RtpError::Rtcp), _) if !looks_like_floor(bytes) => None,
        (Err(RtpError::Unopened), _) => None,
        (Err(error), _) => Some(rules::rtp::unreadable(*error)),
        // RFC 6263 4.6 keeps a port open so.
        (Ok(packet), RtpFormat::NotNegotiated) if packet.payload.is_empty() => None,
        (Ok(packet), RtpFormat::NotNegotiated) => Some(rules::rtp::not_negotiated(packet.payload_type)),
        (Ok(packet), RtpFormat::Coded(Codec::AmrWb { layout, .. })) => {
            rules::rtp::amr_payload(&packet.payload, *layout)
        }
        (Ok(_), _) => None,
    }
}
