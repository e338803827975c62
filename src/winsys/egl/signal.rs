//! The state of a reusable sync object: a flag that threads can wait for (`EGL_KHR_reusable_sync`).

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

#[derive(Default)]
struct Status {
    is_signaled: bool,
    /// A waiter is released even if the flag is cleared again before it wakes.
    times_signaled: u64,
}

#[derive(Default)]
pub struct Signal {
    status: Mutex<Status>,
    signaled: Condvar,
}

impl Signal {
    fn status(&self) -> MutexGuard<'_, Status> {
        self.status.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn is_signaled(&self) -> bool {
        self.status().is_signaled
    }

    pub fn set(&self, is_signaled: bool) {
        let mut status = self.status();
        status.is_signaled = is_signaled;
        status.times_signaled += u64::from(is_signaled);
        self.signaled.notify_all();
    }

    /// Returns false if the time runs out.
    pub fn wait(&self, timeout: Duration) -> bool {
        let status = self.status();
        let before = status.times_signaled;
        let goes_on = |status: &mut Status| !status.is_signaled && status.times_signaled == before;
        let waited = self.signaled.wait_timeout_while(status, timeout, goes_on);
        !waited.unwrap_or_else(PoisonError::into_inner).1.timed_out()
    }
}
