use proptest::prelude::*;

use super::framer::FramingError;
use super::parse::MAX_HEADERS;
use super::*;
use crate::wire::Text;
use crate::wire::examples::{invite, seeded};

fn parse(text: &str) -> Message {
    Message::parse(text.replace('\n', "\r\n")).unwrap()
}

fn faults(message: &Message) -> Vec<(&str, usize)> {
    message.faults().iter().map(|fault| (fault.rule.as_str(), fault.offset)).collect()
}

#[test]
fn finds_headers_by_whole_name_in_any_spelling() {
    let message =
        parse("BYE sip:b@h SIP/2.0\nX-To: no\nSubject: To: no\nt :\n <sip:b@h>\n\t; tag = 7\ncall-id: c\nX-Odd:1\n\n");
    assert_eq!(message.header("To"), Some("<sip:b@h> ; tag = 7"));
    assert_eq!((message.to_tag(), message.header("i"), message.header("x-odd")), (Some("7"), Some("c"), Some("1")));
    assert_eq!((message.header("From"), faults(&message)), (None, vec![]));
}

#[test]
fn splits_lists_only_where_the_header_is_one() {
    let message = parse(
        "SIP/2.0 200 Fine by me\nm: \"a, \\\"b\" <sip:x,y@h>;p=\",\", <sip:z@h>\nContact: <sip:w@h>\nDate: Sat, 13 Nov\nSupported:\n\n",
    );
    assert_eq!(
        message.values("Contact").collect::<Vec<_>>(),
        ["\"a, \\\"b\" <sip:x,y@h>;p=\",\"", "<sip:z@h>", "<sip:w@h>"]
    );
    assert_eq!(message.values("Date").collect::<Vec<_>>(), ["Sat, 13 Nov"]);
    assert_eq!((message.values("Supported").count(), message.reason()), (0, Some("Fine by me")));
}

#[test]
fn carries_on_past_faults_and_says_where_they_are() {
    let message = Message::parse(&b"BYE sip:h SIP/2.0\r\nno colon\r\ni: a\xffb\nl: 9\r\n\r\nbody"[..]).unwrap();
    let wanted = [
        ("sip.syntax.header", 21),
        ("sip.syntax.line-end", 35),
        ("sip.syntax.content-length", 39),
        ("sip.syntax.encoding", 33),
    ];
    assert_eq!(faults(&message), wanted);
    assert_eq!((message.call_id(), message.body()), (Some("a?b"), &b"body"[..]));
}

#[test]
fn refuses_what_is_no_sip_or_is_past_a_limit() {
    let rule = |text: String| Message::parse(text).unwrap_err().rule;
    for text in ["", "\r\n", "GET / HTTP/1.1\r\n\r\n", "SIP/2.0 2000 OK\r\n\r\n", "SIP/2.0 099 Low\r\n\r\n"] {
        assert_eq!(rule(text.into()), "sip.syntax.start-line", "{text}");
    }
    assert_eq!(rule(format!("BYE sip:h SIP/2.0\r\n{}\r\n", "a: b\r\n".repeat(MAX_HEADERS + 1))), "sip.limit");
    assert_eq!(rule(format!("BYE sip:h SIP/2.0\r\n\r\n{}", " ".repeat(MAX_MESSAGE_BYTES))), "sip.limit");
}

#[test]
fn reads_via_address_and_warning() {
    let via = Via::parse("SIP / 2.0 / TCP [2001:db8::1] : 5070 ; rport ; BRANCH=z9hG4bK1").unwrap();
    assert_eq!((via.transport, via.sent_by.ip(), via.sent_by.port), ("TCP", "2001:db8::1".parse().ok(), Some(5070)));
    assert_eq!((via.branch(), via.params.get("rport")), (Some("z9hG4bK1"), Some("")));

    let bare = Address::parse("sip:a@h;+g.3gpp.icsi-ref=\"urn%3ax,urn%3Ay\"").unwrap();
    assert_eq!((bare.uri, bare.params.has_feature("+g.3gpp.icsi-ref", "urn:y")), ("sip:a@h", true));
    let bracketed = Address::parse("\"<x>\" <sip:a@h;tag=uri>").unwrap();
    assert_eq!((bracketed.uri, bracketed.tag()), ("sip:a@h;tag=uri", None));

    let message = parse("SIP/2.0 200 OK\nWarning: 399 h \"148 a, b\", 399 \"111 c\", 301 h \"1234 d\"\n\n");
    assert_eq!(
        message.warnings().map(|warning| warning.mcptt_number()).collect::<Vec<_>>(),
        [Some(148), Some(111), None]
    );
    let quoting = Warning::mcptt("h", 100, "due to \"x\\y\"");
    assert_eq!(Warning::parse(&quoting.to_text()), Some(quoting));
}

