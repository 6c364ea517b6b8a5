//! The cases that are known beforehand not to run.

use super::with_protection_for;
use crate::engine::{Halt, Interrupt};
use crate::lmr::Adapter;
use crate::result::{CaseResult, Verdict};
use crate::suite::case::Case;
use crate::suite::profile::{Feature, Profile};

/// The result of a case that cannot run against the reference, or else against the profile's device.
pub fn obstacle(case: &Case, profile: &Profile, is_reference: bool, interrupt: &Interrupt) -> Option<CaseResult> {
    let protected = is_reference.then(|| with_protection_for(case, profile)).flatten();
    let has_lmr = is_reference || profile.lmr.adapter() != Adapter::None;
    cannot_start(case, protected.as_ref().unwrap_or(profile), has_lmr, interrupt)
}

/// Likewise, for a bench that is as the profile says and will not change for the case.
pub fn cannot_start(case: &Case, profile: &Profile, has_lmr: bool, interrupt: &Interrupt) -> Option<CaseResult> {
    let (verdict, reason) = match &case.not_applicable {
        Some(reason) => (Verdict::NotApplicable, reason.as_str()),
        None if case.index.protection.is_some_and(|safeguard| !profile.protection.has(safeguard)) => {
            (Verdict::NotApplicable, "the case needs protection that the profile does not turn on")
        }
        None if !case.index.clients.is_empty() && !profile.claims(Feature::ClientAccess) => {
            (Verdict::NotApplicable, "the profile does not claim client-access")
        }
        None if case.index.needs_lmr && !has_lmr => {
            (Verdict::NotRun, "the case needs LMR control, and the profile has none")
        }
        None if *interrupt.borrow() => return Some(not_started(case, Verdict::NotRun, Halt::Interrupted)),
        None => (Verdict::NotRun, case.index.missing_tool?),
    };
    Some(not_started(case, verdict, reason))
}

/// The result of a case that was never begun.
pub fn not_started(case: &Case, verdict: Verdict, reason: impl ToString) -> CaseResult {
    CaseResult { reason: Some(reason.to_string()), ..CaseResult::blank(case, verdict, jiff::Timestamp::now()) }
}
