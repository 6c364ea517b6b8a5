//! The command that runs one case of a run again.

use super::run::Header;
use crate::{result::CaseResult, suite::profile::Profile};

/// The options of `run` that say what is tested and with which suite, and not which cases or how many at once.
const KEPT: [&str; 10] = [
    "--profile",
    "--device",
    "--listen",
    "--transport",
    "--timeout",
    "--set",
    "--cases",
    "--add-cases",
    "--fault",
    "--faults",
];
const WITHHELD: &str = "VALUE";

/// Those options among the program's arguments. A `--set` keeps its value only if the stored profile shows that too.
pub fn bench_options(arguments: impl IntoIterator<Item = String>, profile: &Profile) -> Vec<String> {
    let (shown, mask) = (serde_json::to_value(profile).unwrap_or_default(), profile.mask());
    let is_public = |key: &str, value: &str| {
        let key = key.trim();
        let setting = |section: &str| shown.pointer(&format!("{section}/{}", key.replace('.', "/")));
        let stored = ["", "/users", "/groups"].into_iter().find_map(setting).map(|it| it.to_string().to_lowercase());
        let is_stored = |word: &str| stored.as_ref().is_some_and(|stored| stored.contains(&word.to_lowercase()));
        let mut words = value.split(|c: char| c.is_whitespace() || "[]{},:'\"".contains(c));
        key == "features" || value == "~" || mask.text(value) == value && words.all(is_stored)
    };
    let (mut arguments, mut options) = (arguments.into_iter().take_while(|argument| argument != "--"), Vec::new());
    while let Some(argument) = arguments.next() {
        let (name, joined) = argument.split_once('=').map_or((&*argument, None), |(name, value)| (name, Some(value)));
        if KEPT.contains(&name)
            && let Some(value) = joined.map(str::to_owned).or_else(|| arguments.next())
        {
            let secret = value.split_once('=').filter(|(key, value)| name == "--set" && !is_public(key, value));
            options.extend([name.to_owned(), secret.map_or(value.clone(), |(key, _)| format!("{key}={WITHHELD}"))]);
        }
    }
    options
}

/// For a POSIX shell, in the folder where the run was started.
pub fn command_for(header: &Header, case: &CaseResult) -> String {
    let device = header.device_in(case);
    let guessed = || match (&device.fault, device.reference) {
        (Some(fault), _) => vec!["--fault".into(), fault.clone()],
        (None, true) => Vec::new(),
        (None, false) => vec!["--profile".into(), "PROFILE".into()],
    };
    let options = header.options.clone().unwrap_or_else(guessed);
    let words: Vec<_> = options.iter().map(String::as_str).chain(["--exact", &case.id]).map(for_shell).collect();
    format!("iwftest run {}", words.join(" "))
}

pub fn for_shell(word: &str) -> String {
    let is_plain = !word.is_empty() && word.chars().all(|c| c.is_ascii_alphanumeric() || "-_./:=@,+".contains(c));
    if is_plain { word.into() } else { format!("'{}'", word.replace('\'', r"'\''")) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        report::examples::{failing, run_of},
        suite::profile::Layers,
    };

    fn command(line: &str) -> String {
        let arguments: Vec<_> = line.split('|').map(str::to_owned).collect();
        let mut layers = Layers::default();
        arguments.windows(2).filter(|pair| pair[0] == "--set").for_each(|pair| layers.add_setting(&pair[1]).unwrap());
        let mut run = run_of(vec![failing("a/b")]);
        run.header.options = Some(bench_options(arguments, &layers.over(&Profile::default()).unwrap()));
        command_for(&run.header, &run.cases[0])
    }

    #[test]
    fn keeps_the_bench_and_the_suite_but_not_the_selection() {
        assert_eq!(
            command("iwftest|run|floor/|--profile|it's mine.yaml|--jobs|4|--timeout=1s|--out|o|--add-cases|$own"),
            r"iwftest run --profile 'it'\''s mine.yaml' --timeout 1s --add-cases '$own' --exact a/b"
        );
        assert_eq!(
            command("run|--set|fire.queueing=false|--set|features=all|--set|omit=[dave]"),
            "iwftest run --set fire.queueing=false --set features=all --set 'omit=[dave]' --exact a/b"
        );
    }

    #[test]
    fn a_secret_on_the_command_line_is_not_stored() {
        assert_eq!(
            command(
                "run|--set|lmr.url=http://127.0.0.1/lmr?key=k1|--set|lmr.token=ab|--set|clients.alice.password=alice"
            ),
            "iwftest run --set lmr.url=VALUE --set lmr.token=VALUE --set clients.alice.password=VALUE --exact a/b"
        );
    }

    #[test]
    fn a_run_of_the_first_release_leaves_the_profile_to_the_reader() {
        let run = run_of(vec![failing("a")]);
        assert_eq!(command_for(&run.header, &run.cases[0]), "iwftest run --profile PROFILE --exact a");
    }
}
