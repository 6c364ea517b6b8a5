//! What a profile declares of its device: roles, options and timers.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::{Value, json};

use super::{Feature, Profile, Role};
use crate::population::{FloorSettings, FloorTimer};

#[derive(Clone, Debug, Default)]
pub struct Declaration {
    /// A profile that an earlier version stored lacks the features that have been added since.
    features: BTreeMap<Feature, bool>,
    floor: Option<FloorSettings>,
    /// T4 of each group that the device hosts.
    hang_times: BTreeMap<String, String>,
}

/// A feature, and those that mean nothing without it.
const DEPENDENTS: [(Feature, &[Feature]); 5] = {
    use Feature::*;
    [
        (FloorControl, &[FloorQueueing, DualFloor, FloorPreEmption, AudioCutIn, GroupGrace, FloorMultiplexing]),
        (DualFloor, &[DualFloorListening]),
        (PrivateCall, &[PrivateCallWithoutFloor, ManualCommencement, ForcedAnswer, EmergencyPrivateCall]),
        (EmergencyPrivateCall, &[LastingPrivateEmergency]),
        (MediaSecurity, &[GroupKeySubscription]),
    ]
};

impl Profile {
    pub fn declaration(&self) -> Declaration {
        let mut declaration = Declaration::stored_in(&json!(self));
        declaration.hang_times.retain(|group, _| !self.omits(group));
        declaration
    }
}

impl Declaration {
    /// From a profile as results hold it, whichever version wrote them.
    pub fn stored_in(profile: &Value) -> Self {
        let stated = |feature: &Feature| Some((*feature, profile["features"][feature.name()].as_bool()?));
        let is_omitted = |name: &str| profile["omit"].as_array().is_some_and(|all| all.iter().any(|one| one == name));
        let groups = profile["groups"].as_object().into_iter().flatten();
        let hosted = groups.filter(|(name, group)| group["home"] == "iwf" && !is_omitted(name));
        Self {
            features: Feature::ALL.iter().filter_map(stated).collect(),
            floor: FloorSettings::deserialize(&profile["floor"]).ok(),
            hang_times: hosted
                .filter_map(|(name, group)| Some((name.clone(), group["hang-time"].as_str()?.into())))
                .collect(),
        }
    }

    /// Claims whatever the other claims too, so that joining runs never makes a requirement inapplicable.
    pub fn widen(&mut self, other: &Self) {
        for (feature, is_claimed) in &other.features {
            *self.features.entry(*feature).or_default() |= is_claimed;
        }
    }

    pub fn claims(&self, feature: Feature) -> bool {
        self.features.get(&feature) == Some(&true)
    }

    pub fn roles(&self) -> Vec<Role> {
        Role::ALL.into_iter().filter(|role| self.claims(role.feature())).collect()
    }

    /// Whether the feature is denied although a declared role includes it.
    pub fn withholds(&self, feature: Feature) -> bool {
        Role::MANDATORY.contains(&feature) && self.features.get(&feature) == Some(&false) && !self.roles().is_empty()
    }

    /// Whether the device is free to lack the feature, and does.
    pub fn opts_out_of(&self, feature: Feature) -> bool {
        !self.claims(feature) && !self.withholds(feature)
    }

    /// As the profile writes it.
    pub fn timer(&self, timer: FloorTimer) -> Option<String> {
        self.floor?.written(timer)
    }

    pub fn hides_radios(&self) -> bool {
        self.floor.is_some_and(|floor| floor.radio_privacy)
    }

    fn withheld(&self) -> Vec<Feature> {
        Role::MANDATORY.into_iter().filter(|feature| self.withholds(*feature)).collect()
    }

    /// Why no device that is declared like this can conform.
    pub fn defect(&self) -> Option<String> {
        let names: Vec<_> = self.withheld().into_iter().map(Feature::name).collect();
        (!names.is_empty()).then(|| {
            format!(
                "As declared, the device cannot conform to TS 29.380: the profile does not claim {}, which every role must have.",
                names.join(" or ")
            )
        })
    }

    /// Each feature that is not claimed, with those that are claimed and rest on it.
    pub fn groundless_claims(&self) -> Vec<(Feature, Vec<Feature>)> {
        let claimed = |features: &[Feature]| Vec::from_iter(features.iter().copied().filter(|it| self.claims(*it)));
        let lacking = DEPENDENTS.into_iter().filter(|(base, _)| !self.claims(*base));
        lacking
            .map(|(base, dependents)| (base, claimed(dependents)))
            .filter(|(_, claimed)| !claimed.is_empty())
            .collect()
    }

    fn options(&self) -> impl Iterator<Item = (Feature, bool)> {
        let features = self.features.iter().map(|(feature, is_claimed)| (*feature, *is_claimed));
        features.filter(|(feature, _)| Role::among(&[*feature]).is_empty())
    }

