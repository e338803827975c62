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

/// Runs `body`, or as much of it as does not panic.
pub fn guard<R>(function: &str, body: impl FnOnce() -> R) -> Option<R> {
    super::fork::install_handlers();
    crate::report::guard(function, body)
}

/// The whole body of a function that is exported only so that programs can be loaded.
pub fn unimplemented(function: &str) {
    guard(function, || crate::report::unimplemented(function));
}
