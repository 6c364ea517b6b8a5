//! `iwftest check`

use std::path::{Path, PathBuf};

use super::bench_args::{SettingArgs, load_suite, warn_of};
use super::exit::{Exit, Failure, Outcome};
use crate::{
    describe::declaration_text,
    monitor::rules_of,
    report::{Day, Departure, counted, cover::Cover, print, waivers::WaiverFile},
    runner::faults,
    suite::{
        Suite,
        profile::Profile,
        requirements::Catalogue,
        sources,
        yaml::{self, Problem},
    },
};

#[derive(clap::Args)]
pub struct Args {
    /// Case folders, case files, contracts, profiles, faults, waivers and cover sheets, told apart by content [default: the built-in suite]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Check the cases against this profile's users, groups and settings; a profile among the paths does the same
    #[arg(long, value_name = "FILE")]
    profile: Option<PathBuf>,
    #[command(flatten)]
    settings: SettingArgs,
}

#[derive(PartialEq)]
enum InputKind {
    Cases,
    Cover,
    Profile,
    Faults,
    Table,
    Waivers,
}

impl Args {
    pub fn execute(self) -> Outcome {
        let mut files: Vec<_> = self.profile.iter().map(|path| (path.as_path(), InputKind::Profile)).collect();
        files.extend(self.paths.iter().map(|path| (path.as_path(), kind_of(path))));
        files.sort_by_key(|(_, kind)| *kind != InputKind::Profile);
        let suites: Vec<_> =
            files.iter().filter(|(_, kind)| *kind == InputKind::Cases).map(|(path, _)| *path).collect();
        let mut profile = Profile::reference();
        if files.iter().all(|(_, kind)| *kind != InputKind::Profile) {
            profile = self.settings.profile(None, &Default::default()).inspect(warn_of_conditions)?;
        }
        let mut exit = Exit::Passed;
        let mut tell = |name: &str, outcome: Result<String, Failure>| match outcome {
            Ok(summary) => print(&format!("{name}: {summary}\n")),
            Err(failure) => exit = failure.report(),
        };
        for (path, kind) in &files {
            let outcome = match kind {
                InputKind::Cases => summarise(Some(path), &profile),
                InputKind::Faults => summarise_faults(path, &profile).map_err(Failure::usage),
                InputKind::Table => summarise_table(path).map_err(Failure::usage),
                InputKind::Waivers => summarise_waivers(path, &suites, &profile),
                InputKind::Cover => summarise_cover(path).map_err(Failure::usage),
                InputKind::Profile => self.settings.profile(Some(path), &Default::default()).map(|loaded| {
                    warn_of_conditions(&loaded);
                    warn_of_groundless_claims(&loaded);
                    profile = loaded;
                    format!("a valid profile\n{}", declaration_text(&profile.declaration()).trim_end())
                }),
            };
            tell(&path.display().to_string(), outcome);
        }
        if files.iter().all(|(_, kind)| *kind == InputKind::Profile) {
            tell("the built-in suite", summarise(None, &profile));
        }
        Ok(exit)
    }
}

/// A file that cannot be read counts as a case, whose loader then says why.
fn kind_of(path: &Path) -> InputKind {
    let is_table = |ending: &std::ffi::OsStr| ["tsv", "csv"].iter().any(|table| ending.eq_ignore_ascii_case(table));
    if path.extension().is_some_and(is_table) {
        return InputKind::Table;
    }
    let Ok(file) = yaml::read(path) else { return InputKind::Cases };
    match [
        "waivers",
        "faults",
        "variations",
        "id",
        "fragment",
        "contract",
        "steps",
        "purpose",
        "given",
        "number",
        "customer",
        "laboratory",
        "authorised-by",
    ]
    .into_iter()
    .find(|key| file.get(key).is_some())
    {
        Some("waivers") => InputKind::Waivers,
        Some("faults" | "variations") => InputKind::Faults,
        Some("number" | "customer" | "laboratory" | "authorised-by") => InputKind::Cover,
        Some(_) => InputKind::Cases,
        None => InputKind::Profile,
    }
}

