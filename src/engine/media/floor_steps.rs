//! Steps that send, expect and forbid floor messages.

use std::time::Instant;

use super::place::Seat;
use super::stream::Channel;
use super::{Media, StreamId};
use crate::check::{Finding, Mismatch, Severity, floor_mismatches};
use crate::engine::run::Run;
use crate::engine::sequence::{Progress, Start};
use crate::population::Period;
use crate::result::Verdict;
use crate::rule::Rule;
use crate::suite::case::{Claim, ExpectFloor, FloorSelector, NeverMedia, Place, SendFloor, Step, Unwanted};
use crate::wire::floor::{DenyCause, Field, Indicator, Kind, Message, QueueInfo, RevokeCause, Source};

/// Floor messages that steps can look at. The trace ends the case at about the same number.
const MOST_KEPT: usize = 20_000;
const MOST_LISTED: usize = 5;

pub(super) struct FloorArrival {
    pub stream: StreamId,
    pub at: Instant,
    /// In the trace.
    pub number: usize,
    pub message: Message,
    pub is_repeat: bool,
    pub is_taken: bool,
}

impl Media {
    pub(super) fn keep_floor(&mut self, arrival: FloorArrival) {
        if self.floor_arrivals.len() < MOST_KEPT {
            self.floor_arrivals.push(arrival);
        }
    }
}

