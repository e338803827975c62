//! The compiler recurses as the source nests, so it runs on a stack of its own, whatever the caller has left.

use crate::diagnostics::Result;

const SEGMENT_BYTES: usize = 4 << 20;
const RED_ZONE_BYTES: usize = 256 << 10;
/// Two pages of the largest size.
const GUARD_BYTES: usize = 128 << 10;

pub(crate) fn on_own_stack<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    // `stacker` panics if it gets no pages.
    tepui_texel::memory::check_address_space(SEGMENT_BYTES + GUARD_BYTES)?;
    stacker::grow(SEGMENT_BYTES, work)
}

/// Wraps a recursive step inside [`on_own_stack`]. The caller bounds the depth.
#[inline]
pub(crate) fn deeper<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    if stacker::remaining_stack().is_some_and(|left| left >= RED_ZONE_BYTES) { work() } else { on_own_stack(work) }
}
