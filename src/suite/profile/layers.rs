//! What a user lays over the defaults: files that extend one another, and settings from the command line.

use std::net::Ipv6Addr;
use std::path::{Path, PathBuf};

use super::{FORMAT, Overrides, Profile, environment, merge, slips};
use crate::suite::yaml::{self, Node, Position, Problem, Value, from_node};

const EXTENDS: &str = "extends";
/// A file counts each time that it is extended.
const MOST_FILES: usize = 64;

/// Each layer is merged over those before it. Only the whole has to make sense.
#[derive(Default)]
pub struct Layers {
    tree: Option<Node>,
    /// The name and text of each, which tell what a refusal must not quote.
    texts: Vec<(String, String)>,
    /// The name and folder of each file, the uppermost last.
    folders: Vec<(String, PathBuf)>,
    warnings: Vec<Problem>,
}

impl Layers {
    /// With the files that it extends beneath it.
    pub fn add_file(&mut self, path: &Path) -> Result<(), Problem> {
        self.add_extending(path, &[])
    }

    /// Like a file in the current folder.
    pub fn add_text(&mut self, name: &str, text: &str) -> Result<(), Problem> {
        self.add_source(name.as_ref(), yaml::decode(name, text.as_bytes())?, &[])
    }

    fn add_extending(&mut self, path: &Path, above: &[PathBuf]) -> Result<(), Problem> {
        self.add_source(path, yaml::read_text(path)?, above)
    }

    fn add_source(&mut self, path: &Path, text: String, above: &[PathBuf]) -> Result<(), Problem> {
        let name = path.display().to_string();
        let mut tree = yaml::parse(&name, &text)?;
        self.texts.push((name.clone(), text));
        let (folder, chain) = (path.parent().unwrap_or(Path::new("")), [above, &[identity(path)]].concat());
        tree.check_format(FORMAT).map_err(|problem| self.discreetly(problem))?;
        for base in take_bases(&mut tree).map_err(|problem| self.discreetly(problem))? {
            let path = folder.join(from_node::<PathBuf>(&base)?);
            if chain.contains(&identity(&path)) {
                return Err(Problem::new(&base.at, format!("`{}` would extend itself", path.display())));
            }
            if self.texts.len() >= MOST_FILES {
                return Err(Problem::new(&base.at, format!("a profile may be made of at most {MOST_FILES} files")));
            }
            if !path.is_file() {
                return Err(Problem::new(&base.at, format!("there is no file `{}` to extend", path.display()))
                    .hint("the name counts from the folder of the file that has `extends`"));
            }
            self.add_extending(&path, &chain)?;
        }
        self.add_tree(tree, folder).map_err(|problem| self.discreetly(problem))
    }

    /// `folder` is where its relative paths start.
    pub(super) fn add_tree(&mut self, mut tree: Node, folder: &Path) -> Result<(), Problem> {
        if !matches!(tree.value, Value::Null | Value::Map(_)) {
            return Err(Problem::new(&tree.at, format!("a profile is a mapping, not {}", tree.value.kind())));
        }
        merge::anchor_paths(&mut tree, folder);
        self.warnings.extend(slips::gaps(&tree, Some(&super::DEFAULTS)));
        self.folders.push((tree.at.file.to_string(), folder.into()));
        self.push(tree);
        Ok(())
    }

    /// `KEY=VALUE`, as `--set` takes it. Its file names count from the current folder.
    pub fn add_setting(&mut self, setting: &str) -> Result<(), Problem> {
        let Some((key, text)) = setting.split_once('=').filter(|(key, _)| is_key(key)) else {
            // It may be a secret whose key was forgotten.
            return Err(Problem::new(&Position::whole_file("--set"), "this is not KEY=VALUE")
                .hint("write the key with dots, as in `--set device.firmware=4.2`"));
        };
        self.add_value("--set", key, text)
    }

    /// `setter` is what the user gave it to.
    pub fn add_value(&mut self, setter: &str, key: &str, text: &str) -> Result<(), Problem> {
        if !is_key(key) {
            return Err(Problem::new(&Position::whole_file(setter), "this is not the key of a setting")
                .hint("write the key alone, with dots, as in `device.firmware`"));
        }
        let (path, name) = (Profile::reference().full_path(key.trim()), format!("{setter} {}", key.trim()));
        let at = Position::whole_file(&name);
        if text.trim().is_empty() {
            return Err(Problem::new(&at, "there is no value").hint("is a variable not set? `~` unsets a setting"));
        }
        let last = path.last().copied().unwrap_or_default();
        self.texts.push((name, format!("{last}: {text}")));
        self.push(merge::nested(&path, given_value(last, text, &at)?));
        Ok(())
    }

