use proptest::prelude::*;

use super::read::MAX_NESTING;
use super::*;
use crate::rule::Rule;
use crate::wire::examples::seeded;
use crate::wire::sip::{Draft, Message};

fn message(content_type: &str, body: &str) -> Message {
    Draft::response(200).body(content_type, body.replace('\n', "\r\n")).finish()
}

fn outline(message: &Message) -> (Vec<String>, Vec<Rule>) {
    let body = Body::of(message);
    let parts = body.parts.iter().map(|part| format!("{} {}", part.media_type(), part.body.escape_ascii()));
    (parts.collect(), body.faults.iter().map(|fault| fault.rule.clone()).collect())
}

#[test]
fn reads_every_legal_layout() {
    let body = "preamble\n--b 1 \t\ncontent-type:\n A/B; x=1\nContent-Length: 1\n\n--b 1x\n\n--b 1\n\nbare\n--b 1--\n--b 1\nepilogue";
    let message = message("Multipart/Mixed ; Boundary=\"b 1\"", body);
    assert_eq!(outline(&message), (vec!["A/B --b 1x\\r\\n".into(), "text/plain bare".into()], vec![]));
    assert_eq!(find(&message, "a/b"), Some(&b"--b 1x\r\n"[..]));
    assert_eq!(find(&message, "a/bc"), None);
}

#[test]
fn keeps_the_parts_of_a_broken_body() {
    let read = |body| outline(&message("multipart/mixed;boundary=b", body));
    assert_eq!(read("--b\nContent-Type: a/b\n\none"), (vec!["a/b one".into()], vec![Rule::MULTIPART_UNCLOSED]));
    assert_eq!(
        read("--b\nContent-Type: a/b\n<one/>\n--b--"),
        (vec!["a/b <one/>".into()], vec![Rule::MULTIPART_HEADER])
    );
    assert_eq!(read("--c\n\none\n--c--"), (vec![], vec![Rule::MULTIPART_BOUNDARY]));
    assert_eq!(outline(&message("multipart/mixed", "--b--")).1, [Rule::MULTIPART_BOUNDARY]);
}

#[test]
fn nesting_and_parts_are_bounded() {
    let nested = |depth| {
        let wrap = |inner, _| {
            let (content_type, bytes) = multipart(&[inner]);
            NewPart::new(content_type, bytes)
        };
        outline(&Draft::response(200).parts(&[(0..depth).fold(NewPart::new("a/b", "core"), wrap)]).finish())
    };
    assert_eq!(nested(MAX_NESTING), (vec!["a/b core".into()], vec![]));
    assert_eq!(nested(MAX_NESTING + 1), (vec![], vec![Rule::MULTIPART_LIMIT]));
    let (parts, faults) = outline(&Draft::response(200).parts(&vec![NewPart::new("a/b", "x"); MAX_PARTS + 5]).finish());
    assert_eq!((parts.len(), faults), (MAX_PARTS, vec![Rule::MULTIPART_LIMIT]));
}

proptest! {
    #![proptest_config(seeded(128))]

    #[test]
    fn any_bytes_survive_as_parts(bodies in prop::collection::vec(prop::string::bytes_regex("(?s-u)(\r\n|\r|--|mcptt-part|.){0,12}").unwrap(), 1..5)) {
        let sent: Vec<_> = bodies.into_iter().map(|body| NewPart::new("a/b;c=d", body).with_header("Content-ID", "<x@y>")).collect();
        let message = Draft::response(200).parts(&sent).finish();
        let body = Body::of(&message);
        prop_assert_eq!((body.parts.iter().map(NewPart::from).collect::<Vec<_>>(), body.faults), (sent, vec![]));
    }
}