    /// For people: a heading and its value. There are none if the profile is not known.
    pub fn statements(&self) -> Vec<(&'static str, String)> {
        let Some(floor) = self.floor else { return Vec::new() };
        let options = |wanted| self.options().filter(move |(_, is_claimed)| *is_claimed == wanted);
        let undeclared = FloorTimer::all().filter(|timer| self.timer(*timer).is_none());
        vec![
            ("Roles", listed(self.roles())),
            ("Claimed", listed(options(true).map(|(feature, _)| feature))),
            ("Not claimed", listed(options(false).map(|(feature, _)| feature))),
            (
                "Floor timers",
                listed(FloorTimer::all().filter_map(|timer| Some(format!("{timer} {}", self.timer(timer)?)))),
            ),
            ("Hang time T4", self.hang_times_in_brief()),
            ("Timers not declared", listed(undeclared.map(|timer| format!("{timer} (floor.{})", timer.key())))),
            ("Pre-emptive priority", format!("{} and above", floor.pre_emptive_priority)),
            ("Identities of radios", if floor.radio_privacy { "private" } else { "shown" }.into()),
        ]
    }

    /// Such as `3s in short-hang; 30s in the other groups`.
    fn hang_times_in_brief(&self) -> String {
        let mut groups: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
        self.hang_times.iter().for_each(|(group, time)| groups.entry(time).or_default().push(group));
        let usual = groups.iter().max_by_key(|(_, names)| names.len()).map(|(time, _)| *time);
        let Some(usual) = usual else { return "none".into() };
        groups.remove(usual);
        let exceptions: String =
            groups.iter().map(|(time, names)| format!("{time} in {}; ", names.join(", "))).collect();
        format!("{exceptions}{usual} in {}", if groups.is_empty() { "every group" } else { "the other groups" })
    }

    pub fn to_json(&self) -> Value {
        let mut timers: Value = FloorTimer::all().map(|timer| (timer.to_string(), self.timer(timer))).collect();
        timers["T4"] = json!(self.hang_times);
        json!({
            "roles": self.roles(),
            "options": self.options().collect::<BTreeMap<_, _>>(),
            "timers": timers,
            "pre_emptive_priority": self.floor.map(|floor| floor.pre_emptive_priority),
            "radio_privacy": self.hides_radios(),
            "mandatory_not_claimed": self.withheld(),
        })
    }
}

fn listed(items: impl IntoIterator<Item = impl ToString>) -> String {
    let items: Vec<_> = items.into_iter().map(|item| item.to_string()).collect();
    if items.is_empty() { "none".into() } else { items.join(", ") }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn declared(text: &str) -> Declaration {
        let tree = crate::suite::yaml::parse("lab.yaml", text).unwrap();
        Profile::from_tree(tree, std::path::Path::new("")).unwrap().declaration()
    }

    #[test]
    fn only_a_device_without_any_role_may_lack_floor_control() {
        assert_eq!(declared("features: { floor-queueing: false }").defect(), None);
        let lacking = "floor-control: false, controlling-role: false, participating-role: false";
        let relay = declared(&format!("features: {{ {lacking} }}"));
        assert!(relay.defect().unwrap().contains("does not claim floor-control, which"));
        assert!(!relay.opts_out_of(Feature::FloorControl));
        let nothing = declared(&format!("features: {{ {lacking}, non-controlling-role: false }}"));
        assert!(nothing.defect().is_none() && nothing.opts_out_of(Feature::FloorControl));
    }

    #[test]
    fn an_option_of_a_feature_that_is_not_claimed_is_groundless() {
        assert_eq!(declared("{}").groundless_claims(), []);
        let groundless = declared("features: { floor-control: false, dual-floor: false }").groundless_claims();
        assert_eq!(groundless, [(Feature::FloorControl, vec![Feature::FloorQueueing, Feature::FloorPreEmption])]);
    }

    #[test]
    fn a_feature_that_an_earlier_version_did_not_know_was_not_denied() {
        let stored = Declaration::stored_in(&json!({ "features": { "controlling-role": true, "later": true } }));
        assert_eq!((stored.roles(), stored.defect()), (vec![Role::Controlling], None));
    }

    #[test]
    fn timers_go_by_their_names_in_the_standard() {
        let declaration = declared("floor: { t8-floor-revoke: 500ms, c20-floor-granted: 2 }");
        let statements: BTreeMap<_, _> = declaration.statements().into_iter().collect();
        assert_eq!(statements["Floor timers"], "T1 4s, T2 30s, T3 3s, T8 500ms, C20 2");
        assert!(statements["Timers not declared"].starts_with("T7 (floor.t7-floor-idle), T11 "));
        assert!(statements["Hang time T4"].ends_with("short-hang; 30s in the other groups"));
        let timers = &declaration.to_json()["timers"];
        assert_eq!(
            [&timers["T8"], &timers["T7"], &timers["T4"]["fire"]],
            [&json!("500ms"), &Value::Null, &json!("30s")]
        );
    }
}
