//! One handle for every adapter.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use super::command::Program;
use super::http::Endpoint;
use super::manual::Operator;
use super::{Action, Adapter, Reply, Settings};
use crate::population::{Period, Population};

/// Each of these is a problem of the bench, never a fault of the device.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum ControlError {
    #[error("LMR control cannot be reached: {0}")]
    Unreachable(String),
    #[error("LMR control gave no reply within {}; `lmr.timeout` sets that time", Period(*.0))]
    Timeout(Duration),
    #[error("LMR control gave a reply that cannot be used: {0}")]
    BadReply(String),
}

enum Way {
    Http(Endpoint),
    Command(Program),
    Manual(Operator),
}

/// The radio side. Dropping a `perform` that is under way abandons it.
#[derive(Clone)]
pub struct Control {
    way: Arc<Way>,
    timeout: Duration,
}

impl Control {
    /// `None` if the settings name no adapter. Commands run in `folder`, and prompts use the population's names.
    pub fn new(settings: &Settings, folder: &Path, population: &Arc<Population>) -> Option<Self> {
        let way = match settings.adapter() {
            Adapter::None => return None,
            Adapter::Http => Way::Http(Endpoint { url: settings.url.clone()?, token: settings.token.clone() }),
            Adapter::Command => Way::Command(Program::new(&settings.command, folder)?),
            Adapter::Manual => Way::Manual(Operator::at_terminal(population.clone())),
        };
        Some(Self { way: Arc::new(way), timeout: settings.timeout.0 })
    }

    /// An operator takes any time to act, and should be asked for an observation only once.
    pub fn is_manual(&self) -> bool {
        matches!(*self.way, Way::Manual(_))
    }

    /// Returns once the action has been started. The value of an `ok` reply fits the action's vocabulary.
    pub async fn perform(&self, action: &Action) -> Result<Reply, ControlError> {
        let exchange = async {
            match &*self.way {
                Way::Http(endpoint) => endpoint.perform(action).await,
                Way::Command(program) => program.perform(action).await,
                Way::Manual(operator) => operator.perform(action).await,
            }
        };
        let reply = if self.is_manual() {
            exchange.await?
        } else {
            tokio::time::timeout(self.timeout, exchange).await.map_err(|_| ControlError::Timeout(self.timeout))??
        };
        let fits = match (action, &reply) {
            (Action::Observe { .. } | Action::Recording { .. }, Reply::Ok(None)) => Err("it has no `value`".to_owned()),
            (Action::Observe { .. } | Action::Recording { .. }, Reply::Refused(_)) => {
                Err("`refused` is no answer to a question; use `unsupported` or `error`".to_owned())
            }
            (Action::Observe { what, .. }, Reply::Ok(_)) => what.vocabulary().check(reply.values()),
            (Action::Recording { .. }, Reply::Ok(_)) => reply.wav().map(drop),
            _ => Ok(()),
        };
        fits.map(|()| reply).map_err(ControlError::BadReply)
    }
}

impl std::fmt::Debug for Control {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Control").field("timeout", &self.timeout).finish_non_exhaustive()
    }
}
