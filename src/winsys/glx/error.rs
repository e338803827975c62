//! GLX's X errors, and the error codes that some functions return instead.

use super::enums::*;
use crate::winsys::x11::xlib::*;

/// Added to the number of an error of GLX's own, in place of the base that differs from server to server.
pub const EXTENSION_ERROR: i32 = 0x100;
pub const BAD_CONTEXT: i32 = EXTENSION_ERROR;
pub const BAD_CONTEXT_STATE: i32 = EXTENSION_ERROR + 1;
pub const BAD_DRAWABLE: i32 = EXTENSION_ERROR + 2;
pub const BAD_GLX_PIXMAP: i32 = EXTENSION_ERROR + 3;
pub const BAD_FBCONFIG: i32 = EXTENSION_ERROR + 9;
pub const BAD_PBUFFER: i32 = EXTENSION_ERROR + 10;
pub const BAD_GLX_WINDOW: i32 = EXTENSION_ERROR + 12;
pub const BAD_PROFILE: i32 = EXTENSION_ERROR + 13;
/// The call fails and is logged, but the specification gives it no X error.
pub const QUIETLY: i32 = 0;

pub fn error_name(code: i32) -> &'static str {
    match code {
        BAD_VALUE => "BadValue",
        BAD_WINDOW => "BadWindow",
        BAD_PIXMAP => "BadPixmap",
        BAD_FONT => "BadFont",
        BAD_MATCH => "BadMatch",
        BAD_ACCESS => "BadAccess",
        BAD_ALLOC => "BadAlloc",
        BAD_CONTEXT => "GLXBadContext",
        BAD_CONTEXT_STATE => "GLXBadContextState",
        BAD_DRAWABLE => "GLXBadDrawable",
        BAD_GLX_PIXMAP => "GLXBadPixmap",
        BAD_FBCONFIG => "GLXBadFBConfig",
        BAD_PBUFFER => "GLXBadPbuffer",
        BAD_GLX_WINDOW => "GLXBadWindow",
        BAD_PROFILE => "GLXBadProfileARB",
        _ => "fails",
    }
}

/// Explains a failure that `function` reports by returning `code`, and not as an X error.
pub fn refuse(function: &str, code: i32, why: &str) -> i32 {
    let name = match code {
        GLX_BAD_SCREEN => "GLX_BAD_SCREEN",
        GLX_BAD_ATTRIBUTE => "GLX_BAD_ATTRIBUTE",
        GLX_NO_EXTENSION => "GLX_NO_EXTENSION",
        GLX_BAD_CONTEXT => "GLX_BAD_CONTEXT",
        _ => "GLX_BAD_VALUE",
    };
    crate::report::explain(format!("{function}: {name}: {why}"));
    code
}
