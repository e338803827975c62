//! The one lock behind all window-system tables.

use std::cell::{RefCell, UnsafeCell};

struct RecursiveMutex(UnsafeCell<libc::pthread_mutex_t>);

// SAFETY: a pthread mutex is made to be used from many threads.
unsafe impl Sync for RecursiveMutex {}

static MUTEX: RecursiveMutex = RecursiveMutex(UnsafeCell::new(libc::PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP));

pub fn acquire() {
    // SAFETY: the mutex is initialised and never moves.
    unsafe { libc::pthread_mutex_lock(MUTEX.0.get()) };
}

/// # Safety
/// This thread has acquired the lock.
pub unsafe fn release() {
    // SAFETY: the caller's promise.
    unsafe { libc::pthread_mutex_unlock(MUTEX.0.get()) };
}

/// Frees the lock in a forked child, whose thread has a new id and so cannot release it.
///
/// # Safety
/// No other thread exists.
pub unsafe fn reset() {
    // SAFETY: the caller's promise.
    unsafe { *MUTEX.0.get() = libc::PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP };
}

/// Runs `action` with the lock held. Calls may nest.
pub fn locked<R>(action: impl FnOnce() -> R) -> R {
    struct Held;
    impl Drop for Held {
        fn drop(&mut self) {
            // SAFETY: it is made right after `acquire`.
            unsafe { release() };
        }
    }

    acquire();
    let _held = Held;
    action()
}

/// A value behind the window-system lock.
///
/// Do not call Xlib or free a context inside `with`: both take locks of their own. Return the value and drop it outside.
#[derive(Default)]
pub struct Guarded<T>(RefCell<T>);

// SAFETY: the cell is only touched with the lock held.
unsafe impl<T: Send> Sync for Guarded<T> {}

impl<T> Guarded<T> {
    pub const fn new(value: T) -> Self {
        Self(RefCell::new(value))
    }

    pub fn with<R>(&self, action: impl FnOnce(&mut T) -> R) -> R {
        locked(|| action(&mut self.0.borrow_mut()))
    }

    pub fn get(&self) -> T
    where
        T: Clone,
    {
        self.with(|value| value.clone())
    }

    pub fn set(&self, value: T) {
        drop(self.with(|old| std::mem::replace(old, value)));
    }
}
