//! Opening other shared libraries, and finding this one.

use std::ffi::{CStr, c_void};
use std::ptr::NonNull;

/// A library that stays loaded for the life of the process.
#[derive(Clone, Copy)]
pub struct Library(NonNull<c_void>);

// SAFETY: a handle from the dynamic linker is valid on every thread.
unsafe impl Send for Library {}
// SAFETY: as above.
unsafe impl Sync for Library {}

impl Library {
    pub fn open(name: &CStr) -> Option<Self> {
        // `dlmopen`, because this library hooks `dlopen`.
        // SAFETY: the name is terminated, and the libraries opened here are the system's own.
        NonNull::new(unsafe { libc::dlmopen(libc::LM_ID_BASE, name.as_ptr(), libc::RTLD_LAZY) }).map(Self)
    }

    pub fn symbol(self, name: &CStr) -> Option<NonNull<c_void>> {
        // SAFETY: the handle is never closed, and the name is terminated.
        NonNull::new(unsafe { libc::dlsym(self.0.as_ptr(), name.as_ptr()) })
    }
}

/// The file that holds `address`, and the symbol there if it has one.
pub fn locate(address: *const c_void) -> Option<(&'static CStr, Option<&'static CStr>)> {
    // SAFETY: `dladdr` accepts any address and fills the structure in. Its strings last while the file stays loaded.
    unsafe {
        let mut info: libc::Dl_info = std::mem::zeroed();
        let text = |pointer: *const libc::c_char| (!pointer.is_null()).then(|| CStr::from_ptr(pointer));
        (libc::dladdr(address, &mut info) != 0).then_some(())?;
        Some((text(info.dli_fname)?, text(info.dli_sname)))
    }
}

/// The name under which this library was loaded.
pub fn own_path() -> Option<&'static CStr> {
    locate(own_path as *const c_void).map(|(path, _)| path)
}
