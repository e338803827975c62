//! The ways for a program to get a context: EGL, GLX, OSMesa and `tepui.h`, over one core.

mod arguments;
mod config;
mod context;
mod current;
mod drawable;
mod egl;
mod entry;
mod fork;
mod glx;
mod handles;
mod lock;
mod native;
mod osmesa;
mod owner;
mod picture;
mod preload;
mod presenter;
mod request;
mod x11;

use std::ffi::CStr;

use handles::Handle;

const VENDOR: &CStr = c"Tepui";
const RENDERER: &CStr = c"tepui (software)";

/// The exported `egl…` and `glX…` functions. Their arguments are types that only a C caller can make.
#[allow(non_snake_case, unused_braces, unused_variables, clippy::all, clippy::undocumented_unsafe_blocks)]
mod exports {
    use std::ffi::c_char;

    use super::arguments::{Attributes, Boolean, Out, Text};
    use super::handles::Handle;
    use super::x11::xlib::VisualInfo;
    use super::{egl, entry, glx};
    use crate::host;

    include!(concat!(env!("OUT_DIR"), "/winsys_exports.rs"));
}

/// The address of any function that the library has, or zero. All the `GetProcAddress` functions agree.
fn lookup(name: &str) -> Handle {
    let gl = || tepui_dispatch::lookup(name).map(|address| address as Handle);
    gl().or_else(|| exports::lookup(name)).or_else(|| osmesa::lookup(name)).unwrap_or(0)
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_checked_in_header_is_the_generated_one() {
        let generated = concat!(env!("OUT_DIR"), "/tepui.h");
        let expected = std::fs::read_to_string(generated).unwrap();
        assert!(include_str!("../../include/tepui.h") == expected, "if the change is meant: cp {generated} include/");
    }
}
