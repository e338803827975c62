//! Stands between the host and the program's debug callback.
//!
//! A message that comes while a hook runs waits for the hook's end. Only then is the mirror unlocked, the host's state
//! the program's own again, and the way clear for a C++ exception.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::ffi::{CStr, c_char, c_void};
use std::ptr;

use parking_lot::Mutex;
use tepui_dispatch::types::GLDEBUGPROC;

use crate::report::PanicBarrier;

/// What the program gave to `glDebugMessageCallback`.
pub struct Listener {
    pub function: GLDEBUGPROC,
    pub user_parameter: usize,
}

impl Listener {
    /// Never freed, since the host may deliver on any thread and at any time.
    pub fn new(function: GLDEBUGPROC, user_parameter: *const c_void) -> &'static Self {
        static KEPT: Mutex<BTreeMap<(usize, usize), &Listener>> = Mutex::new(BTreeMap::new());
        let user_parameter = user_parameter as usize;
        let key = (function.map_or(0, |function| function as usize), user_parameter);
        KEPT.lock().entry(key).or_insert_with(|| Box::leak(Box::new(Self { function, user_parameter })))
    }

    /// # Safety
    /// `text` is as the callback expects it.
    unsafe fn call(&self, [source, kind, id, severity]: [u32; 4], length: i32, text: *const c_char) {
        if let Some(function) = self.function {
            // SAFETY: the caller's promise, and the program gave this function for the purpose.
            unsafe { function(source, kind, id, severity, length, text, self.user_parameter as *const c_void) };
        }
    }
}

struct HeldMessage {
    listener: &'static Listener,
    fields: [u32; 4],
    /// With its NUL.
    text: Vec<u8>,
}

type HeldMessages = RefCell<Vec<HeldMessage>>;

// Null outside `holding_messages`.
thread_local!(static HELD: Cell<*const HeldMessages> = const { Cell::new(ptr::null()) });

/// The callback that the host is given.
///
/// # Safety
/// As for any debug callback, with a `Listener` for the user parameter.
pub unsafe extern "C-unwind" fn relay(
    source: u32,
    kind: u32,
    id: u32,
    severity: u32,
    length: i32,
    text: *const c_char,
    listener: *const c_void,
) {
    let _barrier = PanicBarrier;
    let fields = [source, kind, id, severity];
    // SAFETY: the caller's promise, and `holding_messages` outlasts its pointer.
    unsafe {
        let listener = &*listener.cast::<Listener>();
        let Some(held) = HELD.get().as_ref() else { return listener.call(fields, length, text) };
        let text = match usize::try_from(length) {
            Ok(length) => std::slice::from_raw_parts(text.cast(), length),
            Err(_) => CStr::from_ptr(text).to_bytes(),
        };
        held.borrow_mut().push(HeldMessage { listener, fields, text: [text, &[0]].concat() });
    }
}

/// `hook` must not unwind. The callback may.
#[inline]
pub fn holding_messages<R>(hook: impl FnOnce() -> R) -> R {
    let _barrier = PanicBarrier;
    let held = HeldMessages::default();
    let outer = HELD.replace(&held);
    let result = hook();
    HELD.set(outer);
    for HeldMessage { listener, fields, text } in held.into_inner() {
        // SAFETY: the text is terminated, at this length.
        unsafe { listener.call(fields, text.len() as i32 - 1, text.as_ptr().cast()) };
    }
    result
}
