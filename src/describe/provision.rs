//! What a device and the network must be set up with.

mod firewall;

use std::collections::BTreeMap;

use serde::Serialize;
use serde_json::{Value, json};

use self::firewall::{FirewallFlow, harness};
use super::KeyFiles;
use super::copies;
use super::markdown::{Markdown, code, text};
use crate::media_keys::DEFAULT_GROUP_KEY;
use crate::net::xcap::BY_GROUP_ID;
use crate::population::{Group, Home, User};
use crate::report::{counted, some_of};
use crate::runner::{Needs, SystemSetting};
use crate::suite::profile::{Feature, Profile};

const MOST_CASES_NAMED: usize = 5;

/// Settings of users and groups that a device without the feature does not have.
const OPTIONAL_SETTINGS: [(&str, Feature); 24] = [
    ("hears", Feature::DualFloorListening),
    ("private-hang-time", Feature::PrivateHangTime),
    ("takes-private-calls", Feature::PrivateCallRights),
    ("private-callers", Feature::PrivateCallRights),
    ("ends-private-emergency", Feature::PrivateCallRights),
    ("private-call-limit", Feature::PrivateCall),
    ("setup-notice", Feature::CallNotices),
    ("duration-warning", Feature::CallNotices),
    ("present", Feature::Presence),
    ("presence-counts", Feature::Presence),
    ("affiliates-as", Feature::SharedAffiliation),
    ("receive-only", Feature::ReceiveOnly),
    ("max-participants", Feature::ParticipantLimit),
    ("minimum-affiliated", Feature::AttendanceRules),
    ("must-be-affiliated", Feature::AttendanceRules),
    ("temporary-affiliation", Feature::TemporaryAffiliation),
    ("required-area", Feature::AreaAcknowledgement),
    ("continuation", Feature::Continuation),
    ("on-pre-emption", Feature::PreEmption),
    ("queueing", Feature::FloorQueueing),
    ("override-listening", Feature::DualFloor),
    ("audio-cut-in", Feature::AudioCutIn),
    ("grace", Feature::GroupGrace),
    ("invite-policy", Feature::NonControllingRole),
];

/// Keys that have a column of their own, or are listed with the system.
const TABULATED: [&str; 9] =
    ["home", "partner", "id", "client", "participating", "controlling", "may", "kind", "members"];

pub struct Provision<'a> {
    profile: &'a Profile,
    users: BTreeMap<&'a str, User>,
    groups: BTreeMap<&'a str, Group>,
    flows: Vec<FirewallFlow>,
    not_needed: Vec<SystemSetting>,
    /// `None` for the whole suite.
    cases: Option<Vec<String>>,
}

impl<'a> Provision<'a> {
    /// `profile` is what `needs` has provisioned, and `cases` are those that they are for.
    pub fn of(profile: &'a Profile, needs: &Needs, cases: Option<Vec<String>>) -> Self {
        let population = &profile.population;
        let users = population.users.iter().filter(|(name, _)| !profile.omits(name));
        let groups = population.groups.iter().filter(|(name, _)| !profile.omits(name)).map(|(name, group)| {
            let mut group = group.clone();
            for list in group.user_lists_mut() {
                list.retain(|member| !profile.omits(member));
            }
            (name.as_str(), group)
        });
        let hears = |user: &User| user.hears.filter(|_| profile.claims(Feature::DualFloorListening));
        let users = users.map(|(name, user)| (name.as_str(), User { hears: hears(user), ..user.clone() })).collect();
        let not_needed = SystemSetting::ALL.into_iter().filter(|setting| !needs.has(*setting)).collect();
        let flows = firewall::flows(profile, needs.has_calls());
        Self { profile, users, groups: groups.collect(), flows, not_needed, cases }
    }

    /// Every setting, under the profile's keys.
    pub fn to_json(&self) -> Value {
        let population = &self.profile.population;
        let mut sheet = json!({
            "format": 1,
            "declaration": self.profile.declaration().to_json(),
            "domains": population.domains,
            "services": population.services,
            "priority": population.priority,
            "floor": population.floor,
            "protection": self.profile.protection,
            "key-management": self.profile.key_management,
            "users": self.users,
            "groups": self.groups,
            "pool": population.pool,
            "firewall": self.flows,
            "not-needed": Vec::from_iter(self.not_needed.iter().map(|setting| setting.key())),
        });
        self.cases.iter().for_each(|cases| sheet["cases"] = json!(cases));
        if population.pool.size > 0 {
            sheet["copies"] = json!(copies::listed(self.profile));
        }
        sheet
    }

