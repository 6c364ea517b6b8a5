//! What a user asks for: a device, settings, and a choice of cases.

use std::path::{Path, PathBuf};
use std::{fmt, num::NonZeroUsize, sync::Arc};

use super::{Error, Problem, Results, Session, session::Performed};
use crate::report::{self, Gate, Header, Scope, counted};
use crate::result::Verdict;
use crate::runner::{self, Matching, ReferenceSetup, Repeat, Selected, Selection, Target, faults};
use crate::suite::profile::{Layers, Profile};
use crate::suite::yaml::{self, Position};
use crate::suite::{Suite, case::Case};

const PROFILE_TEXT: &str = "(profile text)";
const SETTER: &str = "Run::set";
/// What the program's main thread has.
const STACK_BYTES: usize = 8 << 20;

/// A run of cases against a device. Nothing is read or sent before [`execute`](Self::execute).
///
/// ```no_run
/// iwftest::Run::device("bench/profile.yaml")
///     .set("device.address", "127.0.0.1:5062")
///     .filter("alert-cancel/")
///     .execute()?
///     .assert_passed();
/// # Ok::<(), iwftest::Error>(())
/// ```
///
/// Relative paths count from the current folder, which under `cargo test` is the root of the package.
#[derive(Clone)]
#[must_use = "nothing is tested until `execute` is called"]
pub struct Run {
    subject: Subject,
    settings: Vec<(String, String)>,
    cases: Option<PathBuf>,
    added_cases: Vec<PathBuf>,
    selection: Selection,
    repeat: u32,
    jobs: Option<NonZeroUsize>,
    waivers: Option<PathBuf>,
    allows_not_run: bool,
    reports: Option<PathBuf>,
}

#[derive(Clone)]
enum Subject {
    ProfileFile(PathBuf),
    ProfileText(String),
    Reference { fault: Option<String> },
}

impl Run {
    /// Tests the device that the profile in this file describes. A profile never falls back to the reference IWF.
    pub fn device(profile: impl Into<PathBuf>) -> Self {
        Self::of(Subject::ProfileFile(profile.into()))
    }

    /// Like [`device`](Self::device), with the profile's YAML itself. It may be empty.
    pub fn device_from_text(profile: impl Into<String>) -> Self {
        Self::of(Subject::ProfileText(profile.into()))
    }

    /// Runs against the built-in reference IWF. That tests the cases, and no product.
    pub fn reference() -> Self {
        Self::of(Subject::Reference { fault: None })
    }

    /// Runs against the reference IWF with a built-in fault or variation, to see that a case catches it.
    pub fn reference_with_fault(name: impl Into<String>) -> Self {
        Self::of(Subject::Reference { fault: Some(name.into()) })
    }

    fn of(subject: Subject) -> Self {
        Self {
            subject,
            settings: Vec::new(),
            cases: None,
            added_cases: Vec::new(),
            selection: Selection::default(),
            repeat: 1,
            jobs: None,
            waivers: None,
            allows_not_run: false,
            reports: None,
        }
    }

    /// Gives any setting of the profile this value, as `--set` does. The key has dots, as in `device.address`.
    pub fn set(mut self, key: impl Into<String>, value: impl fmt::Display) -> Self {
        self.settings.push((key.into(), value.to_string()));
        self
    }

    /// Takes the cases in this folder or file, in place of the built-in ones.
    pub fn cases(self, path: impl Into<PathBuf>) -> Self {
        Self { cases: Some(path.into()), ..self }
    }

    /// Takes the cases in this folder or file as well.
    pub fn add_cases(mut self, path: impl Into<PathBuf>) -> Self {
        self.added_cases.push(path.into());
        self
    }

    /// Chooses the cases whose ID contains this, besides any already chosen. It is an error if there is none.
    pub fn filter(mut self, part_of_id: impl Into<String>) -> Self {
        self.selection.filters.push(part_of_id.into());
        self
    }

