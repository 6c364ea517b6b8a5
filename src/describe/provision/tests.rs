//! The sheet is enough: a reference IWF that has only what it lists passes the cases, with the harness's profile whole.

use std::sync::Arc;

use super::*;
use crate::doctor;
use crate::population::Population;
use crate::result::Verdict;
use crate::runner::bench::sounding_cases;
use crate::runner::{ReferenceSetup, in_parallel, never_interrupted, run_in_memory, run_on_reference};
use crate::suite::{Suite, case::Case, yaml};

fn sheet(cases: &[Arc<Case>], profile: &Profile) -> Value {
    let mut needs = Needs::of(cases, profile);
    needs.add(&doctor::questions(profile));
    Provision::of(&needs.provisioned(), &needs, Some(Vec::new())).to_json()
}

/// A device that is set up from the JSON alone. Where that says that a setting is not needed, it has another value.
fn device(sheet: &Value, profile: &Profile) -> Profile {
    let keys = ["domains", "services", "priority", "floor", "users", "groups", "pool"];
    let mut held = Value::Object(keys.into_iter().map(|key| (key.to_owned(), sheet[key].clone())).collect());
    for key in sheet["not-needed"].as_array().unwrap().iter().map(|key| key.as_str().unwrap()) {
        match key.split_once('.') {
            Some(("services", name)) => held["services"][name] = format!("sip:other-{name}@example.com").into(),
            Some(("priority", name)) => held["priority"][name] = "mcpttq.3".into(),
            _ => {
                held[key] = json!({ "pre-emptive-priority": 1, "radio-privacy": true, "end-of-rtp": "1ms", "stop-talking": "1ms", "grace": "1ms" })
            }
        }
    }
    let mut population: Population = serde_json::from_value(held).unwrap();
    population.complete();
    let mut device = profile.clone();
    device.population = Arc::new(population);
    device.protection.keys.retain(|peer, _| sheet["protection"]["keys"].get(peer).is_some());
    device.protection.group_keys.retain(|group, _| sheet["protection"]["group-keys"].get(group).is_some());
    device
}

/// Those of `played` that do not pass on a device with just what `case` is said to need.
fn misses(case: &Arc<Case>, played: &[Arc<Case>], profile: &Profile) -> Vec<String> {
    let profile = Arc::new(crate::runner::with_protection_for(case, profile).unwrap_or_else(|| profile.clone()));
    let setup = ReferenceSetup::plain(&device(&sheet(std::slice::from_ref(case), &profile), &profile));
    let results = played.iter().map(|played| {
        run_in_memory(played, &profile, &setup, &never_interrupted())
            .unwrap_or_else(|| run_on_reference(played, &profile, &setup, &never_interrupted()))
    });
    let missed = results.filter(|result| result.verdict != Verdict::Pass);
    missed
        .map(|result| format!("{} for {}: {:?} {:?}", result.id, case.id, result.reason, result.findings.first()))
        .collect()
}

fn runnable(profile: &Profile) -> Vec<Arc<Case>> {
    let mut cases = Suite::load(None, profile).unwrap().cases;
    cases.retain(|case| crate::runner::obstacle(case, profile, true, &never_interrupted()).is_none());
    cases
}

fn assert_each_has_enough(cases: &[Arc<Case>], profile: &Profile) {
    let mut all = Vec::new();
    in_parallel(cases, 2, |_| false, |case| misses(case, std::slice::from_ref(case), profile), |some| all.extend(some));
    assert!(all.is_empty(), "{}", all.join("\n"));
}

#[test]
fn a_case_from_every_folder_passes_with_only_what_its_sheet_lists() {
    let profile = Profile::reference();
    let cases = runnable(&profile);
    let folder = |case: &Case| case.id.split('/').next().map(str::to_owned);
    let busiest = |cases: &[Arc<Case>]| {
        cases.iter().max_by_key(|case| (case.index.samples.is_empty(), case.index.parties.len())).cloned()
    };
    let mut sample: Vec<_> = cases.chunk_by(|one, other| folder(one) == folder(other)).filter_map(busiest).collect();
    assert!(sample.len() > 25);
    // Only a body names its regroup.
    sample.extend(cases.iter().find(|case| case.id == "regroup/of-groups").cloned());
    assert_each_has_enough(&sample, &profile);
}

#[test]
#[ignore = "runs the whole suite"]
fn every_case_passes_with_only_what_its_sheet_lists() {
    let profile = Profile::reference();
    assert_each_has_enough(&runnable(&profile), &profile);
}

fn profile_of(text: &str) -> Profile {
    Profile::from_tree(yaml::parse("lab.yaml", text).unwrap(), "".as_ref()).unwrap()
}

fn case_of(steps: &str, profile: &Profile) -> Arc<Case> {
    Suite::of_text("own.yaml", &format!("{{ id: own, purpose: x, steps: [{steps}] }}"), profile)
        .unwrap()
        .cases
        .remove(0)
}

fn names(parties: &Value) -> String {
    Vec::from_iter(parties.as_object().unwrap().keys().map(String::as_str)).join(" ")
}

#[test]
fn the_soundings_and_the_questions_of_doctor_pass_with_the_shortest_sheet() {
    let protection = "protection: { floor-control: true, speech: true, private-speech: true }";
    let profile = profile_of(&format!("{{ lmr: {{ url: 'http://127.0.0.1:9/lmr' }}, {protection} }}"));
    let played = [sounding_cases(&profile), doctor::questions(&profile)].concat();
    assert_eq!(played.len(), 8);
    assert_eq!(misses(&case_of("{ never: BYE, at: alice }", &profile), &played, &profile), [""; 0]);
}

#[test]
fn a_sheet_lists_no_party_right_setting_key_or_copy_that_nothing_uses() {
    let profile = profile_of("{ pool: { size: 1 }, protection: { speech: true, integrity: true } }");
    let call = case_of("{ send: INVITE, from: alice, to: wait-abandon }, { expect: final }", &profile);
    let sheet = sheet(&[call], &profile);
    assert_eq!([names(&sheet["users"]), names(&sheet["groups"])], ["alice bob carol dispatcher", "fire wait-abandon"]);
    assert_eq!(names(&sheet["copies"][0]["groups"]), "fire wait-abandon");
    assert_eq!(sheet["groups"]["fire"]["members"], json!(["dispatcher", "alice", "bob", "carol"]));
    assert_eq!(plain(&sheet["users"]["alice"]["may"]), "private-call, start-group-call, join-group-call");
    assert_eq!(["keys", "group-keys"].map(|keys| names(&sheet["protection"][keys])), ["mcptt", "default"]);
    assert_eq!(sheet["not-needed"].as_array().unwrap().len(), SystemSetting::ALL.len() - 2);
}

#[test]
fn every_optional_setting_is_one_of_a_user_or_group() {
    let known = [settings(User::default()), settings(Group::default())];
    assert!(OPTIONAL_SETTINGS.iter().all(|(key, _)| known.iter().any(|settings| settings.contains_key(*key))));
}
