//! Which files of a folder count, and how they were saved.

use std::path::Path;

use super::{folder_with, load, warnings};
use crate::suite::{Suite, profile::Profile};

const QUIET: &[u8] = b"id: c\npurpose: p\nsteps: { never: BYE }";

#[test]
fn our_own_suites_load_with_no_warning() {
    for folder in ["testcases", "tests/support/release-0.1.0/testcases"] {
        let suite = Suite::load(Some(&Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)), &Profile::reference());
        assert_eq!(warnings(&suite.unwrap()), "", "{folder}");
    }
}

#[test]
fn the_digest_does_not_depend_on_line_ends_or_encoding() {
    let case = "id: c\npurpose: p\nsteps:\n  - { send: MESSAGE, from: alice, to: fire, parts: { type: a/b+xml, file: b.xml } }\n  - expect: 200\n";
    let digest = |save: fn(&str) -> Vec<u8>, body| {
        load(&folder_with(&[("c.yaml", &save(case)), ("b.xml", &save(body))]), "").unwrap().digest
    };
    let plain = digest(|text| text.into(), "<a>\n</a>\n");
    assert_eq!(digest(|text| text.replace('\n', "\r\n").into(), "<a>\n</a>\n"), plain);
    let utf16 = |text: &str| format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(digest(utf16, "<a>\n</a>\n"), plain);
    assert_ne!(digest(|text| text.into(), "<b>\n</b>\n"), plain);
}

#[test]
fn a_table_is_loaded_from_any_depth_and_as_a_spreadsheet_saves_it() {
    let case = b"id: c\npurpose: p\nsteps: { never: BYE, proves: [lab/1, lab/2] }";
    let folder = folder_with(&[
        ("c.yaml", case),
        ("more/requirements-lab.tsv", b"ID\tNeeds\tWeight\tRequirement\tNotes\nlab/1\tWire\tFails\tNo BYE\tnew\n"),
        ("Requirements.CSV", b"weight;id;needs;requirement\r\nwarns;lab/2;lmr;\"One; two\"\r\n"),
        ("requirements.txt", b"pytest==8\n"),
    ]);
    let catalogue = load(&folder, "").unwrap().catalogue;
    assert_eq!(["lab/1", "lab/2"].map(|id| catalogue.get(id).unwrap().text.as_str()), ["No BYE", "One; two"]);

    let legacy =
        folder_with(&[("c.yaml", QUIET), ("requirements.csv", b"id,needs,weight,requirement\na/1,wire,fails,\xE9")]);
    assert!(load(&legacy, "").err().unwrap().contains("requirements.csv:2:16: byte 0xE9 is not UTF-8"));
}

#[test]
fn a_broken_fragment_stops_only_the_cases_that_use_it() {
    for (broken, cause) in
        [(&b"steps: [\nfragment: part"[..], "not valid YAML"), (b"fragment: part # \xE9", "not UTF-8")]
    {
        let folder = folder_with(&[("c.yaml", QUIET), ("f.yaml", broken)]);
        assert_eq!(warnings(&load(&folder, "c.yaml").unwrap()), "");
        let said = warnings(&load(&folder, "").unwrap());
        assert!(said.contains(cause) && said.contains("no case uses this fragment"), "{said}");
        std::fs::write(folder.path().join("c.yaml"), "id: c\npurpose: p\nsteps: { use: part }").unwrap();
        for name in ["", "c.yaml", "f.yaml"] {
            assert!(load(&folder, name).err().unwrap().contains(cause), "{name}");
        }
    }
    let broken_case = folder_with(&[("c.yaml", QUIET), ("d.yaml", b"id: d\nwith:\n  fragment: x\nsteps: [")]);
    assert!(load(&broken_case, "").is_err());
}

#[test]
fn a_case_with_a_slip_in_its_file_name_is_not_passed_over_in_silence() {
    let names = ["c.yaml", "d.yaml.txt", "e.yam", "c.yaml~", "b.xml", "notes.txt"];
    let said = warnings(&load(&folder_with(&names.map(|name| (name, QUIET))), "").unwrap());
    assert_eq!(names.map(|name| said.contains(&format!("{name}: "))), [false, true, true, false, false, false]);
}

#[test]
fn a_contract_with_a_slip_is_refused_too() {
    for (line, wanted) in [("status: 4xx, warning: 101", "for a class write"), ("warning: 101, uri: ", "has no value")]
    {
        let contract = format!("contract: refusal\npurpose: p\nlines:\n  a: {{ says: s, clause: c, {line} }}");
        assert!(load(&folder_with(&[("k.yaml", contract.as_bytes())]), "").err().unwrap().contains(wanted));
    }
}
