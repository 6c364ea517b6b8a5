//! A view of the checks that a case makes, for testing the checks themselves.

use super::Reading;
use crate::suite::case::{Check, Claim, FieldChecks, Line, Variables};
use crate::wire::floor;

/// Is shown each message from the device with the checks that are applied to it.
pub trait Witness: Send + Sync {
    fn sip(&self, claim: &Claim, checks: &[Check], reading: &Reading, variables: &dyn Variables);
    fn floor(&self, claim: &Claim, checks: &FieldChecks, message: &floor::Message, variables: &dyn Variables);

    /// A line of a contract has held.
    fn line(&self, _line: &Line, _reading: &Reading, _variables: &dyn Variables) {}
}
