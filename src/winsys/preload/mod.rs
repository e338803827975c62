//! Sends a `dlopen` of any GL library to this one, so that `LD_PRELOAD` also reaches programs that load GL by name.
//!
//! The C library takes `$ORIGIN`, `RUNPATH` and the link namespace from its caller's return address. So the hook only
//! swaps the name and then jumps: the real `dlopen` still sees the program's own return address.

#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod interposition;

use std::ffi::{CStr, c_char, c_int, c_void};
use std::sync::atomic::{AtomicPtr, Ordering};

use crate::loader;

const LIBRARIES: [&str; 6] = ["libGL", "libEGL", "libGLESv2", "libOpenGL", "libGLX", "libOSMesa"];

/// Whether `path` names the system's GL, or with `or_copy`, a copy of it that a program ships. Such a copy has the
/// system's versioned name, whereas a private implementation, such as a browser's libEGL.so, has none and is left alone.
fn is_system_gl(path: &str, or_copy: impl FnOnce() -> bool) -> bool {
    let (folder, file) = path.rsplit_once('/').map_or((None, path), |(folder, file)| (Some(folder), file));
    file.split_once(".so").is_some_and(|(name, version)| {
        let is_gl = LIBRARIES.contains(&name) && version.bytes().all(|byte| byte == b'.' || byte.is_ascii_digit());
        is_gl && (folder.is_none_or(is_system_folder) || !version.is_empty() && or_copy())
    })
}

fn is_system_folder(folder: &str) -> bool {
    let folder = folder.strip_prefix("/usr").unwrap_or(folder);
    let multiarch =
        folder.strip_prefix("/lib/").is_some_and(|rest| rest.ends_with("-linux-gnu") && !rest.contains('/'));
    multiarch || ["/lib", "/lib64"].contains(&folder)
}

/// Comes back in two registers.
#[repr(C)]
struct Jump {
    path: *const c_char,
    target: *mut c_void,
}

fn real_dlopen() -> *mut c_void {
    static FOUND: AtomicPtr<c_void> = AtomicPtr::new(std::ptr::null_mut());
    let mut found = FOUND.load(Ordering::Relaxed);
    if found.is_null() {
        // SAFETY: a look-up by a terminated name.
        found = unsafe { libc::dlsym(libc::RTLD_NEXT, c"dlopen".as_ptr()) };
        if found.is_null() {
            // The C library comes before this one in the search order.
            found = open_in_base_namespace as *mut c_void;
        }
        FOUND.store(found, Ordering::Relaxed);
    }
    found
}

unsafe extern "C" fn open_in_base_namespace(path: *const c_char, flags: c_int) -> *mut c_void {
    // SAFETY: the arguments are those of the program's `dlopen`.
    unsafe { libc::dlmopen(libc::LM_ID_BASE, path, flags) }
}

unsafe extern "C" fn redirect(path: *const c_char) -> Jump {
    // In host mode a program keeps the driver that it ships.
    let is_system_gl = |path| is_system_gl(path, || !crate::host::is_on());
    // SAFETY: `dlopen` takes null or a terminated string.
    let is_gl = !path.is_null() && unsafe { CStr::from_ptr(path) }.to_str().is_ok_and(is_system_gl);
    let own_path = is_gl.then(loader::own_path).flatten();
    Jump { path: own_path.map_or(path, CStr::as_ptr), target: real_dlopen() }
}

#[cfg(target_arch = "x86_64")]
#[unsafe(naked)]
#[unsafe(no_mangle)]
unsafe extern "C" fn dlopen(path: *const c_char, flags: c_int) -> *mut c_void {
    std::arch::naked_asm!("push rsi", "call {}", "pop rsi", "mov rdi, rax", "jmp rdx", sym redirect)
}

#[cfg(target_arch = "aarch64")]
#[unsafe(naked)]
#[unsafe(no_mangle)]
unsafe extern "C" fn dlopen(path: *const c_char, flags: c_int) -> *mut c_void {
    std::arch::naked_asm!(
        "stp x1, x30, [sp, #-16]!",
        "bl {}",
        "mov x16, x1",
        "ldp x1, x30, [sp], #16",
        "br x16",
        sym redirect,
    )
}

/// AddressSanitizer stops a program in which another library is loaded before its own, lest that replace `malloc`. Ours
/// does not. A program's own function of this name comes first, and `ASAN_OPTIONS` overrides both.
#[unsafe(no_mangle)]
extern "C" fn __asan_default_options() -> *const c_char {
    c"verify_asan_link_order=0".as_ptr()
}

#[cfg(test)]
mod tests {
    use super::is_system_gl;

    #[test]
    fn only_the_systems_gl_is_redirected() {
        for path in ["libGL.so.1", "libEGL.so", "libOSMesa.so.6", "/usr/lib/x86_64-linux-gnu/libGL.so.1.7.0"] {
            assert!(is_system_gl(path, || false), "{path}");
        }
        for path in
            ["libGLU.so.1", "libEGL_mesa.so.0", "/opt/app/libEGL.so", "/usr/lib/chromium/libEGL.so", "./libGL.so"]
        {
            assert!(!is_system_gl(path, || true), "{path}");
        }
        assert_eq!([false, true].map(|copies| is_system_gl("/opt/app/libEGL.so.1", || copies)), [false, true]);
    }
}
