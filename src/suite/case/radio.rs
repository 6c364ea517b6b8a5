//! `lmr` and `observe` steps.

use super::{
    compiler::Compiler,
    duration::duration,
    fields::{Fields, choice},
    plan::{Act, Observe, Patience, WantedResult},
    scope::text_node,
    steps::{CLAIM_KEYS, COMMON_KEYS},
};
use crate::{
    lmr::{Action, Observation, Vocabulary},
    suite::{
        cast::PartyId,
        lmr_action,
        yaml::{Key, Node, Problem, from_node},
    },
};

pub const ACT_KEYS: &[&str] = &["lmr", "result", "optional"];
pub const OBSERVE_KEYS: &[&str] = &["observe", "user", "group", "is", "within", "for", "since", "optional"];

impl Compiler<'_> {
    pub(super) fn act(&mut self, fields: Fields, name: &Node) -> Result<Act, Problem> {
        let is_own =
            |key: &Key| [ACT_KEYS, CLAIM_KEYS, COMMON_KEYS].iter().any(|keys| keys.contains(&key.name.as_str()));
        let members: Vec<_> =
            fields.entries().filter(|(key, _)| !is_own(key)).map(|(key, node)| (key.clone(), node.clone())).collect();
        let results = [("ok", WantedResult::Ok), ("refused", WantedResult::Refused), ("any", WantedResult::Any)];
        Ok(Act {
            action: self.action(name, &members)?,
            party: self.subject(fields)?,
            wanted: fields.read("result", |node| choice(node, "result", &results))?.unwrap_or(WantedResult::Ok),
            optional: self.is_optional(fields)?,
        })
    }

    pub(super) fn observe(&mut self, fields: Fields, what: &Node) -> Result<Observe, Problem> {
        fields.allow(&[OBSERVE_KEYS, CLAIM_KEYS, COMMON_KEYS])?;
        let subject = fields.entries().filter(|(key, _)| ["user", "group"].contains(&key.name.as_str()));
        let mut members: Vec<_> = subject.map(|(key, node)| (key.clone(), node.clone())).collect();
        members.push((Key { name: "what".into(), at: what.at.clone() }, what.clone()));
        let action = self.action(&text_node(&what.at, "observe".into()), &members)?;
        let is = fields.require("is")?;
        let matcher = self.matcher(is)?;
        let observed = from_node::<Observation>(what)?;
        if matches!(observed.vocabulary(), Vocabulary::OneOf(_)) && matcher.foregone(true).is_some() {
            let words = observed.vocabulary().words().unwrap_or_default().join("`, `");
            let problem = Problem::new(&is.at, format!("`{observed}` always has a value, so this decides nothing"));
            return Err(problem.hint(format!("name one of `{words}`")));
        }
        let population = &self.profile.population;
        let known: Vec<&str> = match (observed.vocabulary().words(), observed) {
            (Some(words), _) => words.to_vec(),
            (None, Observation::Affiliations) => population.groups.keys().map(String::as_str).collect(),
            (None, Observation::Talker) => self.cast.names().collect(),
            (None, _) => population.users.keys().map(String::as_str).collect(),
        };
        for value in matcher.templates() {
            let word = value
                .literal()
                .ok_or_else(|| Problem::new(&is.at, "an observation gives parties by name, not by ID"))?;
            if !known.contains(&word) {
                return Err(Problem::unknown(&is.at, "value", word, known));
            }
        }
        let patience = match fields.read("for", duration)? {
            Some(length) => {
                fields.forbid(&["within"], "cannot go with `for`").map(|()| Patience::Throughout(length))?
            }
            None => Patience::Within(fields.read("within", duration)?.unwrap_or(self.profile.timers.message.into())),
        };
        Ok(Observe {
            action,
            party: self.subject(fields)?,
            matcher,
            patience,
            since: self.since(fields)?,
            optional: self.is_optional(fields)?,
        })
    }

    /// With party names; the engine puts in the IDs.
    fn action(&mut self, name: &Node, members: &[(Key, Node)]) -> Result<Action, Problem> {
        let mut action = lmr_action::action(name, members, &self.profile.population)?;
        for party in action.parties_mut() {
            self.party(&text_node(&name.at, party.clone()))?;
        }
        Ok(action)
    }

    fn subject(&mut self, fields: Fields) -> Result<Option<PartyId>, Problem> {
        fields.get("user").or(fields.get("group")).map(|node| self.party(node)).transpose()
    }

    fn is_optional(&mut self, fields: Fields) -> Result<bool, Problem> {
        let optional = fields.flag("optional")?.unwrap_or(false);
        self.index.uses_lmr = true;
        self.index.needs_lmr |= !optional;
        Ok(optional)
    }
}