fn warn_of_conditions(profile: &Profile) {
    let warning = |departure: Departure| {
        let at = profile.place_of(&Vec::from_iter(departure.setting.split('.')));
        Problem::new(at, format!("{departure}; every report will say so"))
    };
    warn_of(&Vec::from_iter(Departure::of(profile).into_iter().map(warning)));
}

fn warn_of_groundless_claims(profile: &Profile) {
    for (base, claimed) in profile.declaration().groundless_claims() {
        let names = Vec::from_iter(claimed.iter().map(|feature| feature.name())).join(", ");
        let cause = format!("without {base} the device cannot have {names}, which reports would show as claimed");
        warn_of(&[Problem::new(profile.place_of(&["features", base.name()]), cause).hint("set each to false as well")]);
    }
}

/// Holds them against the built-in cases and those in `suites`. They may be for still others, so it only warns.
fn summarise_waivers(path: &Path, suites: &[&Path], profile: &Profile) -> Result<String, Failure> {
    let file = WaiverFile::read(path).map_err(Failure::usage)?;
    // A suite that does not load has its own turn.
    let suites = suites.iter().map(|path| Some(*path)).chain([None]).filter_map(|path| Suite::load(path, profile).ok());
    let (mut cases, mut rules) = (Vec::new(), Vec::new());
    for suite in suites {
        cases.extend(suite.cases.iter().map(|case| case.id.clone()));
        rules.extend(rules_of(&suite).into_iter().map(|rule| rule.id));
    }
    let unknown: Vec<_> = file.unknown_cases(&cases).into_iter().chain(file.check_rules(&rules).err()).collect();
    warn_of(&unknown);
    warn_of(&file.unrepeatable());
    warn_of(&file.lapsed(Day::of(jiff::Timestamp::now()), profile.device.firmware.as_deref()));
    Ok(match unknown.len() {
        0 => format!("{} waivers, valid", file.waivers.len()),
        count => format!(
            "{} waivers, valid, but with {} that `run` would refuse; if it is of your own cases, give those to `check` too",
            file.waivers.len(),
            counted(count, "unknown name")
        ),
    })
}

fn summarise_cover(path: &Path) -> Result<String, Problem> {
    Ok(match &Cover::read(path, None)?.gaps()[..] {
        [] => "a valid cover sheet".into(),
        gaps => format!("a cover sheet that still lacks {}", gaps.join(", ")),
    })
}

/// What they break is looked up by `selftest`, which knows the suite.
fn summarise_faults(path: &Path, profile: &Profile) -> Result<String, Problem> {
    let entries = faults::load(Some(path))?;
    for entry in &entries {
        warn_of(&entry.prepare(profile)?.warnings);
    }
    Ok(format!("{} faults and variations, valid", entries.len()))
}

fn summarise_table(path: &Path) -> Result<String, Problem> {
    let table = sources::read(path, path.parent().unwrap_or(path))?;
    Catalogue::with_tables([&table])?;
    let mut own = Catalogue::default();
    own.add(&table.path, &table.text)?;
    Ok(format!("{}, valid", counted(own.iter().len(), "requirement")))
}

fn summarise(path: Option<&Path>, profile: &Profile) -> Result<String, Failure> {
    let Suite { cases, contracts, .. } = load_suite(path, profile)?;
    let own_contracts = contracts.iter().filter(|contract| !contract.is_borrowed).count();
    let ruled_out = cases.iter().filter(|case| case.not_applicable.is_some()).count();
    match (cases.len(), path) {
        (0, _) if own_contracts > 0 => Ok(format!("{}, valid", counted(own_contracts, "contract"))),
        (0, Some(folder)) if folder.is_dir() => {
            Err(Failure::usage(format!("{}: there is no case in this folder", folder.display())))
        }
        (0, _) => Ok("a fragment, whose steps are checked with the cases that use it".into()),
        (1, _) if ruled_out == 0 => Ok("1 case, valid".into()),
        (count, _) if ruled_out == 0 => Ok(format!("{count} cases, valid")),
        (count, _) => Ok(format!("{count} valid, of which {ruled_out} not applicable to the profile")),
    }
}
