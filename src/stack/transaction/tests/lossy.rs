//! Two user agents make calls over a network that loses, duplicates and reorders.

use std::collections::BTreeMap;

use std::collections::HashMap;

use super::*;
use crate::stack::Dialog;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Plan {
    Answer,
    AnswerReliably,
    Refuse,
    Cancel,
}

const PLANS: [Plan; 4] = [Plan::Answer, Plan::AnswerReliably, Plan::Refuse, Plan::Cancel];

struct LossyLink {
    agents: [Transactions; 2],
    random: fastrand::Rng,
    /// By time of arrival, with the index of the receiver.
    in_flight: BTreeMap<(Instant, u64), (usize, Message)>,
    /// At most two copies of a message are lost in a row, so that every exchange can finish.
    losses: HashMap<Vec<u8>, u8>,
    now: Instant,
    dialogs: HashMap<String, Dialog>,
    /// What each call's two users saw, by Call-ID.
    seen: BTreeMap<String, Vec<String>>,
}

impl LossyLink {
    fn run(&mut self) {
        loop {
            for side in 0..2 {
                while let Some(output) = self.agents[side].poll() {
                    match output {
                        TxOutput::Transmit(transmit) => self.carry(1 - side, transmit.message),
                        TxOutput::Event(event) if side == 0 => self.caller(event),
                        TxOutput::Event(event) => self.callee(event),
                    }
                }
            }
            let arrival = self.in_flight.first_key_value().map(|((at, _), _)| *at);
            let Some(next) = self.agents.iter().filter_map(Transactions::next_deadline).chain(arrival).min() else {
                return;
            };
            self.now = next;
            if arrival == Some(next) {
                let (_, (side, message)) = self.in_flight.pop_first().unwrap();
                self.agents[side].receive(message, peer(Transport::Udp), next);
            } else {
                self.agents.iter_mut().for_each(|agent| agent.advance(next));
            }
        }
    }

    fn carry(&mut self, to: usize, message: Message) {
        let lost = self.losses.entry(message.bytes().to_vec()).or_default();
        if *lost < 2 && self.random.u8(..100) < 30 {
            *lost += 1;
            return;
        }
        for _ in 0..self.random.u8(1..=2) {
            let at = self.now + Duration::from_millis(self.random.u64(..900));
            self.in_flight.insert((at, self.random.u64(..)), (to, message.clone()));
        }
    }

    fn note(&mut self, message: &Message, what: String) {
        self.seen.entry(message.call_id().unwrap().to_owned()).or_default().push(what);
    }

    fn caller(&mut self, event: TxEvent) {
        let (id, request, response) = match event {
            TxEvent::Response { transaction, request, response } => (transaction, request, response),
            TxEvent::RepeatedResponse { .. } | TxEvent::LateResponse { .. } | TxEvent::Stray { .. } => return,
            other => panic!("{other:?}"),
        };
        let (status, method) = (response.status().unwrap(), request.method().unwrap());
        if status >= 200 {
            self.note(&response, format!("{status} {method}"));
        }
        let Some(new) = Dialog::calling(&request, &response).filter(|_| *method == Method::Invite) else { return };
        let dialog = self.dialogs.entry(request.call_id().unwrap().to_owned()).or_insert(new);
        dialog.on_response(&response);
        let (agent, far) = (&mut self.agents[0], peer(Transport::Udp));
        if let Some(prack) = dialog.prack(&response) {
            agent.request(prack, far, self.now);
        } else if status == 200 {
            agent.acknowledge(id, dialog.ack(&response), far);
            agent.request(dialog.request(Method::Bye), far, self.now);
        }
    }

    fn callee(&mut self, event: TxEvent) {
        let (id, request, invite) = match event {
            TxEvent::Request { transaction, request, invite, .. } => (transaction, request, invite),
            TxEvent::Ack { request, .. } => return self.note(&request, "ACK".into()),
            TxEvent::RepeatedRequest { .. } | TxEvent::Stray { .. } => return,
            other => panic!("{other:?}"),
        };
        self.note(&request, request.method().unwrap().to_string());
        let (agent, now) = (&mut self.agents[1], self.now);
        let plan = request.header(Header::Subject).map(|index| PLANS[index.parse::<usize>().unwrap()]);
        if plan == Some(Plan::AnswerReliably) {
            let mut progress = agent.response(id, 183).unwrap();
            progress.add(Header::Require, "100rel").body("application/sdp", "v=0\r\n");
            agent.respond(id, progress, now);
        }
        let status = match plan {
            Some(Plan::Refuse) => 486,
            Some(Plan::Cancel) => 180,
            _ => 200,
        };
        agent.reply(id, status, now);
        match request.method() {
            Some(Method::Cancel) => assert!(agent.reply(invite.unwrap(), 487, now)),
            Some(Method::Prack) => assert!(invite.is_some()),
            _ => {}
        }
    }
}

fn check(seed: u64, calls: usize) {
    let settings = Arc::new(Settings { max_transactions: 100_000, ..Settings::new("192.0.2.2:5060") });
    let (in_flight, losses, dialogs, seen) = Default::default();
    let agents = [(); 2].map(|()| Transactions::new(Arc::clone(&settings)));
    let mut network = LossyLink {
        agents,
        random: fastrand::Rng::with_seed(seed),
        in_flight,
        losses,
        now: Instant::now(),
        dialogs,
        seen,
    };
    for call in 0..calls {
        let mut invite = request(Method::Invite);
        invite.set(Header::CallId, call).add(Header::Subject, call % PLANS.len());
        let id = network.agents[0].request(invite, peer(Transport::Udp), network.now);
        if PLANS[call % PLANS.len()] == Plan::Cancel {
            network.agents[0].cancel(id, network.now);
        }
    }
    network.run();
    for call in 0..calls {
        let wanted: &[&str] = match PLANS[call % PLANS.len()] {
            Plan::Answer => &["200 BYE", "200 INVITE", "ACK", "BYE", "INVITE"],
            Plan::AnswerReliably => &["200 BYE", "200 INVITE", "200 PRACK", "ACK", "BYE", "INVITE", "PRACK"],
            Plan::Refuse => &["486 INVITE", "ACK", "INVITE"],
            Plan::Cancel => &["200 CANCEL", "487 INVITE", "ACK", "CANCEL", "INVITE"],
        };
        let mut seen = network.seen.remove(&call.to_string()).unwrap_or_default();
        seen.sort();
        assert_eq!(seen, wanted, "seed {seed}, call {call}");
    }
    assert!(network.agents.iter().all(|agent| agent.all.is_empty()), "seed {seed}");
}

#[test]
fn each_user_sees_each_message_exactly_once() {
    (0..100).for_each(|seed| check(seed, PLANS.len()));
}

#[test]
fn a_thousand_calls_at_once_stay_apart() {
    check(1, 1000);
}
