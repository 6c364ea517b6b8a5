//! Who is affiliated to each group, and the subscriptions to that (TS 24.379 9.2.2.3).

use std::collections::{BTreeMap, BTreeSet, HashMap};

use jiff::{SignedDuration, Timestamp};

use super::directory::{ByGroup, Directory, GroupKey, UserKey};
use super::sip::compose::{CALLING_USER, REQUEST_URI};
use super::sip::{Pending, Request, SipRefusal};
use super::turn::Turn;
use crate::population::{Commencement, Group, User};
use crate::stack::{Dialog, Peer, token};
use crate::wire::mcptt::{Affiliation, Presence, Tuple};
use crate::wire::sip::grammar::split_params;
use crate::wire::sip::{Header, Message, Method};

/// The one Expires, besides 0, that affiliation uses.
pub const FOR_EVER: u32 = u32::MAX;
pub const EVENT: &str = "presence";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Affiliated {
    Explicit,
    /// For as long as the call or the alert that needed it.
    Implicit,
}

/// A member's wish to be affiliated, or not to be.
pub struct Publication {
    pub group: GroupKey,
    pub user: UserKey,
    pub affiliates: bool,
    /// That of the PUBLISH, for the NOTIFY that follows.
    pub p_id: Option<String>,
}

/// A user has one subscription to a group: a new one replaces the old.
struct Subscription {
    dialog: Dialog,
    peer: Peer,
    /// The Event header, with any `id`.
    event: String,
}

#[derive(Default)]
struct Roll {
    affiliated: BTreeMap<UserKey, Affiliated>,
    /// Those that the group's settings made.
    provisioned: Vec<UserKey>,
}

pub struct Affiliations {
    rolls: ByGroup<Roll>,
    subscriptions: HashMap<(GroupKey, UserKey), Subscription>,
    /// Subscriptions by our tag in their dialog.
    subscription_dialogs: HashMap<Box<str>, (GroupKey, UserKey)>,
}

impl Affiliations {
    pub fn new(directory: &Directory) -> Self {
        let mut affiliations = Self {
            rolls: ByGroup::new(directory),
            subscriptions: HashMap::new(),
            subscription_dialogs: HashMap::new(),
        };
        directory.groups().for_each(|group| affiliations.follow_settings(group, directory));
        affiliations
    }

    /// Affiliations that the group's old settings made, or that its new ones rule out, end.
    pub fn follow_settings(&mut self, group: GroupKey, directory: &Directory) {
        let (roll, settings) = (&mut self.rolls[group], &directory[group]);
        if roll.provisioned != settings.provisioned_affiliations() {
            for user in std::mem::replace(&mut roll.provisioned, settings.provisioned_affiliations().to_vec()) {
                roll.affiliated.remove(&user);
            }
            roll.affiliated.extend(roll.provisioned.iter().map(|&user| (user, Affiliated::Explicit)));
        }
        roll.affiliated.retain(|&user, _| settings.has_member(user));
    }

    /// Radios are affiliated as provisioned again. Nobody is notified.
    pub fn forget_radios(&mut self, group: GroupKey, directory: &Directory) {
        let Roll { affiliated, provisioned } = &mut self.rolls[group];
        affiliated.retain(|&user, _| !directory[user].is_radio());
        let radios = provisioned.iter().filter(|&&user| directory[user].is_radio());
        affiliated.extend(radios.map(|&radio| (radio, Affiliated::Explicit)));
    }

    pub fn has(&self, group: GroupKey, user: UserKey) -> bool {
        self.rolls[group].affiliated.contains_key(&user)
    }

    pub fn members(&self, group: GroupKey) -> impl Iterator<Item = UserKey> {
        self.rolls[group].affiliated.keys().copied()
    }

    /// The affiliated members who can use the group where they are.
    pub fn audience(&self, group: GroupKey, directory: &Directory) -> Vec<UserKey> {
        self.members(group).filter(|&user| directory.is_in_area(user, group)).collect()
    }

    /// The radios that are attached to a group in which the IWF affiliates once for all of them. Those that
    /// answer by themselves come first.
    pub fn radios_behind_one_id(&self, group: GroupKey, directory: &Directory) -> Vec<UserKey> {
        let mut members = self.audience(group, directory);
        members.retain(|&user| directory[group].affiliates_as.is_some() && directory[user].is_radio());
        members.sort_by_key(|&radio| directory[radio].acknowledges == Commencement::Manual);
        members
    }

    /// An implicit affiliation leaves an existing one as it is. `p_id` is that of the PUBLISH that asks for it.
    pub fn affiliate(
        &mut self,
        group: GroupKey,
        user: UserKey,
        standing: Affiliated,
        p_id: Option<String>,
        turn: &mut Turn,
    ) {
        if standing == Affiliated::Explicit || !self.has(group, user) {
            self.rolls[group].affiliated.insert(user, standing);
            self.notify(group, user, p_id, false, turn);
        }
    }

    pub fn deaffiliate(&mut self, group: GroupKey, user: UserKey, p_id: Option<String>, turn: &mut Turn) {
        self.rolls[group].affiliated.remove(&user);
        self.notify(group, user, p_id, false, turn);
    }

