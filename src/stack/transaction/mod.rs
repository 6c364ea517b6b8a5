//! The transactions of one user agent (RFC 3261 17, RFC 6026, RFC 3262).
//!
//! Call a method, then take what came of it from [`Transactions::poll`], and call [`Transactions::advance`] again at
//! [`Transactions::next_deadline`].

mod client;
mod id;
mod output;
mod schedule;
mod server;
mod settings;
mod table;
#[cfg(test)]
mod tests;

use std::sync::Arc;
use std::time::Instant;

use client::ClientTx;
pub use id::TxId;
use output::Outputs;
pub use output::{Transmit, TxEvent, TxOutput};
use server::ServerTx;
pub use settings::{LargeRequests, Settings, Timers};
use table::Table;

use super::token::{self, Token};
use super::{Peer, Transport};
use crate::wire::sip::{BRANCH_COOKIE, Draft, Header, Message, Method};

/// Above it, RFC 3261 18.1.1 takes a request off UDP.
const LARGE_REQUEST_BYTES: usize = 1300;

#[derive(Debug)]
enum Transaction {
    Client(ClientTx),
    Server(Box<ServerTx>),
}

/// When a transaction next needs attention.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum TxDue {
    At(Instant),
    /// It waits for the peer or for its user.
    Never,
    Ended,
}

impl Transaction {
    fn due(&self) -> TxDue {
        match self {
            Self::Client(client) => client.due(),
            Self::Server(server) => server.due(),
        }
    }

    fn deadline(&self) -> Option<Instant> {
        if let TxDue::At(deadline) = self.due() { Some(deadline) } else { None }
    }

    fn alias(&self) -> Option<TxId> {
        match self {
            Self::Client(_) => None,
            Self::Server(server) => server.alias,
        }
    }

    fn is_unheard(&self) -> bool {
        matches!(self, Self::Client(client) if client.is_unheard())
    }

    /// Whether it only lingers to absorb repeats.
    fn is_finished(&self) -> bool {
        match self {
            Self::Client(client) => client.is_finished(),
            Self::Server(server) => server.is_finished(),
        }
    }
}

/// What a transaction needs while it handles one input.
struct TxTurn<'a> {
    id: TxId,
    now: Instant,
    timers: Timers,
    outputs: &'a mut Outputs,
}

/// Allocates nothing until it is used.
#[derive(Debug)]
pub struct Transactions {
    settings: Arc<Settings>,
    all: Table,
    outputs: Outputs,
}

impl Transactions {
    pub fn new(settings: Arc<Settings>) -> Self {
        Self { settings, all: Table::default(), outputs: Outputs::default() }
    }

    /// Sends a request other than ACK or CANCEL. It gets a Via unless it has one.
    pub fn request(&mut self, draft: Draft, peer: Peer, now: Instant) -> TxId {
        let (request, route) = self.with_via(draft, peer, token::tag());
        self.start(request, route, route != peer, now)
    }

    /// Sends a request exactly as it is.
    pub fn request_verbatim(&mut self, request: Message, peer: Peer, now: Instant) -> TxId {
        self.start(request, peer, false, now)
    }

    /// Sends the ACK for a 2xx, and sends it again whenever that 2xx is repeated.
    pub fn acknowledge(&mut self, invite: TxId, ack: Draft, peer: Peer) {
        let (ack, route) = self.with_via(ack, peer, token::tag());
        self.all.change(invite, |transaction| {
            if let Transaction::Client(client) = transaction {
                client.keep_ack(&ack, route);
            }
        });
        self.outputs.first(invite, ack, route, route != peer);
    }

    /// Sends the ACK for a 2xx and keeps no copy. When that 2xx is repeated, the user gives the same draft again.
    pub fn acknowledge_without_copy(&mut self, invite: TxId, ack: Draft, peer: Peer, repeat: bool) {
        let (ack, route) = self.with_via(ack, peer, invite.token());
        match repeat {
            true => self.outputs.again(invite, &ack, route),
            false => self.outputs.first(invite, ack, route, route != peer),
        }
    }

    /// Sends CANCEL, once a provisional response has come. Returns its transaction, or `None` if it is too late.
    pub fn cancel(&mut self, invite: TxId, now: Instant) -> Option<TxId> {
        let cancel = self.with_client(invite, now, |client, _| client.want_cancel())??;
        self.send_due_cancel(invite, now);
        Some(cancel)
    }

