//! One handle for every adapter.

use std::borrow::Cow;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use super::command::Program;
use super::error::{BadReply, ControlError};
use super::http::Endpoint;
use super::manual::Operator;
use super::{Action, Adapter, Reply, Settings};
use crate::mask::Mask;
use crate::net::Network;
use crate::net::http::Url;
use crate::population::Population;

enum AnyAdapter {
    Http(Endpoint),
    Command(Program),
    Manual(Operator),
}

/// The radio side. Dropping a `perform` that is under adapter abandons it.
#[derive(Clone)]
pub struct Control {
    adapter: Arc<AnyAdapter>,
    timeout: Duration,
}

impl Control {
    /// `None` if the settings name no adapter. Commands run in `folder`, and prompts use the population's names.
    pub fn new(settings: &Settings, folder: &Path, population: &Arc<Population>) -> Option<Self> {
        let adapter = match settings.adapter() {
            Adapter::None => return None,
            Adapter::Http => {
                AnyAdapter::Http(Endpoint::new(Network::System, settings.url.clone()?, settings.token.clone()))
            }
            Adapter::Command => AnyAdapter::Command(Program::new(&settings.command, folder)?),
            Adapter::Manual => AnyAdapter::Manual(Operator::at_terminal(population.clone())),
        };
        Some(Self { adapter: Arc::new(adapter), timeout: settings.timeout.0 })
    }

    /// The HTTP adapter at this URL, whatever adapter the settings name.
    pub fn at(network: Network, url: Url, settings: &Settings) -> Self {
        let endpoint = Endpoint::new(network, url, settings.token.clone());
        Self { adapter: Arc::new(AnyAdapter::Http(endpoint)), timeout: settings.timeout.0 }
    }

    fn mask(&self) -> Cow<'_, Mask> {
        match &*self.adapter {
            AnyAdapter::Http(Endpoint { mask, .. }) | AnyAdapter::Command(Program { mask, .. }) => Cow::Borrowed(mask),
            AnyAdapter::Manual(_) => Cow::default(),
        }
    }

    /// An operator takes any time to act, and should be asked for an observation only once.
    pub fn is_manual(&self) -> bool {
        matches!(*self.adapter, AnyAdapter::Manual(_))
    }

    /// Returns once the action has been started. The value of an `ok` reply fits the action's vocabulary.
    pub async fn perform(&self, action: &Action) -> Result<Reply, ControlError> {
        let exchange = async {
            match &*self.adapter {
                AnyAdapter::Http(endpoint) => endpoint.perform(action).await,
                AnyAdapter::Command(program) => program.perform(action).await,
                AnyAdapter::Manual(operator) => operator.perform(action).await,
            }
        };
        let reply = if self.is_manual() {
            exchange.await?
        } else {
            tokio::time::timeout(self.timeout, exchange).await.map_err(|_| ControlError::Timeout(self.timeout))??
        };
        let reply = match (action, &reply) {
            (Action::Observe { what, .. }, Reply::Ok(Some(_))) => match what.vocabulary().tidied(reply.values()) {
                values if values == reply.values() => reply,
                values => Reply::many(values),
            },
            _ => reply,
        };
        let fits = match (action, &reply) {
            (Action::Observe { .. } | Action::Recording { .. }, Reply::Ok(None)) => Err(BadReply::NoValue),
            (Action::Observe { .. } | Action::Recording { .. }, Reply::Refused(_)) => Err(BadReply::RefusedQuestion),
            (Action::Observe { what, .. }, Reply::Ok(_)) => what.vocabulary().check(reply.values(), &self.mask()),
            (Action::Recording { .. }, Reply::Ok(_)) => reply.wav().map(drop).map_err(BadReply::from),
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
