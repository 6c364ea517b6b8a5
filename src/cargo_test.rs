//! Each case as a test under `cargo test` and nextest.

use std::{
    fs::File,
    path::{Path, PathBuf},
    process::ExitCode,
    sync::Arc,
};

use libtest_mimic::{Arguments, Completion, Failed, Trial};

use crate::{
    check::Severity,
    report::{Header, Recorder, case_text, visible, visible_line},
    result::Verdict,
    runner::{self, ReferenceSetup, Target, never_interrupted},
    suite::{Problems, Suite, case::Case, profile::Profile, yaml::Problem},
};

const PROFILE_VARIABLE: &str = "IWFTEST_PROFILE";
const OUT_VARIABLE: &str = "IWFTEST_OUT";
const EXIT_USAGE: u8 = 2;

/// The `main` of a test target with `harness = false`.
///
/// ```no_run
/// fn main() -> std::process::ExitCode {
///     iwftest::CargoTest::device("bench/profile.yaml").run()
/// }
/// ```
///
/// A case that fails, is inconclusive or meets a broken bench fails its test. One that is not applicable or cannot run
/// is ignored. If `IWFTEST_OUT` names a folder, each test writes its reports to a folder of its own in it.
#[derive(Debug)]
pub struct CargoTest {
    device: NamedDevice,
    cases: Option<PathBuf>,
}

#[derive(Debug)]
enum NamedDevice {
    Profile(PathBuf),
    Reference,
    Missing,
}

#[derive(Debug, thiserror::Error)]
enum ChoiceError {
    #[error("no device is named: set {PROFILE_VARIABLE} to its profile")]
    NoDevice,
    #[error(transparent)]
    Profile(#[from] Problem),
    #[error("{}: set `device.address`", .profile.display())]
    NoAddress { profile: PathBuf },
    #[error("{0}")]
    Cases(Problems),
    #[error("there is no case to run")]
    NoCase,
}

struct TestSetup {
    profile: Arc<Profile>,
    target: Target,
    header: Header,
}

impl CargoTest {
    /// Tests the device that this profile describes.
    pub fn device(profile: impl Into<PathBuf>) -> Self {
        Self { device: NamedDevice::Profile(profile.into()), cases: None }
    }

    /// Tests the device whose profile `IWFTEST_PROFILE` names. If that is not set, [`run`](Self::run) fails.
    pub fn from_env() -> Self {
        let profile = std::env::var_os(PROFILE_VARIABLE).filter(|path| !path.is_empty());
        profile.map_or(Self { device: NamedDevice::Missing, cases: None }, Self::device)
    }

    /// Falls back to the built-in reference IWF if no device is named. That tests the cases, and no product.
    pub fn or_reference(mut self) -> Self {
        if matches!(self.device, NamedDevice::Missing) {
            self.device = NamedDevice::Reference;
        }
        self
    }

    /// Runs the cases in this folder in place of the built-in ones.
    pub fn cases(self, folder: impl Into<PathBuf>) -> Self {
        Self { cases: Some(folder.into()), ..self }
    }

    /// Lists or runs the tests, as the process's arguments say.
    pub fn run(self) -> ExitCode {
        let mut arguments = Arguments::from_args();
        match self.load(arguments.filter.as_deref().unwrap_or_default()) {
            Ok((suite, setup)) => {
                arguments.test_threads = match setup.target {
                    Target::Device(_) => Some(1),
                    Target::Reference { .. } => arguments.test_threads.or(Some(runner::DEFAULT_JOBS / 2)),
                };
                if !arguments.list {
                    eprintln!("Device under test: {}", visible_line(&setup.header.device.title()));
                }
                let setup = Arc::new(setup);
                libtest_mimic::run(&arguments, suite.cases.into_iter().map(|case| trial(case, &setup)).collect())
                    .exit_code()
            }
            Err(cause) => {
                eprintln!("error: {}", visible(cause.to_string()));
                ExitCode::from(EXIT_USAGE)
            }
        }
    }

