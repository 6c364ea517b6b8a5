//! Each bound of docs/limits.md on cases.

use super::{folder_with, load, of_case};

#[test]
fn a_case_past_a_bound_is_refused() {
    let axes = |count| (0..count).map(|n| format!("  p{n}: [a, b, c, d, e, f, g, h, i, j]\n")).collect::<String>();
    let wide_row: String = (0..300).map(|n| format!("k{n}: v, ")).collect();
    let cases = [
        (format!("matrix:\n{}steps: {{ never: BYE }}", axes(4)), "more than 1000 combinations"),
        (format!("matrix:\n{}  row: {{ a: {{ {wide_row} }} }}\nsteps: []", axes(3)), "more than 250000 parameters"),
        (format!("matrix:\n{}steps: [{{ never: BYE, as: {} }}]", axes(3), "x".repeat(1 << 20)), "limit of 32 MB"),
        (format!("steps: {{ for_each: [1, 2, 3, 4], never: BYE, as: {} }}", "x".repeat(1 << 20)), "4000000 bytes"),
        ("steps: { never: BYE, for: 25h }".into(), "longer than a day"),
        ("steps: { talk: alice, for: 121s }".into(), "to 2m"),
        (format!("matrix: {{ a: {} }}\nsteps: {{ never: BYE }}", "x".repeat(200)), "at most 200"),
    ];
    for (case, wanted) in cases {
        let refusal = of_case(&case).err().expect(wanted);
        assert!(refusal.contains(wanted), "{wanted}: {refusal:.300}");
    }
}

#[test]
fn warnings_and_the_rows_above_a_heading_are_bounded() {
    let suite = of_case(&format!("steps:\n{}", "  - { never: FROBNICATE }\n".repeat(101))).unwrap();
    assert_eq!(suite.warnings.len(), 100);
    let loads = |titles: usize| {
        let table = "A title\n".repeat(titles) + "id,needs,weight,requirement";
        load(&folder_with(&[("requirements.tsv", table.as_bytes())]), "").is_ok()
    };
    assert_eq!([10, 11].map(loads), [true, false]);
}

#[test]
fn a_folder_past_a_bound_is_refused() {
    let refusal = |files: Vec<(String, String)>| {
        let files: Vec<_> = files.iter().map(|(name, text)| (name.as_str(), text.as_bytes())).collect();
        load(&folder_with(&files), "").err().unwrap()
    };
    let case = |id: usize, rest: &str| (format!("c{id}.yaml"), format!("id: c{id}\npurpose: p\n{rest}"));

    let fragment = |n| (format!("f{n}.yaml"), format!("fragment: f{n}\nsteps: {{ use: f{} }}", n + 1));
    let chain = (0..17).map(fragment).chain([case(0, "steps: { use: f0 }")]);
    assert!(refusal(chain.collect()).contains("is nested too deeply"));

    assert!(refusal(vec![("a/".repeat(17) + "c.yaml", String::new())]).contains("more than 16 deep"));

    let sends = case(0, "steps: { send: MESSAGE, from: alice, to: fire, parts: { type: a/b, file: big } }");
    assert!(refusal(vec![sends, ("big".into(), "x".repeat((1 << 20) + 1))]).contains("limit of 1 MiB"));

    let (text, thirty) = ("x".repeat(10_000), format!("{:?}", Vec::from_iter(0..30)));
    let heavy = format!("fragment: heavy\nsteps: {{ for_each: {:?}, never: BYE, as: {text} }}", [0; 100]);
    let cases = (0..10).map(|id| case(id, &format!("matrix: {{ n: {thirty} }}\nsteps: {{ use: heavy }}")));
    assert!(refusal(cases.chain([("heavy.yaml".into(), heavy)]).collect()).contains("limit of 256 MB"));
}
