//! Steps with a name and parameters, for reuse.

use std::sync::Arc;

use super::fields::{Fields, items, text};
use super::written::check_as_written;
use crate::suite::spelling::Warnings;
use crate::suite::yaml::{Node, Position, Problem};

pub const FRAGMENT_KEYS: &[&str] = &["format", "fragment", "purpose", "clause", "params", "defaults", "steps"];

#[derive(Clone, Debug)]
pub struct Fragment {
    pub name: String,
    pub at: Position,
    pub warnings: Vec<Problem>,
    pub(super) clause: Option<String>,
    params: Vec<String>,
    pub(super) defaults: Vec<(String, Node)>,
    pub(super) steps: Node,
}

impl Fragment {
    pub fn read(file: &Node) -> Result<Self, Problem> {
        let fields = Fields::of(file, &[FRAGMENT_KEYS])?;
        let name = fields.require("fragment")?;
        let params = fields.get("params").map_or(&[][..], items).iter().map(|node| text(node).map(str::to_owned));
        let defaults = fields.read("defaults", Fields::unchecked)?.map_or(&[][..], Fields::all);
        let warnings = Warnings::default();
        check_as_written(file, &warnings)?;
        Ok(Self {
            warnings: warnings.take(),
            name: text(name)?.to_owned(),
            at: name.at.clone(),
            clause: fields.read("clause", text)?.map(str::to_owned),
            params: params.collect::<Result<_, _>>()?,
            defaults: defaults.iter().map(|(key, node)| (key.name.clone(), node.clone())).collect(),
            steps: fields.require("steps")?.clone(),
        })
    }

    /// The values that a `use` step at `at` gives, checked against the parameters.
    pub(super) fn arguments(&self, with: Option<&Node>, at: &Position) -> Result<Vec<(String, Arc<Node>)>, Problem> {
        let given = with.map(Fields::unchecked).transpose()?.map_or(&[][..], Fields::all);
        let has_default = |name: &String| self.defaults.iter().any(|(known, _)| known == name);
        let known = || self.params.iter().chain(self.defaults.iter().map(|(name, _)| name));
        if let Some((key, _)) = given.iter().find(|(key, _)| !known().any(|name| *name == key.name)) {
            return Err(Problem::unknown(&key.at, "parameter", &key.name, known()));
        }
        if let Some(name) =
            self.params.iter().find(|name| !has_default(name) && given.iter().all(|(key, _)| key.name != **name))
        {
            return Err(Problem::new(at, format!("fragment `{}` needs the parameter `{name}`", self.name))
                .hint(format!("add `with: {{ {name}: ... }}`")));
        }
        Ok(given.iter().map(|(key, node)| (key.name.clone(), node.clone().into())).collect())
    }
}
