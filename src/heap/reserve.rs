//! Memory for when `malloc` has none. It is part of the library's zeroed data, so it costs no time and no page until used.

use std::alloc::Layout;
use std::cell::UnsafeCell;

use tepui_base::memory::{self, LARGEST_LOAN, RESERVE_BYTES};

use super::granules::Granules;

const GRANULE: usize = 64;
/// Larger blocks stay out of the first quarter, so that vectors that grow leave room for an error message.
const SMALL: usize = 64 << 10;

#[repr(align(64))]
struct Space(UnsafeCell<[u8; RESERVE_BYTES]>);

// SAFETY: `TAKEN` gives each granule to one owner at a time.
unsafe impl Sync for Space {}

static SPACE: Space = Space(UnsafeCell::new([0; _]));
static TAKEN: Granules<{ RESERVE_BYTES / GRANULE / 64 }> = Granules::new();

#[inline]
fn offset_of(block: *mut u8) -> usize {
    block.addr().wrapping_sub(SPACE.0.get().addr())
}

#[inline]
pub fn holds(block: *mut u8) -> bool {
    offset_of(block) < RESERVE_BYTES
}

/// A block of zeros, or null.
#[cold]
pub fn take(layout: Layout) -> *mut u8 {
    let space = SPACE.0.get().cast::<u8>();
    let lowest = if layout.size() > SMALL { RESERVE_BYTES / 4 / GRANULE } else { 0 };
    let align = |granule: usize| {
        offset_of(space.with_addr((space.addr() + granule * GRANULE).next_multiple_of(layout.align())))
    };
    let claim = || TAKEN.take(layout.size().div_ceil(GRANULE), lowest, |granule| align(granule) / GRANULE);
    let Some(first) = (layout.size() <= LARGEST_LOAN).then(claim).flatten() else { return std::ptr::null_mut() };
    memory::note_loan(layout.size());
    // SAFETY: the granules lie in the space, and are now ours alone.
    unsafe {
        let block = space.add(first * GRANULE);
        block.write_bytes(0, layout.size());
        block
    }
}

/// # Safety
/// `take` gave the block for this layout, and it is not used again.
#[cold]
pub unsafe fn give_back(block: *mut u8, layout: Layout) {
    let first = offset_of(block) / GRANULE;
    TAKEN.release(first..first + layout.size().div_ceil(GRANULE));
    memory::note_repayment(layout.size());
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn blocks_are_aligned_zeroed_and_bounded() {
        for (size, align) in [(1, 1), (100, 4096), (LARGEST_LOAN, 64)].repeat(10) {
            let layout = Layout::from_size_align(size, align).unwrap();
            let block = take(layout);
            assert!(holds(block) && block.addr().is_multiple_of(align));
            // SAFETY: the block has this size, and is given back once.
            unsafe {
                assert_eq!(block.add(size - 1).replace(0xa5), 0);
                give_back(block, layout);
            }
        }
        assert!(take(Layout::array::<u8>(LARGEST_LOAN + 1).unwrap()).is_null());
    }
}
