//! The driver alone touches sockets and the clock. It feeds the peers, carries out what they ask for, hands every
//! event to the record and the steps, and polls the steps until they have to wait.

mod alarm;
mod fetches;
mod lag;
mod line;
mod media_sockets;
mod outputs;
mod probe;
mod rig;
mod switchboard;

use std::future::{pending, poll_fn};
use std::pin::Pin;
use std::task::{Context, Poll, ready};
use std::time::{Duration, Instant};

use bytes::Bytes;
use tokio::sync::watch;

pub use alarm::Alarm;
pub use line::Line;
pub use probe::{NoRoute, Probe, probe, probe_with};
pub use rig::{Rig, RigError};
pub use switchboard::{Switchboard, Tap};

use self::fetches::Fetches;
use self::lag::Lag;
use self::line::Feed;
use self::media_sockets::CallSockets;
use super::Scene;
use super::halt::{Halt, Undecided};
use super::peers::{MediaOnDemand, Output, Peers, RadioLink, SipAgent, SipOutput, SipPayload, Turn};
use super::record::{CaseEnd, Phase, Record};
use super::steps::{Course, Progress, StepContext, StepMemory};
use crate::clock;
use crate::event::{Event, Fit, What, sip_hop};
use crate::lmr::{ControlError, Reply};
use crate::net::{Channel, NetEvent};
use crate::result::{CaseResult, Direction, Verdict};

/// Handled from one socket before the steps and their deadlines get a turn, so that a flood cannot stall a case.
const MESSAGES_PER_TURN: usize = 256;
const DATAGRAMS_PER_TURN: usize = 512;
const LARGEST_DATAGRAM: usize = 65_535;

/// Becomes true when the user stops the run.
pub type Interrupt = watch::Receiver<bool>;

type RadioReply<'c> = Pin<Box<dyn Future<Output = Result<Reply, ControlError>> + 'c>>;

/// Every running call of a load holds one, so a field that is added here or in its parts costs that much for each.
struct Driver<'c> {
    scene: &'c Scene<'c>,
    rig: &'c Rig,
    feed: &'c mut Feed,
    interrupt: &'c Interrupt,
    sockets: CallSockets<'c>,
    besides: Option<Box<Besides<'c>>>,
    lag_at_start: Duration,
    peers: Peers<'c>,
    course: Course<'c>,
    memory: StepMemory<'c>,
    record: Record<'c>,
}

/// What a case may wait for besides messages.
#[derive(Default)]
struct Besides<'c> {
    radio_reply: Option<RadioReply<'c>>,
    fetches: Option<Fetches>,
}

/// The steps wait until something happens, or at most until then.
#[derive(Clone, Copy)]
struct Pause {
    wake: Option<Instant>,
}

/// Runs a case that can start to its end, clean-up included.
pub async fn run_case(scene: &Scene<'_>, rig: &Rig, line: &mut Line, interrupt: &Interrupt) -> CaseResult {
    let mut watched = interrupt.clone();
    let wake_at_interrupt = async {
        watched.wait_for(|stop| *stop).await.ok();
        pending().await
    };
    tokio::select! {
        result = play_case(scene, rig, line, interrupt, |ending| ending.into_result()) => result,
        never = wake_at_interrupt => never,
    }
}

