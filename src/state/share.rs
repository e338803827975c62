//! The objects that contexts share.

use crate::buffer::Buffer;
use crate::framebuffer::Renderbuffer;
use crate::object::NameSpace;
use crate::program::Programs;
use crate::sync::Fence;
use crate::texture::Texture;
use crate::texture::sampler::SamplerObject;
use atomic_refcell::AtomicRefCell;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

#[derive(Default)]
pub struct ShareGroup {
    /// Not parking_lot's, which in a forked child may hand the lock to a thread that no longer exists.
    turn: Mutex<()>,
    /// Whether a graphics reset has lost all its contexts.
    pub(crate) is_lost: AtomicBool,
    pub buffers: AtomicRefCell<NameSpace<Buffer>>,
    pub lists: AtomicRefCell<crate::legacy::list::Lists>,
    pub fences: AtomicRefCell<NameSpace<Fence>>,
    pub programs: AtomicRefCell<Programs>,
    pub renderbuffers: AtomicRefCell<NameSpace<Renderbuffer>>,
    pub samplers: AtomicRefCell<NameSpace<SamplerObject>>,
    pub textures: AtomicRefCell<NameSpace<Texture>>,
}

impl ShareGroup {
    pub fn new() -> Arc<Self> {
        Arc::default()
    }

    /// The group's one lock, which a call holds while it touches anything shared. Large jobs still use every core through the thread pool.
    #[inline]
    pub fn take_turn(&self) -> MutexGuard<'_, ()> {
        self.turn.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