    /// Leaves out the cases whose ID contains this. It is an error if there is none.
    pub fn skip(mut self, part_of_id: impl Into<String>) -> Self {
        self.selection.skips.push(part_of_id.into());
        self
    }

    /// Takes each [`filter`](Self::filter) and [`skip`](Self::skip) as a whole ID. That of a matrix stands for all of
    /// its variants.
    pub fn exact(mut self) -> Self {
        self.selection.matching = Matching::Exact;
        self
    }

    /// Keeps only the cases that prove a requirement under this specification, clause or ID, such as `29.380/6.4`, or
    /// under another that is given so.
    pub fn requirement(mut self, prefix: impl Into<String>) -> Self {
        self.selection.requirements.push(prefix.into());
        self
    }

    /// Runs each case this many times, from 1 to 1,000. The worst attempt gives the verdict.
    pub fn repeat(self, times: u32) -> Self {
        Self { repeat: times, ..self }
    }

    /// Runs up to this many cases at once. A device gets one by default, and needs `pool.size` for more.
    pub fn jobs(self, jobs: usize) -> Self {
        Self { jobs: NonZeroUsize::new(jobs.max(1)), ..self }
    }

    /// Takes the known failures in this file, which then do not fail the run.
    pub fn waivers(self, file: impl Into<PathBuf>) -> Self {
        Self { waivers: Some(file.into()), ..self }
    }

    /// Lets the run pass although some cases cannot run, as for want of LMR control. One still has to.
    pub fn allow_not_run(self) -> Self {
        Self { allows_not_run: true, ..self }
    }

    /// Writes the usual reports into a new folder under this one, which [`Results::reports`] names.
    pub fn reports(self, parent: impl Into<PathBuf>) -> Self {
        Self { reports: Some(parent.into()), ..self }
    }

    /// Runs the chosen cases, or all if none was chosen. Runs at one address take turns, across processes too.
    ///
    /// This blocks, and may be called within an async runtime. If the device is a task of that runtime, call it through
    /// something like `tokio::task::spawn_blocking`, or the device cannot answer.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] if a file, a setting or the choice of cases is wrong, and [`Error::Bench`] if the run was cut
    /// short or its reports could not be written.
    pub fn execute(&self) -> Result<Results, Error> {
        // The caller's thread may be driving a runtime, within which no other can be started.
        std::thread::scope(|scope| {
            let thread = std::thread::Builder::new().name("iwftest".into()).stack_size(STACK_BYTES);
            let started = thread.spawn_scoped(scope, || self.execute_here());
            let running = started.map_err(|error| Error::bench(format!("cannot start a thread: {error}"), None))?;
            running.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })
    }

    fn execute_here(&self) -> Result<Results, Error> {
        let (session, mut suite) = self.open()?;
        let Selected { cases, left_out } =
            self.selection.apply(&mut suite, self.cases.as_deref(), &session.profile).map_err(Error::input)?;
        let ids = |cases: &[Arc<Case>]| Vec::from_iter(cases.iter().map(|case| case.id.clone()));
        let header = Header::of(&session.profile, &session.target, &suite, ids(&cases));
        let gate = Gate::read(self.waivers.as_deref(), false, &ids(&suite.cases), &header.rules);
        let scopes = vec![Scope::of(&suite, self.selection.clone(), left_out, session.repeat)];
        let header = Header { scopes, gate: gate.map_err(Error::of_problems)?, ..header };
        let out = self.reports.as_deref().map(|parent| report::new_folder(parent, header.started)).transpose();
        self.conclude(session.perform(cases, header, out.map_err(Error::of_storing)?.as_deref())?)
    }

