//! From the reason for which a case was skipped, and all else that it needs, to keys and values of the profile.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::{
    population::Safeguard,
    report::standards::CaseClaims,
    suite::{case::Case, profile::Profile},
};

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Setting {
    /// As `--set` takes it.
    pub key: String,
    pub value: String,
    /// The value has to be the device's or the bench's own.
    #[serde(rename = "example")]
    pub is_example: bool,
}

/// What a case needs besides features.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum BenchNeed {
    Lmr,
    Polqa,
    Confidentiality,
    Integrity,
    FloorControl,
    Speech,
    PrivateSpeech,
    /// From the results of a later version.
    #[serde(other)]
    Unknown,
}

/// A reason names only the first setting that is missing, and these are used together.
const COMPANIONS: [[&str; 2]; 3] = [
    ["floor.t7-floor-idle", "floor.c7-floor-idle"],
    ["floor.t20-floor-granted", "floor.c20-floor-granted"],
    ["floor.t11-end-of-rtp-dual", "floor.t12-stop-talking-dual"],
];

impl BenchNeed {
    pub fn all_of(case: &Case) -> Vec<Self> {
        let protection = case.index.protection.map(|safeguard| match safeguard {
            Safeguard::Confidentiality => Self::Confidentiality,
            Safeguard::Integrity => Self::Integrity,
            Safeguard::FloorControl => Self::FloorControl,
            Safeguard::Speech => Self::Speech,
            Safeguard::PrivateSpeech => Self::PrivateSpeech,
        });
        let tool = case.index.missing_tool.and_then(Self::named_in);
        protection.into_iter().chain(case.index.needs_lmr.then_some(Self::Lmr)).chain(tool).collect()
    }

    fn named_in(reason: &str) -> Option<Self> {
        let words = [("the case needs LMR control", Self::Lmr), ("the profile names no POLQA tool", Self::Polqa)];
        words.into_iter().find_map(|(start, need)| reason.starts_with(start).then_some(need))
    }

    /// The reference IWF brings its own LMR control, and turns protection on for the case.
    fn lacking(self, profile: &Value, is_reference: bool) -> Vec<Setting> {
        let lmr = &profile["lmr"];
        let has_command = |section: &Value| section["command"].as_array().is_some_and(|words| !words.is_empty());
        let url = || Setting::example("lmr.url", "http://127.0.0.1:8080/lmr");
        match self {
            Self::Polqa if !has_command(&profile["voice"]["polqa"]) => {
                vec![Setting::example("voice.polqa.command", "[polqa, \"{reference}\", \"{degraded}\"]")]
            }
            _ if is_reference => Vec::new(),
            Self::Lmr if lmr["adapter"] == "none" && has_command(lmr) => vec![Setting::new("lmr.adapter", "command")],
            Self::Lmr if lmr["adapter"] == "none" => {
                lmr["url"].is_null().then(url).into_iter().chain([Setting::new("lmr.adapter", "http")]).collect()
            }
            Self::Lmr if lmr["adapter"].is_null() && lmr["url"].is_null() && !has_command(lmr) => vec![url()],
            Self::Lmr | Self::Polqa | Self::Unknown => Vec::new(),
            safeguard => {
                let name = serde_json::to_value(safeguard).unwrap_or_default();
                let name = name.as_str().filter(|name| profile["protection"][name] != true);
                Vec::from_iter(name.map(|name| Setting::new(format!("protection.{name}"), "true")))
            }
        }
    }
}

impl Setting {
    fn new(key: impl Into<String>, value: impl Into<String>) -> Self {
        Self { key: key.into(), value: value.into(), is_example: false }
    }

    fn example(key: &str, value: &str) -> Self {
        Self { is_example: true, ..Self::new(key, value) }
    }

    fn claiming(feature: &str) -> Self {
        Self::new(format!("features.{feature}"), "true")
    }

    pub fn feature(&self) -> Option<&str> {
        self.key.strip_prefix("features.")
    }
}

/// `profile` is as the run stored it. The first release kept no `claims`.
pub(super) fn needed(reason: &str, claims: Option<&CaseClaims>, profile: &Value, is_reference: bool) -> Vec<Setting> {
    let Some(mut settings) = for_reason(reason, profile) else { return Vec::new() };
    let features = claims.iter().flat_map(|claims| &claims.needs).map(|feature| feature.name());
    let features = features.filter(|name| profile["features"][name] != true).map(Setting::claiming);
    let bench = claims.iter().flat_map(|claims| &claims.bench).copied().chain(BenchNeed::named_in(reason));
    let next = claims.and_then(|claims| for_reason(claims.next_obstacle.as_ref()?, profile));
    for setting in
        features.chain(next.into_iter().flatten()).chain(bench.flat_map(|need| need.lacking(profile, is_reference)))
    {
        if !settings.contains(&setting) {
            settings.push(setting);
        }
    }
    settings
}

