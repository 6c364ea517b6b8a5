mod server;

use std::time::{Duration, Instant};

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::wire::floor::{Attribute, Field, Kind, Message, TrackInfo};

const NAMES: [&str; 3] = ["a", "b", "c"];
const A: MemberId = MemberId(0);
const B: MemberId = MemberId(1);
const C: MemberId = MemberId(2);

/// A server and three participants, wired together in virtual time.
struct Talkgroup {
    server: Server,
    clients: Vec<Participant>,
    now: Instant,
    /// What the server put out, such as `b Taken a` or `a Deny 1`.
    log: Vec<String>,
    last: Option<Message>,
}

impl Talkgroup {
    fn new(settings: Settings, member: impl Fn(&mut Member)) -> Self {
        let participant = |n: u32| Participant::new(100 + n, None, &settings.timers).following(Procedures::Internal);
        let clients = (0..3).map(participant).collect();
        let mut call =
            Self { server: Server::new(settings), clients, now: Instant::now(), log: Vec::new(), last: None };
        for id in [A, B, C] {
            let mut joining = Member::new(NAMES[id.0 as usize]);
            member(&mut joining);
            call.server.join(id, joining, call.now);
        }
        call.take();
        call
    }

    fn plain() -> Self {
        Self::new(Settings::default(), |_| {})
    }

    fn dual() -> Self {
        let mut call = Self::new(Settings { dual_floor: true, ..Settings::default() }, |_| {});
        call.press(B, 1);
        assert_eq!(call.press(A, 20), ["a Granted dual", "c Idle", "b Taken a dual", "c Taken a dual"]);
        call
    }

    fn client(&mut self, id: MemberId) -> &mut Participant {
        &mut self.clients[id.0 as usize]
    }

    fn exchange(&mut self) {
        loop {
            for id in [A, B, C] {
                while let Some(message) = self.client(id).poll() {
                    self.server.receive(id, &message, self.now);
                }
            }
            match self.server.poll() {
                Some(FloorOutput::Send(to, message)) => {
                    let mut words = vec![NAMES[to.0 as usize].to_owned(), format!("{:?}", message.kind)];
                    words.extend(
                        [Attribute::GrantedParty, Attribute::Cause, Attribute::Position]
                            .iter()
                            .flat_map(|&a| message.values(a)),
                    );
                    words.extend(message.is_dual_floor().then(|| "dual".into()));
                    self.log.push(words.join(" "));
                    self.clients[to.0 as usize].receive(&message, self.now);
                    self.last = Some(message);
                }
                Some(event) => self.log.push(format!("{event:?}")),
                None => return,
            }
        }
    }

    fn take(&mut self) -> Vec<String> {
        self.exchange();
        std::mem::take(&mut self.log)
    }

    fn press(&mut self, id: MemberId, priority: u8) -> Vec<String> {
        self.clients[id.0 as usize].press(Some(priority), self.now);
        self.take()
    }

    fn release(&mut self, id: MemberId) -> Vec<String> {
        self.clients[id.0 as usize].release(self.now);
        self.take()
    }

    /// A message that no participant knows of, so that none answers what follows from it.
    fn inject(&mut self, id: MemberId, message: Message) -> Vec<String> {
        self.server.receive(id, &message, self.now);
        self.take()
    }

    fn speech(&mut self, id: MemberId) -> Option<Stream> {
        self.server.speech(id, 100 + id.0, self.now)
    }

    fn pass(&mut self, milliseconds: u64, talking: &[MemberId]) -> Vec<String> {
        for _ in 0..milliseconds / 100 {
            for &id in talking {
                self.speech(id);
            }
            self.now += Duration::from_millis(100);
            if self.server.deadline().is_some_and(|deadline| deadline <= self.now) {
                self.server.advance(self.now);
            }
            self.clients.iter_mut().for_each(|client| client.advance(self.now));
            self.exchange();
        }
        self.take()
    }
}

const NOTHING: [&str; 0] = [];
const ALL_IDLE: [&str; 4] = ["a Idle", "b Idle", "c Idle", "BurstEnded"];

#[test]
fn a_free_floor_is_granted_a_taken_one_denied_and_a_released_one_idle() {
    let mut call = Talkgroup::plain();
    assert_eq!(call.press(A, 1), ["a Granted", "b Taken a", "c Taken a"]);
    assert_eq!(call.press(B, 9), ["b Deny 1"]);
    assert_eq!(call.client(B).state(), State::NoPermission);
    assert_eq!(call.client(C).talker(), Some("a"));
    assert_eq!(call.speech(A), Some(Stream::Sole));
    assert_eq!([A, B, C].map(|id| call.server.hears(id, Stream::Sole)), [false, true, true]);
    assert_eq!(call.release(A), ALL_IDLE);
    assert_eq!((call.client(A).state(), call.client(C).talker()), (State::NoPermission, None));
}

