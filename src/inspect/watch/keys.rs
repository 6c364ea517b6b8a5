//! Opens protected XML with the profile's keys, whichever end sent it.

use memchr::memmem;

use super::{Knowledge, Watch, device};
use crate::event::{Opening, Seal};
use crate::inspect::{Blind, FramePlace};
use crate::population::{Home, Keyring, Protection};
use crate::result::Direction;
use crate::suite::profile::Feature;
use crate::wire::mcptt::{content_type, namespace};
use crate::wire::protection::{Cause, Opened, Options};
use crate::wire::sip::Message;

pub fn is_encrypted(xml: &[u8]) -> bool {
    [namespace::XML_ENC, "CipherValue>"].iter().all(|sign| memmem::find(xml, sign.as_bytes()).is_some())
}

fn is_protected(message: &Message) -> bool {
    is_encrypted(message.body()) || memmem::find(message.body(), content_type::SIGNED.as_bytes()).is_some()
}

/// Whether it failed for a cause that is likelier a slip in the profile, or a form that we lack, than a fault.
fn is_in_doubt(opened: &Opened) -> bool {
    opened.failure.as_ref().is_some_and(|failure| {
        matches!(
            failure.cause,
            Cause::UnknownKey(_) | Cause::WrongKey(_) | Cause::OtherReading(..) | Cause::Transform(_)
        )
    })
}

impl Knowledge {
    /// A profile that has the keys need not also turn protection on.
    pub(super) fn keyring(&self, message: &Message) -> Option<Keyring> {
        let (protection, population) = (&self.profile.protection, &self.profile.population);
        Keyring::new(protection, population).or_else(|| {
            let is_wanted = self.cast.is_some() && is_protected(message);
            is_wanted.then(|| Keyring::new(&Protection { confidentiality: true, ..protection.clone() }, population))?
        })
    }
}

impl Watch<'_> {
    /// For the standing rules. The error says why the message stays closed.
    pub fn unseal(&mut self, place: Option<FramePlace>, message: &Message) -> Result<Seal, Blind> {
        let (profile, is_protected) = (&self.knowledge.profile, is_protected(message));
        let noted = self.noted_seal.take();
        let (direction, is_on_link) = match noted {
            Some((direction, is_on_link)) => (Some(direction), is_on_link),
            None => {
                let direction = place.and_then(|place| device::direction(&self.viewpoint.device, place.hop, message));
                // A client has no key, so what the device sends to one is in the clear.
                (direction, is_protected || !profile.claims(Feature::ClientAccess))
            }
        };
        let is_bound = is_on_link && direction == Some(Direction::Received) && profile.protection.is_on();
        if !is_protected && !is_bound {
            return Ok(Seal::Off);
        }
        let keyring = self.knowledge.keyring(message).ok_or(Blind::NoKeys)?;
        let senders: &[Home] = match direction {
            Some(Direction::Received) => &[Home::Iwf],
            Some(_) => &[Home::Mcptt],
            None => &[Home::Iwf, Home::Mcptt],
        };
        let attempts = senders.iter().map(|sender| (keyring.open(message, *sender), keyring.key_id(message, *sender)));
        let best = attempts.min_by_key(|(opened, key)| {
            (is_in_doubt(opened), opened.failure.is_some(), !opened.observed.key_ids.contains(key))
        });
        let (mut opened, mut key) = best.ok_or(Blind::NoKeys)?;
        let has_own_keys = self.viewpoint.profile.is_some();
        if noted.is_some() && direction == Some(Direction::Sent) {
            // A case may have spoilt the protection on purpose.
            match opened.failure {
                Some(_) if has_own_keys || !is_in_doubt(&opened) => return Ok(Seal::Off),
                _ => opened.observed.seals.clear(),
            }
            key = opened.observed.key_ids.first().copied().unwrap_or(key);
        }
        if is_in_doubt(&opened) {
            return Err(if has_own_keys && profile.protection.is_on() { Blind::KeysDoNotFit } else { Blind::NoKeys });
        }
        let agreed =
            if is_bound { keyring.options() } else { Options { encrypt: false, sign: false, ..keyring.options() } };
        Ok(Seal::Opened(Box::new(Opening { opened, agreed, key, is_key_in_doubt: false })))
    }
}