    pub fn to_markdown(&self) -> String {
        let mut page = Markdown::default();
        page.block(format!("# Provisioning of {}", text(self.profile.device.name.as_deref().unwrap_or("the device"))));
        page.block(
            "Set the device up like this once. Where it cannot take a value, change the profile instead. \
             What you leave out goes in the profile's `omit`.",
        );
        if let Some(cases) = &self.cases {
            page.block(format!(
                "This is only what `doctor` and {} need: {}. Give `doctor` and `run` the same choice of cases.",
                counted(cases.len(), "case"),
                some_of(&Vec::from_iter(cases.iter().map(code)), MOST_CASES_NAMED)
            ));
        }
        self.declaration(&mut page);
        self.system(&mut page);
        KeyFiles::of(self.profile).describe(&mut page);
        self.users(&mut page);
        self.groups(&mut page);
        copies::describe(self.profile, &mut page);
        firewall::describe(&self.flows, &mut page);
        page.finish()
    }

    fn declaration(&self, page: &mut Markdown) {
        let declaration = self.profile.declaration();
        page.block("## Declaration of conformance");
        page.block("The cases follow from this. A timer that is not declared is not judged, and its requirements stay unproved.");
        let rows = declaration.statements().into_iter().map(|(name, value)| [name.to_owned(), text(&value)]);
        page.table(["Item", "Declared"], rows);
        declaration.defect().into_iter().for_each(|defect| page.block(defect));
    }

    fn system(&self, page: &mut Markdown) {
        let (profile, population) = (self.profile, &self.profile.population);
        let (services, priority, floor) = (&population.services, &population.priority, population.floor);
        let route = match (&profile.network.sip_core, harness(profile)) {
            (Some(core), _) => format!("the SIP core at {}", code(core)),
            (None, Some(own)) if own.is_wildcard() => {
                format!("the harness's host, port {}", own.port.unwrap_or_default())
            }
            (None, Some(own)) => format!("the harness at {}", code(own)),
            (None, None) => "the harness (`network.listen` gives it a fixed port)".to_owned(),
        };
        let answer = if profile.claims(Feature::HeldAnswer) { "when the call proceeds" } else { "at once" };
        let protection = &profile.protection;
        let levels = floor.priority_levels.map_or("not declared".into(), |count| count.to_string());
        let timers = format!("{}, {}, {}", floor.end_of_rtp, floor.stop_talking, floor.grace);
        use SystemSetting::*;
        let settings = [
            (None, "Send SIP for the MCPTT system to", format!("{route}, over {}", profile.device.transport)),
            (Some(GroupService), "Own service identity for groups", code(&services.iwf_groups)),
            (Some(PrivateService), "Own service identity for private calls", code(&services.iwf_private)),
            (Some(RadioService), "Own participating function", code(&services.iwf_participating)),
            (None, "MCPTT participating function", code(&services.participating)),
            (None, "MCPTT controlling function", code(&services.controlling)),
            (Some(PartnerEntry), "Partner system's entry point", code(&services.partner)),
            (None, "Resource-Priority: normal", code(&priority.normal)),
            (Some(ImminentPerilPriority), "Resource-Priority: imminent peril", code(&priority.imminent_peril)),
            (Some(EmergencyPriority), "Resource-Priority: emergency group call", code(&priority.emergency)),
            (
                Some(PrivateEmergencyPriority),
                "Resource-Priority: emergency private call",
                code(&priority.emergency_private),
            ),
            (Some(Floor), "Floor timers T1, T2, T3", timers),
            (Some(Floor), "Pre-emptive floor priority", format!("{} and above", floor.pre_emptive_priority)),
            (Some(Floor), "Levels of floor priority", levels),
            (Some(Floor), "Wait for a radio channel", format!("at most {}", profile.timers.channel)),
            (Some(Floor), "The caller of a group that waits for members is answered", answer.to_owned()),
        ];
        let needed =
            settings.into_iter().filter(|(setting, ..)| setting.is_none_or(|it| !self.not_needed.contains(&it)));
        let mut rows: Vec<_> = needed.map(|(_, name, value)| (name, value)).collect();
        rows.extend([
            ("SRTCP for floor control and reports", plain(&protection.floor_control.into())),
            ("SRTP for the speech of groups", plain(&protection.speech.into())),
            ("XML confidentiality", plain(&profile.protection.confidentiality.into())),
            ("XML integrity", plain(&profile.protection.integrity.into())),
        ]);
        for (peer, spk) in protection.keys.iter().filter(|_| protection.is_on() || protection.floor_control) {
            let given = match protection.floor_control {
                true => format!("CS-ID {}, with the key and RAND", spk.cs_id),
                false => "with the key".to_owned(),
            };
            rows.push(("SPK", format!("for {}: ID {}, {given} that the profile gives", code(peer), code(spk.id))));
        }
        for (name, gmk) in protection.group_keys.iter().filter(|_| protection.speech) {
            let groups = match self.groups.get(name.as_str()) {
                Some(_) if population.constituents(name).next().is_some() => {
                    format!("{} and its constituent groups", code(name))
                }
                Some(_) => code(name),
                None if name == DEFAULT_GROUP_KEY => "every group without one of its own".to_owned(),
                None => continue,
            };
            rows.push((
                "GMK",
                format!("for {groups}: ID {}, with the key and RAND that the profile gives", code(gmk.id)),
            ));
        }
        if profile.group_management.serve {
            let path = code(format!("{BY_GROUP_ID}ID"));
            rows.push(("Group documents", format!("may be fetched from the harness over HTTP, at {path}")));
        }
        if let Some((name, user)) = self.users.first_key_value().filter(|_| population.pool.size > 0) {
            let (pool, size) = (&population.pool, population.pool.size);
            let [first, last] = [0, size - 1].map(|index| code(pool.id(name, &user.id, index)));
            rows.push((
                "For `run --jobs` and `load`",
                format!("{size} copies of every user and group, such as {first} to {last}"),
            ));
        }
        page.block("## System");
        page.table(["Setting", "Value"], rows.into_iter().map(|(setting, value)| [setting.to_owned(), value]));
    }

