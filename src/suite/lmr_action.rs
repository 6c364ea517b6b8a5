//! An LMR action from a step of a case.

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::yaml::{Key, Node, Problem, Value, from_node};
use crate::lmr::Action;
use crate::population::{Changes, Group, Party, Population, User};

/// Builds the action that `name` names from the step's other keys, and checks that its parties exist and fit.
/// Parties stay names: [`Action::map_parties`] makes IDs of them.
pub fn action(name: &Node, members: &[(Key, Node)], population: &Population) -> Result<Action, Problem> {
    let node = |value| Node { at: name.at.clone(), value };
    let is_configure = name.as_text() == Some("configure");
    let mut members = members.to_vec();
    // Settings are typed by what they belong to, so they are read on their own.
    let settings = members.iter_mut().find(|(key, _)| is_configure && key.name == "settings");
    let settings = settings.map(|(_, settings)| std::mem::replace(settings, node(Value::Null)));
    let tag = Key { name: from_node(name)?, at: name.at.clone() };
    let mut action: Action = from_node(&node(Value::Map(vec![(tag, node(Value::Map(members.clone())))])))?;
    if let (Action::Configure { group, settings: changes, .. }, Some(settings)) = (&mut action, &settings) {
        *changes = if group.is_some() { typed::<Group>(settings)? } else { typed::<User>(settings)? };
        for key in Group::PARTY_KEYS {
            let kind = if key == "regrouped-into" { PartyKind::Group } else { PartyKind::User };
            settings.get(key).map_or(Ok(()), |parties| kind.check(parties, population))?;
        }
    }
    action.validate().map_err(|cause| Problem::new(&name.at, cause.to_string()))?;
    let any_user = matches!(
        action,
        Action::Configure { .. } | Action::Observe { .. } | Action::Move { .. } | Action::Presence { .. }
    );
    for (key, party) in members.iter().filter(|(key, _)| Action::PARTY_MEMBERS.contains(&key.name.as_str())) {
        let kind = match key.name.as_str() {
            "user" if !any_user => PartyKind::Radio,
            "group" => PartyKind::Group,
            "to" => PartyKind::Party,
            _ => PartyKind::User,
        };
        kind.check(party, population)?;
    }
    Ok(action)
}

/// The written settings alone, each as the JSON type that it has in `T`.
fn typed<T: Serialize + DeserializeOwned>(settings: &Node) -> Result<Changes, Problem> {
    fn keep_written(all: &mut Changes, written: &Node) {
        all.retain(|key, value| {
            if let (Some(inner), Some(written)) = (value.as_object_mut(), written.get(key)) {
                keep_written(inner, written);
            }
            written.get(key).is_some()
        });
    }
    let all = serde_json::to_value(from_node::<T>(settings)?).and_then(serde_json::from_value);
    let mut changes = all.map_err(|error| Problem::new(&settings.at, error.to_string()))?;
    keep_written(&mut changes, settings);
    Ok(changes)
}

#[derive(Clone, Copy)]
enum PartyKind {
    Radio,
    User,
    Group,
    Party,
}

impl PartyKind {
    fn check(self, node: &Node, population: &Population) -> Result<(), Problem> {
        let name = match &node.value {
            Value::List(items) => return items.iter().try_for_each(|item| self.check(item, population)),
            Value::Text(name) => name,
            Value::Null | Value::Map(_) => return Ok(()),
        };
        let (what, fits): (_, fn(Party) -> bool) = match self {
            Self::Radio => ("radio", |party| matches!(party, Party::User(user) if user.is_radio())),
            Self::User => ("user", |party| matches!(party, Party::User(_))),
            Self::Group => ("group", |party| matches!(party, Party::Group(_))),
            Self::Party => ("user or group", |_| true),
        };
        if population.party(name).is_some_and(fits) {
            return Ok(());
        }
        let known = population.parties().filter(|(_, party)| fits(*party)).map(|(name, _)| name);
        Err(Problem::unknown(&node.at, what, name, known))
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::suite::{profile::Profile, yaml};

    fn build(step: &str) -> Result<Action, String> {
        let Value::Map(keys) = yaml::parse("c.yaml", step).unwrap().value else { panic!("not a step") };
        action(&keys[0].1, &keys[1..], &Profile::default().population).map_err(|problem| problem.to_string())
    }

    #[test]
    fn settings_get_their_types_and_parties_their_ids() {
        let population = Profile::default().population;
        let step = "{ lmr: configure, group: fire, by: radio, settings: { minimum-to-start: 2, required: bob, allows: { alert: false } } }";
        let action = build(step).unwrap().map_parties(|name| population.party(name).map(Party::id));
        let settings =
            json!({ "minimum-to-start": 2, "required": ["sip:bob@mcptt.example.org"], "allows": { "alert": false } });
        assert_eq!(
            (&action.to_json()["by"], &action.to_json()["settings"]),
            (&json!("sip:radio@iwf.example.org"), &settings)
        );
        let fire = population.changed_group(&population.groups["fire"], settings.as_object().unwrap()).unwrap();
        assert_eq!(
            (fire.required, fire.allows.alert, fire.allows.emergency_call),
            (vec!["bob".to_owned()], false, true)
        );
    }

    #[test]
    fn mistakes_have_a_place_and_a_suggestion() {
        let mistakes = [
            ("{ lmr: hangup, user: radio }", "c.yaml:1:8: unknown value `hangup`\n  hint: did you mean `hang-up`?"),
            ("{ lmr: call, user: radio, too: bob }", "c.yaml:1:27: unknown key `too`\n  hint: did you mean `to`?"),
            ("{ lmr: call, user: alice, to: bob }", "c.yaml:1:20: unknown radio `alice`"),
            ("{ lmr: cancel, user: radio, group: fire }", "c.yaml:1:8: `cancel` needs `alert`"),
            ("{ lmr: configure, group: fire, settings: { hangtime: 2s } }", "c.yaml:1:44: unknown key `hangtime`"),
            ("{ lmr: configure, group: fire, settings: { required: [bbo] } }", "c.yaml:1:55: unknown user `bbo`"),
        ];
        for (step, wanted) in mistakes {
            assert!(build(step).unwrap_err().starts_with(wanted), "{:?}", build(step));
        }
    }
}
