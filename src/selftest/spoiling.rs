//! Makes one change in one message of the reference, on the spot or in a live run.

use std::collections::HashSet;
use std::sync::Arc;

use serde_json::{Value, json};

use crate::reference::faults::{Edge, Item, Way};
use crate::runner::{ReferenceSetup, faults};
use crate::suite::profile::Profile;
use crate::wire::sip::{Message, Method};

/// The reference that makes the change in what the operation chooses.
pub fn setup(mut operation: Value, change: &Value, profile: &Profile) -> Option<ReferenceSetup> {
    operation.as_object_mut()?.extend(change.as_object()?.clone());
    faults::of_operation(&operation, profile).ok()
}

/// Chooses this one message of a run, and no other.
pub fn selector(wanted: &Message, run: &[(Way, Message)], profile: &Profile) -> Value {
    let edge = Edge::new(Arc::default(), profile.population.clone(), None);
    let mut earlier = HashSet::new();
    let identity = |message: &Message| (message.call_id().map(str::to_owned), message.cseq(), message.status());
    for (way, message) in run {
        edge.sip(*way, message.clone());
        if *way == Way::Out {
            let kind = match (message.method(), message.status()) {
                (Some(Method::Invite), _) if message.to_tag().is_some() => "re-INVITE".to_owned(),
                (Some(method), _) => method.to_string(),
                (None, status) => status.unwrap_or_default().to_string(),
            };
            let party = edge.party_of(message);
            earlier.insert((kind.clone(), party, identity(message)));
            if identity(message) == identity(wanted) {
                let nth =
                    earlier.iter().filter(|(other, of, _)| *other == kind && (party.is_none() || *of == party)).count();
                // The first of its kind needs no party, which a request that could not be read does not have.
                let party = party.filter(|_| earlier.iter().filter(|(other, ..)| *other == kind).count() > 1);
                return json!({ "sends": kind, "party": Vec::from_iter(party), "nth": nth });
            }
        }
    }
    json!({ "sends": "any" })
}

/// `None` if the change does nothing to it.
pub fn changed(message: &Message, change: &Value, profile: &Profile) -> Option<Message> {
    let edge = setup(json!({ "sends": "any" }), change, profile)?.edge()?;
    match edge.sip(Way::Out, message.clone()).pop()?.item {
        Item::Onward(changed, _) if changed != *message => Some(changed),
        _ => None,
    }
}
