//! Asks the device, without changing anything, whether it knows each member of its groups and each radio.

use super::{Doctor, DoctorError, Health};
use crate::engine::{Line, Policy, Rig, Scene, run_case};
use crate::event::refusal_text;
use crate::lmr::{Action, Control, Observation, Reply};
use crate::population::Home;
use crate::result::{CaseResult, Direction};
use crate::runner::never_interrupted;
use crate::suite::Suite;
use crate::suite::cast::Cast;
use crate::suite::profile::Feature;
use crate::wire::sip::Message;

const REMEDY: &str = "provision them as `iwftest provision` lists, or name them under `omit`";

impl Doctor<'_> {
    /// Each member leaves a group that it is not in, which only a device that knows both can accept.
    pub(super) async fn members(&mut self, rig: &Rig, line: &mut Line) -> Result<(), DoctorError> {
        let (profile, mut asked) = (self.profile.clone(), 0);
        if !profile.claims(Feature::Affiliation) || !profile.claims(Feature::ControllingRole) {
            return Ok(());
        }
        let (population, cast) = (&profile.population, Cast::new(profile.population.clone()));
        for (name, group) in &population.groups {
            let can_ask = |user: &&String| {
                let settings = &population.users[*user];
                let is_reached = !settings.partner || profile.claims(Feature::PartnerSystem);
                is_reached && !settings.is_radio() && !profile.omits(user) && !group.affiliated.contains(user)
            };
            let users: Vec<_> = group.members.iter().filter(can_ask).collect();
            if group.home != Home::Iwf || group.disabled || profile.omits(name) || users.is_empty() {
                continue;
            }
            let suite = Suite::of_text("members.yaml", &leaving(name, &users), &profile);
            let suite = suite.map_err(DoctorError::Requests)?;
            let scene = Scene { case: &suite.cases[0], cast: &cast, wiring: &rig.wiring, policy: &Policy::default() };
            let result = run_case(&scene, rig, line, &never_interrupted()).await;
            let answers: Vec<_> = users.iter().filter_map(|user| Some((user, answer_to(user, &result)?))).collect();
            if answers.is_empty() {
                let seen = format!("a PUBLISH for `{name}` gets no answer, so members are not checked");
                self.note(
                    Health::Doubtful,
                    "members",
                    seen,
                    "if the device has no `affiliation`, say so in `features`",
                );
                return Ok(());
            }
            asked += answers.len();
            let refused: Vec<_> =
                answers.iter().filter(|(_, answer)| matches!(answer.status(), Some(403 | 404))).collect();
            if let Some((_, answer)) = refused.first() {
                let whom = refused.iter().map(|(user, _)| format!("`{user}`")).collect::<Vec<_>>().join(", ");
                let whom = if refused.len() == users.len() { "any member" } else { &whom };
                let seen = format!("the device does not know {whom} in `{name}`: it answers {}", refusal_text(answer));
                self.note(Health::Broken, "members", seen, REMEDY);
            }
        }
        if asked > 0 && !self.is_broken {
            self.good("members", format!("the device knows all {asked} memberships that can be asked for"));
        }
        Ok(())
    }

    pub(super) async fn each_radio(&mut self, control: &Control) {
        let profile = self.profile.clone();
        for (name, user) in
            profile.population.users.iter().filter(|(name, user)| user.is_radio() && !profile.omits(name))
        {
            let action = Action::Observe { what: Observation::Call, user: Some(user.id.to_string()), group: None };
            let cause = match control.perform(&action).await {
                Ok(Reply::Ok(_) | Reply::Unsupported(_)) => continue,
                Ok(reply) => reply.to_string(),
                Err(error) => error.to_string(),
            };
            self.note(Health::Broken, "radios", format!("observing `{name}`: {cause}"), REMEDY);
        }
    }
}

/// The text of a case. The profile allows nothing in a name that YAML would misread between quotes.
fn leaving(group: &str, users: &[&String]) -> String {
    let steps = users.iter().map(|user| {
        format!("{{ use: publish, with: {{ group: '{group}', user: '{user}', expires: 0 }} }}, {{ expect: final, at: '{user}' }}")
    });
    format!("{{ id: members, purpose: Members leave., steps: [{}] }}", steps.collect::<Vec<_>>().join(", "))
}

/// The one to the last try, since a challenge may have come first.
fn answer_to(user: &str, result: &CaseResult) -> Option<Message> {
    let for_user = result
        .trace
        .iter()
        .filter(|entry| entry.direction == Direction::Received && entry.party.as_deref() == Some(user));
    for_user.filter_map(|entry| Message::parse(&entry.bytes).ok()).rfind(|message| message.status() >= Some(200))
}
