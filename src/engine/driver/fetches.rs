//! The device's requests for group documents, as they happen.

use std::{
    pin::Pin,
    task::{Context, Poll, ready},
};

use tokio::sync::broadcast::{Receiver, error::RecvError};

use crate::net::xcap::{Fetch, GroupServer};

type Next = Pin<Box<dyn Future<Output = (Fetch, Receiver<Fetch>)>>>;

pub(super) struct Fetches(Next);

impl Fetches {
    pub fn watch(server: &GroupServer) -> Self {
        Self(next(server.watch()))
    }

    pub fn poll_next(&mut self, context: &mut Context<'_>) -> Poll<Fetch> {
        let (fetch, receiver) = ready!(self.0.as_mut().poll(context));
        self.0 = next(receiver);
        Poll::Ready(fetch)
    }
}

fn next(mut receiver: Receiver<Fetch>) -> Next {
    Box::pin(async move {
        loop {
            match receiver.recv().await {
                Ok(fetch) => return (fetch, receiver),
                Err(RecvError::Lagged(_)) => {}
                Err(RecvError::Closed) => std::future::pending().await,
            }
        }
    })
}