/// `None` if no setting is known to take this reason away.
fn for_reason(reason: &str, profile: &Value) -> Option<Vec<Setting>> {
    let quoted: Vec<_> = reason.split('`').skip(1).step_by(2).collect();
    if let Some(features) = reason.strip_prefix("the profile does not claim ") {
        Some(features.split(", ").map(Setting::claiming).collect())
    } else if reason.starts_with("the case needs protection") || BenchNeed::named_in(reason).is_some() {
        Some(Vec::new())
    } else if let Some(conditions) = reason.strip_prefix("the case applies only ") {
        for_conditions(conditions, profile)
    } else if reason.contains("the profile does not set `") {
        let together = COMPANIONS.iter().find(|keys| quoted.iter().any(|key| keys.contains(key)));
        let (keys, reference) = (together.map_or(&quoted[..], |keys| &keys[..]), Profile::reference());
        let unset = keys.iter().filter_map(|key| stored(profile, key)).filter(|(_, value)| value.is_null());
        unset.map(|(key, _)| Some(Setting::example(&key, &text_of(&reference.setting(&key)?)?))).collect()
    } else if let (true, [party]) = (reason.starts_with("the profile omits "), &quoted[..]) {
        list_changed(profile, "omit", party, false)
    } else if let (true, [user, group]) = (reason.contains("` as a member of `"), &quoted[..]) {
        list_changed(profile, &format!("{group}.members"), user, true)
    } else {
        None
    }
}

/// Such as `if A and B, unless C`. It is enough that one part of the `unless` is false.
fn for_conditions(conditions: &str, profile: &Value) -> Option<Vec<Setting>> {
    let (required, excluded) = conditions.split_once("unless ").unwrap_or((conditions, ""));
    let required = required.trim_start_matches("if ").trim_end_matches(", ").split(" and ").filter(|it| !it.is_empty());
    let mut settings = required.map(|part| for_condition(part, true, profile)).collect::<Option<Vec<_>>>()?.concat();
    if !excluded.is_empty() {
        // Cases name a feature last, and claiming that upsets no other setting.
        let ways_out = excluded.rsplit(" and ").filter_map(|part| for_condition(part, false, profile));
        settings.extend(ways_out.min_by_key(Vec::len)?);
    }
    Some(settings).filter(|settings| !settings.is_empty())
}

fn for_condition(condition: &str, holds: bool, profile: &Value) -> Option<Vec<Setting>> {
    fn key(word: &str) -> Option<&str> {
        word.strip_prefix("${")?.strip_suffix('}')
    }
    let words: Vec<_> = condition.split(' ').collect();
    let (word, wanted) = match words[..] {
        ["claims", feature] if holds && !feature.contains('$') => return Some(vec![Setting::claiming(feature)]),
        [item, "in", list] if !item.contains('$') => return list_changed(profile, key(list)?, item, holds),
        [item, "not", "in", list] if !item.contains('$') => return list_changed(profile, key(list)?, item, !holds),
        [word, "==", value] if holds && !value.contains('$') => (word, value),
        [word, "!=", value] if !holds && !value.contains('$') => (word, value),
        [word, "==", "false"] => (word, "true"),
        [word] => match stored(profile, key(word)?)?.1 {
            Value::Bool(_) => (word, if holds { "true" } else { "false" }),
            _ if holds => return None,
            Value::Array(_) => (word, "[]"),
            _ => (word, "~"),
        },
        _ => return None,
    };
    let (key, value) = stored(profile, key(word)?)?;
    Some(Vec::from_iter((text_of(value).as_deref().unwrap_or("~") != wanted).then(|| Setting::new(key, wanted))))
}

fn list_changed(profile: &Value, key: &str, item: &str, is_wanted: bool) -> Option<Vec<Setting>> {
    let (key, list) = stored(profile, key)?;
    let all: Vec<_> = list.as_array()?.iter().filter_map(Value::as_str).collect();
    let items: Vec<_> = all.iter().copied().filter(|it| *it != item).chain(is_wanted.then_some(item)).collect();
    Some(Vec::from_iter((items.len() != all.len()).then(|| Setting::new(key, format!("[{}]", items.join(", "))))))
}

/// The whole key, where a case leaves out `users.` or `groups.`, and its value.
fn stored<'a>(profile: &'a Value, key: &str) -> Option<(String, &'a Value)> {
    ["users.", "groups.", ""].into_iter().map(|section| format!("{section}{key}")).find_map(|key| {
        let value = profile.pointer(&format!("/{}", key.replace('.', "/")))?;
        Some((key, value))
    })
}

fn text_of(value: &Value) -> Option<String> {
    (!value.is_null()).then(|| value.as_str().map_or_else(|| value.to_string(), str::to_owned))
}
