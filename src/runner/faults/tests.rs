use std::time::Duration;

use super::*;
use crate::lmr::{Action, Observation, Reply};
use crate::reference::faults::{Edge, Item, Passage, Way};
use crate::wire::body::{self, NewPart};
use crate::wire::mcptt::{Info, ValueForm, content_type};
use crate::wire::sip::{Draft, Header, Message, Method};

const CAROL: &str = "sip:carol@mcptt.example.org";
const RADIO: &str = "sip:radio@iwf.example.org";

fn prepare(effects: &str) -> Result<Deviation, Problem> {
    let file = yaml::parse("test.yaml", &format!("variations:\n  - name: x\n    description: x\n    {effects}\n"))?;
    read_file(&file)?[0].prepare(&Profile::reference())
}

fn edge(operations: &str) -> Edge {
    let edge = prepare(&format!("do: [{operations}]")).unwrap().setup.edge().unwrap();
    edge.listen_at("udp", "192.0.2.1:5060");
    edge
}

fn request(method: Method, call: &str) -> Message {
    let info = Info::default().set("mcptt-request-uri", CAROL).set("alert-ind", false).to_part(ValueForm::Wrapped);
    let sdp = NewPart::new(content_type::SDP, "v=0\r\ni=speech\r\n");
    Draft::request(method.clone(), "sip:participating@mcptt.example.org")
        .add(Header::Via, format_args!("SIP/2.0/UDP 192.0.2.1;branch=z9hG4bK{call}"))
        .add(Header::From, "<sip:groups@iwf.example.org>;tag=a")
        .add(Header::To, "<sip:participating@mcptt.example.org>")
        .add(Header::CallId, call)
        .add(Header::CSeq, format_args!("1 {method}"))
        .add(Header::Supported, "timer")
        .add(Header::Supported, "100rel")
        .parts(&[sdp, info])
        .finish()
}

fn messages(passages: Vec<Passage>) -> Vec<Message> {
    let message = |passage: Passage| match passage.item {
        Item::Onward(message, _) | Item::Response(message) | Item::Request(message) => message,
        Item::Act(action) => panic!("unexpected {action}"),
    };
    passages.into_iter().map(message).collect()
}

#[test]
fn every_built_in_fault_and_variation_is_valid() {
    let (entries, profile) = (load(None).unwrap(), Profile::reference());
    let rules = crate::monitor::rules_of(&crate::suite::Suite::load(None, &profile).unwrap());
    assert!(!entries.is_empty());
    for entry in entries {
        let checked = entry.check_breaks(Catalogue::built_in(), &rules).and_then(|()| entry.prepare(&profile));
        assert_eq!(checked.map(|deviation| deviation.warnings), Ok(Vec::new()));
    }
}

#[test]
fn mistakes_are_named_with_their_line_and_a_hint() {
    for (effects, wanted) in [
        ("do: { sends: INVITE, dorp: true }", "did you mean `drop`"),
        ("do: { sends: INVITE, party: alcie }", "did you mean `alice`"),
        ("do: { sends: INVITE, redirect: bbo }", "did you mean `bob`"),
        ("do: { sends: invite }", "`invite` is not a method"),
        ("do: { drop: true }", "exactly one of `sends`"),
        ("do: { sends: INVITE, noise: 3 }", "unknown key `noise`"),
        ("do: { sends: INVITE, once: never-set }", "unknown mark"),
        ("do: { sends: INVITE, delay: 5 }", "no unit"),
        ("do: { sends: INVITE, uri: '${alcie.id}' }", "did you mean `alice.id`"),
        ("do: { action: anser }", "unknown action"),
        ("configure: { fire.hang-tme: 1s }", "did you mean `hang-time`"),
        ("cases: x", "changes nothing"),
        ("do: { sends: 200, to: MESAGE, drop: true }", "did you mean `MESSAGE`"),
        ("do: { sends: [BYE, INVTIE], drop: true }", "did you mean `INVITE`"),
        ("do: { sends: BYE, add: { send: UPDAT } }", "did you mean `UPDATE`"),
        ("do: { sends: [], drop: true }", "chooses nothing"),
        ("do: { sends-floor: , drop: true }", "chooses nothing"),
        ("do: { sends: BYE, to: INVITE, drop: true }", "`to` is for responses"),
        ("do: { sends: any, to: 200, drop: true }", "`200` is none"),
        ("do: { sends: any, nth: 2, skip: 2, drop: true }", "never acts"),
        ("do: { sends: any, nth: 3, every: 2, drop: true }", "never acts"),
        ("do: { sends: any, once: m, mark: m }", "its own mark"),
        ("do: { sends: any, where: { headers: { Suported: timer } }, drop: true }", "did you mean `Supported`"),
        ("do: { sends: any, request: { info: { originated-by: bob } }, drop: true }", "did you mean `${bob.id}`"),
        ("do: { sends: any, where: { info: { alert-ind: yes } }, drop: true }", "did you mean `true`"),
        ("do: { sends-floor: Taken, where: { fields: { user: bob } }, drop: true }", "did you mean `${bob.id}`"),
        ("do: { sends: any, without: sdp }", "did you mean `application/sdp`"),
        ("do: { action: call, members: { emergancy: false } }", "did you mean `emergency`"),
        ("do: { action: configure, members: { settings.hangtime: 1s } }", "did you mean `hang-time`"),
        ("do: { observation: notices, hide: alrt }", "did you mean `alert`"),
        ("configure: { users.Alice.present: false }", "did you mean `alice`"),
    ] {
        let problem = prepare(effects).err().expect(effects).to_string();
        assert!(problem.starts_with("test.yaml:") && problem.contains(wanted), "{effects}: {problem}");
    }
}