    /// Only the cases whose ID contains `filter` are going to be listed or run.
    fn load(&self, filter: &str) -> Result<(Suite, TestSetup), ChoiceError> {
        let (profile, target) = match &self.device {
            NamedDevice::Missing => return Err(ChoiceError::NoDevice),
            NamedDevice::Reference => {
                let profile = Profile::reference();
                let reference = Box::new(ReferenceSetup::plain(&profile));
                (profile, Target::Reference { setup: reference, jobs: 1 })
            }
            NamedDevice::Profile(path) => {
                let profile = Profile::load(path)?;
                let address = profile.device.address.clone();
                (profile, Target::Device(address.ok_or_else(|| ChoiceError::NoAddress { profile: path.clone() })?))
            }
        };
        let mut suite = Suite::load(self.cases.as_deref(), &profile).map_err(ChoiceError::Cases)?;
        for warning in profile.warnings().iter().chain(&suite.warnings) {
            eprintln!("warning: {}", visible(warning.to_string()));
        }
        crate::monitor::check_rules_off(&profile, &suite).map_err(|problem| ChoiceError::Cases(problem.into()))?;
        runner::rule_out_misfits(&mut suite, self.cases.as_deref(), &profile, |case| case.id.contains(filter));
        if suite.cases.is_empty() {
            return Err(ChoiceError::NoCase);
        }
        let header = Header::of(&profile, &target, &suite, suite.cases.iter().map(|case| case.id.clone()).collect());
        Ok((suite, TestSetup { profile: Arc::new(profile), target, header }))
    }
}

fn trial(case: Arc<Case>, setup: &Arc<TestSetup>) -> Trial {
    let is_reference = matches!(setup.target, Target::Reference { .. });
    let is_ignored = runner::obstacle(&case, &setup.profile, is_reference, &never_interrupted()).is_some();
    let setup = setup.clone();
    Trial::ignorable_test(case.id.clone(), move || setup.test(case)).with_ignored_flag(is_ignored)
}

impl TestSetup {
    fn test(&self, case: Arc<Case>) -> Result<Completion, Failed> {
        let _turn = self.await_turn().map_err(|error| format!("cannot take the lock on the device: {error}"))?;
        let header = Header { planned: vec![case.id.clone()], ..self.header.clone() };
        let out = std::env::var_os(OUT_VARIABLE).map(|out| Path::new(&out).join(case.id.replace('/', "+")));
        let recorder = out.map(|out| Recorder::create(Some(&out), header)).transpose()?;
        let mut finished = None;
        let cut_short =
            runner::run(&[case], &self.profile, &self.target, &never_interrupted(), |result| finished = Some(result))
                .map(|cause| cause.to_string());
        let result = finished.ok_or_else(|| cut_short.clone().unwrap_or_default())?;
        let outcome = match result.verdict {
            Verdict::Pass => Ok(Completion::Completed),
            // nextest shows a test that ignores itself as passed.
            Verdict::NotApplicable | Verdict::NotRun if std::env::var_os("NEXTEST").is_none() => {
                Ok(Completion::ignored_with(result.reason.as_deref().unwrap_or_default()))
            }
            _ => Err(case_text(&self.header, &result, Severity::Warning).into()),
        };
        if let Some(mut recorder) = recorder {
            let errors = recorder.record(result);
            recorder.finish(cut_short).1?;
            errors.into_iter().next().map_or(Ok(()), Err)?;
        }
        outcome
    }

    /// nextest runs tests in processes of their own, side by side, but a device takes one case at a time.
    fn await_turn(&self) -> std::io::Result<Option<File>> {
        let Target::Device(address) = &self.target else { return Ok(None) };
        let name: String =
            address.to_string().chars().map(|c| if c.is_ascii_alphanumeric() { c } else { '-' }).collect();
        let path = std::env::temp_dir().join(format!("iwftest-{name}.lock"));
        let file = File::open(&path).or_else(|_| File::options().append(true).create(true).open(&path))?;
        file.lock()?;
        Ok(Some(file))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_reference_is_never_a_silent_fallback() {
        let unnamed = || CargoTest { device: NamedDevice::Missing, cases: None };
        assert!(unnamed().load("").is_err_and(|cause| cause.to_string().contains(PROFILE_VARIABLE)));
        assert!(unnamed().or_reference().load("").is_ok_and(|(_, setup)| setup.header.device.reference));
        let without_address = tempfile::NamedTempFile::new().unwrap();
        let named = CargoTest::device(without_address.path()).or_reference();
        assert!(named.load("").is_err_and(|cause| cause.to_string().contains("device.address")));
    }
}
