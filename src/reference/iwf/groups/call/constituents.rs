//! A temporary group of the IWF, whose constituent groups are elsewhere (TS 24.379 10.1.1.4.1.2).

use super::GroupCall;
use crate::reference::iwf::calls::{EndCause, Far, News};
use crate::reference::iwf::directory::GroupKey;
use crate::reference::iwf::sip::Request;
use crate::reference::iwf::sip::compose::{CALLING_GROUP, REQUEST_URI, SESSION_TYPE, session_type};
use crate::wire::floor::{Field, Indicator, Kind, Message, TrackInfo};
use crate::wire::mcptt::Info;
use crate::wire::xml::Element;
use crate::wire::{body, sip};

const FLOOR_REQUEST: &str = "application/vnd.3gpp.mcptt-floor-request+xml";

impl GroupCall<'_> {
    pub(super) fn invite_constituents(&mut self) {
        for &group in self.settings.constituents() {
            let (Some(call), constituent) = (self.call(), &self.turn.directory[group]) else { return };
            let content = self
                .invitation(call)
                .with(SESSION_TYPE, session_type(self.settings.kind))
                .with(REQUEST_URI, &constituent.id)
                .with(CALLING_GROUP, &self.settings.id);
            if self.calls.invite(self.key, Far::Constituent(group), &constituent.controlling, &content, &mut self.turn)
            {
                self.state.awaited.push(group);
            }
        }
        self.start_floor_when_complete();
    }

    pub(super) fn on_constituent_news(&mut self, group: GroupKey, news: News) {
        match news {
            // Its INFO will say who talks.
            News::Answered { response, .. } if is_floor_taken(response) => {}
            News::Answered { .. } | News::Refused { .. } => self.stop_awaiting(group),
            News::Left if self.ends_without(false) => self.end(EndCause::Released),
            News::Left => self.stop_awaiting(group),
            News::Ringing | News::ChangeAnswered { .. } => {}
        }
    }

    pub fn on_constituent_info(&mut self, group: GroupKey, info: &Request) {
        let parts = body::parts(&info.message);
        let reports = parts.iter().filter(|part| part.is(FLOOR_REQUEST));
        let talkers: Vec<_> = reports.filter_map(|part| as_floor_request(&Element::parse(part.body).ok()?)).collect();
        self.calls.with_legs_to(self.key, Far::Constituent(group), &mut self.turn, |leg| {
            talkers.iter().for_each(|talker| leg.report_talker(talker));
        });
        if !talkers.is_empty() {
            self.stop_awaiting(group);
        }
    }

    /// Those in the call or on the way there, each of which counts as one participant.
    pub(super) fn constituents_present(&self) -> usize {
        let legs = |&group| self.calls.legs_to(self.key, Far::Constituent(group)).len();
        self.settings.constituents().iter().map(legs).sum()
    }

    fn stop_awaiting(&mut self, group: GroupKey) {
        self.state.awaited.retain(|&other| other != group);
        self.start_floor_when_complete();
    }

    fn start_floor_when_complete(&self) {
        if let Some(call) = self.call().filter(|_| self.state.awaited.is_empty()) {
            call.media().finish_start();
        }
    }
}

fn is_floor_taken(response: &sip::Message) -> bool {
    Info::of(response).is_some_and(|info| info.get("floor-state") == Some("floor-taken"))
}

/// TS 24.379 F.5.
fn as_floor_request(talker: &Element) -> Option<Message> {
    let (value, track) = (|name| talker.child(name).map(Element::value), talker.child("track-info")?);
    let references = track.children.iter().filter(|child| child.name == "floor-participant-reference");
    let track = TrackInfo {
        queueing: track.child("queueing-capability")?.value().parse().ok()?,
        participant_type: track.child("participant-type")?.value().to_owned(),
        references: references.map(|reference| reference.value().parse().ok()).collect::<Option<_>>()?,
    };
    let floor = if value("floor-type")? == "dual" { Indicator::DUAL_FLOOR } else { Indicator::NONE };
    let request = Message::new(Kind::Request, value("ssrc")?.parse().ok()?)
        .with(Field::Priority(value("floor-priority")?.parse().ok()?))
        .with(Field::User(value("user-id")?.to_owned()));
    Some(request.with(Field::TrackInfo(track)).with(Field::Indicator(floor)))
}
