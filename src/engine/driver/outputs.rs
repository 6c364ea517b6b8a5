//! Carries out what the peers ask for, in its order.

use super::Driver;
use super::lag::Lag;
use crate::engine::halt::BrokenBench;
use crate::engine::peers::{CallChange, Output};
use crate::engine::steps;
use crate::event::Event;
use crate::lmr::Action;
use crate::net::Channel;
use crate::result::Direction;

impl Driver<'_> {
    pub(super) fn carry_out(&mut self, outputs: Vec<Output>) {
        for output in outputs {
            match output {
                Output::Event(event) => self.publish(event),
                Output::Sip(sip) => self.send_sip(sip),
                Output::Datagram { leg, channel, bytes, to } => {
                    // A case about signalling does not depend on the floor messages that its calls happen to bring.
                    if let Err(error) = self.sockets.send(leg, channel, &bytes, to)
                        && self.scene.case.index.uses_media
                        && channel != Channel::Reports
                    {
                        self.record.tally.halt(BrokenBench::SendMedia(to, error), None);
                    }
                }
                Output::Listen(leg) => {
                    if let Err(error) = self.sockets.watch(leg) {
                        self.record.tally.halt(BrokenBench::WatchPorts(error), None);
                    }
                }
                Output::Call(_, CallChange::Ended) if !self.peers.media.is_in_use() => {}
                Output::Call(leg, change) => self.turn(|peers, turn| peers.media.on_call(leg, change, turn)),
                Output::AskRadio(mut action) => {
                    if self.scene.policy.has_neighbours && matches!(*action, Action::Reset {}) {
                        *action = self.rig.wiring.reset_of(self.scene.cast);
                    }
                    let control = self.rig.control.as_ref();
                    self.besides.get_or_insert_default().radio_reply =
                        control.map(|control| Box::pin(async move { control.perform(&action).await }) as _);
                }
                Output::AbandonRadio => self.besides.get_or_insert_default().radio_reply = None,
                Output::Halt(halt) => self.record.tally.halt(*halt, None),
                Output::Excuse(excuse) => self.memory.excuse = Some(excuse),
                Output::Caveat(caveat) => self.record.tally.standing(&[caveat.finding()], None),
            }
        }
    }

    /// The one way into the stream of events.
    pub(super) fn publish(&mut self, event: Event) {
        let entered = self.record.enter(&event, self.scene, self.lag_until(event.at));
        if event.direction == Direction::Received {
            let mut outputs = Vec::new();
            steps::take_event(event, entered, &mut self.step_context(&mut outputs, Lag::so_far).1);
            self.carry_out(outputs);
        }
    }
}
