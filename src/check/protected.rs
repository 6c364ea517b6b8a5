//! A step's checks on how a message was protected.

use super::{Mismatch, Reading};
use crate::rule::Rule;
use crate::suite::case::Aspect;

pub(super) fn broken(aspect: Aspect, reading: &Reading) -> Option<Mismatch> {
    let own_rule = match aspect {
        Aspect::Key => Rule::PROTECTION_KEY_ID,
        Aspect::Identities => Rule::PROTECTION_CLEAR_IDENTITY,
        Aspect::FreshIv => Rule::PROTECTION_REUSED_IV,
        Aspect::Signature => Rule::PROTECTION_UNSIGNED,
    };
    let got = match reading.protection.as_deref() {
        None => "not protected",
        Some((observed, findings)) => {
            let is_relevant = |rule: &Rule| {
                *rule == own_rule || [Rule::PROTECTION_INTEGRITY, Rule::PROTECTION_DECRYPTION].contains(rule)
            };
            match (findings.iter().find(|finding| is_relevant(&finding.rule)), aspect) {
                (Some(finding), _) => &finding.text,
                // What was never protected breaks no rule, and proves nothing.
                (None, Aspect::Signature) if observed.signatures == 0 => "no signature",
                (None, Aspect::Key | Aspect::Identities | Aspect::FreshIv) if observed.seals.is_empty() => {
                    "nothing is encrypted"
                }
                (None, _) => return None,
            }
        }
    };
    Some(Mismatch { at: "protection".into(), wanted: aspect.wanted().into(), got: got.into() })
}
