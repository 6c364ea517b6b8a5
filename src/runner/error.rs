//! Why a bench cannot be used, and why a run ends early.

use std::io;

use crate::clock::NoRuntime;
use crate::engine::{NoRoute, RigError};
use crate::net::{BindError, TlsSetupError};
use crate::stack::Peer;

#[derive(Debug, thiserror::Error)]
pub enum SetupError {
    #[error(transparent)]
    Runtime(#[from] NoRuntime),
    #[error(transparent)]
    Rig(#[from] RigError),
    #[error("network.sip-core: {0}")]
    SipCore(io::Error),
    #[error(transparent)]
    Tls(#[from] TlsSetupError),
    #[error(transparent)]
    ReferencePort(#[from] BindError),
    #[error("the reference IWF could not start")]
    ReferenceThread,
}

#[derive(Debug, thiserror::Error)]
pub enum CutShort {
    #[error("it was interrupted")]
    Interrupted,
    #[error(transparent)]
    Setup(#[from] SetupError),
    #[error("the device cannot be reached at {0}: {1}")]
    Unreachable(Peer, NoRoute),
    #[error("the device cannot be reached at {0}: it does not answer, not even OPTIONS")]
    Silent(Peer),
}
