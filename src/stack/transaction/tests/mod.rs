//! Transactions in virtual time.

mod client;
mod lossy;
mod server;

use std::time::Duration;

use super::*;
use crate::stack::new_request;

struct Agent {
    transactions: Transactions,
    start: Instant,
    now: Instant,
    /// Each with its time in milliseconds.
    sent: Vec<(u128, Transmit)>,
    events: Vec<TxEvent>,
}

impl Agent {
    fn new() -> Self {
        Self::with(Settings::new("192.0.2.1:5060"))
    }

    fn with(settings: Settings) -> Self {
        let now = Instant::now();
        Self { transactions: Transactions::new(Arc::new(settings)), start: now, now, sent: vec![], events: vec![] }
    }

    fn drain(&mut self) {
        while let Some(output) = self.transactions.poll() {
            match output {
                TxOutput::Transmit(transmit) => self.sent.push(((self.now - self.start).as_millis(), transmit)),
                TxOutput::Event(event) => self.events.push(event),
            }
        }
    }

    fn send(&mut self, draft: Draft, to: Peer) -> (TxId, Message) {
        let id = self.transactions.request(draft, to, self.now);
        self.drain();
        (id, self.last().message.clone())
    }

    fn respond(&mut self, id: TxId, status: u16, edit: impl FnOnce(&mut Draft)) -> Message {
        let mut draft = self.transactions.response(id, status).unwrap();
        edit(&mut draft);
        assert!(self.transactions.respond(id, draft, self.now));
        self.drain();
        self.last().message.clone()
    }

    fn receive_from(&mut self, message: &Message, source: Peer) -> TxEvent {
        let before = self.events.len();
        self.transactions.receive(message.clone(), source, self.now);
        self.drain();
        assert_eq!(self.events.len(), before + 1);
        self.events.pop().unwrap()
    }

    fn receive(&mut self, message: &Message) -> TxEvent {
        self.receive_from(message, peer(Transport::Udp))
    }

    fn accept(&mut self, request: &Message) -> TxId {
        match self.receive(request) {
            TxEvent::Request { transaction, .. } => transaction,
            other => panic!("{other:?}"),
        }
    }

    fn wait(&mut self, millis: u64) {
        let until = self.now + Duration::from_millis(millis);
        while let Some(deadline) = self.transactions.next_deadline().filter(|deadline| *deadline <= until) {
            self.now = deadline;
            self.transactions.advance(deadline);
            self.drain();
        }
        self.now = until;
    }

    fn last(&self) -> &Transmit {
        &self.sent.last().unwrap().1
    }

    fn times(&self) -> Vec<u128> {
        self.sent.iter().map(|(millis, _)| *millis).collect()
    }

    fn holds_nothing(&self) -> bool {
        self.transactions.all.is_empty()
    }
}

fn peer(transport: Transport) -> Peer {
    Peer::new(transport, "192.0.2.2:5060".parse().unwrap())
}

fn request(method: Method) -> Draft {
    new_request(method, "sip:b@192.0.2.2", "sip:a@example.org", "sip:b@example.org")
}

fn answer(request: &Message, status: u16) -> Message {
    Draft::response_to(request, status, Some("far")).finish()
}
