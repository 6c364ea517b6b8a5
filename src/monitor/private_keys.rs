//! The key that a radio's private call has to bring.

use super::ruling::monitor_rules;
use super::{Monitor, Rulings, Sighting};
use crate::event::{Fit, What};
use crate::population::{Home, KeyRoute, KeyService, Safeguard};
use crate::wire::mikey::{self, Delivery, Refusal};
use crate::wire::sdp::Sdp;
use crate::wire::sip::{Message, Method};

monitor_rules! {
    OFFERED = "key.offered", Warning, "TS 33.180 7.2.2", ["29.380/13.1/private-call-key"],
        "A radio's protected private call offers a PCK that the radio has signed, and that is encrypted to the callee.";
    FRESH = "key.fresh", Error, "TS 33.180 7.2.2", ["33.180/7.2.2/own-key"],
        "Each of the radios' private calls has a PCK and a PCK-ID of its own.";
}

/// Past it the oldest is forgotten.
const MOST_KEYS: usize = 64;

#[derive(Default)]
pub(super) struct PrivateKeys(Option<Box<Known>>);

struct Known {
    service: KeyService,
    earlier: Vec<Earlier>,
}

struct Earlier {
    pck: Delivery,
    leg: Option<crate::event::LegId>,
    number: Option<usize>,
}

impl Monitor for PrivateKeys {
    fn observe(&mut self, seen: &Sighting, rulings: &mut Rulings) {
        if let What::Sip(sip) = &seen.event.what
            && matches!(sip.fit, Fit::Request(None))
            && seen.is_from_device()
            && seen.around.profile.protection.has(Safeguard::PrivateSpeech)
        {
            self.judge(sip.plain(), seen, rulings);
        }
    }
}

impl PrivateKeys {
    pub fn is_blank(&self) -> bool {
        self.0.is_none()
    }

    fn judge(&mut self, invite: &Message, seen: &Sighting, rulings: &mut Rulings) -> Option<()> {
        let is_new_call = invite.method() == Some(&Method::Invite) && invite.to_tag().is_none();
        seen.call.filter(|call| is_new_call && call.is_private)?;
        let (cast, profile) = (seen.around.cast?, seen.around.profile);
        let (radio, callee) =
            (&cast[cast.with_id(seen.info?.get("mcptt-calling-user-id")?)?], &cast[seen.event.party?]);
        let offer = Sdp::of(invite).filter(|_| radio.in_iwf && !callee.is_group)?;
        let call = format!("the call of {} to {}", radio.name, callee.name);
        let Some(message) = mikey::in_sdp(&offer) else {
            rulings.broken(&OFFERED, format!("{call} has no a=key-mgmt:mikey in its offer"), []);
            return None;
        };
        let service = || KeyService::new(&profile.key_management, &profile.population.domains);
        let known = self.0.get_or_insert_with(|| Box::new(Known { service: service(), earlier: Vec::new() }));
        let route = KeyRoute { sender: Home::Iwf, from: &radio.id, to: &callee.id };
        match message.map_err(Refusal::from).and_then(|message| known.service.open_pck(&message, route)) {
            Ok(pck) => {
                rulings.held(&OFFERED);
                known.compare(pck, &call, seen, rulings);
            }
            Err(refusal) => drop(rulings.broken(&OFFERED, format!("the key in {call} cannot be taken: {refusal}"), [])),
        }
        Some(())
    }
}

impl Known {
    fn compare(&mut self, pck: Delivery, call: &str, seen: &Sighting, rulings: &mut Rulings) {
        // A call that was never answered may be tried again with the key that was made for it.
        let was_answered = |earlier: &&Earlier| {
            earlier.leg.and_then(|leg| seen.calls.get(leg)).is_some_and(|call| call.answered.is_some())
        };
        let used: Vec<_> = self.earlier.iter().filter(was_answered).collect();
        match used.iter().find(|earlier| earlier.pck.key == pck.key || earlier.pck.csb_id == pck.csb_id) {
            Some(same) => {
                let what = if same.pck.key == pck.key { "PCK" } else { "PCK-ID" };
                rulings.broken(&FRESH, format!("{call} has the {what} of an earlier call"), [same.number]);
            }
            None if used.is_empty() => {}
            None => rulings.held(&FRESH),
        }
        if self.earlier.len() == MOST_KEYS {
            self.earlier.remove(0);
        }
        self.earlier.push(Earlier { pck, leg: seen.event.leg, number: seen.number });
    }
}