#[test]
fn what_may_have_been_meant_loads_with_a_warning() {
    for (effects, wanted) in [
        ("do: { sends: INVITE }", "has no effect"),
        ("do: { sends: INVITE, drop: False, delay: 0s }", "has no effect"),
        ("do: { sends: NOTIFICATION, drop: true }", "unknown method"),
        ("do: { sends: INVITE, status: 200 }", "only responses"),
        ("do: { sends: INVITE, answer: 200 }", "goes with `receives`"),
        ("do: { sends: INVITE, party: radio, drop: true }", "at the MCPTT end"),
        ("do: { sends: INVITE, party: , drop: true }", "has no value"),
        ("do: { sends: INVITE, headers: { Suported: absent } }", "did you mean `Supported`"),
        ("do: { sends: INVITE, headers: { Supported: absnet } }", "did you mean `absent`"),
        ("do: { sends: INVITE, info: { originated-by: bob } }", "did you mean `${bob.id}`"),
        ("do: { sends: INVITE, replace: { pattern: (a), with: $1 } }", "did you mean `\\1`"),
        ("do: { action: call, where: { members: { to: alcie } }, drop: true }", "did you mean `alice`"),
        ("do: []", "leaves every setting"),
        ("configure: { short-hang.hang-time: 3000ms }", "leaves every setting"),
    ] {
        let said: String = prepare(effects).unwrap().warnings.iter().map(Problem::to_string).collect();
        assert!(said.starts_with("test.yaml:") && said.contains(wanted), "{effects}: {said}");
    }
}

#[test]
fn the_words_of_the_format_are_read_in_any_case() {
    let edge = edge(
        "{ sends: ANY, where: { headers: { To: Present } }, headers: { Supported: ABSENT }, info: { alert-ind: True } }",
    );
    let sent = &messages(edge.sip(Way::Out, request(Method::Message, "a")))[0];
    assert_eq!((sent.values(Header::Supported).count(), Info::of(sent).unwrap().get("alert-ind")), (0, Some("true")));
}

#[test]
fn configure_changes_the_reference_alone() {
    let deviation =
        prepare("configure: { radio-4.private-call-limit: '${radio-4.private-call-limit} * 2 - 1s' }").unwrap();
    assert_eq!(deviation.setup.profile.setting("radio-4.private-call-limit").unwrap(), "5s");
    assert!(deviation.harness.is_none());
}

#[test]
fn a_retransmission_fares_like_its_first_copy_and_is_not_counted() {
    let edge = edge("{ sends: MESSAGE, party: carol, nth: 2, drop: true }");
    let passed = ["a", "a", "b", "b", "c"].map(|call| edge.sip(Way::Out, request(Method::Message, call)).len());
    assert_eq!(passed, [1, 1, 0, 0, 1]);
}

#[test]
fn a_lost_first_copy_lets_the_repeat_through() {
    let edge = edge("{ sends: request, copies: first, drop: true }");
    assert_eq!([0, 1].map(|_| edge.sip(Way::Out, request(Method::Message, "a")).len()), [0, 1]);
}

