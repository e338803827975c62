//! Detecting low memory, ahead of the allocations that cannot fail. See `docs/memory.md`.

use std::alloc::{GlobalAlloc, Layout, System};
use std::ptr::NonNull;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use once_cell::race::OnceRef;

use super::error::{LARGEST_LOAN, OutOfMemory, RESERVE_BYTES};
use super::pages::map_pages;

/// Whether `malloc` has to prove that it works before a call may keep more memory.
static IN_DOUBT: AtomicBool = AtomicBool::new(false);
static ON_LOAN: AtomicUsize = AtomicUsize::new(0);

static RECLAIMER: OnceRef<fn()> = OnceRef::new();

/// Names the function that empties the process's cache, so that the cache is never why an allocation fails.
pub fn set_reclaimer(reclaimer: &'static fn()) {
    RECLAIMER.get_or_init(|| reclaimer);
}

pub(super) fn reclaim() {
    RECLAIMER.get().inspect(|reclaim| reclaim());
}

/// For the allocator: `malloc` has failed, and the reserve stands in.
pub fn note_loan(bytes: usize) {
    ON_LOAN.fetch_add(bytes, Relaxed);
    IN_DOUBT.store(true, Relaxed);
}

pub fn note_repayment(bytes: usize) {
    ON_LOAN.fetch_sub(bytes, Relaxed);
}

/// Fails from when `malloc` has failed until it works again. Whatever keeps small allocations beyond its call asks
/// first, and so the reserve never runs out.
#[inline]
pub fn check() -> Result<(), OutOfMemory> {
    if IN_DOUBT.load(Relaxed) { check_recovery() } else { Ok(()) }
}

#[cold]
fn check_recovery() -> Result<(), OutOfMemory> {
    if !or_after_reclaiming(|| can_allocate(LARGEST_LOAN)) {
        return Err(OutOfMemory::Short);
    }
    // Objects that were made on loan stay there. While they take much of the reserve, every call has to ask.
    IN_DOUBT.store(ON_LOAN.load(Relaxed) > RESERVE_BYTES / 4, Relaxed);
    Ok(())
}

/// As `check`, before allocations that cannot fail gracefully and may add up to `bytes`.
#[inline]
pub fn check_room(bytes: usize) -> Result<(), OutOfMemory> {
    // Mapping comes first because it touches no page, and leaves the thresholds of the host's `malloc` alone.
    if bytes > LARGEST_LOAN / 2 && !or_after_reclaiming(|| can_map(bytes) || can_allocate(bytes)) {
        return Err(OutOfMemory::Refused { requested: bytes });
    }
    check()
}

/// Whether there is room for the few small blocks that the C library or Rust's own takes straight from `malloc`.
pub fn can_serve_libc() -> bool {
    // Too large for the caches that `malloc` keeps for each size.
    can_allocate(16 << 10)
}

fn or_after_reclaiming(succeeds: impl Fn() -> bool) -> bool {
    succeeds() || {
        reclaim();
        succeeds()
    }
}

/// `bytes` is not zero.
fn can_allocate(bytes: usize) -> bool {
    let Ok(layout) = Layout::array::<u8>(bytes) else { return false };
    // SAFETY: the layout is not empty, and the block is freed with it.
    unsafe {
        let block = NonNull::new(std::hint::black_box(System.alloc(layout)));
        block.inspect(|block| System.dealloc(block.as_ptr(), layout)).is_some()
    }
}

fn can_map(bytes: usize) -> bool {
    // SAFETY: the mapping is new, and nothing refers to it.
    map_pages(bytes).inspect(|&pages| _ = unsafe { libc::munmap(pages, bytes) }).is_some()
}
