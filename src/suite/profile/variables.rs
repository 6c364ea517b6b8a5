//! Settings by their dotted names, as cases use them.

use serde_json::{Value, to_value};

use super::{Profile, merge};
use crate::population::Party;
use crate::suite::yaml::{Position, Problem, nearest, suggest};

impl Profile {
    /// `alice.id`, `fire.hang-time`, `priority.normal`: null if it is not set, `None` if there is no such setting.
    pub fn setting(&self, path: &str) -> Option<Value> {
        let mut steps = path.split('.');
        let mut value = self.section(steps.next()?)?;
        for step in steps {
            value = value.get_mut(step)?.take();
        }
        Some(value)
    }

    /// Each case for a party that the profile lacks comes here, so only one owner's settings are searched for a hint.
    pub fn unknown_setting(&self, path: &str, at: &Position) -> Problem {
        let owner = path.split('.').next().unwrap_or_default();
        let meant =
            self.setting_owners().find(|known| *known == owner).or_else(|| nearest(owner, self.setting_owners()));
        let hint = match meant {
            Some(meant) => suggest(path, self.setting_paths(meant)),
            None => suggest(owner, self.setting_owners()),
        };
        Problem { hint, ..Problem::new(at, format!("unknown variable `{path}`")) }
    }

    /// The parties and sections that a path can begin with.
    pub(super) fn setting_owners(&self) -> impl Iterator<Item = &str> {
        let sections = merge::keys(&self.source.tree).filter(|key| !matches!(*key, "users" | "groups"));
        self.population.parties().map(|(name, _)| name).chain(sections)
    }

    /// Every path under one of them that [`Profile::setting`] gives a single value or a list for.
    pub(super) fn setting_paths(&self, owner: &str) -> Vec<String> {
        fn collect(path: String, value: &Value, paths: &mut Vec<String>) {
            match value.as_object() {
                Some(members) => members.iter().for_each(|(key, value)| collect(format!("{path}.{key}"), value, paths)),
                None => paths.push(path),
            }
        }
        let mut paths = Vec::new();
        collect(owner.to_owned(), &self.section(owner).unwrap_or_default(), &mut paths);
        paths
    }

    /// The steps from the top of the file to a setting.
    pub(super) fn full_path<'a>(&self, path: &'a str) -> Vec<&'a str> {
        let section = self.population.party(path.split('.').next().unwrap_or_default()).map(|party| match party {
            Party::User(_) => "users",
            Party::Group(_) => "groups",
        });
        section.into_iter().chain(path.split('.')).collect()
    }

    /// Loading the suite asks thousands of times, so no more is serialised than is needed.
    fn section(&self, name: &str) -> Option<Value> {
        let population = &*self.population;
        let value = match (population.party(name), name) {
            (Some(Party::User(user)), _) => to_value(user),
            (Some(Party::Group(group)), _) => to_value(group),
            (_, "priority") => to_value(&population.priority),
            (_, "services") => to_value(&population.services),
            (_, "floor") => to_value(population.floor),
            (_, "features") => to_value(&self.features),
            (_, "timers") => to_value(self.timers),
            (_, "device") => to_value(&self.device),
            _ if super::POPULATION_KEYS.contains(&name) => Ok(to_value(population).ok()?[name].take()),
            _ => Ok(to_value(&self.bench).ok()?.get_mut(name)?.take()),
        };
        value.ok()
    }
}
