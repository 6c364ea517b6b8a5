//! The profile: everything that the harness needs to know of one device and its bench.

mod address;
mod declaration;
mod environment;
mod features;
mod layers;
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
pub use layers::Layers;
pub use outline::Outline;
pub use role::Role;
pub use sections::{Device, Dialect, GroupManagement, Lab, Limits, Network, Timers, Tls, Voice};

use super::yaml::{self, Node, Position, Problem, Value, from_node};
use crate::lmr;
use crate::population::{Credentials, KeyManagement, Period, Population, Protection};
use crate::rule::Rule;
use crate::stack::Transport;

pub const FORMAT: u32 = 1;
const DEFAULTS_NAME: &str = "default-profile.yaml";
const REFERENCE_DECLARATION: &str = include_str!("../../../fixtures/reference-profile.yaml");
const POPULATION_KEYS: [&str; 7] = ["domains", "services", "priority", "floor", "users", "groups", "pool"];

/// With every optional party.
static DEFAULTS: LazyLock<Node> = LazyLock::new(|| {
    yaml::parse(DEFAULTS_NAME, include_str!("../../../fixtures/default-profile.yaml"))
        .unwrap_or_else(|problem| panic!("the built-in profile is broken: {problem}"))
});

static BUILT_IN: LazyLock<Profile> = LazyLock::new(|| {
    Profile::build(Node { at: DEFAULTS.at.clone(), value: Value::Map(Vec::new()) })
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
    pub key_management: KeyManagement,
    pub dialect: Dialect,
    pub group_management: GroupManagement,
    /// Credentials for the client role, by user.
    pub clients: BTreeMap<String, Credentials>,
    pub voice: Voice,
    pub limits: Limits,
}

/// What a profile was built from.
#[derive(Clone)]
struct MergedTree {
    /// All that lies over the defaults, kept so that further settings can be laid over it.
    written: Arc<Node>,
    /// That and the defaults.
    tree: Arc<Node>,
    /// The parties that the profile's features, or the cases at hand, have no use for.
    unneeded: Vec<String>,
    /// The name and folder of each file, the uppermost last.
    folders: Vec<(String, PathBuf)>,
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

impl Overrides {
    fn trees(&self) -> impl Iterator<Item = Node> {
        let settings = [
            ("--device", ["device", "address"], self.device.as_ref().map(HostPort::to_string)),
            ("--listen", ["network", "listen"], self.listen.as_ref().map(HostPort::to_string)),
            ("--transport", ["device", "transport"], self.transport.map(|kind| kind.to_string().to_lowercase())),
            ("--timeout", ["timers", "message"], self.timeout.as_ref().map(Period::to_string)),
        ];
        settings.into_iter().filter_map(|(flag, path, text)| {
            Some(merge::nested(&path, Node { at: Position::whole_file(flag), value: Value::Text(text?) }))
        })
    }
}

impl Profile {
    /// The defaults with all that the reference IWF declares: every feature, and every timer.
    pub fn reference() -> Self {
        static REFERENCE: LazyLock<Profile> = LazyLock::new(|| {
            yaml::parse("reference-profile.yaml", REFERENCE_DECLARATION)
                .and_then(|declared| BUILT_IN.under(declared))
                .unwrap_or_else(|problem| panic!("the reference's profile is broken: {problem}"))
        });
        REFERENCE.clone()
    }

    #[cfg(test)]
    pub fn load(path: &Path) -> Result<Self, Problem> {
        let mut layers = Layers::default();
        layers.add_file(path)?;
        layers.over(&BUILT_IN)
    }

    /// `folder` is where the file's relative paths start.
    #[cfg(test)]
    pub fn from_tree(tree: Node, folder: &Path) -> Result<Self, Problem> {
        let mut layers = Layers::default();
        tree.check_format(FORMAT)?;
        layers.add_tree(tree, folder)?;
        layers.over(&BUILT_IN)
    }

    /// The twin of [`Profile::setting`]. It starts again from the files, so set fields directly only afterwards.
    pub fn with_setting(&self, path: &str, value: &Node) -> Result<Self, Problem> {
        self.under(merge::nested(&self.full_path(path), value.clone()))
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
        self.omit.iter().chain(&self.source.unneeded).any(|omitted| omitted == party)
    }

    /// For a device that nobody has asked to have these parties. Unlike `omit`, that is no change of conditions.
    pub fn without<'n>(&self, parties: impl IntoIterator<Item = &'n str>) -> Self {
        let mut profile = self.clone();
        profile.source.unneeded.extend(parties.into_iter().map(str::to_owned));
        profile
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

    /// Where the command of LMR control runs.
    pub fn folder(&self) -> &Path {
        self.folder_of(&["lmr", "command"])
    }

    /// Where the file lies that has this setting. A command runs there.
    pub fn folder_of(&self, path: &[&str]) -> &Path {
        let file = &self.place_of(path).file;
        let folder = self.source.folders.iter().rfind(|(name, _)| **name == **file).map(|(_, folder)| folder.as_path());
        folder.filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
    }

    fn under(&self, mut upper: Node) -> Result<Self, Problem> {
        if let Some((key, _)) = merge::entries(&upper).iter().find(|(key, _)| DEFAULTS.get(&key.name).is_none()) {
            return Err(Problem::unknown(&key.at, "key", &key.name, merge::keys(&DEFAULTS).chain(["extends"])));
        }
        merge::expand_features(&mut upper);
        let mut written = Node::clone(&self.source.written);
        merge::lay_over(&mut written, upper.clone());
        let mut profile = Self::build(written)?;
        profile.source.warnings = [self.warnings(), &slips::check(&profile, &upper, self)?].concat();
        profile.source.folders = self.source.folders.clone();
        Ok(profile)
    }

    fn build(written: Node) -> Result<Self, Problem> {
        let (tree, unneeded) = optional::merged(&written);
        let (population, bench) = merge::split(&tree, &POPULATION_KEYS);
        let mut population: Population = from_node(&population)?;
        population.complete();
        let source = MergedTree {
            written: written.into(),
            tree: tree.into(),
            unneeded: unneeded.into_iter().map(str::to_owned).collect(),
            folders: Vec::new(),
            warnings: Vec::new(),
        };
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
        f.debug_struct("MergedTree").field("folders", &self.folders).finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests;
