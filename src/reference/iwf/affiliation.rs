//! Affiliation to the IWF's groups (TS 24.379 9.2.2.3), and of its radios to other groups (9.2.2.2).

use jiff::{SignedDuration, Timestamp};

use super::compose::{CALLING_USER, Enclosures, REQUEST_URI};
use super::directory::Affiliated;
use super::dispatch::Request;
use super::refusal::SipRefusal;
use super::{GroupKey, Iwf, Pending, UserKey};
use crate::stack::{Dialog, Peer, token};
use crate::wire::Text;
use crate::wire::mcptt::{Affiliation, Info, Presence, Tuple, content_type};
use crate::wire::sip::grammar::split_params;
use crate::wire::sip::{Header, Message, Method};

/// The one Expires, besides 0, that affiliation uses.
const FOR_EVER: u32 = u32::MAX;
const EVENT: &str = "presence";

/// A user has one subscription to a group: a new one replaces the old.
pub struct Subscription {
    dialog: Dialog,
    peer: Peer,
    /// The Event header, with any `id`.
    event: String,
}

impl Iwf {
    pub(super) fn on_publish(&mut self, request: &Request) -> Result<(), SipRefusal> {
        let expires = expires_of(&request.message)?;
        let (group, user) = self.named_member(request)?;
        let mut response = request.response(200);
        response.add(Header::Expires, expires).add(Header::SipETag, token::tag());
        self.transactions.respond(request.id, response, self.now);
        let is_watched = self.subscriptions.contains_key(&(group, user));
        let p_id = is_watched.then(|| Presence::of(&request.message)?.p_id).flatten();
        if expires == 0 {
            self.deaffiliate(group, user, p_id);
        } else {
            self.affiliate(group, user, Affiliated::Explicit, p_id);
            self.offer_late_entry(group, user);
        }
        Ok(())
    }

    pub(super) fn on_subscribe(&mut self, request: &Request) -> Result<(), SipRefusal> {
        expires_of(&request.message)?;
        let key = self.named_member(request)?;
        let (tag, peer) = (request.id.tag(), request.sender);
        let contact = format!("<sip:{}{}>", self.host(), peer.transport.uri_param());
        let dialog = Dialog::answering(&request.message, &tag, &contact).ok_or(SipRefusal::new(400))?;
        let event = request.message.header(Header::Event).unwrap_or(EVENT).to_owned();
        self.end_subscription(key);
        self.subscriptions.insert(key, Subscription { dialog, peer, event });
        self.subscription_dialogs.insert(tag.into(), key);
        self.accept_subscription(key, request)
    }

    pub(super) fn on_resubscribe(&mut self, request: &Request, tag: &str) -> Result<(), SipRefusal> {
        let key = *self.subscription_dialogs.get(tag).ok_or(SipRefusal::new(481))?;
        let subscription =
            self.subscriptions.get_mut(&key).filter(|subscription| subscription.dialog.owns(&request.message));
        subscription
            .ok_or(SipRefusal::new(481))?
            .dialog
            .on_request(&request.message)
            .map_err(|_| SipRefusal::new(500))?;
        self.accept_subscription(key, request)
    }

    fn accept_subscription(&mut self, key: (GroupKey, UserKey), request: &Request) -> Result<(), SipRefusal> {
        let expires = expires_of(&request.message)?;
        let Some(subscription) = self.subscriptions.get_mut(&key) else { return Ok(()) };
        let mut response = subscription.dialog.response(&request.message, 200);
        response.add(Header::Expires, expires);
        self.transactions.respond(request.id, response, self.now);
        self.notify(key.0, key.1, None, expires == 0);
        if expires == 0 {
            self.end_subscription(key);
        }
        Ok(())
    }

    /// RFC 6665 4.2.2. The NOTIFY may be of a subscription that has since been replaced.
    pub(super) fn on_notify_refused(&mut self, group: GroupKey, user: UserKey, notify: &Message) {
        if notify.from_tag().is_some_and(|tag| self.subscription_dialogs.contains_key(tag)) {
            self.end_subscription((group, user));
        }
    }

