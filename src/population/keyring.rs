//! Which key protects a message between the IWF and an MCPTT server (TR 24.883 106.6.2.2).

use std::sync::Arc;

use schemars::JsonSchema;
use serde::Deserialize;

use super::{Home, Id, Party, Population, Protection, Spk};
use crate::wire::protection::{self, Damage, Key, KeyId, Opened, Options};
use crate::wire::sip::{Header, Message, same_uri};

/// Protection done wrong on purpose, by a case or a fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[schemars(title = "`tamper` in SIP")]
pub enum Tamper {
    /// Nothing is encrypted.
    Unencrypted,
    /// Nothing is signed.
    Unsigned,
    /// Another key under the right ID.
    WrongKey,
    /// The right SPK under an ID that nobody has.
    UnknownKeyId,
    /// The SPK of another peer.
    OtherPeer,
    /// One IV serves all values.
    ReusedIv,
    /// A bit of each cipher value is changed before signing.
    ChangedValue,
    /// Each XML part is changed after signing.
    ChangedBody,
}

#[derive(Clone, Debug)]
pub struct Keyring {
    protection: Protection,
    population: Arc<Population>,
}

impl Keyring {
    /// `None` if protection is off.
    pub fn new(protection: &Protection, population: &Arc<Population>) -> Option<Self> {
        protection.is_on().then(|| Self { protection: protection.clone(), population: population.clone() })
    }

    /// What the two ends have agreed on.
    pub fn options(&self) -> Options {
        let Protection { confidentiality, integrity, uri_domain, .. } = &self.protection;
        Options { encrypt: *confidentiality, sign: *integrity, uri_domain: uri_domain.clone(), damage: None }
    }

    /// The ID of the key for the link that the message travels on.
    pub fn key_id(&self, message: &Message, sender: Home) -> KeyId {
        KeyId(self.spk(message, sender).map_or(0, |spk| spk.id.0))
    }

    pub fn seal(&self, message: &Message, sender: Home, tamper: Option<Tamper>) -> Message {
        let Some(mut spk) = self.spk(message, sender).filter(|_| !message.body().is_empty()).cloned() else {
            return message.clone();
        };
        let mut options = self.options();
        match tamper {
            None | Some(Tamper::WrongKey) => {}
            Some(Tamper::Unencrypted) => options.encrypt = false,
            Some(Tamper::Unsigned) => options.sign = false,
            Some(Tamper::UnknownKeyId) => spk.id.0 ^= 0x0fff_ffff,
            Some(Tamper::OtherPeer) => {
                spk = self.protection.keys.values().find(|other| other.id != spk.id).cloned().unwrap_or(spk)
            }
            Some(Tamper::ReusedIv) => options.damage = Some(Damage::ReusedIv),
            Some(Tamper::ChangedValue) => options.damage = Some(Damage::Ciphertext),
            Some(Tamper::ChangedBody) => options.damage = Some(Damage::SignedBody),
        }
        let key = working_key(&spk, sender, self.service_at(message, sender, sender));
        let key = if tamper == Some(Tamper::WrongKey) { key.wrong() } else { key };
        protection::protect(message, &key, &options)
    }

    /// The sender may have derived the key with any of its service identities. A failure is that of the likeliest.
    pub fn open(&self, message: &Message, sender: Home) -> Opened {
        let likeliest = self.service_at(message, sender, sender);
        let link = self.spk(message, sender).filter(|_| !message.body().is_empty());
        let attempt = |service: &str| {
            let spks = link.into_iter().flat_map(|link| {
                std::iter::once(link).chain(self.protection.keys.values().filter(|other| other.id != link.id))
            });
            let keys: Vec<Key> = spks.map(|spk| working_key(spk, sender, service)).collect();
            protection::unprotect(message, &keys, &self.services(sender).map(Id::as_str))
        };
        let first = attempt(likeliest);
        let mut others = self
            .services(sender)
            .into_iter()
            .filter(|service| first.failure.is_some() && service.as_str() != likeliest);
        others.find_map(|service| Some(attempt(service)).filter(|opened| opened.failure.is_none())).unwrap_or(first)
    }

