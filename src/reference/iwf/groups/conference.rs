//! Who is in a group's call, as subscribers to the conference event package are told (TS 24.379 10.1.3.4, 6.3.3.4).

use std::collections::HashMap;

use crate::reference::iwf::directory::{Directory, GroupKey, UserKey};
use crate::reference::iwf::sip::compose::{CALLING_GROUP, CALLING_USER, Enclosures, REQUEST_URI};
use crate::reference::iwf::sip::{Request, SipRefusal, Warning};
use crate::reference::iwf::subscriptions::{Subscriptions, Topic, Watch};
use crate::reference::iwf::turn::Turn;
use crate::wire::body::NewPart;
use crate::wire::mcptt::{ICSI, content_type, namespace};
use crate::wire::sip::grammar::split_params;
use crate::wire::sip::{Draft, Header, Message};
use crate::wire::xml::Element;

const EVENT: &str = "conference";
/// RFC 4575 3.3.
const USUAL_SECONDS: u32 = 3_600;

#[derive(Default)]
pub struct Conferences {
    subscriptions: Subscriptions,
    /// The participants that subscribers were last told of.
    told: HashMap<GroupKey, Vec<UserKey>>,
}

impl Conferences {
    pub fn watch_of(&self, subscribe: &Message) -> Option<Watch> {
        self.subscriptions.with_tag(subscribe.to_tag()?)
    }

    pub fn is_watched(&self, group: GroupKey) -> bool {
        self.told.contains_key(&group)
    }

    /// What a new SUBSCRIBE to a session identity is for, if its sender may have that.
    pub fn admit(
        group: GroupKey,
        request: &Request,
        participants: &[UserKey],
        directory: &Directory,
    ) -> Result<Watch, SipRefusal> {
        if !request.header_is(Header::Event, EVENT) {
            return Err(SipRefusal::new(489).with_header(Header::AllowEvents, EVENT));
        }
        let user = directory.user(request.element(CALLING_USER));
        let user = user.filter(|user| participants.contains(user) && directory[group].lets_subscribe(*user));
        Ok((group, Topic::Conference, user.ok_or(SipRefusal::warning(403, Warning::MAY_NOT_SUBSCRIBE))?))
    }

    pub fn accept(
        &mut self,
        watch: Watch,
        request: &Request,
        participants: Vec<UserKey>,
        turn: &mut Turn,
    ) -> Result<(), SipRefusal> {
        let asked = request.message.header(Header::Expires).and_then(|expires| split_params(expires).0.parse().ok());
        self.subscriptions.accept(watch, request, asked.unwrap_or(USUAL_SECONDS), turn)?;
        let directory = turn.directory;
        self.subscriptions.notify(watch, turn, |draft, number| fill(draft, number, watch, &participants, directory));
        self.told.entry(watch.0).or_insert(participants);
        Ok(())
    }

    /// `participants` is `None` once the call has ended.
    pub fn follow(&mut self, group: GroupKey, participants: Option<Vec<UserKey>>, turn: &mut Turn) {
        if self.told.get(&group) == participants.as_ref() {
            return;
        }
        let directory = turn.directory;
        for watch in self.subscriptions.to(group, Topic::Conference) {
            let listed = participants.as_deref().unwrap_or_default();
            let content = |draft: &mut Draft, number| fill(draft, number, watch, listed, directory);
            if listed.contains(&watch.2) {
                self.subscriptions.notify(watch, turn, content);
            } else {
                self.subscriptions.end(watch, turn, content);
            }
        }
        match participants {
            Some(participants) => self.told.insert(group, participants),
            None => self.told.remove(&group),
        };
    }

    pub fn on_notify_refused(&mut self, notify: &Message) {
        self.subscriptions.on_notify_refused(notify);
    }
}

fn fill(
    draft: &mut Draft,
    version: u32,
    (group, _, subscriber): Watch,
    participants: &[UserKey],
    directory: &Directory,
) {
    let (group, new) = (&directory[group], |name| Element::new(namespace::CONFERENCE_INFO, name));
    let users = participants.iter().map(|&user| {
        let endpoint = new("endpoint").with_attribute("entity", directory[user].client.as_str());
        let endpoint = endpoint.with_child(new("status").with_text("connected"));
        new("user").with_attribute("entity", directory[user].id.as_str()).with_child(endpoint)
    });
    let document = new("conference-info")
        .with_attribute("entity", group.id.as_str())
        .with_attribute("state", "full")
        .with_attribute("version", version.to_string())
        .with_child(new("conference-description"))
        .with_child(new("users").with_children(users));
    draft.add(Header::PAssertedIdentity, format_args!("<{}>", group.controlling));
    draft.add(Header::Expires, USUAL_SECONDS).add(Header::PPreferredService, ICSI);
    let attachment = Some(NewPart::new(content_type::CONFERENCE_INFO, document.to_document()));
    let content = Enclosures { attachment, ..Enclosures::default() };
    content.with(CALLING_GROUP, &group.id).with(REQUEST_URI, &directory[subscriber].id).fill(draft, None);
}
