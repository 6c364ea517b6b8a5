use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::json;

use super::*;
use crate::population::{Limit, Period};

fn tree(text: &str) -> serde_json::Value {
    from_node(&parse("f.yaml", text).unwrap()).unwrap()
}

fn refusal(text: &str) -> String {
    parse("f.yaml", text).unwrap_err().to_string()
}

#[test]
fn scalars_stay_text() {
    let read = tree("a: [007, no, +15551230001, 1.10, 0x1F, 'null', NULL, !!str ~]\nb: [~, null]\nc:\n");
    let texts = ["007", "no", "+15551230001", "1.10", "0x1F", "null", "NULL", "~"];
    assert_eq!(read, json!({ "a": texts, "b": [null, null], "c": null }));
    assert_eq!(tree("a: 2\u{A0}s # x:\u{A0}y"), json!({ "a": "2\u{A0}s" }));
    assert_eq!(tree("# nothing\n"), json!(null));
}

#[test]
fn every_way_of_saving_a_file_gives_the_same_text() {
    let text = "name: Zoé 📻\nid: 007\n";
    let windows = text.replace('\n', "\r\n");
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
    let saved = [
        format!("\u{FEFF}{windows}").into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        utf16(&format!("\u{FEFF}{windows}"), u16::to_le_bytes),
        utf16(&format!("\u{FEFF}{text}"), u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        utf16(text, u16::to_be_bytes),
    ];
    for bytes in saved {
        assert_eq!(decode("f.yaml", &bytes).unwrap(), text);
    }
}

#[test]
fn undecodable_files_are_refused_with_line_and_cause() {
    let refusal = |bytes: &[u8]| decode("f.yaml", bytes).unwrap_err().to_string();
    assert!(
        refusal(b"a: 1\r\nname: Zo\xE9\r\n")
            .starts_with("f.yaml:2:9: byte 0xE9 is not UTF-8; the file may be in a legacy code page")
    );
    assert!(refusal(b"\xFF\xFEa\0b").contains("ends in the middle of a character"));
    assert!(refusal(b"PK\x03\x04\0\0").contains("not a text file"));
    assert!(refusal(&vec![b' '; text::MAX_FILE_BYTES + 1]).contains("limit of 4 MiB"));
}

#[test]
fn slips_are_named() {
    let slips = [
        ("a: 1\nb:\n  Via: x\n  Via: y\n", "f.yaml:4:3: duplicate key `Via`, first given on line 3"),
        ("a:\n\tb: 1\n", "f.yaml:2:1: a tab"),
        ("a:\n  b: 1\n\tc: 2\n", "f.yaml:3:1: a tab"),
        ("Accept-Contact: *;+g.3gpp.mcptt\n", "f.yaml:1:17: an unquoted `*`"),
        ("a: { b: * }\n", "an unquoted `*`"),
        ("a: { b: ${alice.id} }\n", "f.yaml:1:10: an unquoted `${`"),
        ("a: [x, sip:${alice.id}]\n", "an unquoted `${`"),
        ("purpose: Step 1: cancel\n", "put a value that contains `: ` in quotes"),
        ("pattern: \"\\d+\"\n", "use single quotes"),
        ("a: 1\nb:\u{A0}2\n", "f.yaml:2:3: a no-break space"),
        ("a:\n\u{A0}\u{A0}b: 2\n", "f.yaml:2:1: a no-break space"),
        ("```yaml\na: 1\n```\n", "f.yaml:1:1: a Markdown code fence"),
        ("a: !include other.yaml\n", "tags such as `!include` are not supported"),
        ("a: 1\n---\nb: 2\n", "f.yaml:3:1: a second YAML document"),
        ("a: &a [*a]\n", "inside the value that it refers to"),
    ];
    for (text, wanted) in slips {
        assert!(refusal(text).contains(wanted), "{text:?} gave {}", refusal(text));
    }
}

#[test]
fn merged_keys_yield_to_own_and_to_earlier_ones() {
    let read = tree("a: &a { x: 1, y: 1 }\nb: &b { y: 2, z: 2 }\nc: { <<: [*a, *b], x: 3 }\n");
    assert_eq!(read["c"], json!({ "x": "3", "y": "1", "z": "2" }));
}

#[test]
fn depth_and_alias_expansion_are_bounded() {
    assert!(refusal(&format!("{}{}", "[".repeat(5000), "]".repeat(5000))).contains("limit of 64 levels"));
    let chained: String = (1..80).map(|n| format!("a{n}: &a{n} [*a{}]\n", n - 1)).collect();
    assert!(refusal(&format!("a0: &a0 x\n{chained}")).contains("limit of 64 levels"));
    let wide = format!("a: &a [{}]\nb: [{}]\n", "x,".repeat(1500), "*a,".repeat(1500));
    assert!(refusal(&wide).contains("limit of 250000 values"));
    let long = format!("a: &a {}\nb: [{}]\n", "x".repeat(100_000), "*a,".repeat(200));
    assert!(refusal(&long).contains("limit of 16 MiB"));
}

#[derive(Debug, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
struct Sample {
    count: u8,
    hang_time: Option<Limit>,
    #[serde(default)]
    steps: Vec<Step>,
    #[serde(default)]
    flags: BTreeMap<u16, bool>,
}

#[derive(Debug, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
enum Step {
    Stop,
    Wait(Period),
    Send { to: String },
}

fn sample(text: &str) -> Result<Sample, String> {
    from_node(&parse("f.yaml", text).unwrap()).map_err(|problem| problem.to_string())
}

#[test]
fn types_decide_what_scalars_mean() {
    let read =
        sample("count: 007\nhang-time: unlimited\nsteps: [stop, wait: 1.5s, send: { to: 007 }]\nflags: { 200: True }");
    let steps = vec![Step::Stop, Step::Wait(Period::from_millis(1500)), Step::Send { to: "007".into() }];
    assert_eq!(read, Ok(Sample { count: 7, hang_time: Some(Limit::Unlimited), steps, flags: [(200, true)].into() }));
    assert_eq!(sample("count: 1\nsteps: stop").unwrap().steps, [Step::Stop]);
}

#[test]
fn type_errors_point_at_the_word() {
    let errors = [
        ("count: 1\nhang_time: 2s", "f.yaml:2:1: unknown key `hang_time`\n  hint: did you mean `hang-time`?"),
        ("count: 300", "f.yaml:1:8: expected a whole number from 0 to 255, found `300`"),
        ("count:\nsteps: []", "f.yaml:1:1: expected a whole number from 0 to 255, found nothing"),
        ("steps: []", "f.yaml:1:1: the key `count` is missing"),
        ("steps:\n- stop\n- wait: 500", "f.yaml:3:9: the duration `500` has no unit: write `500ms` or `500s`"),
        ("steps:\n- stop\n- snd: {}", "f.yaml:3:3: unknown value `snd`\n  hint: did you mean `send`?"),
        ("steps: [jump]", "f.yaml:1:9: unknown value `jump`\n  hint: expected one of `stop`, `wait`, `send`"),
        ("flags: { 1: yes }", "f.yaml:1:13: expected `true` or `false`, found `yes`"),
    ];
    for (text, wanted) in errors {
        assert_eq!(sample(text).unwrap_err(), wanted);
    }
}

#[test]
fn durations_are_written_back_as_they_were_read() {
    for text in ["0s", "750ms", "1500ms", "2s", "90s", "1m", "2h"] {
        assert_eq!(text.parse::<Period>().unwrap().to_string(), text);
    }
    for text in ["", "s", "-1s", "1,5s", "2 weeks", "1e9s", "99999999999999999999h"] {
        assert!(text.parse::<Period>().is_err(), "{text}");
    }
}
