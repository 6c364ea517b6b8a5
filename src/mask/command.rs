//! A program of the user's, any of whose arguments may be a secret.

use std::path::Path;

use serde::Serializer;

use super::{HIDDEN, LONG_PIECE, Mask, is_secret_name, places};

const SCRIPTS: [&str; 8] = ["py", "sh", "js", "mjs", "rb", "pl", "ps1", "jar"];
const SECRET_OPTIONS: [&str; 6] = ["key", "pass", "pwd", "auth", "licence", "license"];
const SHORTEST_SUSPECT: usize = 6;

/// For `serialize_with`: the program, a script and the names of options, and no other argument.
pub fn without_values<S: Serializer>(command: &[String], serializer: S) -> Result<S::Ok, S::Error> {
    let arguments = command.iter().skip(1).map(|argument| match argument.split_once('=') {
        _ if is_option(argument) || is_script(argument) => argument.clone(),
        Some((option, _)) if is_option(option) => format!("{option}={HIDDEN}"),
        _ if matches!(argument.as_str(), "{reference}" | "{degraded}") => argument.clone(),
        _ => HIDDEN.to_owned(),
    });
    serializer.collect_seq(command.first().map(|program| program_name(program)).into_iter().chain(arguments))
}

/// Only its first word, since a whole command line may have been written in its place.
pub fn program_name(program: &str) -> String {
    match program.find([' ', '\t', '\n', '=']) {
        Some(end) => format!("{} ...", &program[..end]),
        None => program.to_owned(),
    }
}

impl Mask {
    /// The values that the command line itself calls secret, as with `--token`.
    pub fn add_named_in(&mut self, command: &[String]) {
        for argument in command {
            self.add_placed_in(argument);
        }
        let is_secret_option = |word: &str| {
            let name = word.trim_start_matches('-');
            word.starts_with('-') && (is_secret_name(name) || SECRET_OPTIONS.contains(&name))
        };
        // A shell's script is one argument.
        let words: Vec<_> = command.iter().flat_map(|argument| argument.split_whitespace()).collect();
        for list in [words, command.iter().map(String::as_str).collect()] {
            for [_, value] in
                list.array_windows().filter(|[option, value]| is_secret_option(option) && !is_option(value))
            {
                self.add(value.trim_matches(['"', '\'', ';']));
            }
        }
    }

    pub fn add_placed_in(&mut self, text: &str) {
        places::secrets_in(text.as_bytes()).into_iter().for_each(|place| self.add(&text.as_bytes()[place]));
    }

    /// For what the program itself says: each argument that could be a secret, and those in its environment.
    pub fn of_program(command: &[String], folder: &Path) -> Self {
        let mut mask = Self::default();
        mask.add_named_in(command);
        for argument in command.iter().skip(1).filter(|argument| !is_option(argument) && !is_script(argument)) {
            let value = argument.split_once('=').filter(|(name, _)| is_option(name)).map_or(&**argument, |pair| pair.1);
            if !value.contains(char::is_whitespace) && !folder.join(value).exists() {
                mask.suspect(value);
                value.split_once(':').inspect(|(_, password)| mask.suspect(password));
            }
        }
        for (name, value) in std::env::vars_os() {
            let name = name.to_string_lossy().to_lowercase();
            if is_secret_name(&name) || ["_key", "_pass", "_spk"].iter().any(|ending| name.ends_with(ending)) {
                mask.suspect(&value.to_string_lossy());
            }
        }
        mask
    }

    /// Adds what may be a secret, unless it looks like a word or an address.
    pub fn suspect(&mut self, value: &str) {
        let is_word = value.len() < LONG_PIECE && value.bytes().all(|byte| byte.is_ascii_lowercase());
        let is_address =
            value.contains('.') && value.bytes().all(|byte| byte.is_ascii_digit() || b".:".contains(&byte));
        if value.len() >= SHORTEST_SUSPECT && !is_word && !is_address {
            self.add(value);
        }
    }
}

/// `-pSECRET` is none.
fn is_option(argument: &str) -> bool {
    match argument.strip_prefix("--") {
        Some(name) => name.bytes().all(|byte| byte.is_ascii_lowercase() || b"-_".contains(&byte)),
        None => argument.starts_with('-') && argument.len() == 2,
    }
}

fn is_script(argument: &str) -> bool {
    let is_path = argument.chars().all(|character| character.is_alphanumeric() || "-_./\\".contains(character));
    is_path && argument.rsplit_once('.').is_some_and(|(_, ending)| SCRIPTS.contains(&ending))
}
