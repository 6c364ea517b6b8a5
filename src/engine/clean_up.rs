//! Leaves the device as the case found it, whatever the verdict.

use std::time::{Duration, Instant};

use super::{inbox::What, run::Run, tally::Phase};
use crate::{
    check::{Finding, Severity},
    lmr::Control,
    rule::Rule,
    suite::case::RequestKind,
    wire::sip::Method,
};

impl Run<'_> {
    /// Ends the steps, and says whether they have left anything to clean up.
    pub(super) fn end_steps(&mut self) -> bool {
        self.note_unclaimed_requests();
        self.watchers.clear();
        self.inbox.clear();
        self.stop_media();
        let is_settled = self.radio.is_idle() && self.taken.is_empty() && self.is_every_request_answered();
        self.has_changed_device() || !is_settled
    }

    fn has_changed_device(&self) -> bool {
        self.legs.any_open() || !self.undo.is_empty() || self.case.index.uses_lmr
    }

    pub(super) async fn clean_up(&mut self) {
        let operator_has_left = self.is_interrupted() && self.rig.control.as_ref().is_some_and(Control::is_manual);
        if operator_has_left {
            self.radio.abandon();
        }
        (self.tally.phase, self.tally.halted) = (Phase::CleanUp, false);
        let has_work = self.has_changed_device();
        if has_work {
            self.trace.note("clean-up");
        }
        while !self.radio.is_idle() {
            self.pause(None).await;
        }
        let mut released = self.release_calls().await;
        while let Some(steps) = self.undo.pop().filter(|_| !operator_has_left) {
            self.tally.halted = false;
            self.inbox.clear();
            self.play(steps).await;
        }
        self.tally.halted = false;
        if self.case.index.uses_lmr && !operator_has_left {
            self.reset_radios().await;
        }
        if has_work {
            self.await_silence(self.rig.settle_time).await;
        }
        released = released && self.release_calls().await;
        if !released {
            self.tally.keep(Finding::new(
                Rule::CLEAN_UP_INCOMPLETE,
                Severity::Warning,
                "in the clean-up, the device did not confirm the end of every call",
            ));
        }
    }

    /// Whether every call has ended in time.
    async fn release_calls(&mut self) -> bool {
        let (started, lag) = (Instant::now(), self.lag(Instant::now()));
        loop {
            let now = Instant::now();
            let deadline = started + self.rig.message_timeout() + (self.lag(now) - lag);
            self.end_everything(now, now >= deadline);
            if !self.legs.any_open() && self.is_every_request_answered() {
                return true;
            }
            if now >= deadline {
                return !self.legs.any_open();
            }
            self.pause(Some(deadline)).await;
        }
    }

    /// Notifications that the clean-up set off must reach this case, not the next.
    async fn await_silence(&mut self, length: Duration) {
        let (started, limit) = (Instant::now(), Instant::now() + self.rig.message_timeout());
        loop {
            let quiet = (self.last_heard.max(started) + length).min(limit);
            if Instant::now() >= quiet {
                return;
            }
            self.pause(Some(quiet)).await;
        }
    }

    fn note_unclaimed_requests(&mut self) {
        let is_routine =
            |method: &Method| matches!(method, Method::Ack | Method::Prack | Method::Options | Method::Update);
        for arrival in &self.inbox {
            match &arrival.what {
                What::Request(RequestKind::Method(method)) if is_routine(method) => {}
                What::Request(_) => {
                    let text = format!("no step asked for {}", self.describe(arrival));
                    self.tally.keep(Finding {
                        message: Some(arrival.number),
                        ..Finding::new(Rule::SIP_UNCLAIMED, Severity::Note, text)
                    });
                }
                What::Response(_) | What::Repeat => {}
            }
        }
    }
}
