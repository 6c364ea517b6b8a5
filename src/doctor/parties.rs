//! Asks the device whether it knows each member of its groups and each radio.

use super::affiliations::{Found, Standings, answer_to, is_accepted};
use super::{Doctor, DoctorError, Health, quoted};
use crate::engine::{Line, Rig};
use crate::event::refusal_text;
use crate::lmr::{Action, Control, Observation, Reply};
use crate::population::{Group, Home};
use crate::report::counted;
use crate::suite::profile::{Feature, Profile};

const REMEDY: &str = "provision them as `iwftest provision` lists, or name them under `omit`";

/// What the questions about members have shown.
#[derive(Default)]
pub(super) struct Census {
    pub affiliated: Found,
    /// Each group that has one, with a member who is not affiliated.
    pub newcomers: Vec<(String, String)>,
    known: usize,
    /// They were de-affiliated without the device having told whether they were affiliated.
    unseen: usize,
}

impl Doctor<'_> {
    /// Each member who is not seen to be in a group leaves it, which only a device that knows both can accept.
    pub(super) async fn members(&mut self, rig: &Rig, line: &mut Line) -> Result<Census, DoctorError> {
        let (profile, mut census, mut is_notifying) = (self.profile.clone(), Census::default(), true);
        if !profile.claims(Feature::Affiliation) || !profile.claims(Feature::ControllingRole) {
            return Ok(census);
        }
        for (name, group) in &profile.population.groups {
            let users = members_to_ask(group, &profile);
            if profile.omits(name) || users.is_empty() || self.is_interrupted() {
                continue;
            }
            let standings =
                if is_notifying { self.standings(name, &users, (rig, line)).await? } else { Standings::new() };
            let (inside, outside): (Vec<&String>, Vec<&String>) =
                users.iter().partition(|user| standings.get(user.as_str()) == Some(&true));
            if !inside.is_empty() {
                let seen = format!("`{name}` has members who are affiliated already: {}", quoted(&inside));
                let remedy = "a call or alert of an earlier run can leave that; de-affiliate them, or list them under `affiliated`";
                self.note(Health::Doubtful, "leftovers", seen, remedy);
                census.known += inside.len();
                census.affiliated.insert(name.clone(), inside.into_iter().cloned().collect());
            }
            if outside.is_empty() {
                continue;
            }
            let result = self.play(outside.iter().map(|user| publish(name, user, false)), (rig, line)).await?;
            let answers: Vec<_> = outside.iter().filter_map(|user| Some((user, answer_to(user, &result)?))).collect();
            if answers.is_empty() {
                let seen = format!("a PUBLISH for `{name}` gets no answer, so members are not checked");
                let remedy = "if the device has no `affiliation`, say so in `features`";
                self.note(Health::Doubtful, "members", seen, remedy);
                return Ok(census);
            }
            let gone: Vec<_> = outside.iter().filter(|user| is_accepted(user, &result)).collect();
            // To wait for a NOTIFY in every group would take long.
            is_notifying &= gone.is_empty() || !standings.is_empty();
            census.known += answers.len();
            census.unseen += gone.iter().filter(|user| !standings.contains_key(user.as_str())).count();
            let newcomer = gone.iter().rfind(|user| !profile.population.users[user.as_str()].partner);
            census.newcomers.extend(newcomer.map(|user| (name.clone(), user.to_string())));
            let refused: Vec<_> =
                answers.iter().filter(|(_, answer)| matches!(answer.status(), Some(403 | 404))).collect();
            if let Some((_, answer)) = refused.first() {
                let whom = quoted(refused.iter().map(|(user, _)| user));
                let whom = if refused.len() == users.len() { "any member" } else { &whom };
                let seen = format!("the device does not know {whom} in `{name}`: it answers {}", refusal_text(answer));
                self.note(Health::Broken, "members", seen, REMEDY);
            }
        }
        self.sum_up(&census);
        Ok(census)
    }

    fn sum_up(&mut self, &Census { known, unseen, .. }: &Census) {
        if known > 0 && self.goes_on() {
            self.good("members", format!("the device knows all {known} memberships that can be asked for"));
        }
        if unseen > 0 {
            let seen =
                format!("no NOTIFY told the state of {}, which are now de-affiliated", counted(unseen, "membership"));
            self.note(Health::Doubtful, "members", seen, "list under `affiliated` whoever has to stay affiliated");
        }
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

fn members_to_ask<'g>(group: &'g Group, profile: &Profile) -> Vec<&'g String> {
    let can_ask = |user: &&String| {
        let settings = &profile.population.users[*user];
        let is_reached = !settings.partner || profile.claims(Feature::PartnerSystem);
        is_reached && !settings.is_radio() && !profile.omits(user) && !group.affiliated.contains(user)
    };
    group.members.iter().filter(|_| group.home == Home::Iwf && !group.disabled).filter(can_ask).collect()
}

/// The text of two steps. The profile allows nothing in a name that YAML would misread between quotes.
pub(super) fn publish(group: &str, user: &str, affiliates: bool) -> String {
    let expires = if affiliates { u32::MAX } else { 0 };
    format!(
        "{{ use: publish, with: {{ group: '{group}', user: '{user}', expires: {expires} }} }}, {{ expect: final, at: '{user}' }}"
    )
}
