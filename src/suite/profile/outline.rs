//! The part of a profile that monitors judge by, in a form that a capture can carry.

use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};
use sha2::{Digest, Sha256};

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
const SETTINGS: [(&str, &str); 5] = [
    ("device", "transport"),
    ("network", "sip-core"),
    ("protection", "confidentiality"),
    ("protection", "integrity"),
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
        Self { changes: difference(&whole, &essentials(&Profile::default())), digest: digest(&whole) }
    }

    /// `None` if this version cannot make the same profile of it.
    pub fn profile(&self) -> Option<Profile> {
        let tree = yaml::parse("capture", &chosen(&self.changes).to_string()).ok()?;
        // Every party here is laid over the built-in one of its name, since that is what it differs from.
        BUILT_IN.under(tree, Path::new("")).ok().filter(|profile| digest(&essentials(profile)) == self.digest)
    }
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
    fn an_outline_brings_no_command_and_none_is_taken_that_reads_differently() {
        let mut outline = Outline::of(&Profile::default(), &Profile::default().population);
        outline.changes = json!({ "voice": { "polqa": { "command": ["tool"] } } });
        assert!(outline.profile().unwrap().voice.polqa.command.is_empty());
        outline.changes = json!({ "timers": { "tolerance": "9s" } });
        assert!(outline.profile().is_none());
    }
}
