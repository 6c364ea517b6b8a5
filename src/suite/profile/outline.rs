//! The part of a profile that monitors judge by, in a form that a capture can carry.

use std::sync::LazyLock;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};
use sha2::{Digest, Sha256};

use super::optional::{self, SECTIONS as SECTIONS_OF_PARTIES};
use super::{BUILT_IN, Profile};
use crate::population::Population;
use crate::suite::yaml;
use crate::wire::hex;

/// No secret, file or command is under these, so an outline is safe both to hand on and to take from a stranger.
const SECTIONS: [&str; 12] = [
    "domains",
    "services",
    "priority",
    "floor",
    "users",
    "groups",
    "features",
    "omit",
    "rules-off",
    "timers",
    "dialect",
    "limits",
];
const SETTINGS: [(&str, &str); 7] = [
    ("device", "transport"),
    ("network", "sip-core"),
    ("protection", "confidentiality"),
    ("protection", "integrity"),
    ("protection", "floor-control"),
    ("protection", "speech"),
    ("protection", "uri-domain"),
];

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Outline {
    /// What differs from the built-in profile.
    changes: Value,
    /// Of the whole, since another version may have other defaults.
    digest: String,
}

impl Outline {
    pub fn of(profile: &Profile, population: &std::sync::Arc<Population>) -> Self {
        let whole = essentials(&Profile { population: population.clone(), ..profile.clone() });
        Self { changes: difference(&whole, &baseline(profile)), digest: digest(&whole) }
    }

    /// `None` if this version cannot make the same profile of it.
    pub fn profile(&self) -> Option<Profile> {
        let tree = yaml::parse("capture", &chosen(&self.changes).to_string()).ok()?;
        // Every party here is laid over the built-in one of its name, since that is what it differs from.
        BUILT_IN.under(tree).ok().filter(|profile| digest(&essentials(profile)) == self.digest)
    }
}

/// The built-in profile, with the optional parties that this one's features call for.
fn baseline(profile: &Profile) -> Value {
    static WITH_EVERY_PARTY: LazyLock<Value> = LazyLock::new(|| {
        let (mut usual, mut all) = (essentials(&BUILT_IN), json!(Profile::reference().population));
        SECTIONS_OF_PARTIES.into_iter().for_each(|section| usual[section] = all[section].take());
        usual
    });
    let mut usual = WITH_EVERY_PARTY.clone();
    for section in SECTIONS_OF_PARTIES {
        if let Some(parties) = usual[section].as_object_mut() {
            let is_own = |name: &&str| !profile.source.unneeded.iter().any(|unneeded| unneeded == name);
            optional::unclaimed(profile).filter(is_own).for_each(|name| drop(parties.shift_remove(name)));
        }
    }
    usual
}

fn essentials(profile: &Profile) -> Value {
    chosen(&json!(profile))
}

fn chosen(settings: &Value) -> Value {
    let mut kept = json!({});
    for (section, value) in SECTIONS.into_iter().filter_map(|section| Some((section, settings.get(section)?))) {
        kept[section] = value.clone();
    }
    for (section, key) in SETTINGS {
        if let Some(value) = settings[section].get(key) {
            kept[section][key] = value.clone();
        }
    }
    kept
}

fn difference(value: &Value, usual: &Value) -> Value {
    let (Value::Object(members), Value::Object(usual)) = (value, usual) else { return value.clone() };
    let changed = members.iter().filter(|(key, value)| usual.get(*key) != Some(value));
    let changed = changed.map(|(key, value)| (key.clone(), difference(value, usual.get(key).unwrap_or(&Value::Null))));
    changed.collect::<Map<_, _>>().into()
}

fn digest(settings: &Value) -> String {
    hex(&Sha256::digest(settings.to_string())[..8])
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use super::*;

    fn profile(text: &str) -> Profile {
        Profile::from_tree(yaml::parse("lab.yaml", text).unwrap(), Path::new("")).unwrap()
    }

    #[test]
    fn an_outline_gives_the_cast_back_and_holds_no_secret() {
        let lab = profile(
            "domains: { iwf: lmr.example.com }\npool: { size: 2 }\ntimers: { tolerance: 1s }\n\
             users: { radio: { id: '1001' }, erin: {} }\ngroups: { fire: { members: [alice, erin], hang-time: 7s } }\n\
             lmr: { url: 'http://192.0.2.1/lmr', token: hush }\nclients: { alice: { password: hush, token: hush } }\n\
             protection: { integrity: true, keys: { mcptt: { key: 'abcdef0102030405060708090a0b0c0d' } } }",
        );
        for population in [lab.population.clone(), lab.population.pool_copy(1).into()] {
            let outline = Outline::of(&lab, &population);
            let written = json!(outline).to_string();
            assert!(!written.contains("hush") && !written.contains("abcdef01"), "{written}");
            let read = outline.profile().unwrap();
            assert_eq!(json!(read.population.users), json!(population.users));
            assert_eq!((read.timers.tolerance, read.protection.integrity), (lab.timers.tolerance, true));
        }
    }

    #[test]
    fn an_outline_spells_out_an_optional_party_only_if_it_is_the_users_own() {
        let own = profile("groups: { limited: { members: [alice, bob] } }");
        for (lab, is_spelt_out) in [(Profile::reference(), false), (own, true)] {
            let outline = Outline::of(&lab, &lab.population);
            assert_eq!(outline.changes["groups"].get("limited").is_some(), is_spelt_out);
            assert_eq!(json!(outline.profile().unwrap().population), json!(lab.population));
        }
    }

    #[test]
    fn an_outline_brings_no_command_and_none_is_taken_that_reads_differently() {
        let mut outline = Outline::of(&Profile::default(), &Profile::default().population);
        outline.changes = json!({ "voice": { "polqa": { "command": ["tool"] } } });
        assert!(outline.profile().unwrap().voice.polqa.command.is_empty());
        outline.changes = json!({ "timers": { "tolerance": "9s" } });
        assert!(outline.profile().is_none());
    }
}
