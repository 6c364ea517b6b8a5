//! What the tests of several modules start from.

use proptest::test_runner::{Config, RngSeed};

use super::body::NewPart;
use super::mcptt::{self, Info, ValueForm};
use super::sdp::{self, Codec, SdpWriter};
use super::sip::{Draft, Header, Message, Method};

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(3261), failure_persistence: None, ..Config::default() }
}

pub fn offer() -> String {
    let codec =
        Codec { payload_type: 97, name: "AMR-WB", clock_rate: 16_000, channels: 1, fmtp: "mode-change-capability=2" };
    SdpWriter::new([192, 0, 2, 10].into(), 41, 1)
        .speech(40_000, &[codec])
        .floor(40_002, "mc_queueing;mc_priority=5")
        .finish()
}

pub fn info() -> Info {
    let mut info = Info::default();
    info.set("session-type", "private").set("mcptt-request-uri", "sip:alice@mcptt.example");
    info.set("mcptt-calling-user-id", "sip:radio@iwf.example").set("emergency-ind", true).set("alert-ind", false);
    info
}

/// An emergency private call that breaks no rule.
pub fn invite() -> Message {
    Draft::request(Method::Invite, "sip:participating@mcptt.example")
        .add(Header::Via, "SIP/2.0/UDP 192.0.2.10:5060;branch=z9hG4bK-1")
        .add(Header::MaxForwards, 70)
        .add(Header::From, "<sip:private@iwf.example>;tag=a")
        .add(Header::To, "<sip:participating@mcptt.example>")
        .add(Header::CallId, "1@iwf.example")
        .add(Header::CSeq, "1 INVITE")
        .add(Header::Contact, format_args!("<sip:call@192.0.2.10:5060>{};isfocus", mcptt::CONTACT_TAGS))
        .add(Header::AcceptContact, mcptt::ACCEPT_CONTACT[0])
        .add(Header::AcceptContact, mcptt::ACCEPT_CONTACT[1])
        .add(Header::PAssertedService, mcptt::ICSI)
        .add(Header::PAssertedIdentity, "<sip:private@iwf.example>")
        .add(Header::Supported, "timer")
        .add(Header::ResourcePriority, "mcpttp.15")
        .parts(&[NewPart::new(sdp::CONTENT_TYPE, offer()), info().to_part(ValueForm::Wrapped)])
        .finish()
}
