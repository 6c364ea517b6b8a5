//! The profile: everything that the harness needs to know of one device and its bench.

mod address;
mod declaration;
mod features;
mod merge;
mod optional;
mod outline;
mod role;
mod samples;
mod secrets;
mod sections;
mod slips;
mod validate;
mod variables;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock};

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

pub use address::{HostPort, PortRange};
pub use declaration::Declaration;
pub use features::Feature;
pub use outline::Outline;
pub use role::Role;
pub use sections::{Device, Dialect, GroupManagement, Lab, Limits, Network, Timers, Tls, Voice};

use super::yaml::{self, Node, Position, Problem, Value, from_node};
use crate::lmr;
use crate::population::{Credentials, Period, Population, Protection};
use crate::rule::Rule;
use crate::stack::Transport;

pub const FORMAT: u32 = 1;
const DEFAULTS: &str = include_str!("../../../fixtures/default-profile.yaml");
const REFERENCE_DECLARATION: &str = include_str!("../../../fixtures/reference-profile.yaml");
const POPULATION_KEYS: [&str; 7] = ["domains", "services", "priority", "floor", "users", "groups", "pool"];

static BUILT_IN: LazyLock<Profile> = LazyLock::new(|| {
    yaml::parse("default-profile.yaml", DEFAULTS)
        .and_then(|source| Profile::build(source, Path::new("")))
        .unwrap_or_else(|problem| panic!("the built-in profile is broken: {problem}"))
});

/// The built-in defaults with a user's file laid over them. Serialised, it holds no secret.
#[derive(Clone, Debug, Serialize)]
pub struct Profile {
    #[serde(flatten)]
    pub bench: Bench,
    #[serde(flatten)]
    pub population: Arc<Population>,
    #[serde(skip)]
    source: MergedTree,
}

/// The settings that are not provisioned in the device. A [`Profile`] dereferences to them.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub struct Bench {
    /// The version of this file format.
    pub format: u32,
    pub device: Device,
    pub lab: Lab,
    pub network: Network,
    /// What the device claims. Cases that need more are not applicable.
    pub features: BTreeMap<Feature, bool>,
    /// Users and groups that the device is not provisioned with. Cases that name them are not applicable.
    pub omit: Vec<String>,
    /// Rules of the monitors that are not judged, each by its ID or the beginning of it. Every report says so.
    pub rules_off: Vec<String>,
    pub timers: Timers,
    pub lmr: lmr::Settings,
    pub tls: Tls,
    pub protection: Protection,
    pub dialect: Dialect,
    pub group_management: GroupManagement,
    /// Credentials for the client role, by user.
    pub clients: BTreeMap<String, Credentials>,
    pub voice: Voice,
    pub limits: Limits,
}

/// The merged tree, kept so that further settings can be laid over it.
#[derive(Clone)]
struct MergedTree {
    tree: Arc<Node>,
    folder: PathBuf,
    warnings: Vec<Problem>,
}

/// The flags that take precedence over a profile.
#[derive(Clone, Debug, Default)]
pub struct Overrides {
    pub device: Option<HostPort>,
    pub listen: Option<HostPort>,
    pub transport: Option<Transport>,
    pub timeout: Option<Period>,
}

impl Profile {
    /// The defaults with all that the reference IWF declares: every feature, and every timer.
    pub fn reference() -> Self {
        static REFERENCE: LazyLock<Profile> = LazyLock::new(|| {
            yaml::parse("reference-profile.yaml", REFERENCE_DECLARATION)
                .and_then(|declared| BUILT_IN.under(declared, Path::new("")))
                .unwrap_or_else(|problem| panic!("the reference's profile is broken: {problem}"))
        });
        REFERENCE.clone()
    }

    pub fn load(path: &Path) -> Result<Self, Problem> {
        let text = yaml::read_text(path)?;
        let tree = yaml::parse(&path.display().to_string(), &text)?;
        Self::from_tree(tree, path.parent().unwrap_or(Path::new("")))
            .map_err(|problem| problem.without_secrets_of(&text))
    }

    /// `folder` is where the file's relative paths start.
    pub fn from_tree(mut tree: Node, folder: &Path) -> Result<Self, Problem> {
        tree.check_format(FORMAT)?;
        merge::anchor_paths(&mut tree, folder);
        let gaps = slips::gaps(&tree, Some(&BUILT_IN.source.tree));
        let mut profile = BUILT_IN.under(tree.clone(), folder)?;
        if let Some(defaults) = optional::defaults_beside_own(&profile, &tree) {
            profile = defaults.under(tree, folder)?;
        }
        profile.source.warnings.extend(gaps);
        Ok(profile)
    }

