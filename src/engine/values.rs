//! The values of a case's variables while it runs.

use std::{borrow::Cow, collections::BTreeMap};

use super::{run::Run, sip::Legs};
use crate::population::{Credentials, Secret};
use crate::suite::{
    case::{Variable, Variables},
    cast::Cast,
};

pub(super) struct Values<'a> {
    cast: &'a Cast,
    legs: &'a Legs,
    captures: &'a [String],
    clients: &'a BTreeMap<String, Credentials>,
}

impl Run<'_> {
    pub(super) fn values(&self) -> Values<'_> {
        Values { cast: self.cast, legs: &self.legs, captures: &self.captures, clients: &self.rig.profile.clients }
    }
}

impl Variables for Values<'_> {
    fn value(&self, variable: Variable) -> Cow<'_, str> {
        Cow::Borrowed(match variable {
            Variable::Id(party) => &self.cast[party].id,
            Variable::Client(party) => self.cast.user(party).map_or("", |user| &user.client),
            Variable::Contact(party) => self.legs.latest_call(party).map_or("", |leg| &self.legs[leg].contact_uri),
            Variable::Token(party) => self
                .clients
                .get(&self.cast[party].name)
                .and_then(|client| client.token.as_ref())
                .map_or("", Secret::expose),
            Variable::Captured(capture) => &self.captures[capture.0],
        })
    }
}