#[test]
fn the_queue_is_served_by_priority_and_positions_are_kept_up_to_date() {
    let mut call = Talkgroup::new(Settings::default(), |member| member.queueing = true);
    call.press(A, 1);
    assert_eq!(call.press(B, 1), ["b QueuePositionInfo 1"]);
    assert_eq!(call.press(C, 2), ["c QueuePositionInfo 1", "b QueuePositionInfo 2"]);
    assert_eq!(call.inject(B, Message::new(Kind::QueuePositionRequest, 101)), ["b QueuePositionInfo 2"]);
    assert_eq!(call.release(A), ["c Granted", "a Taken c", "b Taken c", "b QueuePositionInfo 1"]);
    assert_eq!(call.release(B), ["b Taken c"]);
    assert_eq!(call.inject(B, Message::new(Kind::QueuePositionRequest, 101)), ["b QueuePositionInfo 254"]);
    assert_eq!(call.pass(3900, &[]), ["c Granted", "c Granted"]);
    assert_eq!(call.pass(100, &[]), ALL_IDLE);
}

#[test]
fn a_pre_emptive_request_revokes_the_talker_unless_it_is_above_the_negotiated_priority() {
    let mut call = Talkgroup::plain();
    call.server.member_mut(C).unwrap().max_priority = 9;
    call.press(A, 1);
    assert_eq!(call.press(C, 20), ["c Deny 1"]);
    assert_eq!(call.press(B, 20), ["a Revoke 4", "b Granted", "a Taken b", "c Taken b"]);
    assert_eq!(call.press(A, 20), ["a Deny 1"]);
}

#[test]
fn a_talker_who_ignores_the_revoke_is_heard_for_the_grace_time_only() {
    let mut call = Talkgroup::plain();
    call.inject(A, Message::new(Kind::Request, 100));
    assert_eq!(call.press(B, 20), ["a Revoke 4"]);
    assert_eq!(call.pass(2900, &[A]), ["a Revoke 4", "a Revoke 4"]);
    assert_eq!(call.speech(A), Some(Stream::Sole));
    assert_eq!(call.pass(100, &[A]), ["b Granted", "a Taken b", "c Taken b"]);
    assert_eq!(call.speech(A), None);
    assert_eq!(call.pass(2000, &[A, B]), ["a Revoke 3", "a Revoke 3"]);
}

#[test]
fn a_long_burst_is_revoked_and_a_repeated_request_gets_the_time_left() {
    let mut call = Talkgroup::plain();
    call.press(A, 1);
    assert_eq!(call.pass(20_000, &[A]), NOTHING);
    assert_eq!(call.inject(A, Message::new(Kind::Request, 100)), ["a Granted"]);
    assert_eq!(call.last.as_ref().unwrap().values(Attribute::Duration), ["10"]);
    assert_eq!(call.pass(9900, &[A]), NOTHING);
    assert_eq!(call.pass(100, &[A]), ["a Revoke 2", "a Idle", "b Idle", "c Idle", "BurstEnded"]);
}

#[test]
fn an_overridden_talker_keeps_the_floor_and_is_heard_again_afterwards() {
    let mut call = Talkgroup::dual();
    assert_eq!((call.speech(A), call.speech(B)), (Some(Stream::Overriding), Some(Stream::Overridden)));
    assert!(call.server.hears(C, Stream::Overriding) && !call.server.hears(C, Stream::Overridden));
    assert_eq!(call.press(C, 30), ["c Deny 1"]);
    assert_eq!(call.release(A), ["a Idle dual", "b Idle dual", "c Idle dual", "a Taken b", "c Taken b"]);
    assert_eq!((call.client(B).state(), call.speech(B)), (State::Granted, Some(Stream::Sole)));
    assert_eq!(call.client(C).talker(), Some("b"));
}

#[test]
fn the_overriding_talker_becomes_the_only_one_when_the_other_stops() {
    let mut call = Talkgroup::dual();
    assert_eq!(call.pass(4000, &[A]), ["a Idle dual", "b Idle dual", "b Taken a"]);
    assert_eq!([A, B].map(|id| call.client(id).state()), [State::Granted, State::NoPermission]);
    assert_eq!(call.pass(26_000, &[A])[0], "a Revoke 2");
}

