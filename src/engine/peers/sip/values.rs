//! The values of a case's variables while it runs.

use std::borrow::Cow;

use super::compose::Composer;
use super::legs::Legs;
use crate::engine::Scene;
use crate::population::Secret;
use crate::stack::token;
use crate::suite::case::{Variable, Variables};
use crate::suite::cast::PartyId;
use crate::wire::Text;
use crate::wire::sip::Address;

pub struct Values<'a> {
    pub(super) scene: &'a Scene<'a>,
    pub(super) legs: &'a Legs,
    pub(super) captures: &'a [String],
}

impl Values<'_> {
    fn contact_uri(&self, party: PartyId) -> Option<String> {
        let leg = &self.legs[self.legs.latest_call(party)?];
        let contact = Composer(self.scene).contact(leg.party, leg.focus, leg.contact?);
        Some(Address::parse(&contact)?.uri.to_owned())
    }
}

impl Variables for Values<'_> {
    fn value(&self, variable: Variable) -> Cow<'_, str> {
        let (cast, clients) = (self.scene.cast, &self.scene.profile().clients);
        Cow::Borrowed(match variable {
            Variable::Id(party) => &cast[party].id,
            Variable::Client(party) => cast.user(party).map_or("", |user| &user.client),
            Variable::Contact(party) => return self.contact_uri(party).unwrap_or_default().into(),
            Variable::Token(party) => {
                clients.get(&cast[party].name).and_then(|client| client.token.as_ref()).map_or("", Secret::expose)
            }
            Variable::Unique => return token::call_id().to_text().into(),
            Variable::Captured(capture) => &self.captures[capture.0],
        })
    }
}
