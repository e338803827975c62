//! Pages of machine code. They are never writable and executable at once.

use std::io;

#[derive(Debug)]
pub(super) struct CodePages {
    start: *mut libc::c_void,
    len: usize,
}

// SAFETY: the pages are owned, and do not change after `new`.
unsafe impl Send for CodePages {}
// SAFETY: as above.
unsafe impl Sync for CodePages {}

impl CodePages {
    pub fn new(code: &[u8]) -> io::Result<Self> {
        let (access, kind) = (libc::PROT_READ | libc::PROT_WRITE, libc::MAP_PRIVATE | libc::MAP_ANONYMOUS);
        // SAFETY: a new anonymous mapping overlaps nothing.
        let start = unsafe { libc::mmap(std::ptr::null_mut(), code.len(), access, kind, -1, 0) };
        if start == libc::MAP_FAILED {
            return Err(io::Error::last_os_error());
        }
        let pages = Self { start, len: code.len() };
        // SAFETY: the mapping is ours, writable and long enough.
        let status = unsafe {
            start.cast::<u8>().copy_from_nonoverlapping(code.as_ptr(), code.len());
            libc::mprotect(start, code.len(), libc::PROT_READ | libc::PROT_EXEC)
        };
        if status == 0 { Ok(pages) } else { Err(io::Error::last_os_error()) }
    }

    #[inline]
    pub fn at(&self, offset: u32) -> *const u8 {
        self.start.cast::<u8>().wrapping_add(offset as usize)
    }
}

impl Drop for CodePages {
    fn drop(&mut self) {
        // SAFETY: the mapping is ours, and whoever runs its code borrows `self`.
        unsafe { libc::munmap(self.start, self.len) };
    }
}
