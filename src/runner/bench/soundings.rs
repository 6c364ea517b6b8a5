//! Harmless exchanges that give a device occasion to show that its bench works. They are unrelated duties, so that one
//! defect of the device does not silence them all.

use std::collections::HashSet;
use std::sync::Arc;

use super::has_missed;
use super::shown::{Shown, Sign, Way, received};
use crate::engine::{Interrupt, Line, Policy, Rig, Scene, run_case};
use crate::result::{CaseResult, Direction};
use crate::runner::{cannot_start, never_interrupted};
use crate::suite::Suite;
use crate::suite::case::Case;
use crate::suite::cast::Cast;
use crate::suite::profile::Profile;
use crate::wire::sip::Message;

/// A challenge, the ends of a call whose members do not answer, and the answer to a BYE that crossed another.
const NO_REFUSALS: [u16; 6] = [401, 407, 408, 480, 487, 481];

struct Sounding {
    case: &'static str,
    /// The ways of the requests that it waits for, in their order.
    ways: &'static [Way],
    is_call: bool,
}

const SOUNDINGS: [Sounding; 4] = [
    Sounding { case: include_str!("../../../fixtures/soundings/group-call.yaml"), ways: &Way::ALL, is_call: true },
    Sounding { case: include_str!("../../../fixtures/soundings/radio-call.yaml"), ways: &Way::ALL, is_call: true },
    Sounding { case: include_str!("../../../fixtures/soundings/receipt.yaml"), ways: &[Way::NextHop], is_call: false },
    Sounding {
        case: include_str!("../../../fixtures/soundings/subscription.yaml"),
        ways: &[Way::Contact],
        is_call: false,
    },
];

impl Sounding {
    /// `None` if it cannot be taken on this bench. An operator is not asked.
    fn case(&self, profile: &Profile) -> Option<Arc<Case>> {
        let case = Suite::of_text("sounding.yaml", self.case, profile).ok()?.cases.pop()?;
        cannot_start(&case, profile, profile.lmr.is_automatic(), &never_interrupted()).is_none().then_some(case)
    }
}

/// Those that a run or `doctor` may take.
pub fn sounding_cases(profile: &Profile) -> Vec<Arc<Case>> {
    SOUNDINGS.iter().filter_map(|sounding| sounding.case(profile)).collect()
}

/// Each is taken at most once.
#[derive(Default)]
pub struct Soundings {
    is_taken: [bool; SOUNDINGS.len()],
    /// A request was due by these ways, and did not come.
    missed: HashSet<Way>,
    refusal: Option<Message>,
}

impl Soundings {
    pub(super) fn have_missed(&self, way: Way) -> bool {
        self.missed.contains(&way)
    }

    pub(super) fn refusal(&self) -> Option<&Message> {
        self.refusal.as_ref()
    }

    /// Until the device has shown the sign.
    pub(super) async fn take(
        &mut self,
        sign: Sign,
        shown: &mut Shown,
        (rig, line): (&Rig, &mut Line),
        interrupt: &Interrupt,
    ) {
        let profile = &rig.wiring.profile;
        for (sounding, is_taken) in SOUNDINGS.iter().zip(&mut self.is_taken) {
            let can_show = match sign {
                Sign::Request(way) => sounding.ways.contains(&way),
                Sign::PlainMedia | Sign::SecureMedia | Sign::SecureFloor => sounding.is_call,
            };
            if shown.has(sign) || !can_show || std::mem::replace(is_taken, true) {
                continue;
            }
            let Some(case) = sounding.case(profile).filter(|_| !*interrupt.borrow()) else { continue };
            let (cast, policy) = (Cast::new(profile.population.clone()), Policy::on_device());
            let scene = Scene { case: &case, cast: &cast, wiring: &rig.wiring, policy: &policy };
            let result = run_case(&scene, rig, line, interrupt).await;
            shown.learn(&result, &cast, rig);
            let is_refusal = |message: &Message| {
                message.status().is_some_and(|status| status >= 400 && !NO_REFUSALS.contains(&status))
            };
            let was_heard = has_responded_to_all(&result);
            if let Some(refusal) = received(&result).find(is_refusal) {
                self.refusal.get_or_insert(refusal);
            } else if was_heard && has_missed(&result) {
                let mut here = Shown::default();
                here.learn(&result, &cast, rig);
                self.missed.extend(sounding.ways.iter().find(|way| !here.has(Sign::Request(**way))));
            }
        }
    }
}

/// A device that ignores a request owes what should follow it, whatever the bench does.
fn has_responded_to_all(result: &CaseResult) -> bool {
    let responses: Vec<_> = received(result).filter(|message| message.status().is_some()).collect();
    result
        .exchanged()
        .filter(|(entry, message)| {
            entry.direction == Direction::Sent && message.method().is_some() && message.to_tag().is_none()
        })
        .all(|(_, request)| responses.iter().any(|response| response.branch() == request.branch()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::result::Verdict;
    use crate::runner::{ReferenceSetup, run_in_memory};

    #[test]
    fn the_reference_passes_every_sounding() {
        let profile = std::sync::Arc::new(Profile::reference());
        for sounding in SOUNDINGS {
            let case = &Suite::of_text("sounding.yaml", sounding.case, &profile).unwrap().cases[0];
            let result = run_in_memory(case, &profile, &ReferenceSetup::plain(&profile), &never_interrupted()).unwrap();
            assert_eq!(result.verdict, Verdict::Pass, "{}", case.id);
        }
    }
}
