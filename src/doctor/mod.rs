//! Tests the bench, and says what to fix. Nothing here judges conformance.

mod affiliations;
mod harness;
mod leftovers;
mod media_keys;
mod media_plane;
mod parties;
mod radio_side;

use std::fmt;
use std::sync::Arc;

use self::media_keys::Subject;
use crate::check::Reading;
use crate::engine::{Interrupt, Line, Policy, Probe, Rig, Scene, probe, run_case};
use crate::event::refusal_text;
use crate::net::Network;
use crate::reference::Reference;
use crate::report::visible_line;
use crate::result::CaseResult;
use crate::runner::bench::{Bench, Sign, Way, received};
use crate::runner::{SetupError, never_interrupted, reference_config};
use crate::suite::case::{Case, Field};
use crate::suite::cast::Cast;
use crate::suite::profile::{HostPort, Profile};
use crate::suite::{Problems, Suite};
use crate::wire::sip::Message;

const REQUEST: &str = include_str!("../../fixtures/doctor.yaml");

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Health {
    Good,
    /// Cases will run, but fewer or less surely than they could.
    Doubtful,
    Broken,
}

pub struct Diagnosis {
    pub health: Health,
    topic: &'static str,
    seen: String,
    remedy: &'static str,
}

/// The examination itself cannot be made.
#[derive(Debug, thiserror::Error)]
pub enum DoctorError {
    #[error(transparent)]
    Reference(#[from] SetupError),
    #[error("{0}")]
    Requests(Problems),
}

struct Doctor<'a> {
    profile: Arc<Profile>,
    /// Those that the bench is for.
    cases: &'a [Arc<Case>],
    tell: &'a mut dyn FnMut(Diagnosis),
    interrupt: Interrupt,
    is_broken: bool,
}

/// The exchanges that the device has to be provisioned for, besides the soundings. It asks a partner only if the
/// cases need one.
pub fn questions(profile: &Profile) -> Vec<Arc<Case>> {
    let request = Suite::of_text("doctor.yaml", REQUEST, profile).ok().and_then(|suite| suite.cases.into_iter().next());
    let calls = Subject::all_in(profile).into_iter().filter_map(|subject| subject.call(profile).ok()?);
    request.into_iter().chain(calls).collect()
}

/// Examines the bench of `device`, or without one that of the reference IWF, and tells each result as it comes.
pub async fn examine(
    mut profile: Profile,
    cases: &[Arc<Case>],
    device: Option<HostPort>,
    interrupt: Interrupt,
    tell: &mut dyn FnMut(Diagnosis),
) -> Result<(), DoctorError> {
    let (device, reference) = match device {
        Some(device) => (device, None),
        None => {
            let reference = Reference::start(reference_config(&profile)?).map_err(SetupError::from)?;
            profile.lmr.url = Some(reference.lmr_url());
            (reference.sip_address().into(), Some(reference))
        }
    };
    Doctor { profile: Arc::new(profile), cases, tell, interrupt, is_broken: false }
        .examine(&device, reference.is_some())
        .await
}

