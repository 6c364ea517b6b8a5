//! Makes docs/reference from what the product itself uses, and compares it with what is stored.
//!
//! `IWFTEST_RENEW=1 cargo test --test product manual::reference` rewrites the pages.

use std::fs;
use std::path::Path;

use serde_json::Value;
use similar::TextDiff;

use super::schema::{self, Described};
use super::{files_in, text_of};
use crate::support::{iwftest, project, ran};

const WIDTH: usize = 130;

struct Page {
    text: String,
    undescribed: Vec<String>,
}

impl Page {
    fn new(title: &str, source: &str, introduction: &str) -> Self {
        let note = format!("<!-- Generated from {source}. docs/architecture.md says how to renew it. -->");
        let mut page = Self { text: format!("{note}\n\n# {title}\n"), undescribed: Vec::new() };
        page.paragraph(introduction);
        page
    }

    fn paragraph(&mut self, text: &str) {
        let mut lines: Vec<String> = Vec::new();
        for word in text.split_whitespace() {
            match lines.last_mut() {
                Some(line) if line.len() + word.len() < WIDTH => *line += &format!(" {word}"),
                _ => lines.push(word.to_owned()),
            }
        }
        if !lines.is_empty() {
            self.text += &format!("\n{}\n", lines.join("\n"));
        }
    }

    fn section(&mut self, heading: &str, introduction: &str) {
        self.text += &format!("\n## {heading}\n");
        self.paragraph(introduction);
    }

    fn columns(&mut self, names: &[&str]) {
        self.text += &format!("\n| {} |\n|{}\n", names.join(" | "), "---|".repeat(names.len()));
    }

    fn row(&mut self, name: &str, cells: &[&str]) {
        let cell = |text: &&str| Vec::from_iter(text.split_whitespace()).join(" ").replace('|', "\\|");
        self.text += &format!("| `{name}` | {} |\n", Vec::from_iter(cells.iter().map(cell)).join(" | "));
    }

    /// Notes the lack of one, which fails the test.
    fn sentence(&mut self, name: &str, text: Option<&str>) -> String {
        let text = text.unwrap_or_default().trim();
        if text.is_empty() {
            self.undescribed.push(name.to_owned());
        }
        format!("{}.", text.trim_end_matches('.'))
    }

    fn meaning(&mut self, name: &str, key: &Described) -> String {
        // Words with a title have a table of their own.
        let words = if key.keyword("title").is_some() { Vec::new() } else { key.words() };
        let mut meaning = self.sentence(name, key.description());
        if words.iter().any(|(_, explained)| explained.is_some()) {
            words.iter().for_each(|(word, it)| meaning += &format!(" `{word}`: {}", self.sentence(word, *it)));
        } else if !words.is_empty() {
            meaning += &format!(" Values: {}.", in_code(words.iter().map(|(word, _)| word.to_string())));
        }
        meaning
    }

    /// A table for each definition that has a title.
    fn tables_of(&mut self, schema: &Value) {
        for definition in schema["$defs"].as_object().unwrap().values() {
            let Some(title) = definition["title"].as_str() else { continue };
            self.section(title, definition["description"].as_str().unwrap_or_default());
            self.columns(&["Name", "Meaning"]);
            let definition = Described::new(schema, definition);
            for (name, key) in definition.members() {
                let meaning = self.meaning(name, &key);
                self.row(name, &[&meaning]);
            }
            for (word, meaning) in definition.words() {
                let meaning = self.sentence(word, meaning);
                self.row(word, &[&meaning]);
            }
        }
    }

    /// A row for this setting of the profile, and for each below it.
    fn settings(&mut self, path: &str, key: &Described, built_in: Option<&Value>) {
        let is_section = !key.members().is_empty() || key.entries().is_some();
        let default = built_in.or(key.keyword("default")).filter(|_| !is_section).map(flow).unwrap_or_default();
        let meaning = self.meaning(path, key);
        self.row(path, &[&if matches!(&*default, "" | "[]") { String::new() } else { code(&default) }, &meaning]);
        self.settings_below(path, key, built_in);
    }

