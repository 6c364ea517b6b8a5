//! Floor control and speech steps.

use super::{compiler::Compiler, fields::Fields, scope::Scope};
use crate::suite::yaml::{Node, Problem};

pub const STEP_KEYS: &[&str] = &[];

#[derive(Debug)]
pub enum MediaStep {}

impl MediaStep {
    pub fn can_open_a_branch(&self) -> bool {
        match *self {}
    }
}

pub(super) fn is_media_step(_key: &str, value: &Node) -> bool {
    value.as_text().is_some_and(|name| name.starts_with("Floor"))
}

impl Compiler<'_> {
    pub(super) fn media(&mut self, fields: Fields, _key: &str, _scope: &Scope) -> Result<MediaStep, Problem> {
        Err(Problem::new(fields.at, "floor control steps are not supported"))
    }
}
