//! What every window-system entry point does around its body: catch panics, and explain failures.

use std::panic::{AssertUnwindSafe, catch_unwind};

use tepui_dispatch::logging;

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
    logging::start();
    super::fork::install_handlers();
    let result = catch_unwind(AssertUnwindSafe(body)).ok();
    if result.is_none() {
        log::error!("{function}: failed because of a fault in Tepui");
    }
    result
}

/// The whole body of a function that is exported only so that programs can be loaded.
pub fn unimplemented(function: &str) {
    guard(function, || crate::report::unimplemented(function));
}
