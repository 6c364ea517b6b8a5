//! A case's media plane, which is made when it is first used: the calls of most loads never need one.

use std::cell::OnceCell;
use std::ops::{Deref, DerefMut};
use std::time::Instant;

use super::MediaPlane;
use crate::engine::Scene;

pub struct MediaOnDemand<'c> {
    scene: &'c Scene<'c>,
    /// When the case began.
    pub origin: Instant,
    plane: OnceCell<Box<MediaPlane<'c>>>,
}

impl<'c> MediaOnDemand<'c> {
    pub fn new(scene: &'c Scene<'c>, origin: Instant) -> Self {
        Self { scene, origin, plane: OnceCell::new() }
    }

    /// For what is asked of every case, and must not make the plane.
    pub fn if_made(&self) -> Option<&MediaPlane<'c>> {
        self.plane.get().map(Box::as_ref)
    }

    pub fn if_made_mut(&mut self) -> Option<&mut MediaPlane<'c>> {
        self.plane.get_mut().map(Box::as_mut)
    }

    pub fn is_in_use(&self) -> bool {
        self.if_made().is_some_and(MediaPlane::is_in_use)
    }

    fn made(&self) -> &MediaPlane<'c> {
        self.plane.get_or_init(|| Box::new(MediaPlane::new(self.scene, self.origin)))
    }
}

impl<'c> Deref for MediaOnDemand<'c> {
    type Target = MediaPlane<'c>;

    fn deref(&self) -> &MediaPlane<'c> {
        self.made()
    }
}

impl<'c> DerefMut for MediaOnDemand<'c> {
    fn deref_mut(&mut self) -> &mut MediaPlane<'c> {
        self.made();
        self.plane.get_mut().expect("it has just been made")
    }
}
