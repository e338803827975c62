//! Storage for images and buffers, whose size the client controls.

use std::alloc::{GlobalAlloc, Layout, System};
use std::fmt;
use std::ops::{Deref, DerefMut};
use std::ptr::NonNull;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use once_cell::sync::Lazy;

use super::error::OutOfMemory;
use super::pages::{HUGE_PAGE, map};
use super::shortage;

const ALIGNMENT: usize = 64;
/// From this size on, storage comes straight from the kernel, whose zero pages cost nothing until they are touched.
const MAPPED_FROM: usize = 256 << 10;

static IN_USE: AtomicUsize = AtomicUsize::new(0);
static LIMIT: Lazy<usize> = Lazy::new(|| crate::env::size("TEPUI_MEMORY_LIMIT").unwrap_or(usize::MAX));

/// The bytes that all live [`Bytes`] hold.
pub fn in_use() -> usize {
    IN_USE.load(Relaxed)
}

/// One of the constructors of [`Bytes`].
pub type Allocator = fn(usize) -> Result<Bytes, OutOfMemory>;

/// Bytes that start as zeros, aligned to 64, at an address that never changes, and counted against the memory limit.
pub struct Bytes {
    start: NonNull<u8>,
    len: usize,
    /// How many bytes are mapped. Zero if they are from the heap.
    mapped: usize,
}

// SAFETY: `Bytes` owns its memory as a `Box<[u8]>` does.
unsafe impl Send for Bytes {}
// SAFETY: as above.
unsafe impl Sync for Bytes {}

impl Bytes {
    pub fn zeroed(len: usize) -> Result<Self, OutOfMemory> {
        Self::with_pages(len, len)
    }

    /// For storage that is sure to be written whole, and of which a program has few. It ends in a huge page if it fills
    /// over half of that, since one fault costs a tenth of the hundreds that small pages take.
    pub fn zeroed_in_huge_pages(len: usize) -> Result<Self, OutOfMemory> {
        let rounded = len.checked_next_multiple_of(HUGE_PAGE).filter(|rounded| rounded - len < HUGE_PAGE / 2);
        Self::with_pages(len, rounded.unwrap_or(len))
    }

    fn with_pages(len: usize, to_map: usize) -> Result<Self, OutOfMemory> {
        Self::allocate(len, to_map).or_else(|_| {
            shortage::reclaim();
            Self::allocate(len, len)
        })
    }

    fn allocate(len: usize, to_map: usize) -> Result<Self, OutOfMemory> {
        if len == 0 {
            return Ok(Self::default());
        }
        let layout = Layout::from_size_align(len, ALIGNMENT).map_err(|_| OutOfMemory::Overflow)?;
        let limit = *LIMIT;
        IN_USE.fetch_update(Relaxed, Relaxed, |used| used.checked_add(len).filter(|&sum| sum <= limit)).map_err(
            |in_use| match limit {
                usize::MAX => OutOfMemory::Overflow,
                _ => OutOfMemory::OverLimit { requested: len, in_use, limit },
            },
        )?;
        let mapped = if len < MAPPED_FROM { None } else { NonNull::new(map(to_map)) };
        // The heap may have room where the address space has none. The allocator's reserve is for what cannot fail.
        // SAFETY: the layout is not empty.
        let Some(start) = mapped.or_else(|| NonNull::new(unsafe { System.alloc_zeroed(layout) })) else {
            IN_USE.fetch_sub(len, Relaxed);
            return Err(OutOfMemory::Refused { requested: len });
        };
        Ok(Self { start, len, mapped: mapped.map_or(0, |_| to_map) })
    }

    pub fn copy_of(bytes: &[u8]) -> Result<Self, OutOfMemory> {
        let mut copy = Self::zeroed(bytes.len())?;
        copy.copy_from_slice(bytes);
        Ok(copy)
    }

    /// The address for a client that maps this storage. Unlike a pointer taken from a slice, it outlasts later borrows.
    pub fn address(&self) -> NonNull<u8> {
        self.start
    }
}

impl Default for Bytes {
    fn default() -> Self {
        Self {
            start: NonNull::without_provenance(const { std::num::NonZero::new(ALIGNMENT).unwrap() }),
            len: 0,
            mapped: 0,
        }
    }
}

impl Drop for Bytes {
    fn drop(&mut self) {
        let start = self.start.as_ptr();
        // SAFETY: this is how `zeroed` got the memory, and with this layout.
        unsafe {
            match self.len {
                0 => return,
                _ if self.mapped > 0 => _ = libc::munmap(start.cast(), self.mapped),
                _ => System.dealloc(start, Layout::from_size_align_unchecked(self.len, ALIGNMENT)),
            }
        }
        IN_USE.fetch_sub(self.len, Relaxed);
    }
}

impl Deref for Bytes {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        // SAFETY: we own `len` initialised bytes.
        unsafe { std::slice::from_raw_parts(self.start.as_ptr(), self.len) }
    }
}

impl DerefMut for Bytes {
    #[inline]
    fn deref_mut(&mut self) -> &mut [u8] {
        // SAFETY: we own `len` initialised bytes, and are borrowed exclusively.
        unsafe { std::slice::from_raw_parts_mut(self.start.as_ptr(), self.len) }
    }
}

impl fmt::Debug for Bytes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Bytes({})", self.len)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn storage_is_aligned_and_never_shows_old_memory() {
        let lengths = [0, 1, 1000, MAPPED_FROM - 1, MAPPED_FROM, HUGE_PAGE - 5, HUGE_PAGE + 5];
        for (len, allocate) in
            lengths.into_iter().flat_map(|len| [Bytes::zeroed, Bytes::zeroed_in_huge_pages].map(|it| (len, it)))
        {
            let mut bytes = allocate(len).unwrap();
            assert_eq!((bytes.len(), bytes.as_ptr().addr() % ALIGNMENT), (len, 0));
            assert!(bytes.iter().all(|&byte| byte == 0));
            bytes.fill(0xa5);
        }
    }

    #[test]
    fn impossible_sizes_fail() {
        assert_eq!(Bytes::zeroed(usize::MAX).unwrap_err(), OutOfMemory::Overflow);
        assert!(Bytes::zeroed(isize::MAX as usize - 4096).is_err());
    }
}
