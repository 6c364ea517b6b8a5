//! The built-in users and groups that only an optional feature needs.

use super::{DEFAULTS, Feature, Profile, merge};
use crate::suite::yaml::{Node, Value, from_node};

pub(super) const SECTIONS: [&str; 2] = ["users", "groups"];

/// Built-in users and groups that only a device with the feature is asked to provision.
const OPTIONAL_PARTIES: &[(&str, Feature)] = &[
    ("no-joiner", Feature::CallRestrictions),
    ("no-alerter", Feature::CallRestrictions),
    ("no-canceller", Feature::PrivateCallRights),
    ("radio-barred", Feature::PrivateCallRights),
    ("radio-screened", Feature::PrivateCallRights),
    ("radio-brief", Feature::PrivateHangTime),
    ("convoy", Feature::SharedAffiliation),
    ("guarded", Feature::CallRestrictions),
    ("guarded-chat", Feature::CallRestrictions),
    ("routine", Feature::CallRestrictions),
    ("muster", Feature::AttendanceRules),
    ("quorum-proceed", Feature::AttendanceRules),
    ("quorum-abandon", Feature::AttendanceRules),
    ("limited", Feature::ParticipantLimit),
    ("limited-chat", Feature::ParticipantLimit),
    ("roster", Feature::GroupDynamicData),
    ("watched", Feature::ConferenceEvents),
    ("cut-in", Feature::AudioCutIn),
    ("long-grace", Feature::GroupGrace),
    ("task-force", Feature::TemporaryGroupHost),
    ("unit-east", Feature::TemporaryGroupHost),
    ("unit-west", Feature::TemporaryGroupHost),
    ("south", Feature::RegroupedRequiredMembers),
    ("flood", Feature::RegroupedRequiredMembers),
    ("harbour", Feature::RegroupedChatGroup),
    ("storm", Feature::RegroupedChatGroup),
    ("precinct", Feature::PreconfiguredRegroup),
    ("district", Feature::PreconfiguredRegroup),
    ("patch", Feature::PreconfiguredRegroup),
    ("patch-template", Feature::PreconfiguredRegroup),
    ("template", Feature::PreconfiguredRegroupHost),
    ("joint", Feature::PreconfiguredRegroupHost),
    ("squad", Feature::PreconfiguredRegroupHost),
    ("unit-north", Feature::PreconfiguredRegroupHost),
    ("unit-south", Feature::PreconfiguredRegroupHost),
];

impl Feature {
    /// The built-in users and groups that exist only with it.
    pub fn parties(self) -> impl Iterator<Item = &'static str> {
        OPTIONAL_PARTIES.iter().filter(move |(_, feature)| *feature == self).map(|(name, _)| *name)
    }
}

pub(super) fn names() -> impl Iterator<Item = &'static str> {
    OPTIONAL_PARTIES.iter().map(|(name, _)| *name)
}

/// Those whose feature the profile does not claim.
pub(super) fn unclaimed(profile: &Profile) -> impl Iterator<Item = &'static str> {
    OPTIONAL_PARTIES.iter().filter(|(_, feature)| !profile.claims(*feature)).map(|(name, _)| *name)
}

/// What the user has written, laid over the defaults that its features call for, and the parties that those do not.
/// Settings for such a party wait for its feature, so that one profile serves with and without it.
pub(super) fn merged(written: &Node) -> (Node, Vec<&'static str>) {
    let claims = |feature: Feature| {
        let claim = [written, &DEFAULTS].into_iter().find_map(|tree| tree.get("features")?.get(feature.name()));
        claim.is_some_and(|claim| from_node(claim) == Ok(true))
    };
    let unclaimed: Vec<_> = OPTIONAL_PARTIES.iter().filter(|(_, it)| !claims(*it)).map(|(name, _)| *name).collect();
    let (own, unneeded): (Vec<_>, Vec<_>) =
        unclaimed.iter().copied().partition(|name| is_own(written, name, &unclaimed));
    let mut tree = DEFAULTS.clone();
    remove(&mut tree, &own);
    merge::lay_over(&mut tree, written.clone());
    // One that another party names has to exist, though the device need not have it.
    let mut absent = unneeded.clone();
    while let Some(named) = absent.iter().position(|name| is_named(&tree, name, &absent)) {
        absent.swap_remove(named);
    }
    remove(&mut tree, &absent);
    (tree, unneeded)
}

/// Whether the file makes a whole party under that name, as one from before the name was ours may.
fn is_own(written: &Node, name: &str, unclaimed: &[&str]) -> bool {
    SECTIONS.into_iter().any(|section| {
        let Some(party) = written.get(section).and_then(|parties| parties.get(name)) else { return false };
        let is_of_other_kind = DEFAULTS.get(section).and_then(|parties| parties.get(name)).is_none();
        is_of_other_kind || party.get("members").or(party.get("home")).is_some() || is_named(written, name, unclaimed)
    })
}

/// By a client, or by a group that is not among `absent`.
fn is_named(tree: &Node, name: &str, absent: &[&str]) -> bool {
    let has = |value: &Node| match &value.value {
        Value::List(items) => items.iter().any(|item| item.as_text() == Some(name)),
        _ => value.as_text() == Some(name),
    };
    let groups = tree.get("groups").map(merge::entries).unwrap_or_default();
    let mut present = groups.iter().filter(|(key, _)| !absent.contains(&key.name.as_str()));
    present.any(|(_, group)| ["members", "regrouped-into"].into_iter().filter_map(|key| group.get(key)).any(has))
        || tree.get("clients").is_some_and(|clients| clients.get(name).is_some())
}

fn remove(tree: &mut Node, names: &[&str]) {
    for section in SECTIONS {
        merge::visit(tree, &[section], &mut |parties| {
            if let Value::Map(parties) = &mut parties.value {
                parties.retain(|(key, _)| !names.contains(&key.name.as_str()));
            }
        });
    }
}
