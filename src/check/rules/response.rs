//! What a response owes to its request (RFC 3261 8.2.6 and 12.1.1).

use super::findings::{Findings, Quoted};
use crate::check::{Finding, Severity};
use crate::rule::Rule;
use crate::wire::scan::before;
use crate::wire::sip::{Address, CSeq, Header, Message, Method, Params, Uri, Via, same_uri};

/// A missing or malformed header is left to the rules on the message itself.
pub fn response(request: &Message, response: &Message) -> Vec<Finding> {
    let mut findings = Findings::default();
    let mut echo = |header: Header, same: fn(&str, &str) -> bool| {
        if let (Some(sent), Some(got)) = (request.header(header), response.header(header))
            && sent != got
            && !same(sent, got)
        {
            let text = format_args!("the response has {header} {}, and its request had {}", Quoted(got), Quoted(sent));
            findings.error(Rule::SIP_RESPONSE_ECHO, None, text);
        }
    };
    echo(Header::CallId, |_, _| false);
    echo(Header::CSeq, |sent, got| CSeq::parse(sent) == CSeq::parse(got));
    echo(Header::From, |sent, got| same_party(sent, got, same_identity));
    echo(Header::To, |sent, got| same_party(sent, got, same_identity));
    if !has_vias_of(request, response) {
        let text = "the response does not have the Via values of its request, in their order";
        findings.error(Rule::SIP_RESPONSE_VIA, None, text);
    }
    dialog(request, response, &mut findings);
    findings.finish()
}

fn has_vias_of(request: &Message, response: &Message) -> bool {
    if request.lines(Header::Via).eq(response.lines(Header::Via)) {
        return true;
    }
    let (mut sent, mut got) = (request.values(Header::Via), response.values(Header::Via));
    // The form of what a 400 repeats is not judged, so there an unreadable Via has no finding of its own.
    let is_same = |sent, got| same_via(sent, got).unwrap_or(response.status() != Some(400));
    sent.all(|sent| got.next().is_some_and(|got| is_same(sent, got))) && got.next().is_none()
}

fn same_party(sent: &str, got: &str, is_same: fn(&str, &str) -> bool) -> bool {
    if sent.ends_with('>') && got.starts_with(sent) {
        return true;
    }
    let (Some(sent), Some(got)) = (Address::parse(sent), Address::parse(got)) else { return true };
    is_same(sent.uri, got.uri)
        && sent.tag().is_none_or(|tag| got.tag().is_some_and(|got| got.eq_ignore_ascii_case(tag)))
}

/// To and From have no place for a port, headers or the parameters of routing (RFC 3261 19.1.1), so a device may drop them.
fn same_identity(sent: &str, got: &str) -> bool {
    const ROUTING: [&str; 5] = ["maddr", "ttl", "transport", "lr", "method"];
    let Some((mut ours, theirs)) = Uri::parse(sent).zip(Uri::parse(got)) else { return sent == got };
    let is_dropped = |name: &str| ROUTING.iter().any(|one| one.eq_ignore_ascii_case(name)) && !theirs.params.has(name);
    let kept: Vec<_> = ours.params.0.split(';').filter(|param| !is_dropped(before(param, b'='))).collect();
    let kept = kept.join(";");
    (ours.params, ours.headers) = (Params(&kept), theirs.headers.and(ours.headers));
    ours.address.port = theirs.address.port.and(ours.address.port);
    ours.same_as(&theirs)
}

/// The receiver may add `received` and `rport`, and lay the value out differently. `None` if theirs alone is unreadable.
fn same_via(sent: &str, got: &str) -> Option<bool> {
    let Some(sent) = (sent != got).then(|| Via::parse(sent)).flatten() else { return Some(true) };
    Via::parse(got).map(|got| {
        sent.transport.eq_ignore_ascii_case(got.transport)
            && sent.sent_by.same_as(&got.sent_by)
            && sent.branch().unwrap_or("").eq_ignore_ascii_case(got.branch().unwrap_or(""))
    })
}

fn dialog(request: &Message, response: &Message, findings: &mut Findings) {
    // A provisional response may come from a proxy, which sets up no dialog.
    let severity = match (request.method(), response.status()) {
        (Some(Method::Invite | Method::Subscribe), Some(200..300)) => Severity::Error,
        (Some(Method::Invite), Some(101..200)) => Severity::Warning,
        _ => return,
    };
    let has_contact = response.header(Header::Contact).is_some();
    if request.to_tag().is_some() {
        // RFC 3261 20, table 2.
        if !has_contact && severity == Severity::Error && request.method() == Some(&Method::Invite) {
            findings.add(
                Rule::SIP_RESPONSE_CONTACT,
                severity,
                None,
                "the response accepts a re-INVITE and has no Contact",
            );
        }
        return;
    }
    if !has_contact {
        findings.add(Rule::SIP_RESPONSE_CONTACT, severity, None, "the response sets up a dialog and has no Contact");
    }
    if !request.has(Header::RecordRoute) {
        return;
    }
    // Proxies on the way put theirs in front.
    let added = response.values(Header::RecordRoute).count().checked_sub(request.values(Header::RecordRoute).count());
    let copied = added.is_some_and(|added| {
        let mut pairs = request.values(Header::RecordRoute).zip(response.values(Header::RecordRoute).skip(added));
        pairs.all(|(sent, got)| same_party(sent, got, same_uri))
    });
    if !copied {
        let text = "the response sets up a dialog and does not repeat the request's Record-Route values in their order";
        findings.add(Rule::SIP_RESPONSE_RECORD_ROUTE, severity, None, text);
    }
}
