//! Anonymous mappings.

use std::ptr;

pub(super) const HUGE_PAGE: usize = 2 << 20;

pub(super) fn map_pages(len: usize) -> Option<*mut libc::c_void> {
    let (protection, flags) = (libc::PROT_READ | libc::PROT_WRITE, libc::MAP_PRIVATE | libc::MAP_ANONYMOUS);
    // SAFETY: a new anonymous mapping overlaps nothing.
    let pages = unsafe { libc::mmap(ptr::null_mut(), len, protection, flags, -1, 0) };
    (pages != libc::MAP_FAILED).then_some(pages)
}

/// Maps zero pages, or returns null. Huge pages make the first write to a large image several times cheaper.
pub(super) fn map(len: usize) -> *mut u8 {
    let slack = if len >= HUGE_PAGE { HUGE_PAGE } else { 0 };
    // SAFETY: the mapping is new and anonymous, and only whole pages of it outside the result are given back.
    unsafe {
        let len = len.next_multiple_of(libc::sysconf(libc::_SC_PAGESIZE) as usize);
        let Some(mapped) = map_pages(len + slack) else { return ptr::null_mut() };
        if slack == 0 {
            return mapped.cast();
        }
        let head = mapped.addr().wrapping_neg() % HUGE_PAGE;
        let start = mapped.byte_add(head);
        if head > 0 {
            libc::munmap(mapped, head);
        }
        libc::munmap(start.byte_add(len), slack - head);
        #[cfg(target_os = "linux")]
        libc::madvise(start, len, libc::MADV_HUGEPAGE);
        start.cast()
    }
}