    fn conclude(&self, performed: Performed) -> Result<Results, Error> {
        if let Some(cause) = performed.run.cut_short.clone().or(performed.loss.as_ref().map(ToString::to_string)) {
            return Err(Error::bench(&cause, Some(Results::of(performed, Some("the reports are not whole".into())))));
        }
        let not_run = if self.allows_not_run { 0 } else { performed.run.count(Verdict::NotRun) };
        let objection =
            || format!("{} could not run, which only `Run::allow_not_run` accepts", counted(not_run, "case"));
        Ok(Results::of(performed, (not_run > 0).then(objection)))
    }

    /// Reads the profile and the whole suite.
    pub(crate) fn open(&self) -> Result<(Session, Suite), Error> {
        let repeat = Repeat::new(self.repeat).map_err(Error::input)?;
        let profile = self.profile().map_err(Error::of_problems)?;
        let mut warnings = Vec::new();
        let mut warn = |more: &[yaml::Problem]| warnings.extend(more.iter().map(Problem::of));
        warn(profile.warnings());
        let (profile, target) = self.target(profile, &mut warn).map_err(Error::of_problems)?;
        let suite = runner::load_suites(self.cases.as_deref(), &self.added_cases, &profile, &mut warn);
        let (jobs, shortfall) = target.jobs(&profile, self.jobs);
        warnings.extend(shortfall.map(Problem::nowhere));
        Ok((Session { profile: Arc::new(profile), target, jobs, repeat, warnings }, suite.map_err(Error::of_problems)?))
    }

    fn profile(&self) -> Result<Profile, yaml::Problem> {
        let mut layers = Layers::default();
        let lower = match &self.subject {
            Subject::ProfileFile(path) => layers.add_file(path).map(|()| Profile::default()),
            Subject::ProfileText(text) => layers.add_text(PROFILE_TEXT, text).map(|()| Profile::default()),
            Subject::Reference { .. } => Ok(Profile::reference()),
        }?;
        self.settings.iter().try_for_each(|(key, value)| layers.add_value(SETTER, key, value))?;
        layers.over(&lower)
    }

    /// With the profile for the harness, which a fault may change.
    fn target(
        &self,
        profile: Profile,
        warn: &mut dyn FnMut(&[yaml::Problem]),
    ) -> Result<(Profile, Target), yaml::Problem> {
        let (profile, setup) = match (&self.subject, profile.device.address.clone()) {
            (Subject::Reference { .. }, Some(_)) => {
                let at = profile.place_of(&["device", "address"]);
                return Err(yaml::Problem::new(at, "the reference IWF takes no address")
                    .hint("`Run::device` and `Run::device_from_text` test a device"));
            }
            (_, Some(address)) => return Ok((profile, Target::Device(address))),
            (Subject::ProfileFile(path), None) => return Err(no_device(path)),
            (Subject::ProfileText(_), None) => return Err(no_device(PROFILE_TEXT.as_ref())),
            (Subject::Reference { fault: None }, None) => (profile.clone(), ReferenceSetup::plain(&profile)),
            (Subject::Reference { fault: Some(name) }, None) => {
                let at = Position::whole_file("Run::reference_with_fault");
                let deviation = faults::named(name, &at, None, &profile)?;
                warn(&deviation.warnings);
                (deviation.harness.unwrap_or(profile), deviation.setup)
            }
        };
        let target = Target::reference(setup, &profile, self.jobs);
        Ok((profile, target))
    }
}

fn no_device(profile: &Path) -> yaml::Problem {
    let at = Position::whole_file(&profile.display().to_string());
    yaml::Problem::new(&at, "the profile names no device").hint("set `device.address`")
}

/// A profile's text and the values of settings may be secrets.
impl fmt::Debug for Run {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut shown = f.debug_struct("Run");
        match &self.subject {
            Subject::ProfileFile(path) => shown.field("profile", path),
            Subject::ProfileText(_) => shown.field("profile", &PROFILE_TEXT),
            Subject::Reference { fault } => shown.field("reference_with_fault", fault),
        };
        shown.field("cases", &self.cases).field("selection", &self.selection).finish_non_exhaustive()
    }
}
