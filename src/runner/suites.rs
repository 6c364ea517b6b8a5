//! The suite of a run: the built-in one or a user's, and those that are added to it.

use std::path::{Path, PathBuf};

use super::{check_proving_rules, rule_out_misfits};
use crate::monitor::check_rules_off;
use crate::suite::yaml::{Position, Problem};
use crate::suite::{Problems, Suite, profile::Profile};

/// `warn` gets what each suite probably does not mean, even if a later one is refused.
pub fn load_suites(
    first: Option<&Path>,
    added: &[PathBuf],
    profile: &Profile,
    warn: &mut dyn FnMut(&[Problem]),
) -> Result<Suite, Problems> {
    let mut load = |path| Suite::load(path, profile).inspect(|suite| warn(&suite.warnings));
    let mut suite = load(first)?;
    for path in added {
        let mut own = load(Some(path))?;
        if own.cases.is_empty() {
            let at = Position::whole_file(&path.display().to_string());
            return Err(Problem::new(&at, "there is no case to add").into());
        }
        rule_out_misfits(&mut own, Some(path), profile, |_| true);
        suite.add(own)?;
    }
    check_rules_off(profile, &suite)?;
    check_proving_rules(&suite)?;
    Ok(suite)
}
