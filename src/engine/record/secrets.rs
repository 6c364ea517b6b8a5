//! Keeps access tokens and digest responses out of a case's result. Keys and passwords never travel.

use std::borrow::Cow;

use bytes::Bytes;

use crate::result::{CaseResult, Direction};
use crate::{
    stack::digest,
    suite::profile::Profile,
    wire::{sip::Message, xml::escape},
};

/// Each secret becomes as many asterisks, so that Content-Length and the positions in findings stay true.
pub(super) fn mask(result: &mut CaseResult, profile: &Profile) {
    let tokens = profile.clients.values().filter_map(|client| Some(client.token.as_ref()?.expose()));
    let mut secrets: Vec<String> = tokens.flat_map(|token| [token.to_owned(), escape(token).into_owned()]).collect();
    let sent = result.trace.iter().filter(|entry| entry.direction == Direction::Sent && !entry.repeat);
    for request in sent.filter_map(|entry| Message::parse(&entry.bytes).ok()) {
        secrets.extend(digest::responses(&request).map(Cow::into_owned));
    }
    secrets.retain(|secret| !secret.is_empty());
    secrets.sort_unstable_by(|a, b| b.len().cmp(&a.len()).then(a.cmp(b)));
    secrets.dedup();

    let hide = |text: &mut String| {
        for secret in secrets.iter().filter(|secret| text.contains(*secret)).collect::<Vec<_>>() {
            *text = text.replace(secret, &"*".repeat(secret.len()));
        }
    };
    for entry in &mut result.trace {
        entry.bytes = secrets.iter().fold(entry.bytes.clone(), hidden_in);
        entry.decoded.iter_mut().chain([&mut entry.summary]).for_each(hide);
    }
    for finding in &mut result.findings {
        let sides = finding.mismatches.iter_mut().flat_map(|mismatch| [&mut mismatch.wanted, &mut mismatch.got]);
        sides.chain(&mut finding.diff).chain([&mut finding.text]).for_each(hide);
    }
    result.reason.iter_mut().for_each(hide);
}

fn hidden_in(bytes: Bytes, secret: &String) -> Bytes {
    let mut places = memchr::memmem::find_iter(&bytes, secret).peekable();
    if places.peek().is_none() {
        return bytes.clone();
    }
    let mut copy = bytes.to_vec();
    places.for_each(|at| copy[at..at + secret.len()].fill(b'*'));
    copy.into()
}