    pub fn add_flags(&mut self, flags: &Overrides) {
        flags.trees().for_each(|tree| self.push(tree));
    }

    /// Whether some layer gives the device an address.
    pub fn names_device(&self) -> bool {
        let address = self.tree.as_ref().and_then(|tree| tree.get("device")?.get("address"));
        address.is_some_and(|address| !matches!(address.value, Value::Null))
    }

    fn push(&mut self, mut upper: Node) {
        merge::expand_features(&mut upper);
        match &mut self.tree {
            Some(_) if matches!(upper.value, Value::Null) => {}
            Some(tree) => merge::lay_over_layer(tree, upper),
            None => self.tree = Some(upper),
        }
    }

    pub fn over(mut self, lower: &Profile) -> Result<Profile, Problem> {
        let Some(mut tree) = self.tree.take() else { return Ok(lower.clone()) };
        let filled = environment::fill_in(&mut tree, "", &mut self.warnings, &mut self.texts);
        let mut profile = filled.and_then(|()| lower.under(tree)).map_err(|problem| self.discreetly(problem))?;
        profile.source.warnings.append(&mut self.warnings);
        profile.source.folders.append(&mut self.folders);
        Ok(profile)
    }

    fn discreetly(&self, problem: Problem) -> Problem {
        match self.texts.iter().rfind(|(name, _)| **name == *problem.at.file) {
            Some((_, text)) => problem.without_secrets_of(text),
            None => problem,
        }
    }
}

fn is_key(key: &str) -> bool {
    let is_name = |name: &str| !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || "-_+".contains(c));
    key.trim().split('.').all(is_name)
}

fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.into())
}

fn take_bases(tree: &mut Node) -> Result<Vec<Node>, Problem> {
    let Value::Map(entries) = &mut tree.value else { return Ok(Vec::new()) };
    let Some(index) = entries.iter().position(|(key, _)| key.name == EXTENDS) else { return Ok(Vec::new()) };
    let (key, mut bases) = entries.remove(index);
    if key.is_left_empty(&bases) {
        return Err(key.left_empty());
    }
    environment::fill_in(&mut bases, EXTENDS, &mut Vec::new(), &mut Vec::new())?;
    Ok(match bases.value {
        Value::Null => Vec::new(),
        Value::List(bases) => bases,
        _ => vec![bases],
    })
}

/// Text that no file has put quotes around. It is taken as it stands, unless it is `~`, a list or a mapping.
pub(super) fn given_value(key: &str, text: &str, at: &Position) -> Result<Node, Problem> {
    let between = |open, close| text.trim().strip_prefix(open)?.strip_suffix(close);
    let is_list = between('[', ']').is_some_and(|inner: &str| inner.parse::<Ipv6Addr>().is_err());
    let is_structured = (is_list || between('{', '}').is_some()) && !crate::mask::is_secret_name(key)
        || environment::looks_like_reference(text);
    if !is_structured {
        return Ok(Node { at: at.clone(), value: if text == "~" { Value::Null } else { Value::Text(text.into()) } });
    }
    let mut node = yaml::parse(&at.file, text).map_err(|problem| Problem { at: at.clone(), ..problem })?;
    move_to(&mut node, at);
    Ok(node)
}

