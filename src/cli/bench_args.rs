//! The options that say what is tested.

use std::path::{Path, PathBuf};

use super::exit::Failure;
use crate::{
    population::Period,
    report::tell,
    runner,
    stack::Transport,
    suite::{
        Suite,
        case::Case,
        profile::{HostPort, Layers, Overrides, Profile},
        yaml::{Node, Position, Problem, Value},
    },
};

#[derive(clap::Args)]
#[command(next_help_heading = "Device and bench")]
pub struct BenchArgs {
    /// The device's profile; `iwftest init` writes one
    #[arg(long, value_name = "FILE")]
    pub profile: Option<PathBuf>,
    /// Where the device takes SIP
    #[arg(long, value_name = "HOST:PORT")]
    pub device: Option<HostPort>,
    /// Where the harness takes SIP
    #[arg(long, value_name = "HOST:PORT")]
    listen: Option<HostPort>,
    /// What carries SIP
    #[arg(long, value_name = "udp|tcp|tls")]
    transport: Option<Transport>,
    /// The default wait for a message, such as 500ms
    #[arg(long, value_name = "DURATION")]
    timeout: Option<Period>,
    #[command(flatten)]
    settings: SettingArgs,
}

#[derive(clap::Args)]
pub struct SettingArgs {
    /// Give any setting of the profile this value, such as device.firmware=4.2
    #[arg(long = "set", value_name = "KEY=VALUE")]
    settings: Vec<String>,
}

impl SettingArgs {
    /// The file and what it extends, then these settings, then the flags.
    fn layers(&self, file: Option<&Path>, flags: &Overrides) -> Result<Layers, Failure> {
        let mut layers = Layers::default();
        file.map_or(Ok(()), |file| layers.add_file(file)).map_err(Failure::usage)?;
        self.settings.iter().try_for_each(|setting| layers.add_setting(setting)).map_err(Failure::usage)?;
        layers.add_flags(flags);
        Ok(layers)
    }

    /// Without a file, the settings lie over the reference's own profile.
    pub fn profile(&self, file: Option<&Path>, flags: &Overrides) -> Result<Profile, Failure> {
        let layers = self.layers(file, flags)?;
        let lower = if file.is_some() || layers.names_device() { Profile::default() } else { Profile::reference() };
        layers.over(&lower).inspect(|profile| warn_of(profile.warnings())).map_err(Failure::usage)
    }

    pub fn is_empty(&self) -> bool {
        self.settings.is_empty()
    }
}

impl BenchArgs {
    /// Whether these options leave the reference IWF as the device.
    pub fn is_reference(&self) -> bool {
        let sets_device = || self.settings.layers(None, &Overrides::default()).is_ok_and(|it| it.names_device());
        self.profile.is_none() && self.device.is_none() && !sets_device()
    }

    /// The profile with the flags laid over it.
    pub fn profile(&self) -> Result<Profile, Failure> {
        let flags = Overrides {
            device: self.device.clone(),
            listen: self.listen.clone(),
            transport: self.transport,
            timeout: self.timeout,
        };
        self.settings.profile(self.profile.as_deref(), &flags)
    }

    /// Why a case will not run on this bench.
    pub fn obstacle(&self, case: &Case, profile: &Profile) -> Option<String> {
        runner::obstacle(case, profile, self.is_reference(), &runner::never_interrupted())?.reason
    }

    /// `None` for the reference IWF. A profile never falls back to it.
    pub fn device(&self, profile: &Profile) -> Result<Option<HostPort>, Failure> {
        match (&profile.device.address, &self.profile) {
            (None, Some(path)) => Err(Failure::usage(format!(
                "{}: the profile names no device\n  hint: set `device.address`, or give --device",
                path.display()
            ))),
            (address, _) => Ok(address.clone()),
        }
    }
}

/// Says what a file probably does not mean.
pub fn warn_of(warnings: &[Problem]) {
    warnings.iter().for_each(|warning| tell(&format!("warning: {warning}\n")));
}

pub fn load_suite(path: Option<&Path>, profile: &Profile) -> Result<Suite, Failure> {
    load_suites(path, &[], profile)
}

pub fn load_suites(first: Option<&Path>, added: &[PathBuf], profile: &Profile) -> Result<Suite, Failure> {
    runner::load_suites(first, added, profile, &mut warn_of).map_err(Failure::usage)
}

#[derive(clap::Args)]
pub struct PoolArgs {
    /// The number of copies of every user and group, in place of the profile's `pool.size`
    #[arg(long, value_name = "N")]
    pool: Option<u32>,
}

impl PoolArgs {
    pub fn of(size: u32) -> Self {
        Self { pool: Some(size) }
    }

    pub fn apply(&self, profile: Profile) -> Result<Profile, Failure> {
        let Some(size) = self.pool else { return Ok(profile) };
        let value = Node { at: Position::whole_file("--pool"), value: Value::Text(size.to_string()) };
        profile.with_setting("pool.size", &value).map_err(Failure::usage)
    }
}