#[test]
fn compares_uris_by_the_rules_of_their_scheme() {
    let same = [
        ("sip:%72adio@IWF.example;Transport=TCP", "SIP:radio@iwf.example;transport=tcp"),
        ("sip:a@h;x=1;lr", "sip:a@h;y=2"),
        ("sip:a@h?p=1&q=%41", "sip:a@h?q=A&p=1"),
        ("sip:[2001:db8::1]", "sip:[2001:DB8:0:0:0:0:0:1]"),
        ("tel:+1-555-123.0001", "tel:+15551230001"),
        ("URN:uuid:AB-cd", "urn:UUID:ab-CD"),
    ];
    let different = [
        ("sip:Radio@h", "sip:radio@h"),
        ("sip:a@h", "sips:a@h"),
        ("sip:a@h", "sip:a@h:5060"),
        ("sip:a@h", "sip:h"),
        ("sip:a@h", "sip:a@h;transport=udp"),
        ("sip:a@h;x=1", "sip:a@h;x=2"),
        ("sip:a@h", "sip:a@h?subject=x"),
        ("sip:a%3Bb@h", "sip:a;b@h"),
        ("tel:911", "tel:911;phone-context=+1"),
        ("urn:x:A", "urn:x:a"),
    ];
    for (pairs, wanted) in [(&same[..], true), (&different, false)] {
        for (a, b) in pairs {
            assert_eq!((same_uri(a, b), same_uri(b, a)), (wanted, wanted), "{a} and {b}");
        }
    }
}

#[test]
fn a_response_repeats_its_request_and_adds_a_tag_once() {
    let request = parse(
        "BYE sip:h SIP/2.0\nv: one, two\nVia: three\nf: <sip:a@h>;tag=1\nt: <sip:b@h>\ni: c\nCSeq: 2 BYE\nX: y\n\n",
    );
    let wanted = "SIP/2.0 481 Call/Transaction Does Not Exist\nVia: one, two\nVia: three\nFrom: <sip:a@h>;tag=1\n\
                  To: <sip:b@h>;tag=2\nCall-ID: c\nCSeq: 2 BYE\nContent-Length: 0\n\n";
    assert_eq!(Draft::response_to(&request, 481, Some("2")).finish(), parse(wanted));
    let in_dialog = Draft::from(&request).set("To", "<sip:b@h>;tag=old").finish();
    assert_eq!(Draft::response_to(&in_dialog, 200, Some("new")).finish().header("To"), Some("<sip:b@h>;tag=old"));
}

#[test]
fn editing_keeps_order_and_follows_the_body_unless_told_not_to() {
    let mut draft = Draft::from(&parse("INFO sip:h SIP/2.0\nk: a\nX: 1\nSupported: b\nl: 2\n\nhi"));
    draft.set("Supported", "c").prepend(Header::Via, "v").remove("x").body("text/plain", "héllo").set_uri("sip:other");
    assert_eq!(
        draft.finish(),
        parse("INFO sip:other SIP/2.0\nVia: v\nSupported: c\nContent-Type: text/plain\nContent-Length: 6\n\nhéllo")
    );
    assert_eq!(draft.set("l", 99).finish().lines("l").collect::<Vec<_>>(), ["99"]);
    assert_eq!(draft.remove("l").finish().header("l"), None);
}

fn frames(pieces: &[&[u8]]) -> Result<Vec<Frame>, FramingError> {
    let (mut framer, mut frames) = (Framer::default(), Vec::new());
    for piece in pieces {
        framer.push(piece);
        while let Some(frame) = framer.next_frame()? {
            frames.push(frame);
        }
    }
    Ok(frames)
}

#[test]
fn frames_a_stream_that_is_split_at_any_byte() {
    let short = parse("SIP/2.0 200 OK\nl:\n 4\n\n\n\n");
    let stream = [b"\r\n", short.bytes(), b"\r\n\r\n", invite().bytes(), short.bytes()].concat();
    let wanted = [Frame::Message(short.clone()), Frame::Ping, Frame::Message(invite()), Frame::Message(short)];
    assert_eq!(frames(&stream.chunks(1).collect::<Vec<_>>()).unwrap(), wanted);
    for at in 0..stream.len() {
        assert_eq!(frames(&[&stream[..at], &stream[at..]]).unwrap(), wanted, "split at {at}");
    }
}

#[test]
fn a_stream_that_cannot_be_framed_is_refused_at_once() {
    let rule = |bytes: &[u8]| frames(&[bytes]).unwrap_err().fault.rule;
    assert_eq!(rule(b"GET / HTTP/1.1\r\n"), "sip.syntax.start-line");
    assert_eq!(rule(b"BYE sip:h SIP/2.0\r\nl: -1\r\n\r\n"), "sip.syntax.content-length");
    assert_eq!(rule(b"BYE sip:h SIP/2.0\r\nl: 18446744073709551615\r\n\r\n"), "sip.limit");
    assert_eq!(rule(&vec![b'a'; MAX_MESSAGE_BYTES + 1]), "sip.limit");
    let [Frame::Message(lengthless)] = &frames(&[b"BYE sip:h SIP/2.0\r\n\r\n"]).unwrap()[..] else { panic!() };
    assert_eq!(faults(lengthless), [("sip.syntax.content-length", 21)]);
}

