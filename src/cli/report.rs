//! `iwftest report`, and the exit statuses of stored runs.

use super::exit::{Exit, Failure};
use crate::report::{Status, StoreError};

impl From<Status> for Exit {
    fn from(status: Status) -> Self {
        match status {
            Status::Passed => Self::Passed,
            Status::Failed => Self::Failed,
            Status::Undecided => Self::Undecided,
        }
    }
}

impl From<StoreError> for Failure {
    fn from(error: StoreError) -> Self {
        match error {
            StoreError::Unwritable { .. } => Self::bench(error),
            _ => Self::usage(error),
        }
    }
}
