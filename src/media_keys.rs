//! Which key protects floor control, reports and a group's speech (TS 29.380 13.1).

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::population::{Party, Population, Protection};
use crate::wire::srtp::{ControlKey, Indexes, KeyId, Keying, SpeechKeys, SpeechSealer, TrafficKey};

/// The entry of `group-keys` for every group that has none of its own.
pub const DEFAULT_GROUP_KEY: &str = "default";

/// What travels on the media plane.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum MediaKind {
    Floor,
    Reports,
    Speech,
}

/// Media protection done wrong or unusually, on purpose. A step spoils floor messages, and only a fault spoils speech.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[schemars(title = "`tamper` in media")]
pub enum MediaTamper {
    /// No protection.
    Clear,
    /// SRTCP with a tag, and no encryption. Only in a fault.
    Unencrypted,
    /// Another key under the right ID.
    WrongKey,
    /// The right key under an ID that nobody has.
    UnknownKeyId,
    /// SRTCP under the SPK of another peer.
    OtherPeer,
    /// Another CS-ID in the derivation.
    OtherCsId,
    /// A bit of the tag is changed, so that only checking it shows the change.
    Altered,
    /// The datagram that last carried such a message in the call, or else as `wrong-key`. Only in a step.
    Replayed,
    /// SRTCP whose index is always the same. Only in a fault.
    ReusedIndex,
    /// Speech with the GUK-ID of somebody else.
    OtherTalker,
    /// Speech without the rollover counter.
    NoRollover,
    /// Speech whose MKI is the GMK-ID alone, which is legal.
    ShortMki,
}

/// The SPK of one peer, as one end uses it for all its calls.
pub struct Link {
    pub key: ControlKey,
    indexes: Indexes,
    /// Some packet of the other end has opened under it.
    is_confirmed: AtomicBool,
}

/// Clones count their packets together.
#[derive(Clone)]
pub struct MediaKeyring(Arc<Keys>);

struct Keys {
    protection: Protection,
    population: Arc<Population>,
    /// By peer, if floor control is protected.
    links: BTreeMap<String, Arc<Link>>,
    /// By group, if speech is protected.
    groups: BTreeMap<String, Arc<TrafficKey>>,
}

impl MediaKeyring {
    /// `None` if media protection is off.
    pub fn new(protection: &Protection, population: &Arc<Population>) -> Option<Self> {
        if !protection.covers_media() {
            return None;
        }
        let mut links = BTreeMap::<_, Arc<Link>>::new();
        for (peer, spk) in protection.keys.iter().filter(|_| protection.floor_control) {
            let keying = Keying::shared(spk.traffic_key()?, spk.cs_id);
            // Peers with one key must not count apart, or they would repeat nonces.
            let twin = links.values().find(|link| *link.key.keying() == keying).cloned();
            let new = || {
                Arc::new(Link { key: ControlKey::new(keying), indexes: Indexes::default(), is_confirmed: false.into() })
            };
            links.insert(peer.clone(), twin.unwrap_or_else(new));
        }
        let groups = protection.group_keys.iter().filter(|_| protection.speech);
        let groups = groups.filter_map(|(name, gmk)| Some((name.clone(), gmk.traffic_key()?))).collect();
        Some(Self(Arc::new(Keys { protection: protection.clone(), population: population.clone(), links, groups })))
    }

    pub fn population(&self) -> &Population {
        &self.0.population
    }

    /// To the server of the user or group with this name.
    pub fn link(&self, party: Option<&str>) -> Option<Arc<Link>> {
        let Keys { protection, population, links, .. } = &*self.0;
        let service = match party.and_then(|name| population.party(name)) {
            Some(Party::User(user)) => user.participating.as_str(),
            Some(Party::Group(group)) => group.controlling.as_str(),
            None => "",
        };
        links.get(protection.peer_for(&population.domains, service)).cloned()
    }

    pub fn links(&self) -> impl Iterator<Item = &Arc<Link>> {
        self.0.links.values()
    }

    /// The group whose GMK protects the calls of the one with this name: its temporary group, or else itself.
    pub fn keyed_by<'a>(&'a self, group: &'a str) -> &'a str {
        self.0.population.groups.get(group).and_then(|group| group.regrouped_into.as_deref()).unwrap_or(group)
    }

    /// The profile's own for the group with this name, which its copies in the pool share.
    pub fn group_keys(&self, group: &str) -> Option<SpeechKeys> {
        let (groups, original) = (&self.0.groups, group.split('#').next().unwrap_or(group));
        groups.get(original).or_else(|| groups.get(DEFAULT_GROUP_KEY)).cloned().map(SpeechKeys::group)
    }

