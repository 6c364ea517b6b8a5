//! Examines the keys for SRTP and SRTCP, first as they are written and then in a call.

use std::sync::Arc;

use super::{Doctor, DoctorError, Health};
use crate::check::Finding;
use crate::engine::{Line, Policy, Rig, Scene, run_case};
use crate::result::{CaseResult, Verdict};
use crate::rule::Rule;
use crate::runner::{cannot_start, never_interrupted};
use crate::suite::case::Case;
use crate::suite::cast::Cast;
use crate::suite::profile::Profile;
use crate::suite::{Problems, Suite};

const CALLS: &str = include_str!("../../fixtures/doctor-media.yaml");
/// The first four bits of a GMK-ID (TS 33.180 annex G).
const GMK_PURPOSE: u32 = 0;

pub(super) struct Subject {
    /// In `protection`, and in the IDs of the calls.
    setting: &'static str,
    success: &'static str,
    remedy: &'static str,
}

pub(super) const FLOOR_CONTROL: Subject = Subject {
    setting: "floor-control",
    success: "floor messages open under the SPK, in both directions",
    remedy: "make `protection.floor-control`, and the `id`, `key`, `rand` and `cs-id` in `protection.keys`, agree with the device",
};
const SPEECH: Subject = Subject {
    setting: "speech",
    success: "a radio's speech opens under the GMK",
    remedy: "make `protection.speech`, and the `id`, `key` and `rand` in `protection.group-keys`, agree with the device",
};
const PRIVATE_SPEECH: Subject = Subject {
    setting: "private-speech",
    success: "the key of a private call is taken, and the radio's speech opens under it",
    remedy: "load the files of `iwftest provision --keys`, and make `key-management` agree with the device",
};

impl Subject {
    /// Those that the profile turns on.
    pub fn all_in(profile: &Profile) -> Vec<Self> {
        let protection = &profile.protection;
        let subjects = [
            (FLOOR_CONTROL, protection.floor_control),
            (SPEECH, protection.speech),
            (PRIVATE_SPEECH, protection.private_speech),
        ];
        subjects.into_iter().filter_map(|(subject, is_on)| is_on.then_some(subject)).collect()
    }

    /// The first of its calls that can be made on this bench.
    pub fn call(&self, profile: &Profile) -> Result<Option<Arc<Case>>, Problems> {
        let calls = Suite::of_text("doctor-media.yaml", CALLS, profile)?.cases.into_iter();
        let mut own = calls.filter(|case| case.id.split('/').any(|level| level == self.setting));
        Ok(own.find(|case| cannot_start(case, profile, profile.lmr.is_automatic(), &never_interrupted()).is_none()))
    }
}

impl Doctor<'_> {
    pub(super) fn written_media_keys(&mut self) {
        let (profile, published) = (self.profile.clone(), Profile::default().protection.clone());
        let protection = &profile.protection;
        for (peer, spk) in protection.keys.iter().filter(|_| protection.floor_control) {
            if published.keys.values().any(|known| known.rand == spk.rand)
                && published.keys.values().all(|known| known.key != spk.key)
            {
                let seen = format!("the SPK for `{peer}` is your own, but its RAND is a published test value");
                self.note(Health::Doubtful, "keys", seen, "give the device that RAND, or put the device's in `rand`");
            }
        }
        for (group, gmk) in protection.group_keys.iter().filter(|_| protection.speech) {
            if published.group_keys.values().any(|known| known.key == gmk.key || known.rand == gmk.rand) {
                let seen = format!("the GMK for `{group}`, or its RAND, is a published test value");
                let remedy = "give the device that key, or put the device's in `protection.group-keys`";
                self.note(Health::Doubtful, "keys", seen, remedy);
            }
            if gmk.id.0 >> 28 != GMK_PURPOSE {
                let seen = format!("the key ID {} is not that of a GMK", gmk.id);
                self.note(Health::Doubtful, "keys", seen, "a GMK-ID begins with 0");
            }
        }
    }

    pub(super) async fn media_keys(&mut self, rig: &Rig, line: &mut Line) -> Result<(), DoctorError> {
        let profile = self.profile.clone();
        for subject in Subject::all_in(&profile) {
            if !self.goes_on() {
                break;
            }
            let Some(case) = &subject.call(&profile).map_err(DoctorError::Requests)? else {
                let seen = format!("the key for `protection.{}` was not tried in a call", subject.setting);
                self.note(
                    Health::Doubtful,
                    "keys",
                    seen,
                    "that takes LMR control without an operator, and `fire` or `police`",
                );
                continue;
            };
            let cast = Cast::new(profile.population.clone());
            let scene = Scene { case, cast: &cast, wiring: &rig.wiring, policy: &Policy::on_device() };
            self.interpret_call(&subject, &run_case(&scene, rig, line, &never_interrupted()).await);
        }
        Ok(())
    }

    fn interpret_call(&mut self, subject: &Subject, result: &CaseResult) {
        let errors = || result.findings.iter().filter(|finding| finding.is_error());
        let is_about_keys = |finding: &&Finding| finding.rule.is_named_by("srtp");
        let is_of_step = |finding: &&Finding| !finding.source.is_empty();
        let undecided = result.findings.iter().find(|finding| finding.rule == Rule::BENCH_UNDECIDED);
        match (errors().find(is_about_keys).or(undecided), errors().find(is_of_step)) {
            (Some(cause), _) => self.note(Health::Broken, "keys", &cause.text, subject.remedy),
            // A device drops what it cannot open, and says nothing.
            (None, Some(miss)) => {
                let seen = format!("in a protected call, {}; the device may have other keys", miss.text);
                self.note(Health::Broken, "keys", seen, subject.remedy);
            }
            (None, None) if matches!(result.verdict, Verdict::Pass | Verdict::Fail) => {
                self.good("keys", subject.success)
            }
            (None, None) => {
                let seen =
                    format!("a protected call could not be made: {}", result.reason.as_deref().unwrap_or_default());
                self.note(Health::Doubtful, "keys", seen, "");
            }
        }
    }
}
