//! Which thread has a context or a surface current.

use std::cell::Cell;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::handles;
use super::lock::locked;

/// The thread that has an object current, or zero.
#[derive(Default)]
pub struct Owner(AtomicUsize);

impl Owner {
    pub fn is_this_thread(&self) -> bool {
        self.0.load(Ordering::Acquire) == this_thread()
    }

    pub fn take(&self) {
        self.0.store(this_thread(), Ordering::Release);
    }

    pub fn give_up(&self) {
        self.0.store(0, Ordering::Release);
    }

    /// Runs `action` as the owner, unless another thread is.
    pub fn borrow<R>(&self, action: impl FnOnce() -> R) -> Option<R> {
        let before = locked(|| (!self.is_another_thread()).then(|| self.0.swap(this_thread(), Ordering::AcqRel)))?;
        let result = action();
        self.0.store(before, Ordering::Release);
        Some(result)
    }

    pub fn is_another_thread(&self) -> bool {
        ![0, this_thread()].contains(&self.0.load(Ordering::Acquire))
    }
}

fn this_thread() -> usize {
    thread_local!(static THREAD: Cell<usize> = const { Cell::new(0) });
    if THREAD.get() == 0 {
        THREAD.set(handles::fresh());
    }
    THREAD.get()
}
