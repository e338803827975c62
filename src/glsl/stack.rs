//! The compiler recurses as the source nests, so it runs on a stack of its own, whatever the caller has left.

const SEGMENT_BYTES: usize = 4 << 20;
const RED_ZONE_BYTES: usize = 256 << 10;

pub(crate) fn on_own_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::grow(SEGMENT_BYTES, work)
}

/// Wraps a recursive step inside [`on_own_stack`]. The caller bounds the depth.
pub(crate) fn deeper<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(RED_ZONE_BYTES, SEGMENT_BYTES, work)
}
