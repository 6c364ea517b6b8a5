//! Operations on LMR control.

use std::collections::BTreeMap;
use std::str::FromStr;
use std::time::Duration;

use schemars::JsonSchema;
use serde::Deserialize;
use serde_json::Value;

use super::added::Addition;
use super::values::{ABSENT, Choice, satisfies};
use super::{Edge, Item, Operation, Passage, Shared};
use crate::lmr::{Action, BadRequest, Observation, Observed, Reply, Vocabulary};
use crate::population::Population;

/// From a member's name, with dots for those inside `settings`, to its value.
type Members = BTreeMap<String, String>;

#[derive(Debug, Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
#[schemars(title = "Operations on LMR control")]
pub struct ControlRule {
    /// The name of an action, a list of them, or `any`.
    action: Choice<ActionName>,
    /// The same for observations.
    observation: Choice<ObservationName>,
    /// Only requests that fit this filter.
    #[serde(rename = "where")]
    filter: ControlFilter,
    /// Sets or removes (`absent`) members of the request.
    members: Members,
    /// The observation reports this instead of the truth.
    value: Option<Vec<String>>,
    /// Takes these entries out of the reported list.
    hide: Vec<String>,
    /// Reports this, whatever happened.
    result: Option<ReportedResult>,
    /// The reply waits for the `delay` too.
    blocks: bool,
    /// One or a list of further messages.
    add: Vec<Addition>,
}

#[derive(Debug, Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
#[schemars(title = "`where` in LMR control")]
struct ControlFilter {
    /// From member of the request to a value, `present` or `absent`.
    members: Members,
}

#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
enum ReportedResult {
    Ok,
    Refused,
    Unsupported,
}

#[derive(Debug)]
struct ActionName(String);

#[derive(Debug, thiserror::Error)]
#[error("{}", .0.to_string().replace("variant", "action"))]
struct UnknownAction(serde_json::Error);

impl FromStr for ActionName {
    type Err = UnknownAction;

    fn from_str(name: &str) -> Result<Self, UnknownAction> {
        match Action::from_json(serde_json::json!({ "action": name })) {
            Err(BadRequest::Json(cause)) if cause.to_string().starts_with("unknown variant") => {
                Err(UnknownAction(cause))
            }
            _ => Ok(Self(name.to_owned())),
        }
    }
}

#[derive(Debug)]
struct ObservationName(Observation);

#[derive(Debug, thiserror::Error)]
#[error("{}", .0.to_string().replace("variant", "observation"))]
struct UnknownObservation(serde_json::Error);

impl FromStr for ObservationName {
    type Err = UnknownObservation;

    fn from_str(name: &str) -> Result<Self, UnknownObservation> {
        serde_json::from_value(name.into()).map(Self).map_err(UnknownObservation)
    }
}

/// What becomes of a request of LMR control.
pub struct Handling {
    /// What the reference is to do and answer, if anything.
    pub action: Option<Action>,
    /// How long before it does so.
    pub wait: Duration,
    pub extras: Vec<Passage>,
    /// The operations that acted, by their place among those on LMR control.
    acted: Vec<usize>,
    observed: Option<Observation>,
    /// The edge that has handled it, if that is of a copy of the pool.
    of_copy: Option<Edge>,
}

impl ControlRule {
    fn fits(&self, action: &Action, request: &Value, population: &Population) -> bool {
        let named = match action {
            Action::Observe { what, .. } => self.observation.has(|name| name.0 == *what),
            // The clean-up has to work, whatever `any` does to the rest.
            Action::Reset {} => false,
            Action::ResetRadios { .. } if self.action.has(|_| false) => false,
            _ => self.action.has(|name| request["action"] == name.0),
        };
        named
            && self.filter.members.iter().all(|(path, wanted)| {
                let found = request.pointer(&format!("/{}", path.replace('.', "/")));
                let text = found.map(|value| value.as_str().map_or_else(|| value.to_string(), str::to_owned));
                satisfies(id_or_same(wanted, population), text)
            })
    }

    /// The names of the parties that messages are sent to.
    pub fn parties(&self) -> impl Iterator<Item = &str> {
        self.add.iter().filter_map(Addition::party)
    }
}

