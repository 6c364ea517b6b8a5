//! The rules for a link with protected XML (TR 24.883 106.6.2.2).

use std::collections::HashMap;

use super::findings::{Findings, Quoted};
use super::{check_body, head};
use crate::check::Finding;
use crate::rule::Rule;
use crate::wire::body::Body;
use crate::wire::protection::{Iv, KeyId, Observed, Opened, Options, Stage};
use crate::wire::sip::Message;

/// Encrypted values that are remembered for one case.
const MAX_REMEMBERED: usize = 10_000;

/// The IVs that a device has used so far, each with the tag of what it encrypted.
#[derive(Debug, Default)]
pub struct SeenIvs(HashMap<(KeyId, Iv), [u8; 16]>);

/// Takes the place of [`sip`](super::sip). `agreed` says what has to be protected, and `key` under which key.
pub fn protected(wire: &Message, opened: &Opened, agreed: &Options, key: KeyId, seen: &mut SeenIvs) -> Vec<Finding> {
    let mut all = head(wire);
    let mut findings = Findings::default();
    findings.decrypted_bare.clone_from(&opened.observed.bare_values);
    check_body(&opened.plain, &mut findings);
    if opened.plain != *wire {
        // Positions in the decrypted copy would point at the wrong bytes, and the copy has a sound multipart frame.
        all.extend(
            std::mem::take(&mut findings).finish().into_iter().map(|finding| Finding { offset: None, ..finding }),
        );
        findings.base = wire.body_offset();
        findings.faults(&Body::of(wire).faults);
    }
    if let Some(failure) = &opened.failure {
        let rule =
            if failure.stage == Stage::Integrity { Rule::PROTECTION_INTEGRITY } else { Rule::PROTECTION_DECRYPTION };
        findings.error(rule, None, failure);
    }
    coverage(&opened.observed, agreed, &mut findings);
    keys(&opened.observed, key, seen, &mut findings);
    all.extend(findings.finish());
    all
}

fn coverage(observed: &Observed, agreed: &Options, findings: &mut Findings) {
    if agreed.encrypt {
        for name in &observed.clear_identities {
            findings.error(
                Rule::PROTECTION_CLEAR_IDENTITY,
                None,
                format_args!("the identity in `{name}` is not encrypted"),
            );
        }
        for name in &observed.clear_values {
            findings.error(Rule::PROTECTION_CLEAR_VALUE, None, format_args!("`{name}` is not encrypted"));
        }
    }
    for media_type in observed.unsigned.iter().filter(|_| agreed.sign) {
        findings.error(
            Rule::PROTECTION_UNSIGNED,
            None,
            format_args!("no signature covers the {} part", Quoted(media_type)),
        );
    }
    for name in &observed.bare_values {
        findings.note(
            Rule::PROTECTION_BARE_VALUE,
            None,
            format_args!("{} decrypts to a value with no element around it", Quoted(name)),
        );
    }
}

fn keys(observed: &Observed, wanted: KeyId, seen: &mut SeenIvs, findings: &mut Findings) {
    for other in observed.key_ids.iter().filter(|id| **id != wanted) {
        findings.error(
            Rule::PROTECTION_KEY_ID,
            None,
            format_args!("the message names the key ID {other}, and this link's is {wanted}"),
        );
    }
    if observed.unnamed_key {
        findings.note(
            Rule::PROTECTION_UNNAMED_KEY,
            None,
            "protected content names no key, so the configured one was tried",
        );
    }
    let mut reused = false;
    for seal in &observed.seals {
        // The very same ciphertext again, as in a repeated body, gives nothing away.
        reused |= seen.0.get(&(seal.key, seal.iv)).is_some_and(|tag| *tag != seal.tag);
        if seen.0.len() < MAX_REMEMBERED {
            seen.0.insert((seal.key, seal.iv), seal.tag);
        }
    }
    if reused {
        findings.error(
            Rule::PROTECTION_REUSED_IV,
            None,
            "two different values are encrypted with the same key and IV, which breaks AES-GCM",
        );
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ivs_past_the_bound_are_only_compared_with_the_first() {
        let (key, mut seen) = (KeyId(1), SeenIvs::default());
        let mut is_reused = |numbers: std::ops::Range<u128>, tag| {
            let iv = |number: u128| number.to_le_bytes()[..12].try_into().unwrap();
            let seals = numbers.map(|number| crate::wire::protection::Seal { key, iv: iv(number), tag: [tag; 16] });
            let mut findings = Findings::default();
            keys(&Observed { seals: seals.collect(), ..Observed::default() }, key, &mut seen, &mut findings);
            !findings.finish().is_empty()
        };
        assert_eq!(
            [is_reused(0..10_001, 0), is_reused(9_999..10_000, 1), is_reused(10_000..10_001, 1)],
            [false, true, false]
        );
    }
}
