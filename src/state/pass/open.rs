//! A pass that is being recorded, with its claims on the images that it draws to and samples.

use super::target::{DrawTarget, Writes};
use super::textures::{HeldTexture, PreparedTexture, with_textures};
use crate::hazard::{self, PendingWork, StoreAccess, StoreId};
use crate::{Error, Result};
use rustc_hash::FxHashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, TryLockError};
use tepui_base::FloatGuard;
use tepui_raster::{DrawStats, Pass, Rasterizer, Resources};
use tepui_texel::sample;

/// Each keeps its decoded texels from leaving the cache while the pass is painted.
const MOST_TEXTURES: usize = 256;

/// Its context records into it. Any thread that needs a result may paint it.
#[derive(Default)]
pub struct PendingPass(Mutex<OpenPass>);

impl PendingPass {
    #[inline]
    pub fn lock(&self) -> MutexGuard<'_, OpenPass> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The pass, which is empty or into the same images as `target`, once no other pass stands in its way.
    pub fn lock_for<'a>(self: &'a Arc<Self>, target: &Arc<DrawTarget>) -> MutexGuard<'a, OpenPass> {
        let pass = self.lock();
        if pass.is_open() {
            return pass;
        }
        if pass.generation == 0 {
            hazard::watch(Arc::<Self>::downgrade(self));
        }
        drop(pass);
        target.images().for_each(|image| image.settle(StoreAccess::Write));
        let mut pass = self.lock();
        target.images().for_each(|image| image.claims().add(StoreAccess::Write));
        pass.target = Some(target.clone());
        pass
    }
}

impl PendingWork for PendingPass {
    fn try_finish_if_using(&self, store: StoreId) -> bool {
        let mut pass = match self.0.try_lock() {
            Ok(pass) => pass,
            Err(TryLockError::Poisoned(poisoned)) => poisoned.into_inner(),
            Err(TryLockError::WouldBlock) => return false,
        };
        if pass.uses(store) {
            pass.paint(&mut Rasterizer::default(), &[], &mut []);
        }
        true
    }
}

/// What painting has left for the pass's context to take in.
#[derive(Default)]
pub struct PassOutcome {
    pub stats: DrawStats,
    pub error: Option<Error>,
    pub last_call_is_abandoned: bool,
}

#[derive(Default)]
pub struct OpenPass {
    pub commands: Pass,
    pub writes: Writes,
    /// How many times it has been painted.
    pub generation: u64,
    target: Option<Arc<DrawTarget>>,
    textures: Vec<HeldTexture>,
    /// The place in `textures` of each, by [`HeldTexture::id`].
    places: FxHashMap<[usize; 2], u32>,
    decoded_bytes: usize,
    outcome: PassOutcome,
}

impl OpenPass {
    #[inline]
    pub fn is_open(&self) -> bool {
        self.target.is_some()
    }

    #[inline]
    pub fn is_full(&self) -> bool {
        let fills_cache = self.decoded_bytes > 0 && self.decoded_bytes > sample::cache_budget() / 2;
        self.commands.is_full() || self.textures.len() >= MOST_TEXTURES || fills_cache
    }

    pub fn takes_more_into(&self, target: &Arc<DrawTarget>) -> bool {
        self.target.as_ref().is_none_or(|own| !self.is_full() && (Arc::ptr_eq(own, target) || own.is_same_as(target)))
    }

    /// Returns the texture's place in the pass's table.
    pub fn add_texture(&mut self, texture: &Arc<PreparedTexture>) -> Result<u32> {
        let held = HeldTexture::new(texture);
        if let Some(&place) = self.places.get(&held.id()) {
            return Ok(place);
        }
        self.textures.try_reserve(1)?;
        self.places.try_reserve(1)?;
        let place = self.textures.len() as u32;
        texture.images().iter().for_each(|image| image.claims().add(StoreAccess::Read));
        self.decoded_bytes += texture.decoded_bytes();
        self.places.insert(held.id(), place);
        self.textures.push(held);
        Ok(place)
    }

    fn uses(&self, store: StoreId) -> bool {
        self.target.iter().flat_map(|target| target.images()).any(|image| image.store_id() == store)
            || self.textures.iter().any(|texture| texture.reads(store))
            || self.commands.refers_to(store.cast())
    }

    pub fn paint(&mut self, rasterizer: &mut Rasterizer, lent: &[&[u8]], captures: &mut [&mut [u8]]) {
        /// A pass that has made the driver panic is not tried again.
        struct Closing<'a>(&'a mut OpenPass);
        impl Drop for Closing<'_> {
            fn drop(&mut self) {
                self.0.close();
            }
        }

        let (closing, _floats) = (Closing(self), FloatGuard::new());
        let Self { commands, writes, target: Some(target), textures, outcome, .. } = &mut *closing.0 else { return };
        let painted = with_textures(textures, target, |textures| {
            target.lend(*writes, |target| rasterizer.paint(commands, Resources { textures, lent }, target, captures))
        });
        match painted {
            Ok(stats) => outcome.stats.add(stats),
            Err(error) => outcome.error = Some(error),
        }
        outcome.last_call_is_abandoned = commands.last_call_is_abandoned();
    }

    #[inline]
    pub fn take_outcome(&mut self) -> PassOutcome {
        std::mem::take(&mut self.outcome)
    }

    fn close(&mut self) {
        if let Some(target) = self.target.take() {
            target.images().for_each(|image| image.claims().remove(StoreAccess::Write));
        }
        for held in self.textures.drain(..) {
            held.texture.images().iter().for_each(|image| image.claims().remove(StoreAccess::Read));
        }
        self.places.clear();
        self.commands.reset();
        (self.writes, self.decoded_bytes, self.generation) = (Writes::default(), 0, self.generation + 1);
    }
}

impl Drop for OpenPass {
    fn drop(&mut self) {
        self.close();
    }
}