    fn end_subscription(&mut self, key: (GroupKey, UserKey)) {
        if let Some(subscription) = self.subscriptions.remove(&key) {
            self.subscription_dialogs.remove(subscription.dialog.local_tag());
        }
    }

    fn named_member(&self, request: &Request) -> Result<(GroupKey, UserKey), SipRefusal> {
        let named = self
            .directory
            .own_group(request.element(REQUEST_URI))
            .zip(self.directory.user(request.element(CALLING_USER)));
        named.filter(|&(group, user)| self.directory[group].members.contains(&user)).ok_or(SipRefusal::new(403))
    }

    /// An implicit affiliation leaves an existing one as it is. `p_id` is that of the PUBLISH that asks for it.
    pub(super) fn affiliate(&mut self, group: GroupKey, user: UserKey, standing: Affiliated, p_id: Option<String>) {
        if standing == Affiliated::Explicit || !self.directory[group].is_affiliated(user) {
            self.directory[group].affiliated.insert(user, standing);
            self.notify(group, user, p_id, false);
        }
    }

    pub(super) fn deaffiliate(&mut self, group: GroupKey, user: UserKey, p_id: Option<String>) {
        self.directory[group].affiliated.remove(&user);
        self.notify(group, user, p_id, false);
        if let Some(call) = self.directory[group].call {
            self.remove_user(call, user);
        }
    }

    /// Those that neither a call nor an alert needs any more.
    pub(super) fn end_implicit_affiliations(&mut self, group: GroupKey) {
        let state = &self.directory[group];
        let is_over = |(user, standing): &(&UserKey, &Affiliated)| {
            **standing == Affiliated::Implicit && state.call.is_none() && !state.alerts.contains(user)
        };
        for user in state.affiliated.iter().filter(is_over).map(|(&user, _)| user).collect::<Vec<_>>() {
            self.deaffiliate(group, user, None);
        }
    }

    /// Brings a member who has just become available into a prearranged call (TS 24.379 10.1.1.4.6).
    pub(super) fn offer_late_entry(&mut self, group: GroupKey, user: UserKey) {
        let state = &self.directory[group];
        let is_eligible =
            self.is_prearranged(group) && state.is_affiliated(user) && self.directory.is_in_area(user, group);
        let has_invited =
            |key: &_| self.calls.get(key).is_some_and(|call| call.running_since.is_some() || call.setup.is_some());
        if let Some(call) = state.call.filter(|call| is_eligible && has_invited(call)) {
            self.invite_member(call, group, user);
            self.review(call);
        }
    }

    fn notify(&mut self, group: GroupKey, user: UserKey, p_id: Option<String>, is_last: bool) {
        let Some(subscription) = self.subscriptions.get_mut(&(group, user)) else { return };
        let mut draft = subscription.dialog.request(Method::Notify);
        let state = if is_last { "terminated;reason=timeout".to_owned() } else { format!("active;expires={FOR_EVER}") };
        draft.add(Header::Event, &subscription.event).add(Header::SubscriptionState, state);
        let is_affiliated = self.directory[group].is_affiliated(user);
        let expires = Timestamp::now().saturating_add(SignedDuration::from_secs(FOR_EVER.into())).ok();
        let expires = expires.map(|expires| format!("{expires:.0}"));
        draft.parts(&[self.presence(group, user, is_affiliated, expires, p_id).to_part()]);
        let subscription = &self.subscriptions[&(group, user)];
        let peer = self.hop(&subscription.dialog, subscription.peer);
        self.awaited.insert(self.transactions.request(draft, peer, self.now), Pending::Notification { user, group });
    }