impl Run<'_> {
    pub(super) fn send_floor(&mut self, step: &Step, send: &SendFloor, now: Instant) -> Option<()> {
        let seat = self.usable_seat(send.from, Channel::Floor, &step.claim)?;
        self.stimulate(now);
        self.media.floor_stimulated = now;
        self.mark(step.label, now);
        let is_clients = matches!(send.kind, Kind::Request | Kind::Release | Kind::QueuePositionRequest);
        match seat {
            Seat::Local(conference) if !is_clients || self.cast[send.from.party].is_group => {
                let (ssrc, indicator) =
                    (self.media.conferences[conference].ssrc, self.media.conferences[conference].indicator);
                let message = self.usual_message(send, ssrc, indicator, Source::CONTROLLING);
                let message = self.as_written(message, send, &step.claim)?;
                for stream in self.streams_at(send.from) {
                    self.transmit_floor(stream, message.clone(), false);
                }
            }
            _ => {
                let client = self.client(Some(send.from.party), seat, now);
                self.send_from_client(client, send, &step.claim, now)?;
            }
        }
        self.run_floor(now);
        Some(())
    }

    /// The message goes out even if the participant, in its state, would not send it.
    fn send_from_client(&mut self, index: usize, send: &SendFloor, claim: &Claim, now: Instant) -> Option<()> {
        let (lag, priority) = (self.lag(now), self.cast.user(send.from.party).map(|user| user.floor_priority));
        if send.kind == Kind::Release {
            self.end_bursts_of(index, now);
        }
        let client = &mut self.media.clients[index];
        match send.kind {
            Kind::Request => {
                client.asked = Some((now, lag));
                client.participant.press(priority, now);
            }
            Kind::Release => client.participant.release(now),
            _ => {}
        }
        let (own, ssrc) = (client.participant.poll(), client.ssrc);
        let message = own.unwrap_or_else(|| self.usual_message(send, ssrc, Indicator::NORMAL, Source::PARTICIPANT));
        let message = self.as_written(message, send, claim)?;
        if matches!(send.kind, Kind::Request | Kind::Release) {
            self.media.clients[index].written = Some(message.clone());
        }
        if let Seat::Local(_) = self.media.clients[index].seat {
            self.trace
                .note(format!("{} sends {} to the harness's own server", self.cast[send.from.party].name, send.kind));
        }
        self.send_as_client(index, message, false, now);
        Some(())
    }

    fn usual_message(&mut self, send: &SendFloor, ssrc: u32, indicator: Indicator, source: Source) -> Message {
        let (message, party) = (Message::new(send.kind, ssrc), send.from.party);
        let priority = self.cast.user(party).map_or(1, |user| user.floor_priority);
        // Far from the server's own count, so that no receiver takes the message for one that it has had.
        self.media.written_sequence = self.media.written_sequence.wrapping_add(1);
        let sequence = Field::Sequence(self.media.written_sequence.wrapping_add(1000));
        let seconds = self.cast.population.floor.stop_talking.0.as_secs().try_into().unwrap_or(u16::MAX);
        let message = match send.kind {
            Kind::Request => message.with(Field::Priority(priority)),
            Kind::Granted => message.with(Field::Duration(seconds)).with(Field::Priority(priority)),
            Kind::Taken => message
                .with(Field::GrantedParty(self.cast[party].id.to_string()))
                .with(Field::Permission(1))
                .with(sequence),
            Kind::Idle => message.with(sequence),
            Kind::Deny => message.with(DenyCause::FloorTaken),
            Kind::Revoke => message.with(RevokeCause::PreEmpted),
            Kind::QueuePositionInfo => message.with(Field::QueueInfo(QueueInfo { position: 1, priority })),
            Kind::Ack => {
                let asking = self.media.floor_arrivals.iter().rfind(|arrival| arrival.message.ack_required);
                let kind = asking.map_or(Kind::Release, |arrival| arrival.message.kind);
                return message.with(Field::Source(source)).with(Field::MessageType(kind as u8));
            }
            Kind::QueuePositionRequest => return message,
            _ => message,
        };
        self.addressed(message, send.from).with(Field::Indicator(indicator))
    }

    /// A server's answer names the user and track of the latest request, so that a gateway can pass it on.
    fn addressed(&self, message: Message, place: Place) -> Message {
        let streams = self.streams_at(place);
        let is_request =
            |arrival: &&FloorArrival| arrival.message.kind == Kind::Request && streams.contains(&arrival.stream);
        let is_answer = matches!(message.kind, Kind::Granted | Kind::Deny | Kind::Revoke | Kind::QueuePositionInfo);
        let Some(request) = self.media.floor_arrivals.iter().rfind(is_request).filter(|_| is_answer) else {
            return message;
        };
        let user = request.message.user().filter(|_| message.kind != Kind::Revoke).map(|user| Field::User(user.into()));
        let talker = (message.kind == Kind::Granted).then_some(Field::Ssrc(request.message.ssrc));
        message
            .with_optional(talker)
            .with_optional(user)
            .with_optional(request.message.track_info().cloned().map(Field::TrackInfo))
    }

    fn as_written(&mut self, mut message: Message, send: &SendFloor, claim: &Claim) -> Option<Message> {
        for (attribute, value) in &send.fields {
            match value.as_ref().map(|value| message.set(*attribute, &value.render(&self.values()))) {
                Some(Ok(())) => {}
                Some(Err(error)) => {
                    self.tally.halt(Verdict::Error, Rule::BENCH_ERROR, error.to_string(), Some(claim));
                    return None;
                }
                None => message.remove(*attribute),
            }
        }
        Some(message)
    }

    /// The oldest message since then that fits, and that no step has taken.
    fn find_floor(&self, selector: &FloorSelector, place: Place, since: Instant) -> Option<usize> {
        let streams = self.streams_at(place);
        self.media.floor_arrivals.iter().position(|arrival| {
            let is_wanted =
                selector.kinds.is_empty() || (selector.kinds.contains(&arrival.message.kind) && !arrival.is_repeat);
            let is_open = arrival.at >= since && !arrival.is_taken && streams.contains(&arrival.stream);
            is_wanted && is_open && floor_mismatches(&selector.filter, &arrival.message, &self.values()).is_empty()
        })
    }

    /// From when on a message can satisfy the step. A stimulus in another branch does not move that time.
    fn horizon(&self, expect: &ExpectFloor) -> Instant {
        self.time_of(expect.timing.since).unwrap_or(self.media.floor_stimulated)
    }

    pub(super) fn floor_opened_at(&self, expect: &ExpectFloor) -> Option<Instant> {
        self.find_floor(&expect.selector, expect.at, self.horizon(expect))
            .map(|index| self.media.floor_arrivals[index].at)
    }

    pub(super) fn expect_floor(
        &mut self,
        step: &Step,
        expect: &ExpectFloor,
        horizon: &mut Option<Instant>,
        start: Start,
        now: Instant,
    ) -> Progress {
        let horizon = *horizon.get_or_insert_with(|| self.horizon(expect));
        if let Some(index) = self.find_floor(&expect.selector, expect.at, horizon) {
            self.take_floor(step, expect, index, start, now);
            return Progress::Done;
        }
        if self.usable_seat(expect.at, Channel::Floor, &step.claim).is_none() {
            return Progress::Stopped;
        }
        let timing = &expect.timing;
        let patience = timing.latest.unwrap_or(timing.earliest.unwrap_or_default() + self.rig.message_timeout());
        match self.deadline(start, self.time_of(timing.since).filter(|_| timing.latest.is_some()), patience, now) {
            Some(deadline) if now >= deadline && expect.optional => Progress::Done,
            Some(deadline) if now >= deadline => {
                let (wanted, came) = (self.floor_wanted(expect), self.floor_since(expect.at, horizon));
                let mut claim = step.claim.clone();
                let grave = expect.groups.iter().filter(|(group, _)| group.severity >= claim.severity);
                let also: Vec<_> = grave.flat_map(|(group, _)| group.requirements.clone()).collect();
                claim
                    .requirements
                    .extend(also.into_iter().filter(|requirement| !step.claim.requirements.contains(requirement)));
                let text = format!("no {wanted} came within {}{came}", Period(patience));
                self.tally.broken(&claim, Finding::new(Rule::STEP_MISSING, Severity::Error, text));
                Progress::after_miss(claim.severity)
            }
            deadline => Progress::Waiting(deadline),
        }
    }

    pub(super) fn floor_wanted(&self, expect: &ExpectFloor) -> String {
        let kinds: Vec<_> = expect.selector.kinds.iter().map(|kind| kind.name()).collect();
        format!("{} for {}", kinds.join(" or "), self.cast[expect.at.party].name)
    }

    fn floor_since(&self, place: Place, since: Instant) -> String {
        let streams = self.streams_at(place);
        let came = self
            .media
            .floor_arrivals
            .iter()
            .filter(|arrival| arrival.at >= since && !arrival.is_taken && streams.contains(&arrival.stream));
        let describe = |arrival: &FloorArrival| {
            format!(
                "{} (message {}{})",
                arrival.message,
                arrival.number,
                if arrival.is_repeat { ", a repeat" } else { "" }
            )
        };
        let listed: Vec<_> = came.take(MOST_LISTED).map(describe).collect();
        if listed.is_empty() { String::new() } else { format!("; instead came {}", listed.join(", ")) }
    }

    fn take_floor(&mut self, step: &Step, expect: &ExpectFloor, index: usize, start: Start, now: Instant) {
        let arrival = &mut self.media.floor_arrivals[index];
        arrival.is_taken = true;
        let (at, number, message) = (arrival.at, arrival.number, arrival.message.clone());
        self.mark(step.label, at);
        let on_time = self.judge_timing(&step.claim, &expect.timing, at, number, start.at, now);
        let groups = expect.groups.iter().map(|(claim, checks)| (claim, checks, true));
        for (claim, checks, on_time) in std::iter::once((&step.claim, &expect.fields, on_time)).chain(groups) {
            if let Some(witness) = &self.rig.witness {
                witness.floor(claim, checks, &message, &self.values());
            }
            let mismatches = floor_mismatches(checks, &message, &self.values());
            if !mismatches.is_empty() {
                let text = format!("the {} for {} is not as wanted", message.kind, self.cast[expect.at.party].name);
                self.tally.broken(
                    claim,
                    Finding {
                        mismatches,
                        message: Some(number),
                        ..Finding::new(Rule::STEP_MISMATCH, Severity::Error, text)
                    },
                );
            } else if on_time {
                self.tally.held(claim);
            }
        }
    }

    pub(super) fn never_media(
        &mut self,
        step: &Step,
        never: &NeverMedia,
        horizon: &mut Option<Instant>,
        start: Start,
        now: Instant,
    ) -> Progress {
        let since = self.time_of(never.since);
        let horizon = *horizon.get_or_insert(since.unwrap_or(self.stimulated));
        let (channel, offender) = match &never.what {
            Unwanted::Rtp => (Channel::Speech, self.first_packet(never.at, horizon)),
            Unwanted::Floor(selector) => {
                let arrival =
                    self.find_floor(selector, never.at, horizon).map(|index| &self.media.floor_arrivals[index]);
                (Channel::Floor, arrival.map(|arrival| (arrival.at, arrival.number, arrival.message.to_string())))
            }
        };
        let end = since.or(self.radio.settled_since(start.at)).map(|from| from + never.length);
        if let Some((at, number, got)) = offender {
            if end.is_none_or(|end| at <= end) {
                let what = if channel == Channel::Floor { "this floor message" } else { "RTP" };
                let text = format!("{what} must not come for {}", self.cast[never.at.party].name);
                let mismatches = vec![Mismatch { at: "message".into(), wanted: "none".into(), got }];
                self.tally.broken(
                    &step.claim,
                    Finding {
                        mismatches,
                        message: Some(number),
                        ..Finding::new(Rule::STEP_FORBIDDEN, Severity::Error, text)
                    },
                );
                return Progress::after_miss(step.claim.severity);
            }
            let lag = self.lag(now).saturating_sub(start.lag);
            if end.is_some_and(|end| at <= end + lag) {
                self.fell_behind(lag, "when a message came", Some(&step.claim));
            }
        }
        if self.tally.halted || self.usable_seat(never.at, channel, &step.claim).is_none() {
            return Progress::Stopped;
        }
        match self.deadline(start, since, never.length, now) {
            Some(deadline) if now >= deadline => {
                self.tally.held(&step.claim);
                self.mark(step.label, now);
                Progress::Done
            }
            deadline => Progress::Waiting(deadline),
        }
    }

    fn first_packet(&self, place: Place, since: Instant) -> Option<(Instant, usize, String)> {
        let bursts =
            self.streams_at(place).into_iter().filter_map(|id| self.media.flow(id)).flat_map(|flow| &flow.incoming);
        let late = bursts
            .filter_map(|burst| Some((*burst.times.get(burst.times.partition_point(|at| *at < since))?, burst.number)));
        late.min().map(|(at, number)| (at, number, format!("a packet after {} ms", (at - since).as_millis())))
    }
}
