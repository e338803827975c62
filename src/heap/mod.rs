//! The library's allocator: the host's `malloc`, and where that fails a reserve, since Rust would abort the process.
//!
//! The reserve lets the calls that are under way finish. `tepui_base::memory::check` then refuses those that would
//! keep more, until `malloc` works again. See `docs/memory.md`.

mod granules;
mod reserve;

use std::alloc::{GlobalAlloc, Layout, System};
use std::ffi::{c_int, c_void};

struct Heap;

#[global_allocator]
static HEAP: Heap = Heap;

// SAFETY: both sources give exclusive blocks of the layout, and a block's address tells where it returns to.
unsafe impl GlobalAlloc for Heap {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promise.
        let block = unsafe { System.alloc(layout) };
        if block.is_null() { reserve::take(layout) } else { block }
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promise.
        let block = unsafe { System.alloc_zeroed(layout) };
        if block.is_null() { reserve::take(layout) } else { block }
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller's promise, and the block goes back to where it came from.
        unsafe { if reserve::holds(block) { reserve::give_back(block, layout) } else { System.dealloc(block, layout) } }
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller's promise. A `realloc` that fails leaves its block as it was.
        unsafe {
            let resized =
                if reserve::holds(block) { std::ptr::null_mut() } else { System.realloc(block, layout, size) };
            if resized.is_null() { relocate(block, layout, size) } else { resized }
        }
    }
}

/// # Safety
/// As for `GlobalAlloc::realloc`.
#[cold]
unsafe fn relocate(block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
    // SAFETY: the caller's promise. The blocks are distinct, and both hold what is copied.
    unsafe {
        let moved = HEAP.alloc(Layout::from_size_align_unchecked(size, layout.align()));
        if !moved.is_null() {
            moved.copy_from_nonoverlapping(block, size.min(layout.size()));
            HEAP.dealloc(block, layout);
        }
        moved
    }
}

unsafe extern "C" {
    fn __real___cxa_thread_atexit_impl(destructor: *const c_void, value: *mut c_void, library: *mut c_void) -> c_int;
}

/// The first use of a thread-local registers its destructor, and glibc crashes if it has no memory to note that in.
/// The linker sends this library's registrations here (see `build.rs`), where that value is leaked instead.
///
/// # Safety
/// As for the function that it wraps.
#[unsafe(no_mangle)]
unsafe extern "C" fn __wrap___cxa_thread_atexit_impl(
    destructor: *const c_void,
    value: *mut c_void,
    library: *mut c_void,
) -> c_int {
    if !tepui_base::memory::can_serve_libc() {
        return -1;
    }
    // SAFETY: the caller's promise.
    unsafe { __real___cxa_thread_atexit_impl(destructor, value, library) }
}

std::arch::global_asm!(".hidden __wrap___cxa_thread_atexit_impl");
