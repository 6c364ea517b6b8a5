//! What an SDP answer owes to its offer (RFC 3264 6, TS 24.380 14.3).

use smallvec::SmallVec;

use super::findings::{Findings, Quoted};
use crate::check::{Finding, Severity};
use crate::rule::Rule;
use crate::wire::sdp::{Codec, FloorParams, Media, Sdp};

pub fn answer(offer: &Sdp<'_>, answer: &Sdp<'_>) -> Vec<Finding> {
    let mut findings = Findings::default();
    let (offered, answered) = (offer.media().count(), answer.media().count());
    if offered != answered {
        let text = format_args!(
            "the offer has {offered} media sections and the answer {answered}; a refused one stays, with port 0"
        );
        findings.error(Rule::SDP_ANSWER_STREAMS, None, text);
    }
    for (offered, answered) in offer.media().zip(answer.media()) {
        if !offered.kind.eq_ignore_ascii_case(answered.kind) {
            let text =
                format_args!("the answer has {} where the offer has {}", Quoted(answered.kind), Quoted(offered.kind));
            findings.error(Rule::SDP_ANSWER_STREAMS, None, text);
        } else if answered.is_active() {
            stream(&offered, &answered, &mut findings);
        }
    }
    findings.finish()
}

fn stream(offered: &Media<'_>, answered: &Media<'_>, findings: &mut Findings) {
    if !offered.is_active() {
        return findings.error(Rule::SDP_ANSWER_STREAMS, None, "the answer takes a stream that the offer switched off");
    }
    if !offered.protocol.eq_ignore_ascii_case(answered.protocol) {
        let text = format_args!(
            "the answer uses {} where the offer has {}",
            Quoted(answered.protocol),
            Quoted(offered.protocol)
        );
        findings.warning(Rule::SDP_ANSWER_PROTOCOL, None, text);
    }
    if offered.is_floor() {
        floor(offered.floor_params(), answered.floor_params(), findings);
    } else if offered.is_audio() {
        codecs(offered, answered, findings);
        let (ours, theirs) = (offered.direction(), answered.direction());
        if theirs.sends() && !ours.receives() || theirs.receives() && !ours.sends() {
            findings.error(
                Rule::SDP_ANSWER_DIRECTION,
                None,
                format_args!("the answer is {} to an offer of {}", theirs.as_str(), ours.as_str()),
            );
        }
    }
}

fn codecs(offered: &Media<'_>, answered: &Media<'_>, findings: &mut Findings) {
    type Few<'a> = SmallVec<[Codec<'a>; 4]>;
    let (offers, takes): (Few, Few) = (offered.codecs().collect(), answered.codecs().collect());
    // A payload type with no name has a finding of its own.
    if takes.len() < answered.formats().count() || offers.len() < offered.formats().count() {
        return;
    }
    let same_codec = |a: &Codec<'_>, b: &Codec<'_>| a.name.eq_ignore_ascii_case(b.name) && a.clock_rate == b.clock_rate;
    let is_speech =
        |codec: &Codec<'_>| !["telephone-event", "CN"].iter().any(|name| name.eq_ignore_ascii_case(codec.name));
    let aligned = |codec: &Codec<'_>| codec.param("octet-align") == Some("1");
    let (mut common, mut same_packing) = (false, false);
    for taken in takes.into_iter().filter(is_speech) {
        for offer in offers.iter().filter(|offer| same_codec(offer, &taken)) {
            common = true;
            same_packing |= aligned(offer) == aligned(&taken);
        }
    }
    if !common {
        findings.error(Rule::SDP_ANSWER_CODEC, None, "the answer has none of the offered speech codecs");
    } else if !same_packing {
        findings.error(
            Rule::SDP_ANSWER_OCTET_ALIGN,
            None,
            "the answer changes `octet-align` from what was offered (RFC 4867 8.3.1)",
        );
    }
}

/// A grant that was not asked for changes who may talk. For the rest the rule is known only of some roles.
fn floor(offered: FloorParams, answered: FloorParams, findings: &mut Findings) {
    let params = [
        ("mc_queueing", offered.queueing, answered.queueing, Severity::Warning),
        ("mc_priority", offered.priority.is_some(), answered.priority.is_some(), Severity::Warning),
        ("mc_granted", offered.granted, answered.granted, Severity::Error),
        ("mc_implicit_request", offered.implicit_request, answered.implicit_request, Severity::Warning),
        // TS 24.379 6.3.3.2.1 has a controlling function always answer with it.
        ("mc_floor_ssrc", offered.floor_ssrc.is_some(), answered.floor_ssrc.is_some(), Severity::Note),
        ("mc_no_floor_ctrl", offered.no_floor_control, answered.no_floor_control, Severity::Warning),
    ];
    for (name, _, _, severity) in params.into_iter().filter(|(_, offered, answered, _)| *answered && !offered) {
        findings.add(
            Rule::SDP_ANSWER_FLOOR_PARAM,
            severity,
            None,
            format_args!("the answer has `{name}`, which was not offered"),
        );
    }
    if let (Some(offered), Some(answered)) = (offered.priority, answered.priority)
        && answered > offered
    {
        findings.error(
            Rule::SDP_ANSWER_FLOOR_PRIORITY,
            None,
            format_args!("the answer raises `mc_priority` from {offered} to {answered}"),
        );
    }
}
