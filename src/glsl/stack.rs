//! Keeps the compiler's recursion within its stack.
//!
//! Stacks are never switched, since sanitizers and garbage collectors keep track of them. The compiler runs on the
//! caller's. If that is short, or the shader nests too deeply for it, the work starts again on a thread with more.

use std::cell::Cell;

use tepui_base::{OutOfMemory, thread};

use crate::diagnostics::Result;

/// For what runs between two calls of `deeper`.
const RED_ZONE_BYTES: usize = 128 << 10;
/// The most that the recursion takes of the caller's stack, whose pages stay resident.
const BORROWED_BYTES: usize = 256 << 10;
/// The last holds the deepest nesting that the limits allow, in an unoptimised build too.
const THREAD_STACKS: [usize; 3] = [2 << 20, 16 << 20, 128 << 20];

/// A floor that no frame is above.
const EXHAUSTED: usize = usize::MAX;

// The address down to which the recursion may go.
thread_local!(static FLOOR: Cell<usize> = const { Cell::new(0) });

type Outcome<T> = std::result::Result<T, OutOfMemory>;

/// Runs `work`, more than once if its stack runs out.
pub(crate) fn with_enough<T: Send>(work: impl Fn() -> Outcome<T> + Sync) -> Outcome<T> {
    let attempt = |bytes: usize| {
        FLOOR.set(thread::stack_pointer() - bytes);
        let outcome = work();
        (FLOOR.get() != EXHAUSTED).then_some(outcome)
    };
    let room = thread::stack_left().checked_sub(RED_ZONE_BYTES);
    if let Some(outcome) = room.and_then(|room| attempt(room.min(BORROWED_BYTES))) {
        return outcome;
    }
    for bytes in THREAD_STACKS {
        if let Some(outcome) = thread::run_with_stack(bytes, || attempt(bytes - RED_ZONE_BYTES))? {
            return outcome;
        }
    }
    Err(OutOfMemory::Overflow)
}

/// Wraps a recursive step inside [`with_enough`]. The caller bounds the depth.
#[inline]
pub(crate) fn deeper<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    if thread::stack_pointer() > FLOOR.get() {
        return work();
    }
    FLOOR.set(EXHAUSTED);
    Err(OutOfMemory::Overflow.into())
}