fn move_to(node: &mut Node, at: &Position) {
    node.at = at.clone();
    match &mut node.value {
        Value::List(items) => items.iter_mut().for_each(|item| move_to(item, at)),
        Value::Map(entries) => entries.iter_mut().for_each(|(key, value)| {
            key.at = at.clone();
            move_to(value, at);
        }),
        Value::Null | Value::Text(_) => {}
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn layered(files: &[(&str, &str)], settings: &[&str]) -> Result<Profile, String> {
        let folder = tempfile::tempdir().unwrap();
        std::fs::create_dir(folder.path().join("lab")).unwrap();
        files.iter().for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
        let mut layers = Layers::default();
        let added = layers.add_file(&folder.path().join(files[0].0));
        let added = added.and_then(|()| settings.iter().try_for_each(|setting| layers.add_setting(setting)));
        let prefix = format!("{}/", folder.path().display());
        added
            .and_then(|()| layers.over(&Profile::default()))
            .map_err(|problem| problem.to_string().replace(&prefix, ""))
    }

    fn settings(profile: &Profile, paths: &[&str]) -> serde_json::Value {
        paths.iter().map(|path| profile.setting(path).unwrap()).collect()
    }

    #[test]
    fn a_later_layer_wins_and_each_file_keeps_its_own_folder() {
        let base = "device: { vendor: Acme, firmware: { env: IWFTEST_NOT_SET }, serial: 7 }\nfeatures: all\n\
                    tls: { ca: ca.pem }\nlmr: { command: ./radio }\nnetwork: { login: { username: a, password: b } }";
        let files = [
            ("top.yaml", "extends: [lab/base.yaml, more.yaml]\ndevice: { serial: ~ }\nnetwork: { login: ~ }\ntls:"),
            ("lab/base.yaml", base),
            ("more.yaml", "device: { vendor: Other, model: M }\nfeatures: { presence: false }"),
        ];
        let set = [
            "device.firmware=4.10 #2, beta",
            "omit=[closed, dave]",
            "alice.id=007",
            "device.address=[::1]",
            "clients.alice.password={a,b}",
        ];
        let profile = layered(&files, &set).unwrap();
        let paths = ["device.vendor", "device.firmware", "device.serial", "network.login", "omit", "alice.id"];
        assert_eq!(
            settings(&profile, &paths),
            json!(["Other", "4.10 #2, beta", null, null, ["closed", "dave"], "sip:007@mcptt.example.org"])
        );
        assert_eq!(settings(&profile, &["features.presence", "features.congestion"]), json!([false, true]));
        assert_eq!(profile.clients["alice"].password.as_ref().unwrap().expose(), "{a,b}");
        assert!(profile.tls.ca.as_ref().unwrap().ends_with("lab/ca.pem"));
        assert!(profile.folder_of(&["lmr", "command"]).ends_with("lab") && profile.warnings().is_empty());
    }

    #[test]
    fn any_value_can_come_from_the_environment() {
        let text = "device: { name: { env: CARGO_PKG_NAME }, serial: { env: IWFTEST_NOT_SET, default: '01' } }\n\
                    lmr: { command: [tool, { env: CARGO_PKG_NAME }], token: { file: absent } }";
        let profile = layered(&[("p.yaml", text)], &["lmr.token={ env: CARGO_PKG_NAME }"]).unwrap();
        assert_eq!(settings(&profile, &["device.name", "device.serial"]), json!(["iwftest", "01"]));
        assert_eq!((&*profile.lmr.command[1], profile.lmr.token.as_ref().unwrap().expose()), ("iwftest", "iwftest"));
    }

    #[test]
    fn a_mistake_names_the_layer_that_has_it_and_no_secret() {
        let base = ("b.yaml", "extends: lab/../a.yaml");
        for (top, base, set, wanted) in [
            ("extends: b.yaml", base, &[][..], "b.yaml:1:10: `lab/../a.yaml` would extend itself"),
            ("extends: c.yaml", base, &[], "a.yaml:1:10: there is no file `c.yaml` to extend"),
            ("extends:", base, &[], "a.yaml:1:1: `extends` has no value"),
            ("extend: b.yaml", base, &[], "a.yaml:1:1: unknown key `extend`\n  hint: did you mean `extends`?"),
            ("extends: b.yaml", ("b.yaml", "\ntimers: { quiet: 3 }"), &[], "b.yaml:2:18: the duration `3` has no unit"),
            ("extends: b.yaml", ("b.yaml", "format: 2"), &[], "b.yaml:1:9: this file has format 2"),
            (
                "extends: b.yaml",
                ("b.yaml", "clients: { alice: { password: 7,Hush } }"),
                &[],
                "b.yaml:1:33: unknown key",
            ),
            (
                "extends: b.yaml",
                ("b.yaml", "users: { bob: { id: alice } }"),
                &["omit=dave"],
                "b.yaml:1:21: `alice` and",
            ),
            (
                "timers: { t1: { env: IWFTEST_NOT_SET } }",
                base,
                &[],
                "a.yaml:1:15: the environment variable `IWFTEST_NOT",
            ),
            ("timers: { t1: { env: CARGO_PKG_NAME } }", base, &[], "$CARGO_PKG_NAME for a.yaml:1:15: `iwftest` is not"),
            ("device: { name: { env: A_B, defualt: x } }", base, &[], "a.yaml:1:29: unknown key `defualt`"),
            ("", base, &["timers.quite=2s"], "--set timers.quite: unknown key `quite`"),
            ("", base, &["device.firmware="], "--set device.firmware: there is no value"),
            ("", base, &["Hush"], "--set: this is not KEY=VALUE"),
            ("", base, &["clients.alice={ password: 7,Hush }"], "--set clients.alice: unknown key"),
        ] {
            let refusal = layered(&[("a.yaml", top), base], set).map(drop).expect_err(wanted);
            assert!(refusal.starts_with(wanted) && !refusal.contains("Hush"), "{refusal}");
        }
    }
}
