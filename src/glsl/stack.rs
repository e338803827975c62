//! The compiler recurses as the source nests, so it runs on a stack of its own, whatever the caller has left.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use tepui_base::{OutOfMemory, memory};

use crate::diagnostics::Result;

const SEGMENT_BYTES: usize = 4 << 20;
const RED_ZONE_BYTES: usize = 256 << 10;
/// Two pages of the largest size.
const GUARD_BYTES: usize = 128 << 10;

// Where the red zone of the present segment begins.
thread_local!(static FLOOR: Cell<usize> = const { Cell::new(0) });

pub(crate) fn on_own_stack<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    let work = || {
        let outer = FLOOR.replace(psm::stack_pointer().addr() - (SEGMENT_BYTES - RED_ZONE_BYTES));
        let result = work();
        FLOOR.set(outer);
        result
    };
    // `stacker` panics if it gets no pages.
    if memory::can_map(SEGMENT_BYTES + GUARD_BYTES) { stacker::grow(SEGMENT_BYTES, work) } else { on_the_heap(work) }
}

/// Under an address-space cap, what the program has freed may be within reach of `malloc` alone.
#[cold]
fn on_the_heap<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    memory::check_room(SEGMENT_BYTES)?;
    let mut segment = Vec::<u128>::new();
    let refused = OutOfMemory::Refused { requested: SEGMENT_BYTES };
    segment.try_reserve_exact(SEGMENT_BYTES / size_of::<u128>()).map_err(|_| refused)?;
    let contained = || catch_unwind(AssertUnwindSafe(work));
    // SAFETY: the segment is ours, aligned to 16 and of this size, `deeper` keeps within it, and nothing unwinds out.
    let result = unsafe { psm::on_stack(segment.as_mut_ptr().cast(), SEGMENT_BYTES, contained) };
    result.unwrap_or_else(|panic| resume_unwind(panic))
}

/// Wraps a recursive step inside [`on_own_stack`]. The caller bounds the depth.
#[inline]
pub(crate) fn deeper<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    if psm::stack_pointer().addr() > FLOOR.get() { work() } else { on_own_stack(work) }
}
