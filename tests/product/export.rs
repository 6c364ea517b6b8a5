//! The built-in files in a user's folder.

use serde_json::Value;

use crate::support::lab::Lab;

const CASE: &str = "alert-cancel/alert-only";

fn header(lab: &Lab, run: &str) -> Value {
    serde_json::from_str::<Value>(&lab.read(&format!("{run}/results.json"))).unwrap()["run"].take()
}

#[test]
fn an_exported_suite_is_the_built_in_one_until_it_is_changed() {
    let lab = Lab::with(&[]);
    lab.run("export é/s").exits(0).says("iwftest run --cases 'é/s/testcases'");
    lab.run(&format!("run --exact {CASE} --out built-in")).exits(0);
    lab.run(&format!("run --exact {CASE} --cases é/s/testcases --out copy")).exits(0);
    let (built_in, copy) = (header(&lab, "built-in"), header(&lab, "copy"));
    for key in ["cases_digest", "suites", "scopes", "catalogue", "claims", "rules", "complete_standards"] {
        assert!(built_in[key] == copy[key], "{key}");
    }

    let body = "é/s/fixtures/bodies/affiliation.xml";
    lab.write(body, &(lab.read(body) + "<!-- ours -->"));
    lab.run(&format!("run --exact {CASE} --cases é/s/testcases --out changed")).exits(0);
    assert_eq!(header(&lab, "changed")["suites"][0]["name"], "é/s/testcases");
    lab.run("export é/s").exits(2).says("fixtures/bodies/affiliation.xml");
    assert!(lab.read(body).ends_with("<!-- ours -->"));
}

#[test]
fn a_copied_case_runs_alone_and_an_error_in_a_built_in_fragment_says_where_that_is() {
    let lab = Lab::with(&[]);
    let told = lab.run("export s").exits(0).stdout;
    let example = told.split_whitespace().skip_while(|word| *word != "cp").nth(1).unwrap();
    lab.write("ours/mine.yaml", &lab.read(example).replace(CASE, "ours/mine"));
    lab.run("run --cases ours").exits(0).says("ours/mine");
    lab.run("check s/fixtures/examples/basic-call.yaml s/fixtures/faults/sip.yaml").exits(0);

    let fragment = "s/testcases/fragments/affiliate.yaml";
    lab.write(fragment, &(lab.read(fragment) + "# ours\n"));
    lab.run("check s/testcases/sip").exits(0).says("fragments/affiliate.yaml: this fragment is not read");

    let steps = "[{ use: affiliate, with: { group: fire, users: [alice] } }, { use: floor-call, with: { caller: alice, joined: [bob] } }]";
    lab.write(
        "ours/mine.yaml",
        &format!("id: a\npurpose: b\nsteps: {}", steps.replace("joined: [bob]", "joined: [bob], group: alice")),
    );
    let refused = lab.run("check ours").exits(2).says("is built in; `iwftest export DIR` writes");
    let named = refused.stderr.split_whitespace().skip_while(|word| *word != "note:").nth(1).unwrap();
    assert!(lab.path("s").join(named).is_file(), "{named}");
}
