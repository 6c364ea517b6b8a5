//! A reader who does what a page says, in an empty folder, with only an installed program.
//!
//! | On the page | The reader |
//! |---|---|
//! | A `yaml` or `tsv` block that begins `# NAME` | Writes that file, and types the command of each `- run:` in it |
//! | A `yaml` block that begins `id:` | Runs that case |
//! | An `sh` block | Types each line |
//! | A `console` block | Types what follows `$ `, and finds each other line in the output |
//! | `# exits with N` after a command | Wants that status in place of 0 |

use std::collections::BTreeMap;
use std::fs;
use std::process::Command;

use regex_lite::{Captures, Regex};

use super::{Part, parts, text_of};
use crate::support::{Ran, Sim, copy, free_address, iwftest, lab::Lab, own_network, project, ran};

/// They stand in for the whole suite. One needs a radio, and one is failed by the fault that the pages use.
const FEW_CASES: [&str; 2] = ["alert-cancel/refused/own", "private-call/emergency/no-alert"];

pub struct Reader {
    pub folder: Lab,
    pub commands: usize,
    host: String,
    /// A free address for each one on loopback that the page names.
    addresses: BTreeMap<String, String>,
    environment: Vec<(String, String)>,
    devices: Vec<Sim>,
}

impl Reader {
    pub fn new() -> Self {
        let (folder, host) = (Lab::with(&[]), format!("{}.1", own_network()));
        Self { folder, commands: 0, host, addresses: BTreeMap::new(), environment: Vec::new(), devices: Vec::new() }
    }

    pub fn following(page: &str) -> Self {
        let mut reader = Self::new();
        parts(&text_of(page)).for_each(|part| reader.follow(&part));
        reader
    }

    pub fn follow(&mut self, part: &Part) {
        let Part::Code { language, text } = part else { return };
        let text = self.with_stand_ins(text);
        match *language {
            "yaml" if text.starts_with("id:") => {
                self.folder.write("example.yaml", &text);
                self.types("iwftest run --cases example.yaml");
            }
            "yaml" | "tsv" => {
                let (name, text) = text.strip_prefix("# ").expect("a file's name").split_once('\n').unwrap();
                self.folder.write(name, text);
                text.lines().filter_map(|line| line.trim().strip_prefix("- run: ")).for_each(|it| _ = self.types(it));
            }
            "sh" => text.lines().for_each(|line| _ = self.types(line)),
            "console" => {
                for session in text.strip_prefix("$ ").unwrap().split("\n$ ") {
                    let mut lines = session.lines();
                    let done = self.types(lines.next().unwrap());
                    lines.fold(done, |done, excerpt| done.says(excerpt));
                }
            }
            other => panic!("a reader does not know what to do with a block of `{other}`"),
        }
    }

    /// The page's dates of issue and expiry stay in the future.
    fn with_stand_ins(&mut self, text: &str) -> String {
        let text = Regex::new(r"(issued|until): \d{4}").unwrap().replace_all(text, "$1: 2999");
        let free = |found: &Captures| {
            assert_eq!(&found[1], "127.0.0.1", "a test must not be led to another host");
            while !self.addresses.contains_key(&found[0]) {
                let free = free_address(&self.host);
                if self.addresses.values().all(|taken| *taken != free) {
                    self.addresses.insert(found[0].to_owned(), free);
                }
            }
            self.addresses[&found[0]].clone()
        };
        Regex::new(r"(\d+\.\d+\.\d+\.\d+):\d+").unwrap().replace_all(&text, free).into_owned()
    }

    pub fn types(&mut self, line: &str) -> Ran {
        println!("$ {line}");
        self.commands += 1;
        let (command, comment) = line.split_once(" # ").unwrap_or((line, ""));
        let status = comment.strip_prefix("exits with ").map_or(0, |rest| rest[..1].parse().unwrap());
        self.execute(&Vec::from_iter(command.split_whitespace())).exits(status)
    }

    fn execute(&mut self, words: &[&str]) -> Ran {
        let silently = Ran { code: Some(0), stdout: String::new(), stderr: String::new() };
        match words {
            [command @ .., ">", file] => {
                let done = self.execute(command);
                self.folder.write(file, &done.stdout);
                done
            }
            ["iwftest", "sim", "--listen", address, more @ .., "&"] => {
                self.devices.push(Sim::of(self.program(), address, more));
                silently
            }
            ["iwftest", "init", file] => {
                let done = ran(self.program().args(["init", file]));
                self.name_a_device_in(file);
                done
            }
            ["iwftest", "run", options @ ..] if selects_all(options) => {
                ran(self.program().arg("run").args(FEW_CASES).args(options))
            }
            ["iwftest", arguments @ ..] => ran(self.program().args(arguments)),
            ["cargo", "run", rest @ ..] => {
                let (options, arguments) = rest.split_at(rest.iter().position(|word| *word == "--").unwrap());
                cargo_takes("run", options).exits(0);
                self.execute(&[&["iwftest"], &arguments[1..]].concat())
            }
            ["cargo", command @ ("test" | "install"), options @ ..] => cargo_takes(command, options),
            ["export", settings @ ..] => {
                let settings = settings.iter().map(|setting| setting.split_once('=').unwrap());
                self.environment.extend(settings.map(|(name, value)| (name.to_owned(), value.to_owned())));
                silently
            }
            ["cp", from, to] => {
                copy(&self.folder.path(from), &self.folder.path(to));
                silently
            }
            // The shell's latest job.
            ["kill", "$!"] => {
                self.devices.pop().expect("a job to end");
                silently
            }
            _ => panic!("a reader does not know the command {words:?}"),
        }
    }

    fn program(&self) -> Command {
        let mut program = iwftest();
        program.current_dir(self.folder.path(".")).envs(self.environment.iter().cloned());
        program
    }

    /// Edits a new profile as its comments say, for a `sim` as the reader's own device.
    fn name_a_device_in(&mut self, file: &str) {
        let device = Sim::start(&[]);
        let mut text = fs::read_to_string(self.folder.path(file)).unwrap();
        for (written, edited) in [
            (r#"#-  address: "192.0.2.10:5060""#, format!(r#"  address: "{}""#, device.sip)),
            ("0.0.0.0:5060", free_address(&self.host)),
        ] {
            assert!(text.contains(written), "no {written} in:\n{text}");
            text = text.replace(written, &edited);
        }
        self.folder.write(file, &text);
        self.devices.push(device);
    }
}

/// The pages put filters first.
fn selects_all(options: &[&str]) -> bool {
    options.first().is_none_or(|word| word.starts_with("--"))
        && !options.iter().any(|word| ["--cases", "--rerun-failed"].contains(word))
}

/// Nothing is built: cargo knows the options, and the project has what they name.
fn cargo_takes(command: &str, options: &[&str]) -> Ran {
    for pair in options.windows(2) {
        match pair {
            ["--profile", name] => assert!(text_of("Cargo.toml").contains(&format!("\n[profile.{name}]\n")), "{name}"),
            ["--path", path] => assert!(project(path).join("Cargo.toml").is_file(), "{path}"),
            _ => {}
        }
    }
    assert!(!options.contains(&"--locked") || project("Cargo.lock").is_file());
    ran(Command::new(env!("CARGO")).arg(command).args(options).arg("--help"))
}
