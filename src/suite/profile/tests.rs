use serde_json::json;

use super::*;

fn load(text: &str) -> Result<Profile, String> {
    let profile = yaml::parse("p.yaml", text).and_then(|tree| Profile::from_tree(tree, Path::new("lab")));
    profile.map_err(|problem| problem.to_string())
}

fn settings(profile: &Profile, paths: &[&str]) -> serde_json::Value {
    paths.iter().map(|path| profile.setting(path).unwrap_or_else(|| panic!("no {path}"))).collect()
}

#[test]
fn settings_are_found_by_party_and_from_the_top() {
    let profile = Profile::default();
    let paths = [
        "alice.id",
        "short-hang.hang-time",
        "bob.may.cancel-alert",
        "priority.normal",
        "device.transport",
        "device.address",
    ];
    assert_eq!(
        settings(&profile, &paths),
        json!(["sip:alice@mcptt.example.org", "3s", false, "mcpttp.0", "udp", null])
    );
    assert_eq!(profile.setting("alice.idd"), None);
    assert_eq!(profile.setting("alice.id.more"), None);
    let paths: Vec<_> = profile.setting_owners().flat_map(|owner| profile.setting_paths(owner)).collect();
    assert!(paths.contains(&"protection.keys.mcptt.id".to_owned()) && paths.contains(&"floor.grace".to_owned()));
    assert!(paths.iter().all(|path| profile.setting(path).is_some()));
}

#[test]
fn a_file_changes_only_what_it_names() {
    let profile =
        load("timers: { quiet: 2s }\nlmr:\nusers:\n  bob: { may: { cancel-alert: true } }\n  zoé:\n").unwrap();
    let paths = ["timers.quiet", "timers.message", "bob.may.cancel-alert", "bob.may.cancel-group-emergency", "zoé.id"];
    assert_eq!(settings(&profile, &paths), json!(["2s", "3s", true, true, "sip:zo%C3%A9@mcptt.example.org"]));
}

#[test]
fn a_domain_renames_every_identity_in_it() {
    let profile = load(
        "domains: { iwf: lmr.test, partner: far.test }
users: { radio: { id: 007 }, radio-2: { id: +15551230001 }, radio-3: { id: 'tel:+1555' }, radio-4: { id: no@x.test } }",
    )
    .unwrap();
    assert!(!serde_json::to_string(&profile).unwrap().contains("iwf.example.org"));
    let ids = ["sip:007@lmr.test", "sip:+15551230001@lmr.test", "tel:+1555", "sip:no@x.test", "sip:entry@far.test"];
    assert_eq!(
        settings(&profile, &["radio.id", "radio-2.id", "radio-3.id", "radio-4.id", "partner.participating"]),
        json!(ids)
    );
    let population = &profile.population;
    assert_eq!(population.name_of("SIP:%3007@LMR.test;user=phone"), Some("radio"));
    assert_eq!(population.name_of("sip:FIRE@lmr.test"), None);
    let key = |id| profile.protection.key_for(&population.domains, id).unwrap().id.to_string();
    assert_eq!([key("sip:entry@far.test"), key("sip:alice@mcptt.example.org")], ["3000b002", "3000a001"]);
}

