//! Keeps the profile's secrets, and the credentials that either side sent, out of a case's result.

use crate::result::{CaseResult, Direction};
use crate::suite::profile::Profile;

pub(super) fn mask(result: &mut CaseResult, profile: &Profile) {
    let mut mask = profile.mask();
    // The harness sends no password or key, so one that it seems to send is an ordinary word, such as `INVITE`.
    for entry in result.trace.iter().filter(|entry| entry.direction == Direction::Sent && !entry.repeat) {
        mask.spare(&entry.bytes);
    }
    // Tokens it does send.
    profile.own_tokens().for_each(|token| mask.add(token.expose()));
    result.hide_secrets(mask);
}