#[test]
fn marks_switch_operations_on_and_filters_read_booleans() {
    let edge =
        edge("{ receives: MESSAGE, where: { info: { alert-ind: 0 } }, mark: m }, { sends: any, once: m, delay: 1s }");
    let delay = |call| edge.sip(Way::Out, request(Method::Message, call))[0].after;
    assert_eq!((delay("a"), edge.script().has_acted()), (Duration::ZERO, false));
    edge.sip(Way::In, request(Method::Message, "b"));
    assert_eq!(delay("c"), Duration::from_secs(1));
}

#[test]
fn edits_keep_the_message_whole() {
    let edge = edge(
        r"{ sends: INVITE, redirect: partner, info: { emergency-ind: true }, replace: { pattern: '^i=(s)peech$', with: 'i=\1ong' } }",
    );
    let sent = &messages(edge.sip(Way::Out, request(Method::Invite, "a")))[0];
    assert_eq!(sent.faults(), []);
    assert_eq!(sent.request_uri(), Some("sip:entry@partner.example.net"));
    assert_eq!(body::find(sent, content_type::SDP).unwrap(), b"v=0\r\ni=song\r\n");
    let info = Info::of(sent).unwrap();
    let wanted =
        [("mcptt-request-uri", "sip:partner@partner.example.net"), ("emergency-ind", "true"), ("alert-ind", "false")];
    assert_eq!(info.iter().collect::<Vec<_>>(), wanted);
}

#[test]
fn each_form_changes_the_bytes_and_keeps_the_meaning() {
    let original = request(Method::Invite, "a");
    for form in [
        "compact-headers",
        "folded-headers",
        "reordered-headers",
        "joined-headers",
        "odd-case",
        "xml-prefixes",
        "xml-indented",
        "other-boundary",
        "reversed-parts",
    ] {
        let sent = &messages(edge(&format!("{{ sends: any, form: {form} }}")).sip(Way::Out, original.clone()))[0];
        assert_ne!(*sent, original, "{form}");
        assert_eq!(
            (sent.faults(), Info::of(sent), sent.from_tag()),
            (&[][..], Info::of(&original), Some("a")),
            "{form}"
        );
        assert!(sent.values(Header::Supported).eq(["timer", "100rel"]), "{form}");
    }
}

#[test]
fn an_answered_request_never_reaches_the_reference() {
    let passages = edge("{ receives: MESSAGE, answer: 403 }").sip(Way::In, request(Method::Message, "a"));
    assert!(matches!(&passages[..], [Passage { item: Item::Response(sent), .. }] if sent.status() == Some(403)));
}

#[test]
fn an_added_request_takes_a_sequence_number_unseen_by_the_reference() {
    let edge = edge("{ receives: 200, to: INVITE, add: { send: INFO } }");
    let accepted = |request: &Message| {
        Draft::response_to(request, 200, Some("b")).add(Header::Contact, "<sip:x@192.0.2.2>").finish()
    };
    let number = |message: &Message| message.cseq().unwrap().number;
    let invite = request(Method::Invite, "a");
    edge.sip(Way::Out, invite.clone());
    let added = &messages(edge.sip(Way::In, accepted(&invite)))[0];
    assert_eq!((added.start_line(), number(added), added.to_tag()), ("INFO sip:x@192.0.2.2 SIP/2.0", 2, Some("b")));
    assert!(edge.sip(Way::In, accepted(added)).is_empty());

    let bye = Draft::from(&request(Method::Bye, "a")).set(Header::CSeq, "2 BYE").finish();
    let sent = &messages(edge.sip(Way::Out, bye))[0];
    assert_eq!((number(sent), number(&messages(edge.sip(Way::In, accepted(sent)))[0])), (3, 2));
}

#[test]
fn actions_and_observations_can_be_altered() {
    let edge =
        edge("{ action: answer, party: radio, members: { user: radio-2 } }, { observation: alerts, hide: carol }");
    let altered = edge.control(Action::Answer { user: RADIO.into() }).action;
    assert_eq!(altered, Some(Action::Answer { user: "sip:radio-2@iwf.example.org".into() }));
    let handling = edge.control(Action::Observe { what: Observation::Alerts, user: None, group: Some("x".into()) });
    assert_eq!(edge.report(&handling, Some(Reply::many([CAROL, RADIO]))), Reply::many([RADIO]));
}
