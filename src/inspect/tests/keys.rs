//! Protected XML, with the profile's keys and without.

use std::sync::Arc;

use super::*;
use crate::population::{Home, Keyring, Tamper};
use crate::suite::profile::Profile;
use crate::wire::mcptt::{Info, ValueForm};

fn profile(is_on: bool) -> Arc<Profile> {
    let mut profile = Profile::default();
    (profile.protection.confidentiality, profile.protection.integrity) = (is_on, is_on);
    Arc::new(profile)
}

/// From `A`, with a fault that only shows in the decrypted value.
fn sealed(sender: Home, tamper: Option<Tamper>) -> Vec<u8> {
    let info =
        Info::default().set("mcptt-request-uri", "sip:a@b").set("emergency-ind", "perhaps").to_part(ValueForm::Wrapped);
    let plain = Draft::from(&invite()).parts(&[info]).finish();
    let profile = profile(true);
    Keyring::new(&profile.protection, &profile.population).unwrap().seal(&plain, sender, tamper).bytes().to_vec()
}

/// Whether it was decrypted, the rules on its XML that it breaks, and what was not judged.
fn judged(file: &[u8], profile: Option<Arc<Profile>>, device: &[&str]) -> (bool, String, Vec<Blind>) {
    let device = device.iter().map(|address| address.parse().unwrap()).collect();
    let mut found = Vec::new();
    let told = inspect(file, &Viewpoint { profile, device, contracts: None }, &mut |message| found.push(message));
    let rules = found[0].findings.iter().map(|finding| finding.rule.as_str());
    let rules: Vec<_> = rules.filter(|rule| rule.starts_with("protection") || rule.starts_with("mcptt-info")).collect();
    (found[0].decrypted.is_some(), rules.join(" "), told.unwrap().blind.into_keys().collect())
}

fn capture(sender: Home, tamper: Option<Tamper>) -> Vec<u8> {
    pcap(DataLink::RAW, &[udp(A, B, 5060, &sealed(sender, tamper))])
}

#[test]
fn with_the_keys_the_decrypted_xml_is_judged_whoever_sent_it() {
    let opened = (true, "mcptt-info.value".to_owned(), vec![]);
    for (sender, device) in [(Home::Iwf, "192.0.2.10"), (Home::Mcptt, "192.0.2.20")] {
        assert_eq!(judged(&capture(sender, None), Some(profile(true)), &[device]), opened);
        assert_eq!(judged(&capture(sender, None), Some(profile(false)), &[]), opened);
        assert_eq!(judged(&sealed(sender, None), Some(profile(true)), &[]), opened);
    }
}

#[test]
fn what_stays_closed_is_counted_and_is_no_fault() {
    assert_eq!(judged(&capture(Home::Iwf, None), None, &[]), (false, String::new(), vec![Blind::NoKeys]));
    let other_key = capture(Home::Iwf, Some(Tamper::WrongKey));
    assert_eq!(judged(&other_key, Some(profile(true)), &[]), (false, String::new(), vec![Blind::KeysDoNotFit]));
    let message = Message::parse(sealed(Home::Iwf, None)).unwrap();
    let text = String::from_utf8_lossy(message.body());
    let document = &text[text.find("<mcpttinfo").unwrap()..text.find("</mcpttinfo>").unwrap() + 12];
    assert_eq!(read(document.as_bytes()).1, [Blind::LoneDocument]);
}

#[test]
fn the_device_is_held_to_the_protection_of_its_profile() {
    let rules = |tamper, device| judged(&capture(Home::Iwf, Some(tamper)), Some(profile(true)), device).1;
    assert!(rules(Tamper::ChangedBody, &[]).contains("protection.integrity"));
    assert!(rules(Tamper::Unsigned, &["192.0.2.10"]).contains("protection.unsigned"));
    assert!(!rules(Tamper::Unsigned, &[]).contains("protection"));
}