    fn users(&self, page: &mut Markdown) {
        let services = &self.profile.population.services;
        for (title, home, service) in
            [("Radios", Home::Iwf, &services.iwf_participating), ("MCPTT users", Home::Mcptt, &services.participating)]
        {
            let rows = self.users.iter().filter(|(_, user)| user.home == home).map(|(name, user)| {
                [
                    code(name),
                    reached(&user.id, &user.participating, service),
                    code(&user.client),
                    plain(&json!(user.may)),
                    differences(user, User::default()),
                ]
            });
            section(
                page,
                title,
                ["Name", "MCPTT ID", "Client ID", "Has these rights, and no others", "Differs in"],
                rows,
            );
        }
        self.usual::<User>("Settings of every user, unless it differs", page);
    }

    fn groups(&self, page: &mut Markdown) {
        let services = &self.profile.population.services;
        for (system, home, service) in
            [("IWF", Home::Iwf, &services.iwf_groups), ("MCPTT system", Home::Mcptt, &services.controlling)]
        {
            let rows = self.groups.iter().filter(|(_, group)| group.home == home).map(|(name, group)| {
                let (id, members) = (reached(&group.id, &group.controlling, service), text(&group.members.join(", ")));
                [code(name), id, plain(&json!(group.kind)), members, differences(group, Group::default())]
            });
            section(
                page,
                &format!("Groups homed in the {system}"),
                ["Name", "Group ID", "Kind", "Members", "Differs in"],
                rows,
            );
        }
        if !self.groups.is_empty() {
            self.usual::<Group>("Settings of every group, unless it differs", page);
        }
    }

    /// The defaults of a kind of party, each explained as in the profile's schema.
    fn usual<T: Default + Serialize + schemars::JsonSchema>(&self, title: &str, page: &mut Markdown) {
        let schema = schemars::schema_for!(T).to_value();
        let is_had = |key: &str| OPTIONAL_SETTINGS.iter().all(|(name, it)| *name != key || self.profile.claims(*it));
        let rows = settings(T::default()).into_iter().filter(|(key, _)| is_had(key)).map(|(key, value)| {
            let property = &schema["properties"][&key];
            let kind = property["$ref"].as_str().and_then(|target| schema.pointer(target.trim_start_matches('#')));
            let meaning = property["description"].as_str().or_else(|| kind?["description"].as_str());
            [key, plain(&value), meaning.unwrap_or_default().replace('\n', " ")]
        });
        section(page, title, ["Setting", "Value", "Meaning"], rows);
    }
}

/// Nothing, if there is no row.
fn section<const N: usize>(page: &mut Markdown, title: &str, head: [&str; N], rows: impl Iterator<Item = [String; N]>) {
    let mut rows = rows.peekable();
    if rows.peek().is_some() {
        page.block(format!("## {title}"));
        page.table(head, rows);
    }
}

fn reached(id: &str, service: &str, usual_service: &str) -> String {
    if service == usual_service { code(id) } else { format!("{}, through {}", code(id), code(service)) }
}

fn settings(party: impl Serialize) -> serde_json::Map<String, Value> {
    let mut all: serde_json::Map<_, _> = serde_json::from_value(json!(party)).unwrap_or_default();
    all.retain(|key, _| !TABULATED.contains(&key.as_str()));
    all
}

fn differences(party: impl Serialize, usual: impl Serialize) -> String {
    let usual = settings(usual);
    let differing = settings(party).into_iter().filter(|(key, value)| usual.get(key) != Some(value));
    differing.map(|(key, value)| format!("{key}: {}", plain(&value))).collect::<Vec<_>>().join("; ")
}

fn plain(value: &Value) -> String {
    let joined = |parts: Vec<String>| if parts.is_empty() { "none".to_owned() } else { parts.join(", ") };
    match value {
        Value::Null => "none".to_owned(),
        Value::Bool(on) => if *on { "yes" } else { "no" }.to_owned(),
        Value::Number(number) => number.to_string(),
        Value::String(words) => text(words),
        Value::Array(items) => joined(items.iter().map(plain).collect()),
        Value::Object(flags) => {
            joined(flags.iter().filter(|(_, on)| **on == true).map(|(name, _)| name.clone()).collect())
        }
    }
}

#[cfg(test)]
mod tests;