/// Like [`run_case`], but hands the ending to `conclude`. Whoever interrupts it also has to wake its task.
pub fn play_case<'c, T>(
    scene: &'c Scene<'c>,
    rig: &'c Rig,
    line: &'c mut Line,
    interrupt: &'c Interrupt,
    conclude: impl FnOnce(CaseEnd) -> T,
) -> impl Future<Output = T> {
    let mut driver = Driver::new(scene, rig, line, interrupt, clock::now());
    // Not an async block, whose temporaries every waiting call of a load would hold too.
    let (mut pause, mut conclude) = (None, Some(conclude));
    poll_fn(move |context| {
        loop {
            if let Some(Pause { wake }) = pause {
                ready!(driver.poll_news(wake, context));
                driver.catch_up();
            }
            let Progress::Waiting(deadline) = driver.take_steps() else { break };
            pause = Some(driver.pause(deadline));
        }
        let Some(conclude) = conclude.take() else { return Poll::Pending };
        let span = driver.peers.media.origin..clock::now();
        driver.record.close(span.end, driver.scene, driver.lag_until(span.end));
        let (scene, record, date) = (driver.scene, &mut driver.record, jiff::Timestamp::now());
        Poll::Ready(conclude(CaseEnd { scene, record, span, date }))
    })
}

impl Besides<'_> {
    fn radio_reply(&mut self, context: &mut Context<'_>) -> Option<Result<Reply, ControlError>> {
        let Poll::Ready(reply) = self.radio_reply.as_mut()?.as_mut().poll(context) else { return None };
        self.radio_reply = None;
        Some(reply)
    }
}

impl<'c> Driver<'c> {
    fn new(scene: &'c Scene<'c>, rig: &'c Rig, line: &'c mut Line, interrupt: &'c Interrupt, now: Instant) -> Self {
        let Line { feed, transactions, radios_are_fresh } = line;
        let fetches = rig.group_server.as_ref().map(Fetches::watch);
        Self {
            sockets: CallSockets::new(&rig.media_ports),
            besides: fetches.map(|fetches| Box::new(Besides { radio_reply: None, fetches: Some(fetches) })),
            lag_at_start: rig.lag.total(now),
            peers: Peers {
                sip: SipAgent::new(scene, transactions),
                media: MediaOnDemand::new(scene, now),
                radio: RadioLink::new(rig.radio_side(), radios_are_fresh),
            },
            course: Course::default(),
            memory: StepMemory::new(scene.case, now),
            record: Record::new(scene),
            scene,
            rig,
            feed,
            interrupt,
        }
    }

    /// Until the steps have to wait, or the case is over.
    fn take_steps(&mut self) -> Progress {
        loop {
            let (is_interrupted, mut outputs) = (*self.interrupt.borrow(), Vec::new());
            let (course, mut cx) = self.step_context(&mut outputs, Lag::total);
            let progress = course.poll(is_interrupted, &mut cx);
            // What is carried out can fail, and so end a wait before it begins.
            let may_go_on = !outputs.is_empty() && progress != Progress::Done || progress == Progress::Advanced;
            self.carry_out(outputs);
            if !may_go_on {
                return progress;
            }
        }
    }

