//! Who is affiliated to each group, and the subscriptions to that (TS 24.379 9.2.2.3).

use std::collections::{BTreeMap, BTreeSet, HashMap};

use jiff::{SignedDuration, Timestamp};

use super::directory::{ByGroup, Directory, GroupKey, UserKey};
use super::sip::compose::{CALLING_USER, REQUEST_URI};
use super::sip::{Request, SipRefusal};
use super::subscriptions::{Subscriptions, Topic, Watch};
use super::turn::Turn;
use crate::population::{Commencement, Group, User};
use crate::stack::token;
use crate::wire::mcptt::{Affiliation, Presence, Tuple, content_type};
use crate::wire::sip::{Header, Message, same_uri};
use crate::wire::{Text, body};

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

#[derive(Default)]
struct Roll {
    affiliated: BTreeMap<UserKey, Affiliated>,
    /// The clients at which a user is affiliated. One who has no entry is so at any.
    clients: HashMap<UserKey, Vec<String>>,
    /// That of each user's publication.
    entity_tags: HashMap<UserKey, String>,
    /// Those that the group's settings made.
    provisioned: Vec<UserKey>,
}

pub struct Affiliations {
    rolls: ByGroup<Roll>,
    subscriptions: Subscriptions,
}

impl Affiliations {
    pub fn new(directory: &Directory) -> Self {
        let mut affiliations = Self { rolls: ByGroup::new(directory), subscriptions: Subscriptions::default() };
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
        let Roll { affiliated, provisioned, .. } = &mut self.rolls[group];
        affiliated.retain(|&user, _| !directory[user].is_radio());
        let radios = provisioned.iter().filter(|&&user| directory[user].is_radio());
        affiliated.extend(radios.map(|&radio| (radio, Affiliated::Explicit)));
    }

    pub fn has(&self, group: GroupKey, user: UserKey) -> bool {
        self.rolls[group].affiliated.contains_key(&user)
    }

