//! The objects that contexts share.

use crate::buffer::Buffer;
use crate::framebuffer::Renderbuffer;
use crate::object::NameSpace;
use crate::program::Programs;
use crate::sync::Fence;
use crate::texture::Texture;
use crate::texture::sampler::SamplerObject;
use atomic_refcell::AtomicRefCell;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, RwLock, RwLockReadGuard};

#[derive(Default)]
pub struct ShareGroup {
    /// Not parking_lot's, which in a forked child may hand the lock to a thread that no longer exists.
    turn: Mutex<()>,
    /// Read by each thread that has let go of the turn to paint a pass.
    painting: RwLock<()>,
    /// Counts the calls that may have changed an object. Changed only under the turn.
    epoch: AtomicU64,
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

    /// The group's one lock, for whatever is not a GL command. The holder may change anything.
    pub fn take_turn(&self) -> MutexGuard<'_, ()> {
        let turn = self.lock();
        self.note_change();
        turn
    }

    /// As `take_turn`, once no thread is painting either.
    pub fn take_turn_alone(&self) -> MutexGuard<'_, ()> {
        let turn = self.take_turn();
        drop(self.painting.write());
        turn
    }

    #[inline]
    pub(crate) fn lock(&self) -> MutexGuard<'_, ()> {
        self.turn.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The caller has the turn.
    pub(crate) fn begin_painting(&self) -> RwLockReadGuard<'_, ()> {
        self.painting.read().unwrap_or_else(PoisonError::into_inner)
    }

    /// Makes every context of the group derive its draws' state again. The caller has the turn.
    #[inline]
    pub(crate) fn note_change(&self) {
        self.epoch.store(self.epoch() + 1, Relaxed);
    }

    #[inline]
    pub(crate) fn epoch(&self) -> u64 {
        self.epoch.load(Relaxed)
    }
}