impl Doctor<'_> {
    fn good(&mut self, topic: &'static str, seen: impl ToString) {
        self.note(Health::Good, topic, seen, "");
    }

    fn note(&mut self, health: Health, topic: &'static str, seen: impl ToString, remedy: &'static str) {
        self.is_broken |= health == Health::Broken;
        (self.tell)(Diagnosis {
            health,
            topic,
            seen: self.profile.mask().text(&seen.to_string()).into_owned(),
            remedy,
        });
    }

    /// It counts only between exchanges, which are short, so that each of them cleans up.
    fn is_interrupted(&self) -> bool {
        *self.interrupt.borrow()
    }

    fn goes_on(&self) -> bool {
        !self.is_broken && !self.is_interrupted()
    }

    async fn examine(&mut self, device: &HostPort, is_reference: bool) -> Result<(), DoctorError> {
        self.settings();
        self.written_media_keys();
        match Rig::open(self.profile.clone(), device, Network::System).await {
            Ok((rig, mut line)) => {
                self.ports(&rig, is_reference);
                if self.reachability(&rig, &mut line).await {
                    self.identities_and_keys(&rig, &mut line).await?;
                }
                self.state_and_calls(&rig, &mut line).await?;
            }
            Err(error) => {
                self.note(Health::Broken, "harness", error, "mend that setting, or stop whatever holds the port")
            }
        }
        if !self.is_interrupted() {
            self.radio_side().await;
        }
        Ok(())
    }

    /// What only looks comes first, since the soundings would end a call or alert that is left over.
    async fn state_and_calls(&mut self, rig: &Rig, line: &mut Line) -> Result<(), DoctorError> {
        if self.goes_on() {
            self.leftovers_on_radio_side(rig).await;
        }
        if !self.goes_on() {
            return Ok(());
        }
        let census = self.members(rig, line).await?;
        if self.goes_on() {
            self.calls_that_go_on(&census.newcomers, (rig, line)).await?;
        }
        if self.goes_on() {
            self.way_back(rig, line).await;
            self.floor_control(rig, line).await?;
            self.media_keys(rig, line).await?;
            self.restore(&census.affiliated, rig, line).await?;
        }
        Ok(())
    }

    /// Runs steps that are given as YAML.
    async fn play(
        &self,
        steps: impl Iterator<Item = String>,
        (rig, line): (&Rig, &mut Line),
    ) -> Result<CaseResult, DoctorError> {
        let text = format!("{{ id: doctor, purpose: A question., steps: [{}] }}", steps.collect::<Vec<_>>().join(", "));
        let suite = Suite::of_text("doctor.yaml", &text, &self.profile).map_err(DoctorError::Requests)?;
        let cast = Cast::new(self.profile.population.clone());
        let scene = Scene { case: &suite.cases[0], cast: &cast, wiring: &rig.wiring, policy: &Policy::default() };
        Ok(run_case(&scene, rig, line, &never_interrupted()).await)
    }

    /// Whether it is worth asking the device more.
    async fn reachability(&mut self, rig: &Rig, line: &mut Line) -> bool {
        let (hop, patience) = (rig.wiring.first_hop, rig.wiring.profile.timers.message);
        let answer = probe(rig, line, patience.into()).await;
        match &answer {
            Probe::Answered => self.good("device", format!("answers OPTIONS at {hop}")),
            Probe::Silent => {
                // Some devices ignore OPTIONS, and then the next request decides.
                let has_next =
                    self.requests().is_ok_and(|suite| suite.cases.iter().any(|case| case.not_applicable.is_none()));
                let seen = format!("does not answer OPTIONS at {hop} within {patience}");
                let remedy = "check the address, the transport and the firewall, in both directions";
                self.note(if has_next { Health::Doubtful } else { Health::Broken }, "device", seen, remedy);
            }
            Probe::Unreachable(cause) => {
                let remedy =
                    "check that it runs, and check `device.address`, `device.transport` and any `tls` settings";
                self.note(Health::Broken, "device", format!("cannot be reached at {hop}: {cause}"), remedy);
            }
        }
        !matches!(answer, Probe::Unreachable(_))
    }

    fn requests(&self) -> Result<Suite, Problems> {
        Suite::of_text("doctor.yaml", REQUEST, &self.profile)
    }

    async fn identities_and_keys(&mut self, rig: &Rig, line: &mut Line) -> Result<(), DoctorError> {
        let cast = Cast::new(rig.wiring.profile.population.clone());
        for case in
            self.requests().map_err(DoctorError::Requests)?.cases.iter().filter(|case| case.not_applicable.is_none())
        {
            let scene = Scene { case, cast: &cast, wiring: &rig.wiring, policy: &Policy::default() };
            let result = run_case(&scene, rig, line, &never_interrupted()).await;
            let peer = case.id.rsplit('/').next().unwrap_or_default();
            let Some(response) = final_response(&result) else {
                let seen = format!("gives no final response to a MESSAGE from `{peer}`");
                self.note(
                    Health::Broken,
                    "device",
                    seen,
                    "check the firewall, and that the device accepts this host as an MCPTT server",
                );
                break;
            };
            self.interpret(peer, response, &result);
        }
        Ok(())
    }

    fn interpret(&mut self, peer: &str, response: Message, result: &CaseResult) {
        let status = response.status().unwrap_or_default();
        let reading = Reading::new(response);
        let warnings = reading.values(&Field::Warning);
        let warns = |numbers: &[&str]| warnings.iter().any(|number| numbers.contains(&number.as_ref()));
        let warning = warnings.first().map(|number| format!(" with warning {number}")).unwrap_or_default();
        let seen = format!("a request from `{peer}` that has to be refused gets {status}{warning}");
        let unreadable =
            result.findings.iter().find(|finding| finding.is_error() && finding.rule.is_about_protection());
        let keys = "make `protection` agree with the device: the key, its ID, and what is switched on";
        if warns(&["139", "140"]) {
            self.note(Health::Broken, "keys", format!("{seen}: the device cannot verify or decrypt it"), keys);
        } else if let Some(finding) = unreadable {
            self.note(Health::Broken, "keys", format!("{seen}, but {}", finding.text), keys);
        } else if matches!(status, 401 | 407) {
            let remedy = "set `network.login` to a name and password that the device accepts from an MCPTT server";
            self.note(Health::Broken, "login", seen, remedy);
        } else if status == 404 || warns(&["113", "116", "141"]) {
            let remedy = "the device does not know the service identity, `fire` or the member; see `iwftest provision`";
            self.note(Health::Broken, "identities", seen, remedy);
        } else if status != 403 {
            self.note(Health::Doubtful, "identities", seen, "403 was due; compare the device with `iwftest provision`");
        } else {
            self.good(if self.profile.protection.is_on() { "keys" } else { "identities" }, seen);
        }
    }

    /// Responses go where a request came from, so only a request of the device's shows that it can reach the harness.
    async fn way_back(&mut self, rig: &Rig, line: &mut Line) {
        let mut bench = Bench::default();
        for way in Way::ALL {
            bench.sound(Sign::Request(way), (rig, line), &never_interrupted()).await;
            if let Some(fault) = bench.lost(way, rig) {
                return self.note(Health::Broken, "requests", fault, "");
            }
        }
        if bench.shown.has(Sign::Request(Way::NextHop)) {
            self.good("requests", "the device's own requests arrive");
        }
        if bench.shown.has(Sign::SecureFloor) && !self.profile.protection.floor_control {
            let remedy = "set `protection.floor-control` and the SPK, or turn the device's protection off";
            return self.note(Health::Broken, "keys", "the device sends floor control as SRTCP", remedy);
        }
        if bench.shown.has(Sign::SecureMedia) && !bench.shown.has(Sign::PlainMedia) {
            let remedy = "set `protection.speech` and the group's key, or turn its media protection off";
            return self.note(Health::Broken, "media", "the device takes speech only with SRTP", remedy);
        }
        let Some(refusal) = bench.refusal() else { return };
        match bench.media_fault(refusal) {
            Some(fault) => self.note(Health::Broken, "media", fault, ""),
            None => {
                let seen = format!("an ordinary request in `fire` gets {}", refusal_text(refusal));
                self.note(Health::Doubtful, "requests", seen, "compare the device with `iwftest provision`");
            }
        }
    }
}

/// The one to the last try, since a challenge may have come first.
fn final_response(result: &CaseResult) -> Option<Message> {
    received(result).rfind(|message| message.status() >= Some(200))
}

fn quoted(names: impl IntoIterator<Item = impl fmt::Display>) -> String {
    names.into_iter().map(|name| format!("`{name}`")).collect::<Vec<_>>().join(", ")
}

impl fmt::Display for Diagnosis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mark = match self.health {
            Health::Good => "ok",
            Health::Doubtful => "note",
            Health::Broken => "FIX",
        };
        writeln!(f, "{mark:4}  {:10}  {}", self.topic, visible_line(&self.seen))?;
        if self.remedy.is_empty() { Ok(()) } else { writeln!(f, "{:18}hint: {}", "", self.remedy) }
    }
}