    fn settings_below(&mut self, path: &str, section: &Described, built_in: Option<&Value>) {
        for (name, key) in section.members() {
            self.settings(&format!("{path}.{name}"), &key, built_in.and_then(|section| section.get(name)));
        }
        if let Some(entry) = section.entries() {
            self.settings_below(&format!("{path}.NAME"), &entry, None);
        }
    }

    #[track_caller]
    fn compare_with(self, name: &str) {
        assert_eq!(self.undescribed, [""; 0], "these have no description");
        let path = format!("docs/reference/{name}");
        if std::env::var_os("IWFTEST_RENEW").is_some_and(|value| !value.is_empty()) {
            fs::write(project(&path), &self.text).unwrap();
        }
        let stored = text_of(&path);
        assert!(
            stored == self.text,
            "{}\nIf these changes are meant, run this test with IWFTEST_RENEW=1.",
            TextDiff::from_lines(&stored, &self.text).unified_diff().context_radius(0).header(&path, "now")
        );
    }
}

fn code(text: &str) -> String {
    format!("`{text}`")
}

/// As YAML on one line, where a value that is unset is empty.
fn flow(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        Value::Array(items) => format!("[{}]", Vec::from_iter(items.iter().map(flow)).join(", ")),
        Value::Object(_) => format!("{{ {} }}", entries(value).join(", ")),
        other => other.to_string(),
    }
}

fn entries(mapping: &Value) -> Vec<String> {
    let entry =
        |(key, value): (&String, &Value)| format!("{key}: {}", if value.is_null() { "~".into() } else { flow(value) });
    mapping.as_object().into_iter().flatten().map(entry).collect()
}

fn in_code(words: impl IntoIterator<Item = String>) -> String {
    Vec::from_iter(words.into_iter().map(|word| code(&word))).join(", ")
}

fn yaml(text: &str) -> Value {
    serde_json::to_value(serde_yaml::from_str::<serde_yaml::Value>(text).unwrap()).unwrap()
}

fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}

#[test]
fn profile() {
    let (schema, built_in) = (schema::of("profile"), yaml(&text_of("fixtures/default-profile.yaml")));
    let mut page = Page::new(
        "Keys of a profile",
        "`iwftest schema profile` and fixtures/default-profile.yaml",
        "[The profile](../profile.md) says how they work together. A key with no default is unset.",
    );
    let keys = Described::new(&schema, &schema).members();
    let (single, sections): (Vec<_>, Vec<_>) =
        keys.iter().partition(|(_, key)| key.members().is_empty() && key.entries().is_none());
    page.columns(&["Key", "Default", "Meaning"]);
    single.iter().for_each(|(name, key)| page.settings(name, key, built_in.get(name)));
    for (name, section) in sections {
        let introduction = page.sentence(name, section.description());
        page.section(&code(name), &introduction);
        page.columns(&["Key", "Default", "Meaning"]);
        page.settings_below(name, section, built_in.get(name));
    }
    for section in ["users", "groups"] {
        let introduction = "Those that a [feature](#features) adds exist only with that feature.";
        page.section(&format!("Built-in {section}"), introduction);
        page.columns(&["Name", "Differs from the defaults in"]);
        for (name, party) in built_in[section].as_object().unwrap() {
            page.row(name, &[&in_code(entries(party))]);
        }
    }
    page.compare_with("profile.md");
}

#[test]
fn case_keys() {
    let mut page = Page::new(
        "Keys of a case",
        "`iwftest schema case`",
        "[The case language](../cases.md) and [Floor control and speech in cases](../media-steps.md) say how they work together.",
    );
    page.tables_of(&schema::of("case"));
    page.compare_with("case-keys.md");
}

#[test]
fn contract_keys() {
    let introduction = "[Contracts](../contracts.md) has an example.";
    let mut page = Page::new("Keys of a contract", "`iwftest schema contract`", introduction);
    page.tables_of(&schema::of("contract"));
    page.compare_with("contract-keys.md");
}

