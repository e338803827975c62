//! Machine code, and how it is called. Its pages are never writable and executable at once.

use std::io;

use tepui_base::simd::SimdLevel;

use crate::watchdog::Watchdog;
use crate::{Mask, Row};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Isa {
    Avx2,
    Avx512,
}

impl Isa {
    #[inline]
    pub fn of(level: SimdLevel) -> Option<Self> {
        if level.has_avx512() { Some(Self::Avx512) } else { level.has_avx2().then_some(Self::Avx2) }
    }
}

/// The functions of one variant.
#[derive(Debug)]
pub(crate) struct NativeCode {
    pub pages: CodePages,
    /// Where each kernel begins.
    pub kernels: Vec<u32>,
    /// Where the function begins that does the hoisted work, if there is one.
    pub hoisted: Option<u32>,
    pub frame_rows: usize,
}

impl NativeCode {
    /// Runs a kernel for at least the `running` lanes. Returns false if the watchdog cut it off.
    ///
    /// # Safety
    /// The processor must have the instructions, and the storage be as large as the program says. The scalars must hold
    /// the descriptors of live resources that fit the variant's key.
    #[inline(always)]
    pub unsafe fn run(
        &self,
        kernel: usize,
        rows: &mut [Row],
        scalars: &[u32],
        frame: &mut [Row],
        running: Mask,
        watchdog: &mut Watchdog,
    ) -> bool {
        type Kernel = unsafe extern "C" fn(*mut Row, *const u32, *mut Row, Mask, *mut Watchdog) -> bool;
        // SAFETY: a function of this type was written there, and the caller vouches for all that it touches.
        unsafe {
            let function = std::mem::transmute::<*const u8, Kernel>(self.pages.at(self.kernels[kernel]));
            function(rows.as_mut_ptr(), scalars.as_ptr(), frame.as_mut_ptr(), running, watchdog)
        }
    }

    /// Does the hoisted work, or returns false.
    ///
    /// # Safety
    /// The processor must have the instructions, and the storage be as large as the program says.
    #[inline(always)]
    pub unsafe fn run_hoisted(&self, scalars: &mut [u32], frame: &mut [Row]) -> bool {
        type Function = unsafe extern "C" fn(*mut Row, *mut u32, *mut Row);
        let Some(entry) = self.hoisted else { return false };
        // SAFETY: a function of this type was written there. It touches no row.
        unsafe {
            let function = std::mem::transmute::<*const u8, Function>(self.pages.at(entry));
            function(std::ptr::null_mut(), scalars.as_mut_ptr(), frame.as_mut_ptr());
        }
        true
    }
}

#[derive(Debug)]
pub(crate) struct CodePages {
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
    fn at(&self, offset: u32) -> *const u8 {
        self.start.cast::<u8>().wrapping_add(offset as usize)
    }
}

impl Drop for CodePages {
    fn drop(&mut self) {
        // SAFETY: the mapping is ours, and whoever runs its code borrows `self`.
        unsafe { libc::munmap(self.start, self.len) };
    }
}
