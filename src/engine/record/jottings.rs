//! Notes what the monitors were told of each event, for the journal of a case.

use std::time::{Duration, Instant};

use thin_vec::ThinVec;

use crate::engine::Scene;
use crate::event::{Event, Fit, LegId, LmrAnswer, MediaSeal, RtpEvent, Seal, What};
use crate::lmr::{Action, Reply, Wav};
use crate::monitor::Sight;
use crate::result::journal::{Carried, Footnote, Journal, Noted, NotedFit, NotedSeal};
use crate::result::{Carrier, Direction, Hop, TraceEntry};
use crate::suite::cast::PartyId;

/// Names and times are worked out only when the result is wanted.
#[derive(Default)]
pub(super) struct Jottings(ThinVec<Jotted>);

struct Jotted {
    at: Instant,
    lag: Duration,
    direction: Direction,
    party: Option<PartyId>,
    leg: Option<LegId>,
    carried: Option<Carried>,
    what: Noted,
}

impl Jottings {
    pub fn note(&mut self, event: &Event, carried: Option<Carried>, lag: Duration) {
        let &Event { at, direction, party, leg, .. } = event;
        self.0.push(Jotted { at, lag, direction, party, leg, carried, what: noted(&event.what) });
    }

    pub fn note_end(&mut self, at: Instant, lag: Duration) {
        self.0.push(Jotted {
            at,
            lag,
            direction: Direction::Sent,
            party: None,
            leg: None,
            carried: None,
            what: Noted::End,
        });
    }

    pub fn finish(self, started: Instant, scene: &Scene, trace: &[TraceEntry]) -> Journal {
        let footnote = |(jotted, n): (Jotted, usize)| {
            let Jotted { at, lag, direction, party, leg, carried, what } = jotted;
            let hop = if let Some(Carried::Entry(index)) = carried { trace[index].hop } else { None };
            let footnote = Footnote {
                nanos: at.saturating_duration_since(started).as_nanos() as u64,
                lag_nanos: lag.as_nanos() as u64,
                party: party.map(|party| scene.name(party).to_owned()),
                leg: leg.map(|leg| leg.number()),
                hop: hop.filter(|hop: &Hop| hop.transport == Carrier::Tls),
                n,
                direction,
                what,
            };
            (carried, footnote)
        };
        Journal {
            profile: scene.wiring.profile.clone(),
            population: scene.cast.population.clone(),
            is_whole: scene.policy.sight == Sight::Whole,
            has_media: scene.policy.shared_media.is_none(),
            events: self.0.into_iter().zip(1..).map(footnote).collect(),
        }
    }
}

fn noted(what: &What) -> Noted {
    match what {
        What::Sip(sip) => Noted::Sip { fit: noted_fit(&sip.fit), protected: !matches!(sip.protection, Seal::Off) },
        What::NotSip(..) => Noted::NotSip,
        What::BrokenStream(_) => Noted::BrokenStream,
        What::Floor(floor) => {
            Noted::Floor { repeats: floor.repeats.clone(), seal: floor.seal.as_deref().map(noted_seal) }
        }
        What::Rtp(RtpEvent { is_relayed, seal, .. }) => {
            Noted::Rtp { relayed: *is_relayed, seal: seal.as_deref().map(noted_seal) }
        }
        What::LmrRequest(action) => {
            let speech_bytes = if let Action::Play { wav, .. } = &**action { wav.0.len() as u64 } else { 0 };
            Noted::LmrRequest { action: Box::new(without_speech(action)), speech_bytes }
        }
        What::LmrAnswer(answer) => Noted::LmrAnswer(Box::new((without_speech(&answer.action), gist(answer).to_json()))),
        What::Note(_) => Noted::Note,
    }
}

fn noted_seal(seal: &MediaSeal) -> NotedSeal {
    match seal {
        MediaSeal::Sealed(_) | MediaSeal::Opened(_) => NotedSeal::Fitting,
        MediaSeal::Spoilt(how, _) => NotedSeal::Spoilt(*how),
        MediaSeal::Unopened(unopened) if unopened.is_key_in_doubt => NotedSeal::InDoubt,
        MediaSeal::Unopened(_) => NotedSeal::Faulty,
    }
}

fn noted_fit(fit: &Fit) -> NotedFit {
    match fit {
        Fit::Own => NotedFit::Own,
        Fit::Request(rejection) => rejection.map_or(NotedFit::Request, NotedFit::Rejected),
        Fit::Response(answered) if answered.is_retried => NotedFit::Retried,
        Fit::Response(_) => NotedFit::Response,
        Fit::Late => NotedFit::Late,
        Fit::Fork => NotedFit::Fork,
        Fit::Repeat => NotedFit::Repeat,
        Fit::Stray => NotedFit::Stray,
        Fit::Leftover => NotedFit::Leftover,
    }
}

fn without_speech(action: &Action) -> Action {
    match action {
        Action::Play { user, .. } => Action::Play { user: user.clone(), wav: Wav([].into()) },
        other => other.clone(),
    }
}

/// Without a recording, and without the adapter's own words, which may quote its URL or token.
fn gist(LmrAnswer { action, reply }: &LmrAnswer) -> Reply {
    match reply {
        Ok(Reply::Ok(_)) if matches!(action, Action::Recording { .. }) => Reply::OK,
        Ok(reply @ Reply::Ok(_)) => reply.clone(),
        Ok(Reply::Refused(_)) => Reply::Refused(String::new()),
        Ok(Reply::Unsupported(_)) => Reply::Unsupported(String::new()),
        Ok(Reply::Error(_)) | Err(_) => Reply::Error(String::new()),
    }
}