#[test]
fn users_behind_a_gateway_are_told_apart_and_get_their_track_info_back() {
    let mut call =
        Talkgroup::new(Settings::default(), |member| (member.kind, member.queueing) = (MemberKind::Gateway, true));
    let track =
        |reference| TrackInfo { queueing: 0, participant_type: "unknown".into(), references: vec![7, reference] };
    let from = |kind, n| Message::new(kind, 5).with(Field::User(format!("r{n}"))).with(Field::TrackInfo(track(n)));
    assert_eq!(call.inject(A, from(Kind::Request, 1)), ["a Granted", "b Taken r1", "c Taken r1"]);
    assert_eq!(call.inject(A, from(Kind::Request, 2)), ["a Deny 1"]);
    assert_eq!(call.last.as_ref().unwrap().track_info(), Some(&track(2)));
    assert_eq!(call.inject(A, from(Kind::Release, 2)), NOTHING);
    let release = Message { ack_required: true, ..from(Kind::Release, 1) };
    assert_eq!(call.inject(A, release)[..2], ["a Ack", "a Idle"]);
}

#[test]
fn receive_only_and_lone_members_are_denied_but_an_implicit_request_is_granted() {
    let mut call = Talkgroup::plain();
    call.server.member_mut(A).unwrap().receive_only = true;
    assert_eq!(call.press(A, 1), ["a Deny 5"]);
    call.server.leave(A, call.now);
    call.server.leave(B, call.now);
    assert_eq!(call.press(C, 1), ["c Deny 3"]);
    call.server.leave(C, call.now);
    call.server.join_requesting(B, Member::new("b"), 101, call.now);
    call.server.join(C, Member::new("c"), call.now);
    assert_eq!(call.take(), ["b Granted", "c Taken b"]);
    call.server.leave(B, call.now);
    assert_eq!(call.take(), ["c Idle", "BurstEnded"]);
}

#[test]
fn requests_and_the_hang_time_wait_while_the_call_is_held() {
    let settings = Settings { held: true, hang_time: Some(Duration::from_secs(2)), ..Settings::default() };
    let mut call = Talkgroup::new(settings, |_| {});
    assert_eq!([call.press(A, 1), call.press(B, 1), call.pass(2500, &[])].concat(), NOTHING);
    call.server.configure(call.now, |settings| settings.held = false);
    assert_eq!(call.take(), ["a Granted", "b Taken a", "c Taken a", "b Deny 1"]);
    assert_eq!(call.pass(5000, &[A]), NOTHING);
    call.release(A);
    assert_eq!(call.pass(1900, &[]), NOTHING);
    assert_eq!(call.pass(100, &[]), ["Inactive"]);
}

#[test]
fn a_participant_sends_an_unanswered_request_three_times_and_acknowledges_when_asked() {
    let start = Instant::now();
    let mut client = Participant::new(1, None, &Timers::default());
    client.press(None, start);
    let mut requests = 0;
    while let Some(deadline) = client.deadline() {
        requests += std::iter::from_fn(|| client.poll()).count();
        client.advance(deadline);
    }
    assert_eq!((requests, client.state()), (3, State::NoPermission));
    client.receive(&Message { ack_required: true, ..Message::new(Kind::Taken, 2) }, start);
    assert_eq!(client.poll().unwrap().to_string(), "Floor Ack { source: participant, acknowledges: Floor Taken }");
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(24380), failure_persistence: None, ..Default::default() })]

    #[test]
    fn server_and_participants_agree_on_who_may_talk(
        dual_floor: bool,
        queueing: bool,
        moves in prop::collection::vec((0..3u32, 0..3, 0..15u8), 0..40),
    ) {
        let mut call = Talkgroup::new(Settings { dual_floor, ..Settings::default() }, |member| {
            // A queued client who hears the overrider alone takes the Floor Idle before an override for the end of its request.
            (member.kind, member.queueing) = (MemberKind::Radio, queueing);
        });
        for (who, action, amount) in moves {
            match action {
                0 => call.press(MemberId(who), amount),
                1 => call.release(MemberId(who)),
                _ => call.pass(u64::from(amount) * 300, &[]),
            };
            let believed = [A, B, C].map(|id| call.client(id).state() == State::Granted);
            prop_assert_eq!(believed, [A, B, C].map(|id| call.speech(id).is_some()));
            prop_assert!(believed.iter().filter(|&&granted| granted).count() <= 1 + usize::from(dual_floor));
            call.take();
        }
        call.pass(20_000, &[]);
        prop_assert_eq!(call.server.talker(), None);
    }
}

#[test]
fn a_request_past_the_bound_of_the_queue_is_denied() {
    let (mut server, now) = (Server::new(Settings::default()), Instant::now());
    let mut denied = Vec::new();
    for number in 0..66 {
        server.join(MemberId(number), Member { queueing: true, ..Member::new(format!("u{number}")) }, now);
    }
    for number in 0..66 {
        server.receive(MemberId(number), &Message::new(Kind::Request, number), now);
    }
    while let Some(output) = server.poll() {
        if let FloorOutput::Send(to, message @ Message { kind: Kind::Deny, .. }) = output {
            denied.push((to, message.cause()));
        }
    }
    assert_eq!(denied, [(MemberId(65), Some(7))]);
}
