//! This thread's current context and table, and whether it is inside a call.

use std::ffi::c_void;
use std::marker::PhantomData;
use std::sync::atomic::{Ordering::SeqCst, compiler_fence};

use crate::table::{DispatchTable, NO_CONTEXT};
use crate::tls;

/// All zeros on a new thread.
struct ThreadState {
    table: Option<&'static DispatchTable>,
    context: *mut c_void,
    call_depth: usize,
}

/// Valid on this thread, and used by no other.
#[inline(always)]
fn state() -> *mut ThreadState {
    const { assert!(size_of::<ThreadState>() <= tls::BYTES) };
    tls::address().cast()
}

#[inline(always)]
pub fn current_table() -> &'static DispatchTable {
    // SAFETY: see `state`.
    unsafe { (*state()).table }.unwrap_or(&NO_CONTEXT)
}

/// What `make_current` was given, or null.
#[inline(always)]
pub fn current_context() -> *mut c_void {
    // SAFETY: see `state`.
    unsafe { (*state()).context }
}

/// Sends this thread's calls to `table`.
///
/// # Safety
/// `context` is of the type that `table`'s functions expect. It stays alive, and no other thread uses it, until this
/// thread makes another one current or calls `release_current`.
pub unsafe fn make_current(context: *mut c_void, table: &'static DispatchTable) {
    // SAFETY: see `state`.
    unsafe { ((*state()).table, (*state()).context) = (Some(table), context) }
}

pub fn release_current() {
    // SAFETY: see `state`.
    unsafe { ((*state()).table, (*state()).context) = (None, std::ptr::null_mut()) }
}

/// Lives while this thread may hold a lock of ours, so that a signal handler on it knows not to wait for one.
#[must_use]
pub struct InsideCall(PhantomData<*const ()>);

impl InsideCall {
    #[inline(always)]
    pub fn begin() -> Self {
        change_depth(1);
        Self(PhantomData)
    }

    /// Takes up one that this thread has forgotten.
    pub fn resume() -> Self {
        Self(PhantomData)
    }

    /// How many are alive on this thread.
    pub fn depth() -> usize {
        // SAFETY: see `state`.
        unsafe { (*state()).call_depth }
    }
}

impl Drop for InsideCall {
    #[inline(always)]
    fn drop(&mut self) {
        change_depth(-1);
    }
}

#[inline(always)]
fn change_depth(step: isize) {
    compiler_fence(SeqCst);
    // SAFETY: see `state`.
    unsafe { (*state()).call_depth = (*state()).call_depth.wrapping_add_signed(step) };
    compiler_fence(SeqCst);
}
