//! This thread's current context and table.

use crate::DispatchTable;
use crate::table::NO_CONTEXT;
use std::ffi::c_void;

/// Both words are zero on a thread that has no context.
#[derive(Clone, Copy)]
#[repr(C)]
struct ThreadBinding {
    table: Option<&'static DispatchTable>,
    context: *mut c_void,
}

const NONE: ThreadBinding = ThreadBinding { table: None, context: std::ptr::null_mut() };

/// Initial-exec TLS, which saves `thread_local!`'s call to `__tls_get_addr` in every GL call. In exchange the whole
/// library's TLS has to fit in the 1.6 KB or so that glibc keeps spare for `dlopen`.
#[cfg(all(target_arch = "x86_64", target_os = "linux"))]
mod storage {
    use super::ThreadBinding;

    std::arch::global_asm!(
        ".pushsection .tbss.tepui_current,\"awT\",@nobits",
        ".balign 16",
        ".globl tepui_current",
        ".hidden tepui_current",
        ".type tepui_current,@object",
        "tepui_current: .zero 16",
        ".popsection",
    );

    #[inline(always)]
    pub fn address() -> *mut ThreadBinding {
        let address;
        // SAFETY: this is the ABI's sequence for the address of an initial-exec variable.
        unsafe {
            std::arch::asm!(
                "mov {0}, qword ptr fs:[0]",
                "add {0}, qword ptr [rip + tepui_current@GOTTPOFF]",
                out(reg) address,
                options(pure, nomem, nostack),
            );
        }
        address
    }
}

#[cfg(not(all(target_arch = "x86_64", target_os = "linux")))]
mod storage {
    use super::{NONE, ThreadBinding};
    use std::cell::Cell;

    thread_local!(static CURRENT: Cell<ThreadBinding> = const { Cell::new(NONE) });

    #[inline(always)]
    pub fn address() -> *mut ThreadBinding {
        CURRENT.with(Cell::as_ptr)
    }
}

#[inline(always)]
fn current() -> ThreadBinding {
    // SAFETY: the variable is this thread's own, and zeroed memory is a valid `ThreadBinding`.
    unsafe { storage::address().read() }
}

#[inline(always)]
pub fn current_table() -> &'static DispatchTable {
    current().table.unwrap_or(&NO_CONTEXT)
}

/// What `make_current` was given, or null.
#[inline(always)]
pub fn current_context() -> *mut c_void {
    current().context
}

/// Sends this thread's calls to `table`.
///
/// # Safety
/// `context` is of the type that `table`'s functions expect. It stays alive, and no other thread uses it, until this
/// thread makes another one current or calls `release_current`.
pub unsafe fn make_current(context: *mut c_void, table: &'static DispatchTable) {
    // SAFETY: the variable is this thread's own.
    unsafe { storage::address().write(ThreadBinding { table: Some(table), context }) }
}

pub fn release_current() {
    // SAFETY: the variable is this thread's own.
    unsafe { storage::address().write(NONE) }
}
