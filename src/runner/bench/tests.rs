use std::sync::Arc;

use serde_json::json;

use super::{Shown, Sign};
use crate::clock::in_virtual_time;
use crate::engine::Rig;
use crate::net::{MemoryNetwork, Network};
use crate::population::Safeguard;
use crate::runner::serving::loopback_for;
use crate::runner::{faults, never_interrupted, run_in_memory};
use crate::suite::Suite;
use crate::suite::cast::Cast;
use crate::suite::profile::Profile;

#[test]
fn a_private_call_with_srtp_alone_lacks_keys_only_without_private_speech() {
    let with = |safeguard| {
        let mut profile = Profile::reference();
        profile.protection.turn_on(safeguard);
        Arc::new(profile)
    };
    let profile = with(Safeguard::PrivateSpeech);
    let case = "id: a\npurpose: b\nsteps: [{ lmr: call, user: radio, to: alice }, { expect: INVITE, reply: 486 }]";
    let suite = Suite::of_text("a.yaml", case, &profile).ok().unwrap();
    let insists = json!({ "sends": "INVITE", "replace": { "pattern": "RTP/AVP", "with": "RTP/SAVP" } });
    let setup = faults::of_operation(&insists, &profile).unwrap();
    let result = run_in_memory(&suite.cases[0], &profile, &setup, &never_interrupted()).unwrap();
    let lacks_keys = |profile: Arc<Profile>| {
        let learn = async {
            let network = Network::Memory(MemoryNetwork::start());
            let (rig, _) = Rig::open(profile.clone(), &loopback_for(&profile).into(), network).await.unwrap();
            let mut shown = Shown::default();
            shown.learn(&result, &Cast::new(profile.population.clone()), &rig);
            shown.has(Sign::SecureMedia)
        };
        in_virtual_time(learn).unwrap()
    };
    assert_eq!([Safeguard::PrivateSpeech, Safeguard::Speech].map(with).map(lacks_keys), [false, true]);
}
