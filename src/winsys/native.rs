//! Tepui's own small C API. cbindgen turns this file into `include/tepui.h`.

use std::ffi::c_char;

/// Tepui's version, such as "1.2.3".
#[unsafe(no_mangle)]
pub extern "C" fn tepui_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}
