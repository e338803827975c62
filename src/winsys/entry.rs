//! What every window-system entry point does around its body: catch panics, and explain failures.

/// An error code of EGL's or X's, and why.
pub struct Failure {
    pub code: i32,
    pub message: String,
}

pub type Result<T> = std::result::Result<T, Failure>;

/// `failure!(CODE, "format", ...)`
macro_rules! failure {
    ($code:expr, $($message:tt)*) => {
        $crate::winsys::entry::Failure { code: $code, message: format!($($message)*) }
    };
}

/// `require!(condition, CODE, "format", ...)`
macro_rules! require {
    ($condition:expr, $($failure:tt)*) => {
        if !$condition {
            return Err($crate::winsys::entry::failure!($($failure)*));
        }
    };
}

pub(crate) use {failure, require};

/// Every EGL and GLX function that creates something begins with this, and fails with `code` while the heap is full.
pub fn check_memory(code: i32) -> Result<()> {
    tepui_base::memory::check().map_err(|why| failure!(code, "{why}"))
}

/// Runs `body`, or as much of it as does not panic.
pub fn guard<R>(function: &str, body: impl FnOnce() -> R) -> Option<R> {
    super::fork::install_handlers();
    // These have no error code to give.
    let creates = function.starts_with("OSMesaCreate") || function == "tepui_create_context";
    if creates && let Err(why) = tepui_base::memory::check() {
        crate::report::guard(function, || crate::report::explain(format!("{function}: {why}")));
        return None;
    }
    crate::report::guard(function, body)
}

/// The whole body of a function that is exported only so that programs can be loaded.
pub fn unimplemented(function: &str) {
    guard(function, || crate::report::unimplemented(function));
}