#[test]
fn mistakes_name_their_place_in_the_users_file() {
    let mistakes = [
        ("format: 2\nnew: 1", "p.yaml:1:9: this file has format 2, but this iwftest reads format 1"),
        ("\nuser: {}", "p.yaml:2:1: unknown key `user`\n  hint: did you mean `users`?"),
        (
            "features: { chat-groups: false }",
            "p.yaml:1:13: unknown value `chat-groups`\n  hint: did you mean `chat-group`?",
        ),
        (
            "groups:\n  fire:\n    required: [bob, alcie]",
            "p.yaml:3:21: unknown user `alcie`\n  hint: did you mean `alice`?",
        ),
        ("groups:\n  briefing:\n    members: [bob]", "p.yaml:3:5: `carol` is in `receive-only` of `briefing`, but not"),
        (
            "groups:\n  short-call: { max-duration: 1s }",
            "p.yaml:2:31: `duration-warning` of `short-call` must be shorter",
        ),
        ("groups: { north: { regrouped-into: fire } }", "p.yaml:1:36: `fire` must have `home: mcptt`"),
        ("users: { bob: { id: alice } }", "p.yaml:1:21: `alice` and `bob` have the same ID"),
        ("users: { fire: {} }", "p.yaml:1:10: `fire` is both a user and a group"),
        ("users: { timers: {} }", "p.yaml:1:10: the name `timers` already means something else"),
        ("users: { bob: { id: \"b\\r\\nVia: x\" } }", "p.yaml:1:21: an identity cannot hold '\\r'"),
        ("device: { address: 'sip:iwf:5060' }", "p.yaml:1:20: `sip:iwf:5060` is not an address"),
        ("device: { address: 192.0.2.300 }", "p.yaml:1:20: `192.0.2.300` is not an address"),
        ("network: { announce: 0.0.0.0 }", "p.yaml:1:22: nothing can be reached at a wildcard"),
        ("network: { allow-hosts: [192.0.2.0/24] }", "p.yaml:1:26: `192.0.2.0/24` is not one host"),
        ("timers: { message: 3 }", "p.yaml:1:20: the duration `3` has no unit"),
        ("priority: { normal: 5 }", "p.yaml:1:21: `5` is not a Resource-Priority value"),
        ("omit: [fier]", "p.yaml:1:8: unknown user or group `fier`"),
        ("lmr: { adapter: http }", "p.yaml:1:1: the http adapter needs `url`"),
        ("lmr: { url: 'http://lab:99999/' }", "p.yaml:1:13: this is not a URL"),
        ("lmr: { token: { env: IWFTEST_NO_SUCH_VARIABLE } }", "p.yaml:1:15: the environment variable `IWFTEST_NO"),
        ("pool: { ids: { radio: 7000 } }", "p.yaml:1:23: this ID needs `{n}`"),
        ("- a", "p.yaml:1:1: a profile is a mapping, not a list"),
    ];
    for (text, wanted) in mistakes {
        let got = load(text).map(drop).unwrap_err();
        assert!(got.starts_with(wanted), "{text:?} gave {got}");
    }
}

#[test]
fn secrets_are_read_and_never_shown() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("token.txt"), "\u{FEFF}hush-file\r\n").unwrap();
    let text = "clients: { alice: { password: hush-value, token: { file: token.txt } } }\nlmr: { token: { env: CARGO_PKG_NAME } }";
    std::fs::write(folder.path().join("p.yaml"), text).unwrap();
    let profile = Profile::load(&folder.path().join("p.yaml")).unwrap();
    let alice = &profile.clients["alice"];
    let secrets = [&alice.password, &alice.token, &profile.lmr.token].map(|secret| secret.as_ref().unwrap().expose());
    assert_eq!(secrets, ["hush-value", "hush-file", "iwftest"]);
    let shown =
        format!("{profile:?} {} {:?}", serde_json::to_string(&profile).unwrap(), profile.setting("clients.alice"));
    assert!(!shown.contains("hush") && !shown.contains("0a0b0c"));

    let slips = [
        "protection: { keys: { mcptt: { key: hush } } }",
        "clients: { alice: hush }",
        "lmr: { token: { hush: x } }",
        "lmr: { url: 'http://me:hush@lab/' }",
    ];
    for slip in slips {
        assert!(!load(slip).map(drop).unwrap_err().contains("hush"), "{slip}");
    }
}

#[test]
fn flags_and_single_settings_lie_over_the_file() {
    let profile = load(
        "device: { address: 192.0.2.1, transport: tcp }\nnetwork: { allow-hosts: media.test }\ntls: { ca: ca.pem }",
    )
    .unwrap();
    let flags =
        Overrides { device: "[2001:db8::1]:5070".parse().ok(), timeout: "500ms".parse().ok(), ..Overrides::default() };
    let flagged = |profile: &Profile, flags| {
        let mut layers = Layers::default();
        layers.add_flags(flags);
        layers.over(profile)
    };
    let profile = flagged(&profile, &flags).unwrap();
    let profile = profile.with_setting("fire.hang-time", &yaml::parse("fault", "2s").unwrap()).unwrap();
    let paths = ["device.address", "device.transport", "timers.message", "fire.hang-time"];
    assert_eq!(settings(&profile, &paths), json!(["[2001:db8::1]:5070", "tcp", "500ms", "2s"]));
    assert_eq!(profile.allowed_hosts().collect::<Vec<_>>(), ["2001:db8::1", "media.test"]);
    assert_eq!(profile.tls.ca, Some(Path::new("lab").join("ca.pem")));
    let zero = Overrides { timeout: "0s".parse().ok(), ..Overrides::default() };
    assert!(flagged(&profile, &zero).unwrap_err().to_string().starts_with("--timeout: "));
}

