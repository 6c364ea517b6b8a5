use super::*;
use crate::{
    report::{Header, examples::run_of},
    runner::{Target, never_interrupted, obstacle, rule_out_misfits},
    suite::{
        Suite,
        profile::{Layers, Profile},
    },
};

/// A run on a device that holds the skipped cases among those whose IDs begin so.
fn skipped_under(settings: &[String], starts: &[&str]) -> Run {
    let mut layers = Layers::default();
    settings.iter().for_each(|setting| layers.add_setting(setting).unwrap());
    let profile = layers.over(&Profile::default()).unwrap();
    let mut suite = Suite::load(None, &profile).unwrap();
    let is_wanted = |id: &str| starts.iter().any(|start| id.starts_with(start));
    rule_out_misfits(&mut suite, None, &profile, |case| is_wanted(&case.id));
    let wanted = suite.cases.iter().filter(|case| is_wanted(&case.id));
    let cases = wanted.filter_map(|case| obstacle(case, &profile, false, &never_interrupted())).collect();
    let target = Target::Device("127.0.0.1:5070".parse().unwrap());
    Run { header: Header::of(&profile, &target, &suite, Vec::new()), ..run_of(cases) }
}

#[test]
fn the_settings_that_are_named_let_the_cases_run() {
    let own = ["features.floor-queueing=false", "device.transport=tcp", "omit=[outsider]"].map(str::to_owned);
    let starts = [
        "protection/",
        "sip/lost-request/",
        "affiliation/refused/",
        "voice/client-to-client/polqa",
        "floor-server/grant-repeats",
    ];
    let run = skipped_under(&own, &starts);
    let skips = skips(&run);
    assert!(skips.iter().all(|skip| !skip.settings.is_empty()), "{skips:#?}");
    let named = skips.iter().flat_map(|skip| &skip.settings).map(|it| format!("{}={}", it.key, it.value));
    let settings: Vec<_> = own.iter().cloned().chain(named).collect();
    for start in [
        "features.xml-protection=true",
        "protection.integrity=true",
        "device.transport=udp",
        "omit=[]",
        "lmr.url=",
        "voice.polqa.",
        "floor.t20-floor-granted=",
    ] {
        assert!(settings.iter().any(|setting| setting.starts_with(start)), "{start} in {settings:?}");
    }
    let left: Vec<_> = skipped_under(&settings, &starts).cases.into_iter().map(|case| (case.id, case.reason)).collect();
    assert_eq!(left, []);
}

#[test]
fn a_reason_alone_gives_the_setting_as_in_a_run_of_the_first_release() {
    let profile = serde_json::json!({
        "floor": { "t7-floor-idle": null, "c7-floor-idle": 3 },
        "groups": { "fire": { "queueing": false, "members": ["alice"], "affiliated": ["bob", "carol"] } },
        "network": { "sip-core": "10.0.0.1" },
    });
    for (reason, options) in [
        (
            "the profile does not claim presence, group-area",
            "--set features.presence=true --set features.group-area=true",
        ),
        (
            "the case needs LMR control, and the profile has none",
            "--set lmr.url=http://127.0.0.1:8080/lmr (with your own lmr.url)",
        ),
        (
            "the profile does not fit this case: the profile does not set `floor.t7-floor-idle`",
            "--set floor.t7-floor-idle=1s (with your own floor.t7-floor-idle)",
        ),
        (
            "the case applies only if ${fire.queueing}, unless ${network.sip-core}",
            "--set groups.fire.queueing=true --set 'network.sip-core=~'",
        ),
        ("the case applies only unless carol in ${fire.affiliated}", "--set 'groups.fire.affiliated=[bob]'"),
        ("the case needs `radio` as a member of `fire`", "--set 'groups.fire.members=[alice, radio]'"),
        ("the case applies only if ${fire.queueing} and ${rule} in ${rules}", ""),
        ("the run was interrupted", ""),
    ] {
        let mut run = run_of(vec![crate::report::examples::case("a", Verdict::NotApplicable)]);
        (run.header.profile, run.cases[0].reason) = (profile.clone(), Some(reason.into()));
        assert_eq!(skips(&run)[0].options().unwrap_or_default(), options, "{reason}");
    }
}

#[test]
fn a_reason_is_the_same_at_any_line_and_for_any_radio() {
    let misfit =
        |line| without_place(&format!("a correct device would not pass at a.yaml:{line} with this profile, where x"));
    assert_eq!([misfit(1), misfit(2)], ["a correct device would not pass with this profile, where x"; 2]);
    let unsupported = without_place("LMR control could not `play user=radio (4 bytes)`: unsupported");
    assert_eq!(unsupported, "LMR control could not `play`: unsupported");
}