    /// The request of a transaction that has no final response yet.
    pub fn pending(&self, id: TxId) -> Option<&Message> {
        match self.all.get(id)? {
            Transaction::Client(client) => client.pending(),
            Transaction::Server(server) => server.pending(),
        }
    }

    /// The start of a response to a pending request. Above 100, its To tag is [`TxId::tag`].
    pub fn response(&self, id: TxId, status: u16) -> Option<Draft> {
        let Transaction::Server(server) = self.all.get(id)? else { return None };
        let tag = (status > 100).then(|| server.tag.tag());
        Some(Draft::response_to(server.pending()?, status, tag.as_deref()))
    }

    /// Sends a response, unless the request already has its final one.
    ///
    /// A provisional one with `Require: 100rel` gets an RSeq and is repeated until its PRACK. Until then a further
    /// reliable one waits, and so does a 2xx if the first carried a body.
    pub fn respond(&mut self, id: TxId, draft: Draft, now: Instant) -> bool {
        self.with_server(id, now, |server, turn| server.respond(draft, turn)).unwrap_or(false)
    }

    /// Sends a response that has nothing but its status.
    pub fn reply(&mut self, id: TxId, status: u16, now: Instant) -> bool {
        self.response(id, status).is_some_and(|draft| self.respond(id, draft, now))
    }

    /// Each message gives exactly one event, ahead of anything that is sent because of it.
    pub fn receive(&mut self, message: Message, source: Peer, now: Instant) {
        match message.method() {
            None => self.receive_response(message, source, now),
            Some(Method::Ack) => self.receive_ack(message, source, now),
            Some(_) => self.receive_request(message, source, now),
        }
    }

    /// Ends the requests to `peer` that have had no response. One that left UDP for its size goes back to it.
    /// Returns whether any was ended.
    pub fn transport_failed(&mut self, peer: Peer, now: Instant) -> bool {
        let hit = self.all.unheard(|one| matches!(one, Transaction::Client(client) if client.waits_for(peer)));
        hit.into_iter().filter(|&id| self.with_client(id, now, ClientTx::undelivered) == Some(true)).count() > 0
    }

    pub fn advance(&mut self, now: Instant) {
        while let Some((_, id)) = self.all.soonest().filter(|(deadline, _)| *deadline <= now) {
            self.with(id, now, |transaction, turn| match transaction {
                Transaction::Client(client) => client.advance(turn),
                Transaction::Server(server) => server.advance(turn),
            });
        }
    }

    pub fn next_deadline(&self) -> Option<Instant> {
        self.all.soonest().map(|(deadline, _)| deadline)
    }

    pub fn poll(&mut self) -> Option<TxOutput> {
        self.outputs.pop()
    }

    /// Gives back the memory that it can do without while it waits.
    pub fn shrink(&mut self) {
        self.outputs.shrink();
    }

    fn with_via(&self, mut draft: Draft, peer: Peer, branch: Token) -> (Message, Peer) {
        if draft.header(Header::Via).is_some() {
            return (draft.into_message(), peer);
        }
        let other = usize::from(peer.socket).checked_sub(1).and_then(|index| self.settings.others_sent_by.get(index));
        let (transport, sent_by) = (peer.transport, other.unwrap_or(&self.settings.sent_by));
        let rport = if transport == Transport::Udp { ";rport" } else { "" };
        draft.prepend(
            Header::Via,
            ("SIP/2.0/", transport.token(), " ", sent_by, ";branch=", BRANCH_COOKIE, branch, rport),
        );
        let request = draft.into_message();
        let is_large = transport == Transport::Udp && request.bytes().len() > LARGE_REQUEST_BYTES;
        if is_large && self.settings.large_requests == LargeRequests::Tcp {
            return (client::over(&request, Transport::Tcp), Peer { transport: Transport::Tcp, ..peer });
        }
        (request, peer)
    }

    fn start(&mut self, request: Message, peer: Peer, left_udp: bool, now: Instant) -> TxId {
        let id = request.method().and_then(|method| TxId::of_client(&request, method)).unwrap_or_else(TxId::random);
        self.outputs.first(id, request.clone(), peer, left_udp);
        let client = ClientTx::new(request, peer, left_udp, self.settings.timers, now);
        self.make_room();
        self.all.insert(id, Transaction::Client(client));
        id
    }

    fn send_due_cancel(&mut self, invite: TxId, now: Instant) {
        if let Some(Some((cancel, peer))) = self.with_client(invite, now, ClientTx::due_cancel) {
            self.start(cancel, peer, false, now);
        }
    }

