//! What a reader found wrong on its way through.

use std::borrow::Cow;

use crate::rule::Rule;

/// Faults kept for one message or body; a flood of them tells no more.
pub const MAX_FAULTS: usize = 32;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{text} (byte {offset})")]
pub struct Fault {
    /// The standing rule that is broken.
    pub rule: Rule,
    /// Counted from the start of what was read.
    pub offset: usize,
    pub text: Cow<'static, str>,
}

impl Fault {
    pub fn new(rule: Rule, offset: usize, text: impl Into<Cow<'static, str>>) -> Self {
        Self { rule, offset, text: text.into() }
    }

    pub(super) fn add_to(self, faults: &mut Vec<Fault>) {
        if faults.len() < MAX_FAULTS {
            faults.push(self);
        }
    }
}

/// Where `inner`, which is a slice of `outer`, starts in it.
pub fn offset_in(outer: impl AsRef<[u8]>, inner: impl AsRef<[u8]>) -> usize {
    let outer = outer.as_ref();
    inner.as_ref().as_ptr().addr().saturating_sub(outer.as_ptr().addr()).min(outer.len())
}
