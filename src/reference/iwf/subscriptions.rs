//! The dialogs in which the IWF notifies a subscriber about one of its groups (RFC 6665).

use std::collections::{BTreeMap, HashMap};
use std::time::{Duration, Instant};

use super::directory::{GroupKey, UserKey};
use super::sip::{Pending, Request, SipRefusal};
use super::turn::Turn;
use crate::stack::{Dialog, Peer};
use crate::wire::sip::{Draft, Header, Message, Method};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Topic {
    /// The subscriber's own.
    Affiliation,
    DynamicData,
    Conference,
}

/// A user has one subscription to each topic of a group: a new one replaces the old.
pub type Watch = (GroupKey, Topic, UserKey);

struct Subscription {
    dialog: Dialog,
    peer: Peer,
    /// The Event header, with any `id`.
    event: String,
    granted: Duration,
    since: Instant,
    notified: u32,
}

#[derive(Default)]
pub struct Subscriptions {
    open: BTreeMap<Watch, Subscription>,
    /// By our tag in their dialog.
    dialogs: HashMap<Box<str>, Watch>,
}

impl Subscriptions {
    pub fn has(&self, watch: Watch) -> bool {
        self.open.contains_key(&watch)
    }

    pub fn to(&self, group: GroupKey, topic: Topic) -> Vec<Watch> {
        let onward = self.open.range((group, topic, UserKey::FIRST)..).map(|(&watch, _)| watch);
        onward.take_while(|watch| (watch.0, watch.1) == (group, topic)).collect()
    }

    /// `tag` is ours.
    pub fn with_tag(&self, tag: &str) -> Option<Watch> {
        self.dialogs.get(tag).copied()
    }

    /// Accepts a SUBSCRIBE, new or in its dialog. A NOTIFY has to follow.
    pub fn accept(&mut self, watch: Watch, request: &Request, seconds: u32, turn: &mut Turn) -> Result<(), SipRefusal> {
        let message = &request.message;
        if message.to_tag().is_none() {
            let (tag, peer) = (request.id.tag(), request.sender);
            let contact = format!("<sip:{}{}>", turn.sip.host(), peer.transport.uri_param());
            let dialog = Dialog::answering(message, &tag, &contact).ok_or(SipRefusal::new(400))?;
            let event = message.header(Header::Event).unwrap_or_default().to_owned();
            self.forget(watch);
            let new = Subscription { dialog, peer, event, granted: Duration::ZERO, since: turn.now, notified: 0 };
            self.open.insert(watch, new);
            self.dialogs.insert(tag.into(), watch);
        }
        let subscription = self.open.get_mut(&watch).ok_or(SipRefusal::new(481))?;
        if message.to_tag().is_some() {
            if !subscription.dialog.owns(message) {
                return Err(SipRefusal::new(481));
            }
            subscription.dialog.on_request(message).map_err(|_| SipRefusal::new(500))?;
        }
        (subscription.granted, subscription.since) = (Duration::from_secs(seconds.into()), turn.now);
        let mut response = subscription.dialog.response(message, 200);
        response.add(Header::Expires, seconds);
        turn.sip.respond(request.id, response);
        Ok(())
    }

    /// `fill` is given the NOTIFY and its number. It is the last if the subscription has run out.
    pub fn notify(&mut self, watch: Watch, turn: &mut Turn, fill: impl FnOnce(&mut Draft, u32)) {
        let Some(subscription) = self.open.get(&watch) else { return };
        let left = subscription.granted.saturating_sub(turn.now.saturating_duration_since(subscription.since));
        if left.is_zero() {
            self.send(watch, "terminated;reason=timeout", turn, fill);
            self.forget(watch);
        } else {
            self.send(watch, &format!("active;expires={}", left.as_secs().max(1)), turn, fill);
        }
    }

    /// What was subscribed to is gone.
    pub fn end(&mut self, watch: Watch, turn: &mut Turn, fill: impl FnOnce(&mut Draft, u32)) {
        self.send(watch, "terminated;reason=noresource", turn, fill);
        self.forget(watch);
    }

    /// RFC 6665 4.2.2. The NOTIFY may be of a subscription that has since been replaced.
    pub fn on_notify_refused(&mut self, notify: &Message) {
        if let Some(watch) = notify.from_tag().and_then(|tag| self.with_tag(tag)) {
            self.forget(watch);
        }
    }

    fn send(&mut self, watch: Watch, state: &str, turn: &mut Turn, fill: impl FnOnce(&mut Draft, u32)) {
        let Some(subscription) = self.open.get_mut(&watch) else { return };
        let mut draft = subscription.dialog.request(Method::Notify);
        draft.add(Header::Event, &subscription.event).add(Header::SubscriptionState, state);
        subscription.notified += 1;
        fill(&mut draft, subscription.notified);
        let peer = turn.sip.hop(&subscription.dialog, subscription.peer);
        let transaction = turn.sip.request(draft, peer);
        turn.sip.await_response(transaction, Pending::Notification);
    }

    fn forget(&mut self, watch: Watch) {
        if let Some(subscription) = self.open.remove(&watch) {
            self.dialogs.remove(subscription.dialog.local_tag());
        }
    }
}