    fn receive_response(&mut self, response: Message, source: Peer, now: Instant) {
        let id = response.cseq().and_then(|cseq| TxId::of_client(&response, &cseq.method));
        match id.filter(|id| self.all.has(*id)) {
            Some(id) => {
                if self.with_client(id, now, |client, turn| client.receive(response, source, turn)) == Some(true) {
                    self.send_due_cancel(id, now);
                }
            }
            None => self.outputs.event(TxEvent::Stray { message: response, source }),
        }
    }

    fn receive_ack(&mut self, ack: Message, source: Peer, now: Instant) {
        let by_branch = TxId::of_server(&ack, &Method::Invite).filter(|id| self.all.has(*id));
        let by_dialog = || self.all.with_alias(TxId::alias(&ack, ack.cseq()?.number));
        match by_branch.or_else(by_dialog) {
            Some(id) => {
                self.with_server(id, now, |server, turn| server.ack(ack, source, by_branch.is_some(), turn));
            }
            None => self.outputs.event(TxEvent::Stray { message: ack, source }),
        }
    }

    fn receive_request(&mut self, request: Message, source: Peer, now: Instant) {
        let Some(id) = request.method().and_then(|method| TxId::of_server(&request, method)) else {
            return self.outputs.event(TxEvent::Stray { message: request, source });
        };
        if self.all.has(id) {
            self.with_server(id, now, |server, turn| server.repeat(request, turn));
            return;
        }
        if !self.make_room() {
            let refusal = Draft::response_to(&request, 503, Some(&id.tag())).finish();
            let peer = server::response_peer(&request, source);
            self.outputs.event(TxEvent::Stray { message: request, source });
            return self.outputs.first(id, refusal, peer, false);
        }
        let is_cancel = request.method() == Some(&Method::Cancel);
        let invite = match request.method() {
            Some(Method::Cancel) => TxId::of_server(&request, &Method::Invite).filter(|id| self.all.has(*id)),
            Some(Method::Prack) => self.acknowledged_by(&request),
            _ => None,
        };
        let tag = invite.filter(|_| is_cancel).unwrap_or(id);
        let server = ServerTx::new(request.clone(), source, tag, self.settings.timers, now);
        self.all.insert(id, Transaction::Server(Box::new(server)));
        self.outputs.event(TxEvent::Request { transaction: id, request, source, invite });
        if let Some(invite) = invite.filter(|_| !is_cancel) {
            self.with_server(invite, now, ServerTx::prack);
        }
    }

    /// The INVITE whose outstanding provisional response this PRACK names.
    fn acknowledged_by(&self, prack: &Message) -> Option<TxId> {
        let mut rack = prack.header(Header::RAck)?.split_ascii_whitespace();
        let (rseq, cseq) = (rack.next()?.parse().ok()?, rack.next()?.parse().ok()?);
        let id = self.all.with_alias(TxId::alias(prack, cseq))?;
        let awaited = matches!(self.all.get(id)?, Transaction::Server(server) if server.awaits_prack(rseq));
        (awaited && rack.next() == Some("INVITE")).then_some(id)
    }

    /// At the limit, forgets a finished transaction that was about to end anyway.
    fn make_room(&mut self) -> bool {
        self.all.len() < self.settings.max_transactions
            || self.all.expendable().inspect(|&id| self.all.remove(id)).is_some()
    }

    fn with<T>(&mut self, id: TxId, now: Instant, act: impl FnOnce(&mut Transaction, &mut TxTurn) -> T) -> Option<T> {
        let mut turn = TxTurn { id, now, timers: self.settings.timers, outputs: &mut self.outputs };
        self.all.change(id, |transaction| act(transaction, &mut turn))
    }

    fn with_client<T>(
        &mut self,
        id: TxId,
        now: Instant,
        act: impl FnOnce(&mut ClientTx, &mut TxTurn) -> T,
    ) -> Option<T> {
        self.with(id, now, |transaction, turn| match transaction {
            Transaction::Client(client) => Some(act(client, turn)),
            Transaction::Server(_) => None,
        })?
    }

    fn with_server<T>(
        &mut self,
        id: TxId,
        now: Instant,
        act: impl FnOnce(&mut ServerTx, &mut TxTurn) -> T,
    ) -> Option<T> {
        self.with(id, now, |transaction, turn| match transaction {
            Transaction::Server(server) => Some(act(server, turn)),
            Transaction::Client(_) => None,
        })?
    }
}
