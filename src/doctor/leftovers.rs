//! Looks for a call, alert or emergency that an earlier run has left in the device, and ends none of them.

use super::affiliations::received_for;
use super::parties::publish;
use super::{Doctor, DoctorError, Health, quoted};
use crate::engine::{Line, Rig};
use crate::lmr::{Action, CallState, EmergencyState, Observation, Reply};
use crate::suite::profile::Feature;
use crate::wire::mcptt::Info;
use crate::wire::sip::Method;

const REMEDY: &str =
    "a run that was killed can leave that, and cases would fail over it; end it in the device, or restart that";

impl Doctor<'_> {
    /// An adapter that does not work is for `radio_side` to tell of.
    pub(super) async fn leftovers_on_radio_side(&mut self, rig: &Rig) {
        let Some(control) = rig.control.as_ref().filter(|control| !control.is_manual()) else { return };
        let profile = self.profile.clone();
        let population = &profile.population;
        let radios = population.users.iter().filter(|(_, user)| user.is_radio());
        let radios = radios.map(|(name, user)| (name, &user.id, Observation::Call));
        let groups = population.groups.iter().flat_map(|(name, group)| {
            [Observation::Alerts, Observation::Emergency].map(|what| (name, &group.id, what))
        });
        for (name, id, what) in radios.chain(groups).filter(|(name, ..)| !profile.omits(name)) {
            let id = Some(id.to_string());
            let (user, group) = if what.is_of_group() { (None, id) } else { (id, None) };
            let reply = match control.perform(&Action::Observe { what, user, group }).await {
                Ok(reply @ Reply::Ok(_)) => reply,
                Ok(_) => continue,
                Err(_) => return,
            };
            let seen = match (what, reply.values()) {
                (Observation::Call, [state]) if *state != CallState::Idle.to_string() => {
                    format!("`{name}` is in a call, which is {state}")
                }
                (Observation::Emergency, [state]) if *state != EmergencyState::None.to_string() => {
                    format!("`{name}` is in the state `{state}`")
                }
                (Observation::Alerts, users @ [_, ..]) => {
                    let users = users.iter().map(|id| population.name_of(id).unwrap_or(id));
                    format!("`{name}` has an outstanding alert of {}", quoted(users))
                }
                _ => continue,
            };
            self.note(Health::Broken, "leftovers", seen, REMEDY);
        }
    }

    /// A member who affiliates is invited to a call that goes on (TS 24.379 10.1.1.4.6). Each of these is a group with
    /// a member who is not affiliated, and who leaves again.
    pub(super) async fn calls_that_go_on(
        &mut self,
        newcomers: &[(String, String)],
        (rig, line): (&Rig, &mut Line),
    ) -> Result<(), DoctorError> {
        if newcomers.is_empty() || !self.profile.claims(Feature::LateEntry) {
            return Ok(());
        }
        let joining = newcomers.iter().map(|(group, user)| {
            let leaving = format!("{{ use: leave-afterwards, with: {{ group: '{group}', user: '{user}' }} }}");
            format!("{leaving}, {}", publish(group, user, true))
        });
        let listening = format!("{{ wait: {} }}", self.profile.timers.quiet);
        let result = self.play(joining.chain([listening]), (rig, line)).await?;
        let population = self.profile.population.clone();
        for (group, user) in newcomers {
            let is_of_group = |info: Info| {
                info.get("mcptt-calling-group-id").and_then(|id| population.name_of(id)) == Some(group.as_str())
            };
            let mut invitations = received_for(user, &result, rig).filter(|it| it.method() == Some(&Method::Invite));
            if invitations.any(|invitation| Info::of(&invitation).is_some_and(is_of_group)) {
                self.note(Health::Broken, "leftovers", format!("a call is going on in `{group}`"), REMEDY);
            }
        }
        Ok(())
    }
}