    pub fn end_implicit(&mut self, group: GroupKey, except: &BTreeSet<UserKey>, turn: &mut Turn) {
        let is_over =
            |(user, standing): &(&UserKey, &Affiliated)| **standing == Affiliated::Implicit && !except.contains(user);
        for user in self.rolls[group].affiliated.iter().filter(is_over).map(|(&user, _)| user).collect::<Vec<_>>() {
            self.deaffiliate(group, user, None, turn);
        }
    }

    /// Answers a PUBLISH, and says what it asks for.
    pub fn accept_publish(&self, request: &Request, turn: &mut Turn) -> Result<Publication, SipRefusal> {
        let expires = expires_of(&request.message)?;
        let (group, user) = named_member(request, turn.directory)?;
        let mut response = request.response(200);
        response.add(Header::Expires, expires).add(Header::SipETag, token::tag());
        turn.sip.respond(request.id, response);
        let is_watched = self.subscriptions.contains_key(&(group, user));
        let p_id = is_watched.then(|| Presence::of(&request.message)?.p_id).flatten();
        Ok(Publication { group, user, affiliates: expires != 0, p_id })
    }

    pub fn on_subscribe(&mut self, request: &Request, turn: &mut Turn) -> Result<(), SipRefusal> {
        expires_of(&request.message)?;
        let key = named_member(request, turn.directory)?;
        let (tag, peer) = (request.id.tag(), request.sender);
        let contact = format!("<sip:{}{}>", turn.sip.host(), peer.transport.uri_param());
        let dialog = Dialog::answering(&request.message, &tag, &contact).ok_or(SipRefusal::new(400))?;
        let event = request.message.header(Header::Event).unwrap_or(EVENT).to_owned();
        self.end_subscription(key);
        self.subscriptions.insert(key, Subscription { dialog, peer, event });
        self.subscription_dialogs.insert(tag.into(), key);
        self.accept_subscription(key, request, turn)
    }

    pub fn on_resubscribe(&mut self, request: &Request, tag: &str, turn: &mut Turn) -> Result<(), SipRefusal> {
        let key = *self.subscription_dialogs.get(tag).ok_or(SipRefusal::new(481))?;
        let subscription =
            self.subscriptions.get_mut(&key).filter(|subscription| subscription.dialog.owns(&request.message));
        subscription
            .ok_or(SipRefusal::new(481))?
            .dialog
            .on_request(&request.message)
            .map_err(|_| SipRefusal::new(500))?;
        self.accept_subscription(key, request, turn)
    }

    fn accept_subscription(
        &mut self,
        key: (GroupKey, UserKey),
        request: &Request,
        turn: &mut Turn,
    ) -> Result<(), SipRefusal> {
        let expires = expires_of(&request.message)?;
        let Some(subscription) = self.subscriptions.get_mut(&key) else { return Ok(()) };
        let mut response = subscription.dialog.response(&request.message, 200);
        response.add(Header::Expires, expires);
        turn.sip.respond(request.id, response);
        self.notify(key.0, key.1, None, expires == 0, turn);
        if expires == 0 {
            self.end_subscription(key);
        }
        Ok(())
    }

    /// RFC 6665 4.2.2. The NOTIFY may be of a subscription that has since been replaced.
    pub fn on_notify_refused(&mut self, group: GroupKey, user: UserKey, notify: &Message) {
        if notify.from_tag().is_some_and(|tag| self.subscription_dialogs.contains_key(tag)) {
            self.end_subscription((group, user));
        }
    }

    fn end_subscription(&mut self, key: (GroupKey, UserKey)) {
        if let Some(subscription) = self.subscriptions.remove(&key) {
            self.subscription_dialogs.remove(subscription.dialog.local_tag());
        }
    }

    fn notify(&mut self, group: GroupKey, user: UserKey, p_id: Option<String>, is_last: bool, turn: &mut Turn) {
        let Some(subscription) = self.subscriptions.get_mut(&(group, user)) else { return };
        let mut draft = subscription.dialog.request(Method::Notify);
        let state = if is_last { "terminated;reason=timeout".to_owned() } else { format!("active;expires={FOR_EVER}") };
        draft.add(Header::Event, &subscription.event).add(Header::SubscriptionState, state);
        let expires = Timestamp::now().saturating_add(SignedDuration::from_secs(FOR_EVER.into())).ok();
        let expires = expires.map(|expires| format!("{expires:.0}"));
        let mut document = presence(&turn.directory[group], &turn.directory[user], expires, p_id);
        if !self.rolls[group].affiliated.contains_key(&user) {
            document.tuples.clear();
        }
        draft.parts(&[document.to_part()]);
        let peer = turn.sip.hop(&subscription.dialog, subscription.peer);
        let transaction = turn.sip.request(draft, peer);
        turn.sip.await_response(transaction, Pending::Notification { user, group });
    }
}

/// The document which says that the user is affiliated.
pub fn presence(group: &Group, user: &User, expires: Option<String>, p_id: Option<String>) -> Presence {
    let affiliation = Affiliation { client: Some(user.client.to_string()), expires, ..Affiliation::default() };
    let tuple = Tuple { id: user.id.to_string(), affiliations: vec![affiliation] };
    Presence { entity: group.id.to_string(), tuples: vec![tuple], p_id }
}

fn named_member(request: &Request, directory: &Directory) -> Result<(GroupKey, UserKey), SipRefusal> {
    let named = directory.own_group(request.element(REQUEST_URI)).zip(directory.user(request.element(CALLING_USER)));
    named.filter(|&(group, user)| directory[group].has_member(user)).ok_or(SipRefusal::new(403))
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