proptest! {
    #![proptest_config(seeded(128))]

    #[test]
    fn no_text_can_add_a_header(uri in "[a:\r\n ]{0,9}", name in "X[a:\r\n é]{0,6}", value in "[a:\r\n\t é]{0,12}") {
        let message = Draft::request(Method::Info, uri).add(&name, &value).finish();
        prop_assert_eq!(message.fields().count(), 2);
        prop_assert_eq!(message.fields().next().unwrap().value.to_owned(), value.replace(['\r', '\n'], " ").trim().to_owned());
        prop_assert_eq!(message.bytes().iter().filter(|byte| matches!(byte, b'\r' | b'\n')).count(), 8);
    }

    #[test]
    fn a_draft_indexes_its_message_as_the_reader_would(
        edits in prop::collection::vec((0..6, "Via|t|X-a|x-A|a b||Content-Length", "[ a\t\n7é]{0,20}"), 0..12),
        body in "[aé]{0,3}",
    ) {
        let mut draft = Draft::request(Method::Info, "sip:a");
        for (edit, name, value) in &edits {
            match edit {
                0 => draft.prepend(name, value),
                1 => draft.set(name, value),
                2 => draft.remove(name),
                3 => draft.set_uri(("sip:", value.len())),
                _ => draft.add(name, value),
            };
        }
        let index = |message: &Message| {
            let fields: Vec<_> = message.fields().collect();
            let has = [Header::Via, Header::To, Header::ContentLength].map(|header| message.has(header));
            format!("{:?}", (message.start_line(), message.request_uri(), fields, has, message.body(), message.faults()))
        };
        let written = draft.bare_body(body).finish();
        prop_assert_eq!(index(&written), index(&Message::parse(written.bytes()).unwrap()));
        prop_assert_eq!(index(&written), index(&draft.into_message()));
    }

    #[test]
    fn the_short_cuts_to_a_tag_and_a_branch_find_what_parsing_finds(
        value in "(<s:a>|S/2/U h|[<>\" ;,=a]|;tag=|;branch=|;TAG=|b){0,7}",
    ) {
        let text = format!("SIP/2.0 200 OK\r\nTo: {value}\r\nVia: {value}\r\n\r\n");
        let message = Message::parse(text).unwrap();
        prop_assert_eq!(message.to_tag(), message.address(Header::To).and_then(|to| to.tag()));
        let top = super::grammar::split(&value, b',').next().unwrap();
        let branch = super::grammar::split_params(top).1.get("branch").filter(|branch| !branch.is_empty());
        prop_assert_eq!(message.branch(), branch);
    }

    #[test]
    fn what_is_written_is_read_back(
        headers in prop::collection::vec(("X-[A-Za-z]{1,8}", "[!-~é]([ -~é]{0,20}[!-~])?"), 0..8),
        body in prop::collection::vec(any::<u8>(), 0..200),
        status in 100..700_u16,
    ) {
        let mut draft = Draft::response(status);
        for (name, value) in &headers {
            draft.add(name, value);
        }
        let message = Message::parse(draft.body("a/b", body.clone()).finish().bytes()).unwrap();
        let read: Vec<_> = message.fields().take(headers.len()).map(|f| (f.name.to_owned(), f.value.to_owned())).collect();
        prop_assert_eq!((message.status(), read, message.body(), message.faults()), (Some(status), headers, &body[..], &[][..]));
        prop_assert_eq!(Draft::from(&message).finish(), message);
    }
}

#[test]
fn an_identity_loses_its_port_and_nothing_else() {
    for (uri, wanted) in [
        ("sip:a@h:5060;x=1", "sip:a@h;x=1"),
        ("sip:h:5060", "sip:h"),
        ("sip:a:secret@[::1]:5060", "sip:a:secret@[::1]"),
        ("sip:a:secret@[::1]", "sip:a:secret@[::1]"),
        ("urn:service:sos", "urn:service:sos"),
    ] {
        assert_eq!(super::without_port(uri), wanted);
    }
}

#[test]
fn parameters_of_a_uri_are_compared_up_to_their_bound() {
    let uri = |before: usize, last: u8| {
        format!("sip:a@h{};z={last}", (0..before).map(|n| format!(";p{n}")).collect::<String>())
    };
    assert_eq!([63, 64].map(|before| same_uri(&uri(before, 1), &uri(before, 2))), [false, true]);
}
