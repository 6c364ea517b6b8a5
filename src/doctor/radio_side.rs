//! Tries LMR control.

use super::{Doctor, Health};
use crate::lmr::{Action, Adapter, Control, Observation, Reply};
use crate::population::Id;
use crate::suite::profile::Profile;

impl Doctor<'_> {
    pub(super) async fn radio_side(&mut self) {
        let profile = self.profile.clone();
        let Some(control) = Control::new(&profile.lmr, profile.folder(), &profile.population) else {
            let remedy = "to run the cases that need a radio too, set `lmr` as docs/lmr-control.md describes";
            return self.note(Health::Doubtful, "radios", "there is no LMR control", remedy);
        };
        if profile.lmr.adapter() == Adapter::Manual {
            return self.good("radios", "an operator will be asked");
        }
        let population = &profile.population;
        let radios = population.users.iter().filter(|(_, user)| user.is_radio()).map(|(name, user)| (name, &user.id));
        let groups = population.groups.iter().filter(|(_, group)| !group.is_regroup());
        let radio = one_provisioned(radios, "radio", &profile);
        let group = one_provisioned(groups.map(|(name, group)| (name, &group.id)), "fire", &profile);
        let mut lacking = Vec::new();
        for &what in Observation::ALL {
            let (user, group) = if what.is_of_group() { (None, group.clone()) } else { (radio.clone(), None) };
            if user.is_none() && group.is_none() {
                continue;
            }
            let cause = match control.perform(&Action::Observe { what, user, group }).await {
                Ok(Reply::Ok(_)) => continue,
                Ok(Reply::Unsupported(_)) => {
                    lacking.push(what.to_string());
                    continue;
                }
                Ok(reply) => reply.to_string(),
                Err(error) => error.to_string(),
            };
            return self.note(
                Health::Broken,
                "radios",
                format!("observing `{what}`: {cause}"),
                "check the `lmr` settings and the adapter's log",
            );
        }
        self.each_radio(&control).await;
        if let Some(radio) = &radio {
            self.recording(&control, radio).await;
        }
        if lacking.is_empty() {
            return self.good("radios", "LMR control answers every observation");
        }
        let seen = format!("LMR control answers, but cannot observe {}", lacking.join(", "));
        self.note(Health::Doubtful, "radios", seen, "cases that need these are not run until the adapter has them");
    }
}

/// The ID of the usual one among these parties, or else of the first that the device has.
fn one_provisioned<'p>(
    parties: impl Iterator<Item = (&'p String, &'p Id)>,
    usual: &str,
    profile: &Profile,
) -> Option<String> {
    parties
        .filter(|(name, _)| !profile.omits(name))
        .min_by_key(|(name, _)| *name != usual)
        .map(|(_, id)| id.to_string())
}
