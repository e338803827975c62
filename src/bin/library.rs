//! Loads the library and calls it, as a program would.

use std::ffi::{CStr, CString, c_char, c_void};
use std::path::Path;

use crate::error::Result;

/// `call!(library, name(argument => Type, ...) -> Result)`, with the signature of the C header.
macro_rules! call {
    ($library:expr, $name:ident($($argument:expr => $type:ty),*) -> $result:ty) => {{
        let address = $library.find(stringify!($name))?;
        // SAFETY: the signature is the header's, and each caller passes what the function needs.
        unsafe { std::mem::transmute::<*mut std::ffi::c_void, unsafe extern "C" fn($($type),*) -> $result>(address)($($argument),*) }
    }};
}
pub(crate) use call;

pub struct Library(*mut c_void);

pub fn text(pointer: *const c_char) -> String {
    // SAFETY: the pointers that come here are null or the start of a terminated string.
    if pointer.is_null() { String::new() } else { unsafe { CStr::from_ptr(pointer) }.to_string_lossy().into_owned() }
}

impl Library {
    pub fn open(path: &Path) -> Result<Self> {
        let name = CString::new(path.as_os_str().as_encoded_bytes())?;
        // SAFETY: the name is terminated.
        let (handle, why) = unsafe { (libc::dlopen(name.as_ptr(), libc::RTLD_NOW), libc::dlerror()) };
        if handle.is_null() { Err(text(why).into()) } else { Ok(Self(handle)) }
    }

    pub fn find(&self, name: &str) -> Result<*mut c_void> {
        // SAFETY: the handle is open, and the name is terminated.
        let address = unsafe { libc::dlsym(self.0, CString::new(name)?.as_ptr()) };
        if address.is_null() { Err(format!("the library has no {name}").into()) } else { Ok(address) }
    }

    pub fn string(&self, name: u32) -> Result<String> {
        Ok(text(call!(self, glGetString(name => u32) -> *const c_char)))
    }
}