    fn step_context<'a>(
        &'a mut self,
        outputs: &'a mut Vec<Output>,
        read_lag: fn(&Lag, Instant) -> Duration,
    ) -> (&'a mut Course<'c>, StepContext<'a, 'c>) {
        let Self { scene, sockets, peers, course, memory, record: Record { tally, evidence, monitors, .. }, .. } = self;
        let turn = Turn { now: clock::now(), ports: sockets, outputs };
        let lag = read_lag(&self.rig.lag, turn.now).saturating_sub(self.lag_at_start);
        (course, StepContext { scene, turn, lag, peers, memory, tally, evidence, monitors })
    }

    fn lag_until(&self, now: Instant) -> Duration {
        self.rig.lag.so_far(now).saturating_sub(self.lag_at_start)
    }

    /// Gives the peers one input, and carries out all that comes of it.
    fn turn(&mut self, input: impl FnOnce(&mut Peers<'c>, &mut Turn)) {
        let mut outputs = Vec::new();
        input(&mut self.peers, &mut Turn { now: clock::now(), ports: &mut self.sockets, outputs: &mut outputs });
        self.carry_out(outputs);
    }

    fn pause(&mut self, deadline: Option<Instant>) -> Pause {
        if self.scene.policy.is_lean && self.record.tally.verdict == Verdict::Pass {
            self.record.trace.forget();
            self.memory.shrink();
            self.peers.sip.shrink();
        }
        Pause { wake: deadline.into_iter().chain(self.peers.next_deadline()).min() }
    }

    /// Deals with the first thing that has happened.
    fn poll_news(&mut self, wake: Option<Instant>, context: &mut Context<'_>) -> Poll<()> {
        if self.record.tally.phase != Phase::CleanUp && *self.interrupt.borrow() {
            self.record.tally.halt(Halt::Interrupted, None);
        } else if let Some(reply) = self.besides.as_mut().and_then(|besides| besides.radio_reply(context)) {
            self.turn(|peers, turn| peers.radio.receive(reply, turn));
        } else if let Some(Poll::Ready(fetch)) =
            self.besides.as_mut().and_then(|besides| Some(besides.fetches.as_mut()?.poll_next(context)))
        {
            if !self.scene.policy.has_neighbours || self.scene.cast.with_id(&fetch.document).is_some() {
                self.turn(|_, turn| {
                    turn.note(format!("group document {} was asked for: {}", fetch.document, fetch.status))
                });
            }
        } else if let Poll::Ready(event) = self.feed.poll_next(context) {
            self.turn(|peers, turn| peers.sip.receive(event, turn));
        } else if self.sockets.poll_readable(context).is_pending() && self.memory.poll_jobs(context).is_pending() {
            return wake.map_or(Poll::Pending, |wake| self.feed.poll_until(wake, context));
        }
        Poll::Ready(())
    }

    /// Deals with the other messages that have come, and with the timers that are due.
    fn catch_up(&mut self) {
        for _ in 0..MESSAGES_PER_TURN {
            let Some(event) = self.feed.try_next() else { break };
            self.turn(|peers, turn| peers.sip.receive(event, turn));
        }
        if self.peers.media.is_in_use() {
            self.turn(Peers::begin_confirmed_calls);
            self.read_media();
        }
        self.turn(Peers::advance);
        match self.record.tally.phase {
            _ if !self.record.trace.is_full() => {}
            Phase::CleanUp => self.memory.drop_backlog(),
            Phase::Given | Phase::Steps => self.record.tally.halt(Undecided::TraceFull, None),
        }
    }

    /// Apart from its caller, so that a case without media does not pay for the buffer.
    #[inline(never)]
    fn read_media(&mut self) {
        let mut buffer = [0; LARGEST_DATAGRAM];
        for (leg, channel) in self.sockets.all() {
            for _ in 0..DATAGRAMS_PER_TURN {
                let Some((length, from)) = self.sockets.try_receive(leg, channel, &mut buffer) else { break };
                if !(self.record.trace.is_full() || channel != Channel::Floor && self.record.evidence.is_full()) {
                    let bytes = Bytes::copy_from_slice(&buffer[..length]);
                    self.turn(|peers, turn| peers.media.receive(leg, channel, bytes, from, turn));
                }
            }
        }
    }

    fn send_sip(&mut self, SipOutput { payload, peer, party, leg }: SipOutput) {
        let (at, socket, direction) = (clock::now(), self.rig.socket(peer.socket), Direction::Sent);
        let sender = self.feed.sender();
        let (sent, what) = match payload {
            SipPayload::Raw(bytes) => (socket.send_for(sender, &bytes, peer), What::NotSip(bytes, None)),
            SipPayload::Message(sip) => {
                if sip.message.is_request() && matches!(sip.fit, Fit::Own) {
                    self.feed.adopt(&sip.message);
                }
                (socket.send_for(sender, sip.message.bytes(), peer), What::Sip(sip))
            }
        };
        match sent {
            Ok(local) => {
                self.publish(Event { at, direction, hop: Some(sip_hop(direction, local, peer)), party, leg, what })
            }
            Err(failure) => self.turn(|peers, turn| peers.sip.receive(NetEvent::Failure(failure), turn)),
        }
    }
}
