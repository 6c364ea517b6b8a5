//! A step's checks on how a message was protected.

use super::{Mismatch, Reading};
use crate::suite::case::Aspect;

pub(super) fn broken(aspect: Aspect, reading: &Reading) -> Option<Mismatch> {
    let own_rule = match aspect {
        Aspect::Key => "protection.key-id",
        Aspect::Identities => "protection.clear-identity",
        Aspect::FreshIv => "protection.reused-iv",
        Aspect::Signature => "protection.unsigned",
    };
    let got = match reading.protection.as_deref() {
        None => "not protected",
        Some((observed, findings)) => {
            let is_relevant =
                |rule: &str| rule == own_rule || matches!(rule, "protection.integrity" | "protection.decryption");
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
