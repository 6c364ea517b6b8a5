//! Affiliating radios to groups of the MCPTT system (TS 24.379 9.2.2.2).

use std::collections::HashMap;

use crate::reference::iwf::affiliations::{EVENT, FOR_EVER, presence};
use crate::reference::iwf::directory::{GroupKey, UserKey};
use crate::reference::iwf::sip::compose::{CALLING_USER, Enclosures, REQUEST_URI};
use crate::reference::iwf::sip::{Pending, Request, SipRefusal};
use crate::reference::iwf::turn::Turn;
use crate::stack::token;
use crate::wire::Text;
use crate::wire::mcptt::{Info, Presence, content_type};
use crate::wire::sip::{Header, Message, Method};

#[derive(Default)]
pub struct Publications {
    /// Our tag in the latest SUBSCRIBE for a radio.
    fetches: HashMap<(GroupKey, UserKey), Box<str>>,
}

impl Publications {
    /// Asks the owner of the group to affiliate a radio, or to end that.
    pub fn publish(group: GroupKey, radio: UserKey, affiliate: bool, turn: &mut Turn) {
        let (owner, user) = (&turn.directory[group], &turn.directory[radio]);
        let id = owner.affiliates_as.as_ref().unwrap_or(&user.id);
        let mut draft = turn.sip.service_request(Method::Publish, &user.participating, &owner.controlling);
        draft.add(Header::Event, EVENT).add(Header::Expires, if affiliate { FOR_EVER } else { 0 });
        let mut presence = presence(owner, user, None, Some(token::tag().to_text()));
        presence.tuples.iter_mut().for_each(|tuple| tuple.id = id.to_string());
        if !affiliate {
            presence.tuples.iter_mut().for_each(|tuple| tuple.affiliations.clear());
        }
        let attachment = Some(presence.to_part());
        let content =
            Enclosures { attachment, ..Enclosures::default() }.with(REQUEST_URI, &owner.id).with(CALLING_USER, id);
        if let Some(transaction) = turn.sip.send_new(draft, &content) {
            turn.sip.await_response(transaction, Pending::Publication { radio, group, affiliate });
        }
    }

    /// Asks the owner once for the status of the user whom a PUBLISH has affiliated (TS 24.379 9.2.2.2.7).
    pub fn fetch_status(&mut self, radio: UserKey, group: GroupKey, publish: &Message, turn: &mut Turn) {
        let info = Info::of(publish).unwrap_or_default();
        let (from, to) = (&turn.directory[radio].participating, &turn.directory[group].controlling);
        let mut draft = turn.sip.service_request(Method::Subscribe, from, to);
        draft.add(Header::Event, EVENT).add(Header::Expires, 0).add(Header::Accept, content_type::PIDF);
        let transport = turn.sip.server().map_or("", |server| server.transport.uri_param());
        draft.add(Header::Contact, format_args!("<sip:{}{transport}>", turn.sip.host()));
        let attachment = Some(Presence::filter_for(info.get(CALLING_USER).unwrap_or_default()));
        let sent = turn.sip.send_new(draft, &Enclosures { info, attachment, ..Enclosures::default() });
        if let Some(tag) = sent.and_then(|transaction| turn.sip.pending(transaction)?.from_tag()) {
            self.fetches.insert((group, radio), tag.into());
        }
    }

    /// The 200 to the PUBLISH has already said what the NOTIFY says.
    pub fn on_status(&self, request: &Request, tag: &str, turn: &mut Turn) -> Result<(), SipRefusal> {
        self.fetches.values().find(|own| ***own == *tag).ok_or(SipRefusal::new(481))?;
        turn.sip.reply(request, 200);
        Ok(())
    }
}
