//! Looks for the floor control and the sound that the chosen cases will ask for.

use super::media_keys::FLOOR_CONTROL;
use super::{Doctor, DoctorError, Health};
use crate::engine::{Line, Policy, Rig, Scene, run_case};
use crate::lmr::{Action, Control, Reply};
use crate::result::{Direction, TraceKind};
use crate::runner::never_interrupted;
use crate::suite::case::{Case, StepKind};
use crate::suite::cast::Cast;
use crate::suite::profile::Feature;

const NO_FLOOR: &str = "let UDP through to the media ports, both ways; if the device has signalling only, say so in `features`, as `iwftest init` shows";

impl Doctor<'_> {
    /// Under protection, the call that tries the key shows this too.
    pub(super) async fn floor_control(&mut self, rig: &Rig, line: &mut Line) -> Result<(), DoctorError> {
        let profile = self.profile.clone();
        let is_used = self.cases.iter().any(|case| case.index.needs.contains(&Feature::FloorControl));
        if !is_used || profile.protection.floor_control || !self.goes_on() {
            return Ok(());
        }
        let Some(case) = &FLOOR_CONTROL.call(&profile).map_err(DoctorError::Requests)? else { return Ok(()) };
        let cast = Cast::new(profile.population.clone());
        let scene = Scene { case, cast: &cast, wiring: &rig.wiring, policy: &Policy::on_device() };
        let result = run_case(&scene, rig, line, &never_interrupted()).await;
        let has_passed =
            |way| result.trace.iter().any(|entry| entry.kind == TraceKind::Floor && entry.direction == way);
        if has_passed(Direction::Received) {
            self.good("floor", "the device's floor messages arrive");
        } else if has_passed(Direction::Sent) {
            self.note(Health::Broken, "floor", "in an ordinary call, no floor message comes from the device", NO_FLOOR);
        } else {
            let error = result.findings.iter().find(|finding| finding.is_error()).map(|finding| &finding.text);
            let cause = error.or(result.reason.as_ref()).map_or("", String::as_str);
            self.note(Health::Doubtful, "floor", format!("floor control could not be tried: {cause}"), NO_FLOOR);
        }
        Ok(())
    }

    pub(super) async fn recording(&mut self, control: &Control, radio: &str) {
        let listens = |case: &Case| {
            let records =
                |step: &StepKind| matches!(step, StepKind::Act(act) if matches!(act.action, Action::Record { .. }));
            case.index.needs_lmr && case.index.has_speech() || case.every_step().any(|step| records(&step.kind))
        };
        if !self.cases.iter().any(|case| listens(case)) {
            return;
        }
        match control.perform(&Action::Record { user: radio.into() }).await {
            Ok(Reply::Ok(_)) => drop(control.perform(&Action::Recording { user: radio.into() }).await),
            Ok(Reply::Unsupported(_)) => {
                let remedy = "the cases that listen to a radio are not run; if the device carries no speech, set `features.speech` to false";
                self.note(Health::Doubtful, "radios", "LMR control cannot `record`", remedy);
            }
            // The radio is in no call.
            _ => {}
        }
    }
}