    /// TS 24.379 6.3.6. A request that names no client is taken to come from any.
    pub fn has_at(&self, group: GroupKey, user: UserKey, client: Option<&str>) -> bool {
        let clients = self.rolls[group].clients.get(&user).zip(client);
        self.has(group, user) && clients.is_none_or(|(all, client)| all.iter().any(|known| same_uri(known, client)))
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
            self.tell_of_change(group, user, p_id, turn);
        }
    }

    /// TS 24.379 9.2.2.3.7, for the client that a request came from.
    pub fn affiliate_implicitly(&mut self, group: GroupKey, user: UserKey, client: Option<&str>, turn: &mut Turn) {
        if self.has_at(group, user, client) {
            return;
        }
        let roll = &mut self.rolls[group];
        roll.affiliated.entry(user).or_insert(Affiliated::Implicit);
        if let Some(client) = client {
            roll.clients.entry(user).or_default().push(client.to_owned());
        }
        self.tell_of_change(group, user, None, turn);
    }

    pub fn deaffiliate(&mut self, group: GroupKey, user: UserKey, p_id: Option<String>, turn: &mut Turn) {
        self.rolls[group].affiliated.remove(&user);
        self.rolls[group].clients.remove(&user);
        self.tell_of_change(group, user, p_id, turn);
    }

    pub fn end_implicit(&mut self, group: GroupKey, except: &BTreeSet<UserKey>, turn: &mut Turn) {
        let is_over =
            |(user, standing): &(&UserKey, &Affiliated)| **standing == Affiliated::Implicit && !except.contains(user);
        for user in self.rolls[group].affiliated.iter().filter(is_over).map(|(&user, _)| user).collect::<Vec<_>>() {
            self.deaffiliate(group, user, None, turn);
        }
    }

    /// Answers a PUBLISH, and says what it asks for. One whose document is about others asks for nothing.
    pub fn accept_publish(&mut self, request: &Request, turn: &mut Turn) -> Result<Option<Publication>, SipRefusal> {
        let (expires, directory) = (expires_of(request)?, turn.directory);
        let (group, user) = named_member(request, directory)?;
        let (mut response, tag, tags) =
            (request.response(200), token::tag().to_text(), &mut self.rolls[group].entity_tags);
        // RFC 3903 6, step 3.
        if request
            .message
            .header(Header::SipIfMatch)
            .is_some_and(|named| tags.get(&user).is_none_or(|own| own != named))
        {
            return Err(SipRefusal::new(412));
        }
        response.add(Header::Expires, expires).add(Header::SipETag, tag.as_str());
        if expires == 0 {
            tags.remove(&user)
        } else {
            tags.insert(user, tag)
        };
        turn.sip.respond(request.id, response);
        let Some(Presence { entity, tuples, p_id }) = Presence::of(&request.message) else {
            return Ok(Some(Publication { group, user, affiliates: expires != 0, p_id: None }));
        };
        if directory.group(&entity) != Some(group) || tuples.iter().any(|tuple| directory.user(&tuple.id) != Some(user))
        {
            return Ok(None);
        }
        let clients: Vec<_> =
            tuples.into_iter().flat_map(|tuple| tuple.affiliations).filter_map(|one| one.client).collect();
        let affiliates = expires != 0 && !clients.is_empty();
        self.rolls[group].clients.insert(user, clients);
        Ok(Some(Publication { group, user, affiliates, p_id }))
    }

    /// A new SUBSCRIBE, or one in the dialog of a subscription.
    pub fn on_subscribe(&mut self, request: &Request, turn: &mut Turn) -> Result<(), SipRefusal> {
        let known = request.message.to_tag().map(|tag| self.subscriptions.with_tag(tag).ok_or(SipRefusal::new(481)));
        let (known, expires) = (known.transpose()?, expires_of(request)?);
        let watch = known.map_or_else(|| watch_of(request, turn.directory), Ok)?;
        self.subscriptions.accept(watch, request, expires, turn)?;
        self.notify(watch, None, turn);
        Ok(())
    }

    pub fn on_notify_refused(&mut self, notify: &Message) {
        self.subscriptions.on_notify_refused(notify);
    }

    fn tell_of_change(&mut self, group: GroupKey, user: UserKey, p_id: Option<String>, turn: &mut Turn) {
        self.notify((group, Topic::Affiliation, user), p_id, turn);
        for watch in self.subscriptions.to(group, Topic::DynamicData) {
            self.notify(watch, None, turn);
        }
    }

    /// TS 24.379 9.2.2.3.5 and 9.2.2.3.10.
    fn notify(&mut self, watch: Watch, p_id: Option<String>, turn: &mut Turn) {
        let (group, topic, subscriber) = watch;
        if !self.subscriptions.has(watch) {
            return;
        }
        let users = if topic == Topic::DynamicData { self.members(group).collect() } else { vec![subscriber] };
        let tuples = users.into_iter().map(|user| self.tuple(group, user, turn.directory)).collect();
        let document = Presence { entity: turn.directory[group].id.to_string(), tuples, p_id };
        self.subscriptions.notify(watch, turn, |draft, _| _ = draft.parts(&[document.to_part()]));
    }

    fn tuple(&self, group: GroupKey, user: UserKey, directory: &Directory) -> Tuple {
        let expires = Timestamp::now().saturating_add(SignedDuration::from_secs(FOR_EVER.into())).ok();
        let expires = expires.map(|expires| format!("{expires:.0}"));
        let clients = match self.rolls[group].clients.get(&user) {
            _ if !self.has(group, user) => Vec::new(),
            Some(clients) => clients.clone(),
            None => vec![directory[user].client.to_string()],
        };
        let affiliation =
            |client| Affiliation { client: Some(client), expires: expires.clone(), ..Affiliation::default() };
        Tuple { id: directory[user].id.to_string(), affiliations: clients.into_iter().map(affiliation).collect() }
    }
}

/// A filter that names no user's tuple asks for the group's dynamic data (TS 24.379 9.3.2.2).
fn watch_of(request: &Request, directory: &Directory) -> Result<Watch, SipRefusal> {
    let (group, user) = named_member(request, directory)?;
    let filter = body::find(&request.message, content_type::FILTER).map(String::from_utf8_lossy);
    match filter.is_some_and(|filter| !filter.contains("tuple[@id")) {
        false => Ok((group, Topic::Affiliation, user)),
        true if directory[group].lets_subscribe(user) => Ok((group, Topic::DynamicData, user)),
        true => Err(SipRefusal::new(403)),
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

fn expires_of(request: &Request) -> Result<u32, SipRefusal> {
    if !request.header_is(Header::Event, EVENT) {
        return Err(SipRefusal::new(489).with_header(Header::AllowEvents, EVENT));
    }
    match request.message.header(Header::Expires).and_then(|expires| expires.parse().ok()) {
        Some(expires @ (0 | FOR_EVER)) => Ok(expires),
        _ => Err(SipRefusal::new(423).with_header(Header::MinExpires, FOR_EVER)),
    }
}
