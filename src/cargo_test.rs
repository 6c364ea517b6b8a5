//! Each case as a test under `cargo test` and nextest.

use std::{
    path::{Path, PathBuf},
    process::ExitCode,
    sync::Arc,
};

use libtest_mimic::{Arguments, Completion, Failed, Trial};

use crate::{
    api::{Error, Run, Session},
    check::Severity,
    report::{Header, case_text, visible_line},
    result::Verdict,
    runner::{self, Target, never_interrupted},
    suite::{Suite, case::Case},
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
    /// `None` if no device is named.
    run: Option<Run>,
    cases: Option<PathBuf>,
}

struct TestSetup {
    session: Session,
    header: Header,
}

impl CargoTest {
    /// Tests the device that this profile describes.
    pub fn device(profile: impl Into<PathBuf>) -> Self {
        Self { run: Some(Run::device(profile)), cases: None }
    }

    /// Tests the device whose profile `IWFTEST_PROFILE` names. If that is not set, [`run`](Self::run) fails.
    pub fn from_env() -> Self {
        let profile = std::env::var_os(PROFILE_VARIABLE).filter(|path| !path.is_empty());
        Self { run: profile.map(Run::device), cases: None }
    }

    /// Falls back to the built-in reference IWF if no device is named. That tests the cases, and no product.
    pub fn or_reference(self) -> Self {
        Self { run: self.run.or_else(|| Some(Run::reference())), ..self }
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
                arguments.test_threads = match setup.session.target {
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
            Err(error) => {
                match error {
                    Error::Input { problems } => problems.iter().for_each(|problem| eprintln!("error: {problem}")),
                    other => eprintln!("error: {other}"),
                }
                ExitCode::from(EXIT_USAGE)
            }
        }
    }

    /// Only the cases whose ID contains `filter` are going to be listed or run.
    fn load(&self, filter: &str) -> Result<(Suite, TestSetup), Error> {
        let unnamed = || Error::input(format!("no device is named: set {PROFILE_VARIABLE} to its profile"));
        let run = self.cases.iter().fold(self.run.clone().ok_or_else(unnamed)?, Run::cases);
        let (session, mut suite) = run.open()?;
        session.warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));
        runner::rule_out_misfits(&mut suite, self.cases.as_deref(), &session.profile, |case| case.id.contains(filter));
        if suite.cases.is_empty() {
            return Err(Error::input("there is no case to run"));
        }
        let ids = suite.cases.iter().map(|case| case.id.clone()).collect();
        let header = Header::of(&session.profile, &session.target, &suite, ids);
        Ok((suite, TestSetup { session, header }))
    }
}

fn trial(case: Arc<Case>, setup: &Arc<TestSetup>) -> Trial {
    let is_reference = matches!(setup.session.target, Target::Reference { .. });
    let is_ignored = runner::obstacle(&case, &setup.session.profile, is_reference, &never_interrupted()).is_some();
    let setup = setup.clone();
    Trial::ignorable_test(case.id.clone(), move || setup.test(case)).with_ignored_flag(is_ignored)
}

impl TestSetup {
    fn test(&self, case: Arc<Case>) -> Result<Completion, Failed> {
        let header = Header { planned: vec![case.id.clone()], ..self.header.clone() };
        let out = std::env::var_os(OUT_VARIABLE).map(|out| Path::new(&out).join(case.id.replace('/', "+")));
        let performed = self.session.perform(vec![case], header, out.as_deref())?;
        performed.loss.map_or(Ok(()), Err)?;
        let result = performed.run.cases.first().ok_or_else(|| performed.run.cut_short.clone().unwrap_or_default())?;
        match result.verdict {
            Verdict::Pass => Ok(Completion::Completed),
            // nextest shows a test that ignores itself as passed.
            Verdict::NotApplicable | Verdict::NotRun if std::env::var_os("NEXTEST").is_none() => {
                Ok(Completion::ignored_with(result.reason.as_deref().unwrap_or_default()))
            }
            _ => Err(case_text(&self.header, result, Severity::Warning).into()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_reference_is_never_a_silent_fallback() {
        let unnamed = || CargoTest { run: None, cases: None };
        assert!(unnamed().load("").is_err_and(|cause| cause.to_string().contains(PROFILE_VARIABLE)));
        assert!(unnamed().or_reference().load("").is_ok_and(|(_, setup)| setup.header.device.reference));
        let without_address = tempfile::NamedTempFile::new().unwrap();
        let named = CargoTest::device(without_address.path()).or_reference();
        assert!(named.load("").is_err_and(|cause| cause.to_string().contains("device.address")));
    }
}