    fn presence(
        &self,
        group: GroupKey,
        user: UserKey,
        is_affiliated: bool,
        expires: Option<String>,
        p_id: Option<String>,
    ) -> Presence {
        let user = &self.directory[user];
        let affiliation = Affiliation { client: Some(user.client.to_string()), expires, ..Affiliation::default() };
        let tuple = is_affiliated.then(|| Tuple { id: user.id.to_string(), affiliations: vec![affiliation] });
        Presence { entity: self.directory[group].id.to_string(), tuples: tuple.into_iter().collect(), p_id }
    }

    /// Asks the owner of a group in the MCPTT system to affiliate a radio, or to end that.
    pub(super) fn publish(&mut self, group: GroupKey, radio: UserKey, affiliate: bool) {
        if self.radios_behind_one_id(group).iter().any(|&other| other != radio) {
            return self.on_published(radio, group, affiliate);
        }
        let (owner, user) = (&self.directory[group], &self.directory[radio]);
        let id = owner.affiliates_as.as_ref().unwrap_or(&user.id);
        let mut draft = self.service_request(Method::Publish, &user.participating, &owner.controlling);
        draft.add(Header::Event, EVENT).add(Header::Expires, if affiliate { FOR_EVER } else { 0 });
        let mut presence = self.presence(group, radio, true, None, Some(token::tag().to_text()));
        presence.tuples.iter_mut().for_each(|tuple| tuple.id = id.to_string());
        if !affiliate {
            presence.tuples.iter_mut().for_each(|tuple| tuple.affiliations.clear());
        }
        let attachment = Some(presence.to_part());
        let content =
            Enclosures { attachment, ..Enclosures::default() }.with(REQUEST_URI, &owner.id).with(CALLING_USER, id);
        if let Some(transaction) = self.send_new(draft, &content) {
            self.awaited.insert(transaction, Pending::Publication { radio, group, affiliate });
        }
    }

    /// Asks the owner once for the status of the user whom a PUBLISH has affiliated (TS 24.379 9.2.2.2.7).
    pub(super) fn fetch_status(&mut self, radio: UserKey, group: GroupKey, publish: &Message) {
        let info = Info::of(publish).unwrap_or_default();
        let (from, to) = (&self.directory[radio].participating, &self.directory[group].controlling);
        let mut draft = self.service_request(Method::Subscribe, from, to);
        draft.add(Header::Event, EVENT).add(Header::Expires, 0).add(Header::Accept, content_type::PIDF);
        let transport = self.server().map_or("", |server| server.transport.uri_param());
        draft.add(Header::Contact, format_args!("<sip:{}{transport}>", self.host()));
        let attachment = Some(Presence::filter_for(info.get(CALLING_USER).unwrap_or_default()));
        let sent = self.send_new(draft, &Enclosures { info, attachment, ..Enclosures::default() });
        if let Some(tag) = sent.and_then(|transaction| self.transactions.pending(transaction)?.from_tag()) {
            self.fetches.insert((group, radio), tag.into());
        }
    }

    /// The 200 to the PUBLISH has already said what the NOTIFY says.
    pub(super) fn on_status(&mut self, request: &Request, tag: &str) -> Result<(), SipRefusal> {
        self.fetches.values().find(|own| ***own == *tag).ok_or(SipRefusal::new(481))?;
        self.reply(request, 200);
        Ok(())
    }

    pub(super) fn on_published(&mut self, radio: UserKey, group: GroupKey, affiliate: bool) {
        if affiliate {
            self.affiliate(group, radio, Affiliated::Explicit, None);
        } else {
            self.deaffiliate(group, radio, None);
        }
    }
}

fn expires_of(request: &Message) -> Result<u32, SipRefusal> {
    if !request.header(Header::Event).is_some_and(|event| split_params(event).0.eq_ignore_ascii_case(EVENT)) {
        return Err(SipRefusal::new(489).with_header(Header::AllowEvents, EVENT));
    }
    match request.header(Header::Expires).and_then(|expires| expires.parse().ok()) {
        Some(expires @ (0 | FOR_EVER)) => Ok(expires),
        _ => Err(SipRefusal::new(423).with_header(Header::MinExpires, FOR_EVER)),
    }
}
