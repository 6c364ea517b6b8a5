//! What the device's descriptions say of floor control, where that depends on earlier ones or on its other calls.

use super::rules;
use crate::monitor::Rulings;
use crate::monitor::media::{Leg, View};
use crate::suite::profile::Feature;

/// `view` shows the call just after a SIP message of the device.
pub fn judge_description(view: &View, rulings: &mut Rulings) {
    let (terms, name) = (&view.leg.terms, view.name(view.leg));
    let Some(own) = terms.just_described.and_then(|side| side.floor) else { return };
    let answered = terms.firm().map(|agreed| agreed.peer.floor.unwrap_or_default());
    if terms.is_device_offering() && terms.has_changed {
        let text = || format!("a later offer in the call for {name} has mc_granted");
        rulings.judge(&rules::LATER_OFFER, !own.granted, text, []);
    }
    let is_due = terms.is_device_offering() || answered.is_some_and(|offer| offer.floor_ssrc.is_some());
    if !is_due || view.around.cast.is_none() || !view.around.profile.claims(Feature::FloorMultiplexing) {
        return;
    }
    let has_same = |other: &&Leg| {
        other.id != view.leg.id && other.leaving.is_none() && other.terms.device_floor_ssrc() == own.floor_ssrc
    };
    let objection = match own.floor_ssrc {
        None => Some("has no mc_floor_ssrc".to_owned()),
        Some(_) => view
            .latest_legs()
            .find(has_same)
            .map(|other| format!("has the mc_floor_ssrc of the call for {}", view.name(other))),
    };
    let text = || format!("the description in the call for {name} {}", objection.as_deref().unwrap_or_default());
    rulings.judge(&rules::FLOOR_SSRC, objection.is_none(), text, []);
}
