//! Whatever both sides have done, and in whatever order, nothing is left once they have cleaned up.

use fastrand::Rng;

use super::*;

const USERS: [&str; 4] = ["chief", "ann", "ben", "cal"];
const RADIOS: [&str; 3] = ["r1", "r2", "r3"];
const INDICATORS: [Elements; 6] = [
    &[],
    &[],
    &[("emergency-ind", "true"), ("alert-ind", "true")],
    &[("emergency-ind", "false"), ("alert-ind", "false")],
    &[("imminentperil-ind", "true")],
    &[("alert-ind", "true")],
];

struct Situation {
    bench: DrivenIwf,
    random: Rng,
    invites: Vec<Message>,
    dialogs: Vec<Dialog>,
}

impl Situation {
    fn pick<T, const N: usize>(&mut self, choices: [T; N]) -> T {
        self.random.choice(choices).unwrap()
    }

    fn step(&mut self) {
        let (user, radio, elements) = (self.pick(USERS), self.pick(RADIOS), self.pick(INDICATORS));
        let dialog = self.random.choice(0..self.dialogs.len());
        match (self.random.u8(..10), dialog) {
            (0, _) => {
                let to = self.pick(["crew", "crew", radio]);
                self.invites.push(self.bench.invite(user, to, elements));
            }
            (1, _) => drop(self.bench.message(user, elements)),
            (2, Some(dialog)) => drop(self.bench.send(self.dialogs.remove(dialog).request(Method::Bye))),
            (3, Some(dialog)) => {
                let mut draft = self.dialogs[dialog].request(Method::Invite);
                self.bench.fill(&mut draft, elements);
                self.invites.push(self.bench.send(draft));
            }
            (4, _) => self.bench.wait(self.random.f64() * 4.0),
            (5 | 6, _) => self.act(user, radio),
            _ => {
                let status = self.pick([200, 200, 200, 200, 486, 491]);
                self.serve(status);
            }
        }
    }

    fn act(&mut self, user: &str, radio: &str) {
        let (group, flag) = (self.pick(["crew", "crew", "far"]), self.random.bool());
        let mut action = self.pick([
            json!({ "action": "call", "to": group, "emergency": flag }),
            json!({ "action": "call", "to": user, "emergency": flag }),
            json!({ "action": "affiliate", "group": group }),
            json!({ "action": "deaffiliate", "group": group }),
            json!({ "action": "upgrade", "emergency": flag, "imminent-peril": !flag }),
            json!({ "action": "cancel", "group": group, "alert": flag, "emergency": true }),
            json!({ "action": "configure", "settings": { "acknowledges": "manual", "answer-mode": "manual" } }),
            json!({ "action": "presence", "present": flag }),
            json!({ "action": "answer" }),
            json!({ "action": "convert" }),
            json!({ "action": "hang-up" }),
            json!({ "action": "pre-empt" }),
        ]);
        action["user"] = radio.into();
        self.bench.try_lmr(action);
    }

    /// Deals with the oldest message from the IWF, if there is one.
    fn serve(&mut self, status: u16) -> bool {
        let Some(message) = self.bench.take_if(|_| true) else { return false };
        let is_answered = |invite: &Message| invite.call_id() == message.call_id() && invite.cseq() == message.cseq();
        match message.method() {
            Some(Method::Ack) => {}
            Some(method) => {
                let dialog = self.bench.respond(&message, status);
                if *method == Method::Invite && status == 200 && message.to_tag().is_none() {
                    self.dialogs.push(dialog);
                }
            }
            None if message.status() == Some(200) => {
                let invite = self.invites.iter().find(|invite| is_answered(invite));
                if let Some(dialog) = invite.and_then(|invite| Dialog::calling(invite, &message)) {
                    self.bench.send(dialog.ack(&message));
                    if !self.dialogs.iter().any(|known| {
                        known.local_tag() == dialog.local_tag()
                            && known.remote_tag() == dialog.remote_tag()
                            && known.call_id() == dialog.call_id()
                    }) {
                        self.dialogs.push(dialog);
                    }
                }
            }
            None => {}
        }
        true
    }

    fn clean_up(&mut self) {
        self.bench.lmr(json!({ "action": "reset" }));
        for _ in 0..2 {
            while self.serve(486) {}
            for mut dialog in std::mem::take(&mut self.dialogs) {
                let mut bye = dialog.request(Method::Bye);
                bye.set(Header::CSeq, "1000 BYE");
                self.bench.send(bye);
            }
            self.bench.wait(10.0);
        }
        for owner in ["chief", "ann"] {
            self.bench
                .message("chief", &[("alert-ind", "false"), ("emergency-ind", "false"), ("originated-by", owner)]);
        }
        self.bench.message("chief", &[("imminentperil-ind", "false")]);
    }
}

#[tokio::test]
async fn any_history_can_be_cleaned_up() {
    let groups = [
        json!({}),
        json!({ "kind": "chat", "ends-when": ["last-leaves"] }),
        json!({ "regrouped-into": "far" }),
        json!({ "required": ["ben", "r2"], "temporary-affiliation": true, "continuation": true, "acknowledgement-timeout": "5s" }),
        json!({ "minimum-to-start": 2, "acknowledgement-timeout": "5s", "on-timeout": "proceed", "max-participants": 4 }),
    ];
    for (seed, group) in (0..20).zip(groups.iter().cycle()) {
        println!("seed {seed}");
        let mut scene = Situation {
            bench: DrivenIwf::new(group.clone()),
            random: Rng::with_seed(seed),
            invites: Vec::new(),
            dialogs: Vec::new(),
        };
        (0..80).for_each(|_| scene.step());
        scene.clean_up();
        let bench = &mut scene.bench;
        bench.assert_holds_nothing();
        assert_eq!([bench.observe("emergency", "crew"), bench.observe("alerts", "crew")], ["none", ""]);
        assert_eq!(
            RADIOS.map(|radio| bench.observe("call", radio) + &bench.observe("affiliations", radio)),
            ["idle"; 3]
        );
    }
}