    fn spk(&self, message: &Message, sender: Home) -> Option<&Spk> {
        self.protection.key_for(&self.population.domains, self.service_at(message, sender, Home::Mcptt))
    }

    /// The service identity at one end of the message, going by From and To. A user or group there stands for its function.
    fn service_at<'a>(&'a self, message: &'a Message, sender: Home, end: Home) -> &'a str {
        let is_requester = message.is_request() == (sender == end);
        let uri =
            message.address(if is_requester { Header::From } else { Header::To }).map_or("", |address| address.uri);
        if let Some(service) = self.services(end).into_iter().find(|service| same_uri(service, uri)) {
            return service;
        }
        match self.population.name_of(uri).and_then(|name| self.population.party(name)) {
            Some(Party::User(user)) => &user.participating,
            Some(Party::Group(group)) => &group.controlling,
            None => uri,
        }
    }

    fn services(&self, home: Home) -> [&Id; 3] {
        let services = &self.population.services;
        match home {
            Home::Iwf => [&services.iwf_groups, &services.iwf_private, &services.iwf_participating],
            Home::Mcptt => [&services.participating, &services.controlling, &services.partner],
        }
    }
}

fn working_key(spk: &Spk, sender: Home, service: &str) -> Key {
    let configured = if sender == Home::Iwf { &spk.iwf_identity } else { &spk.peer_identity };
    let identity = spk.derive.then(|| configured.as_deref().unwrap_or(service));
    Key::new(spk.bytes().unwrap_or_default(), KeyId(spk.id.0), identity)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stack::new_request;
    use crate::suite::profile::Profile;
    use crate::wire::mcptt::{Info, ValueForm};
    use crate::wire::sip::{Draft, Method};

    const GROUPS: &str = "sip:groups@iwf.example.org";
    const PARTNER: &str = "sip:entry@partner.example.net";

    fn keyring() -> Keyring {
        let profile = Profile::default();
        Keyring::new(&Protection { confidentiality: true, ..profile.protection.clone() }, &profile.population).unwrap()
    }

    fn with_identity(mut draft: Draft) -> Message {
        draft.parts(&[Info::default().set("mcptt-request-uri", "sip:a@b").to_part(ValueForm::Wrapped)]).finish()
    }

    fn partner_key(identity: &str) -> Key {
        Key::new(0x101112131415161718191a1b1c1d1e1f_u128.to_be_bytes(), KeyId(0x3000_b002), Some(identity))
    }

    /// The harness and the reference share this code, so their agreement would not show a wrong choice.
    #[test]
    fn each_direction_has_the_peers_spk_derived_with_the_senders_service() {
        let request = with_identity(new_request(Method::Invite, PARTNER, GROUPS, "sip:partner@partner.example.net"));
        let response = with_identity(Draft::response_to(&request, 403, Some("t")));
        for (message, sender, identity) in [(request, Home::Iwf, GROUPS), (response, Home::Mcptt, PARTNER)] {
            let opened = protection::unprotect(&keyring().seal(&message, sender, None), &[partner_key(identity)], &[]);
            assert_eq!((opened.failure, opened.observed.seals.len()), (None, 1));
        }
    }

    #[test]
    fn any_service_of_the_sender_is_accepted_and_no_other_identity() {
        let request = with_identity(new_request(Method::Invite, PARTNER, GROUPS, PARTNER));
        let opens = |identity| {
            let sealed = protection::protect(&request, &partner_key(identity), &Options::default());
            keyring().open(&sealed, Home::Iwf).failure.is_none()
        };
        assert!(opens("sip:private@iwf.example.org") && !opens(PARTNER));
    }
}
