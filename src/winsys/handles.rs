//! Opaque handles. They are counted, never addresses, so a stale or made-up one is found out rather than followed.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::lock::Guarded;

/// Any opaque pointer or X resource id. Zero means none.
pub type Handle = usize;

pub fn fresh() -> Handle {
    // Clear of the small numbers that name configs, and aligned as a pointer would be.
    static NEXT: AtomicUsize = AtomicUsize::new(0x7E00_0000);
    NEXT.fetch_add(8, Ordering::Relaxed)
}

/// The live objects of one kind.
pub struct Handles<T>(Guarded<BTreeMap<Handle, Arc<T>>>);

impl<T> Handles<T> {
    pub const fn new() -> Self {
        Self(Guarded::new(BTreeMap::new()))
    }

    pub fn add(&self, object: T) -> Handle {
        let handle = fresh();
        self.insert(handle, Arc::new(object));
        handle
    }

    pub fn insert(&self, handle: Handle, object: Arc<T>) {
        drop(self.0.with(|objects| objects.insert(handle, object)));
    }

    pub fn get(&self, handle: Handle) -> Option<Arc<T>> {
        self.0.with(|objects| objects.get(&handle).cloned())
    }

    pub fn remove(&self, handle: Handle) -> Option<Arc<T>> {
        self.0.with(|objects| objects.remove(&handle))
    }

    pub fn all(&self) -> Vec<(Handle, Arc<T>)> {
        self.0.with(|objects| objects.iter().map(|(&handle, object)| (handle, object.clone())).collect())
    }

    pub fn clear(&self) {
        drop(self.0.with(std::mem::take));
    }
}

impl<T> Default for Handles<T> {
    fn default() -> Self {
        Self::new()
    }
}