impl Edge {
    pub fn control(&self, mut action: Action) -> Handling {
        if let Some(edge) = action.parties_mut().into_iter().find_map(|id| self.of_copy(id)) {
            return Handling { of_copy: Some(edge.clone()), ..edge.control(action) };
        }
        let (memory, population) = (&mut *self.memory(), &*self.0.population);
        let observed = if let Action::Observe { what, .. } = action { Some(what) } else { None };
        let mut handling = Handling {
            action: None,
            wait: Duration::ZERO,
            extras: Vec::new(),
            acted: Vec::new(),
            observed,
            of_copy: None,
        };
        let mut after = Duration::ZERO;
        for (place, Operation { gate, rule }) in self.0.script.control.iter().enumerate() {
            let request = action.to_json();
            let ids = ["user", "group"].into_iter().filter_map(|member| request[member].as_str());
            let parties: Vec<_> = ids.filter_map(|id| population.name_of(id)).collect();
            if !rule.fits(&action, &request, population) || !memory.gates.admits(gate, &parties, self.0.copy) {
                continue;
            }
            handling.acted.push(place);
            handling.extras.extend(rule.add.iter().filter_map(|addition| addition.make(None, memory, population)));
            if gate.drop {
                return handling;
            }
            *(if rule.blocks { &mut handling.wait } else { &mut after }) += gate.delay();
            action = with_members(request, &rule.members).map_or(action, |changed| with_ids(&changed, population));
        }
        if after.is_zero() || observed.is_some() {
            handling.action = Some(action);
        } else {
            handling.extras.push(Passage { after, item: Item::Act(action) });
        }
        handling
    }

    /// What is reported, given the reference's reply to the handling's action.
    pub fn report(&self, handling: &Handling, reply: Option<Reply>) -> Reply {
        let Shared { script, population, .. } = &*handling.of_copy.as_ref().unwrap_or(self).0;
        let mut reply = reply.unwrap_or(Reply::OK);
        for rule in handling.acted.iter().map(|place| &script.control[*place].rule) {
            if let (Some(values), Some(observed)) = (&rule.value, handling.observed) {
                reply = match (observed.vocabulary(), values.as_slice()) {
                    (Vocabulary::OneOf(_), [value]) => Reply::one(value),
                    _ => Reply::many(values.iter().map(|value| id_or_same(value, population))),
                };
            }
            if let Reply::Ok(Some(Observed::Many(values))) = &mut reply {
                values.retain(|value| !rule.hide.iter().any(|hidden| id_or_same(hidden, population) == value));
            }
            reply = match rule.result {
                Some(ReportedResult::Ok) => Reply::OK,
                Some(ReportedResult::Refused) => Reply::Refused("the LMR system refused".to_owned()),
                Some(ReportedResult::Unsupported) => Reply::Unsupported("the adapter lacks this".to_owned()),
                None => reply,
            };
        }
        reply
    }
}

fn id_or_same<'a>(text: &'a str, population: &'a Population) -> &'a str {
    population.party(text).map_or(text, |party| party.id())
}

pub(super) fn with_ids(action: &Action, population: &Population) -> Action {
    action.map_parties(|name| population.party(name).map(|party| party.id().clone()))
}

#[derive(Debug, thiserror::Error)]
pub enum MembersError {
    #[error("there is no member `{0}`")]
    NoSuchMember(String),
    #[error(transparent)]
    NotAnAction(BadRequest),
}

/// A value that reads as JSON, such as `true`, `3` or `[]`, is taken as that; any other is text.
pub(super) fn with_members(mut request: Value, members: &Members) -> Result<Action, MembersError> {
    for (path, value) in members {
        let mut steps = path.split('.');
        let name = steps.next_back().unwrap_or_default();
        let holder = steps.try_fold(&mut request, |holder, step| {
            Some(holder.as_object_mut()?.entry(step).or_insert_with(|| Value::Object(Default::default())))
        });
        let holder = holder.and_then(Value::as_object_mut).ok_or_else(|| MembersError::NoSuchMember(path.clone()))?;
        match value.as_str() {
            ABSENT => holder.shift_remove(name),
            _ => holder.insert(name.to_owned(), serde_json::from_str(value).unwrap_or_else(|_| value.as_str().into())),
        };
    }
    Action::from_json(request).map_err(MembersError::NotAnAction)
}
