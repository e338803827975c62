//! Keeps storage from being read or written behind the back of a pass that has yet to be painted.
//!
//! Every access to an image's texels, and every write to a buffer, comes through here. A context paints its own pass
//! before the commands that are known to touch texels, so what is found here is mostly another context's.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::{Arc, Mutex, PoisonError, Weak};
use std::time::Duration;

/// The address of an image's or a buffer's store, which tells it from all others.
pub type StoreId = *const ();

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum StoreAccess {
    Read,
    Write,
}

pub trait PendingWork: Send + Sync {
    /// Returns false, and does nothing, if another thread is busy with the work.
    fn try_finish_if_using(&self, store: StoreId) -> bool;
}

/// Locked only under the lock of some share group, so `fork` never finds it taken.
static PENDING: Mutex<Vec<Weak<dyn PendingWork>>> = Mutex::new(Vec::new());

pub fn watch(work: Weak<dyn PendingWork>) {
    let mut pending = PENDING.lock().unwrap_or_else(PoisonError::into_inner);
    pending.retain(|work| work.strong_count() > 0);
    pending.push(work);
}

/// Returns once the store `is_free`, or every pass has been seen to. The caller has no pass locked.
#[cold]
pub fn finish_users_of(store: StoreId, is_free: &dyn Fn() -> bool) {
    const PAUSE: Duration = Duration::from_micros(100);
    let pending = PENDING.lock().unwrap_or_else(PoisonError::into_inner);
    let mut left: Vec<Arc<dyn PendingWork>> = pending.iter().filter_map(Weak::upgrade).collect();
    drop(pending);
    loop {
        left.retain(|work| !work.try_finish_if_using(store));
        if left.is_empty() || is_free() {
            return;
        }
        // Which of the busy passes uses the store cannot be seen, and waiting for the wrong one could take long.
        std::thread::sleep(PAUSE);
    }
}

/// How many passes are to read a store, and how many to write it.
#[derive(Default)]
pub struct Claims([AtomicU32; 2]);

impl Claims {
    pub fn add(&self, access: StoreAccess) {
        self.0[access as usize].fetch_add(1, Relaxed);
    }

    pub fn remove(&self, access: StoreAccess) {
        self.0[access as usize].fetch_sub(1, Release);
    }

    #[inline]
    pub fn conflict_with(&self, access: StoreAccess) -> bool {
        let any = |claimed: StoreAccess| self.0[claimed as usize].load(Acquire) > 0;
        any(StoreAccess::Write) || access == StoreAccess::Write && any(StoreAccess::Read)
    }
}
