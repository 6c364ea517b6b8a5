//! Takes the secrets out of a result.

use std::ops::RangeInclusive;

use super::CaseResult;
use super::journal::Noted;
use crate::check::Finding;
use crate::mask::Mask;

/// Its packet types, in the second byte (RFC 5761 4). Unlike speech it carries text.
const RTCP: RangeInclusive<u8> = 192..=223;

impl CaseResult {
    pub fn hide_secrets(&mut self, mut mask: Mask) {
        for entry in &self.trace {
            mask.learn(&entry.bytes);
            entry.decoded.iter().for_each(|decoded| mask.learn(decoded.as_bytes()));
        }
        for entry in &mut self.trace {
            mask.hide_bytes(&mut entry.bytes);
            entry.decoded.iter_mut().chain([&mut entry.summary]).for_each(|text| mask.hide(text));
        }
        for packet in
            self.packets.iter_mut().filter(|packet| packet.bytes.get(1).is_some_and(|kind| RTCP.contains(kind)))
        {
            mask.hide_bytes(&mut packet.bytes);
        }
        for (_, footnote) in self.journal.iter_mut().flat_map(|journal| &mut journal.events) {
            if let Noted::LmrAnswer(answer) = &mut footnote.what
                && let Some(observed) = answer.1.get_mut("value")
            {
                mask.hide_json(observed);
            }
        }
        self.findings.iter_mut().for_each(|finding| finding.hide_secrets(&mask));
        self.reason.iter_mut().for_each(|reason| mask.hide(reason));
    }
}

impl Finding {
    pub fn hide_secrets(&mut self, mask: &Mask) {
        let sides = self.mismatches.iter_mut().flat_map(|mismatch| [&mut mismatch.wanted, &mut mismatch.got]);
        sides.chain(&mut self.diff).chain([&mut self.text]).for_each(|text| mask.hide(text));
    }
}
