//! Writes the messages of the roles that the harness plays. It keeps no state.

mod client;
mod content;
mod server;

pub(super) use content::{UsualBody, rendered};

use crate::engine::Scene;

#[derive(Clone, Copy)]
pub(super) struct Composer<'c>(pub &'c Scene<'c>);
