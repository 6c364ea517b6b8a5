//! A step's checks against one floor control message.

use std::borrow::Cow;

use super::Mismatch;
use super::matching::{Equality, describe, holds, show};
use crate::suite::case::{Matcher, Variables};
use crate::wire::floor::{Attribute, Message};

pub fn floor_mismatches(
    checks: &[(Attribute, Matcher)],
    message: &Message,
    variables: &dyn Variables,
) -> Vec<Mismatch> {
    let mismatch = |(attribute, matcher): &(Attribute, Matcher)| {
        let values: Vec<_> = message.values(*attribute).into_iter().map(Cow::Owned).collect();
        let equality = if attribute.is_identity() { Equality::Uri } else { Equality::Exact };
        (!holds(matcher, &values, equality, variables)).then(|| Mismatch {
            at: format!("field {attribute}"),
            wanted: describe(matcher, variables),
            got: show(&values),
        })
    };
    checks.iter().filter_map(mismatch).collect()
}