#[test]
fn only_the_reference_claims_everything() {
    assert_eq!(Profile::default().features.len(), Feature::ALL.len(), "the default profile must list every feature");
    assert!(!Profile::default().claims(Feature::Presence));
    let all = load("features: all").unwrap();
    assert!(all.claims(Feature::Presence) && !all.claims(Feature::FloorMultiplexing) && all.omits("task-force"));
    for everything in [Profile::reference(), load("features: everything").unwrap()] {
        let fewer = everything.with_setting("features.chat-group", &yaml::parse("fault", "false").unwrap()).unwrap();
        let unclaimed: Vec<_> = Feature::ALL.iter().filter(|feature| !fewer.claims(**feature)).collect();
        assert_eq!(unclaimed, [&Feature::ChatGroup]);
    }
}

#[test]
fn pool_copies_have_identities_of_their_own() {
    let population = load("pool: { size: 3, first: 10, ids: { radio: '70{n}' } }").unwrap().population;
    let (copy, all) = (population.pool_copy(2), population.with_pool());
    assert_eq!(copy.users["alice"].id.as_str(), "sip:alice.12@mcptt.example.org");
    assert_eq!(copy.name_of("sip:7012@iwf.example.org"), Some("radio"));
    assert_ne!(copy.users["alice"].client, population.users["alice"].client);
    let north = &all.groups[all.name_of(&copy.groups["north"].id).unwrap()];
    assert!(north.has_member(all.name_of(&copy.users["alice"].id).unwrap()) && !north.has_member("alice"));
    assert_eq!(all.groups[north.regrouped_into.as_ref().unwrap()].id, copy.groups["incident"].id);
}

/// With the default numbering, copy 2 of `radio` must not be taken for `radio-2`.
#[test]
fn pool_copies_never_collide_with_the_population() {
    let all = load("pool: { size: 30 }").unwrap().population.with_pool();
    assert!(all.parties().all(|(name, party)| all.name_of(party.id()) == Some(name)));
}

#[test]
fn a_profile_past_a_bound_is_refused() {
    let secret = tempfile::NamedTempFile::new().unwrap();
    secret.as_file().set_len((64 << 10) + 1).unwrap();
    for (text, wanted) in [
        ("pool: { size: 100001 }".to_owned(), "limit of 100000"),
        ("timers: { message: 8761h }".to_owned(), "limit of 8760h"),
        (format!("lmr: {{ token: {{ file: '{}' }} }}", secret.path().display()), "at most 64 KiB"),
    ] {
        let refusal = load(&text).unwrap_err();
        assert!(refusal.contains(wanted), "{refusal}");
    }
}

#[test]
fn a_group_of_ones_own_may_have_the_name_of_one_that_an_unclaimed_feature_needs() {
    let limit = |profile: &Profile| profile.population.groups["limited"].max_participants;
    let own = load("groups: { limited: { members: [alice, bob, dispatcher] } }").unwrap();
    assert_eq!((own.omits("limited"), own.omits("roster"), limit(&own)), (false, true, None));
    let claimed = load("features: { participant-limit: true }\ngroups: { limited: { hang-time: 9s } }").unwrap();
    assert_eq!((claimed.omits("limited"), limit(&claimed)), (false, Some(2)));
}

#[test]
fn an_optional_party_and_its_settings_wait_for_its_feature() {
    let waiting = load("groups: { limited: { id: 4711 } }\nusers: { no-joiner: { id: 12 } }\nomit: [roster]").unwrap();
    for name in ["limited", "no-joiner", "roster"] {
        assert!(waiting.omits(name) && waiting.population.party(name).is_none(), "{name}");
    }
    let claimed = waiting.with_setting("features.participant-limit", &yaml::parse("fault", "true").unwrap()).unwrap();
    let paths = ["limited.id", "limited.max-participants"];
    assert_eq!((claimed.omits("limited"), settings(&claimed, &paths)), (false, json!(["sip:4711@iwf.example.org", 2])));
    let own = load("users: { no-joiner: {}, roster: {} }\ngroups: { fire: { members: [no-joiner] } }").unwrap();
    assert!(!own.omits("no-joiner") && !own.omits("roster"));
    assert_eq!(own.setting("no-joiner.may.join-group-call"), Some(json!(true)));
}

#[test]
fn an_unknown_variable_is_mended_in_its_owner_or_its_member() {
    let hint = |path| Profile::default().unknown_setting(path, &Position::whole_file("a.yaml")).hint.unwrap();
    assert_eq!(hint("fire.hang-tim"), "did you mean `fire.hang-time`?");
    assert_eq!(hint("fier.hang-time"), "did you mean `fire.hang-time`?");
    assert!(hint("nobody-at-all.hang-time").starts_with("expected one of `"));
}