    /// The setting that holds a key with this ID.
    pub fn setting_of(&self, id: KeyId) -> Option<String> {
        let Protection { keys, group_keys, .. } = &self.0.protection;
        let spk = keys.iter().find(|(_, spk)| spk.id.0 == id.0).map(|(peer, _)| format!("protection.keys.{peer}"));
        let gmk = group_keys.iter().find(|(_, gmk)| gmk.id.0 == id.0);
        spk.or(gmk.map(|(group, _)| format!("protection.group-keys.{group}")))
    }

    pub fn other_link(&self, link: &Arc<Link>) -> Option<Arc<Link>> {
        self.links().find(|other| !Arc::ptr_eq(other, link)).cloned()
    }
}

impl Link {
    pub fn confirm(&self) {
        self.is_confirmed.store(true, Ordering::Relaxed);
    }

    pub fn is_confirmed(&self) -> bool {
        self.is_confirmed.load(Ordering::Relaxed)
    }

    /// Whoever sends has to see to [`MediaTamper::OtherPeer`] and [`MediaTamper::Replayed`].
    pub fn seal(&self, plain: &[u8], tamper: Option<MediaTamper>) -> Vec<u8> {
        let index = self.indexes.next(plain);
        match tamper {
            None => self.key.seal(plain, index),
            Some(MediaTamper::Clear) => plain.to_vec(),
            Some(MediaTamper::Unencrypted) => self.key.authenticate(plain, index),
            Some(MediaTamper::ReusedIndex) => self.key.seal(plain, 1),
            Some(tamper) => {
                let sealed = ControlKey::new(tamper.keying(self.key.keying().clone())).seal(plain, index);
                tamper.damage(sealed, plain.len())
            }
        }
    }
}

impl MediaTamper {
    pub fn seal_speech(self, sealer: &mut SpeechSealer, keying: Keying, plain: &[u8]) -> Vec<u8> {
        match self {
            Self::Clear => plain.to_vec(),
            _ => self.damage(sealer.seal(&self.keying(keying), plain), plain.len()),
        }
    }

    pub fn suits(self, kind: MediaKind) -> bool {
        match self {
            Self::Unencrypted | Self::OtherPeer | Self::ReusedIndex | Self::Replayed => kind != MediaKind::Speech,
            Self::OtherTalker | Self::NoRollover | Self::ShortMki => kind == MediaKind::Speech,
            Self::Clear | Self::WrongKey | Self::UnknownKeyId | Self::OtherCsId | Self::Altered => true,
        }
    }

    fn keying(self, right: Keying) -> Keying {
        let key = &right.key;
        match self {
            Self::WrongKey => Keying { key: key.wrong(), ..right },
            Self::UnknownKeyId => {
                Keying { key: TrafficKey::new(KeyId(key.id().0 ^ 0x0fff_ffff), *key.expose(), key.rand()), ..right }
            }
            Self::OtherCsId => Keying { cs_id: right.cs_id ^ 1, ..right },
            Self::OtherTalker => Keying { csb_id: key.guk_id("sip:somebody@else.invalid"), ..right },
            Self::NoRollover => Keying { has_rollover: false, ..right },
            Self::ShortMki => Keying { names_talker: false, ..right },
            _ => right,
        }
    }

    /// The tag begins where the plain packet would have ended.
    fn damage(self, mut sealed: Vec<u8>, tag_at: usize) -> Vec<u8> {
        sealed.get_mut(tag_at).filter(|_| self == Self::Altered).into_iter().for_each(|octet| *octet ^= 1);
        sealed
    }
}

impl fmt::Display for MediaTamper {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(serde_json::json!(self).as_str().unwrap_or_default())
    }
}

impl MediaKind {
    pub fn is_protected(self, protection: &Protection) -> bool {
        if self == Self::Speech { protection.speech } else { protection.floor_control }
    }
}

impl fmt::Display for MediaKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Floor => "a floor message",
            Self::Reports => "an RTCP report",
            Self::Speech => "a speech packet",
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::suite::profile::Profile;

    /// The harness and the reference share this code, so their agreement would not show a wrong choice.
    #[test]
    fn a_link_has_its_peers_spk_and_a_regrouped_group_the_gmk_of_its_temporary_group() {
        let profile = Profile::reference();
        assert!(MediaKeyring::new(&profile.protection, &profile.population).is_none());
        let protection = Protection { floor_control: true, speech: true, ..profile.protection.clone() };
        let keyring = MediaKeyring::new(&protection, &profile.population).unwrap();
        let spk = |party| keyring.link(party).unwrap().key.id().to_string();
        assert_eq!([Some("alice"), Some("partner"), None].map(spk), ["3000a001", "3000b002", "3000a001"]);
        let gmk = |group| keyring.group_keys(keyring.keyed_by(group)).unwrap().keying("").unwrap().key.id().to_string();
        assert_eq!(["fire", "north", "incident#3"].map(gmk), ["0000c001", "0000c002", "0000c002"]);
        assert_eq!(keyring.link(None).unwrap().key.keying().cs_id, 6);
    }
}