    /// The twin of [`Profile::setting`]. It starts again from the files, so set fields directly only afterwards.
    pub fn with_setting(&self, path: &str, value: &Node) -> Result<Self, Problem> {
        self.under(merge::nested(&self.full_path(path), value.clone()), &self.source.folder)
    }

    /// Likewise starts again from the files.
    pub fn with_overrides(&self, flags: &Overrides) -> Result<Self, Problem> {
        let settings = [
            ("--device", ["device", "address"], flags.device.as_ref().map(HostPort::to_string)),
            ("--listen", ["network", "listen"], flags.listen.as_ref().map(HostPort::to_string)),
            ("--transport", ["device", "transport"], flags.transport.map(|kind| kind.to_string().to_lowercase())),
            ("--timeout", ["timers", "message"], flags.timeout.as_ref().map(Period::to_string)),
        ];
        let mut tree = Node { at: Position::whole_file("the command line"), value: Value::Null };
        for (flag, path, text) in settings {
            if let Some(text) = text {
                let value = Node { at: Position::whole_file(flag), value: Value::Text(text) };
                merge::lay_over(&mut tree, merge::nested(&path, value));
            }
        }
        self.under(tree, &self.source.folder)
    }

    /// What loads as it is written, but was probably not meant.
    pub fn warnings(&self) -> &[Problem] {
        &self.source.warnings
    }

    pub fn claims(&self, feature: Feature) -> bool {
        self.features.get(&feature) == Some(&true)
    }

    /// Whether the device lacks this user or group.
    pub fn omits(&self, party: &str) -> bool {
        self.omit.iter().any(|omitted| omitted == party) || optional::is_unneeded(self, party)
    }

    pub fn turns_off(&self, rule: &Rule) -> bool {
        self.rules_off.iter().any(|name| rule.is_named_by(name))
    }

    /// Where a setting, or an item of a list, was written.
    pub fn place_of(&self, path: &[&str]) -> &Position {
        validate::place_in(&self.source.tree, path)
    }

    /// Every host that the harness may send to.
    pub fn allowed_hosts(&self) -> impl Iterator<Item = &str> {
        let named = self
            .device
            .address
            .iter()
            .chain(&self.network.sip_core)
            .chain(&self.network.registrar)
            .map(|address| &address.host);
        named.chain(&self.network.allow_hosts).map(String::as_str)
    }

    /// Where the profile's file lies. Its commands run there.
    pub fn folder(&self) -> &Path {
        if self.source.folder.as_os_str().is_empty() { Path::new(".") } else { &self.source.folder }
    }

    fn under(&self, mut upper: Node, folder: &Path) -> Result<Self, Problem> {
        let mut tree = Node::clone(&self.source.tree);
        match &upper.value {
            Value::Null => {}
            Value::Map(entries) => {
                if let Some((key, _)) = entries.iter().find(|(key, _)| tree.get(&key.name).is_none()) {
                    return Err(Problem::unknown(&key.at, "key", &key.name, merge::keys(&tree)));
                }
                merge::expand_features(&mut upper);
            }
            other => return Err(Problem::new(&upper.at, format!("a profile is a mapping, not {}", other.kind()))),
        }
        merge::lay_over(&mut tree, upper.clone());
        let mut profile = Self::build(tree, folder)?;
        profile.source.warnings = [self.warnings(), &slips::check(&profile, &upper, self)?].concat();
        Ok(profile)
    }

    fn build(tree: Node, folder: &Path) -> Result<Self, Problem> {
        let (population, bench) = merge::split(&tree, &POPULATION_KEYS);
        let mut population: Population = from_node(&population)?;
        population.complete();
        let source = MergedTree { tree: Arc::new(tree), folder: folder.to_owned(), warnings: Vec::new() };
        let profile = Self { bench: from_node(&bench)?, population: Arc::new(population), source };
        validate::profile(&profile)?;
        Ok(profile)
    }
}

impl Default for Profile {
    fn default() -> Self {
        BUILT_IN.clone()
    }
}

impl std::ops::Deref for Profile {
    type Target = Bench;

    fn deref(&self) -> &Bench {
        &self.bench
    }
}

impl std::ops::DerefMut for Profile {
    fn deref_mut(&mut self) -> &mut Bench {
        &mut self.bench
    }
}

/// The tree holds secrets as they were written.
impl std::fmt::Debug for MergedTree {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("MergedTree").field("folder", &self.folder).finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests;