#[test]
fn fragments() {
    let mut page = Page::new(
        "Built-in fragments",
        "the files in testcases, each of which begins with a comment",
        "Your own cases can [use](../cases.md#fragments) each of these. `iwftest export DIR` writes their files.",
    );
    page.columns(&["Fragment", "Parameters, and defaults", "Does"]);
    let texts = files_in("testcases").into_iter().filter(|path| path.ends_with(".yaml")).map(|path| text_of(&path));
    for text in texts.filter(|text| text.contains("fragment:")) {
        let fragment = yaml(&text);
        let Some(name) = fragment["fragment"].as_str() else { continue };
        let comment: String = text.lines().map_while(|line| line.strip_prefix('#')).collect();
        let does = page.sentence(name, Some(&comment));
        page.row(name, &[&in_code(items(&fragment["params"]).map(flow).chain(entries(&fragment["defaults"]))), &does]);
    }
    page.compare_with("fragments.md");
}

#[test]
fn rules() {
    let listed = |more: &[&str]| ran(iwftest().args(["list", "--rules", "--json"]).args(more)).exits(0).json();
    let mut page = Page::new(
        "Rules",
        "`iwftest list --rules`, with and without `--standing`",
        "Findings and waivers name a rule by its ID. [What is judged](../monitors.md) says when each applies.",
    );
    page.section(
        "Standing rules",
        "The findings of steps and of the bench are among these. `BODY` is `mcptt-info`, `location-info`, `resource-lists` or
        `presence`. Of `conference-info` and `signatures` only the root is checked.",
    );
    page.columns(&["Rule", "Severity", "Broken when"]);
    for rule in items(&listed(&["--standing"])["rules"]) {
        let id = flow(&rule["id"]);
        let broken_when = page.sentence(&id, rule["broken_when"].as_str());
        page.row(&id, &[&flow(&rule["severity"]), &broken_when]);
    }
    let monitors = listed(&[]);
    let family = |rule: &Value| flow(&rule["id"]).split('.').next().unwrap().to_owned();
    let mut rules: Vec<_> = items(&monitors["rules"]).collect();
    rules.sort_by_key(|rule| family(rule));
    for rules in rules.chunk_by(|one, next| family(one) == family(next)) {
        page.section(&format!("`{}` rules", family(rules[0])), "");
        page.columns(&["Rule", "Severity", "Clause", "Duty"]);
        for rule in rules {
            let id = flow(&rule["id"]);
            let duty = page.sentence(&id, rule["text"].as_str());
            page.row(&id, &[&flow(&rule["severity"]), &flow(&rule["clause"]), &duty]);
        }
    }
    page.compare_with("rules.md");
}

#[test]
fn faults() {
    let mut page = Page::new(
        "Faults and variations",
        "`iwftest schema fault` and the files in fixtures",
        "[Faults, variations and `selftest`](../faults.md) has examples. The keys come first, and then the names of the
        [built-in faults](#built-in-faults) and [variations](#built-in-variations).",
    );
    page.tables_of(&schema::of("fault"));
    for kind in ["faults", "variations"] {
        page.section(&format!("Built-in {kind}"), "`--fault` takes each of these names. Its file says what it does.");
        for path in ["fixtures/faults", "fixtures/variations"].into_iter().flat_map(files_in) {
            let file = yaml(&text_of(&path));
            let names: Vec<_> = items(&file[kind]).map(|entry| flow(&entry["name"])).collect();
            if !names.is_empty() {
                let name = Path::new(&path).file_stem().unwrap().display();
                page.paragraph(&format!("**[{name}](../../{path})**: {}.", names.join(", ")));
            }
        }
    }
    page.compare_with("faults.md");
}

#[test]
fn a_key_that_only_its_type_describes_has_no_description() {
    let schema = serde_json::json!({
        "properties": { "wait": { "$ref": "#/$defs/Period" }, "quiet": { "description": "How long it listens" } },
        "$defs": { "Period": { "description": "A duration" } },
    });
    let mut page = Page::new("", "", "");
    page.settings_below("timers", &Described::new(&schema, &schema), None);
    assert_eq!(page.undescribed, ["timers.wait"]);
}
